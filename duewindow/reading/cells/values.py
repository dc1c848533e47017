"""Turns cells into numbers, durations and instants. What could mean two things is never picked silently."""

import re
from collections.abc import Callable, Iterable, Mapping
from datetime import UTC, date, datetime, time, timedelta
from typing import Any, TypeVar
from zoneinfo import ZoneInfo

from duewindow.model.faults import quoted
from duewindow.model.timestamps import SECONDS_IN
from duewindow.reading.cells.dates import date_readings, typed_duration
from duewindow.reading.cells.numbers import number_readings, plain
from duewindow.reading.grid.table import UNCOMPUTED, Cell, Row, Table, folded, text_of
from duewindow.reading.options import ReadingOptions
from duewindow.reading.source import Draft
from duewindow.reading.tables.headings import Header, unit_in
from duewindow.reading.tables.vocabulary import NO, YES

Value = TypeVar("Value")
_FORMULA_ERROR = re.compile(r"#(N/[AD]|(REF|VALUE|VALOR|DIV/0|NUM|NULL|SPILL|CALC)!|N[AO]ME\?)")
_SET_TIME_UNIT = "set the option time_unit to second, minute or hour, whichever durations and costs count in"


class CellError(Exception):
    """What is wrong with a cell, in words that follow its value."""


class UnsettledError(Exception):
    """A cell that needs options: for each one, why. One message serves all the cells that need it."""

    def __init__(self, **reasons: str) -> None:
        self.reasons = reasons


