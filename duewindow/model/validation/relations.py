"""Checks between the parts of an instance. They run even where single values are malformed."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import Any

from duewindow.model.faults import Flaw, Path, quoted
from duewindow.model.plant.fields import InstanceFields
from duewindow.model.validation.parts import job_ids, line_ids_of, lines_of
from duewindow.model.validation.setups import setup_flaws
from duewindow.model.values.base import Fields
from duewindow.model.values.kinds import Kind, numbers_in
from duewindow.model.values.timestamps import SECONDS_IN, Clock, instant, point_millionths
from duewindow.model.values.types import label, point, text, timestamp
from duewindow.model.values.unchecked import fields_of, items_of, valid

Order = tuple[Path, str | None, Sequence[Any]]  # where it stands, its line's id, and its job ids


def instance_flaws(instance: Fields) -> Iterator[Flaw]:
    jobs = [fields_of(job) for job in items_of(instance.get("jobs"))]
    places = [line_ids_of(job) for job in jobs]
    yield from _time_flaws(instance)
    yield from _calendar_flaws(instance)
    yield from _line_flaws(instance, places)
    if jobs:
        yield from _id_flaws(instance, jobs, places)
        yield from setup_flaws(instance, jobs, places)


def _line_flaws(instance: Fields, places: list[list[str | None] | None]) -> Iterator[Flaw]:
    if instance.get("machines") is None:
        for j in (j for j, names in enumerate(places) if names):
            yield Flaw(("jobs", j, "machines"), "needs the instance's machines, the list of its lines")
        return
    if isinstance(instance["machines"], list | tuple) and not instance["machines"]:
        yield Flaw(("machines",), "is empty: give at least one line, or leave it out")
    if "machine" in instance:
        yield Flaw(("machine",), "cannot be combined with machines: give its fields to each line there")
    if len(items_of(instance.get("frozen"))):  # a generated client sends the default
        yield Flaw(("frozen",), "cannot be combined with machines: give each line its own frozen")
    ids = [valid(label, line.get("id")) for _, line in lines_of(instance)]
    yield from _duplicates("machines", "line", ids)
    known = set(ids)
    for j, names in enumerate(places):
        if not names or len(known.intersection(names)) == len(names):
            continue
        for k, name in enumerate(names):
            if name is not None and name not in known:
                yield Flaw(
                    ("jobs", j, "machines", k),
                    f"names an unknown line: none has the id {quoted(name)}",
                    "unknown_line",
                )
            elif name is not None and names.index(name) < k:
                yield Flaw(
                    ("jobs", j, "machines", k), f"names line {quoted(name)} a second time", "duplicate_id"
                )


def _duplicates(field: str, noun: str, ids: list[str | None]) -> Iterator[Flaw]:
    position: dict[str, int] = {}
    for k, name in enumerate(ids):
        if name is not None and position.setdefault(name, k) != k:
            yield Flaw(
                (field, k, "id"),
                f"is a duplicate: {noun} number {position[name] + 1} has it too",
                "duplicate_id",
            )


def _id_flaws(instance: Fields, jobs: list[Fields], places: list[list[str | None] | None]) -> Iterator[Flaw]:
    ids = job_ids(instance)
    yield from _duplicates("jobs", "job", ids)
    lines_by_job = {name: lines for name, lines in zip(ids, places, strict=True) if name is not None}
    for j, job in enumerate(jobs):
        for k, entry in enumerate(items_of(job.get("after"))):
            name = valid(label, entry)
            if name is not None and name not in lines_by_job:
                yield _unknown_job(("jobs", j, "after", k), name)
            elif name is not None and name == ids[j]:
                yield Flaw(("jobs", j, "after", k), "names the job itself, which is a cycle")
    orders: list[Order] = [(("frozen",), None, items_of(instance.get("frozen")))]
    if instance.get("machines") is not None:
        orders = [
            ((*path, "frozen"), valid(label, line.get("id")), items_of(line.get("frozen")))
            for path, line in lines_of(instance)
        ]
    yield from order_flaws(orders, lines_by_job)


def order_flaws(
    orders: Iterable[Order], lines_by_job: Mapping[str, Collection[str | None] | None]
) -> Iterator[Flaw]:
    """These orders name only real jobs that may run on their line, and between them none twice."""
    seen = set()
    for path, line, order in orders:
        for k, entry in enumerate(order):
            if (name := valid(label, entry)) is None:
                continue
            if name not in lines_by_job:
                yield _unknown_job((*path, k), name)
            elif name in seen:
                yield Flaw((*path, k), f"names job {quoted(name)} a second time", "duplicate_id")
            elif line is not None and line not in (lines_by_job[name] or [line]):
                yield Flaw((*path, k), f"names job {quoted(name)}, which may not run on line {quoted(line)}")
            seen.add(name)


def _unknown_job(path: Path, name: str) -> Flaw:
    return Flaw(path, f"names an unknown job: none has the id {quoted(name)}", "unknown_job")


def _time_flaws(instance: Fields) -> Iterator[Flaw]:
    origin, unit = valid(timestamp, instance.get("origin")), valid(text, instance.get("time_unit"))
    clock = Clock(instant(origin), unit) if origin and unit in SECONDS_IN else None
    if instance.get("origin") is not None and instance.get("time_unit") is None:
        yield Flaw(("time_unit",), "is required with origin: second, minute or hour")
    clock_is_at_fault = clock is None and instance.get("origin") is not None

    for path, _, fields in numbers_in(InstanceFields, instance, Kind.POINT):
        times = {}
        for name in fields:
            given = valid(point, fields[name])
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
    for path, line in lines_of(instance):
        shifts = line.get("shifts")
        if shifts is not None and instance.get("time_zone") is None:
            yield Flaw((*path, "shifts"), "need time_zone, the zone of their clock, such as Europe/Berlin")
        if isinstance(shifts, list | tuple) and not shifts:
            yield Flaw(
                (*path, "shifts"), "is empty, so the line would never open: add a shift, or leave it out"
            )
