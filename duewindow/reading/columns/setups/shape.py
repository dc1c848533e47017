"""Tells whether a table of setups is a matrix or a list of rows, and works out its columns."""

from collections.abc import Collection

from duewindow.model import Limits
from duewindow.reading.cells.contents import FIGURE, Content, content_of
from duewindow.reading.cells.keywords import FORBIDDEN
from duewindow.reading.columns.asking import (
    ask_for_column,
    ask_for_field,
    candidates,
    is_obscure,
    proposed_for,
    warn_of_unread,
)
from duewindow.reading.columns.assignment import apply_choices, settle_claims, stake_claims, take_as_family
from duewindow.reading.columns.header import MAX_TITLE_ROWS, fields_named, find_header, lay_out, titles_of
from duewindow.reading.columns.layout import Layout
from duewindow.reading.columns.meanings.fields import SETUPS
from duewindow.reading.columns.setups.matrix import MatrixLayout, assign_matrix, lay_out_matrix, orient
from duewindow.reading.columns.setups.names import Names, listed, lookalike_hint
from duewindow.reading.columns.units.finding import find_units
from duewindow.reading.columns.units.titles import amount_in_titles
from duewindow.reading.options import ReadingOptions
from duewindow.reading.source import Intake, refusal
from duewindow.reading.table import Row, Table, folded, text_of

_PLAIN_ORDER = ("from", "to", "time", "cost")
_MAX_MATRIX_ROWS = 16_384


def setup_rows_of(table: Table, limits: Limits) -> list[Row]:
    return table.all_rows((limits.max_jobs + 10) ** 2)


def holds_setups(rows: list[Row]) -> bool:
    """A sheet may be left empty below its header."""
    return any(_is_amount(cell) for row in rows[:MAX_TITLE_ROWS] for cell in row.cells[:20])


def adopt_family(jobs: Layout, rows: list[Row], intake: Intake) -> None:
    """Where setups name neither ids nor families, the column whose values they do name is the family."""
    cells = {cell for row in rows[:MAX_TITLE_ROWS] for cell in row.cells}
    cells |= {cell for row in rows[:_MAX_MATRIX_ROWS] for cell in row.cells[:6]}
    named = {text for cell in cells if len(text := text_of(cell)) > 4 or not _is_amount(cell)} - {""}
    found = {column: len(named.intersection(map(text_of, column.samples))) for column in jobs.columns}
    free = [
        column
        for column in jobs.columns
        if found[column] > (column.field != "material") and column.field in (None, "material")
        if Content.FLAG not in column.holds and not (column.is_given and column.field is None)
    ]
    family = jobs.of("family")
    is_named = any(found[column] for column in jobs.columns if column.field in ("id", "family"))
    if is_named or not free or (family and family.is_given):
        return
    take_as_family(jobs, max(free, key=found.__getitem__), "the setups name its values", intake)


def setups_layout(
    table: Table, rows: list[Row], names: Names, options: ReadingOptions, intake: Intake
) -> Layout:
    layout = _shape(table, rows, names, options.setup_columns)
    if isinstance(layout, MatrixLayout):
        assign_matrix(layout, options, intake)
        return layout
    apply_choices(layout, options.setup_columns, intake)
    if layout.header.number:
        stake_claims(layout)
        _doubt_after_alone(layout)
        settle_claims(layout, intake)
    else:
        holds_costs = len(layout.columns) == 3 and amount_in_titles(layout.titles) == "cost"
        for column, field in zip(
            layout.columns, ("from", "to", "cost") if holds_costs else _PLAIN_ORDER, strict=False
        ):
            if not (column.is_given or layout.of(field)):
                column.field = field
    _require_columns(layout, intake)
    find_units(layout, intake)
    warn_of_unread(layout, "is not read", intake)
    return layout


def cost_matrix_layout(
    table: Table, rows: list[Row], names: Names, times: Layout | None, options: ReadingOptions, intake: Intake
) -> Layout:
    """The sheet setup_costs. Unless it says otherwise, it is the same way round as the times."""
    layout = _shape(table, rows, names, ())
    if not isinstance(layout, MatrixLayout) or not isinstance(times, MatrixLayout | None):
        raise refusal(
            table.name, "this sheet is for a matrix beside a matrix; give rows of setups a cost column"
        )
    layout.amounts.field = "cost"
    if times:
        orient(layout, layout.columns[0].field or times.columns[0].field, intake)
    else:
        assign_matrix(layout, options, intake)
    return layout


