"""Setups that follow from the jobs' attributes, and which rule applies between which values."""

from collections.abc import Iterable, Iterator
from typing import Literal

import numpy as np
from pydantic import ConfigDict, Field, StrictBool

from duewindow.model.faults import Flaw
from duewindow.model.values.attributes import ANY, AttributeName, Measure, Value, ValueOrAny
from duewindow.model.values.base import Fields, Input, is_absent
from duewindow.model.values.decimals import MILLION, Floats, Integers, millionths, scale_for
from duewindow.model.values.types import Amount, Duration, not_negative
from duewindow.model.values.unchecked import valid

SetupTimeMode = Literal["sum", "longest"]

STEPS = ("rises_over", "falls_over")
RATES = ("time_per_unit", "cost_per_unit")


class SetupRule(Input):
    """The setup for a change in one attribute. For each attribute, the first rule that matches wins."""

    model_config = ConfigDict(serialize_by_alias=True)

    attribute: AttributeName = Field(description="A name in the jobs' `attributes`.")
    from_: ValueOrAny | None = Field(
        default=None,
        alias="from",
        exclude_if=is_absent,
        description="The previous job's value. Left out or `*`: any other than the next job's.",
    )
    to: ValueOrAny | None = Field(
        default=None,
        exclude_if=is_absent,
        description="The next job's value. Left out or `*`: any other than the previous job's.",
    )
    rises_over: Measure | None = Field(
        default=None,
        exclude_if=is_absent,
        description="In place of `from` and `to`: matches where the number rises by more than this.",
    )
    falls_over: Measure | None = Field(
        default=None,
        exclude_if=is_absent,
        description="In place of `from` and `to`: matches where the number falls by more than this.",
    )
    time: Duration = Field(default=0, description="How long the setup takes.")
    cost: Amount = Field(default=0, description="Added to the objective.")
    time_per_unit: Duration = Field(default=0, description="For each unit of the whole difference.")
    cost_per_unit: Amount = Field(default=0, description="For each unit of the whole difference.")
    forbidden: StrictBool = Field(default=False, description="The two jobs may not be neighbours.")

    @classmethod
    def _flaws_between(cls, fields: Fields) -> Iterator[Flaw]:
        prices = [name for name in ("time", "cost", *RATES) if valid(not_negative, fields.get(name))]
        for name in prices if fields.get("forbidden") is True else ():
            yield Flaw((name,), "has no meaning on a forbidden change: remove one of the two")
        step = next((name for name in STEPS if fields.get(name) is not None), None)
        rate = next((name for name in RATES if name in prices), None)
        for side in (side for side in ("from", "to") if fields.get(side) not in (None, ANY)):
            if step:
                yield Flaw((side,), f"cannot be combined with {step}: give values or a difference")
            elif rate and isinstance(fields[side], str):
                yield Flaw((side,), f"must be a number, as {rate} is for the difference between two")

    @property
    def sides(self) -> tuple[Value, Value] | None:
        """None for a rule that goes by the difference."""
        if self.rises_over is not None or self.falls_over is not None:
            return None
        return ANY if self.from_ is None else self.from_, ANY if self.to is None else self.to

    @property
    def needs_numbers(self) -> bool:
        return self.sides is None or self.has_rate

    @property
    def has_rate(self) -> bool:
        return bool(self.time_per_unit or self.cost_per_unit)


class AttributeRules:
    """The rules for one attribute, arranged so that many pairs of values are matched at once.

    Values and rules are known by their positions in `values` and `rules`.
    """

    def __init__(self, by_position: dict[int, SetupRule], values: Iterable[Value]) -> None:
        self.positions, rules = list(by_position), list(by_position.values())  # in all `setup_rules`
        self.name, self.rules, self.values = rules[0].attribute, rules, list(dict.fromkeys(values))
        self.index: dict[Value | None, int] = {value: k for k, value in enumerate(self.values)}
        self.has_numbers = any(rule.needs_numbers for rule in rules)
        exact = [millionths(v) if self.has_numbers and not isinstance(v, str) else 0 for v in self.values]
        self.scale = scale_for(exact)
        self.numbers = np.array([number * self.scale // MILLION for number in exact], np.float64)  # whole

        first: dict[tuple[Value | None, Value | None] | None, int] = {
            rule.sides: k for k, rule in reversed(list(enumerate(rules)))
        }
        none, index = len(rules), self.index
        anything = first.get((ANY, ANY), none)
        self._from = np.array([min(first.get((v, ANY), none), anything) for v in index], np.int64)
        self._to = np.array([first.get((ANY, v), none) for v in index], np.int64)
        pairs = {
            index[sides[0]] * len(index) + index[sides[1]]: k
            for sides, k in first.items()
            if sides and sides[0] in index and sides[1] in index
        }
        self._pairs, self._pair_rules = np.array([*sorted(pairs.items()), (len(index) ** 2, none)]).T
        self._rises, self._falls = (self._ladder(name) for name in STEPS)

    def _ladder(self, name: str) -> tuple[Floats, Integers]:
        """The thresholds in order, and the first rule that matches once so many of them are passed."""
        given = ((getattr(rule, name), k) for k, rule in enumerate(self.rules))
        steps = sorted((millionths(over) * self.scale // MILLION, k) for over, k in given if over is not None)
        first = np.minimum.accumulate([len(self.rules), *(k for _, k in steps)])
        return np.array([over for over, _ in steps], np.float64), first

    def between(self, sources: Integers | int, targets: Integers) -> Integers:
        """The first rule that matches each pair, or the number of rules where none does."""
        none, rise = len(self.rules), self.numbers[targets] - self.numbers[sources]
        rule = np.minimum(self._from[sources], self._to[targets])
        for (thresholds, first), step in ((self._rises, rise), (self._falls, -rise)):
            rule = np.minimum(rule, first[thresholds.searchsorted(step)])
        pairs = sources * len(self.values) + targets
        found = self._pairs.searchsorted(pairs)
        named = np.where(self._pairs[found] == pairs, self._pair_rules[found], none)
        return np.where(sources == targets, named, np.minimum(named, rule))
