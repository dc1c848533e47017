"""What the jobs' rows say about their order: the frozen ones, and those that wait for others."""

from collections import defaultdict
from typing import Any, NamedTuple

from duewindow.model.faults import quoted
from duewindow.reading.cells.contents import is_nothing
from duewindow.reading.table import Cell, Row, text_of
from duewindow.reading.tables.jobs.orders import Order
from duewindow.reading.tables.rows import RowReader
from duewindow.reading.values.reader import yes_or_no

_POINTER = "/instance/jobs"


class _Frozen(NamedTuple):
    position: int
    row: Row
    job: str | None


def drop_links_to_unplanned(reader: RowReader, rows: list[Row], jobs: list[dict[str, Any]]) -> None:
    """An order that is done, or on another line, has no place in this sequence."""
    unplanned = set(map(text_of, reader.layout.cells("id"))) - {job.get("id") for job in jobs}
    for index, (row, job) in enumerate(zip(rows, jobs, strict=True)):
        if gone := [earlier for earlier in job.get("after", ()) if earlier in unplanned]:
            job["after"] = [earlier for earlier in job["after"] if earlier not in unplanned]
            detail = f"{quoted(gone[0])} is not planned here, so this job does not wait for it"
            reader.values.intake.warn(reader.place(row, "after"), f"{_POINTER}/{index}/after", detail)


def read_frozen(reader: RowReader, orders: list[Order], jobs: list[dict[str, Any]]) -> None:
    """With several lines, a job is frozen on the line of the row that says so."""
    intake, by_line = reader.values.intake, defaultdict[str | None, list[_Frozen]](list)
    machines = intake.instance.get("machines", ())
    for index, order in enumerate(orders if reader.layout.of("frozen") else ()):
        pointer = f"{_POINTER}/{index}"
        marked = [
            (_Frozen(position, row, jobs[index].get("id")), lines)
            for row, lines in order
            if not is_nothing(reader.cell(row, "frozen"))
            and (position := reader.fields(row, {"frozen": _frozen_position}, pointer).get("frozen"))
        ]
        for frozen, lines in marked[:1]:
            if machines and (len(marked) > 1 or len(lines) != 1):
                detail = "a frozen job opens one line's sequence, so freeze it in one row that names one line"
                if reader.layout.by_line():
                    detail = "a frozen job opens one line's sequence, so empty its cells for the other lines"
                intake.fault(reader.place(frozen.row, "frozen"), pointer, detail)
            else:
                by_line[lines[0] if machines else None].append(frozen)
    planned = {(row.number, row.source and row.source.table) for order in orders for row, _ in order}
    unplanned = [
        row for row in reader.layout.rows if (row.number, row.source and row.source.table) not in planned
    ]
    if None in by_line:
        intake.instance["frozen"] = _opening(reader, by_line[None], unplanned, "/instance/frozen")
    for index, line in enumerate(machines):
        if own := by_line.get(line["id"]):
            gone = [row for row in unplanned if text_of(reader.cell(row, "line")) == line["id"]]
            line["frozen"] = _opening(reader, own, gone, f"/instance/machines/{index}/frozen")


def _opening(
    reader: RowReader, frozen: list[_Frozen], unplanned: list[Row], pointer: str
) -> list[str | None]:
    """Jobs that are all 1, or yes, keep the order of their rows. Any other numbering has no gaps."""
    intake = reader.values.intake
    frozen.sort(key=lambda each: (each.position, each.row.number))
    gone = {text_of(reader.cell(row, "frozen")) for row in unplanned}
    expected = 1
    for rank, (position, row, _) in enumerate(frozen if frozen[-1].position > 1 else ()):
        while expected < position and str(expected) in gone:
            expected += 1
        if position != expected:
            wrong = f"two jobs are frozen at position {position}"
            if position > expected:
                wrong = f"this job is frozen at position {position}, but none is at {expected}"
            detail = f"{wrong}; frozen jobs open the sequence, so number them 1, 2, 3, or write yes on each"
            intake.fault(reader.place(row, "frozen"), f"{pointer}/{rank}", detail)
        expected = position + 1
    for rank, each in enumerate(frozen):
        intake.places.values[f"{pointer}/{rank}"] = reader.place(each.row, "frozen")
    return [each.job for each in frozen]


def _frozen_position(cell: Cell) -> int:
    """A position from 1, or 0 for no."""
    text = text_of(cell)
    return int(text) if text.isdecimal() and len(text) < 10 else int(yes_or_no(cell))
