"""Asks whether orders may pause, where one is longer than its lines are ever open."""

import math
from itertools import pairwise
from typing import Any

from duewindow.model.calendar.open_time import merged
from duewindow.model.calendar.shifts import WEEK, Shift
from duewindow.model.faults import quoted
from duewindow.model.values.timestamps import SECONDS_IN
from duewindow.reading.questions import QUESTION_FOR
from duewindow.reading.values.instants import elapsed_units
from duewindow.reading.values.reader import Values


def ask_about_pauses(values: Values) -> None:
    intake, unit = values.intake, SECONDS_IN.get(values.units.instance or "")
    if values.options.pausable is not None or not unit or intake.faults:
        return
    if plan := intake.plan:
        openings = {line.id: _longest_shift(line.machine.shifts) for line in plan.instance.lines}
    else:
        lines = intake.instance.get("machines") or [intake.instance.get("machine", {})]
        openings = {line.get("id"): _longest_opening(line, values, unit) for line in lines}
    for index, job in enumerate(intake.instance["jobs"]):
        is_settled = "pausable" in job or "skip_cost" in job or (plan and job.get("id") in plan.orders)
        if not is_settled and "processing_time" in job and not _fits(job, openings, unit):
            detail = (
                f"{quoted(job.get('id'))} takes longer than its line is ever open at a stretch; "
                "set the option pausable to yes if orders may pause between shifts, or to no"
            )
            intake.ask(QUESTION_FOR["pausable"], intake.places.values[f"/instance/jobs/{index}"], detail)
            return


def _fits(job: dict[str, Any], openings: dict[Any, float], unit: int) -> bool:
    places = [each if isinstance(each, dict) else {"id": each} for each in job.get("machines") or openings]
    return any(
        place.get("processing_time", job["processing_time"]) * unit <= openings.get(place["id"], math.inf)
        for place in places
    )


def _longest_opening(line: dict[str, Any], values: Values, unit: int) -> float:
    """In seconds. Dated shifts are held as the stops between them, and run out at every job's deadline."""
    if not values.intake.has_dated_shifts:
        return _longest_shift([Shift.model_construct(**shift) for shift in line.get("shifts", ())])
    end = max(elapsed_units(values, job["deadline"]) for job in values.intake.instance["jobs"])
    stops = [(stop["start"], stop["end"]) for stop in line.get("downtime", ()) if len(stop) == 2]
    edges = [(-1, 0), *stops, (end, end + 1)]
    closed = merged(
        (round(elapsed_units(values, a) * unit), round(elapsed_units(values, b) * unit)) for a, b in edges
    )
    return max((start - opens for (_, opens), (start, _) in pairwise(closed)), default=0)


def _longest_shift(shifts: list[Shift] | None) -> float:
    spans = [span for shift in shifts or () for span in shift.spans()]
    joined = merged((start + week, end + week) for start, end in spans for week in (0, WEEK))
    longest = max((end - start for start, end in joined), default=WEEK)
    return longest if longest < WEEK else math.inf
