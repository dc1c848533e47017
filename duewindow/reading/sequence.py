"""An order of jobs from a file: an earlier schedule in any of its forms, or a plain list of ids."""

from duewindow.model import Limits
from duewindow.reading.answers import id_list
from duewindow.reading.columns.claims import claim_of
from duewindow.reading.columns.fields import JOBS
from duewindow.reading.columns.header import MAX_TITLE_ROWS
from duewindow.reading.columns.headings import heading_of
from duewindow.reading.columns.second_row import COLUMNS_JUDGED
from duewindow.reading.grid.csv_file import csv_table
from duewindow.reading.grid.workbook import Workbook, is_workbook
from duewindow.reading.json_file import decode_json
from duewindow.reading.source import Draft, Upload, refusal
from duewindow.reading.table import Table, text_of
from duewindow.reading.text import decode_text

_SCHEDULE_COLUMNS = frozenset({"position", "id", "setup_start", "setup_end", "start", "end"})
_MAX_SHEETS_SEARCHED = 20


def sequence_in(file: Upload, limits: Limits, pointer: str = "/sequence") -> list[str]:
    if is_workbook(file):
        book = Workbook(file, pointer, limits)
        tables = list(filter(None, map(book.table, book.sheets[:_MAX_SHEETS_SEARCHED])))
        if not tables:
            raise refusal(file.name, "the workbook is empty", pointer)
        return id_column(next(filter(is_schedule, tables), tables[0]))
    text, name = decode_text(file, None, Draft(), pointer).strip(), file.name.lower()
    if name.endswith(".json") or text.startswith("{"):
        return _ids_in_json(decode_json(file.content), file.name, pointer)
    if name.endswith(".csv") or text.startswith("position,id,"):
        table = csv_table(text, file.name, pointer)
        if _id_heading(table) or any(len(row.cells) > 1 for row in table.head(2)[1:]):
            return id_column(table)
    return list(map(str, id_list(text)))


def is_schedule(table: Table) -> bool:
    """Whether this is a schedule as it was exported, perhaps with rows or columns added since."""
    return any(_SCHEDULE_COLUMNS.issubset(row.cells) for row in table.head(5))


def id_column(table: Table) -> list[str]:
    if (heading := _id_heading(table)) is None:
        raise refusal(table.name, "found no column headed id", table.pointer)
    number, column = heading
    return [job for row in table.rows if row.number > number and (job := text_of(row.cell(column)))]


def _id_heading(table: Table) -> tuple[int, int] | None:
    """The row number and the column of the first heading of ids."""
    for row in table.head(MAX_TITLE_ROWS):
        headings = {
            heading_of(text_of(row.cells[column])): column for column in row.filled()[:COLUMNS_JUDGED]
        }
        claims = [
            (claim, column) for heading, column in headings.items() if (claim := claim_of(heading, JOBS))
        ]
        if ids := [(claim, column) for claim, column in claims if claim.is_sure and claim.field == "id"]:
            return row.number, min(ids)[1]
    return None


def _ids_in_json(data: object, name: str, pointer: str) -> list[str]:
    match data:
        case {"result": inner} | {"schedule": inner} | {"sequence": inner}:
            return _ids_in_json(inner, name, pointer)
        case list():
            return [str(entry.get("id") if isinstance(entry, dict) else entry) for entry in data]
    raise refusal(name, "expected a list of ids, a result or a solve", pointer)
