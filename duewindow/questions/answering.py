"""From what the searches have found to the answer, and the revision that takes it."""

from fractions import Fraction
from typing import Any

from duewindow.model import Answer, Revision
from duewindow.model.values.decimals import Number, unscaled
from duewindow.questions.inquiry import Finding, Found, end_of
from duewindow.revising import compare


def answer_to(finding: Finding) -> Answer:
    name, schedule = finding.variants.wish.order, finding.wished.result.schedule
    known: dict[str, Any] = {"order": name, "proved": finding.is_proved, "let_go": finding.is_let_go}
    if (row := finding.wished.row(name)) is None:
        return Answer(**known | _failure(finding))
    neighbours = [None, *(other.id for other in schedule if other.machine == row.machine)]
    is_compared = finding.is_fairly_compared and finding.without.result.has_plan
    return Answer(
        **known,
        outcome="found",
        end=row.end,
        end_at=row.end_at,
        machine=row.machine,
        follows=neighbours[neighbours.index(name) - 1],
        on_time=None if finding.variants.due is None else not row.tardiness,
        tardiness=row.tardiness,
        **(_effects(finding.without, finding.wished, name) if is_compared else {}),
        revision=_taking(finding),
    )


def _failure(finding: Finding) -> dict[str, Any]:
    wished, without = finding.wished.result, finding.without.result
    if finding.variants.kept is None:  # With the others held, a proof says nothing of letting them go.
        if without.status == "infeasible":
            return {"outcome": "plan_fails", "proved": True, "reason": without.reason}
        if wished.status == "infeasible":
            return {"outcome": "impossible", "proved": True, "reason": wished.reason}
    reason = "No way was found before the search ended, so there may still be one."
    return {"outcome": "not_found", "proved": False, "reason": reason}


def _effects(without: Found, wished: Found, name: str) -> dict[str, Any]:
    changes = compare(*without, *wished)
    own = _own_cost(wished, name) - _own_cost(without, name)
    return {
        "own_cost": _figure(own),
        "others_cost": _figure(_plant_cost(wished) - _plant_cost(without) - own),
        "cost_without": _figure(_plant_cost(without)),
        "newly_late": [other for other in changes.newly_late if other != name],
        "newly_skipped": [other for other in changes.newly_skipped if other != name],
        "worse": [setback for setback in changes.worse if setback.id != name],
        "moved": [move for move in changes.moved if move.id != name],
    }


def _own_cost(found: Found, name: str) -> Fraction:
    """What an order pays for itself: its penalties and its line, or else being skipped."""
    if row := found.row(name):
        return _sum(row.earliness_penalty, row.tardiness_penalty, row.machine_cost)
    return _sum(*(job.skip_cost for job in found.request.instance.jobs if job.id == name))


def _plant_cost(found: Found) -> Fraction:
    """The price of moving only steers the search. Nobody pays it."""
    return _sum(found.result.objective) - _sum(found.result.move_penalty)


def _sum(*figures: Number | None) -> Fraction:
    return sum((Fraction(str(figure or 0)) for figure in figures), Fraction())


def _figure(cost: Fraction) -> Number:
    return unscaled(*cost.as_integer_ratio())


def _taking(finding: Finding) -> dict[str, Any]:
    """The promise is the due date where that is met, and otherwise the end."""
    variants, wish = finding.variants, finding.variants.wish
    end = end_of(finding.wished, variants)
    promise = {"deadline": variants.deadline(end if variants.due is None else max(end, variants.due))}
    revision = Revision.model_validate(wish.revision).model_dump(mode="json", exclude_unset=True)
    edits = (edit for field in ("add", "change", "orders") for edit in revision.get(field) or ())
    if edit := next((edit for edit in edits if edit["id"] == wish.order), None):
        edit |= promise
    else:
        field = "change" if revision.get("orders") is None else "orders"
        revision[field] = [*revision.get(field, ()), {"id": wish.order, **promise}]
    if finding.is_let_go and wish.let_go_move_cost:
        revision["move_cost"] = wish.let_go_move_cost
    return revision | {"keep_order": True, "sequence": finding.wished.sequence, "formulation": "auto"}
