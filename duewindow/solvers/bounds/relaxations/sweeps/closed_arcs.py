"""Closes arcs that the chosen optimum does not use, at the times at which it does not.

*Twins* are two jobs with the same setups to and from all others, such as two of one family. Where they are
neighbours, swapping them disturbs no other job, so the worse order is ruled out. docs/method.md says which
optimum survives this.
"""

import numpy as np

from duewindow.solvers.arrays import NEVER, Flags, Ints
from duewindow.solvers.bounds.relaxations.grid import Grid, cell_of
from duewindow.solvers.bounds.relaxations.sweeps.network import MARGIN, Bits, Network
from duewindow.solvers.bounds.relaxations.sweeps.vectors import WIDTH
from duewindow.solvers.bounds.relaxations.units import TOO_DEAR
from duewindow.solvers.costs import cost_piece, next_possible_end, setup_of
from duewindow.solvers.kernels import inlined, kernel, routine
from duewindow.solvers.line import Arcs, Line

MOST_CELLS, MOST_STOPS = 300_000_000, 2_000_000  # over all arcs; each stop begins new linear pieces


def find_twins(arcs: Arcs, line: Line, interrupt: Flags) -> Flags:
    """[one, other]. A setup that waits for its material could start later after a swap, so it has no twin.

    Nor has a job on a line with a campaign, where a reset may stand between any two.
    """
    twins = np.zeros(arcs.allowed[:-1].shape, np.bool_)
    if line.campaign.may_reset:
        return twins
    steps = (arcs.time + 3 * arcs.cost + 1) * arcs.allowed  # twins have the same sums, overflow or not
    sums = steps.sum(axis=0) + 7 * steps[:-1].sum(axis=1)
    _mark_twins(arcs, np.flatnonzero(line.jobs.setup_release == 0), sums, twins, interrupt)
    return twins


def with_closed_arcs(
    forward: Network,
    backward: Network,
    line: Line,
    grid: Grid,
    twins: Flags,
    interrupt: Flags,
) -> tuple[Network, Network]:
    """Also closes the arcs whose setup would start before its release.

    It leaves out what would take too long.
    """
    size, states = len(line.jobs), forward.states[: len(line.jobs)]
    is_live = forward.arcs.cost[:, :size] < TOO_DEAR
    blocks = (states.stop - states.first) // WIDTH
    waits = is_live & (line.jobs.setup_release > 0)[:, None]
    if not (twins.any() or waits.any()):
        return forward, backward
    overlap = np.minimum.outer(states.stop, states.stop) - np.maximum.outer(states.first, states.first)
    twins = twins & is_live & (overlap > 0)
    stops = np.searchsorted(line.stops.at, grid.starts[-1])
    if twins.sum(axis=1) @ blocks > MOST_CELLS // WIDTH or twins.sum() * stops > MOST_STOPS:
        twins = np.zeros_like(twins)
    if waits.sum(axis=1) @ blocks > MOST_CELLS // WIDTH:
        waits = np.zeros_like(waits)
    forward, backward = _with_room(forward, twins | waits), _with_room(backward, twins)
    if waits.any():
        forward.states.reach[:size] = len(forward.opening_by_column)  # a retired source would not wait
        _close_before_releases(line, grid, forward)
    if twins.any():
        _close_between_twins(line, grid, twins, forward, backward, interrupt)
    return forward, backward


