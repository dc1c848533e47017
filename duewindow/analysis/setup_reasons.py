"""What each setup is for, in a few words for the shop floor: "colour white to black, width +40"."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import groupby

import numpy as np

from duewindow.model import Instance, Row
from duewindow.model.plant.changeovers import NO_RULE
from duewindow.model.plant.line import GivenLine, attribute_rules, rule_table
from duewindow.model.plant.setup_rules import AttributeRules
from duewindow.model.values.attributes import Value

RESET = "reset"

_Pairs = list[tuple[int | None, int]]  # neighbours, where None is the line's initial state


def setup_reasons(instance: Instance, rows: Sequence[Row]) -> list[str | None]:
    """For each row of a whole schedule. None where it has no setup, or only one from a matrix."""
    position = {job.id: j for j, job in enumerate(instance.jobs)}
    lines, reasons = {line.id: line for line in instance.lines}, list[str | None]()
    for name, group in groupby(rows, lambda row: row.machine):
        own = list(group)
        jobs = [position[row.id] for row in own]
        changes = _changes(lines[name], list(zip([None, *jobs], jobs, strict=False)))
        reasons += [RESET if row.reset else change or None for row, change in zip(own, changes, strict=True)]
    return reasons


def _changes(line: GivenLine, pairs: _Pairs) -> list[str]:
    """Only what takes time, costs something or is forbidden is named."""
    parts = [_family_changes(line, pairs)]
    parts += [_attribute_changes(line, attribute, pairs) for attribute in attribute_rules([line])]
    return [", ".join(filter(None, words)) for words in zip(*parts, strict=True)]


def _family_changes(line: GivenLine, pairs: _Pairs) -> Iterator[str]:
    rules = line.setups.changeovers
    table = rule_table([line]) if rules else None
    for previous, job in pairs:
        source, target = line.family(previous), line.family(job)
        k = table.rule[table.index[source], table.index[target]] if table and source and target else NO_RULE
        rule = rules[k] if rules and k != NO_RULE else None
        yield f"family {source} to {target}" if rule and (rule.time or rule.cost or rule.forbidden) else ""


def _attribute_changes(line: GivenLine, attribute: AttributeRules, pairs: _Pairs) -> Iterator[str]:
    values = [
        (line.value(attribute.name, previous), line.value(attribute.name, job)) for previous, job in pairs
    ]
    sources, targets = np.array([[attribute.index.get(value, 0) for value in pair] for pair in values]).T
    for (source, target), k in zip(values, attribute.between(sources, targets).tolist(), strict=True):
        rule = attribute.rules[k] if k < len(attribute.rules) else None
        if rule is None or source is None or target is None:
            yield ""
        elif rule.time or rule.cost or rule.forbidden or (rule.has_rate and source != target):
            yield change_in_words(attribute, source, target)
        else:
            yield ""


def change_in_words(attribute: AttributeRules, source: Value, target: Value) -> str:
    """A number that no rule measures, such as a grade, is only a name."""
    if attribute.has_numbers and source != target:
        return f"{attribute.name} {(Decimal(str(target)) - Decimal(str(source))).normalize():+f}"
    return f"{attribute.name} {source} to {target}"
