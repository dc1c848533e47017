"""Sorts the fields that come with a book as text: the revision's own, and the answers about the file."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from duewindow.model import Fault, InvalidInput, Revision
from duewindow.model.faults import listing, quoted
from duewindow.model.values.decimals import Number, exact
from duewindow.model.values.unchecked import valid
from duewindow.reading.answers import id_list, json_or_text
from duewindow.reading.json_file import decode_json
from duewindow.reading.options import (
    REQUEST_FIELDS,
    TRUTHS,
    ReadingOptions,
    parse_options,
    refuse_unknown,
    request_value,
    with_saved_answers,
)

BOOK_OPTIONS = ("like", "time_zero", "ignore")
REVISION_FIELDS = tuple(name for name in Revision.model_fields if name != "orders")
IGNORABLE = ("setups", "shifts", "downtime", "lines", "frozen")


class Answers(NamedTuple):
    reading: ReadingOptions
    like: dict[str, str]  # for each new order, the one whose setups it copies
    time_zero: Number | None  # the file's time 0 on the plan's clock
    ignore: frozenset[str]


def split_fields(fields: Mapping[str, str]) -> tuple[dict[str, Any], Answers]:
    """The revision as JSON data, and the answers. A blank field is left out, as forms send them."""
    fields = with_saved_answers(fields)
    refuse_unknown(
        fields, tuple(dict.fromkeys((*REVISION_FIELDS, *BOOK_OPTIONS, *ReadingOptions.model_fields)))
    )
    given = {name: text.strip() for name, text in fields.items() if text.strip()}
    revision = {}
    for name in filter(given.__contains__, REVISION_FIELDS):
        value = revision_value(name, given[name])
        if not (name in ReadingOptions.model_fields and isinstance(value, str)):  # as a move_cost of 20/h is
            revision[name] = value
            del given[name]
    like, zero, ignore = (given.pop(name, None) for name in BOOK_OPTIONS)
    return revision, Answers(parse_options(given), _like(like), _time_zero(zero), _ignore(ignore))


def revision_value(name: str, text: str) -> Any:
    """The value as JSON would hold it. Text that makes none is left for the model to refuse."""
    if name in REQUEST_FIELDS or name == "sequence":
        return request_value(name, text)
    if text.lower() in TRUTHS and (
        name not in Revision.model_fields or Revision.model_fields[name].annotation is bool
    ):
        return TRUTHS[text.lower()]
    try:
        return decode_json(text.encode(errors="replace"))
    except InvalidInput as error:
        if text.startswith(("{", "[")):
            raise _refusal(name, text, error.faults[0].detail) from None
        return text


def _like(text: str | None) -> dict[str, str]:
    like = valid(json_or_text, text or "{}")
    if not (isinstance(like, dict) and all(type(id) in (str, int) for id in like.values())):
        raise _refusal("like", text, 'expected JSON such as {"new order": "order of the plan"}')
    return {new: str(old) for new, old in like.items()}


def _time_zero(text: str | None) -> Number | None:
    if text is None:
        return None
    zero: Number | None = valid(exact, valid(json_or_text, text))
    if zero is None:
        raise _refusal("time_zero", text, "expected a number on the plan's clock, such as 0 or 1440")
    return zero


def _ignore(text: str | None) -> frozenset[str]:
    names = frozenset(map(str, id_list(text or "")))
    if not names.issubset(IGNORABLE):
        raise _refusal("ignore", text, f"expected any of {listing(IGNORABLE)}, between commas")
    return names


def _refusal(name: str, text: str | None, why: str) -> InvalidInput:
    return InvalidInput([Fault(pointer=f"/{name}", detail=f"{name} is {quoted(text)}: {why}")])
