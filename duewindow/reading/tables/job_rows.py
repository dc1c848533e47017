"""Tells a table's jobs from the totals, notes and repeated headers among them."""

import math
from itertools import islice

from duewindow.model import Limits
from duewindow.model.faults import quoted
from duewindow.reading.cells.numbers import number_readings
from duewindow.reading.grid.table import Row, Table, folded, text_of
from duewindow.reading.source import Draft, refusal, require_job_count
from duewindow.reading.tables.headings import Header
from duewindow.reading.tables.vocabulary import TOTAL

_SPARE_ROWS = 200


def job_rows(table: Table, header: Header, draft: Draft, limits: Limits) -> list[Row]:
    rows = list(islice(table.rows, limits.max_jobs + _SPARE_ROWS))
    if unread := sum(1 for _ in islice(table.rows, 1_000_000)):
        require_job_count(len(rows) + unread, table.name, limits)
    rows = [row for row in rows if row.cells != header.row.cells and not _is_decoration(row)]
    footer = _footer(header, rows)
    for row in footer:
        text = quoted(text_of(row.cells[row.first_filled()]))
        draft.warn(header.place(row), "/instance/jobs", f"{text} is taken for a total or a note, not a job")
    rows = rows[: len(rows) - len(footer)]
    if not rows:
        raise refusal(table.name, "there are no jobs below the header", "/instance/jobs")
    require_job_count(len(rows), table.name, limits)
    return rows


def _is_decoration(row: Row) -> bool:
    """A comment or a ruled line."""
    texts = [text_of(row.cells[column]) for column in row.filled()]
    return (len(texts) == 1 and texts[0].startswith("# ")) or not any(text.strip("-=_+:") for text in texts)


def _footer(header: Header, rows: list[Row]) -> list[Row]:
    """The last rows, from a total or a blank row on, if they hold no job."""
    start = len(rows)
    for index in range(len(rows) - 1, 0, -1):
        row = rows[index]
        is_total = _is_total(header, row, rows[:index])
        if not is_total and len(row.filled()) > 1:
            break
        if is_total or row.number > rows[index - 1].number + 1:
            start = index
    return rows[start:]


def _is_total(header: Header, row: Row, above: list[Row]) -> bool:
    """A job may be called Total too. A total lacks a due time, or its duration is that of all the rest."""
    if folded(row.cells[row.first_filled()]) not in TOTAL:
        return False
    if header.cell(row, "due_date") == header.cell(row, "window_end") == "":
        return True
    own, *others = (number_readings(text_of(cell)) for cell in header.cells([row, *above], "processing_time"))
    return not own or any(
        math.isclose(total, sum(other.get(mark, 0) for other in others)) for mark, total in own.items()
    )
