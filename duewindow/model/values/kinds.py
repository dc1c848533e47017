"""What kind of number a field holds. Its type says so once, and everything else asks here.

Scaling, the limits against overflow, timestamps, revising and the readers all follow from these marks.
"""

from collections.abc import Collection, Iterator
from enum import Enum
from functools import cache
from typing import Any, get_args, get_origin

from pydantic import BaseModel

from duewindow.model.faults import Path
from duewindow.model.values.unchecked import fields_of, is_list

Model = type[BaseModel]


class Kind(Enum):
    POINT = "point"  # in time: a number on the instance's clock, or a timestamp
    DURATION = "duration"
    RATE = "rate"  # money for each unit of time
    AMOUNT = "amount"  # money that is paid once


class Trait(Enum):
    HARD = "hard"  # a job's limit, which no schedule may break, so that it can be part of a conflict
    ROUNDS_DOWN = "rounds down"  # where a wall clock gave it; every other point is rounded up


@cache
def kinds_of(model: Model) -> dict[str, Kind]:
    """Its fields that hold one number each."""
    return {name: mark for name, marks in _marks_of(model).items() for mark in marks if type(mark) is Kind}


@cache
def fields_marked(model: Model, mark: Kind | Trait) -> tuple[str, ...]:
    return tuple(name for name, marks in _marks_of(model).items() if mark in marks)


def numbers_in(
    model: Model, data: object, kind: Kind, path: Path = (), *, leaving_out: Collection[str] = ()
) -> Iterator[tuple[Path, Model, dict[str, Any]]]:
    """Each object within `data` that gives numbers of this kind: the path to it, its model, and those.

    The data may be valid objects or any JSON. The fields that `leaving_out` names are not entered.
    """
    fields = fields_of(data)
    if given := {name: fields[name] for name in fields_marked(model, kind) if fields.get(name) is not None}:
        yield path, model, given
    for name, inner in _parts_with(model, kind):
        if (part := fields.get(name)) is None or name in leaving_out:
            continue
        entries = (((*path, name, k), entry) for k, entry in enumerate(part)) if is_list(part) else None
        for place, entry in entries or [((*path, name), part)]:
            yield from numbers_in(inner, entry, kind, place, leaving_out=leaving_out)


@cache
def _marks_of(model: Model) -> dict[str, list[Any]]:
    return {
        name: list(_ingredients(field.rebuild_annotation(), through_lists=False))
        for name, field in model.model_fields.items()
    }


@cache
def _parts_with(model: Model, kind: Kind) -> list[tuple[str, Model]]:
    """The fields that hold objects, or lists of them, somewhere within which this kind occurs."""
    return [
        (name, inner)
        for name, field in model.model_fields.items()
        for inner in _ingredients(field.rebuild_annotation(), through_lists=True)
        if isinstance(inner, type) and issubclass(inner, BaseModel)
        if fields_marked(inner, kind) or _parts_with(inner, kind)
    ]


def _ingredients(annotation: Any, *, through_lists: bool) -> Iterator[Any]:
    """The types and marks that an annotation is made of."""
    if get_origin(annotation) is None:
        yield annotation
    elif through_lists or get_origin(annotation) is not list:
        for argument in get_args(annotation):
            yield from _ingredients(argument, through_lists=through_lists)
