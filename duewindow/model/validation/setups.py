"""Checks of the setup fields against each other and the jobs. They run even where values are malformed."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from duewindow.model.faults import Flaw, Path, quoted
from duewindow.model.limits import MAX_RULED_ATTRIBUTES
from duewindow.model.plant.changeovers import Families, match_rules
from duewindow.model.plant.line import FIRST_SETUPS, MATRICES, RULE_LISTS, SETUP_FIELDS
from duewindow.model.validation.attributes import (
    Need,
    initial_flaws,
    needs_of_limits,
    needs_of_rules,
    rule_list_flaws,
    unmet,
)
from duewindow.model.validation.parts import lines_of
from duewindow.model.values.base import Fields
from duewindow.model.values.types import family, label
from duewindow.model.values.unchecked import fields_of, is_list, items_of, valid

_Lines = list[tuple[Path, Fields]]


def setup_flaws(
    instance: Fields, jobs: list[Fields], places: list[list[str | None] | None]
) -> Iterator[Flaw]:
    """`places` holds the lines of each job, or None for any."""
    lines = lines_of(instance)
    yield from _sharing_flaws(instance, lines)
    own = {
        path: line
        for path, line in lines
        if path != ("machine",) and any(line.get(name) is not None for name in SETUP_FIELDS)
    }
    sharers = [(path, line) for path, line in lines if path not in own]
    owners: list[tuple[Path, Fields, _Lines]] = [((), instance, sharers)]
    owners += [(path, line, [(path, line)]) for path, line in own.items()]
    family_of = [valid(family, job.get("family")) for job in jobs]
    lines_of_job = [names and set(names) for names in places]
    without_family = {j for j, job in enumerate(jobs) if job and job.get("family") is None}

    def jobs_on(line: Fields) -> list[int]:
        line_id = valid(label, line.get("id"))
        return [j for j, ids in enumerate(lines_of_job) if not ids or line_id is None or line_id in ids]

    yield from _attribute_flaws(owners, jobs, jobs_on)
    for path, owner, users in owners:
        yield from _form_flaws(path, owner, len(jobs))
        if owner.get("changeovers") is None:
            yield from _idle_families(owner, users)
            continue
        if path and not items_of(owner["changeovers"]):
            continue  # this line has no setups
        families = []
        for _, line in users:
            here = jobs_on(line)
            for j in sorted(without_family.intersection(here)):
                without_family.remove(j)
                whose = f"line {quoted(valid(label, line.get('id')))}" if path else "the instance"
                yield Flaw(("jobs", j, "family"), f"is required, as {whose} has changeovers")
            names = list(filter(None, (family_of[j] for j in here)))
            families.append(Families(names, valid(family, line.get("initial_family"))))
        yield from _uncovered((*path, "changeovers"), owner["changeovers"], families)


def _attribute_flaws(
    owners: list[tuple[Path, Fields, _Lines]], jobs: list[Fields], jobs_on: Callable[[Fields], list[int]]
) -> Iterator[Flaw]:
    """Each value is reported once, however many lines need it."""
    checked: dict[Need, set[int]] = {}
    reported = set()
    for path, owner, users in owners:
        of_rules = needs_of_rules(owner.get("setup_rules"), _of_line(path, owner))
        yield from rule_list_flaws(path, owner, of_rules)
        if len(of_rules) > MAX_RULED_ATTRIBUTES:
            continue
        for place, line in users:
            yield from initial_flaws(place, line, of_rules)
            needs = [*of_rules, *needs_of_limits(line, _of_line(place, line))]
            here = {j for j in jobs_on(line) if jobs[j]} if needs else set()
            for need in needs:
                done = checked.setdefault(need._replace(user=""), set())
                for j in sorted(here - done):
                    if (flaw := unmet(jobs[j], need)) and (j, flaw.path) not in reported:
                        reported.add((j, flaw.path))
                        yield flaw.at("jobs", j, *flaw.path)
                done |= here


def _of_line(path: Path, line: Fields) -> str:
    return f" of line {quoted(valid(label, line.get('id')))}" if path[1:] else ""


def _sharing_flaws(instance: Fields, lines: _Lines) -> Iterator[Flaw]:
    for path, line in (entry for entry in lines if entry[1].get("shares_matrices") is True):
        if rules := _rule_list_of(instance):
            yield Flaw((*path, "shares_matrices"), f"needs matrices to share, but the instance has {rules}")
        for name in (name for name in (*RULE_LISTS, *MATRICES) if line.get(name) is not None):
            yield Flaw((*path, name), "cannot be combined with shares_matrices: give one or the other")


def _rule_list_of(owner: Fields) -> str | None:
    return next((name for name in RULE_LISTS if owner.get(name) is not None), None)


def _idle_families(owner: Fields, users: _Lines) -> Iterator[Flaw]:
    """Of lines without changeovers."""
    instead = "initial_setup_times" if owner.get("setup_rules") is None else "initial_attributes"
    for place, line in users:
        if line.get("initial_family") is not None and all(
            need.name != "family" for need in needs_of_limits(line)
        ):
            yield Flaw((*place, "initial_family"), f"needs changeovers; without them, use {instead}")


def _form_flaws(path: Path, owner: Fields, n: int) -> Iterator[Flaw]:
    """Setups come as rules or as matrices."""
    if rules := _rule_list_of(owner):
        for name in (name for name in (*MATRICES, *FIRST_SETUPS) if owner.get(name) is not None):
            yield Flaw((*path, name), f"cannot be combined with {rules}: give one or the other")
        return
    yield from shape_flaws(path, owner, n)

    times = items_of(owner.get("setup_times"))
    for i, row in enumerate(items_of(owner.get("setup_costs"))):
        for j in _missing_costs(items_of(row), items_of(times[i]) if i < len(times) else ()):
            if i != j:
                yield Flaw(
                    (*path, "setup_costs", i, j), "is null: give a cost, or forbid the pair in setup_times"
                )
    first_times, first_costs = (items_of(owner.get(name)) for name in FIRST_SETUPS)
    for j in _missing_costs(first_costs, first_times):
        complaint = "is null: give a cost, or forbid going first with a null in initial_setup_times"
        yield Flaw((*path, "initial_setup_costs", j), complaint)


def shape_flaws(path: Path, owner: Fields, n: int) -> Iterator[Flaw]:
    for name in FIRST_SETUPS:
        yield from _length_flaws((*path, name), owner.get(name), "entry", n)
    for name in MATRICES:
        yield from _length_flaws((*path, name), owner.get(name), "row", n)
        for i, row in enumerate(items_of(owner.get(name))):
            yield from _length_flaws((*path, name, i), row, "entry", n)


def _length_flaws(path: Path, value: Any, part: str, n: int) -> Iterator[Flaw]:
    if is_list(value) and len(value) != n:
        yield Flaw(path, f"must have one {part} for each job: {n:,}, not {len(value):,}")


def _missing_costs(costs: Sequence[Any], times: Sequence[Any]) -> Iterator[int]:
    """Where a setup that is allowed has no cost."""
    if type(None) in set(map(type, costs)):
        for j, cost in enumerate(costs):
            if cost is None and not (j < len(times) and times[j] is None):
                yield j


def _uncovered(path: Path, changeovers: object, lines: list[Families]) -> Iterator[Flaw]:
    rules = []
    for rule in map(fields_of, items_of(changeovers)):
        source, target = valid(label, rule.get("from", rule.get("from_"))), valid(label, rule.get("to"))
        if source is None or target is None:
            return  # what a malformed rule covers is anybody's guess
        rules.append((source, target))
    if is_list(changeovers) and ("*", "*") not in rules:
        for source, target in match_rules(rules, lines).uncovered():
            yield Flaw(path, f"has no rule from family {quoted(source)} to {quoted(target)}", "no_changeover")
