"""Works out the columns of a table of jobs, where one column's meaning may depend on the others."""

from duewindow.model import Limits
from duewindow.reading.cells.kinds import Kind, is_nothing
from duewindow.reading.cells.statuses import is_open_status
from duewindow.reading.columns.asking import (
    ask_for_column,
    ask_for_field,
    candidates,
    is_obscure,
    proposed_for,
    unread,
    warn_of_unread,
)
from duewindow.reading.columns.assignment import apply_choices, settle_claims, stake_claims
from duewindow.reading.columns.claims import FIRST_SENSE, Claim, claim_of
from duewindow.reading.columns.column_units import find_units
from duewindow.reading.columns.fields import JOBS, Scale
from duewindow.reading.columns.header import find_header, lay_out
from duewindow.reading.columns.headings import heading_of
from duewindow.reading.columns.layout import Column, Layout
from duewindow.reading.columns.names import GREEK, SYMBOLS
from duewindow.reading.grid.table import Table, folded, text_of
from duewindow.reading.options import ReadingOptions
from duewindow.reading.source import Draft, refusal

_ROWS_PER_JOB = 25  # an export may list many more orders than are planned, such as those of other lines
_FOR_DURATIONS = ("quantity", "rate", "cycle_time", "material")
# Alone, these are as likely the days by which an order is late, or the date on which it was begun.
_BARE_COSTS = frozenset({"earliness", "tardiness", "antecipacao", "atraso"})
_OTHER_END = {"window_start": "window_end", "window_end": "window_start"}
_BARE_STARTS = frozenset({"inicio", "datainicial"})


def lay_out_jobs(table: Table, options: ReadingOptions, limits: Limits) -> Layout:
    rows = table.all_rows(limits.max_jobs * _ROWS_PER_JOB + 200)
    layout = lay_out(table, rows, find_header(rows, JOBS, options.columns), JOBS)
    if not layout.rows:
        raise refusal(table.name, "there are no jobs below the header", "/instance/jobs")
    return layout


def assign_job_columns(layout: Layout, options: ReadingOptions, draft: Draft) -> None:
    apply_choices(layout, options.columns, draft)
    stake_claims(layout)
    _doubt_lone_symbols(layout)
    _doubt_bare_words(layout)
    _prefer_an_id_that_differs(layout)
    _heed_statuses_and_lines(layout)
    settle_claims(layout, draft)
    for column in _claimed(layout, "id") if layout.of("id") else ():
        if _is_guess(column):  # a lot or a sales order beside the order's number is nothing to warn of
            column.claim = None
    _settle_window(layout)


def finish_job_columns(layout: Layout, options: ReadingOptions, draft: Draft, *, has_setups: bool) -> None:
    """Drops the columns that are not needed, asks for those that are missing, and finds the units."""
    _drop_needless(layout, options, has_setups)
    if not layout.of("id"):
        ask_for_column(layout, "id", draft)
    _require_durations(layout, options, draft)
    _require_due_dates(layout, options, draft)
    if not draft.faults:
        _require_costs(layout, options, draft)
    find_units(layout, draft)
    warn_of_unread(layout, "goes into metadata", draft, _harmless(layout))


def _claimed(layout: Layout, field: str) -> list[Column]:
    return [
        column
        for column in layout.columns
        if column.field == field or (column.claim and column.claim.is_sure and column.claim.field == field)
    ]


def _doubt(column: Column) -> None:
    column.claim = column.claim and column.claim._replace(is_sure=False)


def _doubt_lone_symbols(layout: Layout) -> None:
    """T is a window's end only among the paper's other symbols."""
    symbols = [column for column in layout.columns if folded(column.words.bare) in SYMBOLS | GREEK]
    if len(symbols) != 1 or (claim := symbols[0].claim) is None:
        return
    [column] = symbols
    if column.words.unit.measure and Kind.DATE not in column.holds:
        column.claim = claim_of(heading_of("tonnes"), JOBS)
    elif (other := _OTHER_END.get(claim.field)) and not _claimed(layout, other):
        _doubt(column)


def _doubt_bare_words(layout: Layout) -> None:
    has_both_costs = _claimed(layout, "earliness_cost") and _claimed(layout, "tardiness_cost")
    for column in layout.columns:
        word, words, claim = folded(column.words.bare), column.words, column.claim
        if claim is None:
            continue
        if word in _BARE_COSTS and not (has_both_costs or words.unit.currency):
            _doubt(column)
        elif word in _BARE_STARTS and not _claimed(layout, "window_end"):
            column.claim = Claim(claim.rank, "release", is_sure=False)
        elif claim.field == "processing_time" and not claim.is_by_name:
            is_abbreviation = not words.ideas and len(word) < 4  # H is also a height, and Min a minimum
            if is_abbreviation or ("total" in words.ideas and _claimed(layout, "setup_time")):
                _doubt(column)
        elif "fee" in word and not words.unit.per_time:  # it may be paid once
            _doubt(column)


def _prefer_an_id_that_differs(layout: Layout) -> None:
    """ "Código" and "Name" are ids in one table, and in the next the product beside the order's number."""

    def repeats(column: Column) -> bool:
        cells = [cell for row in layout.rows if (cell := row.cell(column.index)) != ""]
        return len(set(cells)) < len(cells)

    claimed = _claimed(layout, "id")
    if any(
        column.words.ideas & {"order", "production", "lot", "reference"} and not repeats(column)
        for column in claimed
    ):
        for column in claimed:
            if column.claim and column.claim.rank and repeats(column):
                column.claim = None


