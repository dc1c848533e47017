"""Shifts: weekly ones, which the instance holds as they are, or dated ones, whose gaps become stops."""

from datetime import datetime, timedelta
from functools import partial
from typing import Any

from duewindow.model.faults import quoted
from duewindow.reading.cells.contents import is_nothing
from duewindow.reading.cells.keywords import DAY_OFF
from duewindow.reading.cells.weekdays import DAYS
from duewindow.reading.columns.layout import Layout
from duewindow.reading.source import refusal
from duewindow.reading.table import Cell, Row, folded, text_of
from duewindow.reading.tables.calendar.breaks import break_rows, breaks_in
from duewindow.reading.tables.calendar.periods import DAY, clock_times, is_on_a_date, period_on_date
from duewindow.reading.tables.calendar.weekly import (
    ROUND_THE_CLOCK,
    Weekdays,
    Weekly,
    as_fields,
    in_its_night,
    without,
)
from duewindow.reading.tables.rows import RowReader
from duewindow.reading.values.instants import elapsed_units, point
from duewindow.reading.values.reader import Values

_POINTER = "/instance/machine/shifts"


def read_shifts(tables: list[tuple[Layout, list[Row]]], closed: list[Weekly], values: Values) -> Any:
    """`closed` are the weekly stops. Gives the end of the last shift, if they are dated."""
    shifts, dated = list[Weekly](), list[tuple[RowReader, Row]]()
    name, breaks, pauses = "", set[int](), list[Weekly]()
    for layout, rows in (table for table in tables if table[1]):
        reader, name = RowReader(layout, rows, values), layout.table.name
        weekdays, has_days = Weekdays(reader, rows), layout.of("days") or layout.of("day")
        rows = [row for row in rows if not all(_is_off(reader.cell(row, side)) for side in ("start", "end"))]
        breaks |= break_rows(reader, rows)
        for row in rows:
            if reader.cell(row, "date") != "" or not has_days:
                dated.append((reader, row))
            elif id(row) in breaks:
                days = weekdays.of(row, _POINTER) if weekdays.are_given(row) else list(DAYS)
                times = clock_times(reader, row, _POINTER)
                pauses += [Weekly(days, *times, reader.place(row))] if times else []
            else:
                shifts += _weekly(reader, row, weekdays, f"{_POINTER}/{len(shifts)}")
    closed = [*closed, *(in_its_night(pause, shifts) for pause in pauses)]
    if dated and shifts:
        detail = (
            "this shift has a date, and others are weekly; list all by date, or put days off under downtime"
        )
        raise refusal(dated[0][0].place(dated[0][1]), detail, _POINTER)
    if dated:
        return _read_dated(dated, breaks, closed, values)
    if closed:
        whole = shifts if name else [ROUND_THE_CLOCK._replace(place=closed[0].place)]
        shifts = [piece for shift in whole for piece in without(shift, closed)]
    for index, shift in enumerate(shifts):
        values.intake.places.values[f"{_POINTER}/{index}"] = shift.place
    if shifts:
        values.intake.instance.setdefault("machine", {})["shifts"] = [
            as_fields(each, values) for each in shifts
        ]
    elif (name or closed) and not values.intake.faults:
        detail = "no shift has a day, a start and an end outside the stops, so the line would never run"
        raise refusal(name or closed[0].place, detail, _POINTER)
    return None


def set_deadlines(end: Any, shifts: Layout, values: Values) -> None:
    """No line is open after the last dated shift, so every job must end by then."""
    values.intake.has_dated_shifts = True
    for job in values.intake.instance["jobs"]:
        job["deadline"] = min(job.get("deadline", end), end, key=partial(elapsed_units, values))
    last = f"{datetime.fromisoformat(end):%Y-%m-%d %H:%M}" if isinstance(end, str) else end
    detail = (
        f"the last shift ends at {last}, which is therefore every job's deadline; weekly shifts never run out"
    )
    values.intake.warn(
        shifts.table.name, "/shifts" if "machines" in values.intake.instance else _POINTER, detail
    )


def _is_off(cell: Cell) -> bool:
    return is_nothing(cell) or folded(cell) in DAY_OFF


