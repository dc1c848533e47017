"""Works out the columns of a table of downtime, of shifts or of lines."""

from duewindow.model.limits import MAX_STOPS
from duewindow.reading.cells.contents import Content
from duewindow.reading.cells.weekdays import weekdays_by_text
from duewindow.reading.columns.asking import ask_for_column, candidates, unread, warn_of_unread
from duewindow.reading.columns.assignment import apply_choices, settle_claims, stake_claims
from duewindow.reading.columns.header import MAX_TITLE_ROWS, find_header, lay_out
from duewindow.reading.columns.layout import Layout
from duewindow.reading.columns.meanings.fields import DOWNTIME, LINES, SHIFTS, Subject
from duewindow.reading.columns.units.finding import find_units
from duewindow.reading.options import ReadingOptions
from duewindow.reading.source import Intake
from duewindow.reading.table import Table, text_of


def downtime_layout(table: Table, options: ReadingOptions, intake: Intake) -> Layout:
    """Stops have a start and an end or a duration, or are whole days."""
    layout = _assigned(table, DOWNTIME, options, intake)
    has_times = any(map(layout.of, ("start", "end", "duration"))) or candidates(layout, "start")
    if layout.rows and (has_times or not layout.of("date")):
        if not layout.of("start"):
            ask_for_column(layout, "start", intake)
        if not (layout.of("end") or layout.of("duration")):
            ask_for_column(layout, "end", intake)
    return _finished(layout, intake)


def shifts_layout(table: Table, options: ReadingOptions, intake: Intake) -> Layout:
    """Shifts have a start and an end, on days of the week or on dates."""
    layout = _assigned(table, SHIFTS, options, intake)
    weekdays = weekdays_by_text(column.heading for column in layout.columns)
    for column in layout.columns:
        if (
            column.heading in weekdays
            and not column.is_given
            and (Content.FLAG in column.holds or not column.holds)
        ):
            column.field = "day"
    for column in unread(layout):
        texts = set(map(text_of, column.samples))
        is_called_days = column.words.unit.time == "day" and Content.TEXT in column.holds
        if not layout.of("days") and (is_called_days or len(weekdays_by_text(texts)) * 2 > len(texts)):
            column.field = "days"
    for field in ("start", "end") if layout.rows else ():
        if not layout.of(field):
            ask_for_column(layout, field, intake)
    start = layout.of("start")
    if (
        start
        and start.holds
        and not (Content.DATE in start.holds or any(map(layout.of, ("date", "days", "day"))))
    ):
        ask_for_column(layout, "days", intake)
    return _finished(layout, intake)


def lines_layout(table: Table, options: ReadingOptions, intake: Intake) -> Layout:
    """Lines have a name, and may have nothing else."""
    layout = _assigned(table, LINES, options, intake)
    if layout.rows and not layout.of("line"):
        ask_for_column(layout, "line", intake)
    return _finished(layout, intake)


def _assigned(table: Table, subject: Subject, options: ReadingOptions, intake: Intake) -> Layout:
    rows, choices = table.all_rows(MAX_STOPS + MAX_TITLE_ROWS), getattr(options, subject.option)
    layout = lay_out(table, rows, find_header(rows, subject, choices), subject)
    apply_choices(layout, choices, intake)
    stake_claims(layout)
    settle_claims(layout, intake)
    return layout


def _finished(layout: Layout, intake: Intake) -> Layout:
    find_units(layout, intake)
    warn_of_unread(layout, "is not read", intake, ["duration"])
    return layout
