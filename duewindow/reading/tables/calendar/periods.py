"""A stop or a shift that is written as a date, with a start and an end on the clock."""

from datetime import timedelta
from functools import partial
from typing import Any

from duewindow.reading.cells.contents import Content, content_of, is_nothing
from duewindow.reading.cells.units import DATE, SECONDS, Unit
from duewindow.reading.columns.layout import Column
from duewindow.reading.table import Row
from duewindow.reading.tables.rows import RowReader
from duewindow.reading.values.durations import duration
from duewindow.reading.values.instants import point, time_of_day

DAY = timedelta(days=1)


def is_on_a_date(reader: RowReader, row: Row) -> bool:
    return reader.cell(row, "date") != "" and Content.DATE not in content_of(reader.cell(row, "start"))


def clock_times(reader: RowReader, row: Row, pointer: str) -> tuple[timedelta, timedelta] | None:
    """The start and the end after the same midnight. An end at or before the start is on the next day."""
    start, end = (
        reader.values.read(time_of_day, reader.cell(row, side), reader.place(row, side), f"{pointer}/{side}")
        for side in ("start", "end")
    )
    return None if start is None or end is None else (start, end if end > start else end + DAY)


def length_of(reader: RowReader, row: Row, column: Column, pointer: str) -> timedelta | None:
    values = reader.values
    parse = partial(duration, values, unit=column.unit_in(row))
    length = values.read(parse, row.cell(column.index), reader.layout.place(row, column), pointer)
    if length is None:
        return None
    return timedelta(seconds=min(length * SECONDS.get(values.units.instance or "", 1), SECONDS["week"]))


def period_on_date(reader: RowReader, row: Row, pointer: str) -> dict[str, Any]:
    """Without times it is the whole day, and with a duration for its end it has only a start."""
    times: dict[str, timedelta | None] = {"start": timedelta(), "end": DAY}
    if is_nothing(reader.cell(row, "end")) and reader.cell(row, "duration") != "":
        times = {
            "start": reader.values.read(
                time_of_day, reader.cell(row, "start"), reader.place(row, "start"), pointer
            )
        }
    elif not all(is_nothing(reader.cell(row, side)) for side in times):
        times = dict(zip(times, clock_times(reader, row, pointer) or (), strict=False))
    day, where = reader.cell(row, "date"), reader.place(row, "date")
    period = {
        side: reader.values.read(
            partial(point, reader.values, unit=Unit(DATE), at=at), day, where, f"{pointer}/{side}"
        )
        for side, at in times.items()
        if at is not None
    }
    return {side: time for side, time in period.items() if time is not None}
