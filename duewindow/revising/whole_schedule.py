"""`whole_schedule`: what is done, running and planned, in one list."""

from duewindow.model import Job, Request, Result, Row
from duewindow.model.result import Entry, WholeSchedule
from duewindow.model.values.decimals import MILLION, millionths, unscaled
from duewindow.revising.record import Run, Stretch
from duewindow.revising.solved import Data, Recorded, Solved


def whole_schedule(request: Request | Data, result: Result | Data) -> WholeSchedule:
    """The result's schedule, behind the work that revisions have found started."""
    plan, entries = Solved(request, result), list[Entry]()
    for line, rows in plan.rows_by_line.items():
        entries += [_started(plan, run) for run in plan.runs.values() if run.line == line]
        entries += [_planned(plan, row) for row in rows]
    now = None if plan.now is None else unscaled(plan.now, MILLION)
    return WholeSchedule(
        now=now, now_at=_timestamp(plan, plan.now), rows=entries, skipped=plan.result.skipped or []
    )


def started_work(request: Request) -> list[Entry]:
    """The rows that are done or running, which a request has before it is solved."""
    plan = Recorded(request)
    return [_started(plan, run) for run in plan.runs.values()]


def _started(plan: Recorded, run: Run) -> Entry:
    job = Job.model_validate(run.job) if run.job else None
    is_timed = plan.state_of(run) == "running" and plan.now is not None
    return Entry(
        id=run.id,
        machine=run.line,
        state=plan.state_of(run),
        tardiness=job and unscaled(plan.tardiness(job, run.work.end), MILLION),
        remaining=unscaled(run.work.left_at(plan.now or 0), MILLION) if is_timed else None,
        **plan.setup_notes(run.notes),
        **(_about(plan, job) if job else {}),
        **_times(plan, run.setup, run.work.start, run.work.end),
    )


def _planned(plan: Solved, row: Row) -> Entry:
    begun, setup = plan.setups.get(row.machine), None
    notes = row.model_dump(include={"reset", "setup_reason"})
    if row.setup_start is not None and row.setup_end is not None:
        setup = Stretch(millionths(row.setup_start), millionths(row.setup_end), [])
    elif begun and begun.id == row.id == plan.rows_by_line[row.machine][0].id:
        setup, notes = begun.work, begun.notes
    return Entry(
        **row.model_dump(include={"id", "machine", "tardiness"}),
        state="planned",
        **plan.setup_notes(notes),
        **_about(plan, plan.jobs[row.id]),
        **_times(plan, setup, millionths(row.start), millionths(row.end)),
    )


def _about(plan: Recorded, job: Job) -> Data:
    due = unscaled(plan.time(job.window[1]), MILLION) if job.window else None
    return {"due": due, "family": job.family, "attributes": job.attributes, "metadata": job.metadata}


def _times(plan: Recorded, setup: Stretch | None, start: int, end: int) -> Data:
    return {
        "setup_start": setup and unscaled(setup.start, MILLION),
        "setup_end": setup and unscaled(setup.end, MILLION),
        "start": unscaled(start, MILLION),
        "end": unscaled(end, MILLION),
        "start_at": _timestamp(plan, start),
        "end_at": _timestamp(plan, end),
    }


def _timestamp(plan: Recorded, time: int | None) -> str | None:
    return None if time is None or not isinstance(point := plan.point(time), str) else point
