"""The table of jobs: a row for each, with columns named as the fields of a job."""

import re
from collections.abc import Callable
from datetime import date, datetime, time
from functools import partial
from typing import Any

from duewindow.model import InvalidInput, Limits
from duewindow.model.faults import quoted
from duewindow.reading.cells.values import Values, label, yes_or_no
from duewindow.reading.grid.table import DASHES, Cell, Row, Table, column_letters, folded, place, text_of
from duewindow.reading.json_file import decode_json
from duewindow.reading.options import id_list
from duewindow.reading.source import Draft, refusal
from duewindow.reading.tables.headings import (
    Header,
    find_header,
    read_header,
    require_columns,
    warn_of_near_misses,
)
from duewindow.reading.tables.job_rows import job_rows
from duewindow.reading.tables.vocabulary import JOB_COLUMNS, NOTHING

HEADER_FIELDS = 3  # a row that names this many fields is the header, not a title
_POINTER = "/instance/jobs"
_WINDOW = ("window_start", "window_end")
_DUE = ("window_end", "due_date", "deadline")
_POINTS = ("window_start", "release", "fixed_start", *_DUE)
_NUMBERS = ("processing_time", "initial_setup_time", "earliness_cost", "tardiness_cost", *_POINTS)
_OPTIONAL = (
    "release",
    "fixed_start",
    "deadline",
    "initial_setup_time",
    "pausable",
    "frozen",
    "due_date",
    *_WINDOW,
)


def read_jobs(table: Table, values: Values, limits: Limits) -> None:
    draft = values.draft
    header = _header(table, draft)
    rows = job_rows(table, header, draft, limits)
    table.refuse_overhang(header.row, rows)
    values.note_units(header, _POINTER)
    values.survey(table, (header.cell(row, field) for row in rows for field in _NUMBERS))
    _restore_midnights(header, rows)
    parsers = _parsers(values, {text_of(header.cell(row, "id")) for row in rows})
    jobs = []
    for index, row in enumerate(rows):
        job = values.read_fields(parsers, header, _without_placeholders(header, row), f"{_POINTER}/{index}")
        if extras := _extras(table, header, row, draft, f"{_POINTER}/{index}"):
            job["metadata"] = job.get("metadata", {}) | extras
        jobs.append(job)
    draft.instance["jobs"] = jobs
    draft.places.values[_POINTER] = table.name
    _warn_of_twin_families(jobs, draft)
    _lift_initial_setups(jobs, draft)
    _lift_frozen(jobs, draft)


def _header(table: Table, draft: Draft) -> Header:
    row = find_header(table, JOB_COLUMNS, HEADER_FIELDS)
    if row is None:
        columns = "id, processing_time, window_start, window_end, earliness_cost and tardiness_cost"
        raise refusal(table.name, f"found no header row; a table of jobs has the columns {columns}")
    header = read_header(table, row, JOB_COLUMNS)
    window = () if "due_date" in header.columns else _WINDOW
    require_columns(
        header, ("id", "processing_time", *window, "earliness_cost", "tardiness_cost"), JOB_COLUMNS, "/file"
    )
    warn_of_near_misses(header, JOB_COLUMNS, "goes into metadata", draft, _POINTER)
    return header


def _restore_midnights(header: Header, rows: list[Row]) -> None:
    """A workbook keeps 00:00 as a date without a time. Among dates with times, it is midnight."""
    for field in _DUE:
        if any(isinstance(header.cell(row, field), datetime) for row in rows):
            for row in rows:
                if type(cell := header.cell(row, field)) is date:
                    row.cells[header.columns[field]] = datetime.combine(cell, time())


def _without_placeholders(header: Header, row: Row) -> Row:
    """A dash or "n/a" says that the job has no such rule."""
    cells = list(row.cells)
    for field, column in header.columns.items():
        text = text_of(row.cell(column)).lower()
        if (field in _OPTIONAL and text in NOTHING | DASHES) or (
            field in ("after", "family") and text in DASHES
        ):
            cells[column] = ""
    return row._replace(cells=cells)


