"""The attributes of a job or a line, such as a width or a colour: their names and their values."""

from collections.abc import Callable, Iterator, Mapping
from typing import Annotated, Any

from pydantic import PlainSerializer, PlainValidator, WithJsonSchema

from duewindow.model.faults import Flaw, quoted
from duewindow.model.limits import MAX_ATTRIBUTES, MAX_TEXT
from duewindow.model.values.base import refuse
from duewindow.model.values.decimals import Number, exact
from duewindow.model.values.types import NUMBER_SCHEMA, label, not_negative, text

Value = str | Number
_Check = Callable[[object], Value | None]

ANY = "*"
RESERVED_NAMES = ("family", "jobs", "processing_time")  # a campaign's limits give them another meaning


def attribute_name(value: object, or_else: tuple[str, ...] = ()) -> str:
    if (name := label(text(value))) in RESERVED_NAMES and name not in or_else:
        raise ValueError(f"cannot be {quoted(name)}: no attribute may have that name")
    return name


def value_or_any(value: object) -> Value:
    if isinstance(value, str):
        return label(value)
    if value is None or isinstance(value, bool | list | dict):
        raise ValueError(f"must be text or a number, not {quoted(value)}")
    return exact(value)


def attribute_value(value: object) -> Value:
    if (checked := value_or_any(value)) == ANY:
        raise ValueError('must not be "*", which stands for any value in setup_rules')
    return checked


def _attributes(given: object, check: _Check = attribute_value) -> dict[str, Any]:
    if not isinstance(given, Mapping):
        raise ValueError(f"must be an object of names to text or numbers, not {quoted(given)}")
    if len(given) > MAX_ATTRIBUTES:
        raise ValueError(f"has {len(given):,} entries, and the limit is {MAX_ATTRIBUTES}")
    checked: dict[str, Any] = {}
    refuse(_copy_attributes(given, checked, check))
    return checked


def _copy_attributes(
    given: Mapping[object, object], checked: dict[str, Any], check: _Check
) -> Iterator[Flaw]:
    for key, value in given.items():
        if key in RESERVED_NAMES:
            yield Flaw((str(key),), "has a name that no attribute may have: choose another")
            continue
        try:
            name = attribute_name(key)
        except ValueError as error:
            yield Flaw((), f"has a name that {error}")
            continue
        try:
            checked[name] = check(value)
        except ValueError as error:
            yield Flaw((name,), str(error))


def _attribute_changes(given: object) -> dict[str, Value | None]:
    return _attributes(given, lambda value: None if value is None else attribute_value(value))


def _name_or(*reserved: str) -> Callable[[object], str]:
    return lambda value: attribute_name(value, reserved)


summed_name = _name_or("jobs", "processing_time")
grouping_name = _name_or("family")

_TEXT_SCHEMA = {"type": "string", "minLength": 1, "maxLength": MAX_TEXT}
_VALUE_SCHEMA = {"anyOf": [_TEXT_SCHEMA, NUMBER_SCHEMA]}

AttributeName = Annotated[str, PlainValidator(_name_or()), WithJsonSchema(_TEXT_SCHEMA)]
SummedName = Annotated[str, PlainValidator(summed_name), WithJsonSchema(_TEXT_SCHEMA)]
GroupingName = Annotated[str, PlainValidator(grouping_name), WithJsonSchema(_TEXT_SCHEMA)]
ValueOrAny = Annotated[Value, PlainValidator(value_or_any), WithJsonSchema(_VALUE_SCHEMA)]
# In the unit of an attribute, so neither the clock nor the money scales it.
Measure = Annotated[Number, PlainValidator(not_negative), WithJsonSchema({**NUMBER_SCHEMA, "minimum": 0})]
Attributes = Annotated[
    dict[str, Value],
    PlainValidator(_attributes),
    PlainSerializer(lambda attributes: attributes, return_type=dict[str, Value]),
    WithJsonSchema({"type": "object", "additionalProperties": _VALUE_SCHEMA}),
]
AttributeChanges = Annotated[
    dict[str, Value | None],
    PlainValidator(_attribute_changes),
    PlainSerializer(lambda attributes: attributes, return_type=dict[str, Value | None]),
    WithJsonSchema(
        {"type": "object", "additionalProperties": {"anyOf": [*_VALUE_SCHEMA["anyOf"], {"type": "null"}]}}
    ),
]
