"""Gives new jobs what their setups follow from, and sees that the changeovers cover them."""

from collections.abc import Iterator

from duewindow.model import Revision
from duewindow.model.faults import Flaw, Path, quoted
from duewindow.model.plant.changeovers import Families, match_rules
from duewindow.revising.edits import edits_by_job
from duewindow.revising.matrices import has_matrices
from duewindow.revising.next_instance import NextInstance, put
from duewindow.revising.solved import Solved


def copy_likes(parent: Solved, revision: Revision, instance: NextInstance) -> list[Flaw]:
    """With rules, to copy a job's setups is to take its family, and its attributes that the rules name."""
    flaws, ruled = [], {name for line in instance.lines for name in instance.ruled_on(line)}
    for k, job in enumerate(revision.add):
        if job.like is None:
            continue
        like = (
            parent.jobs[job.like].model_dump() if job.like in parent.jobs else parent.runs[job.like].job or {}
        )
        attributes = {name: value for name, value in (like.get("attributes") or {}).items() if name in ruled}
        put(instance.jobs[job.id], "attributes", attributes | (job.attributes or {}))
        if "family" not in ruled or (family := like.get("family")) is None:
            continue
        if job.family is None:
            instance.jobs[job.id]["family"] = family
        elif job.family != family and not has_matrices(instance):
            complaint = f"names a job of family {quoted(family)}, but this job has another: leave one out"
            flaws.append(Flaw(("add", k, "like"), complaint))
    return flaws


def coverage_flaws(revision: Revision, instance: NextInstance) -> Iterator[Flaw]:
    """Found before `keep_order` narrows the jobs' lines, so that a later revision can widen them again."""
    edits, reported = edits_by_job(revision), set()
    lines_of = {name: instance.lines_of(name) for name in instance.jobs} if edits else {}
    for line in (line for line in instance.lines if "family" in instance.ruled_on(line)):
        here = {name: instance.jobs[name].get("family") for name, lines in lines_of.items() if line in lines}
        families = Families(list(filter(None, here.values())), instance.lines[line].get("initial_family"))
        rules = [(rule["from"], rule["to"]) for rule in instance.setups_of(line)["changeovers"]]
        gaps: dict[str | None, str] = {None: "is required, as the plan has changeovers"}
        for source, target in match_rules(rules, [families]).uncovered():
            complaint = f"needs a changeover from {quoted(source)} to {quoted(target)}, which the plan lacks"
            gaps.setdefault(source, complaint)
            gaps.setdefault(target, complaint)
        for name, path in edits.items():
            if name in here and here[name] in gaps and name not in reported and _may_be_new(revision, path):
                reported.add(name)
                yield Flaw((*path, "family"), gaps[here[name]], "no_changeover" if here[name] else None)


def _may_be_new(revision: Revision, path: Path) -> bool:
    """Whether this edit can bring a family to a line."""
    field, k = path
    return field == "add" or bool({"family", "machines"} & revision.change[int(k)].model_fields_set)
