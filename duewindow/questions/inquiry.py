"""The searches that find what one wish would cost.

A search also improves the plan where the wish has no part. So the answer is not compared with the plan, but
with the cheaper of two searches without the wish: one from the plan, and one from the answer itself.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple, Protocol

from duewindow.analysis.layout import sequence_of
from duewindow.model import Instance, Request, Result, Row
from duewindow.model.validation.sequences import Ids
from duewindow.model.values.decimals import MILLION, millionths
from duewindow.model.wish import Wish
from duewindow.questions.variants import Variants


class Found(NamedTuple):
    request: Request
    result: Result

    @property
    def sequence(self) -> Ids:
        return sequence_of(self.request.instance, self.result.schedule)

    def row(self, name: str) -> Row | None:
        return next((row for row in self.result.schedule if row.id == name), None)


class Searches(Protocol):
    """Runs the searches of one question, under one time limit."""

    @property
    def is_stopped(self) -> bool: ...

    @property
    def has_time(self) -> bool: ...

    def search(
        self, instance: Instance, start: Ids, share: float, *, patience: float = 0, explains: bool = False
    ) -> Found:
        """Takes `share` of the time that is left, or up to `patience` of it while it has no schedule."""


@dataclass(frozen=True)
class Finding:
    variants: Variants
    wished: Found
    without: Found
    is_proved: bool  # No search that it rests on could have done better.
    is_fairly_compared: bool = False  # `without` has all that `wished` has saved elsewhere.
    is_let_go: bool = False


def inquire(request: Request, wish: Wish, searches: Searches) -> Finding:
    instance, start = request.instance, request.initial_sequence
    move_cost = instance.move_cost or 0
    free = Variants(instance, wish, wish.let_go_move_cost or move_cost, None)
    if not wish.keep_order:
        return _Inquiry(free, searches).run(start)
    held = _Inquiry(Variants(instance, wish, move_cost, wish.sequence), searches).run(start)
    if held.wished.result.has_plan or searches.is_stopped:
        return held
    let_go = _Inquiry(free, searches).run(start)
    had_to = held.wished.result.status == "infeasible"
    return replace(let_go, is_let_go=True, is_proved=let_go.is_proved and had_to)


def end_of(found: Found, variants: Variants) -> int:
    """The order's, in the steps of the question's instance."""
    row = found.row(variants.wish.order)
    assert row is not None
    return millionths(row.end) * variants.instance.scaled.time_scale // MILLION


class _Inquiry:
    """With one choice of how much may move."""

    def __init__(self, variants: Variants, searches: Searches) -> None:
        self._variants, self._searches, self._search = variants, searches, searches.search
        self._is_last = variants.kept is None  # Otherwise time must remain to let the others go.
        self._by = variants.due if variants.wish.kind == "on_time" else None
        self._is_urgent = variants.due is None

    def run(self, start: Ids | None) -> Finding:
        variants, plan = self._variants, self._variants.wish.sequence
        baseline = variants.without_wish()
        without = self._search(baseline, plan, 0.2, patience=0.3, explains=self._is_last)
        wished = self._search(
            self._wanted(variants),
            start or (self._fitted_in(without.sequence) if without.result.has_plan else plan),
            0.3 if self._is_urgent else 0.7,
            patience=0.9 if self._is_last else 0.4,
            explains=self._is_last and without.result.status != "infeasible",
        )
        if not wished.result.has_plan:
            if self._is_last and without.result.status == "unknown" and self._searches.has_time:
                without = self._search(baseline, plan, 0, patience=1, explains=True)
            return Finding(variants, wished, without, is_proved=_is_closed(wished))
        is_earliest = True
        if self._is_urgent:
            wished, is_earliest = self._earliest(wished)
        is_fair = _is_closed(without) or not self._searches.is_stopped
        if is_fair and not _is_closed(without):
            without = _better(without, self._search(baseline, wished.sequence, 1))
        is_proved = is_earliest and _is_closed(wished) and _is_closed(without)
        return Finding(variants, wished, without, is_proved, is_fair)

    def _wanted(self, variants: Variants) -> Instance:
        return variants.at_once() if self._is_urgent else variants.with_wish(self._by)

    def _fitted_in(self, others: Ids) -> Ids:
        """The order among the others as they stand, so that a short, freer search ends no worse."""
        if self._variants.kept is not None or not self._searches.has_time:
            return others
        fitted = self._search(self._wanted(replace(self._variants, kept=others)), others, 0.15)
        return fitted.sequence if fitted.result.has_plan else others

    def _earliest(self, found: Found) -> tuple[Found, bool]:
        """The cheapest way to the earliest end, at the true costs, and whether no earlier end is possible."""
        variants, is_earliest = self._variants, False
        # A fee or a setup may outweigh the made-up cost, but not a deadline.
        while self._searches.has_time:
            sooner = self._search(variants.at_once(end_of(found, variants) - 1), found.sequence, 0.15)
            if not sooner.result.has_plan:
                is_earliest = sooner.result.status == "infeasible"
                break
            found = sooner
        return self._search(variants.with_wish(end_of(found, variants)), found.sequence, 0.6), is_earliest


def _is_closed(found: Found) -> bool:
    return found.result.status in ("optimal", "infeasible")


def _better(first: Found, second: Found) -> Found:
    """Of two that cost the same, the first stays, with the second's proof."""
    if first.result.objective is None:
        return second
    if second.result.objective is None or second.result.objective > first.result.objective:
        return first
    if second.result.objective < first.result.objective:
        return second
    return first._replace(result=first.result.model_copy(update={"status": second.result.status}))
