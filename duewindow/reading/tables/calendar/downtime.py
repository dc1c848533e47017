"""Stops: from a start to an end or for a duration, on the clock of a date or a weekday, or whole days."""

from datetime import datetime, timedelta
from functools import partial
from typing import Any

from duewindow.model.values.timestamps import SECONDS_IN
from duewindow.reading.cells.contents import Content, content_of, is_nothing
from duewindow.reading.columns.layout import Column, Layout
from duewindow.reading.table import Cell, Row
from duewindow.reading.tables.calendar.periods import (
    DAY,
    clock_times,
    is_on_a_date,
    length_of,
    period_on_date,
)
from duewindow.reading.tables.calendar.weekly import Weekdays, Weekly
from duewindow.reading.tables.rows import RowReader
from duewindow.reading.values.durations import duration
from duewindow.reading.values.instants import is_whole_day, point, time_of_day
from duewindow.reading.values.reader import Values


def read_downtime(layout: Layout, rows: list[Row], values: Values) -> list[Weekly]:
    """Gives the stops that come every week, which the instance can hold only as gaps in its shifts."""
    reader = RowReader(layout, rows, values)
    weekdays, weekly = Weekdays(reader, rows), list[Weekly]()
    for row in rows:
        if _is_weekly(reader, row):
            weekly += _weekly_stop(reader, row, weekdays)
            continue
        stops = values.intake.instance.setdefault("machine", {}).setdefault("downtime", [])
        pointer = f"/instance/machine/downtime/{len(stops)}"
        stop = (
            period_on_date(reader, row, pointer)
            if is_on_a_date(reader, row)
            else _period(reader, row, pointer)
        )
        if reader.cell(row, "end") == "" and "start" in stop and reader.cell(row, "duration") != "":
            stop["end"] = _after(
                values, stop["start"], reader.measured(row, "duration", duration, f"{pointer}/end")
            )
        values.intake.places.values[pointer] = reader.place(row)
        stops.append({side: time for side, time in stop.items() if time is not None})
    return weekly


def _is_weekly(reader: RowReader, row: Row) -> bool:
    has_days = reader.cell(row, "days") != "" or reader.layout.of("day") is not None
    has_days |= content_of(reader.cell(row, "start")) == Content.CLOCK and not reader.layout.of("date")
    is_dated = reader.cell(row, "date") != "" or Content.DATE in content_of(reader.cell(row, "start"))
    return has_days and not is_dated


def _weekly_stop(reader: RowReader, row: Row, weekdays: Weekdays) -> list[Weekly]:
    """Without any times it takes the whole day."""
    pointer, lengths = "/instance/machine/shifts", reader.layout.of("duration")
    days, times = weekdays.of(row, pointer), None
    if all(is_nothing(reader.cell(row, field)) for field in ("start", "end", "duration")):
        times = timedelta(), DAY
    elif lengths and is_nothing(reader.cell(row, "end")):
        start = reader.values.read(
            time_of_day, reader.cell(row, "start"), reader.place(row, "start"), pointer
        )
        if (length := length_of(reader, row, lengths, pointer)) and start is not None:
            times = start, start + length
    else:
        times = clock_times(reader, row, pointer)
    return [Weekly(days, *times, reader.place(row))] if times else []


def _period(reader: RowReader, row: Row, pointer: str) -> dict[str, Any]:
    start, end = map(reader.layout.of, ("start", "end"))
    stop = {"start": reader.point(row, start, f"{pointer}/start")} if start else {}
    if end and _is_only_a_day(reader, row, end):
        is_one_day = reader.cell(row, "start") == reader.cell(row, "end")
        parse = partial(_end_of_last_day, reader.values, end, is_one_day)
        stop["end"] = reader.values.read(
            parse, row.cell(end.index), reader.place(row, "end"), f"{pointer}/end"
        )
    elif end:
        stop["end"] = reader.point(row, end, f"{pointer}/end")
    return {side: time for side, time in stop.items() if time is not None}


def _is_only_a_day(reader: RowReader, row: Row, end: Column) -> bool:
    """A workbook keeps 00:00 as a date without a time. After a start with a time, it is midnight."""
    cell, clock = row.cell(end.index), reader.layout.clock_of(end)
    if cell == "" or (clock and row.cell(clock.index) != ""):
        return False
    is_midnight = not isinstance(cell, str) and isinstance(reader.cell(row, "start"), datetime)
    return is_whole_day(cell, end.unit) and not is_midnight


def _end_of_last_day(values: Values, column: Column, is_one_day: bool, cell: Cell) -> int | float | str:
    if not (is_one_day or values.options.last_day):
        values.doubt(
            "last_day",
            "has no time, so the stop ends at 00:00 and the line runs on that day",
            "; set the option last_day to closed if it stands still then too, or to open",
        )
    is_closed = is_one_day or values.options.last_day == "closed"
    return point(values, cell, column.unit, DAY if is_closed else None)


def _after(values: Values, start: float | str, length: float | None) -> float | str | None:
    if length is None or not isinstance(start, str):
        return None if length is None else float(start) + length
    try:
        elapsed = timedelta(seconds=length * SECONDS_IN[values.units.instance or "second"])
        return (datetime.fromisoformat(start) + elapsed).isoformat()
    except OverflowError:
        return None  # the model then says that the stop has no end
