"""Tells which sheet of a workbook holds which table."""

from dataclasses import replace

from duewindow.model.faults import quoted
from duewindow.model.limits import MAX_LINES
from duewindow.reading.cells.keywords import BREAK
from duewindow.reading.cells.units import words_in
from duewindow.reading.columns.header import MAX_TITLE_ROWS, fields_named
from duewindow.reading.columns.meanings.claims import sure_field
from duewindow.reading.columns.meanings.fields import CAMPAIGNS, JOBS
from duewindow.reading.columns.meanings.headings import heading_of
from duewindow.reading.columns.meanings.line_names import line_named
from duewindow.reading.columns.meanings.names import SHEET_NAMES
from duewindow.reading.grid.workbook import Workbook
from duewindow.reading.sequence import is_schedule
from duewindow.reading.source import Intake, refusal
from duewindow.reading.table import Row, Table, closest, folded, text_of

_MAX_SHEETS_SEARCHED = MAX_LINES + 10
_HEADER_FIELDS = 3  # a sheet with a row that names this many fields may hold the jobs


def tables_by_role(book: Workbook, intake: Intake) -> dict[str, list[Table]]:
    """The filled sheets, by what they hold. Jobs, setups and calendars may each have several."""
    sheets = {role: [sheet] for role, sheet in _named_sheets(book, "/file").items()}
    unnamed = [sheet for sheet in book.sheets if [sheet] not in sheets.values()]
    for sheet in unnamed[:_MAX_SHEETS_SEARCHED]:
        if folded(sheet).startswith("schedule") and (table := book.table(sheet)) and is_schedule(table):
            sheets.setdefault("schedule", [sheet])
    if "schedule" in sheets and (run_list := _run_list_in(book)):
        sheets["run list"] = [run_list]
    if "jobs" not in sheets:
        others = [sheet for sheet in unnamed if [sheet] not in sheets.values()]
        sheets["jobs"] = _sheets_of_jobs(book, others, sheets.get("schedule"))
    taken = {sheet for own in sheets.values() for sheet in own}
    tables = {
        role: list(filter(None, map(book.table, own))) for role, own in sheets.items() if role != "notes"
    }
    tables["setups"] = tables.get("setups", []) + tables.pop("setup_rules", [])
    for at, sheet in enumerate(sheet for sheet in book.sheets if sheet not in taken):
        if at < _MAX_SHEETS_SEARCHED and (found := _by_hints(sheet, book, tables)):
            tables.setdefault(found[0], []).extend(found[1])
        elif intake.takes_warnings:
            close = closest(folded(sheet), list(SHEET_NAMES), 80)
            known = "the sheets that count are jobs, setups, downtime, shifts, lines, campaigns and settings"
            hint = f"did you mean {SHEET_NAMES[close][0]}?" if close else known
            intake.warn(book.place(sheet), "/file", f"this sheet is not read; {hint}")
    if not tables["jobs"]:
        raise refusal(book.place(sheets["jobs"][0]), "the sheet is empty")
    return {role: own for role, own in tables.items() if own and role != "run list"}


def tables_for(role: str, book: Workbook) -> list[Table]:
    """The tables of a workbook that was sent beside the jobs, as the setups or the like."""
    if len(book.sheets) == 1:
        return list(filter(None, [book.table(book.sheets[0])]))
    sheets = _named_sheets(book, f"/{role}")
    named = [sheets[each] for each in (role, "setup_rules" if role == "setups" else "") if each in sheets]
    found = {role: list(filter(None, map(book.table, named)))} if named else {}
    others = [sheet for sheet in book.sheets[:_MAX_SHEETS_SEARCHED] if sheet not in named]
    for sheet in others:
        if (hinted := _by_hints(sheet, book, found)) and hinted[0] == role:
            found.setdefault(role, []).extend(hinted[1])
    if role in found:
        return found[role]
    tables = list(filter(None, map(book.table, others)))
    if schedule := next(filter(is_schedule, tables), None):
        return [schedule]
    if tables and role != "lines" and all(line_named(table.sheet, ()) for table in tables):
        return [replace(table, is_spare=True) for table in tables]
    raise refusal(book.name, f"name the sheet with the {role} '{role}'", f"/{role}")


