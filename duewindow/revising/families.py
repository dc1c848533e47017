"""Writes each line's state as its `initial_family`, and sees that the changeovers cover the new jobs."""

from collections.abc import Iterator

from duewindow.model import Revision
from duewindow.model.faults import Flaw, Path, quoted
from duewindow.model.plant.changeovers import Families, match_rules
from duewindow.model.plant.line import FIRST_SETUPS, MATRICES
from duewindow.revising.edits import edits_by_job
from duewindow.revising.matrices import has_matrices
from duewindow.revising.next_instance import NextInstance, apply
from duewindow.revising.record import Fields, LineId
from duewindow.revising.solved import Solved
from duewindow.revising.states import SetUp


def copy_families(parent: Solved, revision: Revision, instance: NextInstance) -> list[Flaw]:
    """With changeovers, to copy a job's setups is to take its family."""
    flaws = []
    for k, job in enumerate(revision.add if _lines_with_rules(instance) else ()):
        if job.like is None or (family := _family_of(parent, job.like)) is None:
            continue
        if job.family is None:
            instance.jobs[job.id]["family"] = family
        elif job.family != family and not has_matrices(instance):
            complaint = f"names a job of family {quoted(family)}, but this job has another: leave one out"
            flaws.append(Flaw(("add", k, "like"), complaint))
    return flaws


def _family_of(parent: Solved, name: str) -> str | None:
    return parent.jobs[name].family if name in parent.jobs else (parent.runs[name].job or {}).get("family")


def carry_families(
    parent: Solved, states: dict[LineId, SetUp], told: dict[LineId, Fields], instance: NextInstance
) -> set[LineId]:
    """Returns the lines on which a job of the initial family needs no changeover, as that is done."""
    stand_ins = {each.name: each.family for each in parent.imposed.families}
    owners, ready = _lines_with_rules(instance), set()
    for owner in owners.values():
        owner["changeovers"] = [rule for rule in owner["changeovers"] if rule["from"] not in stand_ins]
    for name, line in instance.lines.items():
        is_told = "initial_family" in told[name]
        if is_told and told[name]["initial_family"] not in stand_ins:
            continue
        if name not in owners:
            # With new matrices, a state that nobody has put into them stays, and is refused.
            needs_state = instance.setups_of(name).keys() & MATRICES and not told[name].keys() & FIRST_SETUPS
            if told[name].keys() & {"changeovers", *MATRICES} and (name in states or not needs_state):
                line.pop("initial_family", None)
        elif name in states and not is_told:
            apply(line, {"initial_family": states[name].family})
            ready |= {name} if states[name].is_waiting else set()
        elif line.get("initial_family") in stand_ins:
            line["initial_family"] = stand_ins[line["initial_family"]]
            ready.add(name)
    return ready


def spare_repeated_changeovers(ready: set[LineId], instance: NextInstance) -> list[Fields]:
    """Where a family has a changeover to itself, a line that has done it starts from a stand-in family.

    The stand-in has that family's changeovers to the others, and none to the family. Returns each one.
    """
    lines = _lines_with_rules(instance)
    taken = {job.get("family") for job in instance.jobs.values()}
    taken |= {line.get("initial_family") for line in instance.lines.values()}
    taken |= {rule[side] for own in lines.values() for rule in own["changeovers"] for side in ("from", "to")}
    stand_ins: dict[str, str] = {}
    for line, owner in lines.items():
        family, rules = instance.lines[line].get("initial_family", ""), owner["changeovers"]
        if line not in ready or not any(rule["from"] == family == rule["to"] for rule in rules):
            continue
        name = f"{family}, set up"
        while name in taken:
            name += "'"
        instance.lines[line]["initial_family"], stand_ins[name] = name, family
        if not any(rule["from"] == name for rule in rules):
            owner["changeovers"] = [{"from": name, "to": family}, *_with_copies(rules, family, name)]
    return [{"name": name, "family": family} for name, family in stand_ins.items()]


def _with_copies(rules: list[Fields], family: str, name: str) -> Iterator[Fields]:
    """Each copy stands beside its rule, because the first rule that matches wins."""
    for rule in rules:
        yield rule
        if rule["from"] == family != rule["to"]:
            yield rule | {"from": name}


def coverage_flaws(revision: Revision, instance: NextInstance) -> Iterator[Flaw]:
    """Found before `keep_order` narrows the jobs' lines, so that a later revision can widen them again."""
    edits, reported = edits_by_job(revision), set()
    lines_of = {name: instance.lines_of(name) for name in instance.jobs} if edits else {}
    for line, owner in _lines_with_rules(instance).items():
        here = {name: instance.jobs[name].get("family") for name, lines in lines_of.items() if line in lines}
        families = Families(list(filter(None, here.values())), instance.lines[line].get("initial_family"))
        rules = [(rule["from"], rule["to"]) for rule in owner["changeovers"]]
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


def _lines_with_rules(instance: NextInstance) -> dict[LineId, Fields]:
    """Each with the owner of its changeovers. A line's own empty list means that it has no setups."""
    owners = {line: instance.setups_of(line) for line in instance.lines}
    return {
        line: owner
        for line, owner in owners.items()
        if owner.get("changeovers") or (owner is instance.fields and owner.get("changeovers") is not None)
    }
