"""Reads the cells of a row by their columns' fields and units."""

from collections.abc import Callable, Mapping
from copy import copy
from datetime import UTC, date, datetime, timedelta
from fractions import Fraction
from functools import partial
from typing import Any, Self

from duewindow.model.faults import pointer_to
from duewindow.model.values.attributes import Value
from duewindow.reading.cells.contents import is_nothing
from duewindow.reading.cells.dates import dates_in
from duewindow.reading.cells.numbers import fraction
from duewindow.reading.cells.units import Unit, words_in
from duewindow.reading.columns.layout import Column, Layout
from duewindow.reading.table import DASHES, Cell, Row, text_of
from duewindow.reading.values.by_type import Measure
from duewindow.reading.values.instants import due_point, point, time_of_day
from duewindow.reading.values.reader import CellError, Values, attribute_value

_HIGHEST_FACTOR = 3  # a column with a larger share counts in per cent


class RowReader:
    """Each method gives None for a blank cell, and for one whose fault it has noted."""

    def __init__(self, layout: Layout, rows: list[Row], values: Values) -> None:
        self.layout, self.values = layout, values
        self._columns = {field: layout.of(field) for field in layout.subject.fields}
        self._clocks = {column: layout.clock_of(column) for column in layout.columns if column.field}
        self._in_utc = {column for column in self._clocks if "utc" in words_in(column.heading)}
        self._attributes, self._units = layout.attributes(), dict[str, Unit]()
        values.survey(layout.table, layout.figures(rows))

    def on_line(self, line: str) -> Self:
        """Reads this line's columns, of those that the table has for each."""
        reader = copy(self)
        shared = {field: None if each and each.line else each for field, each in self._columns.items()}
        reader._columns = shared | {each.field: each for each in self.layout.by_line()[line] if each.field}
        return reader

    def cell(self, row: Row, field: str) -> Cell:
        return row.cell(column.index) if (column := self._columns[field]) else ""

    def place(self, row: Row, field: str | None = None) -> str:
        return self.layout.place(row, self._columns[field] if field else None)

    def fields(self, row: Row, parsers: Mapping[str, Callable[[Cell], Any]], pointer: str) -> dict[str, Any]:
        """The filled cells that have no unit, by field."""
        self.values.intake.places.values[pointer] = self.place(row)
        fields = {}
        for field, parse in parsers.items():
            if column := self._columns[field]:
                fields[field] = self._read(row, column, parse, f"{pointer}/{field}")
        return {field: value for field, value in fields.items() if value is not None}

    def measured(self, row: Row, field: str, measure: Measure, pointer: str) -> Any:
        if (column := self._columns[field]) is None:
            return None
        return self._read(row, column, lambda cell: measure(self.values, cell, column.unit_in(row)), pointer)

    def share(self, row: Row, field: str, pointer: str) -> Fraction | None:
        """85%, 85 or 0.85, which is how a workbook keeps the first."""
        if (column := self._columns[field]) is None or is_nothing(row.cell(column.index)):
            return None
        share: Fraction | None = self._read(row, column, partial(self._share, column), pointer)
        return share

    def _share(self, column: Column, cell: Cell) -> Fraction:
        has_sign = isinstance(cell, str) and cell.endswith("%")
        number = fraction(self.values.number(text_of(cell).rstrip("% ") if has_sign else cell))
        return number / 100 if has_sign or max(column.bare_numbers(), default=0) > _HIGHEST_FACTOR else number

    def attributes(self, row: Row, pointer: str) -> dict[str, Value]:
        """Those of a job, or what a line is set up for."""
        found = {}
        for name, column in self._attributes.items():
            self.values.intake.places.values[own := pointer + pointer_to((name,))] = self.layout.place(
                row, column
            )
            if row.cell(column.index) not in DASHES:
                found[name] = self._read(row, column, partial(self._attribute, name, column, row), own)
        return {name: value for name, value in found.items() if value is not None}

    def _attribute(self, name: str, column: Column, row: Row, cell: Cell) -> Value:
        if (unit := column.unit_in(row)) != self._units.setdefault(name, unit):
            raise CellError(
                f"is in another unit than the {name} of other rows; an attribute can have only one"
            )
        return attribute_value(self.values, name, cell)

    def point(self, row: Row, column: Column, pointer: str, *, is_due: bool = False) -> Any:
        # A workbook keeps 00:00 as a date without a time. Among dates with times, it is midnight.
        is_midnight = type(row.cell(column.index)) is date and datetime in map(type, column.samples)
        at = timedelta() if is_midnight else None
        if (clock := self._clocks[column]) and not is_nothing(row.cell(clock.index)):
            at = self._read(row, clock, time_of_day, pointer)
        parse = partial(due_point if is_due else point, self.values, unit=column.unit, at=at)
        time = self._read(row, column, parse, pointer)
        return _in_utc(time, row.cell(column.index)) if column in self._in_utc else time

    def _read(self, row: Row, column: Column, parse: Callable[[Cell], Any], pointer: str) -> Any:
        place = self.values.intake.places.values[pointer] = self.layout.place(row, column)
        cell = row.cell(column.index)
        return None if cell == "" else self.values.read(parse, cell, place, pointer)


def _in_utc(time: Any, cell: Cell) -> Any:
    """Under a heading that says UTC, a date without an offset is not local."""
    if not isinstance(time, str) or any(getattr(day, "tzinfo", None) for day in dates_in(cell).values()):
        return time
    return datetime.fromisoformat(time).replace(tzinfo=UTC).isoformat()
