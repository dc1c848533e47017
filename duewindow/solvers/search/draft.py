"""The orders that an annealing is working on, with their timing and the price of time along them.

Each line is a row of slots. Slot 0 is the line's start, and the slot after its last job is its end. One more
row holds the skipped jobs, in no particular order.
"""

from typing import NamedTuple

import numpy as np

from duewindow.solvers.arrays import NEVER, Ints, Records
from duewindow.solvers.costs import clock_at, cost_at, next_possible_end
from duewindow.solvers.curves import SLOPE, START, best_end, cost_by, extend_curve, piece_at
from duewindow.solvers.kernels import inlined, routine, unsigned
from duewindow.solvers.line import Line
from duewindow.solvers.search.part import Part, line_of

CURVE_PIECES = 10  # curves are cut to the pieces around the present timing, so a step takes constant time
REACH = 12  # job lengths by which one move may pull an early job further forward

SLOT = np.dtype(
    [
        ("job", np.int64),
        ("start", np.int64),
        ("end", np.int64),
        ("own_cost", np.int64),  # in the slot after the last job: the cost of closing the line
        ("setup_cost", np.int64),
        ("excess", np.int64),  # how far the job breaks rules, as a length of overrun
        ("pieces", np.int64),
        ("price", np.float64),  # about what one more unit of setup before this job would cost
        ("slope", np.float64),  # of the job's own cost
        ("lowest_price", np.float64),  # what the jobs before would gain by that unit; -1 after idle time
    ]
)
ROW = np.dtype(
    [
        ("count", np.int64),
        ("timed", np.int64),  # the curves are up to date up to this slot
        ("worn", np.int64),  # the excess of its stints
    ]
)
STINT = np.dtype(
    [
        ("so_far", np.int64),  # the stint's wear up to this slot, and from it on; both include it
        ("to_come", np.int64),
        ("excess", np.int64),
        ("earlier_excess", np.int64),  # of the stints before it
    ]
)
PLACE = np.dtype([("line", np.int64), ("slot", np.int64)])
TOTALS = np.dtype([("cost", np.int64), ("excess", np.int64)])  # the cost includes the excess's penalty


class Block(NamedTuple):
    """The slots [first, stop) of a line."""

    line: int
    first: int
    stop: int


class Draft(NamedTuple):
    slots: Records  # [line, slot]
    rows: Records  # by line
    curves: Ints  # [line, slot]
    stints: Records  # [line, limit, slot]
    places: Records  # by job
    totals: Records  # one record


def new_draft(part: Part, lengths: list[int], ends: Ints) -> Draft:
    """The part's jobs in their order, in rows of these lengths. `retime` and `tally_wear` must follow."""
    size, lines = len(part.skip_cost), len(part.frames)
    slots, places = np.zeros((lines + 1, size + 2), SLOT), np.zeros(size + 1, PLACE)
    slots["job"], slots["pieces"] = size, 1
    line = np.repeat(np.arange(lines + 1), lengths)
    slot = 1 + np.arange(size) - (np.cumsum(lengths) - lengths)[line]
    places["line"][:size], places["slot"][:size] = line, slot
    slots["job"][line, slot], slots["end"][line[: len(ends)], slot[: len(ends)]] = np.arange(size), ends
    rows, totals = np.zeros(lines + 1, ROW), np.zeros(1, TOTALS)
    rows["count"] = lengths
    earlier, later = line[part.links.T]
    broken = int(((later < lines) & ((earlier != later) | (part.links[:, 0] > part.links[:, 1]))).sum()) // 2
    totals["excess"] = broken * part.penalties.breach_length
    totals["cost"] = part.skip_cost[len(ends) :].sum() + totals["excess"] * part.penalties.overrun_cost
    curves = np.zeros((lines, size + 2, CURVE_PIECES, 3), np.int64)
    stints = np.zeros((lines, part.lines.campaign.limits.shape[1], size + 2), STINT)
    return Draft(slots, rows, curves, stints, places, totals)


@inlined
def extend_to(part: Part, draft: Draft, index: int, slot: int, previous: int, job: int, focus: int) -> None:
    """Write the slot's curve for `job`, which is expected to end near `focus`."""
    line, index, slot = line_of(part, index), unsigned(index), unsigned(slot)
    previous, job, before = unsigned(previous), unsigned(job), unsigned(slot - 1)
    draft.slots[index, slot].pieces = extend_curve(
        line,
        job,
        line.setup_time[previous, job],
        line.setup_cost[previous, job],
        draft.curves[index, before],
        draft.slots[index, before].pieces,
        draft.curves[index, slot],
        part.penalties.overrun_cost,
        min(focus, line.jobs[job].falls_until) - REACH * part.typical_length,
        focus,
    )


