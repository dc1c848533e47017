"""An order of jobs from a file: an earlier schedule in any of its forms, or a plain list of ids."""

from duewindow.model import Limits
from duewindow.reading.grid.csv_file import csv_table
from duewindow.reading.grid.table import Table, text_of
from duewindow.reading.grid.workbook import Workbook, is_workbook
from duewindow.reading.json_file import decode_json
from duewindow.reading.options import id_list
from duewindow.reading.source import Draft, Upload, refusal
from duewindow.reading.tables.headings import find_header, read_header
from duewindow.reading.tables.vocabulary import JOB_COLUMNS
from duewindow.reading.text import decode_text

_ID_COLUMN = {name: meaning for name, meaning in JOB_COLUMNS.items() if meaning[0] == "id"}


def sequence_in(file: Upload, limits: Limits) -> list[str]:
    if is_workbook(file):
        book = Workbook(file, "/sequence", limits)
        return _id_column(next(filter(None, map(book.table, book.sheets)), None), file.name)
    if file.name.lower().endswith(".json"):
        return _ids_in_json(decode_json(file.content), file.name)
    text = decode_text(file, None, Draft(), "/sequence")
    if file.name.lower().endswith(".txt"):
        return list(map(str, id_list(text)))
    return _id_column(csv_table(text, file.name, "/sequence"), file.name)


def _id_column(table: Table | None, name: str) -> list[str]:
    if table is None or (first := find_header(table, _ID_COLUMN, 1)) is None:
        raise refusal(name, "found no column headed id", "/sequence")
    header = read_header(table, first, _ID_COLUMN)
    return [job for row in table.rows if (job := text_of(header.cell(row, "id")))]


def _ids_in_json(data: object, name: str) -> list[str]:
    match data:
        case {"result": inner} | {"schedule": inner} | {"sequence": inner}:
            return _ids_in_json(inner, name)
        case list():
            return [str(entry.get("id") if isinstance(entry, dict) else entry) for entry in data]
    raise refusal(name, "expected a list of ids, a result or a solve", "/sequence")