def _parsers(values: Values, ids: set[str]) -> dict[str, Callable[[Cell], Any]]:
    return {
        "id": label,
        "processing_time": values.duration,
        **{field: values.due_point if field in _DUE else values.point for field in _POINTS},
        "earliness_cost": values.number,
        "tardiness_cost": values.number,
        "after": partial(_earlier_ids, ids),
        "pausable": yes_or_no,
        "family": label,
        "frozen": _frozen_position,
        "initial_setup_time": values.duration,
        "metadata": _json_object,
    }


def _earlier_ids(ids: set[str], cell: Cell) -> list[str]:
    """Ids may hold commas or spaces themselves, so the first split that gives known ids is the right one."""
    text = label(cell)
    splits = [[text], *([part.strip() for part in re.split(marks, text)] for marks in ("[;|\n]", "[,;|\n]"))]
    splits += [re.split(r"[,;|\s]+", text), list(map(str, id_list(text)))]
    splits = [list(filter(None, parts)) for parts in splits]
    return next((parts for parts in splits if ids.issuperset(parts)), splits[2])


def _frozen_position(cell: Cell) -> int:
    """A position from 1, or 0 for no. Yes is 1 too: jobs that are all 1 keep the order of their rows."""
    text = text_of(cell)
    return int(text) if text.isdecimal() and len(text) < 10 else int(yes_or_no(cell))


def _json_object(cell: Cell) -> dict[str, object]:
    try:
        value = decode_json(text_of(cell).encode())
    except InvalidInput:
        value = None
    return value if isinstance(value, dict) else {"metadata": text_of(cell)}


def _extras(table: Table, header: Header, row: Row, draft: Draft, pointer: str) -> dict[str, str]:
    """The cells of the other columns, as text, under their headings."""
    extras: dict[str, str] = {}
    for column in sorted(set(row.filled()) - set(header.columns.values())):
        text, heading = text_of(row.cells[column]), header.heading(column)
        where = place(table.name, row.number, column)
        if not heading:
            draft.warn(where, pointer, f"{quoted(text)} has no heading, and goes into metadata")
        key = heading if heading and heading not in extras else f"{heading} column {column_letters(column)}"
        extras[key.strip()] = text
    return extras


def _warn_of_twin_families(jobs: list[dict[str, Any]], draft: Draft) -> None:
    """Under a rule for any family, a slip of the pen would buy a changeover without a word."""
    spellings: dict[str, str] = {}
    for index, job in enumerate(jobs):
        if (family := job.get("family")) and (
            first := spellings.setdefault(folded(family), family)
        ) != family:
            pointer = f"{_POINTER}/{index}/family"
            draft.warn(
                draft.places.values[pointer], pointer, f"{quoted(family)} is not the family {quoted(first)}"
            )


def _lift_initial_setups(jobs: list[dict[str, Any]], draft: Draft) -> None:
    """The instance holds these beside its jobs, as it does the frozen order."""
    if any("initial_setup_time" in job for job in jobs):
        draft.instance["initial_setup_times"] = [job.pop("initial_setup_time", 0) for job in jobs]
        places = draft.places.values
        for index in range(len(jobs)):
            places[f"/instance/initial_setup_times/{index}"] = places[
                f"{_POINTER}/{index}/initial_setup_time"
            ]


def _lift_frozen(jobs: list[dict[str, Any]], draft: Draft) -> None:
    frozen = sorted((position, index) for index, job in enumerate(jobs) if (position := job.pop("frozen", 0)))
    for rank, (position, index) in enumerate(frozen):
        where = draft.places.values[f"/instance/frozen/{rank}"] = draft.places.values[
            f"{_POINTER}/{index}/frozen"
        ]
        if rank and position == frozen[rank - 1][0] and frozen[-1][0] > 1:
            detail = f"two jobs are frozen at position {position}; number them 1, 2, 3, or write yes on each"
            draft.fault(where, f"/instance/frozen/{rank}", detail)
    if frozen:
        draft.instance["frozen"] = [jobs[index].get("id") for _, index in frozen]