def _with_room(network: Network, may_close: Flags) -> Network:
    states = network.states[: len(may_close)]
    blocks = may_close * ((states.stop - states.first) // WIDTH)[:, None]
    spare = len(network.opening_by_column)  # keeps every `closed_at` above 0
    starts = spare + np.cumsum(blocks).reshape(blocks.shape) - blocks
    network.arcs.closed_at[:, : len(may_close)] = (starts - states.first[:, None] // WIDTH) * (blocks > 0)
    return network._replace(closed=np.zeros(spare + blocks.sum(), np.uint8))


@kernel
def _mark_twins(arcs: Arcs, jobs: Ints, sums: Ints, twins: Flags, interrupt: Flags) -> None:
    for place, one in enumerate(jobs):
        for other in jobs[:place]:
            if sums[one] == sums[other] and not interrupt[0] and _are_twins(arcs, one, other):
                # It is an equivalence, so the other's twins are this one's.
                for third in jobs[:place]:
                    twins[one, third] = twins[third, one] = third == other or twins[other, third]
                break


@routine
def _are_twins(arcs: Arcs, one: int, other: int) -> bool:
    if not (arcs.allowed[one, other] and _same_setup(arcs, one, other, other, one)):
        return False
    for third in range(len(arcs.time)):
        if third != one and third != other:
            if not _same_setup(arcs, third, one, third, other):
                return False
            if third < len(arcs.time) - 1 and not _same_setup(arcs, one, third, other, third):
                return False
    return True


@inlined
def _same_setup(arcs: Arcs, row: int, column: int, other_row: int, other_column: int) -> bool:
    return bool(
        arcs.time[row, column] == arcs.time[other_row, other_column]
        and arcs.cost[row, column] == arcs.cost[other_row, other_column]
        and arcs.allowed[row, column] == arcs.allowed[other_row, other_column]
    )


@kernel
def _close_before_releases(line: Line, grid: Grid, network: Network) -> None:
    for job, data in enumerate(line.jobs):
        state = network.states[job]
        for source in range(len(line.jobs)):
            setup = min(line.setup_time[source, job], setup_of(line, source, job, line.campaign.may_reset)[0])
            earliest = data.setup_release + setup + data.duration
            for column in range(state.first, min(state.stop, MARGIN + len(grid.starts))):
                if (
                    not network.arcs[job, source].closed_at
                    or grid.starts[column - MARGIN] + grid.step > earliest
                ):
                    break
                _close(network.closed, network.arcs[job, source].closed_at, column)


@kernel
def _close_between_twins(
    line: Line, grid: Grid, twins: Flags, forward: Network, backward: Network, interrupt: Flags
) -> None:
    last_cell, last_column = len(grid.starts) - 1, len(forward.opening_by_column) - 1
    # A backward label also stands for a wait that rounding has moved up a cell.
    lead = grid.step if grid.step > 1 else 0
    for first, second in np.argwhere(twins):
        one, other = forward.states[first], forward.states[second]
        gap = line.setup_time[first, second] + line.jobs[second].duration
        stop = grid.starts[min(max(one.first, other.first) - MARGIN, last_cell)]
        beyond = grid.starts[min(min(one.stop, other.stop) - MARGIN, last_cell)] + gap + grid.step
        while stop < beyond and not interrupt[0]:
            start, stop = _next_worse_ends(line, first, second, stop, beyond)
            for cell in _cells_within(grid, other, start, stop):
                _close(forward.closed, forward.arcs[second, first].closed_at, MARGIN + cell)
            for cell in _cells_within(grid, one, start - gap + lead, stop - gap):
                _close(backward.closed, backward.arcs[first, second].closed_at, last_column - MARGIN - cell)


@inlined
def _cells_within(grid: Grid, state: np.record, start: int, stop: int) -> range:
    """Those of the state's band that lie wholly in the times [start, stop)."""
    first, last = cell_of(grid, start), cell_of(grid, stop - grid.step)
    first, last = first + (grid.starts[first] < start), last - (grid.starts[last] + grid.step > stop)
    return range(max(first, state.first - MARGIN), min(last + 1, state.stop - MARGIN))


@routine
def _next_worse_ends(line: Line, first: int, second: int, end: int, beyond: int) -> tuple[int, int]:
    """The next stretch [start, stop) of ends of `second` at which it should not directly follow `first`."""
    start = NEVER
    while end < beyond:
        is_worse, until = _is_worse(line, first, second, end)
        if start < end and not is_worse:
            break
        start, end = min(start, end) if is_worse else NEVER, min(until + 1, beyond)
    return min(start, end), end


@inlined
def _is_worse(line: Line, first: int, second: int, end: int) -> tuple[bool, int]:
    """Whether the two had better swap if the second ends then, and up to which end that answer holds."""
    one, other, setup = line.jobs[first], line.jobs[second], line.setup_time[first, second]
    gap, swapped_gap = setup + other.duration, setup + one.duration
    saving, slope, until = int((other.rises_from, second) < (one.rises_from, first)), 0, NEVER // 2
    for job, before, sign in ((first, gap, 1), (second, 0, 1), (second, swapped_gap, -1), (first, 0, -1)):
        may_end, same_until = _may_end(line, job, end - before)
        if not may_end:
            return False, same_until + before
        cost, rate, linear_until = cost_piece(line, job, end - before, 0)
        saving, slope, until = saving + sign * cost, slope + sign * rate, min(until, linear_until + before)
    if slope and (saving > 0) == (slope < 0):
        until = min(until, end + (saving - (saving > 0)) // -slope)

    # Idle time between the two would be given up: the first wants to be later, or the second earlier.
    wants_later, later_until = _may_end(line, first, end - gap + 1)
    wants_earlier, earlier_until = _may_end(line, second, end - 1)
    until = min(until, later_until + gap - 1, earlier_until + 1)
    for bend in (one.falls_until + gap - 1, other.settled_from):
        until = min(until, bend) if end <= bend else until
    has_no_idle_time = (wants_later and end - gap < one.falls_until) or (
        wants_earlier and end > other.settled_from
    )
    return saving > 0 and has_no_idle_time, until


@inlined
def _may_end(line: Line, job: int, end: int) -> tuple[bool, int]:
    """And up to which end that answer holds."""
    possible = next_possible_end(line, job, end)
    if possible > line.jobs[job].latest_end:
        return False, NEVER // 2
    return (True, cost_piece(line, job, end, 0)[2]) if possible == end else (False, possible - 1)


@inlined
def _close(closed: Bits, closed_at: int, column: int) -> None:
    closed[closed_at + column // WIDTH] |= 1 << column % WIDTH
