"""Checks the rows of one line against the rules, and works out what they cost."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from fractions import Fraction

from duewindow.check.exact import MILLION, CheckFailed, fraction, millionths, require
from duewindow.check.line import Line
from duewindow.check.plant import Plant
from duewindow.model import Job, Row


def line_costs(plant: Plant, line: Line, rows: list[Row]) -> Iterator[tuple[str, Fraction]]:
    """Each cost with the name of the total that it belongs to."""
    previous, free = None, line.opening
    for row in rows:
        position = plant.position[row.id]
        job, end = plant.instance.jobs[position], millionths(row.end)
        duration, machine_cost = line.terms(job)
        setup_time, setup_cost = line.setup(previous, position, bool(row.reset))
        _check_setup(plant, line, job, row, setup_time, free)
        _check_run(plant, line, job, row, millionths(duration))
        _check_labels(plant, job, row)
        costs = _window_costs(plant, job, row, end)
        setup_work = plant.penalty(setup_time, line.machine.setup_time_cost)
        costs["setup_cost"] = setup_cost + setup_work
        if plant.has_totals:
            costs |= {"machine_cost": fraction(machine_cost), "move_penalty": _move_penalty(plant, job, end)}
        else:
            require(row.machine_cost is row.move_penalty is None, "it has costs that do not apply", row)
        for name, cost in costs.items():
            require(getattr(row, name) == plant.figure(cost), f"{name} should be {plant.figure(cost)}", row)
        yield from costs.items()
        previous, free = position, end
    yield "finish_penalty", plant.penalty(free - line.opening, line.machine.finish_cost)


def check_campaigns(plant: Plant, line: Line, rows: list[Row]) -> None:
    for limit in line.machine.campaign.limits if line.machine.campaign else ():
        total, group = fraction(limit.used), limit.while_same and line.setups.value(limit.while_same, None)
        for row in rows:
            job = plant.position[row.id]
            previous, group = group, limit.while_same and line.setups.value(limit.while_same, job)
            own = {"jobs": 1, "processing_time": line.terms(plant.instance.jobs[job])[0]}
            wear = own.get(limit.of) or line.setups.value(limit.of, job)
            if not isinstance(wear, int | float):
                raise CheckFailed(f"job {row.id!r}: its {limit.of} is not a number")
            total = fraction(wear) + (0 if row.reset or group != previous else total)
            require(total <= fraction(limit.max), f"its campaign passes the limit of {limit.of}", row)


def _check_setup(plant: Plant, line: Line, job: Job, row: Row, duration: int, free: int) -> None:
    start = millionths(row.start)
    idle = line.open_time(start) - line.open_time(free) - duration
    require(start >= free and idle >= 0, "it starts before the machine is free and set up", row)
    ready = free if job.setup_release is None else max(free, plant.time(job.setup_release))
    in_time = start >= ready and line.open_time(start) - line.open_time(ready) >= duration
    require(in_time, "it or its setup begins before its setup_release", row)
    require(millionths(row.idle_time) == idle, "idle_time is wrong", row)
    require(millionths(row.setup_time) == duration, "setup_time is wrong", row)
    if row.setup_start is None or row.setup_end is None:
        require(duration == 0 and row.setup_start == row.setup_end, "its setup has no times", row)
        return
    begin, finish = millionths(row.setup_start), millionths(row.setup_end)
    at_once = line.open_time(begin) == line.open_time(ready)
    require(at_once and line.works(begin, finish, duration), "its setup is misplaced", row)


def _check_run(plant: Plant, line: Line, job: Job, row: Row, duration: int) -> None:
    start, end = millionths(row.start), millionths(row.end)
    require(line.works(start, end, duration), "start and end do not match its work in open time", row)
    require(job.pausable or end - start == duration, "it pauses for downtime but is not pausable", row)
    require(job.release is None or start >= plant.time(job.release), "it starts before its release", row)
    require(job.deadline is None or end <= plant.time(job.deadline), "it ends after its deadline", row)
    require(job.fixed_start is None or start == plant.time(job.fixed_start), "it misses its fixed start", row)


def _window_costs(plant: Plant, job: Job, row: Row, end: int) -> dict[str, Fraction]:
    window = [plant.time(t) for t in (job.window_start, job.due_date, job.window_end) if t is not None]
    window = window or [end]
    earliness, tardiness = max(window[0] - end, 0), max(end - window[-1], 0)

    require(row.earliness == earliness / MILLION, "earliness is wrong", row)
    require(row.tardiness == tardiness / MILLION, "tardiness is wrong", row)
    fee = fraction(job.late_fee if tardiness else 0)
    return {
        "earliness_penalty": plant.penalty(earliness, job.earliness_cost),
        "tardiness_penalty": plant.penalty(tardiness, job.tardiness_cost) + fee,
    }


def _move_penalty(plant: Plant, job: Job, end: int) -> Fraction:
    distance = 0 if job.planned_end is None else abs(end - plant.time(job.planned_end))
    tolerance = millionths(plant.instance.move_tolerance or 0)
    return plant.penalty(max(distance - tolerance, 0), plant.instance.move_cost)


def _check_labels(plant: Plant, job: Job, row: Row) -> None:
    require(row.metadata == job.metadata, "metadata is not the job's", row)
    require(isinstance(row.reset, bool) if plant.has_campaigns else row.reset is None, "reset is wrong", row)
    require(plant.has_setup_reasons or row.setup_reason is None, "setup_reason does not apply", row)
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
