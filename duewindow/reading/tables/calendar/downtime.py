"""Stops: from a start to an end or for a duration, between two times of one date, or for whole days."""

from datetime import datetime, timedelta
from functools import partial
from typing import Any

from duewindow.model.values.timestamps import SECONDS_IN
from duewindow.reading.columns.layout import Column, Layout
from duewindow.reading.table import Cell, Row
from duewindow.reading.tables.calendar.periods import DAY, is_on_a_date, period_on_date
from duewindow.reading.tables.rows import RowReader
from duewindow.reading.values.durations import duration
from duewindow.reading.values.instants import is_whole_day, point
from duewindow.reading.values.reader import Values


def read_downtime(layout: Layout, rows: list[Row], values: Values) -> None:
    reader = RowReader(layout, rows, values)
    stops = []
    for index, row in enumerate(rows):
        pointer = f"/instance/machine/downtime/{index}"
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
    if stops:
        values.intake.instance.setdefault("machine", {})["downtime"] = stops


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
            "has no time, so the stop ends at 00:00 and the line runs on that day; "
            "set the option last_day to closed if it stands still then too, or to open",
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
