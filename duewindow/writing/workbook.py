"""Writes sheets in which users' text stays text, and that open ready to read."""

import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from typing import Any

import xlsxwriter

Value = str | int | float | datetime | None

_DATE_FORMAT = "yyyy-mm-dd hh:mm"
_FIRST_SAFE_YEAR = 1901  # spreadsheets have no dates before 1900, and get that year wrong


class Book:
    def __init__(self, workbook: Any) -> None:
        self._workbook = workbook
        self._heading = workbook.add_format({"bold": True, "bg_color": "#E8ECF1", "bottom": 1})
        self._text = workbook.add_format({"num_format": "@"})
        self._date = workbook.add_format({"num_format": _DATE_FORMAT})
        self._date_with_seconds = workbook.add_format({"num_format": f"{_DATE_FORMAT}:ss"})

    def add_table(self, name: str, rows: Sequence[Sequence[Value]], *, filters: bool = False) -> None:
        """A sheet whose first row is its header. Each column takes the format of its values."""
        sheet = self._workbook.add_worksheet(name)
        for column, (heading, *values) in enumerate(zip(*rows, strict=True)):
            style = self._style(values)
            width = max(
                20 if isinstance(value, datetime) else len(str(value)) for value in (heading, *values)
            )
            sheet.set_column(column, column, min(width + 3, 110), style)
            self._write(sheet, 0, column, heading, self._heading)
            for row, value in enumerate(values, 1):
                self._write(sheet, row, column, value, style)
        sheet.freeze_panes(1, 0)
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        if filters:
            sheet.autofilter(0, 0, len(rows) - 1, len(rows[0]) - 1)

    def _style(self, values: list[Value]) -> Any:
        if dates := [value for value in values if isinstance(value, datetime)]:
            return self._date_with_seconds if any(date.second for date in dates) else self._date
        # Formatted as text, a column keeps an id such as 007 or 3-4 that is typed into it later.
        filled = [value for value in values if value is not None]
        return self._text if filled and all(isinstance(value, str) for value in filled) else None

    def _write(self, sheet: Any, row: int, column: int, value: Value, style: Any) -> None:
        if isinstance(value, datetime) and value.year >= _FIRST_SAFE_YEAR:
            sheet.write_datetime(row, column, value.replace(tzinfo=None), style)
        elif isinstance(value, int | float):
            sheet.write_number(row, column, value, style)
        elif value is not None:
            text = str(value)
            if text.startswith("<r>") and text.endswith("</r>"):
                text += " "  # or xlsxwriter takes it for its own markup, and does not escape it
            sheet.write_string(row, column, text, style)


@contextmanager
def new_book(buffer: io.BytesIO) -> Iterator[Book]:
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as workbook:
        yield Book(workbook)
