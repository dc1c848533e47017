"""CSV, with commas, semicolons, tabs or bars."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from functools import cache
from itertools import islice

from duewindow.reading.columns.meanings.headings import is_known
from duewindow.reading.source import refusal
from duewindow.reading.table import Cell, Row, Table, clean, place

_DELIMITERS = "\t;,|"  # a tie goes to the earlier one, since commas also stand in numbers
_DECLARED_DELIMITER = re.compile(r'"?sep=([^\w\n"])"?[\t;, ]*\n', re.IGNORECASE)
_SAMPLE_CHARACTERS = 120_000
_SAMPLE_ROWS = 60
_MAX_COLUMNS = 16_384  # a spreadsheet's own limit


def csv_table(text: str, name: str, pointer: str) -> Table:
    if declared := _DECLARED_DELIMITER.match(text):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = max(_DELIMITERS, key=lambda candidate: _fit(text[:_SAMPLE_CHARACTERS], candidate))
    return Table(name, _rows(text, delimiter, name, pointer), pointer, delimiter)


def _fit(sample: str, delimiter: str) -> tuple[int, int]:
    """How many headings the delimiter brings to light, and then how many rows of equal width."""
    records = csv.reader(io.StringIO(sample), delimiter=delimiter, skipinitialspace=True)
    split = [cells for cells in islice(records, _SAMPLE_ROWS) if len(cells) > 1]
    headings = max((sum(map(_is_heading, cells[:40])) for cells in split), default=0)
    return headings if headings > 1 else 0, max(Counter(map(len, split)).values(), default=0)


def _is_heading(text: str) -> bool:
    return not re.search(r"[\t;|]|,\S", text) and is_known(text)


def _rows(text: str, delimiter: str, name: str, pointer: str) -> Iterator[Row]:
    # Strict, because a lenient reader lets a quote that is never closed swallow the jobs below it.
    records = csv.reader(_lines(text, delimiter), delimiter=delimiter, skipinitialspace=True, strict=True)
    cleaned = cache(clean)  # a matrix repeats a few values millions of times
    number = 0
    try:
        for number, record in enumerate(records, 1):
            if any(record):
                cells: list[Cell] = list(map(cleaned, record))
                if any(cells):
                    yield Row(number, cells)
    except csv.Error as error:
        detail = (
            f'broken CSV ({error}). Check that each quote is closed, and that one inside text is written ""'
        )
        raise refusal(place(name, number + 1), detail, pointer) from None


def _lines(text: str, delimiter: str) -> Iterator[str]:
    padding_after_quote = re.compile(rf'(?<=[^"{re.escape(delimiter)} ]") +(?={re.escape(delimiter)}|$)')
    for line in io.StringIO(text):
        if len(line) > _MAX_COLUMNS and line.count(delimiter) > _MAX_COLUMNS:
            raise csv.Error(f"more than {_MAX_COLUMNS:,} columns")
        yield padding_after_quote.sub("", line) if '" ' in line else line
