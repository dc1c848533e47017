"""The setup matrices. They have up to millions of cells, so numpy checks them a row at a time."""

import contextlib
from collections.abc import Iterator, Sequence
from typing import Annotated, Any

import numpy as np
from pydantic import PlainSerializer, PlainValidator, WithJsonSchema

from duewindow.model.base import refuse
from duewindow.model.decimals import Number, denoised, finite
from duewindow.model.faults import Flaw, quoted
from duewindow.model.limits import MAX_NUMBER
from duewindow.model.unchecked import is_list, valid
from duewindow.model.values import amount

Cells = list[list[Number | None]]

_PLAIN_TYPES = {int, float, type(None)}


def _matrix(value: Any) -> Cells:
    if not is_list(value):
        raise ValueError(f"must be a list of rows, not {quoted(value)}")
    rows: Cells = []
    refuse(_copy_rows(value, rows))
    return rows


def _copy_rows(given: Sequence[Any], rows: Cells) -> Iterator[Flaw]:
    for i, given_row in enumerate(given):
        if not is_list(given_row):
            yield Flaw((i,), f"must be a list of numbers, not {quoted(given_row)}")
            continue
        row = given_row.tolist() if isinstance(given_row, np.ndarray) else list(given_row)
        rows.append(row)
        if i < len(row) and row[i] is not None:
            row[i] = valid(finite, row[i]) or 0  # the diagonal may hold anything, but must be storable
        for j in _doubtful_cells(row):
            if j != i and row[j] is not None:
                try:
                    row[j] = amount(row[j])
                except ValueError as error:
                    yield Flaw((i, j), str(error))


def _doubtful_cells(row: list[Any]) -> Sequence[int]:
    """The cells that may be wrong or noisy. All others are right as they stand."""
    if set(map(type, row)) <= _PLAIN_TYPES:
        with contextlib.suppress(OverflowError):
            values = np.array(row, dtype=np.float64)
            in_range = np.where((values >= 0) & (values <= MAX_NUMBER), values, 0)
            return list(np.flatnonzero(denoised(in_range) != values).tolist())
    return range(len(row))


_CELL_SCHEMA = {"anyOf": [{"type": "number"}, {"type": "null"}]}

Matrix = Annotated[
    Cells,
    PlainValidator(_matrix),
    PlainSerializer(lambda rows: rows, return_type=Any),  # faster than trying a union on each cell
    WithJsonSchema({"type": "array", "items": {"type": "array", "items": _CELL_SCHEMA}}),
]
