"""Shrinks a proved infeasibility to a few rules, by dropping those that it can do without."""

import time
from collections.abc import Callable

from pydantic import ValidationError

from duewindow.analysis.conflicts.case import SKIPPING
from duewindow.analysis.conflicts.plain import plain_conflict
from duewindow.analysis.conflicts.relaxing import keeping
from duewindow.analysis.conflicts.rules import Rule, describe, rules_of
from duewindow.analysis.wording import Words
from duewindow.model import Instance

_MOST_SHOWN = 25


def explain(instance: Instance, proves_infeasible: Callable[[Instance], bool], seconds: float = 1.0) -> str:
    """Name rules of an infeasible instance that cannot all hold.

    `proves_infeasible` says False where it cannot tell, and no trial begins after `seconds`.
    Either may leave rules in the answer that it could do without, but never makes it false.
    """
    deadline = time.monotonic() + seconds
    if conflict := plain_conflict(instance):
        return conflict

    def still_infeasible(rules: list[Rule]) -> bool:
        try:
            relaxed = keeping(instance, rules)
        except ValidationError:  # with an earlier opening, the shifts may pass their limit
            return False
        return plain_conflict(relaxed) is not None or proves_infeasible(relaxed)

    rules, words = _shrink(rules_of(instance), still_infeasible, deadline), Words(instance)
    shown = [describe(instance, words, rule) for rule in rules[::-1][:_MOST_SHOWN]]
    if len(rules) > _MOST_SHOWN:
        shown.append(f"and {len(rules) - _MOST_SHOWN:,} more")
    reason = f"No order of the jobs keeps all of these rules, so one must give way: {'; '.join(shown)}."
    lacks_room = any(rule.kind in ("deadline", "fixed_start") for rule in rules)
    return f"{reason} {SKIPPING}" if lacks_room else reason


def _shrink(rules: list[Rule], still_infeasible: Callable[[list[Rule]], bool], deadline: float) -> list[Rule]:
    """Drop halves, then quarters and so on: a small conflict among many rules takes few trials."""
    size = len(rules)
    while size > 1:
        size, position = (min(size, len(rules)) + 1) // 2, 0
        while position < len(rules) and time.monotonic() < deadline:
            others = rules[:position] + rules[position + size :]
            if others and still_infeasible(others):
                rules = others
            else:
                position += size
    return rules
