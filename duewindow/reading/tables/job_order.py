"""What the jobs' rows say about their order: the frozen ones, and those that wait for others."""

from typing import Any

from duewindow.model.faults import quoted
from duewindow.reading.cells.kinds import is_nothing
from duewindow.reading.table import Cell, Row, text_of
from duewindow.reading.tables.rows import RowReader
from duewindow.reading.values.reader import yes_or_no

_POINTER = "/instance/jobs"


def drop_links_to_unplanned(reader: RowReader, rows: list[Row], jobs: list[dict[str, Any]]) -> None:
    """An order that is done, or on another line, has no place in this sequence."""
    unplanned = set(map(text_of, reader.layout.cells("id"))) - {job.get("id") for job in jobs}
    for index, (row, job) in enumerate(zip(rows, jobs, strict=True)):
        if gone := [earlier for earlier in job.get("after", ()) if earlier in unplanned]:
            job["after"] = [earlier for earlier in job["after"] if earlier not in unplanned]
            detail = f"{quoted(gone[0])} is not planned here, so this job does not wait for it"
            reader.values.draft.warn(reader.place(row, "after"), f"{_POINTER}/{index}/after", detail)


def read_frozen(reader: RowReader, rows: list[Row], jobs: list[dict[str, Any]]) -> None:
    """Jobs that are all 1, or yes, keep the order of their rows. Any other numbering has no gaps."""
    draft, frozen = reader.values.draft, []
    for index, row in enumerate(rows):
        if not is_nothing(reader.cell(row, "frozen")):
            fields = reader.fields(row, {"frozen": _frozen_position}, f"{_POINTER}/{index}")
            frozen += [(fields["frozen"], index)] if fields.get("frozen") else []
    frozen.sort()
    planned = {row.number for row in rows}
    gone = {text_of(reader.cell(row, "frozen")) for row in reader.layout.rows if row.number not in planned}
    expected = 1
    for rank, (position, index) in enumerate(frozen if frozen and frozen[-1][0] > 1 else ()):
        while expected < position and str(expected) in gone:
            expected += 1
        if position != expected:
            wrong = f"two jobs are frozen at position {position}"
            if position > expected:
                wrong = f"this job is frozen at position {position}, but none is at {expected}"
            detail = f"{wrong}; frozen jobs open the sequence, so number them 1, 2, 3, or write yes on each"
            draft.fault(reader.place(rows[index], "frozen"), f"/instance/frozen/{rank}", detail)
        expected = position + 1
    for rank, (_, index) in enumerate(frozen):
        draft.places.values[f"/instance/frozen/{rank}"] = reader.place(rows[index], "frozen")
    if frozen:
        draft.instance["frozen"] = [jobs[index].get("id") for _, index in frozen]


def _frozen_position(cell: Cell) -> int:
    """A position from 1, or 0 for no."""
    text = text_of(cell)
    return int(text) if text.isdecimal() and len(text) < 10 else int(yes_or_no(cell))
