"""Shifts: weekly ones, which the instance holds as they are, or dated ones, whose gaps become stops."""

from datetime import datetime, timedelta
from functools import partial
from typing import Any

from duewindow.model.faults import quoted
from duewindow.reading.cells.contents import is_nothing
from duewindow.reading.cells.keywords import DAY_OFF
from duewindow.reading.cells.weekdays import DAYS, weekdays_by_text
from duewindow.reading.columns.layout import Layout
from duewindow.reading.source import refusal
from duewindow.reading.table import Cell, Row, folded, text_of
from duewindow.reading.tables.calendar.periods import DAY, clock_times, is_on_a_date, period_on_date
from duewindow.reading.tables.rows import RowReader
from duewindow.reading.values.instants import clock_needs, elapsed_units, require_exact
from duewindow.reading.values.reader import CellError, UnsettledError, Values, yes_or_no

_POINTER = "/instance/machine/shifts"


def read_shifts(layout: Layout, rows: list[Row], values: Values) -> Any:
    """Gives the end of the last shift, if they are dated."""
    reader = RowReader(layout, rows, values)
    worked = [row for row in rows if not all(_is_off(reader.cell(row, side)) for side in ("start", "end"))]
    if rows and not worked:
        raise refusal(
            layout.table.name, "no row has a start and an end, so the line would never run", _POINTER
        )
    has_days = layout.of("days") or layout.of("day")
    dated = [row for row in worked if reader.cell(row, "date") != "" or not has_days]
    if dated and len(dated) < len(worked):
        detail = (
            "this shift has a date, and others are weekly; list all by date, or put days off under downtime"
        )
        raise refusal(layout.place(dated[0]), detail, _POINTER)
    if dated:
        return _read_dated(reader, dated)
    if worked:
        _read_weekly(reader, worked)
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


def _read_weekly(reader: RowReader, rows: list[Row]) -> None:
    values, shifts = reader.values, []
    headings = [column.heading for column in reader.layout.all_of("day")]
    known = weekdays_by_text([*headings, *map(text_of, reader.layout.cells("days", rows))])
    for index, row in enumerate(rows):
        pointer = f"{_POINTER}/{index}"
        values.intake.places.values[pointer] = reader.place(row)
        days = _days_of(reader, row, known, f"{pointer}/days")
        if (times := clock_times(reader, row, pointer)) and days:
            _warn_of_endless(reader, row, *times)
            start, end = (_on_the_clock(values, time) for time in times)
            shifts.append({"days": days, "start": start, "end": end})
    if shifts:
        values.intake.instance.setdefault("machine", {})["shifts"] = shifts
    elif not values.intake.faults:
        raise refusal(reader.layout.table.name, "no shift has a day, so the line would never run", _POINTER)


def _days_of(reader: RowReader, row: Row, known: dict[str, list[str]], pointer: str) -> list[str]:
    """From one cell that names them, or from a tick under each."""
    values, layout = reader.values, reader.layout
    texts = [(reader.cell(row, "days"), reader.place(row, "days"))] if layout.of("days") else []
    for column in layout.all_of("day"):
        cell, where = row.cell(column.index), layout.place(row, column)
        if not is_nothing(cell) and values.read(yes_or_no, cell, where, pointer):
            texts.append((column.heading, where))
    parse = partial(_days, values, known)
    days = {day for text, where in texts for day in values.read(parse, text, where, pointer) or ()}
    return [day for day in DAYS if day in days]


def _days(values: Values, known: dict[str, list[str]], cell: Cell) -> list[str]:
    if text_of(cell) not in known:
        raise CellError("names no days of the week, as Mon-Fri or Sat, Sun would")
    if needs := clock_needs(values, "a weekly shift", is_local=True):
        raise UnsettledError(**needs)
    return known[text_of(cell)]


def _on_the_clock(values: Values, time: timedelta) -> str:
    minutes = round((time if time <= DAY else time - DAY) / timedelta(minutes=1))
    if origin := values.origin:
        require_exact(values, timedelta(minutes=minutes - origin.minute, seconds=-origin.second))
    return f"{minutes // 60:02}:{minutes % 60:02}"


def _warn_of_endless(reader: RowReader, row: Row, start: timedelta, end: timedelta) -> None:
    """Some systems write a day off as 00:00 to 00:00."""
    if end - start == DAY and reader.cell(row, "start") == reader.cell(row, "end"):
        detail = "this shift ends when it starts, so it is read as 24 hours; for a day off, leave both blank"
        reader.values.intake.warn(reader.place(row), _POINTER, detail)


def _read_dated(reader: RowReader, rows: list[Row]) -> Any:
    """The line is open in these shifts and no others. Gives the end of the last."""
    values, intake = reader.values, reader.values.intake
    shifts = [
        shift for index, row in enumerate(rows) if (shift := _dated(reader, row, f"{_POINTER}/{index}"))
    ]
    if len(shifts) < len(rows):
        return None
    when = partial(elapsed_units, values)
    closed_from: Any = intake.instance.get("origin", 0)
    stops = []
    for start, end in sorted(shifts, key=lambda shift: when(shift[0])):
        if when(start) > when(closed_from):
            stops.append({"start": closed_from, "end": start})
        closed_from = max(closed_from, end, key=when)
    if when(closed_from) <= 0:
        raise refusal(reader.layout.table.name, "every shift ends before the plan starts", _POINTER)
    intake.instance.setdefault("machine", {}).setdefault("downtime", []).extend(stops)
    return closed_from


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
