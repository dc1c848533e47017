"""Setup rules that forbid a change, in a planner's words and with the values that they keep apart."""

from collections.abc import Sequence

import numpy as np

from duewindow.model import SetupRule
from duewindow.model.faults import listing, quoted
from duewindow.model.plant.line import GivenLine, attribute_rules
from duewindow.model.plant.setup_rules import AttributeRules
from duewindow.model.values.attributes import ANY

_MOST_RULES = 3

_Ends = Sequence[int | None]  # jobs, or None for the line's initial state


def prohibition(rule: SetupRule) -> str:
    if rule.sides is None:
        steps = [("rise", rule.rises_over), ("fall", rule.falls_over)]
        ways = [verb + f" by more than {over}" * bool(over) for verb, over in steps if over is not None]
        return f"{rule.attribute} may not {' or '.join(ways)}"
    sides = zip(("from", "to"), rule.sides, strict=True)
    named = "".join(f" {side} {quoted(value)}" for side, value in sides if value != ANY)
    return f"{rule.attribute} may not change{named}"


class Prohibitions:
    def __init__(self, line: GivenLine) -> None:
        self._line = line
        self._attributes = [each for each in attribute_rules([line]) if any(r.forbidden for r in each.rules)]

    def between(self, sources: _Ends, targets: _Ends) -> list[str]:
        """A sentence for each rule in the way. An attribute that parts all the pairs is named alone."""
        found = [self._by_attribute(attribute, sources, targets) for attribute in self._attributes]
        decisive = [sentences for sentences, forbids_all in found if forbids_all]
        return (decisive[0] if decisive else [each for some, _ in found for each in some])[:_MOST_RULES]

    def _by_attribute(
        self, attribute: AttributeRules, sources: _Ends, targets: _Ends
    ) -> tuple[list[str], bool]:
        """Also says whether it forbids every pair."""
        before, after = (self._by_value(attribute, jobs) for jobs in (sources, targets))
        rows, columns = np.array(list(before), np.int64)[:, None], np.array(list(after), np.int64)
        matches, distance = (
            attribute.between(rows, columns),
            abs(attribute.numbers[rows] - attribute.numbers[columns]),
        )
        is_forbidden = np.array([*(rule.forbidden for rule in attribute.rules), False])[matches]
        sentences = []
        for k in np.unique(matches[is_forbidden])[:_MOST_RULES].tolist():
            row, column = divmod(int(np.where(matches == k, distance, np.inf).argmin()), len(columns))
            source, target = before[rows[row, 0]], after[columns[column]]
            step = f"from {self._with_value(attribute, source)} to {self._with_value(attribute, target)}"
            nearest = "even in the smallest step " if attribute.has_numbers and matches.size > 1 else ""
            sentences.append(
                f"By setup rule {attribute.positions[k] + 1}, {prohibition(attribute.rules[k])}, as it would "
                f"{nearest}{step}."
            )
        return sentences, bool(sentences and is_forbidden.all())

    def _by_value(self, attribute: AttributeRules, jobs: _Ends) -> dict[int, int | None]:
        """One of these jobs for each value that they have."""
        values = ((self._line.value(attribute.name, job), job) for job in reversed(jobs))
        return {attribute.index[value]: job for value, job in values if value is not None}

    def _with_value(self, attribute: AttributeRules, job: int | None) -> str:
        holder = "the machine's initial state" if job is None else f"job {quoted(self._line.jobs[job].id)}"
        return f"{holder} ({attribute.name} {quoted(self._line.value(attribute.name, job))})"


def values_on(lines: list[GivenLine], attribute: str) -> str:
    """Those of the jobs, from the least number up."""
    values = {line.value(attribute, job) for line in lines for job in line.jobs}
    return listing([quoted(value) for value in sorted(values, key=lambda value: (type(value) is str, value))])
