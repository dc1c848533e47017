"""Times a move properly, and makes it."""

from typing import NamedTuple

from duewindow.solvers.arrays import NEVER, Ints
from duewindow.solvers.curves import COST, START, cost_by
from duewindow.solvers.kernels import inlined, routine, unsigned
from duewindow.solvers.search.draft import Block, Draft, best_closing, extend_to, read_timing, update_curves
from duewindow.solvers.search.part import Part, line_of
from duewindow.solvers.search.wear import has_limits, tally_wear


class Trial(NamedTuple):
    """A block replaced by other jobs. After the slot `last`, which ends by `limit`, the old timing holds."""

    change: int  # NEVER where the trial was given up
    last: int
    limit: int


@inlined
def copy_jobs(draft: Draft, block: Block, jobs: Ints, count: int) -> int:
    """Append the block's jobs to the first `count` of `jobs`, and return how many there are then."""
    for slot in range(block.first, block.stop):
        jobs[unsigned(count)] = draft.slots[unsigned(block.line), unsigned(slot)].job
        count += 1
    return count


@routine
def try_jobs(part: Part, draft: Draft, block: Block, jobs: Ints, enough: float) -> Trial:
    """Time the line with these jobs in place of the block, until the change is known or passes `enough`."""
    line, index = line_of(part, block.line), unsigned(block.line)
    slots, curves, row = draft.slots[index], draft.curves[index], draft.rows[index]
    if row.timed < block.first - 1:
        update_curves(part, draft, block.line, block.first - 1)
    slot = row.timed = block.first - 1
    previous, focus = slots[slot].job, slots[slot].end
    old_cost = cost_by(curves[slot], slots[slot].pieces, focus)
    for old in range(block.first, block.stop):
        old_cost += slots[unsigned(old)].own_cost + slots[unsigned(old)].setup_cost

    for step in range(len(jobs) + row.count + 1 - block.stop):
        slot, old = block.first + step, block.stop + step - len(jobs)
        if step < len(jobs):
            job = jobs[unsigned(step)]
            focus += line.setup_time[unsigned(previous), unsigned(job)] + line.jobs[unsigned(job)].duration
            focus = max(focus, slots[unsigned(slot)].start if slot < block.stop else 0)
        else:
            job, focus = slots[unsigned(old)].job, slots[unsigned(old)].end
        extend_to(part, draft, block.line, slot, previous, job, focus)
        previous = job
        if step >= len(jobs) and old < row.count:
            here, following = slots[unsigned(old)], slots[unsigned(old + 1)]
            old_cost += here.own_cost + here.setup_cost
            limit = following.start - line.setup_time[unsigned(job), unsigned(following.job)]
            curve, pieces = curves[unsigned(slot)], slots[unsigned(slot)].pieces
            least, fits = _outlook(curve, pieces, here.end, limit, following.price)
            if fits:
                return Trial(cost_by(curve, pieces, limit) - old_cost, slot, limit)
            if least - old_cost > enough:
                return Trial(NEVER, 0, 0)

    for old in range(max(block.stop, row.count), row.count + 2):
        old_cost += slots[old].own_cost + slots[old].setup_cost
    cost, limit = best_closing(part, block.line, curves[slot], slots[slot].pieces)
    return Trial(cost - old_cost, slot, limit)


@inlined
def _outlook(curve: Ints, pieces: int, end: int, limit: int, price: float) -> tuple[float, bool]:
    """The curve's least cost with the price of moving the later jobs, and whether they had best stay put.

    They stay put if this job ends between its old `end` and `limit`.
    """
    staying = float(cost_by(curve, pieces, limit) if limit >= curve[0, START] else NEVER)
    least = staying
    for piece in range(pieces):
        time = curve[unsigned(piece), START]
        least = min(least, curve[unsigned(piece), COST] + price * (min(time - end, 0) + max(time - limit, 0)))
    return least, staying <= least


@routine
def put_jobs(part: Part, draft: Draft, block: Block, jobs: Ints, trial: Trial) -> None:
    """Replace the block as in the trial, whose curves must still be there."""
    slots, row, totals = draft.slots[block.line], draft.rows[block.line], draft.totals[0]
    for slot in range(block.first, block.stop):
        totals.cost -= slots[unsigned(slot)].own_cost + slots[unsigned(slot)].setup_cost
        totals.excess -= slots[unsigned(slot)].excess
    growth = len(jobs) - (block.stop - block.first)
    if growth:
        for step in range(row.count + 2 - block.stop):
            old = row.count + 1 - step if growth > 0 else block.stop + step
            pieces = slots[old + growth].pieces  # it belongs to the slot's curve, which stays
            slots[old + growth] = slots[old]
            slots[old + growth].pieces = pieces
            draft.places[slots[old].job].slot = old + growth
        row.count += growth
    for step in range(len(jobs)):
        here, place = slots[unsigned(block.first + step)], draft.places[unsigned(jobs[step])]
        here.job, here.own_cost, here.setup_cost, here.excess = jobs[step], 0, 0, 0
        place.line, place.slot = block.line, block.first + step
    if block.line < len(part.frames):
        row.timed = trial.last
        read_timing(part, draft, block.line, block.first, trial.last, trial.limit)
        if has_limits(draft):
            tally_wear(part, draft, block.line)
