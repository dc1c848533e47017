"""Holds what a file says of the plant against the plan. A book changes none of it, so they must agree."""

from collections.abc import Iterator

from pydantic import BaseModel

from duewindow.books.conversion import Conversion, Point, time_in
from duewindow.books.stops import LinePair, is_covered, line_pairs, planned_spans
from duewindow.model import Campaign, Line, Machine
from duewindow.model.calendar.open_time import merged
from duewindow.model.faults import quoted
from duewindow.model.plant.line import SETUP_FIELDS
from duewindow.reading.known_plan import KnownPlan
from duewindow.reading.source import Intake, disagreement

# Each of these is taken, or is compared by a rule of its own. Any other must be written as the plan has it.
_HEEDED = {
    *("name", "origin", "time_unit", "time_zone", "cost_per", "jobs", "move_cost", "move_tolerance"),
    *("machine", "machines", "id", "frozen", "available_from", "initial_family", "shares_matrices"),
    *("downtime", "shifts", "overtime", "setup_time_cost", "finish_cost", *SETUP_FIELDS),
    *("initial_attributes", "setup_done", "campaign", "table_efficiency"),
}


def disagree(intake: Intake, subject: str, pointer: str, detail: str) -> None:
    fault = disagreement(pointer, detail, subject, "Change the plan with a revision's plant")
    located = intake.places.locate(fault)
    if located is fault:
        located = intake.places.locate(fault.at("/instance/jobs"))
    intake.faults.append(located.at(pointer))


def on_line(line: str | None) -> str:
    return f" on {quoted(line)}" if line else ""


def check_plant(plan: KnownPlan, conversion: Conversion, since: Point, intake: Intake) -> None:
    """`since` is the moment before which nothing can change any more."""
    found: dict[str, tuple[str, str]] = {}
    for k, line in enumerate(conversion.file.machines or ()):
        if line.id not in plan.lines:
            found.setdefault("lines", (f"/instance/machines/{k}", f"the plan has no line {quoted(line.id)}"))
    for name in _other_fields(conversion.file, conversion.plan):
        found.setdefault("lines", (f"/instance/{name}", f"this {name} is not the plan's"))
    for pair in line_pairs(conversion):
        for subject, field, what in _Line(pair, plan, conversion, since, intake).differences():
            found.setdefault(subject, (f"{pair.pointer}/{field}", f"{what}{on_line(pair.id)}"))
    for subject, (pointer, detail) in found.items():
        if subject not in plan.ignored:
            disagree(intake, subject, pointer, detail)


class _Line:
    def __init__(
        self, pair: LinePair, plan: KnownPlan, conversion: Conversion, since: Point, intake: Intake
    ) -> None:
        self._planned, self._read, self._plan, self._conversion = pair.planned, pair.read, plan, conversion
        self._now, self._intake = time_in(plan.instance, since), intake

    def differences(self) -> Iterator[tuple[str, str, str]]:
        """Each with its subject and its field."""
        planned, read, conversion = self._planned, self._read, self._conversion
        if self._has_other_shifts():
            yield "shifts", "shifts", "these shifts are not the plan's"
        if read.overtime and not self._has_the_overtime():
            yield "shifts", "overtime", "this overtime is not the plan's"
        for name in ("setup_time_cost", "finish_cost"):
            rate = getattr(read, name)
            if rate is not None and conversion.rate(rate) != (getattr(planned, name) or 0):
                yield "lines", name, f"this {name} is not the plan's"
        if read.table_efficiency not in (None, planned.table_efficiency or 1):
            yield "lines", "table_efficiency", "this efficiency is not the plan's"
        for name in _other_fields(read, planned):
            yield "lines", name, f"this {name} is not the plan's"
        opens = max(self._now, time_in(conversion.plan, planned.available_from))
        if "available_from" in read.model_fields_set and conversion.time(read.available_from) > opens:
            yield "lines", "available_from", "this available_from is later than the plan's"
        # Once work has started, the plan knows best what a line is set up for, and how far it is worn.
        for name in () if self._plan.started else ("initial_family", "initial_attributes", "setup_done"):
            if getattr(read, name) not in (None, getattr(planned, name)):
                yield "lines", name, f"this {name} is not the plan's"
        if read.campaign and self._has_other_campaign(read.campaign):
            yield "lines", "campaign", "this campaign is not the plan's"
        frozen = read.frozen if isinstance(read, Line) else conversion.file.frozen
        waiting = [id for id in frozen if id not in self._plan.started]
        kept = planned.frozen if isinstance(planned, Line) else conversion.plan.frozen
        if waiting != kept[: len(waiting)]:
            yield "frozen", "frozen", "these frozen orders are not the plan's"

    def _has_other_campaign(self, campaign: Campaign) -> bool:
        wear = {"limits": {"__all__": {"used"}}} if self._plan.started else None
        read = self._conversion.fields(Campaign, campaign.model_dump(exclude=wear))
        for limit in (limit for limit in read["limits"] if limit["of"] == "processing_time"):
            limit |= {name: self._conversion.duration(limit[name]) for name in limit.keys() & {"max", "used"}}
        return read != (self._planned.campaign and self._planned.campaign.model_dump(exclude=wear))

    def _has_other_shifts(self) -> bool:
        if self._read.shifts:
            zone = self._conversion.file.time_zone or self._conversion.plan.time_zone
            return _week(self._read) != _week(self._planned) or zone != self._conversion.plan.time_zone
        if not self._intake.has_dated_shifts:
            return False
        # Dated shifts are read as the stops between them. A book can add those, but opens no closed hours.
        time = self._conversion.time
        closed = sorted((time(stop.start), time(stop.end)) for stop in self._read.downtime)
        stops = planned_spans(self._conversion.plan, self._planned.downtime)
        is_kept = all(is_covered((max(start, self._now), end), closed) for start, end in stops)
        return bool(self._planned.shifts) or not is_kept

    def _has_the_overtime(self) -> bool:
        plan, time = self._conversion.plan, self._conversion.time
        known = sorted(
            (time_in(plan, each.start), time_in(plan, each.end)) for each in self._planned.overtime or ()
        )
        return all(
            is_covered((max(time(each.start), self._now), time(each.end)), known)
            for each in self._read.overtime or ()
        )


def _other_fields(read: BaseModel, planned: BaseModel) -> list[str]:
    given = sorted(read.model_fields_set - _HEEDED)
    return [name for name in given if getattr(read, name) not in (None, getattr(planned, name))]


def _week(line: Machine) -> list[tuple[int, int]]:
    return merged(span for shift in line.shifts or () for span in shift.spans())
