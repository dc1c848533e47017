"""An order of jobs from a file: an earlier schedule in any of its forms, or a plain list of ids.

A schedule that names lines gives an order for each.
"""

from collections.abc import Iterable
from contextlib import suppress

from duewindow.model import InvalidInput, Limits
from duewindow.model.validation.sequences import Ids
from duewindow.reading.answers import id_list
from duewindow.reading.columns.header import COLUMNS_JUDGED, MAX_TITLE_ROWS
from duewindow.reading.columns.meanings.claims import claim_of
from duewindow.reading.columns.meanings.fields import JOBS
from duewindow.reading.columns.meanings.headings import heading_of
from duewindow.reading.grid.csv_file import csv_table
from duewindow.reading.grid.workbook import Workbook, is_workbook
from duewindow.reading.json_file import decode_json
from duewindow.reading.source import Intake, Upload, refusal
from duewindow.reading.table import Table, text_of
from duewindow.reading.text import decode_text

_SCHEDULE_COLUMNS = frozenset({"position", "id", "setup_start", "setup_end", "start", "end"})
_MAX_SHEETS_SEARCHED = 20


def sequence_in(file: Upload, limits: Limits, pointer: str = "/sequence") -> Ids:
    if is_workbook(file):
        book = Workbook(file, pointer, limits)
        tables = list(filter(None, map(book.table, book.sheets[:_MAX_SHEETS_SEARCHED])))
        if not tables:
            raise refusal(file.name, "the workbook is empty", pointer)
        return order_in(next(filter(is_schedule, tables), tables[0]))
    text, name = decode_text(file, None, Intake(), pointer).strip(), file.name.lower()
    if name.endswith(".json") or text.startswith("{"):
        return _ids_in_json(decode_json(file.content), file.name, pointer)
    if name.endswith(".csv") or text.startswith("position,id,"):
        table = csv_table(text, file.name, pointer)
        if _id_heading(table) or any(len(row.cells) > 1 for row in table.first_rows(2)[1:]):
            return order_in(table)
    return list(map(str, id_list(text)))


def sequence_in_text(text: str) -> Ids:
    """Ids between commas, or JSON with an order for each line."""
    if text.startswith("{"):
        with suppress(InvalidInput):  # an id may begin with a brace
            return _ids_in_json(decode_json(text.encode(errors="replace")), "The order", "/sequence")
    return list(map(str, id_list(text)))


def is_schedule(table: Table) -> bool:
    """Whether this is a schedule as it was exported, perhaps with rows or columns added since."""
    return any(_SCHEDULE_COLUMNS.issubset(row.cells) for row in table.first_rows(5))


def order_in(table: Table) -> Ids:
    if (heading := _id_heading(table)) is None:
        raise refusal(table.name, "found no column headed id", table.pointer)
    number, column = heading
    headings = next(row for row in table.first_rows(MAX_TITLE_ROWS) if row.number == number).cells
    rows = [row for row in table.rows if row.number > number and text_of(row.cell(column))]
    # In an export that lacks the plant's costs, a column with one of the next two names is metadata.
    if "move_penalty" in headings and "skipped" in headings:
        rows = [row for row in rows if not text_of(row.cell(headings.index("skipped")))]
        if "machine" in headings:
            line = headings.index("machine")
            return _by_line((text_of(row.cell(line)), text_of(row.cell(column))) for row in rows)
    return [text_of(row.cell(column)) for row in rows]


def _by_line(entries: Iterable[tuple[object, object]]) -> dict[str, list[str]]:
    orders: dict[str, list[str]] = {}
    for line, job in entries:
        orders.setdefault(str(line), []).append(str(job))
    return orders


def _id_heading(table: Table) -> tuple[int, int] | None:
    """The row number and the column of the first heading of ids."""
    for row in table.first_rows(MAX_TITLE_ROWS):
        headings = {
            heading_of(text_of(row.cells[column])): column for column in row.filled()[:COLUMNS_JUDGED]
        }
        claims = [
            (claim, column) for heading, column in headings.items() if (claim := claim_of(heading, JOBS))
        ]
        if ids := [(claim, column) for claim, column in claims if claim.is_sure and claim.field == "id"]:
            return row.number, min(ids)[1]
    return None


def _ids_in_json(data: object, name: str, pointer: str) -> Ids:
    match data:
        case {"result": inner} | {"schedule": inner} | {"sequence": inner}:
            return _ids_in_json(inner, name, pointer)
        case list(rows) if rows and all(isinstance(row, dict) and "machine" in row for row in rows):
            return _by_line((row["machine"], row.get("id")) for row in rows)
        case dict() if all(isinstance(ids, list) for ids in data.values()):
            return _by_line((line, job) for line, ids in data.items() for job in ids)
        case list():
            return [str(entry.get("id") if isinstance(entry, dict) else entry) for entry in data]
    raise refusal(
        name, "expected a list of ids, an object of such lists by line, a result or a solve", pointer
    )
