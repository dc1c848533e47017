"""Reads calendars, setups and campaigns: once for one line, or for each from the rows that hold for it."""

from contextlib import nullcontext
from functools import partial
from typing import Any

from duewindow.model import TooLarge
from duewindow.model.faults import quoted
from duewindow.model.limits import MAX_SETUP_CELLS
from duewindow.model.plant.line import SETUP_FIELDS
from duewindow.reading.columns.layout import Layout
from duewindow.reading.columns.meanings.fields import CAMPAIGNS, DOWNTIME, SETUPS, SHIFTS, Subject
from duewindow.reading.source import fault_at, refusal
from duewindow.reading.table import Row
from duewindow.reading.tables.calendar.downtime import read_downtime
from duewindow.reading.tables.calendar.shifts import read_shifts, set_deadlines
from duewindow.reading.tables.campaigns import read_campaign
from duewindow.reading.tables.jobs.orders import SETUP_COLUMNS, Order, row_on
from duewindow.reading.tables.lines.choice import Lines
from duewindow.reading.tables.lines.table import on_line
from duewindow.reading.tables.rows import RowReader
from duewindow.reading.tables.setups.per_job import read_setup_columns
from duewindow.reading.tables.setups.tables import Jobs, read_setups
from duewindow.reading.values.instants import elapsed_units
from duewindow.reading.values.reader import Values

Tables = list[tuple[Layout, list[Row]]]  # each with the rows that count
_MOST_ROWS_READ = 100_000  # a row that names no line is read for each, so a small file could take long


def about(tables: Tables, *subjects: Subject) -> Tables:
    return [table for table in tables if table[0].subject in subjects]


def read_calendars(tables: Tables, lines: Lines, values: Values) -> None:
    calendar, shifts = about(tables, DOWNTIME, SHIFTS), about(tables, SHIFTS)
    if not lines.are_several:
        if (end := _read_calendar(calendar, values)) is not None:
            set_deadlines(end, shifts[0][0], values)
        return
    ends = {}
    for index, own in enumerate(_for_each_line(calendar, lines)):
        with on_line(index, values.intake):
            ends[lines.names[index]] = _read_calendar(own, values)
        if any(rows for _, rows in shifts) and not any(rows for _, rows in about(own, SHIFTS)):
            detail = f"no shift is for the line {quoted(lines.names[index])}, so it runs round the clock"
            values.intake.warn(shifts[0][0].place(), "/shifts", detail)
    if any(end is not None for end in ends.values()) and not values.intake.faults:
        _close_after_last_shifts(ends, shifts[0][0], values)


def read_campaigns(tables: Tables, lines: Lines, values: Values) -> None:
    jobs, campaigns = tables[0][0], about(tables, CAMPAIGNS)
    for index, own in enumerate(_for_each_line(campaigns, lines) if lines.are_several else [campaigns]):
        with on_line(index, values.intake) if lines.are_several else nullcontext():
            for layout, rows in own:
                read_campaign(layout, rows, jobs, values)


def read_all_setups(tables: Tables, orders: list[Order], lines: Lines, values: Values) -> None:
    """Lines share their setups, unless a row of the setups or of the jobs tells them apart."""
    jobs, intake, setups = tables[0][0], values.intake, about(tables, SETUPS)

    def read(own: Tables, job_rows: list[Row | None]) -> None:
        if any(map(jobs.of, SETUP_COLUMNS)):
            read_setup_columns(RowReader(*tables[0], values), [row or Row(0, []) for row in job_rows])
        read_setups(own, Jobs(jobs, job_rows), values)

    is_by_line = lines.are_several and any(any(lines.named_by(*table)) for table in setups)
    if not (is_by_line or any(_differs_in_setups(jobs, order) for order in orders if len(order) > 1)):
        read(setups, [order[0].row for order in orders])
        return
    held = 0
    for index, own in enumerate(_for_each_line(setups, lines)):
        name, line = lines.names[index], intake.instance["machines"][index]
        with on_line(index, intake):
            read(own, [row_on(name, order) for order in orders])
        if (held := held + len(line.get("setup_times", ())) ** 2) > MAX_SETUP_CELLS:
            detail = f"the lines have more than {MAX_SETUP_CELLS:,} setups between jobs; use families"
            raise TooLarge([fault_at(jobs.table.name, "/setups", detail)])
        if line.keys().isdisjoint(SETUP_FIELDS):
            line["changeovers"] = []
            for layout, _ in own[:1] if is_by_line else ():
                intake.warn(
                    layout.place(), "/setups", f"no row is for the line {quoted(name)}, so it has no setups"
                )


def _for_each_line(tables: Tables, lines: Lines) -> list[Tables]:
    for layout, rows in tables:
        if lines.named_by(layout, rows).count([]) * len(lines.names) > _MOST_ROWS_READ:
            detail = f"the rows that name no line come to more than {_MOST_ROWS_READ:,} on all lines together"
            raise TooLarge([fault_at(layout.table.name, layout.table.pointer, detail)])
    return [[(layout, lines.rows_of(name, layout, rows)) for layout, rows in tables] for name in lines.names]


def _read_calendar(tables: Tables, values: Values) -> Any:
    """Gives the end of the last shift, if they are dated."""
    weekly = [stop for table in about(tables, DOWNTIME) for stop in read_downtime(*table, values)]
    return read_shifts(about(tables, SHIFTS), weekly, values)


def _close_after_last_shifts(ends: dict[str, Any], shifts: Layout, values: Values) -> None:
    """A line whose dated shifts run out stands still until those of the last line do."""
    if endless := [name for name, end in ends.items() if end is None]:
        detail = f"other lines have dated shifts, but {quoted(endless[0])} has none; list all lines by date"
        raise refusal(shifts.table.name, detail, "/shifts")
    when = partial(elapsed_units, values)
    last = max(ends.values(), key=when)
    for line, end in zip(values.intake.instance["machines"], ends.values(), strict=True):
        if when(end) < when(last):
            line["downtime"].append({"start": end, "end": last})
    set_deadlines(last, shifts, values)


def _differs_in_setups(jobs: Layout, order: Order) -> bool:
    columns = filter(None, map(jobs.of, SETUP_COLUMNS))
    return any(len({(row.cell(each.index), each.unit_in(row)) for row, _ in order}) > 1 for each in columns)
