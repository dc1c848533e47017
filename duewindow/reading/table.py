"""A grid of cells, from a CSV file or a sheet, that can say where each cell is."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from itertools import chain, islice
from typing import NamedTuple

from rapidfuzz import fuzz, process

from duewindow.model import TooLarge
from duewindow.model.faults import listing
from duewindow.reading.source import fault_at, refusal

Cell = str | int | float | datetime | date | time | timedelta
UNCOMPUTED = "=…"  # stands for a formula that was saved without its value
DASHES = frozenset({"-", "--", "---", "\N{EN DASH}", "\N{EM DASH}", "\N{MINUS SIGN}"})
_CHECK_MARKS = dict.fromkeys(map(ord, "✓✔☑✅"), "yes") | dict.fromkeys(map(ord, "✗✘❌"), "no")
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"))
# How exports keep spreadsheets from eating leading zeros, or from running text as a formula.
_GUARDED_TEXT = re.compile(r"""="([^"]*)"|'([-=+@].*|\d+)""", re.DOTALL)


class Source(NamedTuple):
    """Where a row stood before its table was reshaped."""

    table: str
    columns: Mapping[int, int]  # where each of its cells stood


class Row(NamedTuple):
    number: int  # as a spreadsheet shows it
    cells: list[Cell]
    is_struck: bool = False  # out, in a workbook
    source: Source | None = None

    def cell(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""

    def first_filled(self) -> int:
        return next(column for column, cell in enumerate(self.cells) if cell != "")

    def filled(self) -> list[int]:
        return [column for column, cell in enumerate(self.cells) if cell != ""]

    def with_cell(self, column: int, cell: Cell) -> "Row":
        before = [*self.cells[:column], *[""] * (column - len(self.cells))]
        return self._replace(cells=[*before, cell, *self.cells[column + 1 :]])


@dataclass
class Table:
    """Its rows, without the blank ones, can be gone through once: a long file is never held whole."""

    name: str
    rows: Iterator[Row]
    pointer: str = "/file"
    delimiter: str | None = None
    sheet: str = ""
    is_spare: bool = False  # a sheet whose name only hints at what it holds
    has_siblings: bool = False  # which the same option corrects

    def first_rows(self, count: int) -> list[Row]:
        """The first rows, which are still to come in `rows`."""
        rows = list(islice(self.rows, count))
        self.rows = chain(rows, self.rows)
        return rows

    def all_rows(self, most: int) -> list[Row]:
        rows = list(islice(self.rows, most + 1))
        if len(rows) > most:
            raise TooLarge([fault_at(self.name, self.pointer, f"there are more than {most:,} rows")])
        return rows

    def refuse_overhang(self, header: Row, rows: list[Row]) -> None:
        """Between commas, a decimal comma without quotes shifts the rest of its row."""
        width = len(header.cells)
        for row in rows if self.delimiter == "," else ():
            if len(row.cells) > width and any(row.cells[width:]):
                detail = (
                    "this row is longer than the header; put quotes around a value with a comma, such as 1,5"
                )
                raise refusal(place(self.name, row.number), detail, self.pointer)


def place(table_name: str, row: int, column: int | None = None, heading: str = "") -> str:
    """Such as "plan.xlsx, sheet jobs, row 5, column D (due date)"."""
    if column is None:
        return f"{table_name}, row {row}"
    label = f" ({' '.join(heading.split())[:40]})" if heading else ""
    return f"{table_name}, row {row}, column {column_letters(column)}{label}"


def likewise(rows: list[Row]) -> str:
    """Ends a message about one row with the others that it holds for."""
    numbers = listing([str(row.number) for row in rows])
    return f"; likewise {'row' if len(rows) == 1 else 'rows'} {numbers}" if rows else ""


def column_letters(column: int) -> str:
    higher, letter = divmod(column, 26)
    return (column_letters(higher - 1) if higher else "") + chr(ord("A") + letter)


def clean(text: str) -> str:
    """A cell's text without what a person cannot see in it."""
    text = unicodedata.normalize("NFC", text.translate(_INVISIBLE)).strip()
    guarded = _GUARDED_TEXT.fullmatch(text)
    return guarded[1] or guarded[2] or "" if guarded else text


def text_of(cell: Cell) -> str:
    """Workbooks hold every number as a float, but the id 7 is not "7.0"."""
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def folded(cell: Cell) -> str:
    """A word without case, accents, spacing or punctuation, for comparing headings and keywords."""
    text = text_of(cell)[:200].casefold().translate(_CHECK_MARKS)
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text)))


def closest(text: str, known: Sequence[str], likeness: int = 60) -> str | None:
    """What may have been meant, if anything is `likeness` per cent alike. Only their beginnings count."""
    found = process.extractOne(
        text, known, scorer=fuzz.ratio, processor=lambda each: each[:200], score_cutoff=likeness
    )
    return found[0] if found else None
