"""Ruin and recreate: takes some related jobs out of a draft, and puts each back where it costs least.

One such step can dissolve a run, or share it among the lines that may take its jobs. Trading blocks gets
there only through several dear moves in a row.
"""

from typing import NamedTuple

import numpy as np

from duewindow.solvers.arrays import NEVER, Flags, Floats, Ints, Records
from duewindow.solvers.kernels import inlined, routine, unsigned
from duewindow.solvers.line import RATE
from duewindow.solvers.search.draft import Block, Draft
from duewindow.solvers.search.estimates import estimate_replacement
from duewindow.solvers.search.moves import Neighbours, free_slots, slot_beside
from duewindow.solvers.search.part import Part, line_of, may_run
from duewindow.solvers.search.randomness import below, exponential
from duewindow.solvers.search.trials import Trial, put_jobs, try_jobs
from duewindow.solvers.search.wear import has_limits, tally_wear, wear_cost

MOST_STRINGS, LONGEST_STRING = 3, 6
OPENINGS_TIMED = 4  # for each job, of those with the best estimates
OVERLOOKED = 32  # one opening in so many, so that the same ruin can end differently
OPENING = np.dtype([("estimate", np.float64), ("line", np.int64), ("slot", np.int64)])


class Workbench(NamedTuple):
    is_used: bool
    saved: Draft  # from before the step, but for the curves and the stints
    taken: Ints  # in the order in which they go back
    ranks: Floats  # that sort them so
    is_taken: Flags  # by job, until it has left its line
    openings: Records
    first_touched: Ints  # by line: the slot from which on its curves have changed


def new_workbench(draft: Draft, *, is_used: bool) -> Workbench:
    """A kernel takes one in any case, but only one that is used needs room for a second draft."""
    saved = Draft(*(own if own is draft.curves else own.copy() for own in draft)) if is_used else draft
    return Workbench(
        is_used=is_used,
        saved=saved,
        taken=np.zeros(MOST_STRINGS * LONGEST_STRING, np.int64),
        ranks=np.zeros(MOST_STRINGS * LONGEST_STRING),
        is_taken=np.zeros(len(draft.places), np.bool_),
        openings=np.zeros(OPENINGS_TIMED + 1, OPENING),
        first_touched=np.zeros(len(draft.rows), np.int64),
    )


@routine
def rebuild(
    part: Part, draft: Draft, near: Neighbours, bench: Workbench, random: Records, seed: Block, allowed: float
) -> bool:
    """Around the seed's job. Unless that adds at most `allowed` to the cost, the draft stays as it was."""
    count, limit = _choose(part, draft, near, bench, random, seed), draft.totals[0].cost + allowed
    _copy(draft, bench.saved)
    bench.saved.totals[0] = draft.totals[0]
    bench.first_touched[:] = len(draft.places) + 1
    _sort(part, draft, bench, random, count)
    _take_out(part, draft, bench)
    for place in range(count):
        if not _put_back(part, draft, bench, random, bench.taken[place : place + 1], limit):
            _copy(bench.saved, draft)
            for line, row in enumerate(draft.rows[:-1]):
                row.timed = min(row.timed, bench.first_touched[line] - 1)
                if has_limits(draft):
                    tally_wear(part, draft, line)
            draft.totals[0] = bench.saved.totals[0]
            return False
    return True


@inlined
def _copy(source: Draft, target: Draft) -> None:
    for line in range(len(source.rows)):
        target.rows[line].count = source.rows[line].count
        for slot in range(source.rows[line].count + 2):
            here = target.slots[line, slot]
            pieces = here.pieces  # it belongs to the slot's curve, which stays
            target.slots[line, slot] = source.slots[line, slot]
            here.pieces = pieces
            target.places[here.job].line, target.places[here.job].slot = line, slot


@inlined
def _choose(
    part: Part, draft: Draft, near: Neighbours, bench: Workbench, random: Records, seed: Block
) -> int:
    """A few strings of jobs: at the seed, beside it on other lines, or at jobs that go well with those taken.

    Jobs with an `after` stay, so that no link breaks. Returns how many are taken.
    """
    count, lines, line, slot = 0, len(part.frames), seed.line, seed.first
    for _ in range(1 + below(random, MOST_STRINGS)):
        length = 1 + below(random, LONGEST_STRING)
        first, (lowest, highest) = slot - below(random, length), free_slots(part, draft, line)
        for at in range(max(first, lowest), min(first + length, highest)):
            job = draft.slots[line, at].job
            if part.first_link[job] == part.first_link[job + 1] and not bench.is_taken[job]:
                bench.taken[count], bench.is_taken[job] = job, True
                count += 1
        if lines > 1 and below(random, 2):
            line = below(random, lines)
            slot = slot_beside(part, draft, seed, line)
        elif part.may_skip and below(random, 4) == 0:
            line, slot = lines, 1 + below(random, draft.rows[lines].count + 1)
        elif count:
            related = near.successors[bench.taken[below(random, count)]]
            place = draft.places[related[below(random, len(related))]]
            line, slot = place.line, place.slot
    return count


