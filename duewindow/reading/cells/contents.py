"""What a cell or a column holds, as far as that shows without a heading."""

import re
from collections import Counter
from collections.abc import Sequence
from datetime import date, time, timedelta
from enum import Flag, auto
from functools import lru_cache

from duewindow.reading.cells.dates import (
    A_LEAP_YEAR,
    clock_time,
    compact_dates_in,
    dates_in,
    in_year,
    is_no_date,
    week_in,
)
from duewindow.reading.cells.keywords import NO, NOTHING, YES
from duewindow.reading.cells.numbers import number_readings, split_unit
from duewindow.reading.cells.spans import span_parts, typed_duration
from duewindow.reading.table import DASHES, Cell, folded, text_of


class Content(Flag):
    TEXT = auto()
    NUMBER = auto()  # with or without a unit
    DATE = auto()
    CLOCK = auto()  # 1:30, which is a duration or a time of day
    FLAG = auto()


_LONGEST_FIGURE = 80
EMPTY = Content(0)
FIGURE = Content.NUMBER | Content.DATE | Content.CLOCK


def is_nothing(cell: Cell) -> bool:
    """A blank, a dash or "n/a". The error #N/A is something."""
    return isinstance(cell, str) and (
        cell == "" or cell in DASHES or (cell[0] != "#" and len(cell) < 8 and folded(cell) in NOTHING)
    )


def is_bare_number(cell: Cell) -> bool:
    return isinstance(cell, int | float) or (isinstance(cell, str) and bool(number_readings(cell)))


def content_of(cell: Cell) -> Content:
    return Content.TEXT if isinstance(cell, str) and len(cell) > _LONGEST_FIGURE else _content_of_short(cell)


@lru_cache(maxsize=4096)
def _content_of_short(cell: Cell) -> Content:
    if isinstance(cell, time | timedelta):
        return Content.CLOCK
    text = text_of(cell)
    flag = Content.FLAG if folded(text) in YES | NO else EMPTY
    if is_nothing(cell) or is_no_date(cell):
        return flag
    if isinstance(cell, date):
        return Content.DATE
    content = Content.DATE if compact_dates_in(cell) else EMPTY
    if number_readings(split_unit(text)[0]) or span_parts(text):
        content |= Content.NUMBER
    if typed_duration(text) is not None or clock_time(text) is not None:
        content |= Content.CLOCK
    if content or dates_in(cell):
        return flag | (content or Content.DATE)
    is_short_name = re.fullmatch(r"[SWsw][- ]?\d\d?", text) and not re.fullmatch(r"W\d\d", text)
    may_be_date = in_year(text, A_LEAP_YEAR) or (week_in(text) and not is_short_name)
    return flag | Content.TEXT | (Content.DATE if may_be_date else EMPTY)


def content_of_column(cells: Sequence[Cell]) -> Content:
    """Whatever half of the cells hold. It takes all of them to make a column of yes and no."""
    contents = Counter(filter(None, map(content_of, cells)))
    column = EMPTY
    for content in Content:
        count = sum(times for each, times in contents.items() if content in each)
        if count and count * (1 if content is Content.FLAG else 2) >= contents.total():
            column |= content
    return column
