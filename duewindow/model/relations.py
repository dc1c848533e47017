"""Checks between the parts of an instance. They run even where single values are malformed."""

from collections.abc import Collection, Iterator, Sequence
from typing import Any

from duewindow.model.base import Fields
from duewindow.model.changeovers import match_rules
from duewindow.model.faults import Flaw, Path, quoted
from duewindow.model.timestamps import SECONDS_IN, Clock, instant, point_millionths
from duewindow.model.unchecked import fields_of, is_list, items_of, job_ids, valid
from duewindow.model.values import family, label, point, text, timestamp

JOB_POINTS = ("window_start", "window_end", "due_date", "release", "deadline", "fixed_start")
MATRICES = ("setup_times", "setup_costs")


def instance_flaws(instance: Fields) -> Iterator[Flaw]:
    jobs = [fields_of(job) for job in items_of(instance.get("jobs"))]
    yield from _time_flaws(instance, jobs)
    yield from _calendar_flaws(instance)
    if not jobs:
        return
    yield from _id_flaws(instance, jobs)
    if instance.get("changeovers") is None:
        yield from _matrix_flaws(instance, len(jobs))
    else:
        yield from _changeover_flaws(instance, jobs)


def _id_flaws(instance: Fields, jobs: list[Fields]) -> Iterator[Flaw]:
    ids = job_ids(instance)
    position: dict[str, int] = {}
    for j, name in enumerate(ids):
        if name is not None and position.setdefault(name, j) != j:
            yield Flaw(("jobs", j, "id"), f"is a duplicate: job number {position[name] + 1} has it too")
    for j, job in enumerate(jobs):
        for k, entry in enumerate(items_of(job.get("after"))):
            name = valid(label, entry)
            if name is not None and name not in position:
                yield _unknown_job(("jobs", j, "after", k), name)
            elif name is not None and name == ids[j]:
                yield Flaw(("jobs", j, "after", k), "names the job itself, which is a cycle")
    yield from order_flaws("frozen", items_of(instance.get("frozen")), position)


def order_flaws(field: str, order: Sequence[Any], ids: Collection[str | None]) -> Iterator[Flaw]:
    """An order of jobs names only real jobs, and none of them twice."""
    seen = set()
    for k, entry in enumerate(order):
        if (name := valid(label, entry)) is None:
            continue
        if name not in ids:
            yield _unknown_job((field, k), name)
        elif name in seen:
            yield Flaw((field, k), f"names job {quoted(name)} a second time")
        seen.add(name)


def _unknown_job(path: Path, name: str) -> Flaw:
    return Flaw(path, f"names an unknown job: none has the id {quoted(name)}")


def _time_flaws(instance: Fields, jobs: list[Fields]) -> Iterator[Flaw]:
    origin, unit = valid(timestamp, instance.get("origin")), valid(text, instance.get("time_unit"))
    clock = Clock(instant(origin), unit) if origin and unit in SECONDS_IN else None
    if instance.get("origin") is not None and instance.get("time_unit") is None:
        yield Flaw(("time_unit",), "is required with origin: second, minute or hour")
    clock_is_at_fault = clock is None and instance.get("origin") is not None

    for path, fields, names in _timed_parts(instance, jobs):
        times = {}
        for name in names:
            given = valid(point, fields.get(name))
            if given is not None and not (isinstance(given, str) and clock_is_at_fault):
                try:
                    times[name] = point_millionths(given, clock)
                except ValueError as error:
                    yield Flaw((*path, name), str(error))
        for start, end in (("window_start", "window_end"), ("start", "end")):
            if start in times and end in times and times[end] < times[start]:
                yield Flaw((*path, end), f"({fields[end]}) is before {start} ({fields[start]})")
        if times.get("available_from", 0) < 0:
            yield Flaw((*path, "available_from"), "is before time 0, where time starts: move it or origin")


def _calendar_flaws(instance: Fields) -> Iterator[Flaw]:
    if instance.get("cost_per") is not None and instance.get("time_unit") is None:
        yield Flaw(("cost_per",), "needs time_unit, the unit of the durations: second, minute or hour")
    if instance.get("time_zone") is not None and instance.get("origin") is None:
        yield Flaw(("time_zone",), "needs origin, the instant of time 0")
    shifts = fields_of(instance.get("machine")).get("shifts")
    if shifts is not None and instance.get("time_zone") is None:
        yield Flaw(("machine", "shifts"), "need time_zone, the zone of their clock, such as Europe/Berlin")
    if isinstance(shifts, list | tuple) and not shifts:
        yield Flaw(
            ("machine", "shifts"), "is empty, so the line would never open: add a shift, or leave it out"
        )


def _timed_parts(instance: Fields, jobs: list[Fields]) -> Iterator[tuple[Path, Fields, Sequence[str]]]:
    for j, job in enumerate(jobs):
        yield ("jobs", j), job, JOB_POINTS
    machine = fields_of(instance.get("machine"))
    yield ("machine",), machine, ("available_from",)
    for k, stop in enumerate(items_of(machine.get("downtime"))):
        yield ("machine", "downtime", k), fields_of(stop), ("start", "end")


def _matrix_flaws(instance: Fields, n: int) -> Iterator[Flaw]:
    if fields_of(instance.get("machine")).get("initial_family") is not None:
        yield Flaw(("machine", "initial_family"), "needs changeovers; without them, use initial_setup_times")
    yield from _length_flaws(("initial_setup_times",), instance.get("initial_setup_times"), "entry", n)
    for name in MATRICES:
        yield from _length_flaws((name,), instance.get(name), "row", n)
        for i, row in enumerate(items_of(instance.get(name))):
            yield from _length_flaws((name, i), row, "entry", n)
    yield from _missing_costs(items_of(instance.get("setup_costs")), items_of(instance.get("setup_times")))


def _length_flaws(path: Path, value: Any, part: str, n: int) -> Iterator[Flaw]:
    if is_list(value) and len(value) != n:
        yield Flaw(path, f"must have one {part} for each job: {n:,}, not {len(value):,}")


def _missing_costs(costs: Sequence[Any], times: Sequence[Any]) -> Iterator[Flaw]:
    for i, row in enumerate(costs):
        if type(None) not in set(map(type, items_of(row))):
            continue
        time_row = items_of(times[i]) if i < len(times) else ()
        for j, cost in enumerate(row):
            if cost is None and i != j and not (j < len(time_row) and time_row[j] is None):
                yield Flaw(("setup_costs", i, j), "is null: give a cost, or forbid the pair in setup_times")


def _changeover_flaws(instance: Fields, jobs: list[Fields]) -> Iterator[Flaw]:
    for name in (*MATRICES, "initial_setup_times"):
        if instance.get(name) is not None:
            yield Flaw((name,), "cannot be combined with changeovers: give one or the other")
    for j, job in enumerate(jobs):
        if job and job.get("family") is None:
            yield Flaw(("jobs", j, "family"), "is required, as the instance has changeovers")

    rules = []
    for rule in map(fields_of, items_of(instance["changeovers"])):
        source, target = valid(label, rule.get("from", rule.get("from_"))), valid(label, rule.get("to"))
        if source is None or target is None:
            return  # what a malformed rule covers is anybody's guess
        rules.append((source, target))
    families = list(filter(None, (valid(family, job.get("family")) for job in jobs)))
    initial = valid(family, fields_of(instance.get("machine")).get("initial_family"))
    if families and is_list(instance["changeovers"]):
        for source, target in match_rules(rules, families, initial).uncovered():
            yield Flaw(("changeovers",), f"has no rule from family {quoted(source)} to {quoted(target)}")
