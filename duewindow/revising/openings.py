"""When each line opens again, after the work that is under way."""

from duewindow.model import Machine
from duewindow.model.faults import Flaw
from duewindow.revising.line_past import LinePast
from duewindow.revising.news import OUT_OF_RANGE
from duewindow.revising.past import Past
from duewindow.revising.record import Fields, LineId, Run
from duewindow.revising.solved import Point


def reopen(past: Past, told: dict[LineId, Fields]) -> list[Flaw]:
    """Work that is under way goes on in the new calendar, and each line opens when it is done."""
    flaws, now = [], past.revision.now
    for name, line in past.instance.lines.items():
        its, opening = past.lines.get(name), line.get("available_from", 0)
        moments = [] if now is None else [now]
        moments += [] if past.parent.now is None else [past.parent.point(past.parent.now)]
        if its and not _carry_on(past, its, line, told[name]):
            flaws.append(Flaw(("plant",), OUT_OF_RANGE))
        if its and (last := its.last_work):
            moments.append(_as_given(past, last))
        if its and (old := its.recorded_last_work) and "available_from" not in told[name]:
            has_moved = not its.last_work or its.last_work.work.end != old.work.end
            opening = 0 if has_moved and past.parent.time(opening) == old.work.end else opening
        if moments or "available_from" in line:
            line["available_from"] = max([opening, *moments], key=past.parent.time)
    return flaws


def _carry_on(past: Past, line: LinePast, fields: Fields, told: Fields) -> bool:
    """False if the work would never end."""
    if not (last := line.last_work) or not told.keys() & {"downtime", "shifts", "overtime"}:
        return True
    machine = Machine.model_validate({field: fields[field] for field in fields.keys() & Machine.model_fields})
    hours, since = past.parent.instance.hours(machine), max(past.now or 0, last.work.start)
    if not hours.reaches(since, last.work.end):
        return False
    if hours.stops(since, last.work.end) == line.hours.stops(since, last.work.end):
        return True
    if (work := last.work.resumed(since, last.work.left_at(since), hours)) is None:
        return False
    if line.setup:
        line.setup = last._replace(work=work)
    else:
        line.runs[-1] = last._replace(work=work)
    return True


def _as_given(past: Past, run: Run) -> Point:
    reports = (entry.end for entry in past.revision.progress if entry.id == run.id)
    given = next(reports, None)
    return (
        given
        if given is not None and past.parent.time(given) == run.work.end
        else past.parent.point(run.work.end)
    )
