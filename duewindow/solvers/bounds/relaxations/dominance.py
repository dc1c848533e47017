"""Rules out arcs between jobs with the same setups, such as one family's, where the other order is better.

Swapping two such neighbours disturbs no other job. Among the optimal schedules there is one that no
swap and no shift of a single job improves, with ties going to the earlier window and the earlier time.
"""

import numpy as np
from numpy.typing import NDArray

from duewindow.solvers.bounds.relaxations.grid import Grid
from duewindow.solvers.bounds.relaxations.sweep import MARGIN, WIDTH
from duewindow.solvers.kernels import inlined, kernel, routine
from duewindow.solvers.problem import NEVER, Ints, Problem

Bits = NDArray[np.uint8]


@kernel
def close_arcs(problem: Problem, grid: Grid, costs: Ints, forward: Bits, backward: Bits) -> bool:
    """Set the bits of `Network.closed` for both directions. Needs a grid of single time units."""
    size, last_column, any_twins = len(costs), len(forward) * WIDTH - 1, False
    for first in range(size):
        for second in range(size):
            if not _are_twins(problem, first, second):
                continue
            any_twins = True
            gap = problem.setup_time[first, second] + problem.jobs[second].duration
            swapped_gap = problem.setup_time[second, first] + problem.jobs[first].duration
            tie_break = (problem.jobs[second].window_end, second) < (problem.jobs[first].window_end, first)
            reach = max(gap, swapped_gap)
            for end in range(reach, costs.shape[1]):
                if grid.starts[end] - grid.starts[end - reach] != reach:
                    continue
                as_is = _sum(costs[first, end - gap], costs[second, end])
                swapped = _sum(costs[second, end - swapped_gap], costs[first, end])
                if swapped - tie_break < as_is < NEVER and _leave_no_idle(
                    costs, first, end - gap, second, end
                ):
                    _close(forward, MARGIN + end, second, first)
                    _close(backward, last_column - (MARGIN + end - gap), first, second)
    return any_twins


@routine
def _are_twins(problem: Problem, one: int, other: int) -> bool:
    if not (problem.allowed[one, other] and _same_setup(problem, one, other, other, one)):
        return False
    for third in range(len(problem.jobs) + 1):
        if third != one and third != other:
            if not _same_setup(problem, third, one, third, other):
                return False
            if third < len(problem.jobs) and not _same_setup(problem, one, third, other, third):
                return False
    return True


@inlined
def _same_setup(problem: Problem, row: int, column: int, other_row: int, other_column: int) -> bool:
    return bool(
        problem.setup_time[row, column] == problem.setup_time[other_row, other_column]
        and problem.setup_cost[row, column] == problem.setup_cost[other_row, other_column]
        and problem.allowed[row, column] == problem.allowed[other_row, other_column]
    )


@inlined
def _leave_no_idle(costs: Ints, first: int, first_end: int, second: int, second_end: int) -> bool:
    """Idle time between the two would be given up: the first wants to be later, or the second earlier."""
    return bool(
        costs[first, first_end + 1] < costs[first, first_end]
        or costs[second, second_end - 1] <= costs[second, second_end]
    )


@inlined
def _sum(cost: int, other: int) -> int:
    return NEVER + 1 if max(cost, other) == NEVER else cost + other


@inlined
def _close(closed: Bits, column: int, job: int, neighbour: int) -> None:
    closed[column // WIDTH, job, neighbour] |= 1 << column % WIDTH
