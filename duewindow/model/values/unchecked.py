"""Looks into input that has not been validated: what is malformed counts as absent."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

import numpy as np
from pydantic import BaseModel

from duewindow.model.faults import Path
from duewindow.model.values.types import label

_Value = TypeVar("_Value")


def fields_of(value: object) -> Mapping[str, Any]:
    if type(value) is dict:  # the usual case, for which the checks below are slow
        return value
    if isinstance(value, BaseModel):
        return vars(value)
    return value if isinstance(value, Mapping) else {}


def is_list(value: object) -> bool:
    return isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim > 0)


def items_of(value: Any) -> Sequence[Any]:
    return value if is_list(value) else ()


def valid(check: Callable[[Any], _Value], value: object) -> _Value | None:
    try:
        return None if value is None else check(value)
    except ValueError:
        return None


def job_ids(instance: object) -> list[str | None]:
    return [valid(label, fields_of(job).get("id")) for job in items_of(fields_of(instance).get("jobs"))]


def lines_of(instance: Mapping[str, Any]) -> list[tuple[Path, Mapping[str, Any]]]:
    """Each of `machines`, or else the one `machine`, with the path to it."""
    if instance.get("machines") is None:
        return [(("machine",), fields_of(instance.get("machine")))]
    return [(("machines", k), fields_of(line)) for k, line in enumerate(items_of(instance["machines"]))]


def line_ids_of(job: Mapping[str, Any]) -> list[str | None] | None:
    """The line that each entry of the job's `machines` names, or None if it may run anywhere."""
    entries = items_of(job.get("machines"))
    return [
        valid(label, entry if isinstance(entry, str) else fields_of(entry).get("id", entry))
        for entry in entries
    ] or None
