"""An xlsx workbook's sheets, as tables."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta

from python_calamine import CalamineWorkbook, SheetTypeEnum

from duewindow.model import InvalidInput, Limits, TooLarge
from duewindow.reading.grid.xlsx_archive import Archive
from duewindow.reading.source import Upload, fault_at, refusal
from duewindow.reading.table import Cell, Row, Table, clean

_ZIP = b"PK\x03\x04"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_MAX_SHEETS = 1_000


def is_workbook(file: Upload) -> bool:
    return file.content.startswith((_ZIP, _OLD_OFFICE))


class Workbook:
    def __init__(self, file: Upload, pointer: str, limits: Limits) -> None:
        self.name, self._pointer = file.name, pointer
        if file.content.startswith(_OLD_OFFICE):
            detail = "this is an old .xls workbook or has a password; save it as .xlsx without one"
            raise refusal(file.name, detail, pointer)
        with self._refusing_damage():
            self._archive = Archive(file, pointer, limits)
            self._book = CalamineWorkbook.from_filelike(self._archive.repacked())
        self.sheets = [
            sheet.name for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet
        ]
        if len(self.sheets) > _MAX_SHEETS:
            raise TooLarge([fault_at(file.name, pointer, f"there are more than {_MAX_SHEETS:,} sheets")])

    def place(self, sheet: str) -> str:
        return f"{self.name}, sheet {sheet}"

    def table(self, sheet: str) -> Table | None:
        """None for an empty sheet."""
        with self._refusing_damage():
            self._archive.require_bounded(sheet, self.place(sheet))
            cells, struck = self._cells(sheet), self._archive.struck_cells(sheet)
        rows = [row for number, line in enumerate(cells, 1) if (row := _row(number, line))]
        if struck:
            rows = [row._replace(is_struck=_is_struck(row, struck)) for row in rows]
        return Table(self.place(sheet), iter(rows), self._pointer, sheet=sheet) if rows else None

    def _cells(self, name: str) -> list[list[Cell]]:
        sheet = self._book.get_sheet_by_name(name)
        cells: list[list[Cell]] = sheet.to_python(skip_empty_area=False)
        for row, column, text in self._archive.hidden_texts(name):
            cells += [[] for _ in range(row + 1 - len(cells))]
            cells[row] += [""] * (column + 1 - len(cells[row]))
            cells[row][column] = text
        # A cell merged downwards, such as one family beside several jobs, holds for each of its rows.
        for (top, column), (bottom, _) in sheet.merged_cell_ranges or ():
            for line in cells[top + 1 : bottom + 1]:
                if column < min(len(line), len(cells[top])):
                    line[column] = cells[top][column]
        return cells

    @contextmanager
    def _refusing_damage(self) -> Iterator[None]:
        """Zip, XML and calamine each fail in many ways, and a panic in calamine is not even an Exception."""
        try:
            yield
        except (InvalidInput, KeyboardInterrupt, SystemExit):
            raise
        except BaseException as error:
            detail = "the workbook is damaged; open it in a spreadsheet and save it again as .xlsx"
            raise refusal(self.name, detail, self._pointer) from error


def _row(number: int, line: list[Cell]) -> Row | None:
    if line.count("") == len(line):
        return None
    row = Row(number, [cell if type(cell) is float else _tidy(cell) for cell in line])
    return row if row.cells.count("") < len(line) else None


def _is_struck(row: Row, struck: set[tuple[int, int]]) -> bool:
    """One value may be struck out because it was corrected, unless it is the row's name."""
    marks = [(row.number - 1, column) in struck for column in row.filled()]
    return marks[0] or 2 * sum(marks) >= len(marks)


def _tidy(cell: Cell) -> Cell:
    if isinstance(cell, str):
        return clean(cell) if cell else cell
    if isinstance(cell, bool):
        return str(cell).upper()  # or it would pass for the number 1
    if isinstance(cell, datetime) and cell.year < datetime.max.year:
        return (cell + timedelta(milliseconds=500)).replace(microsecond=0)  # sums of days drift
    return cell
