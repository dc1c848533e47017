"""Takes out the jobs that have started, and applies `remove`, `change` and `add`."""

from collections.abc import Iterator

from duewindow.model import Revision
from duewindow.model.faults import Flaw, Path, listing, quoted
from duewindow.revising.next_instance import NextInstance, strike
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
    known = parent.jobs.keys() - removed | {job.id for job in revision.add}
    for field in ("change", "add"):
        for k, edit in enumerate(getattr(revision, field)):
            for i, name in enumerate(edit.after or ()):
                if name not in known:
                    fate = "is removed" if name in removed else "is neither in the plan nor added"
                    yield Flaw((field, k, "after", i), f"names job {quoted(name)}, which {fate}")
    if not revision.add and parent.jobs.keys() <= removed | past.started.keys():
        cause = "remove" if removed else "now" if past.as_planned else "progress"
        yield Flaw((cause,), "leaves no job to plan: every job has started or is removed")


def edit_jobs(revision: Revision, past: Past, instance: NextInstance) -> dict[str, list[str]]:
    """Returns for each job what its `after` names or has named, as started jobs tie it to their line."""
    followed = {name: job.get("after", []) for name, job in instance.jobs.items()}
    instance.drop({*past.started, *revision.remove})
    for change in revision.change:
        job, given = instance.jobs[change.id], change.model_dump(exclude_unset=True)
        job |= given
        for field in (field for field, value in given.items() if value is None):
            del job[field]
        still_tied = [] if "machines" in given else followed[change.id]
        followed[change.id] = [*still_tied, *job.get("after", ())]
    for new in revision.add:
        instance.jobs[new.id] = new.model_dump(exclude_unset=True, exclude={"like"})
        followed[new.id] = new.after
    return {name: followed[name] for name in instance.jobs}


def tie_to_lines(
    parent: Solved, revision: Revision, past: Past, instance: NextInstance, followed: dict[str, list[str]]
) -> list[Flaw]:
    """A job stays on the line of the started jobs that it comes after. Returns a flaw where it cannot."""
    flaws, edits = [], edits_by_job(revision)
    skipped = parent.jobs.keys() - parent.rows.keys() - set(revision.remove)
    for name, earlier in followed.items():
        job, runs = instance.jobs[name], [past.started[other] for other in earlier if other in past.started]
        if not runs:
            continue
        strike(job, "after", {run.id for run in runs})
        if all(run.line == runs[0].line for run in runs) and runs[0].line in instance.lines_of(name):
            instance.pin(name, runs[0].line)
        elif name in skipped and job.get("skip_cost") is not None:
            job["deadline"] = 0  # `machines` cannot be empty, and this keeps the job skipped just as well
        else:
            reports = (("progress", past.reported[run.id]) for run in runs if run.id in past.reported)
            places = dict.fromkeys(f"job {quoted(run.id)} on line {quoted(run.line)}" for run in runs)
            complaint = (
                f"leaves job {quoted(name)} no line, as it must share one with {listing(list(places))}. "
                "Change its machines, or remove it"
            )
            flaws.append(Flaw(next(reports, edits.get(name, ())), complaint))
    return flaws


def edits_by_job(revision: Revision) -> dict[str, Path]:
    """Where the revision changes or adds each job."""
    edits: dict[str, Path] = {change.id: ("change", k) for k, change in enumerate(revision.change)}
    return edits | {job.id: ("add", k) for k, job in enumerate(revision.add)}
