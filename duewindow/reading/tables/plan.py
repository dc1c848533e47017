"""Reads a planner's tables, in the order in which they depend on each other."""

from datetime import date

from duewindow.model import Limits
from duewindow.reading.cells.values import Values
from duewindow.reading.grid.csv_file import csv_table
from duewindow.reading.grid.table import Table
from duewindow.reading.grid.workbook import Workbook, is_workbook
from duewindow.reading.options import ReadingOptions
from duewindow.reading.source import Draft, Upload, refusal
from duewindow.reading.tables.jobs import read_jobs
from duewindow.reading.tables.machine import apply_options, read_downtime, read_settings
from duewindow.reading.tables.setups import read_setups
from duewindow.reading.tables.sheets import setups_table
from duewindow.reading.text import decode_text

_SPREADSHEET_DAY_0 = date(1899, 12, 30)


def read_plan(
    tables: dict[str, Table], setups: Upload | None, options: ReadingOptions, draft: Draft, limits: Limits
) -> None:
    if "settings" in tables:
        options = read_settings(tables["settings"], options, draft)
    if setups and "setups" in tables:
        raise refusal(setups.name, f"{tables['setups'].name} holds setups too; keep one of them", "/setups")
    values = Values(options, draft)
    read_jobs(tables["jobs"], values, limits)
    if "downtime" in tables:
        read_downtime(tables["downtime"], values)
    apply_options(values)
    _warn_of_day_counts(draft)
    ids = [job.get("id") for job in draft.instance["jobs"]]
    if None not in ids and len(set(ids)) == len(ids):  # or else the model has a fault to report first
        times = _setups_in(setups, options, draft, limits) if setups else tables.get("setups")
        read_setups(times, tables.get("setup_costs"), values, limits)


def _warn_of_day_counts(draft: Draft) -> None:
    """A date cell that has lost its format shows the days since 1900, which would pass for a time."""
    if origin := draft.instance.get("origin"):
        today = (date.fromisoformat(origin[:10]) - _SPREADSHEET_DAY_0).days
        for field in ("due_date", "window_end"):
            dues = [job.get(field) for job in draft.instance["jobs"]]
            if all(isinstance(due, int | float) and abs(due - today) < 366 for due in dues):
                pointer = f"/instance/jobs/0/{field}"
                detail = "these numbers count time units from origin; if they are dates, format them as dates"
                draft.warn(draft.places.values[pointer], pointer, detail)


def _setups_in(file: Upload, options: ReadingOptions, draft: Draft, limits: Limits) -> Table | None:
    if is_workbook(file):
        return setups_table(Workbook(file, "/setups", limits))
    return csv_table(decode_text(file, options.encoding, draft, "/setups"), file.name, "/setups")
