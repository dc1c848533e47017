"""The jobs' attributes and metadata as columns: a width, or the customer that a planner's file had."""

import json
import re
from collections.abc import Sequence
from typing import Any

from duewindow.model import Job
from duewindow.reading.cells.numbers import number_readings

Carried = str | int | float | None

_MAX_COLUMNS = 100
_MAX_EXACT_NUMBER = 10**15  # a spreadsheet rounds off the digits of a longer one
_LIKE_A_NUMBER = re.compile(r"-?(?!0\d)\d[\d.,]{0,14}(?<![.,])", re.ASCII)  # 007 and 12E3 are codes


def carried_by(job: Job) -> dict[str, Any]:
    """A key of the metadata that an attribute has taken gets a longer name, unless it says the same."""
    attributes = job.attributes or {}
    return attributes | {
        f"metadata.{key}" if key in attributes else key: value
        for key, value in (job.metadata or {}).items()
        if key not in attributes or str(attributes[key]) != str(value)
    }


def carried_columns(jobs: Sequence[Job]) -> dict[str, list[Carried]]:
    """Each key, with its value for each job. Very many keys share one column."""
    extras = list(map(carried_by, jobs))
    keys = list(dict.fromkeys(key for extra in extras for key in extra))
    if len(keys) > _MAX_COLUMNS:
        keys, extras = ["metadata"], [{"metadata": extra} for extra in extras]
    return {key: [as_cell(extra.get(key)) for extra in extras] for key in keys}


def as_cell(value: Any) -> Carried:
    if (
        value is None
        or isinstance(value, str)
        or (type(value) in (int, float) and abs(value) < _MAX_EXACT_NUMBER)
    ):
        cell: Carried = value
        return cell
    return json.dumps(value, ensure_ascii=False)


def numbers_in(column: Sequence[Carried]) -> dict[str, int | float] | None:
    """The number that each of its texts stands for, if the whole column is beyond doubt one of numbers.

    Tables are carried as text. 1.200 may be about one or over a thousand, unless another cell tells.
    """
    texts = {cell for cell in column if isinstance(cell, str) and cell}
    if not all(map(_LIKE_A_NUMBER.fullmatch, texts)):
        return None
    readings = {text: number_readings(text) for text in texts}
    meanings = [
        {text: reading[mark] for text, reading in readings.items()}
        for mark in ("point", "comma")
        if all(mark in reading for reading in readings.values())
    ]
    return meanings[0] if meanings and meanings[0] == meanings[-1] else None
