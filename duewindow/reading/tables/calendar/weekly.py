"""Hours that come round every week: shifts, and the breaks and stops that are cut out of them."""

from collections.abc import Iterator
from datetime import timedelta
from functools import partial
from typing import Any, NamedTuple

from duewindow.model.calendar.open_time import merged
from duewindow.reading.cells.contents import is_nothing
from duewindow.reading.cells.weekdays import DAYS, weekdays_by_text
from duewindow.reading.table import Cell, Row, text_of
from duewindow.reading.tables.calendar.periods import DAY
from duewindow.reading.tables.rows import RowReader
from duewindow.reading.values.instants import clock_needs, require_exact
from duewindow.reading.values.reader import CellError, UnsettledError, Values, yes_or_no

_DAILY = "daily"  # as the rows of a sheet of breaks are that names no days
_MINUTE = timedelta(minutes=1)
_DAY, _WEEK = 24 * 60, 7 * 24 * 60  # in minutes


class Weekly(NamedTuple):
    days: list[str]
    start: timedelta  # both after midnight on each of the days
    end: timedelta
    place: str = ""

    def spans(self) -> Iterator[tuple[int, int]]:
        """In minutes after midnight on Monday."""
        for day in map(DAYS.index, self.days):
            yield day * _DAY + round(self.start / _MINUTE), day * _DAY + round(self.end / _MINUTE)


ROUND_THE_CLOCK = Weekly(list(DAYS), timedelta(), DAY)


class Weekdays:
    """Reads the days of each row: from one cell that names them, or from a tick under each."""

    def __init__(self, reader: RowReader, rows: list[Row]) -> None:
        self._reader, self._ticks = reader, reader.layout.all_of("day")
        texts = [
            *(column.heading for column in self._ticks),
            *map(text_of, reader.layout.cells("days", rows)),
        ]
        self._known = weekdays_by_text([*texts, _DAILY])

    def are_given(self, row: Row) -> bool:
        return any(column.name_in(row) for column in (*self._reader.layout.all_of("days"), *self._ticks))

    def of(self, row: Row, pointer: str) -> list[str]:
        reader, values = self._reader, self._reader.values
        texts = [(reader.cell(row, "days"), reader.place(row, "days"))] if reader.layout.of("days") else []
        if not (texts or self._ticks):
            texts = [(_DAILY, reader.place(row))]
        for column in self._ticks:
            cell, where = row.cell(column.index), reader.layout.place(row, column)
            if not is_nothing(cell) and values.read(yes_or_no, cell, where, pointer):
                texts.append((column.heading, where))
        parse = partial(self._days, values)
        days = {day for text, where in texts for day in values.read(parse, text, where, pointer) or ()}
        return [day for day in DAYS if day in days]

    def _days(self, values: Values, cell: Cell) -> list[str]:
        if text_of(cell) not in self._known:
            raise CellError("names no days of the week, as Mon-Fri or Sat, Sun would")
        if needs := clock_needs(values, "a weekly shift", is_local=True):
            raise UnsettledError(**needs)
        return self._known[text_of(cell)]


def without(shift: Weekly, closed: list[Weekly]) -> list[Weekly]:
    """The pieces that are left of a shift. Days that keep the same hours stay together."""
    gaps = merged(
        (start + week, end + week)
        for each in closed
        for start, end in each.spans()
        for week in (-_WEEK, 0, _WEEK)
    )
    pieces: dict[tuple[int, int], set[str]] = {}
    for first, last in shift.spans():
        edges = [time for gap in gaps if gap[0] < last and gap[1] > first for time in gap]
        for start, end in zip([first, *edges[1::2]], [*edges[::2], last], strict=True):
            if start < end:
                pieces.setdefault((start % _DAY, end - start), set()).add(DAYS[start // _DAY % 7])
    return [
        Weekly([day for day in DAYS if day in days], start * _MINUTE, (start + length) * _MINUTE, shift.place)
        for (start, length), days in pieces.items()
    ]


def in_its_night(pause: Weekly, shifts: list[Weekly]) -> Weekly:
    """A break at 02:00 may be listed under the days on which its night shifts begin."""
    nights = {day for shift in shifts if shift.end > pause.start + DAY for day in shift.days}
    if nights.issuperset(pause.days) and without(pause, shifts):  # as written, some of it is in no shift
        return pause._replace(start=pause.start + DAY, end=pause.end + DAY)
    return pause


def as_fields(shift: Weekly, values: Values) -> dict[str, Any]:
    return {
        "days": shift.days,
        "start": _on_the_clock(values, shift.start),
        "end": _on_the_clock(values, shift.end),
    }


def _on_the_clock(values: Values, time: timedelta) -> str:
    minutes = round((time if time <= DAY else time - DAY) / _MINUTE)
    if origin := values.origin:
        require_exact(values, timedelta(minutes=minutes - origin.minute, seconds=-origin.second))
    return f"{minutes // 60:02}:{minutes % 60:02}"