@inlined
def _sort(part: Part, draft: Draft, bench: Workbench, random: Records, count: int) -> None:
    """By due date, or roughly the longest first, or roughly the dearest first, or at random."""
    way = below(random, 4)
    for place in range(count):
        job, rank = bench.taken[place], -1 - exponential(random)
        line = line_of(part, min(draft.places[job].line, len(part.frames) - 1))
        if way == 0:
            rank = float(line.jobs[job].rises_from)
        elif way == 1:
            rank *= line.jobs[job].duration
        elif way == 2:
            rank *= line.costs[job, -1, RATE]
        at = place
        while at and bench.ranks[at - 1] > rank:
            bench.taken[at], bench.ranks[at] = bench.taken[at - 1], bench.ranks[at - 1]
            at -= 1
        bench.taken[at], bench.ranks[at] = job, rank


@routine
def _take_out(part: Part, draft: Draft, bench: Workbench) -> None:
    for line in range(len(draft.rows)):
        slot, is_line = 1, line < len(part.frames)
        while slot <= draft.rows[line].count:
            stop = slot
            while bench.is_taken[draft.slots[line, stop].job]:
                job = draft.slots[line, stop].job
                bench.is_taken[job] = False
                draft.totals[0].cost -= 0 if is_line else part.skip_cost[job]
                stop += 1
            if stop > slot:
                block, nothing = Block(line, slot, stop), bench.taken[:0]
                trial = _try(part, draft, bench, block, nothing, np.inf) if is_line else Trial(0, 0, 0)
                put_jobs(part, draft, block, nothing, trial)
            slot += 1


@routine
def _put_back(part: Part, draft: Draft, bench: Workbench, random: Records, job: Ints, limit: float) -> bool:
    """Or skip it, if that is cheaper. False if either takes the cost above the limit."""
    room, skip_cost = min(limit - draft.totals[0].cost, NEVER / 2), part.skip_cost[job[0]]
    least, best, trial = min(room, float(skip_cost)), Block(-1, 0, 0), Trial(0, 0, 0)
    tried = best
    for opening in bench.openings[: _list_openings(part, draft, bench.openings, random, job[0], least)]:
        if opening.estimate > least:
            break
        tried = Block(opening.line, opening.slot, opening.slot)
        worn = wear_cost(part, draft, tried, job)
        trial = _try(part, draft, bench, tried, job, least - worn)
        if trial.change < NEVER and trial.change + worn <= least:
            least, best = float(trial.change + worn), tried
    if best.line >= 0:
        put_jobs(part, draft, best, job, trial if best == tried else try_jobs(part, draft, best, job, np.inf))
    elif skip_cost <= room:
        draft.totals[0].cost += skip_cost
        put_jobs(part, draft, Block(len(part.frames), 1, 1), job, trial)
    return bool(best.line >= 0 or skip_cost <= room)


@inlined
def _list_openings(
    part: Part, draft: Draft, openings: Records, random: Records, job: int, enough: float
) -> int:
    """The best by their estimates, of those up to `enough`. Returns how many."""
    count = 0
    for line in range(len(part.frames)):
        first, stop = free_slots(part, draft, line)
        for slot in range(first, stop + 1 if may_run(part, line, job) else 0):
            worst = openings[count - 1].estimate if count == OPENINGS_TIMED else enough
            estimate, own = estimate_replacement(part, draft, Block(line, slot, slot), (job,), worst)
            if estimate > worst:
                continue
            if (
                own > 2 * worst
                and draft.slots[line, slot - 1].end > line_of(part, line).jobs[job].settled_from
            ):
                break  # its own cost only grows from here
            estimate += own + wear_cost(part, draft, Block(line, slot, slot), (job,))
            if estimate <= worst and below(random, OVERLOOKED):
                at = count
                while at and openings[unsigned(at - 1)].estimate > estimate:
                    openings[unsigned(at)] = openings[unsigned(at - 1)]
                    at -= 1
                openings[at].estimate, openings[at].line, openings[at].slot = estimate, line, slot
                count = min(count + 1, OPENINGS_TIMED)
    return count


@inlined
def _try(part: Part, draft: Draft, bench: Workbench, block: Block, jobs: Ints, enough: float) -> Trial:
    bench.first_touched[block.line] = min(bench.first_touched[block.line], block.first)
    return try_jobs(part, draft, block, jobs, enough)
