"""Turns the plant's rules into a `Problem`: costs by end time, ranges of ends, and allowed neighbours."""

import math
from collections.abc import Iterable, Iterator
from typing import TypeVar

import numpy as np

from duewindow.model.integers.scaled import Scaled, ScaledLine
from duewindow.solvers.arrays import NEVER, Flags, Ints, Records
from duewindow.solvers.order_rules import OrderRules
from duewindow.solvers.problem import AT_ZERO, JOB, RATE, UNTIL, Hinge, Line, Problem, Stops

T = TypeVar("T")


def compile_problem(scaled: Scaled) -> Problem:
    size, rules = len(scaled.ids), OrderRules(scaled)
    time_step = _time_step(scaled)
    cost_step = _common_divisor(_all_costs(scaled, time_step))
    matrices = {
        id(setups): (setups.time // time_step, setups.cost // cost_step, rules.allowed(setups.allowed))
        for setups in _distinct(line.setups for line in scaled.lines)
    }
    longest_setups = {key: time.max(axis=0) for key, (time, _, _) in matrices.items()}
    hinges = [
        [
            Hinge(is_late, edge // time_step, rate * time_step // cost_step, fee // cost_step)
            for is_late, edge, rate, fee in _hinges(scaled, line)
        ]
        for line in scaled.lines
    ]
    lines = [
        _compile_line(scaled, index, matrices[id(line.setups)], hinges[index], time_step, cost_step)
        for index, line in enumerate(scaled.lines)
    ]
    lines = [
        _within_horizon(line, rules.may_run(index), longest_setups[id(given.setups)])
        for index, (line, given) in enumerate(zip(lines, scaled.lines, strict=True))
    ]
    skip_cost = np.full(size, NEVER)
    skip_cost[list(scaled.skip_cost)] = [cost // cost_step for cost in scaled.skip_cost.values()]
    skip_cost[rules.must_run] = NEVER
    origins = [line.available_from for line in scaled.lines]
    return Problem(
        lines, hinges, skip_cost, rules.after, rules.precedes, rules.frozen, origins, time_step, cost_step
    )


def _distinct(things: Iterable[T]) -> Iterable[T]:
    return {id(thing): thing for thing in things}.values()


def _hinges(scaled: Scaled, line: ScaledLine) -> list[Hinge]:
    """From the line's origin. An edge that costs nothing lies at 0, where it lengthens no horizon."""
    nothing = np.zeros(len(scaled.ids), np.int64)
    hinges = [
        Hinge(False, scaled.window_start, scaled.earliness_cost, nothing),
        Hinge(True, scaled.window_end, scaled.tardiness_cost, scaled.late_fee),
    ]
    if scaled.move_cost and scaled.planned_end:
        planned, rate = nothing.copy(), nothing.copy()
        planned[list(scaled.planned_end)] = list(scaled.planned_end.values())
        rate[list(scaled.planned_end)] = scaled.move_cost
        hinges.append(Hinge(False, planned - scaled.move_tolerance, rate, nothing))
        hinges.append(Hinge(True, planned + scaled.move_tolerance, rate, nothing))

    def from_origin(hinge: Hinge) -> Hinge:
        edge = hinge.edge - line.available_from
        matters = (hinge.rate + hinge.fee > 0) & (hinge.is_for_lateness | (edge > 0))
        return hinge._replace(edge=edge * matters, rate=hinge.rate * matters)

    return [from_origin(hinge) for hinge in hinges]


def _time_step(scaled: Scaled) -> int:
    if scaled.pausable.any() and any(line.downtime for line in scaled.lines):
        return 1  # a job can gain by leaving one unit of work for after a stop
    return _common_divisor(_all_times(scaled))


def _all_times(scaled: Scaled) -> Iterator[Ints]:
    limits = (scaled.release, scaled.setup_release, scaled.deadline, scaled.fixed_start)
    moments = np.array([moment for by_job in limits for moment in by_job.values()], np.int64)
    for line in scaled.lines:
        yield line.duration
        yield from (hinge.edge for hinge in _hinges(scaled, line))
        yield np.append(moments, np.array(line.downtime, np.int64)) - line.available_from
    yield from (setups.time for setups in _distinct(line.setups for line in scaled.lines))


def _all_costs(scaled: Scaled, time_step: int) -> Iterator[Ints]:
    yield np.array(list(scaled.skip_cost.values()), np.int64)
    for line in scaled.lines:
        yield np.append(line.machine_cost, [line.setup_time_cost * time_step, line.finish_cost * time_step])
        yield from (np.append(hinge.rate * time_step, hinge.fee) for hinge in _hinges(scaled, line))
    yield from (setups.cost for setups in _distinct(line.setups for line in scaled.lines))


def _common_divisor(arrays: Iterable[Ints]) -> int:
    divisor = 0
    for array in arrays:
        if array.any():
            divisor = math.gcd(divisor, int(np.gcd.reduce(array, axis=None)))
        if divisor == 1:
            break
    return divisor or 1


def _compile_line(
    scaled: Scaled,
    index: int,
    matrices: tuple[Ints, Ints, Flags],
    hinges: list[Hinge],
    time_step: int,
    cost_step: int,
) -> Line:
    given = scaled.lines[index]
    stops = Stops.of((np.array(given.downtime, np.int64).reshape(-1, 2) - given.available_from) // time_step)
    jobs: Records = np.zeros(len(scaled.ids), JOB).view(np.recarray)
    jobs.duration, jobs.pausable = np.maximum(given.duration // time_step, 1), scaled.pausable
    line = Line(
        jobs=jobs,
        costs=_cost_pieces(hinges, given.machine_cost // cost_step),
        setup_time=matrices[0],
        setup_cost=matrices[1],
        allowed=matrices[2],
        start_row=len(jobs) + index,
        setup_rate=given.setup_time_cost * time_step // cost_step,
        finish_rate=given.finish_cost * time_step // cost_step,
        stops=stops,
        is_convex=not given.downtime and not scaled.late_fee.any(),
        horizon=NEVER,
    )
    _mark_turning_points(line)
    _limit_end_times(line, scaled, given.available_from, time_step)
    return line


def _within_horizon(line: Line, may_run: Flags, longest_setups: Ints) -> Line:
    horizon = _horizon(line, may_run, longest_setups)
    line.jobs.latest_end = np.clip(line.jobs.latest_end, 0, horizon) * may_run
    return line._replace(horizon=horizon)


def _cost_pieces(hinges: list[Hinge], constant: Ints) -> Ints:
    pieces = np.zeros((len(constant), len(hinges) + 1, 3), np.int64)
    until = pieces[..., UNTIL]
    until[:, :-1], until[:, -1] = np.sort([hinge.edge for hinge in hinges], axis=0).T, NEVER
    pieces[..., AT_ZERO] = constant[:, None]
    for is_late, edge, rate, fee in hinges:
        applies, slope = (until > edge[:, None]) == is_late, rate if is_late else -rate
        pieces[..., RATE] += applies * slope[:, None]
        pieces[..., AT_ZERO] += applies * (fee - slope * edge)[:, None]
    return pieces


def _mark_turning_points(line: Line) -> None:
    until, at_zero, rate = np.moveaxis(line.costs, 2, 0)
    edges, since = until[:, :-1], np.hstack((np.zeros_like(until[:, :1]), until[:, :-1]))
    jumps = np.diff(at_zero) + np.diff(rate) * edges > 0  # a fee is due after the edge
    is_real, first_jump = until > np.maximum(since, 0), edges.min(axis=1, where=jumps, initial=NEVER)

    def first_piece(where: Flags) -> Ints:
        start = np.minimum(since.min(axis=1, where=where & is_real, initial=NEVER), first_jump)
        return line.stops.open_time(np.clip(start, 0, NEVER // 2))

    line.jobs.falls_until, line.jobs.rises_from = first_piece(rate >= 0), first_piece(rate > 0)
    line.jobs.settled_from = line.stops.first_end_from(until.max(axis=1, where=rate < 0, initial=0))


def _limit_end_times(line: Line, scaled: Scaled, origin: int, time_step: int) -> None:
    """Turn releases, deadlines and fixed starts into each job's earliest and latest end."""

    def by_job(moments: dict[int, int]) -> tuple[Ints, Ints]:
        clock = (np.array(list(moments.values()), np.int64) - origin) // time_step
        return np.array(list(moments), np.int64), clock

    jobs, open_time = line.jobs, line.stops.open_time
    supplied, setup_release = by_job(scaled.setup_release)
    jobs.setup_release[supplied] = np.maximum(open_time(setup_release), 0)
    start = jobs.setup_release.copy()
    released, release = by_job(scaled.release)
    start[released] = np.maximum(start[released], open_time(release))
    jobs.earliest_end, jobs.latest_end = start + jobs.duration, NEVER
    due, deadline = by_job(scaled.deadline)
    jobs.latest_end[due] = open_time(deadline)

    fixed, fixed_start = by_job(scaled.fixed_start)
    start = open_time(fixed_start)
    in_a_stop = open_time(fixed_start + 1) == start
    end = start + jobs.duration[fixed]
    jobs.earliest_end[fixed] = np.maximum(jobs.earliest_end[fixed], end)
    jobs.latest_end[fixed] = np.minimum(jobs.latest_end[fixed], end - in_a_stop)


def _horizon(line: Line, may_run: Flags, longest_setups: Ints) -> int:
    """Once no job gains by waiting, the rest run back to back, but for the gaps left before stops."""
    jobs = line.jobs[may_run]
    settled = int(np.maximum(jobs.settled_from, jobs.earliest_end - jobs.duration).max(initial=0))
    horizon = settled + int(jobs.duration.sum() + longest_setups[may_run].sum())
    longest_wait = int(jobs.duration[~jobs.pausable].max(initial=1)) - 1
    for stop in line.stops.at[line.stops.at > settled].tolist():
        if stop >= horizon:
            break
        horizon += min(longest_wait, stop - settled)
        settled = stop
    return horizon
