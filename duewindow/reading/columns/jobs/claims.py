"""Gives the columns of a table of jobs their fields, where one's meaning may depend on the others."""

from duewindow.model import Kind
from duewindow.model.faults import quoted
from duewindow.reading.cells.contents import Content
from duewindow.reading.cells.keywords import word_set
from duewindow.reading.columns.asking import ask_for_column, unread
from duewindow.reading.columns.assignment import (
    heed_statuses,
    refuse_repeats,
    settle_claims,
    stake_claims,
    take_choices,
)
from duewindow.reading.columns.jobs.further_lines import assign_further_lines
from duewindow.reading.columns.jobs.line_headings import assign_line_columns
from duewindow.reading.columns.layout import Column, Layout
from duewindow.reading.columns.meanings.claims import FIRST_SENSE, Claim, claim_of
from duewindow.reading.columns.meanings.fields import JOBS
from duewindow.reading.columns.meanings.headings import heading_of
from duewindow.reading.columns.meanings.names import GREEK, SYMBOLS
from duewindow.reading.columns.shapes import read_labels
from duewindow.reading.model_fields import JOB_FIELDS, of_kind
from duewindow.reading.options import ReadingOptions
from duewindow.reading.source import Intake
from duewindow.reading.table import folded, text_of

# Alone, these are as likely the days by which an order is late, or the date on which it was begun.
_BARE_COSTS = frozenset({"earliness", "tardiness", "antecipacao", "atraso"})
_OTHER_END = {"window_start": "window_end", "window_end": "window_start"}
_SUMS = of_kind(JOB_FIELDS, Kind.AMOUNT)
_LENGTHS = word_set(
    "hours horas stunden heures minutes mins minutos minuten minuti seconds sekunden segundos"
)
_BARE_STARTS = frozenset({"inicio", "datainicial"})


def assign_job_columns(layout: Layout, lines: list[str], options: ReadingOptions, intake: Intake) -> None:
    """`lines` are the names in the table of lines."""
    take_choices(layout, options.columns, intake)
    stake_claims(layout)
    read_labels(layout, lines)
    _doubt_lone_symbols(layout)
    _doubt_bare_words(layout)
    _prefer_an_id_that_differs(layout)
    heed_statuses(layout)
    _doubt_weak_ids(layout)
    _heed_lines(layout)
    assign_further_lines(layout, lines, intake)
    _heed_planned_end(layout)
    assign_line_columns(layout, lines, options, intake)
    refuse_repeats(layout, intake)
    settle_claims(layout, intake)
    _heed_costs_by_line(layout)
    _heed_what_is_left(layout, intake)
    for column in _claimed(layout, "id") if layout.of("id") else ():
        if not _standing(column):  # a lot or a sales order beside the order's number is nothing to warn of
            column.claim = None
    _settle_window(layout)


def _claimed(layout: Layout, field: str) -> list[Column]:
    return [column for column in layout.columns if column.field == field or column.claims(field)]


def _doubt(column: Column) -> None:
    column.claim = column.claim and column.claim._replace(is_sure=False)


def _doubt_lone_symbols(layout: Layout) -> None:
    """T is a window's end only among the paper's other symbols."""
    symbols = [column for column in layout.columns if folded(column.words.bare) in SYMBOLS | GREEK]
    if len(symbols) != 1 or (claim := symbols[0].claim) is None:
        return
    [column] = symbols
    if column.words.unit.measure and Content.DATE not in column.holds:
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
            # H is also a height and Min a minimum, and "Days" may be those of a delay.
            is_only_a_unit = not words.ideas and (len(word) < 4 or word not in _LENGTHS)
            if is_only_a_unit or ("total" in words.ideas and _claimed(layout, "setup_time")):
                _doubt(column)
        elif words.ideas == {"lot"} and word.endswith("s") and Content.NUMBER in column.holds:
            _doubt(column)  # it may count them
        elif "fee" in word and claim.field not in _SUMS and not words.unit.per_time:
            _doubt(column)  # it may be paid once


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


