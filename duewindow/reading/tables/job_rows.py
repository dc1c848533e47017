"""Tells a table's jobs from the totals, subtotals and notes among them."""

import math

from duewindow.model.faults import quoted
from duewindow.reading.cells.keywords import TOTAL
from duewindow.reading.cells.kinds import is_nothing
from duewindow.reading.cells.numbers import number_readings, split_unit
from duewindow.reading.cells.units import words_in
from duewindow.reading.columns.layout import Layout
from duewindow.reading.grid.table import Row, folded, likewise, text_of
from duewindow.reading.source import Draft, refusal

_POINTER = "/instance/jobs"
_Sums = dict[str, float]  # under each decimal mark


def job_rows(layout: Layout, draft: Draft) -> list[Row]:
    rows, passed_over = _without_totals(layout, draft)
    notes = _notes_below(rows)
    if passed_over := passed_over + notes:
        first, *others = passed_over
        text = quoted(text_of(first.cells[first.first_filled()]))
        detail = f"{text} is taken for a total or a note, not a job{likewise(others)}"
        draft.warn(layout.place(first), _POINTER, detail)
    if len(rows) == len(notes):
        raise refusal(layout.table.name, "there are no jobs below the header", _POINTER)
    return rows[: len(rows) - len(notes)]


def _without_totals(layout: Layout, draft: Draft) -> tuple[list[Row], list[Row]]:
    """A job may be called Total too. A total lacks a due date, or its size is that of the rows above it."""
    sizes = layout.cells("processing_time" if layout.of("processing_time") else "quantity")
    due_field = "due_date" if layout.of("due_date") else "window_end"
    has_dues = layout.of(due_field) is not None
    jobs, totals = list[Row](), list[Row]()
    group, everything, group_size = _Sums(), _Sums(), 0
    for row, job, size, due in zip(
        layout.rows, layout.cells("id"), sizes, layout.cells(due_field), strict=True
    ):
        own = number_readings(split_unit(text_of(size))[0])
        is_sum = _is_sum(own, group) or _is_sum(own, everything)
        lacks_due = has_dues and due == ""
        if _is_called_total(row, text_of(job)):
            is_total = lacks_due or is_sum or size == ""
        else:  # an unnamed sum, or a line that only goes on with the job above it
            is_total = is_nothing(job) and due == "" and (is_sum or size == "")
        if is_total:
            totals.append(row)
            group, group_size = {}, 0
            continue
        if lacks_due and is_sum and group_size > 1 and len(row.filled()) < len(jobs[-1].filled()) - 1:
            detail = (
                f"{quoted(text_of(job))} has no due date and adds up the rows above it; is it a subtotal?"
            )
            draft.fault(layout.place(row), _POINTER, f"{detail} Remove the row, or write n/a as its due date")
        jobs.append(row)
        group_size += 1
        for mark, number in own.items():
            group[mark], everything[mark] = group.get(mark, 0) + number, everything.get(mark, 0) + number
    return jobs, totals


def _is_sum(own: dict[str, int | float], sums: _Sums) -> bool:
    return any(math.isclose(number, sums.get(mark, math.nan)) for mark, number in own.items())


def _is_called_total(row: Row, job: str) -> bool:
    """As "Subtotal rebar" and "Rebar Total" are, and SAP's rows of stars."""
    label = job or text_of(row.cells[row.first_filled()])
    words = words_in(label)
    return not label.strip("* ") or folded(label) in TOTAL or not TOTAL.isdisjoint(words[:2] + words[-1:])


def _notes_below(rows: list[Row]) -> list[Row]:
    """The last rows, from a gap on, if each has only one cell."""
    start = len(rows)
    for index in range(len(rows) - 1, 0, -1):
        if len(rows[index].filled()) > 1:
            break
        if rows[index].number > rows[index - 1].number + 1:
            start = index
    return rows[start:]