@routine
def update_curves(part: Part, draft: Draft, index: int, last: int) -> None:
    slots, row = draft.slots[index], draft.rows[index]
    for slot in range(row.timed + 1, last + 1):
        here = slots[unsigned(slot)]
        extend_to(part, draft, index, slot, slots[unsigned(slot - 1)].job, here.job, here.end)
    row.timed = max(row.timed, last)


@inlined
def closing_cost(part: Part, index: int, end: int) -> int:
    line, frame = line_of(part, index), part.frames[index]
    shift = end - frame.closing_end
    beyond = int(shift * (frame.closing_loss if shift > 0 else frame.closing_gain))
    cost: int = beyond + line.finish_rate * clock_at(line.stops, end)
    return cost


@inlined
def best_closing(part: Part, index: int, curve: Ints, pieces: int) -> tuple[int, int]:
    """The least cost of the whole line, given the curve of its last job, and the time that attains it."""
    least, least_at = NEVER, 0
    for corner in range(2 * pieces + 1):
        time = (
            curve[corner >> 1, START] - (corner & 1)
            if corner < 2 * pieces
            else part.frames[index].closing_end
        )
        time = max(time, curve[0, START])
        cost = cost_by(curve, pieces, time) + closing_cost(part, index, time)
        if cost < least:
            least, least_at = cost, time
    return least, least_at


@routine
def retime(part: Part, draft: Draft, index: int) -> None:
    """Give a whole line its best timing."""
    last = draft.rows[index].count
    update_curves(part, draft, index, last)
    _, limit = best_closing(part, index, draft.curves[index, last], draft.slots[index, last].pieces)
    read_timing(part, draft, index, 1, last, limit)


@routine
def read_timing(part: Part, draft: Draft, index: int, first: int, last: int, limit: int) -> None:
    """Take the ends from the curves, from slot `last`, which ends by `limit`, back to `first` and beyond."""
    line, slots, curves = line_of(part, index), draft.slots[index], draft.curves[index]
    slot, end = last, best_end(curves[last], slots[last].pieces, limit)
    if last == draft.rows[index].count:
        _close_line(part, draft, index, end)
    while slot > 0 and (slot >= first or end != slots[unsigned(slot)].end):
        here, before, curve = slots[unsigned(slot)], slots[unsigned(slot - 1)], curves[unsigned(slot - 1)]
        _put_job(part, draft, line, slots, slot, end)
        limit = here.start - line.setup_time[unsigned(before.job), unsigned(here.job)]
        end = best_end(curve, before.pieces, limit)
        # A wait for the end of a stop passes the price on: a gain of time may save the whole wait.
        is_attached = end == limit or next_possible_end(line, here.job, here.end - limit + end) == here.end
        is_attached &= here.end > line.jobs[unsigned(here.job)].earliest_end
        here.lowest_price = -curve[piece_at(curve, before.pieces, limit), SLOPE] if is_attached else -1
        slot -= 1
    _pass_prices_back(slots, slot, last)


@inlined
def _put_job(part: Part, draft: Draft, line: Line, slots: Records, slot: int, end: int) -> None:
    here, totals, overrun_cost = slots[unsigned(slot)], draft.totals[0], part.penalties.overrun_cost
    previous, job = unsigned(slots[unsigned(slot - 1)].job), unsigned(here.job)
    data = line.jobs[job]
    totals.cost -= here.own_cost + here.setup_cost
    totals.excess -= here.excess
    here.start, here.end = end - data.duration, end
    here.own_cost, here.setup_cost = cost_at(line, job, end, overrun_cost), line.setup_cost[previous, job]
    here.excess = (
        max(end - data.latest_end, 0) + (not line.allowed[previous, job]) * part.penalties.breach_length
    )
    totals.cost += here.own_cost + here.setup_cost
    totals.excess += here.excess
    step = 1 + part.typical_length // 2  # wide enough to feel a stop or a fee nearby
    here.slope = (here.own_cost - cost_at(line, job, end - step, overrun_cost)) / step


@inlined
def _close_line(part: Part, draft: Draft, index: int, end: int) -> None:
    closing, frame = draft.slots[index, draft.rows[index].count + 1], part.frames[index]
    draft.totals[0].cost += closing_cost(part, index, end) - closing.own_cost
    closing.own_cost, closing.start, closing.end = closing_cost(part, index, end), end, end
    closing.price = line_of(part, index).finish_rate + (
        frame.closing_loss if end > frame.closing_end else frame.closing_gain
    )


@inlined
def _pass_prices_back(slots: Records, unchanged: int, last: int) -> None:
    """The prices are about the duals of the timing: each is the next one plus the slope of its job's cost."""
    price = slots[last + 1].price
    for slot in range(last, 0, -1):
        here = slots[unsigned(slot)]
        price = 0.0 if here.lowest_price < 0 else max(price + here.slope, here.lowest_price)
        if slot <= unchanged and price == here.price:
            return
        here.price = price
