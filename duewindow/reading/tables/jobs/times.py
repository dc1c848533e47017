"""The points in time of a job: its window, its release, its deadline and the like."""

from functools import partial
from typing import Any

from duewindow.model import Kind
from duewindow.model.faults import quoted
from duewindow.reading.cells.contents import Content, is_nothing
from duewindow.reading.cells.dates import dates_in, is_no_date
from duewindow.reading.cells.units import DATE
from duewindow.reading.columns.layout import Column, Layout
from duewindow.reading.model_fields import JOB_FIELDS, of_kind
from duewindow.reading.options import ReadingOptions
from duewindow.reading.questions import choice
from duewindow.reading.source import Intake
from duewindow.reading.table import Row, likewise, text_of
from duewindow.reading.tables.rows import RowReader
from duewindow.reading.values.instants import elapsed_units

WINDOW = ("window_start", "window_end", "due_date")
POINTS = of_kind(JOB_FIELDS, Kind.POINT)
_MEANINGS = {
    "start": "as soon as possible: the plan's start",
    "none": "there is no such date",
    "hold": "do not plan this order yet",
}
_DUE = ("window_end", "due_date", "deadline")


class JobTimes:
    def __init__(self, reader: RowReader) -> None:
        self._reader = reader
        self._columns = [(field, column) for field in POINTS for column in reader.layout.all_of(field)]
        self._undated: list[Row] = []

    def of(self, row: Row, pointer: str) -> dict[str, Any]:
        """Of two releases the later holds, and of two deadlines the earlier."""
        times: dict[str, Any] = {}
        when = partial(elapsed_units, self._reader.values)
        for field, column in self._columns:
            if self._says_none(row, column):
                self._reader.values.intake.places.values[f"{pointer}/{field}"] = self._reader.place(
                    row, field
                )
                continue
            time = self._point(row, column, f"{pointer}/{field}")
            if time is not None:
                tightest = min if field == "deadline" else max
                times[field] = tightest(time, times[field], key=when) if field in times else time
        return times

    def _point(self, row: Row, column: Column, pointer: str) -> Any:
        values, is_due = self._reader.values, column.field in _DUE
        if (word := _word_in(row, column)) is None:
            return self._reader.point(row, column, pointer, is_due=is_due)
        if (meaning := values.options.date_words.get(word)) is None:
            question = choice("date_words", "What does each of these mean in place of a date?", **_MEANINGS)
            question.keys, question.column = [word], column.heading
            example = f'{{{quoted(word)}: "start"}}'
            detail = (
                f"{quoted(word)} is not a number or a date such as 2026-04-23 14:30; if it means something, "
                f"set the option date_words to start, none, hold or a date for it, as in {example}"
            )
            values.intake.ask(question, self._reader.layout.place(row, column), detail, pointer)
            return None
        if meaning == "start":
            return values.intake.instance.get("origin", 0)
        return self._reader.point(row.with_cell(column.index, meaning), column, pointer, is_due=is_due)

    def _says_none(self, row: Row, column: Column) -> bool:
        meaning = self._reader.values.options.date_words.get(text_of(row.cell(column.index)))
        return meaning == "none" or (meaning is None and _is_blank(row, column))

    def has_window(self, row: Row) -> bool:
        columns = [column for field, column in self._columns if field in WINDOW]
        if not columns and (plan := self._reader.values.intake.plan):
            return plan.has_window(text_of(self._reader.cell(row, "id")))
        if all(self._says_none(row, column) for column in columns):
            self._undated += [row] if columns else []
            return False
        return True

    def warn_of_undated(self) -> None:
        if self._undated:
            first, *others = self._undated
            detail = f"this job has no due date, so it is never early or late{likewise(others)}"
            self._reader.values.intake.warn(self._reader.place(first), "/instance/jobs", detail)


def not_on_hold(layout: Layout, rows: list[Row], options: ReadingOptions, intake: Intake) -> list[Row]:
    """Without the orders that have a word such as "tbc" for a date, where that means to wait."""
    words = {word for word, meaning in options.date_words.items() if meaning == "hold"}
    columns = [column for field in POINTS for column in layout.all_of(field)] if words else []
    held = [row for row in rows if any(row.cell(column.index) in words for column in columns)]
    if held:
        detail = f"this order is on hold, so it is not planned{likewise(held[1:])}"
        intake.warn(layout.place(held[0]), "/date_words", detail)
    gone = set(map(id, held))
    return [row for row in rows if id(row) not in gone]


def _word_in(row: Row, column: Column) -> str | None:
    """What stands in place of a date. A formula's error is no word."""
    cell = row.cell(column.index)
    is_word = isinstance(cell, str) and not any(map(str.isdigit, cell)) and cell[0] not in "#="
    return text_of(cell) if is_word else None


def _is_blank(row: Row, column: Column) -> bool:
    cell = row.cell(column.index)
    if column.field in ("window_start", "window_end") and dates_in(cell):
        return False  # a window may well be open until the year 9999
    if text_of(cell) == "0" and Content.DATE in column.holds:  # elsewhere it is the origin
        return column.unit.time == DATE or column.field in ("due_date", "deadline")
    return is_nothing(cell) or is_no_date(cell)
