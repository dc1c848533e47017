"""Looks into input that has not been validated: what is malformed counts as absent."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

import numpy as np
from pydantic import BaseModel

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
