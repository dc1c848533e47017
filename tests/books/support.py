"""Short ways to lay a file over a plan, and the week of daily exports."""

from pathlib import Path

import pytest

from duewindow import InvalidInput
from duewindow.books import read_book
from duewindow.reading import Upload
from duewindow.reading.options import as_text
from duewindow.revising import preview
from tests.reading.sheets import reading
from tests.revising.support import with_order

WEEK = Path(__file__).parents[1] / "cases" / "week"
# What a planner would not want to say again each day is apart.
WEEK_CLOCK = {"origin": "2026-12-21 06:00", "time_zone": "Europe/Berlin"}
WEEK_ANSWERS = {"tardiness_cost": {"High": "9/h", "*": "2/h"}, "time_of_day": "22:00"}
DAYS = {day: f"2026-12-{date}T06:00:00+01:00" for day, date in (("tue", 22), ("wed", 23), ("thu", 24))}
BREAKDOWN = {"machine": "FILL3", "start": DAYS["wed"], "end": "2026-12-23T14:00:00+01:00", "interrupts": True}


def first_plan(*files, **options):
    """From tables, with the jobs in the order of their rows, each on its first line."""
    return in_row_order(reading(*files, **options).request)


def in_row_order(request):
    instance = request.instance
    lines = {
        job.id: next(line.id for line in instance.lines if j in line.jobs)
        for j, job in enumerate(instance.jobs)
    }
    order = {line.id: [id for id in lines if lines[id] == line.id] for line in instance.lines}
    return with_order(request, order.get(None, order))


def book(plan, content, **fields):
    contents = {"orders": content} | {part: fields.pop(part, None) for part in ("setups", "shifts", "lines")}
    contents["downtime"] = fields.pop("stops", None)
    files = {
        part: Upload(f"{part}.csv", text.encode() if isinstance(text, str) else text)
        for part, text in contents.items()
        if text is not None
    }
    return read_book(files, {name: as_text(value) for name, value in fields.items()}, plan[0])


def previewed(plan, content, **fields):
    read = book(plan, content, **fields)
    with read.locating_faults():
        return preview(*plan, read.revision)


def changed(plan, content, **fields):
    return previewed(plan, content, **fields).difference.changed


def jobs_after(plan, content, **fields):
    jobs = previewed(plan, content, **fields).request.instance.jobs
    return {job.id: job.model_dump(exclude_unset=True, exclude={"id"}) for job in jobs}


def refusal(plan, content, **fields):
    with pytest.raises(InvalidInput) as caught:
        previewed(plan, content, **fields)
    return caught.value


def asked(plan, content, **fields):
    """The one question that must be answered."""
    [question] = (each for each in refusal(plan, content, **fields).interpretation.questions if each.required)
    return question


def warnings(plan, content, **fields):
    return "\n".join(warning.detail for warning in book(plan, content, **fields).warnings)
