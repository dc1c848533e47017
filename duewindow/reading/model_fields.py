"""The model's fields that fit into one cell. Each can be read under its own name, with no code of its own."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal, get_args, get_origin

from pydantic import BaseModel

from duewindow.model import Instance, Job, Kind, Line, kinds_of

# A kind of number, a number without a unit, yes or no, or text.
FieldType = Kind | type[float] | type[bool] | type[str]


def _fields_of(model: type[BaseModel]) -> dict[str, FieldType]:
    fields: dict[str, FieldType] = {}
    for name, field in model.model_fields.items():
        types = set(_types_in(field.annotation)) - {type(None)}
        if name in kinds_of(model):
            fields[name] = kinds_of(model)[name]
        elif types <= {int, float}:
            fields[name] = float
        elif types in ({bool}, {str}):
            fields[name] = types.pop()
    return fields


def _types_in(annotation: Any) -> Iterator[Any]:
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Literal:
        yield from map(type, arguments)
    elif origin is Annotated:
        yield from _types_in(arguments[0])
    elif origin is None or origin in (list, tuple, dict):
        yield origin or annotation
    else:
        for member in arguments:
            yield from _types_in(member)


# No planner keeps the first four in a table, and the last goes wherever its rules go.
_NOT_PLAIN = ("shares_matrices", "resolution", "setup_done", "table_efficiency", "setup_time_mode")
JOB_FIELDS = _fields_of(Job)
LINE_FIELDS = {name: type_ for name, type_ in _fields_of(Line).items() if name not in ("id", *_NOT_PLAIN)}
INSTANCE_FIELDS = {name: type_ for name, type_ in _fields_of(Instance).items() if name not in _NOT_PLAIN}


def of_kind(fields: dict[str, FieldType], *kinds: Kind) -> list[str]:
    return [name for name, type_ in fields.items() if type_ in kinds]
