"""A job's cost by end time: piecewise linear, with holes where it would run into a stop."""

from duewindow.solvers.kernels import inlined
from duewindow.solvers.problem import NEVER, Problem


@inlined
def stops_before(problem: Problem, time: int) -> int:
    low, high = 0, len(problem.stop_at)
    while low < high:
        middle = (low + high) >> 1
        if problem.stop_at[middle] < time:
            low = middle + 1
        else:
            high = middle
    return low


@inlined
def next_possible_end(problem: Problem, job: int, end: int) -> int:
    """The first end from `end` on that respects the job's release and runs through no stop."""
    data = problem.jobs[job]
    end = max(end, data.earliest_end)
    if not data.pausable:
        stop = stops_before(problem, end - data.duration + 1)
        while stop < len(problem.stop_at) and problem.stop_at[stop] < end:
            end = problem.stop_at[stop] + data.duration
            stop += 1
    return end


@inlined
def cost_at(problem: Problem, job: int, end: int, overrun_cost: int) -> int:
    """Earliness and tardiness, plus `overrun_cost` for each unit past the job's latest end."""
    data = problem.jobs[job]
    clock = end + problem.downtime_before[stops_before(problem, end)]
    cost: int = (
        data.earliness_cost * max(data.window_start - clock, 0)
        + data.tardiness_cost * max(clock - data.window_end, 0)
        + overrun_cost * max(end - data.latest_end, 0)
    )
    return cost


@inlined
def cost_piece(problem: Problem, job: int, end: int, overrun_cost: int) -> tuple[int, int, int]:
    """The cost at `end`, its slope from there, and the last end time to which that line holds."""
    data = problem.jobs[job]
    stop = stops_before(problem, end)
    downtime = problem.downtime_before[stop]
    clock = end + downtime
    if clock < data.window_start:
        slope = -data.earliness_cost
        cost, until = slope * (clock - data.window_start), data.window_start - downtime - 1
    elif clock < data.window_end:
        cost, slope, until = 0, 0, data.window_end - downtime - 1
    else:
        slope = data.tardiness_cost
        cost, until = slope * (clock - data.window_end), NEVER
    if end < data.latest_end:
        until = min(until, data.latest_end - 1)
    else:
        cost += overrun_cost * (end - data.latest_end)
        slope += overrun_cost
    if stop < len(problem.stop_at):
        until = min(until, problem.stop_at[stop])
    return cost, slope, until
