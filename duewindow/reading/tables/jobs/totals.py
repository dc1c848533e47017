"""Tells a table's jobs from the totals, subtotals and notes among them."""

import math
import re
from itertools import groupby
from typing import NamedTuple

from duewindow.model.faults import quoted
from duewindow.reading.cells.keywords import TOTAL
from duewindow.reading.cells.numbers import number_readings, split_unit
from duewindow.reading.cells.units import words_in
from duewindow.reading.columns.layout import Layout
from duewindow.reading.columns.shapes import notes_below
from duewindow.reading.source import Intake, refusal
from duewindow.reading.table import Cell, Row, folded, likewise, text_of

_POINTER = "/instance/jobs"
_GROUP_COUNT = re.compile(r" \(\d+\)$")  # Odoo heads each group with a row such as "Confirmed (2)"


class _Entry(NamedTuple):
    row: Row
    job: str
    size: Cell  # its duration or its quantity
    lacks_due: bool


class _Sum(NamedTuple):
    """Of some rows that are plainly jobs."""

    sizes: dict[str, float]  # under each decimal mark
    rows: int
    fewest_cells: int


def job_rows(layout: Layout, intake: Intake) -> list[Row]:
    rows, passed_over = _without_totals(layout)
    notes = notes_below(rows)
    if passed_over := passed_over + notes:
        first, *others = passed_over
        text = quoted(text_of(first.cells[first.first_filled()]))
        detail = f"{text} is taken for a total or a note, not a job{likewise(others)}"
        intake.warn(layout.place(first), _POINTER, detail)
    if len(rows) == len(notes):
        raise refusal(layout.table.name, "there are no jobs below the header", _POINTER)
    return rows[: len(rows) - len(notes)]


def _without_totals(layout: Layout) -> tuple[list[Row], list[Row]]:
    """A job may be called Total too. A total lacks a due date, or its size is that of the rows beside it."""
    sizes = layout.cells("processing_time" if layout.of("processing_time") else "quantity")
    due_field = "due_date" if layout.of("due_date") else "window_end"
    entries = [
        _Entry(row, text_of(job), size, due == "" and layout.of(due_field) is not None)
        for row, job, size, due in zip(
            layout.rows, layout.cells("id"), sizes, layout.cells(due_field), strict=True
        )
    ]
    runs = [(is_odd, list(run)) for is_odd, run in groupby(entries, _may_be_total)]
    sums = [_sum_of([] if is_odd else run) for is_odd, run in runs]
    everything = _sum_of([entry for is_odd, run in runs if not is_odd for entry in run])
    jobs, totals = list[Row](), list[Row]()
    for at, (is_odd, run) in enumerate(runs):
        beside = [everything, *sums[max(at - 1, 0) : at + 2]]
        for entry in run:
            (totals if is_odd and _is_total(entry, beside, bool(totals)) else jobs).append(entry.row)
    return jobs, totals


def _may_be_total(entry: _Entry) -> bool:
    return entry.lacks_due or not entry.job or _is_called_total(entry.row, entry.job)


def _is_total(entry: _Entry, beside: list[_Sum], has_totals: bool) -> bool:
    own = _numbers_in(entry.size)
    summed = [each for each in beside if any(math.isclose(own[mark], each.sizes[mark]) for mark in own)]
    if _is_called_total(entry.row, entry.job):
        return entry.lacks_due or bool(summed) or entry.size == ""
    if not entry.job:  # an unnamed sum, or a line that only goes on with the job above it
        return entry.lacks_due and (entry.size == "" or bool(summed))
    is_hinted = has_totals or _GROUP_COUNT.search(entry.job) is not None
    return any(
        (each.rows > 1 or is_hinted) and len(entry.row.filled()) < each.fewest_cells - 1 for each in summed
    )


def _sum_of(entries: list[_Entry]) -> _Sum:
    sizes = [_numbers_in(entry.size) for entry in entries]
    by_mark = {
        mark: sum(size.get(mark, 0) for size in sizes) if sizes else math.nan for mark in ("point", "comma")
    }
    return _Sum(by_mark, len(entries), min((len(entry.row.filled()) for entry in entries), default=0))


def _numbers_in(size: Cell) -> dict[str, int | float]:
    return number_readings(split_unit(text_of(size))[0])


def _is_called_total(row: Row, job: str) -> bool:
    """As "Subtotal rebar" and "Rebar Total" are, and SAP's rows of stars."""
    label = job or text_of(row.cells[row.first_filled()])
    words = words_in(label)
    return not label.strip("* ") or folded(label) in TOTAL or not TOTAL.isdisjoint(words[:2] + words[-1:])
