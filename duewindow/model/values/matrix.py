"""The setup matrices. They have up to millions of cells, so numpy checks them a row at a time."""

from collections.abc import Iterator, Sequence
from typing import Annotated, Any

import numpy as np
from pydantic import PlainSerializer, PlainValidator, WithJsonSchema

from duewindow.model.faults import Flaw, quoted
from duewindow.model.limits import MAX_NUMBER
from duewindow.model.values.base import refuse
from duewindow.model.values.decimals import Number, denoised, finite
from duewindow.model.values.types import not_negative
from duewindow.model.values.unchecked import is_list, valid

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
        diagonal = row[i : i + 1]
        row[i : i + 1] = [0] * len(diagonal)
        for j in _clean_in_bulk(row):
            try:
                row[j] = None if row[j] is None else not_negative(row[j])
            except ValueError as error:
                yield Flaw((i, j), str(error))
        # The diagonal may hold anything, but must be fit to store.
        row[i : i + 1] = [None if cell is None else valid(finite, cell) or 0 for cell in diagonal]


def _clean_in_bulk(row: list[Any]) -> Sequence[int]:
    """Remove binary noise, and return the cells that need a closer look."""
    types = set(map(type, row))
    if types == {int} and min(row) >= 0 and max(row) <= MAX_NUMBER:
        return ()
    if not types <= _PLAIN_TYPES:
        return range(len(row))
    try:
        values = np.array(row, dtype=np.float64)
    except OverflowError:
        return range(len(row))
    in_range = (values >= 0) & (values <= MAX_NUMBER)
    clean = denoised(np.where(in_range, values, 0))
    doubtful = ~in_range | np.isnan(clean)
    noisy = np.flatnonzero(~doubtful & (clean != values))
    for j, value in zip(noisy.tolist(), clean[noisy].tolist(), strict=True):
        row[j] = value
    return list(np.flatnonzero(doubtful).tolist())


_CELL_SCHEMA = {"anyOf": [{"type": "number"}, {"type": "null"}]}

Matrix = Annotated[
    Cells,
    PlainValidator(_matrix),
    PlainSerializer(lambda rows: rows, return_type=Any),  # faster than trying a union on each cell
    WithJsonSchema({"type": "array", "items": {"type": "array", "items": _CELL_SCHEMA}}),
]