def _heed_statuses_and_lines(layout: Layout) -> None:
    """Planning done orders, or several lines as one, is too grave for a warning. So a hint is enough here."""
    for column in layout.columns:
        claim, statuses = column.claim, [is_open_status(text_of(cell)) for cell in column.samples]
        if claim and not claim.is_sure and claim.field == "line" and "line" in column.words.ideas:
            column.claim = claim._replace(is_sure=len(column.samples) > 1 and not _claimed(layout, "line"))
        is_hinted = claim.field == "status" if claim else is_obscure(column) and None not in statuses
        if is_hinted and False in statuses and Kind.FLAG not in column.holds and not column.is_given:
            column.claim = Claim(FIRST_SENSE, "status")  # and it goes before any other column of statuses


def _settle_window(layout: Layout) -> None:
    """A job has either a due date or both ends of a window."""
    start, end, due = map(layout.of, ("window_start", "window_end", "due_date"))
    if start and end and due and _is_guess(due):
        _move(layout, "due_date", None)
    elif start and end and due and (_is_guess(start) or _is_guess(end)):
        _move(layout, "window_start", None)
        _move(layout, "window_end", None)
    elif start and due and not end:
        _move(layout, "due_date", "window_end")
    elif end and not start and not end.is_given:
        _move(layout, "window_end", None if due else "due_date")
    elif end and due and not start:
        _move(layout, "due_date", None)


def _is_guess(column: Column) -> bool:
    return bool(column.claim and not column.claim.is_by_name)


def _move(layout: Layout, field: str, to: str | None) -> None:
    for column in layout.columns:
        if column.field == field:
            column.field = to


def _drop_needless(layout: Layout, options: ReadingOptions, has_setups: bool) -> None:
    """A column that nothing is computed from is shown as what it is: only carried along."""
    has_gaps = any(map(is_nothing, layout.cells("processing_time")))
    has_rates = options.rate or layout.of("rate") or layout.of("cycle_time")
    needless: list[str] = []
    if layout.of("processing_time") and not (has_gaps and has_rates):
        needless += _FOR_DURATIONS
    elif layout.of("rate"):
        needless.append("cycle_time")
    if any(column.words.unit.per_measure for column in layout.with_scale(Scale.COST_RATE)):
        needless = [field for field in needless if field != "quantity"]
    by_priority = any(set(costs) - {"*"} for costs in (options.earliness_cost, options.tardiness_cost))
    if (layout.of("tardiness_cost") or options.tardiness_cost) and not by_priority:
        needless.append("priority")
    if has_setups:
        needless.append("setup_time")
    for column in layout.columns:
        if column.field in needless and (not column.is_given or column.field == "setup_time"):
            column.claim = column.claim or Claim(0, "setup_time")
            column.field, column.is_given = None, False


def _harmless(layout: Layout) -> list[str]:
    is_computed = not layout.of("processing_time")
    return ["material", "unit", *(() if is_computed else _FOR_DURATIONS)]


def _require_durations(layout: Layout, options: ReadingOptions, draft: Draft) -> None:
    if layout.of("processing_time"):
        return
    has_rates = options.rate or layout.of("rate") or layout.of("cycle_time")
    if not layout.of("quantity"):
        is_quantity = has_rates or (
            proposed_for(layout, "quantity") and not proposed_for(layout, "processing_time")
        )
        ask_for_column(layout, "quantity" if is_quantity else "processing_time", draft)
    elif not has_rates and (column := proposed_for(layout, "processing_time", "rate", "cycle_time")):
        ask_for_field(layout, column, "may tell how long the jobs take.", draft, required=True)


def _require_due_dates(layout: Layout, options: ReadingOptions, draft: Draft) -> None:
    if layout.of("due_date") or layout.of("window_end"):
        return
    deadlines = [column for column in layout.all_of("deadline") if not column.is_given]
    could_be = [column for column in candidates(layout, "due_date") if Kind.DATE in column.holds]
    could_be += [column for column in candidates(layout, "due_date") if is_obscure(column)]
    has_costs = options.tardiness_cost or layout.of("tardiness_cost") or layout.of("earliness_cost")
    if deadlines and not layout.of(
        "window_start"
    ):  # many systems say "deadline" for a date that can be missed
        among = list(dict.fromkeys(deadlines + could_be))
        ask_for_column(layout, "due_date", draft, "no column for due_date, unless the deadline is it", among)
    elif could_be or has_costs or layout.of("window_start") or proposed_for(layout, "due_date", "window_end"):
        ask_for_column(layout, "window_end" if layout.of("window_start") else "due_date", draft)
    elif not layout.of("deadline"):
        draft.warn(layout.place(), "/columns", "no column holds due dates, so no job can be early or late")


def _require_costs(layout: Layout, options: ReadingOptions, draft: Draft) -> None:
    """A cost that is left out is 0 or is asked for, so no column that may hold it must be passed over."""
    if not (layout.of("due_date") or layout.of("window_end")):
        return
    for field, given in (
        ("tardiness_cost", options.tardiness_cost),
        ("earliness_cost", options.earliness_cost),
    ):
        if layout.of(field) or given:
            continue
        suspects = [column] if (column := proposed_for(layout, field)) else []
        if layout.of("tardiness_cost") or layout.of("earliness_cost"):
            suspects += [each for each in unread(layout) if is_obscure(each) and Kind.NUMBER in each.holds]
        why = f"may be the {JOBS.fields[field].label.lower()}, which no other column holds."
        for column in suspects[:20]:
            ask_for_field(layout, column, why, draft, required=True)
