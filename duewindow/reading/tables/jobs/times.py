"""The points in time of a job: its window, its release, its deadline and the like."""

from functools import partial
from typing import Any

from duewindow.model import Kind
from duewindow.reading.cells.contents import Content, is_nothing
from duewindow.reading.cells.dates import dates_in, is_no_date
from duewindow.reading.cells.units import DATE
from duewindow.reading.columns.layout import Column
from duewindow.reading.model_fields import JOB_FIELDS, of_kind
from duewindow.reading.table import Row, likewise, text_of
from duewindow.reading.tables.rows import RowReader
from duewindow.reading.values.instants import elapsed_units

WINDOW = ("window_start", "window_end", "due_date")
POINTS = of_kind(JOB_FIELDS, Kind.POINT)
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
            if _says_none(row, column):
                self._reader.values.intake.places.values[f"{pointer}/{field}"] = self._reader.place(
                    row, field
                )
                continue
            time = self._reader.point(row, column, f"{pointer}/{field}", is_due=field in _DUE)
            if time is not None:
                tightest = min if field == "deadline" else max
                times[field] = tightest(time, times[field], key=when) if field in times else time
        return times

    def has_window(self, row: Row) -> bool:
        columns = [column for field, column in self._columns if field in WINDOW]
        if not columns and (plan := self._reader.values.intake.plan):
            return plan.has_window(text_of(self._reader.cell(row, "id")))
        if all(_says_none(row, column) for column in columns):
            self._undated += [row] if columns else []
            return False
        return True

    def warn_of_undated(self) -> None:
        if self._undated:
            first, *others = self._undated
            detail = f"this job has no due date, so it is never early or late{likewise(others)}"
            self._reader.values.intake.warn(self._reader.place(first), "/instance/jobs", detail)


def _says_none(row: Row, column: Column) -> bool:
    cell = row.cell(column.index)
    if column.field in ("window_start", "window_end") and dates_in(cell):
        return False  # a window may well be open until the year 9999
    if text_of(cell) == "0" and Content.DATE in column.holds:  # elsewhere it is the origin
        return column.unit.time == DATE or column.field in ("due_date", "deadline")
    return is_nothing(cell) or is_no_date(cell)