def _shape(table: Table, rows: list[Row], names: Names, given: Collection[str]) -> Layout:
    top_rows = rows[:MAX_TITLE_ROWS]
    for at, row in enumerate(top_rows):
        texts = [text_of(row.cells[column]) for column in row.filled()]
        known = sum(map(names.knows, texts))
        if _is_setup(row, names) or (known < 2 and _is_header(row, top_rows[at + 1 :], names, given)):
            break
        if known >= min(2, len(names.families or names.ids)) and len(row.cells) > 1:
            if _has_header(top_rows[:at], row):
                break
            return lay_out_matrix(table, _at_most(table, rows), at, names)
    else:
        seen = [text_of(cell) for row in top_rows for cell in row.cells[:20]]
        detail = (
            "expected a header of from, to and time, or a matrix with the jobs' ids or families along its "
            f"first row and column, such as {listed(list(names.ids)[:3])}"
        )
        raise refusal(table.name, detail + lookalike_hint(next(iter(names.ids), ""), seen), table.pointer)
    if _is_setup(row, names) and not _has_header(top_rows[:at], row):
        start = next(first for first in range(at + 1) if len(top_rows[first].filled()) > 2)
        layout = lay_out(table, rows[start:], None, SETUPS)
        table.refuse_overhang(Row(0, list(_PLAIN_ORDER)), layout.rows)
        layout.titles = titles_of(table, top_rows[:start], rows)
        return layout
    return lay_out(table, rows, find_header(rows, SETUPS, given), SETUPS)


def _at_most(table: Table, rows: list[Row]) -> list[Row]:
    return Table(table.name, iter(rows), table.pointer).all_rows(_MAX_MATRIX_ROWS)


def _is_header(row: Row, below: list[Row], names: Names, given: Collection[str]) -> bool:
    """ "From" beside a matrix and "To" above it are no header, but those have many names in a row below."""
    is_matrix = below and not _is_setup(below[0], names) and not any(map(_is_amount, below[0].cells))
    names_below = sum(names.knows(text_of(cell)) for cell in below[0].cells) if below else 0
    if is_matrix and names_below >= 2 and len(row.filled()) <= 2:
        return False
    return fields_named(row, SETUPS, given) >= 2


def _has_header(above: list[Row], row: Row) -> bool:
    """Whether a row of setups has headings above it, even if they are in no known language."""
    width = max(2, len(row.filled()) - 1)
    has_amounts = any(map(_is_amount, row.cells))
    return has_amounts and any(
        len(each.filled()) >= width and not any(map(_is_amount, each.cells)) for each in above
    )


def _is_setup(row: Row, names: Names) -> bool:
    """A row of from, to and time."""
    previous, following = (text_of(row.cell(column)) for column in range(2))
    return (
        row.filled()[-1] < len(_PLAIN_ORDER)
        and (names.knows(previous) or names.is_initial(previous))
        and names.knows(following)
        and _is_amount(row.cell(2))
    )


def _is_amount(cell: object) -> bool:
    return not isinstance(cell, str) or bool(content_of(cell) & FIGURE) or folded(cell) in FORBIDDEN


def _doubt_after_alone(layout: Layout) -> None:
    """ "After" is the next product beside "Before", but the previous one beside "Product"."""
    for idea, partner in (("after", "before"), ("before", "after")):
        if not any(partner in column.words.ideas for column in layout.columns):
            for column in layout.columns:
                if idea in column.words.ideas and column.claim:
                    column.claim = column.claim._replace(is_sure=False)


def _require_columns(layout: Layout, intake: Intake) -> None:
    for side in ("from", "to"):
        if not layout.of(side):
            ask_for_column(layout, side, intake)
    if not any(map(layout.of, ("time", "cost", "forbidden", "allowed"))):
        ask_for_column(layout, "time", intake)
    elif not layout.of("time"):
        likeliest = proposed_for(layout, "time")
        for column in candidates(layout, "time")[:20]:
            if column is likeliest or (is_obscure(column) and Content.FLAG not in column.holds):
                why = "may be the setup time, which no other column holds."
                ask_for_field(layout, column, why, intake, required=True)