def _weekly(reader: RowReader, row: Row, weekdays: Weekdays, pointer: str) -> list[Weekly]:
    """A row's hours, without its breaks."""
    days, times = weekdays.of(row, f"{pointer}/days"), clock_times(reader, row, pointer)
    if not (times and days):
        return []
    _warn_of_endless(reader, row, *times)
    shift = Weekly(days, *times, reader.place(row))
    breaks = [Weekly(days, *each) for each in breaks_in(reader, row, shift.start, pointer)]
    return without(shift, breaks) if breaks else [shift]


def _warn_of_endless(reader: RowReader, row: Row, start: timedelta, end: timedelta) -> None:
    """Some systems write a day off as 00:00 to 00:00."""
    if end - start == DAY and reader.cell(row, "start") == reader.cell(row, "end"):
        detail = "this shift ends when it starts, so it is read as 24 hours; for a day off, leave both blank"
        reader.values.intake.warn(reader.place(row), _POINTER, detail)


def _read_dated(
    rows: list[tuple[RowReader, Row]], break_ids: set[int], weekly: list[Weekly], values: Values
) -> Any:
    """The line is open in these shifts and no others. Gives the end of the last."""
    intake, shifts, breaks = values.intake, [], []
    for index, (reader, row) in enumerate(rows):
        pointer = f"{_POINTER}/{index}"
        if (period := _dated(reader, row, pointer)) and id(row) in break_ids:
            breaks.append(period)
        elif period:
            shifts.append(period)
            breaks += _breaks_within(reader, row, period, weekly, pointer)
    if not (shifts or intake.faults):
        raise refusal(
            rows[0][0].layout.table.name, "every row is a break, so the line would never run", _POINTER
        )
    if intake.faults:
        return None
    when = partial(elapsed_units, values)
    closed_from: Any = intake.instance.get("origin", 0)
    stops = []
    for start, end in sorted(shifts, key=lambda shift: when(shift[0])):
        if when(start) > when(closed_from):
            stops.append({"start": closed_from, "end": start})
        closed_from = max(closed_from, end, key=when)
    if when(closed_from) <= 0:
        raise refusal(rows[0][0].layout.table.name, "every shift ends before the plan starts", _POINTER)
    stops += [{"start": start, "end": end} for start, end in dict.fromkeys(breaks)]
    intake.instance.setdefault("machine", {}).setdefault("downtime", []).extend(stops)
    return closed_from


def _breaks_within(
    reader: RowReader, row: Row, shift: tuple[Any, Any], weekly: list[Weekly], pointer: str
) -> list[tuple[Any, Any]]:
    """A dated shift's own breaks, and the weekly stops on its days."""
    values = reader.values
    if not (weekly or reader.layout.of("break_start")):
        return []
    if not all(isinstance(time, str) for time in shift):
        values.intake.fault(reader.place(row), pointer, "a shift with breaks needs its date and time")
        return []
    first, last = (datetime.fromisoformat(time).replace(tzinfo=None) for time in shift)
    midnight = first.replace(hour=0, minute=0, second=0)
    found = [
        (midnight + start, midnight + end) for start, end in breaks_in(reader, row, first - midnight, pointer)
    ]
    for day in (midnight + offset * DAY for offset in range(-7, min((last - midnight).days, 366) + 1)):
        found += [(day + each.start, day + each.end) for each in weekly if DAYS[day.weekday()] in each.days]
    read = partial(values.read, partial(point, values), place=reader.place(row), pointer=pointer)
    return [(read(start), read(end)) for start, end in found if start < last and end > first]


def _dated(reader: RowReader, row: Row, pointer: str) -> tuple[Any, Any] | None:
    values, faults = reader.values, len(reader.values.intake.unread)
    if is_on_a_date(reader, row):
        shift = period_on_date(reader, row, pointer)
        if reader.cell(row, "start") == reader.cell(row, "end"):
            _warn_of_endless(reader, row, timedelta(), DAY)
    else:
        columns = {side: reader.layout.of(side) for side in ("start", "end")}
        shift = {
            side: reader.point(row, column, f"{pointer}/{side}") for side, column in columns.items() if column
        }
    start, end = shift.get("start"), shift.get("end")
    if len(values.intake.unread) > faults:
        return None
    if start is None or end is None or elapsed_units(values, end) <= elapsed_units(values, start):
        shown = quoted(text_of(reader.cell(row, "start")))
        values.intake.fault(
            reader.place(row), pointer, f"the shift from {shown} needs a start, and an end after it"
        )
        return None
    return start, end
