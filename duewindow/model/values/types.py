"""The types of single values that inputs hold, each with its check and its JSON schema."""

import copy
import sys
from collections.abc import Callable, Mapping
from datetime import datetime
from numbers import Integral
from typing import Annotated, Any

from pydantic import PlainValidator, WithJsonSchema

from duewindow.model.faults import quoted
from duewindow.model.limits import MAX_METADATA_CHARACTERS, MAX_METADATA_DEPTH, MAX_NUMBER, MAX_TEXT
from duewindow.model.values.decimals import Number, exact
from duewindow.model.values.kinds import Kind, Trait
from duewindow.model.values.timestamps import instant, require_timestamp
from duewindow.model.values.zones import zone_name


def not_negative(value: object) -> Number:
    number = exact(value)
    if number < 0:
        raise ValueError(f"must be 0 or more, not {number}")
    return number


def positive(value: object) -> Number:
    number = exact(value)
    if number <= 0:
        raise ValueError(f"must be above 0, not {number}")
    return number


def timestamp(value: object, check: Callable[[str], object] = instant) -> str:
    written = text(value.isoformat() if isinstance(value, datetime) else value)
    check(written)
    return written


def point(value: object) -> Number | str:
    if isinstance(value, str) and not any(mark in value[1:] for mark in "-/:"):
        raise ValueError(f"must be a number or an RFC 3339 timestamp, not the text {quoted(value)}")
    return timestamp(value, require_timestamp) if isinstance(value, str | datetime) else exact(value)


def text(value: object, longest: int = MAX_TEXT) -> str:
    if not isinstance(value, str):
        raise ValueError(f"must be text, not {quoted(value)}")
    if len(value) > longest:
        raise ValueError(f"is longer than {longest:,} characters")
    if "\0" in value:
        raise ValueError("holds a NUL character")
    try:
        value.encode()
    except UnicodeEncodeError:
        raise ValueError("is not valid Unicode: it holds half of a surrogate pair") from None
    return str(value)


def label(value: object) -> str:
    """An id or a family: text, or a whole number that becomes text."""
    if type(value) is int and abs(value) <= MAX_NUMBER:  # spares the slow checks below, as there may be many
        return str(value)
    if type(value) is str and len(value) <= MAX_TEXT and value.isprintable() and value.strip():
        return value
    if isinstance(value, str):
        if not value.strip():
            raise ValueError("must not be blank")
        return text(value)
    if isinstance(value, float) and value.is_integer() and abs(value) <= MAX_NUMBER:
        return str(int(value))
    if isinstance(value, Integral) and not isinstance(value, bool) and abs(int(value)) < 10**38:
        return str(value)
    raise ValueError(f"must be text or a whole number, not {quoted(value)}")


def family(value: object) -> str:
    if (name := label(value)) == "*":
        raise ValueError('must not be "*", which stands for any family in changeovers')
    return name


def metadata(value: object) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise ValueError(f"must be an object, not {quoted(value)}")
    _room_after(value, MAX_METADATA_CHARACTERS, depth=1)
    return copy.deepcopy(value)


def _room_after(value: object, room: int, depth: int) -> int:
    """Check that `value` is JSON, and give up as soon as it has used up `room` characters."""
    if isinstance(value, dict | list):
        if depth > MAX_METADATA_DEPTH:
            raise ValueError(f"is nested more than {MAX_METADATA_DEPTH} levels deep")
        for item in value:
            if isinstance(value, dict):
                if not isinstance(item, str):
                    raise ValueError(f"has a key that is not text: {quoted(item)}")
                room = _room_after(value[item], room, depth + 1)
            room = _room_after(item, room, depth + 1)
        room -= 2
    elif isinstance(value, str):
        room -= len(text(value[: room + 1], room + 1)) + 3
    elif value is None or (isinstance(value, int | float) and abs(value) <= sys.float_info.max):
        room -= len(str(value)) + 1
    else:
        raise ValueError(f"holds {quoted(value)}, which JSON cannot carry")
    if room < 0:
        raise ValueError(f"is larger than {MAX_METADATA_CHARACTERS:,} characters")
    return room


NUMBER_SCHEMA = {"type": "number", "minimum": -MAX_NUMBER, "maximum": MAX_NUMBER}
_TIMESTAMP_SCHEMA = {"type": "string", "format": "date-time"}
_LABEL_SCHEMA = {"anyOf": [{"type": "string", "minLength": 1, "maxLength": MAX_TEXT}, {"type": "integer"}]}

_NOT_NEGATIVE_SCHEMA = {**NUMBER_SCHEMA, "minimum": 0}
_POSITIVE_SCHEMA = {"type": "number", "exclusiveMinimum": 0, "maximum": MAX_NUMBER}
_POINT_SCHEMA = {"anyOf": [NUMBER_SCHEMA, _TIMESTAMP_SCHEMA]}


def _schema(schema: Mapping[str, Any], kind: Kind) -> WithJsonSchema:
    return WithJsonSchema({**schema, "x-kind": kind.value})


_not_negative = PlainValidator(not_negative)
Point = Annotated[Number | str, Kind.POINT, PlainValidator(point), _schema(_POINT_SCHEMA, Kind.POINT)]
Time = Annotated[Number, PlainValidator(exact), WithJsonSchema(NUMBER_SCHEMA)]  # never a timestamp
LastPoint = Annotated[Point, Trait.ROUNDS_DOWN]  # up to which something holds
Duration = Annotated[Number, Kind.DURATION, _not_negative, _schema(_NOT_NEGATIVE_SCHEMA, Kind.DURATION)]
Work = Annotated[Number, Kind.DURATION, PlainValidator(positive), _schema(_POSITIVE_SCHEMA, Kind.DURATION)]
Rate = Annotated[Number, Kind.RATE, _not_negative, _schema(_NOT_NEGATIVE_SCHEMA, Kind.RATE)]
Amount = Annotated[Number, Kind.AMOUNT, _not_negative, _schema(_NOT_NEGATIVE_SCHEMA, Kind.AMOUNT)]
Factor = Annotated[Number, PlainValidator(positive), WithJsonSchema(_POSITIVE_SCHEMA)]

Timestamp = Annotated[str, PlainValidator(lambda value: timestamp(value)), WithJsonSchema(_TIMESTAMP_SCHEMA)]
ZoneName = Annotated[str, PlainValidator(zone_name), WithJsonSchema({"type": "string"})]
Text = Annotated[
    str, PlainValidator(lambda value: text(value)), WithJsonSchema({"type": "string", "maxLength": MAX_TEXT})
]
Label = Annotated[str, PlainValidator(label), WithJsonSchema(_LABEL_SCHEMA)]
Family = Annotated[str, PlainValidator(family), WithJsonSchema(_LABEL_SCHEMA)]
Metadata = Annotated[
    dict[str, Any], PlainValidator(metadata), WithJsonSchema({"type": "object", "additionalProperties": True})
]
