"""What each job costs in each cell of time, above its least cost."""

from duewindow.solvers.arrays import NEVER, Ints, Records
from duewindow.solvers.bounds.relaxations.end_ranges import EndRanges
from duewindow.solvers.bounds.relaxations.grid import Grid
from duewindow.solvers.bounds.relaxations.network import MARGIN
from duewindow.solvers.costs import cost_piece, next_possible_end
from duewindow.solvers.kernels import kernel, routine
from duewindow.solvers.line import Line


@kernel
def cost_bands(line: Line, grid: Grid, ends: EndRanges, least: Ints, states: Records, costs: Ints) -> None:
    """Fill in the jobs' nodes. Where a job cannot end in a cell, its node is left as it is."""
    for job in range(len(least)):
        state, possible = states[job], 0
        for cell in range(state.first - MARGIN, min(state.stop - MARGIN, len(grid.starts))):
            first, last = grid.starts[cell], grid.starts[cell] + grid.step - 1
            if possible < first:  # it may lie many stops ahead, so it is kept
                possible = next_possible_end(line, job, max(first, ends.first[job]))
            cost = _cheapest_between(line, job, max(possible, ends.first[job]), min(last, ends.last[job]))
            if cost < NEVER:
                costs[state.offset + MARGIN + cell] = cost - least[job]


@kernel
def cost_buckets(
    line: Line, grid: Grid, ends: EndRanges, least: Ints, states: Records, bucket_length: int, costs: Ints
) -> None:
    """The same by [bucket, job], outside the bands."""
    for bucket in range(len(costs)):
        cell = bucket * bucket_length
        first, last = (
            grid.starts[cell],
            grid.starts[min(cell + bucket_length, len(grid.starts)) - 1] + grid.step - 1,
        )
        for job in range(len(least)):
            if not states[job].first <= MARGIN + cell < states[job].stop:
                cost = _cheapest_between(line, job, max(first, ends.first[job]), min(last, ends.last[job]))
                if cost < NEVER:
                    costs[bucket, job] = cost - least[job]


@routine
def _cheapest_between(line: Line, job: int, first: int, last: int) -> int:
    least = NEVER
    end = next_possible_end(line, job, first) if first <= last else NEVER
    while end <= last:
        cost, slope, until = cost_piece(line, job, end, 0)
        until = min(until, last)
        least = min(least, cost + min(slope, 0) * (until - end))
        if until == last or end >= line.jobs[job].settled_from:
            break
        end = next_possible_end(line, job, until + 1)
    return least
