"""A header's second row, above it or below: units, or headings that group or divide its own."""

import re
from collections import Counter

from duewindow.reading.cells.kinds import FIGURE, is_nothing, kind_of
from duewindow.reading.cells.units import NO_UNIT, SHIFT, unit_named
from duewindow.reading.columns.claims import sure_field
from duewindow.reading.columns.fields import Subject
from duewindow.reading.columns.headings import heading_of
from duewindow.reading.table import Row, text_of

COLUMNS_JUDGED = 300  # enough to tell what a row is
_NAMES = ("id", "from", "to", "start")
_CHANGES_A_HEADING = frozenset({"actual", "setup"})


def continues_header(header: Row, row: Row, data: list[Row], subject: Subject) -> bool:
    """Whether a row next to the header belongs to it. Rows of data and titles begin in its first column."""
    cells = enumerate(row.cells[:COLUMNS_JUDGED])
    texts = {column: text_of(cell) for column, cell in cells if not is_nothing(cell)}
    if not texts or row.cells == header.cells or any(kind_of(text) & FIGURE for text in texts.values()):
        return False
    first = header.first_filled()
    if min(texts) > first or row.cell(first) == header.cells[first] or _is_unit_label(texts.get(first, "")):
        return True
    # The first column may have a unit too. Then the row has a few words, and only over figures.
    is_over_figures = all(any(kind_of(each.cell(column)) & FIGURE for each in data) for column in texts)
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
