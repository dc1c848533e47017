"""Writes sheets in which users' text stays text, and that open ready to read and to print."""

import io
import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from typing import Any

import xlsxwriter

Value = str | int | float | datetime | None
Look = dict[str, Any]  # the properties of an XlsxWriter format

_DATE_FORMAT = "yyyy-mm-dd hh:mm"
_FIRST_SAFE_YEAR = 1901  # spreadsheets have no dates before 1900, and get that year wrong
_HEADING = {"bold": True, "bg_color": "#E8ECF1", "bottom": 1}
_MOST_LETTERS_ON_A_PAGE = 260  # more would shrink the type past reading


class Book:
    def __init__(self, workbook: Any, stamp: str | None) -> None:
        self._workbook, self._stamp = workbook, f"{stamp.replace('&', '&&')} · " if stamp else ""
        self._formats: dict[tuple[tuple[str, Any], ...], Any] = {}

    def add_sheet(self, name: str) -> Any:
        sheet = self._workbook.add_worksheet(name)
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        sheet.set_landscape()
        sheet.set_margins(left=0.4, right=0.4, top=0.4, bottom=0.7)
        sheet.set_footer(f"&L{self._stamp}&A, printed &D &T&RPage &P of &N", {"margin": 0.35})
        return sheet

    def add_table(self, name: str, rows: Sequence[Sequence[Value]], *, filters: bool = False) -> None:
        """A sheet whose first row is its header. Each column takes the format of its values."""
        sheet, letters = self.add_sheet(name), 0
        for column, (heading, *values) in enumerate(zip(*rows, strict=True)):
            look = _look_of(values)
            longest = max(
                len(look["num_format"]) if isinstance(value, datetime) else len(str(value))
                for value in (heading, *values)
            )
            width = min(longest + 3, 110)
            letters += width
            sheet.set_column(column, column, width, self._format(look))
            self.write(sheet, 0, column, heading, _HEADING)
            for row, value in enumerate(values, 1):
                if value is not None:
                    self.write(sheet, row, column, value, look)
        sheet.freeze_panes(1, 0)
        sheet.repeat_rows(0)
        sheet.fit_to_pages(math.ceil(letters / _MOST_LETTERS_ON_A_PAGE), 0)
        if letters > _MOST_LETTERS_ON_A_PAGE:
            sheet.repeat_columns(0, 1)
        if filters:
            sheet.autofilter(0, 0, len(rows) - 1, len(rows[0]) - 1)

    def write(self, sheet: Any, row: int, column: int, value: Value, look: Look) -> None:
        style = self._format(look)
        if value is None:
            sheet.write_blank(row, column, None, style)
        elif isinstance(value, datetime) and value.year >= _FIRST_SAFE_YEAR:
            sheet.write_datetime(row, column, value.replace(tzinfo=None), style)
        elif isinstance(value, int | float):
            sheet.write_number(row, column, value, style)
        else:
            text = str(value)
            if text.startswith("<r>") and text.endswith("</r>"):
                text += " "  # or xlsxwriter takes it for its own markup, and does not escape it
            sheet.write_string(row, column, text, style)

    def _format(self, look: Look) -> Any:
        key = tuple(look.items())
        if key not in self._formats:
            self._formats[key] = self._workbook.add_format(look) if look else None
        return self._formats[key]


def _look_of(values: list[Value]) -> Look:
    if dates := [value for value in values if isinstance(value, datetime)]:
        return {"num_format": f"{_DATE_FORMAT}:ss" if any(date.second for date in dates) else _DATE_FORMAT}
    # Formatted as text, a column keeps an id such as 007 or 3-4 that is typed into it later.
    filled = [value for value in values if value is not None]
    return {"num_format": "@"} if filled and all(isinstance(value, str) for value in filled) else {}


@contextmanager
def new_book(buffer: io.BytesIO, stamp: str | None = None) -> Iterator[Book]:
    """The stamp is printed at the foot of every page."""
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as workbook:
        yield Book(workbook, stamp)
