"""What the jobs' costs say with no order in mind: their least, their most, and where they are affordable."""

import numpy as np

from duewindow.solvers.arrays import NEVER, Ints
from duewindow.solvers.problem import AT_ZERO, RATE, UNTIL, Line, Problem


def least_costs(problem: Problem) -> Ints:
    """What each job costs at its own best line and time. Bounds count only the excess, for precision."""
    least = np.minimum.reduce([problem.skip_cost, *map(least_on, problem.unlike_lines)])
    return np.where(least < NEVER, least, 0)


def least_on(line: Line) -> Ints:
    first, last = _pieces_on_the_clock(line)
    cheapest = np.minimum(_cost(line, first), _cost(line, last))
    return np.asarray(cheapest.min(axis=1, where=first <= last, initial=NEVER))


def cost_ceiling(problem: Problem) -> int:
    """More than any schedule within the horizons costs."""
    dearest, finishing = np.where(problem.is_optional, problem.skip_cost, 0), 0
    shared = {id(matrix): matrix for line in problem.lines for matrix in (line.setup_cost, line.setup_time)}
    largest = {key: matrix.max(axis=0) for key, matrix in shared.items()}
    for group in problem.alike:
        line = problem.lines[group[0]]
        first, last = _pieces_on_the_clock(line)
        own = np.maximum(_cost(line, first), _cost(line, last)).max(axis=1, where=first <= last, initial=0)
        setup = largest[id(line.setup_cost)] + line.setup_rate * largest[id(line.setup_time)]
        dearest = np.maximum(dearest, (own + setup) * line.may_run)
        finishing += len(group) * line.finish_rate * int(line.stops.clock(np.array(line.horizon)))
    return int(dearest.sum()) + finishing + 1


def ends_within(line: Line, budget: Ints) -> tuple[Ints, Ints]:
    """Each job's first and last end at which it costs at most its budget. The first is later if none is."""
    first, last = _pieces_on_the_clock(line)
    room, rate = budget[:, None] - line.costs[..., AT_ZERO], line.costs[..., RATE]
    crossing = room // np.maximum(np.abs(rate), 1)
    first = np.where(rate < 0, np.maximum(first, -crossing), first)
    last = np.where(rate > 0, np.minimum(last, crossing), last)
    is_affordable = (first <= last) & ((rate != 0) | (room >= 0))
    return (
        line.stops.first_end_from(first.min(axis=1, where=is_affordable, initial=NEVER // 2)),
        line.stops.open_time(last.max(axis=1, where=is_affordable, initial=0)),
    )


def _pieces_on_the_clock(line: Line) -> tuple[Ints, Ints]:
    """[job, piece]: the first and last moment of the piece at which the job can end."""
    until = line.costs[..., UNTIL]
    earliest = line.stops.clock(line.jobs.earliest_end)[:, None]
    latest = line.stops.clock(line.jobs.latest_end)[:, None]
    first = np.maximum(np.hstack((earliest, until[:, :-1] + 1)), earliest)
    return first, np.minimum(until, latest)


def _cost(line: Line, clock: Ints) -> Ints:
    return line.costs[..., AT_ZERO] + line.costs[..., RATE] * clock
