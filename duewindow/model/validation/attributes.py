"""Checks that jobs and lines have the values that setup rules and campaign limits name."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from duewindow.model.faults import Flaw, Path, quoted
from duewindow.model.limits import MAX_CAMPAIGN_LIMITS, MAX_RULED_ATTRIBUTES, MAX_STEP_RULES
from duewindow.model.plant.setup_rules import RATES, STEPS
from duewindow.model.values.attributes import attribute_name, attribute_value, grouping_name
from duewindow.model.values.base import Fields
from duewindow.model.values.decimals import exact
from duewindow.model.values.types import not_negative
from duewindow.model.values.unchecked import fields_of, items_of, valid


class Need(NamedTuple):
    """Every job that may run on a line must have this attribute, or a family."""

    name: str
    user: str  # the rule or limit, in words
    is_number: bool = False
    is_summed: bool = False


def needs_of_rules(rules: object, of_line: str) -> list[Need]:
    needs: dict[str, Need] = {}
    for k, rule in enumerate(map(fields_of, items_of(rules))):
        name = rule.get("attribute")
        if not (isinstance(name, str) and (name in needs or valid(attribute_name, name) is not None)):
            continue
        is_number = _has_step(rule) or any(valid(not_negative, rule.get(rate)) for rate in RATES)
        if name not in needs or is_number > needs[name].is_number:
            needs[name] = Need(name, f"setup rule {k + 1}{of_line}", is_number)
    return list(needs.values())


def _has_step(rule: Fields) -> bool:
    return any(rule.get(step) is not None for step in STEPS)


def rule_list_flaws(path: Path, owner: Fields, needs: list[Need]) -> Iterator[Flaw]:
    if owner.get("setup_time_mode") is not None and owner.get("setup_rules") is None:
        yield Flaw((*path, "setup_time_mode"), "must stand beside the setup_rules that it is for")
    rules = map(fields_of, items_of(owner.get("setup_rules")))
    if (count := sum(map(_has_step, rules))) > MAX_STEP_RULES:
        complaint = f"has {count:,} rules with rises_over or falls_over, and the limit is {MAX_STEP_RULES}"
        yield Flaw((*path, "setup_rules"), complaint)
    if len(needs) > MAX_RULED_ATTRIBUTES:
        complaint = f"names {len(needs):,} attributes, and the limit is {MAX_RULED_ATTRIBUTES}"
        yield Flaw((*path, "setup_rules"), complaint)


def needs_of_limits(line: Fields, of_line: str = "") -> list[Need]:
    needs, limits = [], items_of(fields_of(line.get("campaign")).get("limits"))
    for k, limit in enumerate(map(fields_of, limits[:MAX_CAMPAIGN_LIMITS])):
        user = f"campaign limit {k + 1}{of_line}"
        if name := valid(attribute_name, limit.get("of")):
            needs.append(Need(name, user, is_number=True, is_summed=True))
        if name := valid(grouping_name, limit.get("while_same")):
            needs.append(Need(name, user))
    return needs


def unmet(job: Fields, need: Need) -> Flaw | None:
    """With a path from the job. A malformed value has a fault of its own."""
    attributes, path = job.get("attributes"), ("attributes", need.name)
    missing = Flaw(path, f"is required, as {need.user} names it")
    if need.name == "family":
        return missing.at("family") if job.get("family") is None else None
    if attributes is None or (isinstance(attributes, Mapping) and need.name not in attributes):
        return missing
    value = fields_of(attributes).get(need.name)
    if need.is_summed and (valid(exact, value) or 0) < 0:
        return Flaw(path, f"must be 0 or more, as {need.user} adds it up, not {value}")
    return _not_a_number(path, value, need)


def initial_flaws(path: Path, line: Fields, needs: list[Need]) -> Iterator[Flaw]:
    """Of a line whose setup rules have these needs."""
    initial = fields_of(line.get("initial_attributes"))
    for need in needs:
        if flaw := _not_a_number((*path, "initial_attributes", need.name), initial.get(need.name), need):
            yield flaw


def _not_a_number(path: Path, value: object, need: Need) -> Flaw | None:
    if need.is_number and isinstance(value, str) and valid(attribute_value, value) is not None:
        return Flaw(path, f"must be a number for {need.user}, not the text {quoted(value)}")
    return None
