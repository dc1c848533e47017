"""Decides which jobs the next instance has: those that have not started, edited as the revision asks."""

from collections.abc import Iterator

from duewindow.model import Revision
from duewindow.model.faults import Flaw, Path, listing, quoted
from duewindow.revising.next_instance import NextInstance, apply, strike
from duewindow.revising.past import Past
from duewindow.revising.solved import Solved

_HAS_STARTED = "has started, so it cannot be {}. If it has not, give its progress with an end of null"


def take_back(past: Past, instance: NextInstance) -> None:
    """Jobs that an earlier revision took for started, and that have not, are planned again."""
    for run in past.taken_back:
        instance.jobs[run.id] = dict(run.job or {})
    for run in [*past.taken_back, *past.started.values()] if past.taken_back else ():
        for follower in (
            instance.jobs[name] for name in run.notes.get("followers", ()) if name in instance.jobs
        ):
            follower["after"] = list(dict.fromkeys([*follower.get("after", ()), run.id]))
    for run in reversed(past.taken_back):
        if run.notes.get("frozen"):
            instance.lines[run.line]["frozen"] = [run.id, *instance.lines[run.line].get("frozen", ())]


def edit_flaws(parent: Solved, revision: Revision, past: Past, instance: NextInstance) -> Iterator[Flaw]:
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
        if job.id in instance.jobs and job.id not in removed:
            yield Flaw(("add", k, "id"), "is that of a job in the plan: change that job, or use another id")
        elif job.id in past.started and past.is_running(past.started[job.id]):
            yield Flaw(
                ("add", k, "id"), "is that of a job that is running: give its progress, or use another id"
            )
    known = {*instance.jobs, *past.started} - removed | {job.id for job in revision.add}
    for field in ("change", "add"):
        for k, edit in enumerate(getattr(revision, field)):
            for i, name in enumerate(edit.after or ()):
                if name not in known:
                    fate = "is removed" if name in removed else "is neither in the plan nor added"
                    yield Flaw((field, k, "after", i), f"names job {quoted(name)}, which {fate}")
    if not revision.add and instance.jobs.keys() <= removed | past.started.keys():
        cause = "remove" if removed else "progress" if instance.jobs.keys() <= past.reported.keys() else "now"
        yield Flaw((cause,), "leaves no job to plan: every job has started or is removed")


def edit_jobs(revision: Revision, past: Past, instance: NextInstance) -> dict[str, list[str]]:
    """Returns for each job what its `after` names or has named, as started jobs tie it to their line."""
    followed = {name: job.get("after", []) for name, job in instance.jobs.items()}
    instance.drop({*past.started, *revision.remove})
    for change in revision.change:
        job, given = instance.jobs[change.id], change.model_dump(exclude_unset=True)
        apply(job, given)
        still_tied = [] if "machines" in given else followed[change.id]
        followed[change.id] = [*still_tied, *job.get("after", ())]
    for new in revision.add:
        past.started.pop(new.id, None)  # a done job's id may be used again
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
            reports = (past.reported[run.id] for run in runs if run.id in past.reported)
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
