"""`ask`: from a plan and a question to the request whose solve answers it."""

from typing import Any

from duewindow.model import Fault, InvalidInput, Limits, Options, PlanQuestion, Request, Result
from duewindow.model.limits import ALREADY_ADMITTED
from duewindow.model.parsing import parse_question, parse_request
from duewindow.revising import revise
from duewindow.revising.solved import Data

_OPTIONS = {*Options.model_fields, "callback_url"}
# The plan's own options may name a formulation that has no costs of moving, or a long search.
_NOT_INHERITED = {"formulation", "time_limit", "stall_limit", "gap_limit"}


def ask(
    request: Request | Data,
    result: Result | Data,
    question: PlanQuestion | Data,
    *,
    limits: Limits | None = None,
) -> Request:
    """The request for which `solve` gives a result with an `answer`. Each argument is an object or JSON data.

    Raises InvalidInput, with pointers into the question. The new request must keep within `limits`.
    """
    limits = limits or (ALREADY_ADMITTED if isinstance(request, Request) else Limits())
    question = parse_question(question, limits)
    try:
        return _request_for(request, result, question, limits)
    except InvalidInput as error:
        raise type(error)(_traced(fault, question) for fault in error.faults) from None


def _request_for(
    request: Request | Data, result: Result | Data, question: PlanQuestion, limits: Limits
) -> Request:
    def revised(revision: Data) -> Request:
        return revise(request, result, {**revision, **quick}, limits=limits)

    quick = question.model_dump(include=_NOT_INHERITED)
    if "time_limit" not in question.model_fields_set:
        quick["time_limit"] = min(question.time_limit, limits.max_time_limit)
    revision = question.model_dump(mode="json", exclude={*_OPTIONS, "ready", "on_time"}, exclude_unset=True)
    if question.ready:
        order = question.ready.model_dump(mode="json", exclude_unset=True)
        revision["add"] = [*revision.get("add", ()), order]
    is_priced = question.move_cost is not None or "steady" in question.model_fields_set
    steady: dict[str, Any] = {} if is_priced else {"steady": True}
    held_moves = {"move_cost": 0} if question.keep_order and steady else steady

    held = revised(revision | held_moves)
    # The instance is that of the others being let go, so that every schedule of the question fits it.
    free = revised(revision | steady | {"keep_order": False}) if question.keep_order else held
    instance, move_cost = free.instance, held.instance.move_cost or 0
    wish: dict[str, Any] = {
        "kind": "ready" if question.ready else "on_time",
        "order": question.ready.id if question.ready else question.on_time,
        "sequence": held.initial_sequence,
        "keep_order": question.keep_order,
        "revision": revision | held_moves,
    }
    if held_moves != steady:
        wish["let_go_move_cost"] = instance.move_cost
    if instance.move_cost != move_cost:
        instance = instance.model_copy(update={"move_cost": move_cost})
    fields = {name: getattr(free, name) for name in free.model_fields_set - {"initial_sequence"}}
    fields |= question.model_dump(include=_OPTIONS, exclude_unset=True)
    return parse_request(fields | {"instance": instance, "question": wish}, limits)


def _traced(fault: Fault, question: PlanQuestion) -> Fault:
    """The new order is the last in `add`, and the id of `on_time` is the wish's `order`."""
    match fault.pointer.split("/")[1:]:
        case ["add", k, *rest] if int(k) == len(question.add):
            return fault.at("/".join(["/ready", *rest]))
        case ["add"] if question.ready:
            return fault.at("/ready")
        case ["question", "order"]:
            return fault.at("/on_time").worded(fault.detail.replace("question.order", "on_time", 1))
    return fault