def _doubt_weak_ids(layout: Layout) -> None:
    """Orders are grouped into campaigns and plans, so a first column that may hold ids goes before those."""
    ids = [column for column in layout.columns if column.claim and column.claim.field == "id"]
    for column in ids if len(ids) > 1 else ():
        if "campaign" in column.words.ideas:
            column.claim = None
        elif column.words.ideas == {"planned", "number"} and ids[0] is layout.columns[0]:
            _doubt(column)


def _heed_what_is_left(layout: Layout, intake: Intake) -> None:
    """Of an order that is partly made, only the rest is planned."""
    if not layout.of("quantity"):
        _move(layout, "open_quantity", "quantity")
    whole = layout.of("quantity")
    if layout.of("open_quantity") or not whole or "remaining" in whole.words.ideas:
        _move(layout, "done_quantity", None)
    if (runs := layout.of("processing_time")) is None or runs.is_given:
        return
    for column in unread(layout):
        words = column.words
        is_a_time = words.unit.time in ("hour", "minute") or words.ideas & {"run", "duration", "time"}
        is_left = "remaining" in words.ideas and "setup" not in words.ideas and is_a_time
        if is_left and any(row.cell(column.index) != row.cell(runs.index) for row in layout.rows):
            why = f"{quoted(column.heading)} may be what is left of {quoted(runs.heading)}"
            ask_for_column(layout, "processing_time", intake, why, [column, runs])


def _heed_lines(layout: Layout) -> None:
    """Several lines count under a heading that only hints at them, and where the values say "Line 2"."""
    for column in layout.columns:
        if column.is_given or len(column.samples) < 2 or (column.claim and column.claim.field != "line"):
            continue
        names_lines = not column.claim and all(
            heading_of(text_of(cell)).ideas == {"line"} for cell in column.samples
        )
        if (names_lines or (column.claim and "line" in column.words.ideas)) and not _claimed(layout, "line"):
            column.claim = Claim(FIRST_SENSE, "line")
        elif column.words.ideas == {"site"}:
            column.claim = Claim(FIRST_SENSE, "line", is_sure=False)


def _heed_planned_end(layout: Layout) -> None:
    """Only the field's own name, beside another column that says when jobs are due, is no due date."""
    dues = _claimed(layout, "due_date") + _claimed(layout, "window_end")
    for column in layout.columns:
        if column.words.bare == "planned_end" and not column.is_given and set(dues) - {column}:
            column.claim = Claim(0, "planned_end")


def _heed_costs_by_line(layout: Layout) -> None:
    """A plain cost that differs between the lines of one order is what it costs there."""
    if layout.of("line_cost") or not layout.of("line"):
        return
    ids = layout.cells("id")
    for column in unread(layout):
        if column.words.ideas == {"cost"} and column.words.is_known and Content.NUMBER in column.holds:
            priced = set(zip(ids, (row.cell(column.index) for row in layout.rows), strict=True))
            if len(priced) > len(set(ids)) and not (column.words.unit.time or column.words.unit.measure):
                column.field = "line_cost"
                return


def _settle_window(layout: Layout) -> None:
    """A job has either a due date or both ends of a window. A table may have both, for different jobs."""
    start, end, due = map(layout.of, ("window_start", "window_end", "due_date"))
    if start and end and due:
        if _standing(due) < min(_standing(start), _standing(end)) or not _standing(due):
            _move(layout, "due_date", None)
        elif _standing(due) > min(_standing(start), _standing(end)):
            _move(layout, "window_start", None)
            _move(layout, "window_end", None)
    elif start and due:
        _move(layout, "due_date", "window_end")
    elif end and not start:
        if due and _standing(end) > _standing(due):
            _move(layout, "due_date", None)
        _move(layout, "window_end", None if layout.of("due_date") else "due_date")


def _standing(column: Column) -> int:
    """An option beats a fixed name, which beats a heading that was read by its words."""
    return 2 if column.is_given else int(bool(column.claim and column.claim.is_by_name))


def _move(layout: Layout, field: str, to: str | None) -> None:
    for column in layout.columns:
        if column.field == field:
            column.field = to
