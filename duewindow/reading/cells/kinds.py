"""What kind of values a cell or a column holds, as far as that shows without a heading."""

from collections import Counter
from collections.abc import Sequence
from datetime import date, time, timedelta
from enum import Flag, auto
from functools import lru_cache

from duewindow.reading.cells.dates import clock_time, compact_dates_in, dates_in, is_no_date
from duewindow.reading.cells.keywords import NO, NOTHING, YES
from duewindow.reading.cells.numbers import number_readings, split_unit
from duewindow.reading.cells.spans import span_parts, typed_duration
from duewindow.reading.table import DASHES, Cell, folded, text_of


class Kind(Flag):
    TEXT = auto()
    NUMBER = auto()  # with or without a unit
    DATE = auto()
    CLOCK = auto()  # 1:30, which is a duration or a time of day
    FLAG = auto()


_LONGEST_FIGURE = 80
EMPTY = Kind(0)
FIGURE = Kind.NUMBER | Kind.DATE | Kind.CLOCK


def is_nothing(cell: Cell) -> bool:
    """A blank, a dash or "n/a". The error #N/A is something."""
    return isinstance(cell, str) and (
        cell == "" or cell in DASHES or (cell[0] != "#" and len(cell) < 8 and folded(cell) in NOTHING)
    )


def is_bare_number(cell: Cell) -> bool:
    return isinstance(cell, int | float) or (isinstance(cell, str) and bool(number_readings(cell)))


def kind_of(cell: Cell) -> Kind:
    return Kind.TEXT if isinstance(cell, str) and len(cell) > _LONGEST_FIGURE else _kind_of_short(cell)


@lru_cache(maxsize=4096)
def _kind_of_short(cell: Cell) -> Kind:
    if isinstance(cell, time | timedelta):
        return Kind.CLOCK
    text = text_of(cell)
    flag = Kind.FLAG if folded(text) in YES | NO else EMPTY
    if is_nothing(cell) or is_no_date(cell):
        return flag
    if isinstance(cell, date):
        return Kind.DATE
    kind = Kind.DATE if compact_dates_in(cell) else EMPTY
    if number_readings(split_unit(text)[0]) or span_parts(text):
        kind |= Kind.NUMBER
    if typed_duration(text) is not None or clock_time(text) is not None:
        kind |= Kind.CLOCK
    return flag | (kind or (Kind.DATE if dates_in(cell) else Kind.TEXT))


def kind_of_column(cells: Sequence[Cell]) -> Kind:
    """Each kind that half of the cells have. It takes all of them to make a column of yes and no."""
    kinds = Counter(filter(None, map(kind_of, cells)))
    column = EMPTY
    for kind in Kind:
        count = sum(times for each, times in kinds.items() if kind in each)
        if count and count * (1 if kind is Kind.FLAG else 2) >= kinds.total():
            column |= kind
    return column