class Values:
    """Reads the cells of one upload, by its options and by what its other cells show."""

    def __init__(self, options: ReadingOptions, draft: Draft) -> None:
        self.options = options
        self.draft = draft
        self.time_unit: str | None = options.time_unit
        self._unit_source = "the option time_unit"
        self._marks_seen: set[str] = set()
        self._orders_seen: set[str] = set()
        self._comma_separated = False
        self._doubts: dict[str, str] = {}
        self._reported: set[str] = set()

    def survey(self, table: Table, cells: Iterable[Cell]) -> None:
        """Starts on a table: its 2,5 shows the decimal mark, and its 25/03/2026 the order of dates."""
        self._comma_separated = table.delimiter == ","
        self._marks_seen = set()
        for text in {cell for cell in cells if isinstance(cell, str)}:
            if len(marks := number_readings(text)) == 1:
                self._marks_seen.update(marks)
            elif not marks and len(orders := date_readings(text)) == 1:
                self._orders_seen.update(orders)

    def note_units(self, header: Header, pointer: str) -> None:
        """Takes the time unit from headings such as "Duration (min)". They must all agree."""
        for column in sorted(header.columns.values()):
            unit = unit_in(header.heading(column))
            if unit and self.time_unit is None:
                self.time_unit, self._unit_source = unit, quoted(header.heading(column))
            elif unit and unit != self.time_unit:
                detail = f"this counts in {unit}s, but {self._unit_source} in {self.time_unit}s; use one unit"
                self.draft.fault(header.column_place(header.row, column), pointer, detail)

    def read(self, parse: Callable[[Cell], Value], cell: Cell, place: str, pointer: str) -> Value | None:
        """The cell's value, or None after noting its fault in the draft."""
        self._doubts = {}
        try:
            value = parse(_computed(cell))
        except CellError as error:
            self.draft.fault(place, pointer, f"{_shown(cell)} {error}")
        except UnsettledError as error:
            self.draft.unread.add(pointer)
            for reason in self._unreported(error.reasons):
                self.draft.fault(place, pointer, f"{_shown(cell)} {reason}")
        else:
            for doubt in self._unreported({f"doubt {option}": text for option, text in self._doubts.items()}):
                self.draft.warn(place, pointer, f"{_shown(cell)} {doubt}")
            return value
        return None

    def read_fields(
        self, parsers: Mapping[str, Callable[[Cell], Any]], header: Header, row: Row, pointer: str
    ) -> dict[str, Any]:
        """The filled cells of a row, by field, with their places noted."""
        fields = {}
        self.draft.places.values[pointer] = header.place(row)
        for field in filter(header.columns.__contains__, parsers):
            place = self.draft.places.values[f"{pointer}/{field}"] = header.place(row, field)
            if (cell := header.cell(row, field)) != "":
                fields[field] = self.read(parsers[field], cell, place, f"{pointer}/{field}")
        return {field: value for field, value in fields.items() if value is not None}

    def number(self, cell: Cell) -> int | float:
        if isinstance(cell, int | float):
            return plain(cell)
        readings = number_readings(cell) if isinstance(cell, str) else {}
        if not readings:
            raise CellError("is not a number")
        if mark := self.options.decimal:
            if mark not in readings:
                raise CellError(f"is not a number with a decimal {mark}, which the option decimal asks for")
            return readings[mark]
        if len(set(readings.values())) == 1:
            return next(iter(readings.values()))
        return self._by_context(readings, "point" if "." in text_of(cell) else "comma")

    def duration(self, cell: Cell) -> int | float:
        """A number of time units, or hours and minutes such as 1:30."""
        if isinstance(cell, time):
            cell = datetime.combine(date.min, cell) - datetime.min
        elif isinstance(cell, str):
            cell = cell if (typed := typed_duration(cell)) is None else typed
        if not isinstance(cell, timedelta):
            return self.number(cell)
        if self.time_unit not in SECONDS_IN:
            raise UnsettledError(time_unit=f"is in hours and minutes; {_SET_TIME_UNIT}")
        return plain(round(cell.total_seconds(), 3) / SECONDS_IN[self.time_unit])

    def point(self, cell: Cell) -> int | float | str:
        """A number of time units from time 0, or a date as an RFC 3339 timestamp."""
        if isinstance(cell, int | float) or (isinstance(cell, str) and number_readings(cell)):
            return self.number(cell)
        return self._timestamp(cell, "a number or a date")

    def due_point(self, cell: Cell) -> int | float | str:
        """Like `point`, but "due on Friday" leaves open when on Friday."""
        readings = _date_readings(cell)
        if not readings or any(isinstance(reading, datetime) for reading in readings.values()):
            return self.point(cell)
        if self.options.time_of_day is None:
            self._doubts["time_of_day"] = (
                "has no time, so it is read as 00:00, the start of that day, as are others like it; "
                "set the option time_of_day for another time, such as 17:00 or 24:00"
            )
        return self.point(f"{cell} {self.options.time_of_day or '00:00'}")

    def origin(self, cell: Cell) -> str:
        return self._timestamp(cell, "a date")

    def _by_context(self, readings: dict[str, int | float], own_mark: str) -> int | float:
        """1.234, where only the rest of the file can tell a decimal mark from a thousands separator."""
        advice = (
            f"set the option decimal to point for {readings['point']} or to comma for {readings['comma']}"
        )
        if self._marks_seen == {own_mark}:
            return readings[own_mark]
        if len(self._marks_seen) == 1:
            [mark] = self._marks_seen
        elif not self._marks_seen and self._comma_separated and own_mark == "point":
            mark = "point"
        else:
            raise UnsettledError(decimal=f"could be two numbers; {advice}")
        self._doubts["decimal"] = f"is read as {readings[mark]}, going by the rest of the file; {advice}"
        return readings[mark]

    def _timestamp(self, cell: Cell, expected: str) -> str:
        readings = _date_readings(cell)
        if not readings:
            raise CellError(f"is not {expected} such as 2026-04-23 14:30")
        order = self.options.date_order
        if order and order not in readings:
            raise CellError(f"is not a date in the order {order}, which the option date_order asks for")
        if not order and len(self._orders_seen) == 1 and self._orders_seen <= readings.keys():
            readings = {seen: readings[seen] for seen in self._orders_seen}
        moments = [_as_datetime(day) for day in ([readings[order]] if order else readings.values())]
        if needs := self._needs(moments):
            raise UnsettledError(**needs)
        return (moments[0] if moments[0].tzinfo else self._in_zone(moments[0])).isoformat()

    def _needs(self, moments: list[datetime]) -> dict[str, str]:
        needs = {}
        if moments[0] != moments[-1]:
            day_first, month_first = (f"{moment.day} {moment:%B}" for moment in moments)
            needs["date_order"] = (
                "could be two dates; set the option date_order "
                f"to dmy for {day_first} or to mdy for {month_first}"
            )
        if not (moments[0].tzinfo or self.options.time_zone):
            needs["time_zone"] = "is a local time; set the option time_zone, such as America/Sao_Paulo or UTC"
        if not (self.options.origin or "origin" in self.draft.instance):
            needs["origin"] = "is a date; set the option origin to the date and time at which the plan starts"
        if self.time_unit not in SECONDS_IN:
            needs["time_unit"] = f"is a date; {_SET_TIME_UNIT}"
        return needs

    def _in_zone(self, local: datetime) -> datetime:
        zone = ZoneInfo(self.options.time_zone or "UTC")
        first, second = (local.replace(tzinfo=zone, fold=fold) for fold in (0, 1))
        if first.utcoffset() == second.utcoffset():
            return first
        if first.astimezone(UTC) > second.astimezone(UTC):
            raise CellError(f"does not exist in {zone.key}, where the clocks go forward over it")
        if self.options.repeated_time is None:
            raise UnsettledError(
                repeated_time=f"occurs twice in {zone.key}, where the clocks go back; set the option "
                f"repeated_time to first or second, or write it with its offset: {first.isoformat()}"
            )
        return first if self.options.repeated_time == "first" else second

    def _unreported(self, messages: Mapping[str, str]) -> list[str]:
        fresh = [message for key, message in messages.items() if key not in self._reported]
        self._reported.update(messages)
        return fresh


def label(cell: Cell) -> str:
    """An id or a family."""
    if not isinstance(cell, str | int | float):
        raise CellError(
            "was turned into a date or time by the spreadsheet; format the cell as text and retype it"
        )
    return text_of(cell)


def yes_or_no(cell: Cell) -> bool:
    if (word := folded(cell)) not in YES | NO or text_of(cell)[0] in "-.,":
        raise CellError("is not yes or no")
    return word in YES


def _computed(cell: Cell) -> Cell:
    if cell == UNCOMPUTED:
        raise CellError("is a formula that has no value yet; open the workbook in a spreadsheet and save it")
    if isinstance(cell, str) and _FORMULA_ERROR.fullmatch(cell):
        raise CellError("is a formula's error")
    return cell


def _date_readings(cell: Cell) -> dict[str, date]:
    if isinstance(cell, date):
        return dict.fromkeys(("dmy", "mdy"), cell)
    return date_readings(cell) if isinstance(cell, str) else {}


def _as_datetime(day: date) -> datetime:
    return day if isinstance(day, datetime) else datetime.combine(day, time())


def _shown(cell: Cell) -> str:
    return quoted(text_of(cell)) if cell != "" else "a blank cell"
