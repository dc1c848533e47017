"""Tells which sheet of a workbook holds which table."""

from duewindow.model.faults import quoted
from duewindow.reading.grid.table import Table, folded
from duewindow.reading.grid.workbook import Workbook
from duewindow.reading.source import Draft, refusal
from duewindow.reading.tables.headings import find_header, nearest
from duewindow.reading.tables.jobs import HEADER_FIELDS
from duewindow.reading.tables.vocabulary import JOB_COLUMNS, SHEETS

_MAX_SHEETS_SEARCHED = 20


def tables_by_role(book: Workbook, draft: Draft) -> dict[str, Table]:
    """The filled sheets among jobs, setups, setup_costs, downtime and settings."""
    sheets = _named_sheets(book, "/file")
    if "jobs" not in sheets:
        sheets["jobs"] = _sheet_of_jobs(
            book, [sheet for sheet in book.sheets if sheet not in sheets.values()]
        )
    for sheet in book.sheets:
        if sheet not in sheets.values():
            role = nearest(sheet, SHEETS)
            hint = f"did you mean {role}?" if role else "the sheets that count are jobs, setups and downtime"
            draft.warn(book.place(sheet), "/file", f"this sheet is not read; {hint}")
    tables = {
        role: table for role, sheet in sheets.items() if role != "notes" and (table := book.table(sheet))
    }
    if "jobs" not in tables:
        raise refusal(book.place(sheets["jobs"]), "the sheet is empty")
    return tables


def setups_table(book: Workbook) -> Table | None:
    """The table of a workbook that was sent as the setups."""
    sheet = _named_sheets(book, "/setups").get("setups")
    if sheet is None and len(book.sheets) != 1:
        raise refusal(book.name, "name the sheet with the setups 'setups'", "/setups")
    return book.table(sheet or book.sheets[0])


def _named_sheets(book: Workbook, pointer: str) -> dict[str, str]:
    sheets: dict[str, str] = {}
    for sheet in book.sheets:
        role, _ = SHEETS.get(folded(sheet), (None, 0))
        if role and sheets.setdefault(role, sheet) != sheet and role != "notes":
            detail = f"{quoted(sheets[role])} and {quoted(sheet)} could both be the {role}; rename one sheet"
            raise refusal(book.name, detail, pointer)
    return sheets


def _sheet_of_jobs(book: Workbook, unnamed: list[str]) -> str:
    """Without a sheet named jobs, the only one that looks the part."""
    if len(unnamed) == 1:
        return unnamed[0]
    likely = [
        sheet
        for sheet in unnamed[:_MAX_SHEETS_SEARCHED]
        if (table := book.table(sheet)) and find_header(table, JOB_COLUMNS, HEADER_FIELDS)
    ]
    if len(likely) != 1:
        found = ", ".join(map(quoted, (likely or book.sheets)[:_MAX_SHEETS_SEARCHED]))
        raise refusal(book.name, f"name the sheet with the jobs 'jobs'; found {found}")
    return likely[0]
