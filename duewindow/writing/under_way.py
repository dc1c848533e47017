"""The work that a revision found under way, in the form in which charts and run lists show planned work."""

from dataclasses import dataclass, field

from duewindow.model import Job, Request, Result, Row
from duewindow.model.values.decimals import MILLION, unscaled
from duewindow.revising.record import LineId, Run, Stretch
from duewindow.revising.solved import Solved
from duewindow.writing.stops import Span


@dataclass(frozen=True)
class UnderWay:
    now: float | None = None
    jobs: dict[str, Job] = field(default_factory=dict)  # those that are running
    rows: dict[LineId, Row] = field(default_factory=dict)  # theirs
    setups: dict[LineId, Run] = field(default_factory=dict)  # that have begun, for a job that has not
    pauses: dict[LineId, list[Span]] = field(default_factory=dict)

    def rows_on(self, line: LineId, planned: list[Row]) -> list[Row]:
        """The running job, and then the planned ones. The first of those may have had its setup."""
        rows = [row for row in planned if row.machine == line]
        if (begun := self.setups.get(line)) and rows and rows[0].id == begun.id and not rows[0].setup_time:
            rows[0] = rows[0].model_copy(update=_setup_fields(begun.work))
        return [self.rows[line], *rows] if line in self.rows else rows


NOTHING = UnderWay()


def under_way(request: Request, result: Result) -> UnderWay:
    if not (request.record and result.has_plan):
        return NOTHING
    plan = Solved(request, result)
    found = UnderWay(None if plan.now is None else plan.now / MILLION, setups=plan.setups)
    running = [run for run in plan.runs.values() if plan.state_of(run) == "running" and run.job]
    for run in running:
        found.jobs[run.id] = job = Job.model_validate(run.job)
        found.rows[run.line] = _row(plan, run, job)
    for run in (*running, *plan.setups.values()):
        pauses = [*(run.setup.pauses if run.setup else ()), *run.work.pauses]
        found.pauses.setdefault(run.line, []).extend(
            (start / MILLION, end / MILLION) for start, end in pauses
        )
    return found


def _row(plan: Solved, run: Run, job: Job) -> Row:
    """It costs nothing any more, whatever is planned behind it."""
    lengths = {
        "start": run.work.start,
        "end": run.work.end,
        "earliness": plan.earliness(job, run.work.end),
        "tardiness": plan.tardiness(job, run.work.end),
    }
    return Row.model_validate(
        {"id": run.id, "machine": run.line, "metadata": job.metadata}
        | dict.fromkeys(("idle_time", "earliness_penalty", "tardiness_penalty"), 0)
        | {name: unscaled(time, MILLION) for name, time in lengths.items()}
        | _setup_fields(run.setup)
    )


def _setup_fields(setup: Stretch | None) -> dict[str, float | None]:
    return {
        "setup_start": setup and unscaled(setup.start, MILLION),
        "setup_end": setup and unscaled(setup.end, MILLION),
        "setup_time": unscaled(setup.left_at(0), MILLION) if setup else 0,
    }
