"""What the template's example is known by, so that it cannot stay behind among real orders unnoticed."""

from datetime import datetime, timedelta

from duewindow.model.values.timestamps import SECONDS_IN
from duewindow.reading.columns.layout import Layout
from duewindow.reading.columns.meanings.fields import DOWNTIME, SHIFTS
from duewindow.reading.tables.jobs.times import WINDOW
from duewindow.reading.values.instants import elapsed_units
from duewindow.reading.values.reader import Values

ORIGIN = datetime(2026, 3, 2, 6)
ORIGIN_MEANING = "When the plan starts. Nothing is scheduled earlier."
IDS = ("0101", "0102", "0103", "0104", "0105", "0106")
STOP = (ORIGIN + timedelta(hours=7), ORIGIN + timedelta(hours=8))
SHIFT_NOTE = "example"

_LONG_IDLE = timedelta(days=30)


def warn_of_leftovers(layouts: list[Layout], is_template: bool, values: Values) -> None:
    intake = values.intake
    is_example = {job.get("id") for job in intake.instance["jobs"]} <= set(IDS)
    is_left = is_template and not is_example
    if values.origin and "/instance/origin" in intake.places.values:
        _warn_of_origin(values, values.origin, is_left and values.origin.replace(tzinfo=None) == ORIGIN)
    for downtime in (each for each in layouts if is_left and each.subject is DOWNTIME):
        for row in (row for row in downtime.rows if set(STOP) <= set(row.cells)):
            intake.warn(
                downtime.place(row), "/downtime", "this is the template's example stop; replace or delete it"
            )
    for shifts in (each for each in layouts if is_left and each.subject is SHIFTS):
        for row in (row for row in shifts.rows if SHIFT_NOTE in row.cells):
            detail = "this is the template's example shift; replace it, or keep it and delete its note"
            intake.warn(shifts.place(row), "/shifts", detail)


def _warn_of_origin(values: Values, origin: datetime, is_the_examples: bool) -> None:
    """An origin that was left from an earlier week lets work begin in the past."""
    jobs, unit = values.intake.instance["jobs"], SECONDS_IN.get(values.units.instance or "", 0)
    dues = [elapsed_units(values, job[field]) for job in jobs for field in WINDOW[1:] if field in job]
    lead = min(dues, default=0) * unit
    work = sum(job.get("processing_time", 0) for job in jobs) * unit
    is_far = lead > _LONG_IDLE.total_seconds() + 4 * work  # a line on one shift is open a quarter of the week
    if is_far or is_the_examples:
        detail = f"the plan starts on {origin.day} {origin:%B %Y at %H:%M}"
        detail += f", {lead // 86_400:,.0f} days before the first order is due" if is_far else ""
        detail += (
            ". That is the template's example; set origin and time_zone for your own plan"
            if is_the_examples
            else ""
        )
        values.intake.warn(values.intake.places.values["/instance/origin"], "/instance/origin", detail)
