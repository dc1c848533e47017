"""Several `Line`s in a form from which a routine can take any one, at no cost and with no allocation.

Nothing here names a field of a line, so a new one needs no change.
"""

import operator
from collections.abc import Iterator, Sequence
from itertools import count
from typing import Any, TypeAlias

import numpy as np
from numba import types
from numba.extending import intrinsic

from duewindow.solvers.arrays import Ints
from duewindow.solvers.line import Line

Stack: TypeAlias = Line  # each array has the line as a further, first index; each number is ()


def stack(lines: Sequence[Line]) -> tuple[Stack, Ints]:
    """Also returns the lines' numbers, a row for each. An array for each would slow every routine's call."""
    numbers: list[Sequence[int]] = []

    def stacked(values: Sequence[Any]) -> Any:
        if isinstance(values[0], tuple):
            return type(values[0])(*map(stacked, zip(*values, strict=True)))
        if isinstance(values[0], np.ndarray):  # a shorter one repeats its last entry
            places = np.arange(longest := max(map(len, values)))
            return np.stack(
                [own.take(places, 0, mode="clip") if len(own) < longest else own for own in values]
            )
        numbers.append(values)
        return ()

    return stacked(lines), np.array(numbers).T.astype(np.int64, casting="safe")


def _line_in(typing: Any, arrays: Any, index: Any, numbers: Any) -> Any:
    def getting(array: Any) -> Any:
        return typing.resolve_function_type(operator.getitem, (array, types.uintp), {})

    def type_of(field: Any) -> Any:
        if isinstance(field, types.BaseNamedTuple):
            return types.BaseTuple.from_types([type_of(part) for part in field], field.instance_class)
        return getting(field).return_type if isinstance(field, types.Array) else types.int64

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        def item(array: Any, value: Any, key: Any) -> Any:
            return context.get_function(operator.getitem, getting(array))(builder, (value, key))

        def taken(field: Any, value: Any, places: Iterator[int]) -> Any:
            if isinstance(field, types.BaseNamedTuple):
                parts = [taken(part, builder.extract_value(value, k), places) for k, part in enumerate(field)]
                return context.make_tuple(builder, type_of(field), parts)
            if isinstance(field, types.Array):
                return item(field, value, arguments[1])
            return item(numbers, arguments[2], context.get_constant(types.uintp, next(places)))

        return taken(arrays, arguments[0], count())

    return type_of(arrays)(arrays, types.uintp, numbers), build


line_in = intrinsic(_line_in)  # (stack, the line's index, its numbers)
