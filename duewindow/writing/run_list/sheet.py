"""The run list as a sheet that is ready to print: one page wide, with its headings on every page."""

import textwrap

from duewindow.writing.run_list import Column, RunList, Section
from duewindow.writing.run_list.cells import Cell, text_cell
from duewindow.writing.workbook import Book, Look

# In points: what A4 and Letter leave, by the wider and by the lower of the two.
_LANDSCAPE, _PORTRAIT = (785, 500), (555, 690)
_LETTER_WIDTH, _LINE_HEIGHT, _PADDING, _BAND_HEIGHT, _TITLE_HEIGHT = 5.25, 15, 4, 22, 26
_MOST_LINES = 8
_MOST_BREAKS = 1023  # Excel's limit; it breaks the further pages by itself

_BAND = {"bold": True, "font_size": 12, "bg_color": "#E8ECF1", "top": 1, "valign": "vcenter"}
_HEADING = {"bold": True, "bottom": 1, "text_wrap": True}
_ROW = {"bottom": 1, "bottom_color": "#B9C2CB", "valign": "vcenter"}
_MARKED: dict[str, Look] = {
    "running": {"bg_color": "#DFF1E6", "bold": True},
    "reset": {"bg_color": "#ECE7F8", "bold": True, "top": 2},
}
_LATE = {"font_color": "#C2410C", "bold": True}
_STRESSED, _LATE_COLUMNS = ("Job", "Start"), ("Job", "Late by")


def add_run_list(book: Book, run_list: RunList) -> None:
    sheet = _Sheet(book, run_list)
    for before, section in zip([None, *run_list.sections], run_list.sections, strict=False):
        sheet.add_section(section, opens_line=before is not None and before.line != section.line)
    if run_list.skipped:
        sheet.add_skipped(run_list.skipped)
    sheet.finish()


class _Sheet:
    """Each line begins a page, and a day is split only if it is longer than a page."""

    def __init__(self, book: Book, run_list: RunList) -> None:
        self._book, self._columns = book, run_list.columns
        self._sheet = book.add_sheet("run list")
        self._printed = [column for column in self._columns if column.printed]
        self._row, self._filled = 0, 0.0
        self._breaks: list[int] = []
        self._page_height = self._add_head(run_list)

    def _add_head(self, run_list: RunList) -> float:
        """Returns the height that a page has left below it."""
        title = " · ".join(filter(None, (f"Run list: {run_list.title}", run_list.caption)))
        self._book.write(self._sheet, 0, 0, title, {"bold": True, "font_size": 14, "valign": "top"})
        self._next_row(_TITLE_HEIGHT)
        for place, column in enumerate(self._columns):
            self._sheet.set_column(place, place, column.width)
            self._book.write(self._sheet, 1, place, column.name, _HEADING | _alignment(column))
        self._next_row(self._height([text_cell(column.name) for column in self._columns]))
        head, self._filled = self._filled, 0
        width = sum(column.width + 0.7 for column in self._printed) * _LETTER_WIDTH
        page_width, page_height = _LANDSCAPE
        if width <= _PORTRAIT[0]:
            page_width, page_height = _PORTRAIT
            self._sheet.set_portrait()
        return page_height * max(width / page_width, 1) - head  # a sheet that is shrunk holds more rows

    def add_section(self, section: Section, *, opens_line: bool) -> None:
        heights = list(map(self._height, section.rows))
        whole = _BAND_HEIGHT + sum(heights)
        if opens_line or not self._has_room(whole if whole <= self._page_height else self._page_height / 3):
            self._break_page()
        self._add_band(section.heading)
        for cells, marks, height in zip(section.rows, section.marks, heights, strict=True):
            if not self._has_room(height):
                self._break_page()
                self._add_band(f"{section.heading} (continued)")
            for place, (column, cell) in enumerate(zip(self._columns, cells, strict=True)):
                look = {"num_format": cell.format, "bold": column.name in _STRESSED and not column.carried}
                for mark in marks:
                    look |= _MARKED.get(mark, {})
                look |= (
                    _LATE if "late" in marks and column.name in _LATE_COLUMNS and not column.carried else {}
                )
                self._book.write(self._sheet, self._row, place, cell.value, _ROW | _alignment(column) | look)
            self._next_row(height)

    def add_skipped(self, ids: list[str]) -> None:
        letters = sum(column.width for column in self._printed) or 80
        lines = textwrap.wrap(", ".join(ids), letters - 5, break_on_hyphens=False)
        if not self._has_room(_BAND_HEIGHT + len(lines) * _LINE_HEIGHT):
            self._break_page()
        self._add_band("Skipped: not to be made")
        for line in lines:
            self._book.write(self._sheet, self._row, 0, line, {})
            self._next_row(_LINE_HEIGHT)

    def finish(self) -> None:
        self._sheet.freeze_panes(2, 0)
        self._sheet.repeat_rows(0, 1)
        self._sheet.hide_gridlines(2)
        self._sheet.fit_to_pages(1, 0)
        self._sheet.set_h_pagebreaks(self._breaks[:_MOST_BREAKS])
        if self._printed:
            self._sheet.print_area(0, 0, self._row - 1, len(self._printed) - 1)

    def _add_band(self, heading: str) -> None:
        for place in range(len(self._columns) or 1):
            self._book.write(self._sheet, self._row, place, None if place else heading, _BAND)
        self._next_row(_BAND_HEIGHT)

    def _height(self, cells: list[Cell]) -> float:
        """Set here rather than left to the spreadsheet, so that it is known where a page ends."""
        lines = (
            len(textwrap.wrap(cell.text, column.width - 2))
            for column, cell in zip(self._printed, cells, strict=False)
            if len(cell.text) > column.width - 2
        )
        return min(max([1, *lines]), _MOST_LINES) * _LINE_HEIGHT + _PADDING

    def _has_room(self, height: float) -> bool:
        return self._filled + height <= self._page_height

    def _next_row(self, height: float) -> None:
        self._sheet.set_row(self._row, height)
        self._row, self._filled = self._row + 1, self._filled + height

    def _break_page(self) -> None:
        if self._filled:
            self._breaks.append(self._row)
            self._filled = 0


def _alignment(column: Column) -> Look:
    return {"align": "right"} if column.numeric else {"align": "left", "indent": 1, "text_wrap": True}
