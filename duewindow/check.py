"""Recomputes a result from the instance's own fields.

It shares no code with the solvers, nor with the scaling and the layout that feed and follow them,
so that one mistake cannot be made twice. Times are integers in millionths of the time unit, and
money is in millionths of millionths.
"""

from bisect import bisect_right
from collections.abc import Iterator
from datetime import datetime, timedelta
from decimal import Decimal
from math import isclose

from duewindow.model import Instance, Job, Result, Row

_MILLION = 10**6
_SECONDS = {"second": 1, "minute": 60, "hour": 3600}
_COSTS = ("earliness_penalty", "tardiness_penalty", "setup_cost")


class CheckFailed(Exception):  # noqa: N818
    """A result does not follow from its instance. That is a fault of ours, never of the input."""


def check(instance: Instance, result: Result) -> None:
    if result.status in ("infeasible", "unknown"):
        figures = (*_COSTS, "objective", "lower_bound", "gap", "gap_over_bound")
        _require(not result.schedule, f"an {result.status} result has a schedule")
        _require(all(getattr(result, name) is None for name in figures), "there are figures but no schedule")
        _require(result.status == "unknown" or bool(result.reason), "an infeasible result has no reason")
        return
    _check_order(instance, [row.id for row in result.schedule])
    totals = _check_rows(_Plant(instance), result.schedule)
    for name, total in {**totals, "objective": sum(totals.values())}.items():
        _require(getattr(result, name) == _money(total), f"{name} should be {_money(total)}")
    _check_bound(result)


def _require(holds: bool, failure: str, row: Row | None = None) -> None:
    if not holds:
        raise CheckFailed(failure if row is None else f"job {row.id!r}: {failure}")


def _millionths(number: float) -> int:
    if isinstance(number, int):
        return number * _MILLION
    exact = Decimal(repr(number)).scaleb(6)
    _require(exact.is_finite() and exact == int(exact), f"{number} lies on no grid")
    return int(exact)


def _money(amount: int) -> float:
    return amount / _MILLION**2 if amount % _MILLION**2 else amount // _MILLION**2


