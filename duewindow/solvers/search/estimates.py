"""Quick estimates of what a move costs. They only choose the moves that are worth timing properly."""

from collections.abc import Sequence

from duewindow.solvers.arrays import NEVER, Ints, Records
from duewindow.solvers.costs import cost_at
from duewindow.solvers.kernels import inlined, unsigned
from duewindow.solvers.line import Line
from duewindow.solvers.search.draft import Block, Draft
from duewindow.solvers.search.part import Part, line_of

FEW_JOBS = 8  # a block up to this long is costed job by job, and a longer one by the price of time


@inlined
def estimate_on_one_line(
    part: Part, draft: Draft, one: Block, other: Block, enough: float, doubt: float
) -> tuple[float, float]:
    """Three blocks shift as they are. The estimate is left rough where it already passes `enough`.

    Stops and fees make the price of time inexact. The second figure is the share `doubt` of what rests on it.
    """
    line, slots = line_of(part, one.line), draft.slots[unsigned(one.line)]
    blocks = ((other.first, other.stop), (one.stop, other.first), (one.first, one.stop))
    before = slots[unsigned(one.first - 1)]
    previous, time, change = before.job, before.end, 0.0
    previous, time, change, first_shift = _lay(line, slots, blocks[0], previous, time, change)
    previous, time, change, second_shift = _lay(line, slots, blocks[1], previous, time, change)
    previous, time, change, third_shift = _lay(line, slots, blocks[2], previous, time, change)
    rest = slots[unsigned(other.stop)]
    delay = time + line.setup_time[unsigned(previous), unsigned(rest.job)] - rest.start
    change += line.setup_cost[unsigned(previous), unsigned(rest.job)] - rest.setup_cost + rest.price * delay

    shifts = ((blocks[2], third_shift), (blocks[0], first_shift), (blocks[1], second_shift))
    priced = abs(rest.price * delay)
    for (first, stop), shift in shifts:
        priced += abs((slots[unsigned(first)].price - slots[unsigned(stop)].price) * shift) * (
            stop - first > FEW_JOBS
        )
    leeway, slack = 0.0 if line.is_convex else doubt * priced, max(-delay, 0) if rest.price == 0 else 0
    for (first, stop), shift in shifts:
        if change > enough + leeway:
            break
        if stop - first <= FEW_JOBS:
            change -= (slots[unsigned(first)].price - slots[unsigned(stop)].price) * shift
            for slot in range(first, stop):
                here = slots[unsigned(slot)]
                change += _cost_near(part, line, here.job, here.end + shift, slack) - here.own_cost
    return float(change), leeway


@inlined
def _lay(
    line: Line, slots: Records, block: tuple[int, int], previous: int, time: int, change: float
) -> tuple[int, int, float, int]:
    """Run the block right after `previous`, which ends at `time`. Returns these three anew, and the shift."""
    first, stop = block
    if first == stop:
        return previous, time, change, 0
    front, back = slots[unsigned(first)], slots[unsigned(stop - 1)]
    shift = time + line.setup_time[unsigned(previous), unsigned(front.job)] - front.start
    change += line.setup_cost[unsigned(previous), unsigned(front.job)] - front.setup_cost
    return back.job, back.end + shift, change + (front.price - slots[unsigned(stop)].price) * shift, shift


@inlined
def estimate_replacement(
    part: Part, draft: Draft, leaving: Block, jobs: Sequence[int] | Ints, enough: float
) -> tuple[float, int]:
    """Of putting jobs from elsewhere in place of a line's block.

    Returns the last job's own cost apart, and leaves it at 0 where the rest already passes `enough`.
    """
    line, slots = line_of(part, leaving.line), draft.slots[unsigned(leaving.line)]
    before, rest, paid = slots[unsigned(leaving.first - 1)], slots[unsigned(leaving.stop)], 0
    for slot in range(leaving.first, leaving.stop):
        paid -= slots[unsigned(slot)].own_cost + slots[unsigned(slot)].setup_cost
    previous, time = unsigned(before.job), before.end
    is_last = leaving.stop > draft.rows[unsigned(leaving.line)].count
    for place in range(len(jobs)):
        if place:
            paid += _cost_near(part, line, previous, time, NEVER // 2 if is_last else rest.start - time)
        job = unsigned(jobs[place])
        data = line.jobs[job]
        time = max(time, data.setup_release) + line.setup_time[previous, job] + data.duration
        previous, time, paid = job, max(time, data.earliest_end), paid + line.setup_cost[previous, job]
    delay = time + line.setup_time[previous, unsigned(rest.job)] - rest.start
    change = float(
        paid + line.setup_cost[previous, unsigned(rest.job)] - rest.setup_cost + rest.price * delay
    )
    if change > enough or not len(jobs):
        return change, 0
    return change, _cost_near(part, line, previous, time, NEVER // 2 if is_last else -delay)


@inlined
def skipping_change(part: Part, draft: Draft, taken_up: Block, dropped: Block) -> int:
    change = 0
    for block, sign in ((taken_up, -1), (dropped, 1)):
        for slot in range(block.first, block.stop):
            change += sign * part.skip_cost[draft.slots[block.line, slot].job]
    return change


@inlined
def _cost_near(part: Part, line: Line, job: int, end: int, slack: int) -> int:
    """If the job may end up to `slack` later."""
    data = line.jobs[unsigned(job)]
    best = max(end, min(data.falls_until, data.latest_end, end + slack), data.earliest_end)
    return cost_at(line, job, best, part.penalties.overrun_cost)
