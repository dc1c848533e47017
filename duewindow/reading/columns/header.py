"""Finds a table's header below its titles, and joins it with a row of units or a second row of headings."""

from collections import Counter
from collections.abc import Collection

from duewindow.model import TooLarge
from duewindow.reading.cells.kinds import FIGURE, kind_of, kind_of_column
from duewindow.reading.columns.claims import sure_field
from duewindow.reading.columns.fields import Subject
from duewindow.reading.columns.headings import heading_of
from duewindow.reading.columns.layout import Column, Layout
from duewindow.reading.columns.second_row import (
    COLUMNS_JUDGED,
    continues_header,
    is_upper_row,
    with_row_above,
    with_row_below,
)
from duewindow.reading.source import fault_at
from duewindow.reading.table import Cell, Row, Table, column_letters, text_of

MAX_TITLE_ROWS = 50
_ROWS_SAMPLED = 100_000
_SAMPLES = 50
_MAX_COLUMNS = 1_000


def find_header(rows: list[Row], subject: Subject, given: Collection[str] = ()) -> int | None:
    """The position of the row that names the most fields, or else of the first full row of text."""
    head = rows[:MAX_TITLE_ROWS]
    widest = max((len(row.filled()) for row in head), default=0)
    texts = [at for at, row in enumerate(head) if _is_text(row)]
    full = [at for at in texts if len(head[at].filled()) * 5 >= widest * 3]
    scores = {at: fields_named(head[at], subject, given) for at in texts}
    best = max(scores, key=scores.__getitem__, default=None)
    if best is not None and scores[best] >= (2 if best in full else 3):
        return (
            best - 1
            if best and best - 1 in texts and is_upper_row(head[best - 1 : best + 2], subject)
            else best
        )
    return next((at for at in full if all(len(row.filled()) * 5 < widest * 3 for row in head[:at])), None)


def fields_named(row: Row, subject: Subject, given: Collection[str] = ()) -> int:
    texts = {cell for cell in row.cells[:COLUMNS_JUDGED] if cell and isinstance(cell, str)}
    fields = {sure_field(text, subject) for text in texts if text not in given}
    return len(fields - {None}) + len(texts.intersection(given))


def lay_out(table: Table, rows: list[Row], header_at: int | None, subject: Subject) -> Layout:
    """The table's columns, with their headings and some of their values, but no fields yet."""
    if header_at is None:
        return _layout(table, subject, Row(0, []), {}, rows, [])
    above, header, body = rows[:header_at], rows[header_at], rows[header_at + 1 :]
    headings = {column: text_of(header.cells[column]) for column in header.filled()}
    header_rows = [header.cells]
    while body and len(header_rows) < 3 and continues_header(header, body[0], body[1:6], subject):
        headings = with_row_below(headings, body[0])
        header_rows.append(body.pop(0).cells)
    if (
        above
        and above[-1].number == header.number - 1
        and continues_header(header, above[-1], body[:5], subject)
    ):
        headings = with_row_above(headings, above[-1], subject)
        header_rows.append(above[-1].cells)
    body = [row for row in body if row.cells not in header_rows and not _is_decoration(row)]
    table.refuse_overhang(header._replace(cells=max(header_rows, key=len)), body)
    return _layout(table, subject, header, headings, body, titles_of(table, above, rows[header_at + 1 :]))


def titles_of(table: Table, above: list[Row], body: list[Row]) -> list[str]:
    """The texts around a table that may name its unit. A note below it is a row of one cell."""
    notes = [row for row in body[-5:] if len(row.cells) - row.cells.count("") == 1]
    lines = (" ".join(text_of(row.cells[column]) for column in row.filled()[:20]) for row in above + notes)
    return [table.sheet, *lines]


def _layout(
    table: Table, subject: Subject, header: Row, headings: dict[int, str], body: list[Row], titles: list[str]
) -> Layout:
    samples: dict[int, dict[Cell, None]] = {index: {} for index in headings}
    for row in body[:_ROWS_SAMPLED]:
        for index in row.filled():
            if len(seen := samples.setdefault(index, {})) < _SAMPLES:
                seen[row.cells[index]] = None
    if len(samples) > _MAX_COLUMNS:
        raise TooLarge([fault_at(table.name, table.pointer, f"there are more than {_MAX_COLUMNS:,} columns")])
    columns, taken = [], Counter[str]()
    for index, seen in sorted(samples.items()):
        text = headings.get(index, "")
        taken[text] += 1
        unique = text if text and taken[text] == 1 else f"{text} column {column_letters(index)}".strip()
        columns.append(Column(index, unique, heading_of(text), list(seen), kind_of_column(list(seen))))
    return Layout(subject, table, header, columns, body, titles)


def _is_text(row: Row) -> bool:
    """A header may have a few figures, such as the dates of a forecast."""
    cells = [cell for cell in row.cells[:COLUMNS_JUDGED] if cell != ""]
    words = [cell for cell in cells if not kind_of(cell) & FIGURE]
    known = [cell for cell in words if heading_of(text_of(cell)).is_known]
    return not _is_decoration(row) and (len(words) == len(cells) or len(known) >= 3)


def _is_decoration(row: Row) -> bool:
    """A comment or a ruled line."""
    first = row.cells[0] or row.cells[row.first_filled()]
    if not isinstance(first, str) or first[0] not in "#-=_+:`":
        return False
    texts = [text_of(row.cells[column]) for column in row.filled()]
    return (len(texts) == 1 and first.startswith("# ")) or not any(text.strip("-=_+:`") for text in texts)