class _Plant:
    """Answers questions about an instance, touching only the pairs of jobs that it is asked about."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.origin = datetime.fromisoformat(instance.origin.upper()) if instance.origin else None
        self.opening = self.time(instance.machine.available_from)
        self.first_rule: dict[tuple[str | None, str | None], int] = {}
        for position, rule in enumerate(instance.changeovers or ()):
            self.first_rule.setdefault((rule.from_, rule.to), position)

        # Where the machine opens and closes in turn, and how long it has been open by then.
        self.switches, self.open_by = [self.opening], [0]
        for start, end in sorted((self.time(s.start), self.time(s.end)) for s in instance.machine.downtime):
            start = max(start, self.switches[-1])
            if start < end:
                self.open_by += [self.open_by[-1] + start - self.switches[-1]] * 2
                self.switches += [start, end]

    def time(self, point: float | str) -> int:
        if not isinstance(point, str):
            return _millionths(point)
        if self.origin is None or self.instance.time_unit is None:
            raise CheckFailed("there is a timestamp but no origin")
        microseconds = (datetime.fromisoformat(point.upper()) - self.origin) // timedelta(microseconds=1)
        time, rest = divmod(microseconds, _SECONDS[self.instance.time_unit])
        _require(rest == 0, f"{point} lies on no grid")
        return time

    def open_time(self, time: int) -> int:
        k = bisect_right(self.switches, time) - 1
        return 0 if k < 0 else self.open_by[k] + (0 if k % 2 else time - self.switches[k])

    def works(self, start: int, end: int, duration: int) -> bool:
        """Whether work of this duration, begun at an open `start`, does its last unit at `end`."""
        before, after = self.open_time(start), self.open_time(end)
        return (
            after - before == duration
            and self.open_time(start + 1) > before
            and self.open_time(end - 1) < after
        )

    def setup(self, previous: int | None, job: int) -> tuple[float, float] | None:
        """Its time and cost, or None where it is forbidden."""
        instance = self.instance
        if instance.changeovers is not None:
            source = instance.machine.initial_family if previous is None else instance.jobs[previous].family
            target = instance.jobs[job].family
            wildcards = [] if source == target else [(source, "*"), ("*", target), ("*", "*")]
            matches = [
                self.first_rule[key] for key in [(source, target), *wildcards] if key in self.first_rule
            ]
            if source is None or not matches:
                return 0, 0
            rule = instance.changeovers[min(matches)]
            return None if rule.forbidden else (rule.time, rule.cost)
        if previous is None:
            return (instance.initial_setup_times[job] if instance.initial_setup_times else 0), 0
        time = instance.setup_times[previous][job] if instance.setup_times else 0
        cost = instance.setup_costs[previous][job] if instance.setup_costs else 0
        return None if time is None or cost is None else (time, cost)

    def times(self) -> Iterator[float | str | None]:
        """Every time in the instance, with the long matrix last."""
        instance = self.instance
        for job in instance.jobs:
            yield from (job.processing_time, job.window_start, job.window_end, job.due_date)
            yield from (job.release, job.deadline, job.fixed_start)
        yield instance.machine.available_from
        for stop in instance.machine.downtime:
            yield from (stop.start, stop.end)
        yield from (rule.time for rule in instance.changeovers or ())
        yield from instance.initial_setup_times or ()
        for i, row in enumerate(instance.setup_times or ()):
            yield from (time for time in row[:i] + row[i + 1 :] if isinstance(time, float))


def _check_order(instance: Instance, order: list[str]) -> None:
    _require(sorted(order) == sorted(job.id for job in instance.jobs), "not every job runs exactly once")
    _require(order[: len(instance.frozen)] == instance.frozen, "the frozen jobs do not open the sequence")
    position = {name: k for k, name in enumerate(order)}
    for job in instance.jobs:
        in_order = all(position[name] < position[job.id] for name in job.after)
        _require(in_order, f"job {job.id!r} runs before a job that it must come after")


def _check_rows(plant: _Plant, rows: list[Row]) -> dict[str, int]:
    index = {job.id: j for j, job in enumerate(plant.instance.jobs)}
    totals = dict.fromkeys(_COSTS, 0)
    previous, free, step = None, plant.opening, _MILLION
    for row in rows:
        job = plant.instance.jobs[index[row.id]]
        start, end = _millionths(row.start), _millionths(row.end)
        setup = plant.setup(previous, index[row.id])
        if setup is None:
            raise CheckFailed(f"job {row.id!r}: the changeover to it is forbidden")
        _check_setup(plant, row, _millionths(setup[0]), free, start)
        _check_run(plant, job, row, start, end)
        _check_labels(plant, job, row)
        costs = (*_check_window(plant, job, row, end), _millionths(setup[1]) * _MILLION)
        for name, cost in zip(_COSTS, costs, strict=True):
            _require(getattr(row, name) == _money(cost), f"{name} should be {_money(cost)}", row)
            totals[name] += cost
        while start % step:
            step //= 10
        previous, free = index[row.id], end
    # Some time in the instance must need as many decimals as the starts do.
    on_grid = step == _MILLION or any(t is not None and plant.time(t) % (step * 10) for t in plant.times())
    _require(on_grid, "a job starts off the instance's grid")
    return totals


def _check_setup(plant: _Plant, row: Row, duration: int, free: int, start: int) -> None:
    idle = plant.open_time(start) - plant.open_time(free) - duration
    _require(start >= free and idle >= 0, "it starts before the machine is free and set up", row)
    _require(_millionths(row.idle_time) == idle, "idle_time is wrong", row)
    _require(_millionths(row.setup_time) == duration, "setup_time is wrong", row)
    if row.setup_start is None or row.setup_end is None:
        _require(duration == 0 and row.setup_start == row.setup_end, "its setup has no times", row)
        return
    begin, finish = _millionths(row.setup_start), _millionths(row.setup_end)
    at_once = plant.open_time(begin) == plant.open_time(free)
    _require(at_once and plant.works(begin, finish, duration), "its setup is misplaced", row)


def _check_run(plant: _Plant, job: Job, row: Row, start: int, end: int) -> None:
    duration = _millionths(job.processing_time)
    _require(plant.works(start, end, duration), "start and end do not match its work in open time", row)
    _require(job.pausable or end - start == duration, "it pauses for downtime but is not pausable", row)
    _require(job.release is None or start >= plant.time(job.release), "it starts before its release", row)
    _require(job.deadline is None or end <= plant.time(job.deadline), "it ends after its deadline", row)
    _require(
        job.fixed_start is None or start == plant.time(job.fixed_start), "it misses its fixed start", row
    )


def _check_window(plant: _Plant, job: Job, row: Row, end: int) -> tuple[int, int]:
    window = [plant.time(t) for t in (job.window_start, job.due_date, job.window_end) if t is not None]
    earliness, tardiness = max(window[0] - end, 0), max(end - window[-1], 0)

    _require(row.earliness == earliness / _MILLION, "earliness is wrong", row)
    _require(row.tardiness == tardiness / _MILLION, "tardiness is wrong", row)
    return earliness * _millionths(job.earliness_cost), tardiness * _millionths(job.tardiness_cost)


def _check_labels(plant: _Plant, job: Job, row: Row) -> None:
    _require(row.metadata == job.metadata, "metadata is not the job's", row)
    for time, timestamp in (
        (row.setup_start, row.setup_start_at),
        (row.setup_end, row.setup_end_at),
        (row.start, row.start_at),
        (row.end, row.end_at),
    ):
        expected = None if time is None or plant.origin is None else _millionths(time)
        _require((timestamp and plant.time(timestamp)) == expected, "a timestamp is not its time", row)


def _check_bound(result: Result) -> None:
    objective, bound = result.objective, result.lower_bound
    if objective is None or bound is None or not 0 <= bound <= objective:
        raise CheckFailed(f"the lower bound {bound} is not between 0 and the objective {objective}")
    _require(result.status == "feasible" or bound == objective, "optimal is claimed without a proof")
    for name, whole in (("gap", objective), ("gap_over_bound", bound)):
        expected = 0 if bound == objective else (objective - bound) / whole if whole else None
        given = getattr(result, name)
        close = None not in (given, expected) and isclose(given, expected or 0, abs_tol=1e-12)
        _require(close or given is expected, f"{name} should be {expected}")
