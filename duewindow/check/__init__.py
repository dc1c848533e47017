"""Recomputes a result from the instance's own fields.

It shares no code with the solvers, nor with the scaling and the layout that feed and follow them,
so that one mistake cannot be made twice. Times are integers in millionths of the time unit, and
money is an exact fraction.
"""

from datetime import datetime, timedelta
from fractions import Fraction
from math import isclose

from duewindow.check.exact import MILLION, CheckFailed, millionths, require
from duewindow.check.plant import Plant
from duewindow.model import Instance, Job, Result, Row

__all__ = ["CheckFailed", "check"]

_COSTS = ("earliness_penalty", "tardiness_penalty", "setup_cost")
_UNUSED_COSTS = ("machine_cost", "skip_cost", "move_penalty", "finish_penalty")


def check(instance: Instance, result: Result) -> None:
    _check_plant_totals(instance, result)
    if result.status in ("infeasible", "unknown"):
        figures = (*_COSTS, "objective", "lower_bound", "gap", "gap_over_bound")
        require(not result.schedule, f"an {result.status} result has a schedule")
        require(all(getattr(result, name) is None for name in figures), "there are figures but no schedule")
        require(result.status == "unknown" or bool(result.reason), "an infeasible result has no reason")
        return
    _check_order(instance, [row.id for row in result.schedule])
    plant = Plant(instance, until=max(millionths(row.end) for row in result.schedule))
    totals = _check_rows(plant, result.schedule)
    for name, total in {**totals, "objective": sum(totals.values(), Fraction())}.items():
        require(getattr(result, name) == plant.figure(total), f"{name} should be {plant.figure(total)}")
    _check_bound(result)


def _check_plant_totals(instance: Instance, result: Result) -> None:
    are_due = instance.cost_per is not None
    require(result.skipped == ([] if are_due else None), "skipped is wrong")
    for name in _UNUSED_COSTS:
        require(getattr(result, name) == (0 if are_due and result.schedule else None), f"{name} is wrong")


def _check_order(instance: Instance, order: list[str]) -> None:
    require(sorted(order) == sorted(job.id for job in instance.jobs), "not every job runs exactly once")
    require(order[: len(instance.frozen)] == instance.frozen, "the frozen jobs do not open the sequence")
    position = {name: k for k, name in enumerate(order)}
    for job in instance.jobs:
        in_order = all(position[name] < position[job.id] for name in job.after)
        require(in_order, f"job {job.id!r} runs before a job that it must come after")


def _check_rows(plant: Plant, rows: list[Row]) -> dict[str, Fraction]:
    index = {job.id: j for j, job in enumerate(plant.instance.jobs)}
    totals = dict.fromkeys(_COSTS, Fraction())
    previous, free, step = None, plant.opening, MILLION
    for row in rows:
        job = plant.instance.jobs[index[row.id]]
        start, end = millionths(row.start), millionths(row.end)
        setup = plant.setup(previous, index[row.id])
        if setup is None:
            raise CheckFailed(f"job {row.id!r}: the changeover to it is forbidden")
        _check_setup(plant, row, millionths(setup[0]), free, start)
        _check_run(plant, job, row, start, end)
        _check_labels(plant, job, row)
        costs = (*_check_window(plant, job, row, end), Fraction(millionths(setup[1]), MILLION))
        for name, cost in zip(_COSTS, costs, strict=True):
            require(getattr(row, name) == plant.figure(cost), f"{name} should be {plant.figure(cost)}", row)
            totals[name] += cost
        while start % step:
            step //= 10
        previous, free = index[row.id], end
    # Some time in the instance must need as many decimals as the starts do.
    on_grid = step == MILLION or any(time % (step * 10) for time in plant.times())
    require(on_grid, "a job starts off the instance's grid")
    return totals


def _check_setup(plant: Plant, row: Row, duration: int, free: int, start: int) -> None:
    idle = plant.open_time(start) - plant.open_time(free) - duration
    require(start >= free and idle >= 0, "it starts before the machine is free and set up", row)
    require(millionths(row.idle_time) == idle, "idle_time is wrong", row)
    require(millionths(row.setup_time) == duration, "setup_time is wrong", row)
    if row.setup_start is None or row.setup_end is None:
        require(duration == 0 and row.setup_start == row.setup_end, "its setup has no times", row)
        return
    begin, finish = millionths(row.setup_start), millionths(row.setup_end)
    at_once = plant.open_time(begin) == plant.open_time(free)
    require(at_once and plant.works(begin, finish, duration), "its setup is misplaced", row)


def _check_run(plant: Plant, job: Job, row: Row, start: int, end: int) -> None:
    duration = millionths(job.processing_time)
    require(plant.works(start, end, duration), "start and end do not match its work in open time", row)
    require(job.pausable or end - start == duration, "it pauses for downtime but is not pausable", row)
    require(job.release is None or start >= plant.time(job.release), "it starts before its release", row)
    require(job.deadline is None or end <= plant.time(job.deadline), "it ends after its deadline", row)
    require(job.fixed_start is None or start == plant.time(job.fixed_start), "it misses its fixed start", row)


def _check_window(plant: Plant, job: Job, row: Row, end: int) -> tuple[Fraction, Fraction]:
    window = [plant.time(t) for t in (job.window_start, job.due_date, job.window_end) if t is not None]
    window = window or [end]
    earliness, tardiness = max(window[0] - end, 0), max(end - window[-1], 0)

    require(row.earliness == earliness / MILLION, "earliness is wrong", row)
    require(row.tardiness == tardiness / MILLION, "tardiness is wrong", row)
    return plant.penalty(earliness, job.earliness_cost), plant.penalty(tardiness, job.tardiness_cost)


def _check_labels(plant: Plant, job: Job, row: Row) -> None:
    require(row.metadata == job.metadata, "metadata is not the job's", row)
    for time, timestamp in (
        (row.setup_start, row.setup_start_at),
        (row.setup_end, row.setup_end_at),
        (row.start, row.start_at),
        (row.end, row.end_at),
    ):
        expected = None if time is None or plant.origin is None else millionths(time)
        require((timestamp and plant.time(timestamp)) == expected, "a timestamp is not its time", row)
        if timestamp and plant.zone:
            written = datetime.fromisoformat(timestamp)
            offset = written.astimezone(plant.zone).utcoffset() or timedelta()
            writable = not offset % timedelta(minutes=1)
            require(written.utcoffset() == offset or not writable, "a timestamp is not local", row)


def _check_bound(result: Result) -> None:
    objective, bound = result.objective, result.lower_bound
    if objective is None or bound is None or not 0 <= bound <= objective:
        raise CheckFailed(f"the lower bound {bound} is not between 0 and the objective {objective}")
    require(result.status == "feasible" or bound == objective, "optimal is claimed without a proof")
    for name, whole in (("gap", objective), ("gap_over_bound", bound)):
        expected = 0 if bound == objective else (objective - bound) / whole if whole else None
        given = getattr(result, name)
        close = None not in (given, expected) and isclose(given, expected or 0, abs_tol=1e-12)
        require(close or given is expected, f"{name} should be {expected}")
