"""Parses the options that hold more than one word: columns, rates, costs, statuses and lists of ids."""

import json
import re
from collections.abc import Sized
from typing import Any

from pydantic import BaseModel, ConfigDict, ValidationError

from duewindow.model import InvalidInput
from duewindow.model.limits import MAX_NUMBER
from duewindow.reading.cells.numbers import number_readings, split_unit
from duewindow.reading.cells.spans import typed_duration
from duewindow.reading.cells.units import SECONDS
from duewindow.reading.json_file import decode_json
from duewindow.reading.table import Cell, clean, text_of

_MAX_ANSWERS = 20_000
ANY = "*"
EACH = "each"  # as the option line: all lines, side by side


class ColumnChoice(BaseModel):
    """What the planner says that a column holds. A field of None is a column that is only carried along."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    field: str | None
    unit: str | None = None


def json_or_text(text: str) -> Any:
    try:
        value = decode_json(text.encode(errors="replace"))
    except InvalidInput as error:
        if text.startswith(("{", "[")):
            raise ValueError(error.faults[0].detail) from None
        return text
    if isinstance(value, dict | list):
        _require_few(value)
    return value


def _require_few(entries: Sized) -> None:
    if len(entries) > _MAX_ANSWERS:
        raise ValueError(f"expected at most {_MAX_ANSWERS:,} entries")


def column_choices(text: str) -> dict[str, ColumnChoice]:
    try:
        return {
            heading: ColumnChoice.model_validate(choice if isinstance(choice, dict) else {"field": choice})
            for heading, choice in json_or_text(text).items()
        }
    except (AttributeError, ValidationError):
        raise ValueError('expected JSON such as {"Run": {"field": "processing_time", "unit": "h"}}') from None


def amounts_by_key(text: str) -> dict[str, Cell]:
    """One amount for all jobs, or one for each key. Each is read as a cell is, so it may name its unit."""
    value = json_or_text(text)
    amounts = value if isinstance(value, dict) else {ANY: value}
    if not all(type(amount) in (str, int, float) and _is_amount(amount) for amount in amounts.values()):
        raise ValueError('expected a number from 0, perhaps with its unit, or JSON such as {"A": 5, "B": 2}')
    return {clean(key): amount for key, amount in amounts.items()}


def _is_amount(amount: Cell) -> bool:
    readings = number_readings(split_unit(text_of(amount))[0])
    return bool(readings) and all(0 <= number <= MAX_NUMBER for number in readings.values())


def statuses_to_plan(text: str) -> dict[str, bool]:
    """A list names those to plan, and so leaves out any other."""
    value = json_or_text(text)
    if not isinstance(value, dict):
        _require_few(statuses := id_list(text))
        return {ANY: False} | {clean(str(status)): True for status in statuses}
    if not all(isinstance(is_planned, bool) for is_planned in value.values()):
        raise ValueError('expected a list of the statuses to plan, or JSON such as {"Done": false}')
    return {clean(status): is_planned for status, is_planned in value.items()}


def flags_by_key(text: str) -> dict[str, bool]:
    if not (isinstance(flags := json_or_text(text), dict) and all(type(v) is bool for v in flags.values())):
        raise ValueError('expected JSON such as {"A": true, "B": false}')
    return {clean(key): flag for key, flag in flags.items()}


def texts_by_key(text: str) -> dict[str, str]:
    texts = json_or_text(text)
    if not (isinstance(texts, dict) and all(type(each) in (str, int, float) for each in texts.values())):
        raise ValueError('expected JSON such as {"A": "B"}')
    return {clean(key): clean(text_of(each)) for key, each in texts.items()}


def heading_list(text: str) -> list[str]:
    _require_few(headings := id_list(text))
    return [clean(str(heading)) for heading in headings]


def shift_seconds(text: str) -> float:
    number, unit = split_unit(text)
    size = SECONDS.get(unit.time or "hour", 0)
    lengths = {reading * size for reading in number_readings(number).values()}
    if typed := typed_duration(text):
        lengths = {typed.total_seconds()}
    if len(lengths) != 1 or not 60 <= max(lengths) <= SECONDS["day"]:
        raise ValueError("expected the hours of one shift, such as 8 or 7:30")
    return max(lengths)


def id_list(text: str) -> list[Any]:
    """Ids from a JSON array, or between commas or line ends."""
    if text.startswith("["):
        try:
            return list(json.loads(text))
        except (ValueError, RecursionError):
            pass  # an id may begin with a bracket
    return [word.strip() for word in re.split(r"[,\r\n]", text) if word.strip()]
