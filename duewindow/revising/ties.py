"""Ties a job to one line while it is pinned or follows started work, and gives it its lines back after."""

from collections.abc import Iterator

from duewindow.model import Revision
from duewindow.model.faults import Flaw, listing, quoted
from duewindow.revising.edits import edits_by_job, has_started
from duewindow.revising.next_instance import NextInstance, apply, strike
from duewindow.revising.past import Past
from duewindow.revising.solved import Solved


def untie(revision: Revision, past: Past, instance: NextInstance) -> None:
    """For the jobs that have lost a reason to be tied, and have no other."""
    loosened = {change.id for change in revision.change if "fixed_start" in change.model_fields_set}
    loosened |= {name for run in past.taken_back for name in run.notes.get("followers", ())}
    tied = {(name, run.line) for run in past.started.values() for name in run.notes.get("followers", ())}
    for name in loosened & instance.own_lines.keys() & instance.jobs.keys():
        job = instance.jobs[name]
        if job.get("fixed_start") is None and (name, instance.lines_of(name)[0]) not in tied:
            apply(job, {"machines": instance.own_lines.pop(name)})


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
            instance.tie(name, runs[0].line)
            for run in runs:  # It may have been added since they started.
                run.notes["followers"] = list(dict.fromkeys([*run.notes.get("followers", ()), name]))
        elif name in skipped and job.get("skip_cost") is not None:
            job["deadline"] = 0  # `machines` cannot be empty, and this keeps the job skipped just as well
        else:
            reports = (past.reported[run.id] for run in runs if run.id in past.reported)
            places = dict.fromkeys(f"job {quoted(run.id)} on line {quoted(run.line)}" for run in runs)
            complaint = (
                f"leaves job {quoted(name)} no line, as it must share one with {listing(list(places))}. "
                "Change its machines, or remove it"
            )
            flaws.append(Flaw(next(reports, edits.get(name, ())), complaint, "no_line", name))
    return flaws


def pin_jobs(parent: Solved, revision: Revision, past: Past, instance: NextInstance) -> Iterator[Flaw]:
    """Holds each to its start and line in the old plan, or yields why it cannot."""
    moved = {change.id for change in revision.change if change.fixed_start is not None}
    for k, name in enumerate(revision.pin):
        path, row, subject = ("pin", k), parent.rows.get(name), f"names job {quoted(name)}, which"
        if name in past.started:
            yield has_started(path, name, "pinned")
        elif name in revision.remove:
            yield Flaw(path, f"{subject} is removed", "unknown_job")
        elif row is None:
            yield Flaw(path, f"{subject} has no place in the plan to be held to: give it a fixed_start")
        elif name in moved:
            yield Flaw(path, f"{subject} gets a fixed_start too: give one or the other")
        elif row.machine not in instance.lines_of(name):
            yield Flaw(path, f"{subject} may no longer run on line {quoted(row.machine)}", "no_line", name)
        else:
            instance.jobs[name]["fixed_start"] = row.start_at or row.start
            instance.tie(name, row.machine)
