"""Turns the plant's rules into a `Problem`: costs by end time, ranges of ends, and allowed neighbours."""

import math
from collections.abc import Iterable, Iterator, Mapping
from typing import TypeVar

import numpy as np

from duewindow.model.integers.scaled import Scaled, ScaledLine
from duewindow.solvers.arrays import NEVER, Flags, Ints, Records
from duewindow.solvers.compiler.campaigns import compile_campaign
from duewindow.solvers.compiler.cost_pieces import cost_pieces, shape_of
from duewindow.solvers.compiler.job_rules import COSTS, RESTRICTIONS, Restriction
from duewindow.solvers.compiler.order_rules import OrderRules
from duewindow.solvers.hinges import Hinge
from duewindow.solvers.line import JOB, Line, Stops
from duewindow.solvers.problem import Problem

T = TypeVar("T")


def compile_problem(scaled: Scaled) -> Problem:
    size, rules = len(scaled.ids), OrderRules(scaled)
    hinges = _hinges_by_line(scaled)
    restrictions = [[rule(scaled, line) for rule in RESTRICTIONS] for line in scaled.lines]
    time_step = _time_step(scaled, hinges, restrictions)
    cost_step = _common_divisor(_all_costs(scaled, hinges, time_step))
    matrices = {
        id(setups): (setups.time // time_step, setups.cost // cost_step, rules.allowed(setups.allowed))
        for setups in _distinct(line.setups for line in scaled.lines)
    }
    longest_setups = {key: time.max(axis=0) for key, (time, _, _) in matrices.items()}
    hinges = [
        [
            Hinge(is_late, edge // time_step, rate * time_step // cost_step, fee // cost_step)
            for is_late, edge, rate, fee in own
        ]
        for own in hinges
    ]
    lines = [
        _compile_line(scaled, index, matrices[id(line.setups)], hinges[index], time_step, cost_step)
        for index, line in enumerate(scaled.lines)
    ]
    if any(line.campaign for line in scaled.lines):
        by_a_reset = rules.allowed(~np.eye(*lines[0].allowed.shape, dtype=np.bool_))
        lines = [line._replace(allowed=by_a_reset) if line.campaign.may_reset else line for line in lines]
    for line, given, own in zip(lines, scaled.lines, restrictions, strict=True):
        _restrict(line, own, given.available_from, time_step)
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


def _hinges_by_line(scaled: Scaled) -> list[list[Hinge]]:
    """From each line's origin. Idle ones are added so that the costs of all lines have as many pieces."""
    by_line = [
        [_from_origin(hinge, line) for rule in COSTS for hinge in rule(scaled, line)] for line in scaled.lines
    ]
    idle, most = Hinge(True, *np.zeros((3, len(scaled.ids)), np.int64)), max(map(len, by_line))
    return [hinges + [idle] * (most - len(hinges)) for hinges in by_line]


def _from_origin(hinge: Hinge, line: ScaledLine) -> Hinge:
    """An edge that costs nothing lies at 0, where it lengthens no horizon."""
    edge = hinge.edge - line.available_from
    matters = hinge.matters & (hinge.is_for_lateness | (edge > 0))
    return Hinge(hinge.is_for_lateness, edge * matters, hinge.rate * matters, hinge.fee * matters)


def _time_step(scaled: Scaled, hinges: list[list[Hinge]], restrictions: list[list[Restriction]]) -> int:
    if scaled.pausable.any() and any(line.downtime for line in scaled.lines):
        return 1  # a job can gain by leaving one unit of work for after a stop
    if any((hinge.fee < 0).any() for own in hinges for hinge in own):
        return 1  # or by ending one unit beyond an edge
    return _common_divisor(_all_times(scaled, hinges, restrictions))


def _all_times(
    scaled: Scaled, hinges: list[list[Hinge]], restrictions: list[list[Restriction]]
) -> Iterator[Ints]:
    for line, its_hinges, its_restrictions in zip(scaled.lines, hinges, restrictions, strict=True):
        yield np.append(line.duration, line.campaign.reset_time if line.campaign else 0)
        yield from (hinge.edge for hinge in its_hinges)
        moments = [moment for rule in its_restrictions for by_job in rule for moment in by_job.values()]
        yield np.append(np.array(moments, np.int64), np.array(line.downtime, np.int64)) - line.available_from
    yield from (setups.time for setups in _distinct(line.setups for line in scaled.lines))


def _all_costs(scaled: Scaled, hinges: list[list[Hinge]], time_step: int) -> Iterator[Ints]:
    yield np.array(list(scaled.skip_cost.values()), np.int64)
    for line, own in zip(scaled.lines, hinges, strict=True):
        yield np.append(line.machine_cost, line.campaign.reset_cost if line.campaign else 0)
        yield np.array([line.setup_time_cost, line.finish_cost]) * time_step
        yield from (np.append(hinge.rate * time_step, hinge.fee) for hinge in own)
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
    costs = cost_pieces(hinges, given.machine_cost // cost_step)
    shape = shape_of(costs)
    jobs.falls_until, jobs.rises_from = stops.open_time(shape.falls_until), stops.open_time(shape.rises_from)
    jobs.settled_from = stops.first_end_from(shape.settled_from)
    return Line(
        jobs=jobs,
        costs=costs,
        setup_time=matrices[0],
        setup_cost=matrices[1],
        may_change=given.setups.allowed,
        allowed=matrices[2],
        start_row=len(jobs) + index,
        setup_rate=given.setup_time_cost * time_step // cost_step,
        finish_rate=given.finish_cost * time_step // cost_step,
        stops=stops,
        campaign=compile_campaign(scaled, given, time_step, cost_step),
        is_convex=shape.is_convex and not given.downtime,
        horizon=NEVER,
    )


def _within_horizon(line: Line, may_run: Flags, longest_setups: Ints) -> Line:
    horizon = _horizon(line, may_run, np.maximum(longest_setups, line.campaign.reset_time))
    line.jobs.latest_end = np.clip(line.jobs.latest_end, 0, horizon) * may_run
    return line._replace(horizon=horizon)


def _restrict(line: Line, restrictions: list[Restriction], origin: int, time_step: int) -> None:
    """Give each job the release of its setup, and its earliest and latest end."""
    jobs, open_time = line.jobs, line.stops.open_time

    def tightest(limits: Iterable[Mapping[int, int]], keep: np.ufunc, loosest: int) -> Ints:
        clock = np.full(len(jobs), loosest)
        for limit in filter(None, limits):
            keep.at(clock, list(limit), (np.array(list(limit.values()), np.int64) - origin) // time_step)
        return clock

    setup_from, start_from, start_by, end_from, end_by = zip(*restrictions, strict=True)
    jobs.setup_release = open_time(tightest(setup_from, np.maximum, 0))
    first_start = np.maximum(jobs.setup_release, open_time(tightest(start_from, np.maximum, 0)))
    first_end = line.stops.first_end_from(tightest(end_from, np.maximum, 0))
    jobs.earliest_end = np.maximum(first_start + jobs.duration, first_end)
    last_start = open_time(tightest(start_by, np.minimum, NEVER // 2) + 1) - 1  # no job starts in a stop
    last_end = open_time(tightest(end_by, np.minimum, NEVER // 2))
    jobs.latest_end = np.minimum(last_start + jobs.duration, last_end)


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
