"""Finds a table's header below its titles, and joins it with a row of units or a second row of headings."""

import re
from collections import Counter
from collections.abc import Collection

from duewindow.model import TooLarge
from duewindow.reading.cells.contents import FIGURE, content_of, content_of_column, is_nothing
from duewindow.reading.cells.units import NO_UNIT, SHIFT, unit_named
from duewindow.reading.columns.layout import Column, Layout
from duewindow.reading.columns.meanings.claims import sure_field
from duewindow.reading.columns.meanings.fields import Subject
from duewindow.reading.columns.meanings.headings import heading_of
from duewindow.reading.columns.meanings.line_names import line_named
from duewindow.reading.source import fault_at
from duewindow.reading.table import Cell, Row, Table, column_letters, text_of

MAX_TITLE_ROWS = 50
_ROWS_SAMPLED = 100_000
_SAMPLES = 50
_MAX_COLUMNS = 1_000
COLUMNS_JUDGED = 300  # enough to tell what a row is
_NAMES = ("id", "from", "to", "start")
_CHANGES_A_HEADING = frozenset({"actual", "setup"})


def find_header(rows: list[Row], subject: Subject, given: Collection[str] = ()) -> int | None:
    """The position of the row that names the most fields, or else of the first full row of text."""
    top_rows = rows[:MAX_TITLE_ROWS]
    widest = max((len(row.filled()) for row in top_rows), default=0)
    texts = [at for at, row in enumerate(top_rows) if _is_text(row)]
    full = [at for at in texts if len(top_rows[at].filled()) * 5 >= widest * 3]
    scores = {at: fields_named(top_rows[at], subject, given) for at in texts}
    best = max(scores, key=scores.__getitem__, default=None)
    if best is not None and scores[best] >= (2 if best in full else 3):
        return (
            best - 1
            if best and best - 1 in texts and is_upper_row(top_rows[best - 1 : best + 2], subject)
            else best
        )
    return next((at for at in full if all(len(row.filled()) * 5 < widest * 3 for row in top_rows[:at])), None)


def fields_named(row: Row, subject: Subject, given: Collection[str] = ()) -> int:
    texts = {cell for cell in row.cells[:COLUMNS_JUDGED] if cell and isinstance(cell, str)}
    fields = {sure_field(text, subject) for text in texts if text not in given}
    return len(fields - {None}) + len(texts.intersection(given))


def lay_out(table: Table, rows: list[Row], header_at: int | None, subject: Subject) -> Layout:
    """The table's columns, with their headings and some of their values, but no fields yet."""
    if header_at is None:
        return layout_of(table, subject, Row(0, []), {}, rows, [])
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
    return layout_of(table, subject, header, headings, body, titles_of(table, above, rows[header_at + 1 :]))


def titles_of(table: Table, above: list[Row], body: list[Row]) -> list[str]:
    """The texts around a table that may name its unit. A note below it is a row of one cell."""
    notes = [row for row in body[-5:] if len(row.cells) - row.cells.count("") == 1]
    lines = (" ".join(text_of(row.cells[column]) for column in row.filled()[:20]) for row in above + notes)
    return [table.sheet, *lines]


