"""The stops in a file that the plan does not have."""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from duewindow.books.conversion import Conversion, Fields, Point, time_in
from duewindow.model import Downtime, Instance, Machine, Revision

Span = tuple[Fraction, Fraction]


class LinePair(NamedTuple):
    """One line, as the plan has it and as the file does."""

    id: str | None
    planned: Machine
    read: Machine
    pointer: str  # to the file's


def line_pairs(conversion: Conversion) -> list[LinePair]:
    """What a file says of its one machine, it says of each line."""
    file, pairs = conversion.file, []
    read = {line.id: (line, f"/instance/machines/{k}") for k, line in enumerate(file.machines or ())}
    for line in conversion.plan.lines:
        if file.machines is None:
            pairs.append(LinePair(line.id, line.machine, file.machine, "/instance/machine"))
        elif line.id in read:
            pairs.append(LinePair(line.id, line.machine, *read[line.id]))
    return pairs


def opening(plan: Instance, revision: Revision, recorded_now: Point | None) -> Point:
    """The moment before which nothing can change any more."""
    first = min((line.machine.available_from for line in plan.lines), key=lambda time: time_in(plan, time))
    now = recorded_now if revision.now is None else revision.now
    return first if now is None else now


def new_stops(conversion: Conversion, revision: Revision, since: Point) -> Iterator[tuple[Fields, str]]:
    """Each as an entry of `downtime`, with a pointer to where it was read."""
    plan = conversion.plan
    now = time_in(plan, since)
    for line in line_pairs(conversion):
        reported = [stop for stop in revision.downtime if stop.machine in (line.id, None)]
        known = planned_spans(plan, [*line.planned.downtime, *reported])
        for k, stop in enumerate(line.read.downtime):
            entry = conversion.fields(Downtime, stop.model_dump())
            start, end = time_in(plan, entry["start"]), time_in(plan, entry["end"])
            if start <= end and is_covered((max(start, now), end), known):
                continue
            if start <= conversion.zero < now < end:  # Dated shifts say nothing of the days before theirs.
                entry["start"] = since
            entry |= {"interrupts": True} | ({"machine": line.id} if line.id else {})
            yield entry, f"{line.pointer}/downtime/{k}"


def planned_spans(plan: Instance, stops: list[Downtime]) -> list[Span]:
    return sorted((time_in(plan, stop.start), time_in(plan, stop.end)) for stop in stops)


def is_covered(span: Span, others: list[Span]) -> bool:
    """`others` are sorted."""
    reached, end = span
    for other in others:
        if other[0] <= reached:
            reached = max(reached, other[1])
    return reached >= end
