"""Closes arcs that the chosen optimum does not use, at the times at which it does not.

*Twins* are two jobs with the same setups to and from all others, such as two of one family. Where they are
neighbours, swapping them disturbs no other job, so the worse order is ruled out. docs/method.md says which
optimum survives this.
"""

from typing import NamedTuple

import numpy as np

from duewindow.solvers.arrays import NEVER, Flags, Ints, Records
from duewindow.solvers.bounds.relaxations.end_ranges import EndRanges
from duewindow.solvers.bounds.relaxations.grid import Grid, cell_of
from duewindow.solvers.bounds.relaxations.sweeps.network import MARGIN, Bits, Network, lay_out_bands
from duewindow.solvers.bounds.relaxations.sweeps.vectors import WIDTH
from duewindow.solvers.bounds.relaxations.units import TOO_DEAR
from duewindow.solvers.costs import cost_at, next_possible_end, setup_of
from duewindow.solvers.kernels import inlined, kernel, routine, unsigned
from duewindow.solvers.line import Arcs, Line

MOST_TIMES = 6_000_000  # over all jobs
MOST_COMPARISONS = 300_000_000


class ExactCosts(NamedTuple):
    """Each job's cost at every single time in its band."""

    bands: Records
    costs: Ints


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
    ends: EndRanges,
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
    ends = ends.within(_times_of_bands(states, grid))
    lengths = np.maximum(ends.last - ends.first + 1, 0)
    overlap = np.minimum.outer(ends.last, ends.last) - np.maximum.outer(ends.first, ends.first)
    twins = twins & is_live & (overlap > 0)
    if lengths.sum(dtype=float) > MOST_TIMES or overlap.sum(where=twins, dtype=float) > MOST_COMPARISONS:
        twins = np.zeros_like(twins)
    if waits.sum(axis=1) @ blocks > MOST_COMPARISONS // WIDTH:
        waits = np.zeros_like(waits)
    forward, backward = _with_room(forward, twins | waits), _with_room(backward, twins)
    if waits.any():
        forward.states.reach[:size] = len(forward.opening_by_column)  # a retired source would not wait
        _close_before_releases(line, grid, forward)
    if twins.any():
        exact = _exact_costs(line, ends)
        _close_between_twins(line, grid, exact, twins, forward, backward, interrupt)
    return forward, backward


def _times_of_bands(states: Records, grid: Grid) -> EndRanges:
    first, last = (
        grid.starts.take(column - MARGIN, mode="clip") for column in (states.first, states.stop - 1)
    )
    return EndRanges(first, (last + grid.step - 1) * (states.first < states.stop))


def _exact_costs(line: Line, ends: EndRanges) -> ExactCosts:
    bands, length = lay_out_bands(ends.first, ends.last + 1, 1)
    costs = np.full(length, NEVER)
    _fill_exact_costs(line, bands, costs)
    return ExactCosts(bands, costs)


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
def _fill_exact_costs(line: Line, bands: Records, costs: Ints) -> None:
    for job, band in enumerate(bands):
        time = next_possible_end(line, job, band.first - MARGIN)
        while time < band.stop - MARGIN:
            costs[band.offset + MARGIN + time] = cost_at(line, job, time, 0)
            time = next_possible_end(line, job, time + 1)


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
    line: Line,
    grid: Grid,
    exact: ExactCosts,
    twins: Flags,
    forward: Network,
    backward: Network,
    interrupt: Flags,
) -> None:
    last_column = len(forward.opening_by_column) - 1
    worse_before = np.zeros((exact.bands.stop - exact.bands.first).max() + 1, np.int64)
    for first, second in np.argwhere(twins):
        if interrupt[0]:
            return
        gap = line.setup_time[first, second] + line.jobs[second].duration
        start, stop = _count_worse_ends(line, exact, first, second, worse_before)
        # A backward label also stands for a wait that rounding has moved up a cell.
        lead = grid.step if grid.step > 1 else 0
        for cell in range(cell_of(grid, start - gap), cell_of(grid, stop) + 1):
            time = grid.starts[cell]
            if _all_worse(worse_before, start, stop, time, time + grid.step):
                _close(forward.closed, forward.arcs[second, first].closed_at, MARGIN + cell)
            if _all_worse(worse_before, start, stop, time + gap - lead, time + gap + grid.step):
                _close(backward.closed, backward.arcs[first, second].closed_at, last_column - MARGIN - cell)


@routine
def _count_worse_ends(
    line: Line, exact: ExactCosts, first: int, second: int, worse_before: Ints
) -> tuple[int, int]:
    """Count the ends of `second` at which it should not directly follow `first`.

    Returns the times looked at.
    """
    one, other = line.jobs[first], line.jobs[second]
    gap, swapped_gap = (
        line.setup_time[first, second] + other.duration,
        line.setup_time[first, second] + one.duration,
    )
    a, b = exact.bands[first], exact.bands[second]
    start, stop = max(a.first + gap, b.first + swapped_gap) - MARGIN, min(a.stop, b.stop) - MARGIN
    of_first, of_second = (
        exact.costs[a.offset + MARGIN + start - gap :],
        exact.costs[b.offset + MARGIN + start - swapped_gap :],
    )
    tie_break = (other.rises_from, second) < (one.rises_from, first)
    for step in range(stop - start):
        early, late = of_first[unsigned(step)], of_second[unsigned(step + swapped_gap)]
        swapped_early, swapped_late = of_second[unsigned(step)], of_first[unsigned(step + gap)]
        is_worse = max(early, late, swapped_early, swapped_late) < NEVER
        is_worse &= swapped_early - early - tie_break < late - swapped_late
        # Idle time between the two would be given up: the first wants to be later, or the second earlier.
        wants_later = (start + step - gap < one.falls_until) & (of_first[unsigned(step + 1)] < NEVER)
        wants_earlier = (start + step > other.settled_from) & (
            of_second[unsigned(step + swapped_gap - 1)] < NEVER
        )
        worse_before[step + 1] = worse_before[step] + (is_worse & (wants_later | wants_earlier))
    return start, stop


@inlined
def _all_worse(worse_before: Ints, start: int, stop: int, first: int, beyond: int) -> bool:
    return bool(
        start <= first
        and beyond <= stop
        and worse_before[beyond - start] - worse_before[first - start] == beyond - first
    )


@inlined
def _close(closed: Bits, closed_at: int, column: int) -> None:
    closed[closed_at + column // WIDTH] |= 1 << column % WIDTH
