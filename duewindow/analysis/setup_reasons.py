"""What each setup is for, in a few words for the shop floor: "colour white to black, width +40"."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import groupby

import numpy as np

from duewindow.model import Changeover, Instance, Row, SetupRule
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
    rules = {
        path: _Rules([instance.lines[line] for line in sharers])
        for path, sharers in instance.lines_by_setups.items()
    }
    for name, group in groupby(rows, lambda row: row.machine):
        line, own = lines[name], list(group)
        jobs = [position[row.id] for row in own]
        changes = rules[line.setups.path].changes(line, list(zip([None, *jobs], jobs, strict=False)))
        reasons += [RESET if row.reset else change or None for row, change in zip(own, changes, strict=True)]
    return reasons


class _Rules:
    """Of lines that take their setups from the same fields."""

    def __init__(self, lines: list[GivenLine]) -> None:
        self._changeovers = lines[0].setups.changeovers or []
        self._families = rule_table(lines) if self._changeovers else None
        self._attributes = attribute_rules(lines)

    def changes(self, line: GivenLine, pairs: _Pairs) -> list[str]:
        parts = [[self._family_change(*_values(line, "family", *pair)) for pair in pairs]]
        parts += [list(_attribute_changes(line, attribute, pairs)) for attribute in self._attributes]
        return [", ".join(filter(None, words)) for words in zip(*parts, strict=True)]

    def _family_change(self, source: Value | None, target: Value | None) -> str:
        if not ((table := self._families) and source and target):
            return ""
        k = table.rule[table.index[str(source)], table.index[str(target)]]
        return f"family {source} to {target}" if k != NO_RULE and _has_effect(self._changeovers[k]) else ""


def _attribute_changes(line: GivenLine, attribute: AttributeRules, pairs: _Pairs) -> Iterator[str]:
    """A number that no rule measures, such as a grade, is only a name."""
    name = attribute.name
    values = [_values(line, name, *pair) for pair in pairs]
    sources, targets = np.array([[attribute.index.get(value, 0) for value in pair] for pair in values]).T
    for (source, target), k in zip(values, attribute.between(sources, targets).tolist(), strict=True):
        rule, differs = attribute.rules[k] if k < len(attribute.rules) else None, source != target
        if rule is None or source is None or not (_has_effect(rule) or (rule.has_rate and differs)):
            yield ""
        elif attribute.has_numbers and differs:
            yield f"{name} {(Decimal(str(target)) - Decimal(str(source))).normalize():+f}"
        else:
            yield f"{name} {source} to {target}"


def _values(line: GivenLine, name: str, previous: int | None, job: int) -> tuple[Value | None, Value | None]:
    """Before and after. The first is None where no rule applies."""
    source, target = line.value(name, previous), line.value(name, job)
    return None if previous is None and line.machine.setup_done and source == target else source, target


def _has_effect(rule: Changeover | SetupRule) -> bool:
    return bool(rule.time or rule.cost or rule.forbidden)
