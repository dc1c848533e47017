"""From decoded JSON to validated input, or to a list of every fault in words that name the job."""

from collections.abc import Callable, Iterable
from typing import TypeVar

from pydantic import ValidationError

from duewindow.model.faults import Fault, Flaw, InvalidInput, Path, TooLarge, pointer_to
from duewindow.model.instance import MAY_BE_EMPTY, Instance
from duewindow.model.limits import Limits
from duewindow.model.question import PlanQuestion
from duewindow.model.request import EvaluationRequest, Request
from duewindow.model.revision import Revision
from duewindow.model.validation.sizes import excesses, revision_excesses
from duewindow.model.validation.subjects import Subjects, subject_in_question, subject_in_revision
from duewindow.model.values.base import Input, flaws_in
from duewindow.model.values.decimals import finite
from duewindow.model.values.unchecked import fields_of, valid

_Model = TypeVar("_Model", bound=Input)
_DEFAULT_LIMITS = Limits()


def parse_instance(data: object, limits: Limits = _DEFAULT_LIMITS) -> Instance:
    return _parse(Instance, data, (), limits, [])


def parse_evaluation(data: object, limits: Limits = _DEFAULT_LIMITS) -> EvaluationRequest:
    return _parse(EvaluationRequest, data, ("instance",), limits, [])


def parse_request(data: object, limits: Limits = _DEFAULT_LIMITS) -> Request:
    asked = fields_of(data).get("time_limit")
    flaws = []
    if "jobs" in fields_of(data) and "instance" not in fields_of(data):
        flaws.append(Flaw((), 'looks like a bare instance: send it as {"instance": ...}'))
    if (valid(finite, asked) or 0) > limits.max_time_limit:
        flaws.append(Flaw(("time_limit",), f"must be at most {limits.max_time_limit:g} seconds, not {asked}"))
    request = _parse(Request, data, ("instance",), limits, flaws)
    if request.question:
        _require_revision(request.question.revision, limits)
    if request.time_limit > limits.max_time_limit:  # the default, which nobody asked for
        return request.model_copy(update={"time_limit": limits.max_time_limit})
    return request


def parse_revision(data: object, limits: Limits = _DEFAULT_LIMITS) -> Revision:
    """Finds what is wrong with it whatever plan it revises."""
    return _parse_changes(Revision, data, limits, subject_in_revision)


def parse_question(data: object, limits: Limits = _DEFAULT_LIMITS) -> PlanQuestion:
    return _parse_changes(PlanQuestion, data, limits, subject_in_question)


def _parse_changes(
    model: type[_Model], data: object, limits: Limits, subject: Callable[[object, Path], str]
) -> _Model:
    if excess := next(revision_excesses(data, limits), None):
        raise TooLarge([excess])
    try:
        return model.model_validate(data)
    except ValidationError as error:
        raise InvalidInput(sentence(subject(data, flaw.path), flaw) for flaw in flaws_in(error)) from None


def _require_revision(data: object, limits: Limits) -> None:
    """A request cannot name the type of its question's revision, as a revision has a request's options."""
    try:
        parse_revision(data, limits)
    except InvalidInput as error:
        inside = (fault.at(f"/question/revision{fault.pointer}") for fault in error.faults)
        raise type(error)(inside) from None


def revision_faults(revision: object, flaws: Iterable[Flaw]) -> Iterable[Fault]:
    return (sentence(subject_in_revision(revision, flaw.path), flaw) for flaw in flaws)


def _parse(model: type[_Model], data: object, root: Path, limits: Limits, flaws: list[Flaw]) -> _Model:
    """`root` leads from `data` to the instance."""
    instance = fields_of(data).get("instance") if root else data
    if excess := next(excesses(data, instance, root, limits), None):
        raise TooLarge([excess])
    is_revised = model is Request and fields_of(data).get("record") is not None
    try:
        parsed = model.model_validate(data, context=MAY_BE_EMPTY if is_revised else None)
    except ValidationError as error:
        flaws = flaws + flaws_in(error)
    if flaws:
        names = Subjects(instance)
        raise InvalidInput(_fault(flaw, root, names) for flaw in flaws)
    return parsed


def _fault(flaw: Flaw, root: Path, names: Subjects) -> Fault:
    inside = flaw.path[: len(root)] == root
    subject = names.of(flaw.path[len(root) :]) if inside else names.of(flaw.path, "The request")
    return sentence(subject, flaw)


def sentence(subject: str, flaw: Flaw) -> Fault:
    stop = "" if flaw.complaint.endswith("?") else "."
    detail = f"{subject} {flaw.complaint}{stop}"
    # Pydantic and all of our own checks open with these words for a missing field.
    code = flaw.code or ("required" if flaw.complaint.startswith("is required") else None)
    return Fault(pointer=pointer_to(flaw.path), detail=detail, code=code, job=flaw.job)