def _named_sheets(book: Workbook, pointer: str) -> dict[str, str]:
    sheets: dict[str, str] = {}
    for sheet in book.sheets:
        role, _ = SHEET_NAMES.get(folded(sheet), (None, 0))
        if role in ("lines", "campaigns") and _lists_orders(book.table(sheet)):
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
    rows = table.first_rows(MAX_TITLE_ROWS) if table else []
    if any(fields_named(row, CAMPAIGNS) > 2 for row in rows):
        return False
    cells = [cell for row in rows for cell in row.cells[:100]]
    return any(
        sure_field(text_of(cell), JOBS) in ("processing_time", "quantity", "due_date") for cell in cells
    )


def _role_by_words(sheet: str) -> tuple[str | None, bool]:
    """The role of a sheet such as "Maintenance", and whether its name says more, as "Shifts L2" does."""
    name = heading_of(sheet)
    ideas = name.ideas - {"planned", "production", "work", "line", "time", "family", "material"}
    if "setup" in ideas:
        role = "setup_costs" if ideas == {"setup", "cost"} and not name.strange else "setups"
    elif "stop" in ideas or not BREAK.isdisjoint(words_in(sheet)):
        role = "downtime"
    elif name.unit.time == "shift":
        role, ideas = "shifts", ideas | {"shift"}
    else:
        return None, False
    return role, bool(name.strange) or "line" in name.ideas or len(ideas - {"cost"}) > 1


def _by_hints(sheet: str, book: Workbook, found: dict[str, list[Table]]) -> tuple[str, list[Table]] | None:
    """The role and the table of a sheet without a fixed name. A matrix of setups is known by its corner."""
    role, says_more = _role_by_words(sheet)
    table = book.table(sheet)
    if role is None and table and any(map(_has_corner, table.first_rows(5))):
        role, says_more = "setups", True
    if role is None or (role == "setup_costs" and role in found):
        return None
    return role, [replace(table, is_spare=says_more or bool(found.get(role)))] if table else []


def _has_corner(row: Row) -> bool:
    corner = heading_of(text_of(row.cells[row.first_filled()]))
    return corner.is_known and corner.ideas >= {"from", "to"} and len(row.filled()) > 2


def _sheets_of_jobs(book: Workbook, unnamed: list[str], schedule: list[str] | None) -> list[str]:
    """Without a sheet named jobs, those that look the part."""
    hints = {sheet: _role_by_words(sheet) for sheet in unnamed}
    unnamed = [sheet for sheet, (role, says_more) in hints.items() if says_more or not role] or unnamed
    if len(unnamed) == 1 and not schedule:
        return unnamed
    tops = {
        sheet: table.first_rows(MAX_TITLE_ROWS)
        for sheet in unnamed[:_MAX_SHEETS_SEARCHED]
        if (table := book.table(sheet))
    }
    named = {sheet: max(fields_named(row, JOBS) for row in rows) for sheet, rows in tops.items()}
    likely = [sheet for sheet in tops if named[sheet] >= _HEADER_FIELDS]
    likely = [sheet for sheet in likely if not hints[sheet][0]] or likely
    if not (likely or schedule):  # The headings may be in a language that is not known.
        likely = [sheet for sheet in tops if line_named(sheet, ())]
        likely = likely or [sheet for sheet in tops if named[sheet] > 1 and not hints[sheet][0]]
    if not all(line_named(sheet, ()) for sheet in likely):
        likely = [sheet for sheet in likely if "order" in heading_of(sheet).ideas] or likely
    if not (found := likely or schedule):
        names = ", ".join(map(quoted, book.sheets[:20]))
        raise refusal(book.name, f"name the sheet with the jobs 'jobs'; found {names}")
    return found
