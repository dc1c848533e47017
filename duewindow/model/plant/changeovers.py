"""Changeover rules between product families, and which rule applies to which pair."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from pydantic import ConfigDict, Field, StrictBool

from duewindow.model.faults import Flaw
from duewindow.model.values.base import Fields, Input
from duewindow.model.values.types import Amount, Duration, Label, not_negative
from duewindow.model.values.unchecked import valid

ANY_FAMILY = "*"
NO_RULE = -1


class Changeover(Input):
    """The setup between two families. `*` matches any family, but never within one."""

    model_config = ConfigDict(serialize_by_alias=True)

    from_: Label = Field(alias="from", description="The family of the previous job, or `*`.")
    to: Label = Field(description="The family of the next job, or `*`.")
    time: Duration = Field(default=0, description="How long the setup takes.")
    cost: Amount = Field(default=0, description="Added to the objective.")
    forbidden: StrictBool = Field(default=False, description="`to` may not directly follow `from`.")

    @classmethod
    def _flaws_between(cls, fields: Fields) -> Iterator[Flaw]:
        for name in ("time", "cost"):
            given = valid(not_negative, fields.get(name))
            if given and fields.get("forbidden") is True:
                yield Flaw((name,), "has no meaning on a forbidden changeover: remove one of the two")


class Families(NamedTuple):
    """What can meet on one line."""

    of_jobs: Sequence[str]  # one for each job that may run there
    initial: str | None


@dataclass(frozen=True)
class RuleTable:
    """The first rule that matches each pair of families."""

    index: dict[str, int]  # each family's row and column
    rule: NDArray[np.int64]  # a position in the rules, or NO_RULE
    occurs: NDArray[np.bool_]  # whether some order on some line has this pair as neighbours

    def uncovered(self) -> Iterator[tuple[str, str]]:
        names = list(self.index)
        for i, j in np.argwhere(self.occurs & (self.rule == NO_RULE)):
            if i != j:
                yield names[i], names[j]

    def used_rules(self) -> list[int]:
        return list(np.unique(self.rule[self.occurs & (self.rule != NO_RULE)]).tolist())


def match_rules(rules: Sequence[tuple[str, str]], lines: Sequence[Families]) -> RuleTable:
    """`rules` holds each rule's two sides, and `lines` those that follow these rules."""
    predecessors = [Counter(filter(None, [*line.of_jobs, line.initial])) for line in lines]
    index = {name: i for i, name in enumerate(dict.fromkeys(name for each in predecessors for name in each))}
    where: dict[str, int | slice] = {**index, ANY_FAMILY: slice(None)}
    first: dict[tuple[str, str], int] = {}
    for position, sides in enumerate(rules):
        first.setdefault(sides, position)

    rule = np.full((len(index), len(index)), NO_RULE, dtype=np.int64)
    for (source, target), position in reversed(first.items()):
        if source in where and target in where:
            rule[where[source], where[target]] = position
    np.fill_diagonal(rule, [first.get((name, name), NO_RULE) for name in index])

    occurs = np.zeros(rule.shape, dtype=np.bool_)
    for line, counts in zip(lines, predecessors, strict=True):
        before, after = np.array([counts[name] for name in index]), np.zeros(len(index), dtype=np.bool_)
        after[[index[name] for name in line.of_jobs]] = True
        here = np.outer(before > 0, after)
        np.fill_diagonal(here, before > 1)
        occurs |= here
    return RuleTable(index, rule, occurs)