def layout_of(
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
        columns.append(Column(index, unique, heading_of(text), list(seen), content_of_column(list(seen))))
    return Layout(subject, table, header, columns, body, titles)


def _is_text(row: Row) -> bool:
    """A header may have a few figures, such as the dates of a forecast."""
    cells = [cell for cell in row.cells[:COLUMNS_JUDGED] if cell != ""]
    words = [cell for cell in cells if not content_of(cell) & FIGURE]
    known = (heading_of(text_of(cell)).is_known for cell in words)
    return not _is_decoration(row) and (len(words) == len(cells) or sum(known) >= 3)


def _is_decoration(row: Row) -> bool:
    """A comment or a ruled line."""
    first = row.cells[0] or row.cells[row.first_filled()]
    if not isinstance(first, str) or first[0] not in "#-=_+:`":
        return False
    texts = [text_of(row.cells[column]) for column in row.filled()]
    return (len(texts) == 1 and first.startswith("# ")) or not any(text.strip("-=_+:`") for text in texts)


def continues_header(header: Row, row: Row, data: list[Row], subject: Subject) -> bool:
    """Whether a row next to the header belongs to it. Rows of data and titles begin in its first column."""
    cells = enumerate(row.cells[:COLUMNS_JUDGED])
    texts = {column: text_of(cell) for column, cell in cells if not is_nothing(cell)}
    if not texts or row.cells == header.cells or any(content_of(text) & FIGURE for text in texts.values()):
        return False
    if len(texts) == 1 and row.number > header.number and line_named(min(texts.values()), ()):
        return False  # it opens a section
    first = header.first_filled()
    if min(texts) > first or row.cell(first) == header.cells[first] or _is_unit_label(texts.get(first, "")):
        return True
    # The first column may have a unit too. Then the row has a few words, and only over figures.
    is_over_figures = all(any(content_of(each.cell(column)) & FIGURE for each in data) for column in texts)
    has_unit = any(map(_is_unit, texts.values()))
    is_no_job = row.number > header.number and sure_field(text_of(header.cells[first]), subject) not in _NAMES
    return (
        is_over_figures and (has_unit or is_no_job) and all(len(text.split()) < 4 for text in texts.values())
    )


def is_upper_row(rows: list[Row], subject: Subject) -> bool:
    """Whether the first of two rows of headings names a column of data that the second leaves blank."""
    upper, lower, *data = rows
    first = upper.first_filled()
    has_data = any(row.cell(first) != "" for row in data)
    is_merged = lower.cell(first) in ("", upper.cells[first]) and lower.cells != upper.cells
    return has_data and is_merged and bool(sure_field(text_of(upper.cells[first]), subject))


def with_row_below(headings: dict[int, str], row: Row) -> dict[int, str]:
    joined, group = dict(headings), ""
    for column in range(max(len(row.cells), max(headings) + 1)):
        own, below = headings.get(column, ""), text_of(row.cell(column))
        group = own or group  # "Window" spans both "start" and "end"
        if is_nothing(below) or below == own or (column == min(headings) and _is_unit_label(below)):
            continue
        is_remark = not heading_of(below).ideas or below[0] in "(["
        joined[column] = f"{group} ({below.strip('()[]')})" if is_remark else f"{group} {below}".strip()
    return joined


def with_row_above(headings: dict[int, str], row: Row, subject: Subject) -> dict[int, str]:
    """What stands above may be a mere title, so it joins only the headings that it says something about."""
    joined, group = dict(headings), ""
    repeats = Counter(headings.values())
    for column in range(max(len(row.cells), max(headings) + 1)):
        own, above = headings.get(column, ""), text_of(row.cell(column))
        group = above or group
        words = heading_of(group)
        if not own:
            if above:
                joined[column] = above
        elif group == own or _is_unit_label(group):
            continue
        elif not words.ideas:
            is_strange_unit = words.strange and re.fullmatch(r"[^\d\s]+", above)
            if not is_nothing(above) and (_is_unit(above) or is_strange_unit):
                joined[column] = f"{own} ({above.strip('()[]')})"
        elif words.ideas & _CHANGES_A_HEADING or (
            sure_field(f"{group} {own}", subject)
            and (words.unit != NO_UNIT or words.ideas & {"window", "cost"} or repeats[own] > 1)
        ):
            joined[column] = f"{group} {own}"
    return joined


def _is_unit(text: str) -> bool:
    """Alone above a table, "Week" and "Shift" are rather what it is for."""
    unit = unit_named(text)
    return unit is not None and (unit.per_time or unit.time not in ("week", SHIFT))


def _is_unit_label(text: str) -> bool:
    return heading_of(text).ideas == {"unit"}
