"""Checks that the times, jobs and lines that a revision names mean something in its parent."""

from collections.abc import Iterator

from duewindow.model import Revision
from duewindow.model.faults import Flaw, Path, quoted
from duewindow.model.validation.parts import line_ids_of
from duewindow.model.validation.sequences import form_flaws
from duewindow.model.values.kinds import Kind, numbers_in
from duewindow.model.values.unchecked import fields_of
from duewindow.revising.solved import Point, Solved

_LEFT_EARLIER = ". If it left the plan unrecorded and still holds its line, add a stop up to its end"


def reference_flaws(parent: Solved, revision: Revision) -> Iterator[Flaw]:
    yield from _time_flaws(parent, revision)
    yield from _job_flaws(parent, revision)
    yield from _line_flaws(parent, revision)
    for name in ("sequence", "initial_sequence"):
        yield from form_flaws(name, getattr(revision, name), fields_of(parent.instance))


def _time_flaws(parent: Solved, revision: Revision) -> Iterator[Flaw]:
    points, times = dict(_points(revision)), {}
    for path, point in points.items():
        try:
            times[path] = parent.time(point)
        except ValueError as error:
            reason = "is a timestamp, but the plan has no origin: give a number"
            yield Flaw(path, str(error) if parent.clock else reason)
    for path, time in times.items():
        if path[-1] == "end" and time < times.get(start := (*path[:-1], "start"), time):
            yield Flaw(path, f"({points[path]}) is before start ({points[start]})")


def _points(revision: Revision) -> Iterator[tuple[Path, Point]]:
    for path, _, points in numbers_in(Revision, revision, Kind.POINT):
        yield from (((*path, name), point) for name, point in points.items())


def _job_flaws(parent: Solved, revision: Revision) -> Iterator[Flaw]:
    for field in ("progress", "remove", "change", "add", "orders", "pin"):
        seen = set()
        for k, entry in enumerate(getattr(revision, field) or ()):
            name, path = (entry, (field, k)) if isinstance(entry, str) else (entry.id, (field, k, "id"))
            if name in seen:
                yield Flaw(path, f"names job {quoted(name)} a second time in {field}", "duplicate_id")
            elif field not in ("add", "orders") and not parent.knows(name):
                yield _unknown_job(path, name, _LEFT_EARLIER if field == "progress" else "")
            seen.add(name)
            is_new = field == "add" or (field == "orders" and not parent.knows(name))
            if is_new and entry.like is not None and not parent.knows(entry.like):
                yield _unknown_job((field, k, "like"), entry.like)


def _unknown_job(path: Path, name: str, hint: str = "") -> Flaw:
    return Flaw(
        path, f"names an unknown job: the plan has none with the id {quoted(name)}{hint}", "unknown_job"
    )


def _line_flaws(parent: Solved, revision: Revision) -> Iterator[Flaw]:
    named: list[tuple[Path, str | None]] = []
    for field in ("progress", "downtime"):
        named += [((field, k, "machine"), entry.machine) for k, entry in enumerate(getattr(revision, field))]
    for field in ("change", "add", "orders"):
        for k, job in enumerate(getattr(revision, field) or ()):
            lines = line_ids_of(fields_of(job)) or ()
            named += [((field, k, "machines", i), line) for i, line in enumerate(lines)]
    if isinstance(revision.sequence, dict) and parent.instance.machines:
        named += [(("sequence", line), line) for line in revision.sequence]
    known = {*parent.rows_by_line, *(line.id for line in (revision.plant and revision.plant.machines) or ())}
    for path, line in named:
        if line is not None and parent.instance.machines is None:
            yield Flaw(path, "names a line, but the plan has no machines: leave it out")
        elif line is not None and line not in known:
            yield Flaw(path, f"names an unknown line: none has the id {quoted(line)}", "unknown_line")
    for k, stop in enumerate(revision.downtime):
        if stop.machine is None and len(known) > 1:
            yield Flaw(("downtime", k, "machine"), "is required, as the plan has several lines")
