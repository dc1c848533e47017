"""Quick estimates of what a move costs. They only choose the moves that are worth timing properly."""

import numpy as np

from duewindow.solvers.arrays import Records
from duewindow.solvers.costs import cost_at
from duewindow.solvers.kernels import inlined, unsigned
from duewindow.solvers.line import Line
from duewindow.solvers.search.draft import Draft
from duewindow.solvers.search.moves import Block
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
def estimate_replacement(part: Part, draft: Draft, leaving: Block, coming: Block) -> float:
    """For one side of a move between two lines, or between a line and the skipped jobs."""
    slots, others, change = draft.slots[unsigned(leaving.line)], draft.slots[unsigned(coming.line)], 0.0
    if leaving.line == len(part.frames):
        return float(skipping_change(part, draft, leaving, coming))
    line, before, rest = line_of(part, leaving.line), slots[leaving.first - 1], slots[leaving.stop]
    for slot in range(leaving.first, leaving.stop):
        change -= slots[unsigned(slot)].own_cost + slots[unsigned(slot)].setup_cost
    previous, time = unsigned(before.job), before.end
    for slot in range(coming.first, coming.stop):
        job = unsigned(others[unsigned(slot)].job)
        data = line.jobs[job]
        time = max(time, data.setup_release) + line.setup_time[previous, job] + data.duration
        time = max(time, data.earliest_end)
        slack = rest.start - time if leaving.stop <= draft.rows[leaving.line].count else data.falls_until
        change += line.setup_cost[previous, job] + _cost_near(part, line, job, time, max(slack, 0))
        previous = job
    delay = time + line.setup_time[previous, unsigned(rest.job)] - rest.start
    change += line.setup_cost[previous, unsigned(rest.job)] - rest.setup_cost + rest.price * delay
    return float(change)


@inlined
def estimate_insertion(part: Part, draft: Draft, index: int, slot: int, job: int, enough: float) -> float:
    """Of putting a job before the slot. Infinite where its own cost passes `enough`, here and further on."""
    line, job = line_of(part, index), unsigned(job)
    before, rest, data = (
        draft.slots[index, unsigned(slot - 1)],
        draft.slots[index, unsigned(slot)],
        line.jobs[job],
    )
    previous, following = unsigned(before.job), unsigned(rest.job)
    end = max(before.end, data.setup_release) + line.setup_time[previous, job] + data.duration
    delay = max(end, data.earliest_end) + line.setup_time[job, following] - rest.start
    change = line.setup_cost[previous, job] + line.setup_cost[job, following] - rest.setup_cost
    change += rest.price * delay
    if change > enough:
        return float(change)
    slack = max(-delay, 0) if slot <= draft.rows[index].count else data.falls_until
    own = _cost_near(part, line, job, end, slack)
    return np.inf if own > 2 * enough and before.end > data.settled_from else float(change + own)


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
