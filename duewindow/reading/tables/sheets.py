"""Tells which sheet of a workbook holds which table."""

from duewindow.model.faults import quoted
from duewindow.reading.columns.header import MAX_TITLE_ROWS, fields_named
from duewindow.reading.columns.meanings.claims import sure_field
from duewindow.reading.columns.meanings.fields import JOBS
from duewindow.reading.columns.meanings.headings import heading_of
from duewindow.reading.columns.meanings.names import SHEET_NAMES
from duewindow.reading.grid.workbook import Workbook
from duewindow.reading.sequence import is_schedule
from duewindow.reading.source import Intake, refusal
from duewindow.reading.table import Table, closest, folded, text_of

_MAX_SHEETS_SEARCHED = 20
_HEADER_FIELDS = 3  # a sheet with a row that names this many fields may hold the jobs


def tables_by_role(book: Workbook, intake: Intake) -> dict[str, Table]:
    """The filled sheets among jobs, setups, setup_costs, downtime, shifts, lines, settings and schedule."""
    sheets = _named_sheets(book, "/file")
    unnamed = [sheet for sheet in book.sheets if sheet not in sheets.values()]
    for sheet in unnamed[:_MAX_SHEETS_SEARCHED]:
        if folded(sheet).startswith("schedule") and (table := book.table(sheet)) and is_schedule(table):
            sheets.setdefault("schedule", sheet)
    if "schedule" in sheets and (run_list := _run_list_in(book)):
        sheets["run list"] = run_list
    if "jobs" not in sheets:
        others = [sheet for sheet in unnamed if sheet not in sheets.values()]
        sheets["jobs"] = _sheet_of_jobs(book, others, sheets.get("schedule"))
    for sheet in (sheet for sheet in book.sheets if sheet not in sheets.values()):
        if (role := _role_by_words(sheet)) and role not in sheets:
            sheets[role] = sheet
        elif intake.takes_warnings:
            close = closest(folded(sheet), list(SHEET_NAMES), 80)
            known = "the sheets that count are jobs, setups, downtime, shifts, lines and settings"
            hint = f"did you mean {SHEET_NAMES[close][0]}?" if close else known
            intake.warn(book.place(sheet), "/file", f"this sheet is not read; {hint}")
    tables = {
        role: table
        for role, sheet in sheets.items()
        if role not in ("notes", "run list") and (table := book.table(sheet))
    }
    if "jobs" not in tables:
        raise refusal(book.place(sheets["jobs"]), "the sheet is empty")
    return tables


def table_for(role: str, book: Workbook) -> Table | None:
    """The table of a workbook that was sent as the setups, the downtime, the shifts or the lines."""
    if len(book.sheets) == 1:
        return book.table(book.sheets[0])
    named = _named_sheets(book, f"/{role}").get(role)
    sheet = named or next((sheet for sheet in book.sheets if _role_by_words(sheet) == role), None)
    for table in filter(None, map(book.table, [sheet] if sheet else book.sheets[:_MAX_SHEETS_SEARCHED])):
        if sheet or is_schedule(table):
            return table
    if sheet is None:
        raise refusal(book.name, f"name the sheet with the {role} '{role}'", f"/{role}")
    return None


def _named_sheets(book: Workbook, pointer: str) -> dict[str, str]:
    sheets: dict[str, str] = {}
    for sheet in book.sheets:
        role, _ = SHEET_NAMES.get(folded(sheet), (None, 0))
        if role == "lines" and _lists_orders(book.table(sheet)):
            continue
        if role and sheets.setdefault(role, sheet) != sheet and role != "notes":
            detail = f"{quoted(sheets[role])} and {quoted(sheet)} could both be the {role}; rename one sheet"
            raise refusal(book.name, detail, pointer)
    return sheets


def _run_list_in(book: Workbook) -> str | None:
    """The exported run list looks like a table of jobs, but only repeats the schedule beside it."""
    table = book.table("run list") if "run list" in book.sheets else None
    return "run list" if table and text_of(table.first_rows(1)[0].cell(0)).startswith("Run list:") else None


def _lists_orders(table: Table | None) -> bool:
    """An ERP system's "Lines" are the items of its orders."""
    cells = [cell for row in (table.first_rows(MAX_TITLE_ROWS) if table else ()) for cell in row.cells[:100]]
    return any(
        sure_field(text_of(cell), JOBS) in ("processing_time", "quantity", "due_date") for cell in cells
    )


def _role_by_words(sheet: str) -> str | None:
    """The role of a sheet with a name such as "Rüstzeiten (h)" or "Planned maintenance"."""
    name = heading_of(sheet)
    ideas = name.ideas - {"planned", "production", "work", "line", "time", "family", "material"}
    if name.strange:
        return None
    if not ideas:
        return "shifts" if name.unit.time == "shift" else None
    roles = {("setup",): "setups", ("cost", "setup"): "setup_costs", ("stop",): "downtime"}
    return roles.get(tuple(sorted(ideas)))


def _sheet_of_jobs(book: Workbook, unnamed: list[str], schedule: str | None) -> str:
    """Without a sheet named jobs, the only one that looks the part."""
    unnamed = [sheet for sheet in unnamed if not _role_by_words(sheet)] or unnamed
    if len(unnamed) == 1 and not schedule:
        return unnamed[0]
    likely = [
        sheet
        for sheet in unnamed[:_MAX_SHEETS_SEARCHED]
        if (table := book.table(sheet))
        and any(fields_named(row, JOBS) >= _HEADER_FIELDS for row in table.first_rows(MAX_TITLE_ROWS))
    ]
    if len(likely) > 1:
        likely = [sheet for sheet in likely if "order" in heading_of(sheet).ideas] or likely
    if schedule and not likely:
        return schedule
    if len(likely) != 1:
        found = ", ".join(map(quoted, (likely or book.sheets)[:_MAX_SHEETS_SEARCHED]))
        raise refusal(book.name, f"name the sheet with the jobs 'jobs'; found {found}")
    return likely[0]
