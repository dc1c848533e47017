"""The cells of time that a relaxation works on, and what each job costs in them."""

from typing import NamedTuple

import numpy as np

from duewindow.solvers.costs import cost_piece, next_possible_end
from duewindow.solvers.kernels import inlined, kernel
from duewindow.solvers.problem import NEVER, Ints, Problem


class Grid(NamedTuple):
    """Cells of `step` units each. They skip stretches of time that no optimum needs."""

    starts: Ints
    step: int


class EndRanges(NamedTuple):
    """By job, the first and last time at which it can end in a schedule that is still of interest."""

    first: Ints
    last: Ints


def least_costs(problem: Problem) -> Ints:
    """What each job costs at its own best time. Relaxations count only the excess, for precision."""
    jobs = problem.jobs
    earliness = np.maximum(jobs.window_start - problem.clock(jobs.latest_end), 0)
    tardiness = np.maximum(problem.clock(jobs.earliest_end) - jobs.window_end, 0)
    least: Ints = jobs.earliness_cost * earliness + jobs.tardiness_cost * tardiness
    return least


def affordable_ends(problem: Problem, cutoff: int) -> EndRanges:
    """Outside these, one job alone makes the schedule cost `cutoff` or more."""
    jobs, least = problem.jobs, least_costs(problem)
    budget = cutoff - 1 - least.sum() + least
    earliest = problem.open_time(jobs.window_start - budget // np.maximum(jobs.earliness_cost, 1))
    latest = problem.open_time(jobs.window_end + budget // np.maximum(jobs.tardiness_cost, 1))
    return EndRanges(
        np.maximum(jobs.earliest_end, np.where(jobs.earliness_cost > 0, earliest, 0)),
        np.minimum(jobs.latest_end, np.where(jobs.tardiness_cost > 0, latest, NEVER)),
    )


def useful_stretches(problem: Problem, ends: EndRanges) -> Ints:
    """Rows of [first, last] times. Far from every bend in a cost, a run of jobs can slide at no loss."""
    jobs = problem.jobs
    gaps = jobs.duration + problem.setup_time.max(axis=0)
    reach = int(gaps.sum()) + 1
    bends = [problem.open_time(jobs.window_start), problem.open_time(jobs.window_end), problem.stop_at]
    bends += [jobs.earliest_end, jobs.latest_end[jobs.latest_end < problem.horizon]]
    anchors = np.unique(np.concatenate(bends))
    padding = int(gaps.max())  # so that a job and its setup always fit into a skip
    breaks = np.flatnonzero(np.diff(anchors) > 2 * (reach + padding))
    first = np.maximum(anchors[np.append(0, breaks + 1)] - reach, ends.first.min())
    last = np.minimum(anchors[np.append(breaks, -1)] + reach, ends.last.max())
    stretches: Ints = np.column_stack((first, last))[first <= last]
    stretches[:-1, 1] += padding
    return stretches


def length_of(stretches: Ints) -> int:
    return int((stretches[:, 1] - stretches[:, 0] + 1).sum())


def build_grid(stretches: Ints, step: int) -> Grid:
    aligned = [np.arange(first // step, last // step + 1) for first, last in stretches.tolist()]
    return Grid(np.unique(np.concatenate([np.empty(0, np.int64), *aligned])) * step, step)


@inlined
def cell_of(grid: Grid, time: int) -> int:
    """The last cell that starts by `time`, or the first cell."""
    low, high = 0, min(max(time - grid.starts[0], 0) // grid.step, len(grid.starts) - 1)
    if grid.starts[high] <= time:
        return int(high)
    while low < high:
        middle = (low + high + 1) >> 1
        if grid.starts[middle] <= time:
            low = middle
        else:
            high = middle - 1
    return low


@kernel
def cheapest_in_cells(problem: Problem, grid: Grid, ends: EndRanges) -> Ints:
    """[job, cell]: the least that the job costs if it ends in the cell; NEVER where it cannot."""
    costs = np.full((len(problem.jobs), len(grid.starts)), NEVER)
    for job in range(len(problem.jobs)):
        for cell, start in enumerate(grid.starts):
            last = min(start + grid.step - 1, ends.last[job])
            end = next_possible_end(problem, job, max(start, ends.first[job]))
            while end <= last:
                cost, slope, until = cost_piece(problem, job, end, 0)
                until = min(until, last)
                costs[job, cell] = min(costs[job, cell], cost + min(slope, 0) * (until - end))
                end = next_possible_end(problem, job, until + 1)
    return costs
