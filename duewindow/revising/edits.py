"""Takes out the jobs that have started, and applies `remove`, `change` and `add`."""

from collections.abc import Iterator

from duewindow.model import Revision
from duewindow.model.faults import Flaw, Path, listing, quoted
from duewindow.revising.draft import Draft, strike
from duewindow.revising.past import Past
from duewindow.revising.solved import Solved

_HAS_STARTED = "has started, so it cannot be {}. If it has not, give its progress with an end of null"


def edit_flaws(parent: Solved, revision: Revision, past: Past) -> Iterator[Flaw]:
    removed = set(revision.remove)
    for k, name in enumerate(revision.remove):
        if name in past.started:
            yield Flaw(("remove", k), f"names job {quoted(name)}, which {_HAS_STARTED.format('removed')}")
    for k, change in enumerate(revision.change):
        if change.id in past.started:
            yield Flaw(("change", k), _HAS_STARTED.format("changed"))
        elif change.id in removed:
            yield Flaw(("change", k), "is also in remove: either change it or remove it")
    for k, job in enumerate(revision.add):
        if job.id in parent.jobs and job.id not in removed:
            yield Flaw(("add", k, "id"), "is that of a job in the plan: change that job, or use another id")
    if not revision.add and parent.jobs.keys() <= removed | past.started.keys():
        cause = "remove" if removed else "now" if past.as_planned else "progress"
        yield Flaw((cause,), "leaves no job to plan: every job has started or is removed")


def edit_jobs(revision: Revision, past: Past, draft: Draft) -> list[Flaw]:
    """Returns a flaw for each job that must run, and that the past leaves no line."""
    followed = {name: job.get("after", []) for name, job in draft.jobs.items()}
    draft.drop({*past.started, *revision.remove})
    for change in revision.change:
        job, given = draft.jobs[change.id], change.model_dump(exclude_unset=True)
        job |= given
        for field in (field for field, value in given.items() if value is None):
            del job[field]
        still_tied = [] if "machines" in given else followed[change.id]
        followed[change.id] = [*still_tied, *job.get("after", ())]
    for new in revision.add:
        draft.jobs[new.id] = new.model_dump(exclude_unset=True, exclude={"like"})
        followed[new.id] = new.after
    return [flaw for name in draft.jobs for flaw in _follow(name, followed[name], revision, past, draft)]


def _follow(name: str, earlier: list[str], revision: Revision, past: Past, draft: Draft) -> Iterator[Flaw]:
    """A job stays on the line of the started jobs that it comes after."""
    job, runs = draft.jobs[name], [past.started[other] for other in earlier if other in past.started]
    if not runs:
        return
    strike(job, "after", {run.id for run in runs})
    if {run.line for run in runs} == {runs[0].line} and runs[0].line in draft.lines_of(name):
        draft.pin(name, runs[0].line)
    elif job.get("skip_cost") is not None and name not in draft.frozen:
        job["deadline"] = 0  # `machines` cannot be empty, and this keeps the job skipped just as well
    else:
        places = listing(list(dict.fromkeys(f"job {quoted(r.id)} on line {quoted(r.line)}" for r in runs)))
        reports = [("progress", past.reported[run.id]) for run in runs if run.id in past.reported]
        yield Flaw(
            next(iter([*reports, *filter(None, [edits_by_job(revision).get(name)])]), ()),
            f"leaves job {quoted(name)} no line, as it must share one with {places}. Change its machines, "
            "or remove it",
        )


def edits_by_job(revision: Revision) -> dict[str, Path]:
    """Where the revision changes or adds each job."""
    edits: dict[str, Path] = {change.id: ("change", k) for k, change in enumerate(revision.change)}
    return edits | {job.id: ("add", k) for k, job in enumerate(revision.add)}
