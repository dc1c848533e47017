"""Decides which jobs the next instance has: those that have not started, edited as the revision asks."""

from collections.abc import Iterator

from duewindow.model import Revision
from duewindow.model.faults import Flaw, Path, quoted
from duewindow.revising.next_instance import NextInstance, apply, put, with_whole_attributes
from duewindow.revising.past import Past
from duewindow.revising.record import Fields, LineId
from duewindow.revising.solved import Solved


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
            yield has_started(("remove", k), name, "removed")
    for k, change in enumerate(revision.change):
        if change.id in past.started:
            yield has_started(("change", k), change.id, "changed")
        elif change.id in removed:
            yield Flaw(("change", k), "is also in remove: either change it or remove it")
    for k, job in enumerate(revision.add):
        if job.id in instance.jobs and job.id not in removed:
            yield Flaw(
                ("add", k, "id"),
                "is that of a job in the plan: change that job, or use another id",
                "duplicate_id",
            )
        elif job.id in past.started and past.is_running(past.started[job.id]):
            yield Flaw(
                ("add", k, "id"),
                "is that of a job that is running: give its progress, or use another id",
                "duplicate_id",
            )
    known = {*instance.jobs, *past.started} - removed | {job.id for job in revision.add}
    for field in ("change", "add"):
        for k, edit in enumerate(getattr(revision, field)):
            for i, name in enumerate(edit.after or ()):
                if name not in known:
                    fate = "is removed" if name in removed else "is neither in the plan nor added"
                    yield Flaw(
                        (field, k, "after", i), f"names job {quoted(name)}, which {fate}", "unknown_job"
                    )


def has_started(path: Path, name: str, verb: str) -> Flaw:
    subject = "" if path[0] == "change" else f"names job {quoted(name)}, which "
    complaint = f"has started, so it cannot be {verb}. If it has not, give its progress with an end of null"
    return Flaw(path, subject + complaint, "has_started", name)


def edit_jobs(
    revision: Revision, past: Past, told: dict[LineId, Fields], instance: NextInstance
) -> dict[str, list[str]]:
    """Returns for each job what its `after` names or has named, as started jobs tie it to their line."""
    followed = {name: job.get("after", []) for name, job in instance.jobs.items()}
    instance.drop({*past.started, *revision.remove})
    for change in revision.change:
        job, given = instance.jobs[change.id], change.model_dump(exclude_unset=True)
        apply(job, with_whole_attributes(job, given))
        if "machines" in given:
            instance.own_lines.pop(change.id, None)
        still_tied = [] if "machines" in given else followed[change.id]
        followed[change.id] = [*still_tied, *job.get("after", ())]
    for new in revision.add:
        if done := past.started.pop(new.id, None):
            past.reused[new.id] = done.work.end
        instance.own_lines.pop(new.id, None)
        instance.jobs[new.id] = new.model_dump(exclude_unset=True, exclude={"like"})
        followed[new.id] = new.after
    for line in (line for line in told if told[line].get("frozen")):  # An id there may be a new job's.
        put(instance.lines[line], "frozen", [name for name in told[line]["frozen"] if name in instance.jobs])
    return {name: followed[name] for name in instance.jobs}


def edits_by_job(revision: Revision) -> dict[str, Path]:
    """Where the revision changes or adds each job."""
    edits: dict[str, Path] = {change.id: ("change", k) for k, change in enumerate(revision.change)}
    return edits | {job.id: ("add", k) for k, job in enumerate(revision.add)}
