"""Tells whether a table of setups is a matrix or a list of rows, and works out its columns."""

from collections.abc import Collection

from duewindow.model.plant.setup_rules import RATES, STEPS
from duewindow.reading.cells.contents import FIGURE, Content, content_of
from duewindow.reading.cells.keywords import FORBIDDEN, YES
from duewindow.reading.cells.units import PER, words_in
from duewindow.reading.columns.asking import (
    ask_about,
    ask_for_column,
    ask_for_field,
    candidates,
    is_obscure,
    likeliest_for,
    unread,
    warn_of_unread,
)
from duewindow.reading.columns.assignment import apply_choices, heed_statuses, settle_claims, stake_claims
from duewindow.reading.columns.header import MAX_TITLE_ROWS, fields_named, lay_out, titles_of
from duewindow.reading.columns.layout import Column, Layout
from duewindow.reading.columns.meanings.claims import Claim
from duewindow.reading.columns.meanings.fields import SETUPS
from duewindow.reading.columns.meanings.headings import heading_of
from duewindow.reading.columns.setups.matrix import BANS, MatrixLayout, assign_matrix, lay_out_matrix, orient
from duewindow.reading.columns.setups.names import Names, listed, lookalike_hint
from duewindow.reading.columns.shapes import ask_about_labels, shaped
from duewindow.reading.columns.units.finding import find_units
from duewindow.reading.columns.units.titles import amount_in_titles
from duewindow.reading.options import ReadingOptions
from duewindow.reading.source import Intake, refusal
from duewindow.reading.table import Cell, Row, Table, folded, text_of

_OF_RULES = ("attribute", *STEPS)
_OF_A_PAIR = ("from", "to", "line", "status", *_OF_RULES)
_PLAIN_ORDER = ("from", "to", "time", "cost")
MAX_MATRIX_ROWS = 16_384


def holds_setups(rows: list[Row]) -> bool:
    """A sheet may be left empty below its header."""
    cells = (cell for row in rows[:MAX_TITLE_ROWS] for cell in row.cells[:20])
    return any(is_amount(cell) or folded(cell) in YES for cell in cells)


def setups_layout(
    table: Table, rows: list[Row], names: Names, mark: str, options: ReadingOptions, intake: Intake
) -> Layout:
    """`finish_setup_rows` follows for a table that is no matrix."""
    layout = _shape(table, rows, names, options.setup_columns, mark)
    if isinstance(layout, MatrixLayout):
        assign_matrix(layout, options, intake)
        return layout
    apply_choices(layout, options.setup_columns, intake)
    if layout.header.number:
        stake_claims(layout)
        _trust_a_shared_word(layout)
        _doubt_after_alone(layout)
        _heed_rates(layout)
        heed_statuses(layout)
        settle_claims(layout, intake)
    else:
        holds_costs = len(layout.columns) == 3 and amount_in_titles(layout.titles) == "cost"
        for column, field in zip(
            layout.columns, ("from", "to", "cost") if holds_costs else _PLAIN_ORDER, strict=False
        ):
            if not (column.is_given or layout.of(field)):
                column.field = field
    return layout


def finish_setup_rows(layout: Layout, intake: Intake) -> None:
    if layout.rows:
        _require_columns(layout, intake)
    if not intake.faults:
        _require_what_tells_rows_apart(layout, intake)
    ask_about_labels(layout, intake)
    find_units(layout, intake)
    warn_of_unread(layout, "is not read", intake)


def cost_matrix_layout(
    table: Table, rows: list[Row], names: Names, times: Layout | None, options: ReadingOptions, intake: Intake
) -> Layout:
    """The sheet setup_costs. Unless it says otherwise, it is the same way round as the times."""
    layout = _shape(table, rows, names, (), "")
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


def _shape(table: Table, rows: list[Row], names: Names, given: Collection[str], mark: str) -> Layout:
    top_rows = rows[:MAX_TITLE_ROWS]
    for at, row in enumerate(top_rows):
        texts = [text_of(row.cells[column]) for column in row.filled()]
        known = sum(map(names.knows, texts))
        if _is_setup(row, names) or (known < 2 and _is_header(row, top_rows[at + 1 :], names, given)):
            break
        if known >= min(2, len(names.families or names.ids)) and len(row.cells) > 1:
            if _has_header(top_rows[:at], row):
                break
            return lay_out_matrix(table, _at_most(table, rows), at, names, mark)
    else:
        seen = [text_of(cell) for row in top_rows for cell in row.cells[:20]]
        detail = (
            "expected a header of from, to and time, or a matrix with the jobs' ids or families along its "
            f"first row and column, such as {listed(list(names.ids or names.families)[:3])}"
        )
        raise refusal(table.name, detail + lookalike_hint(next(iter(names.ids), ""), seen), table.pointer)
    if _is_setup(row, names) and not _has_header(top_rows[:at], row):
        start = next(first for first in range(at + 1) if len(top_rows[first].filled()) > 2)
        layout = lay_out(table, rows[start:], None, SETUPS)
        table.refuse_overhang(Row(0, list(_PLAIN_ORDER)), layout.rows)
        layout.titles = titles_of(table, top_rows[:start], rows)
        return layout
    return shaped(table, rows, SETUPS, given)


def _at_most(table: Table, rows: list[Row]) -> list[Row]:
    return Table(table.name, iter(rows), table.pointer).all_rows(MAX_MATRIX_ROWS)


def _is_header(row: Row, below: list[Row], names: Names, given: Collection[str]) -> bool:
    """ "From" beside a matrix and "To" above it are no header, but those have many names in a row below."""
    is_matrix = below and not _is_setup(below[0], names) and not any(map(is_amount, below[0].cells))
    names_below = sum(names.knows(text_of(cell)) for cell in below[0].cells) if below else 0
    if is_matrix and names_below >= 2 and len(row.filled()) <= 2:
        return False
    return fields_named(row, SETUPS, given) >= 2


def _has_header(above: list[Row], row: Row) -> bool:
    """Whether a row of setups has headings above it, even if they are in no known language."""
    width = max(2, len(row.filled()) - 1)
    has_amounts = any(map(is_amount, row.cells))
    return has_amounts and any(
        len(each.filled()) >= width and not any(map(is_amount, each.cells)) for each in above
    )


def _is_setup(row: Row, names: Names) -> bool:
    """A row of from, to and time."""
    previous, following = (text_of(row.cell(column)) for column in range(2))
    return (
        row.filled()[-1] < len(_PLAIN_ORDER)
        and (names.knows(previous) or names.is_initial(previous))
        and names.knows(following)
        and is_amount(row.cell(2))
    )


def is_amount(cell: object) -> bool:
    return not isinstance(cell, str) or bool(content_of(cell) & FIGURE) or folded(cell) in FORBIDDEN


def _doubt_after_alone(layout: Layout) -> None:
    """ "After" is the next product beside "Before", but the previous one beside "Product"."""
    for idea, partner in (("after", "before"), ("before", "after")):
        if not any(partner in column.words.ideas for column in layout.columns):
            for column in layout.columns:
                if idea in column.words.ideas and column.claim:
                    column.claim = column.claim._replace(is_sure=False)


def _trust_a_shared_word(layout: Layout) -> None:
    """An unknown word that both sides have, as in "From nozzle" and "To nozzle", names what changes."""
    sides = [column for column in layout.columns if column.claim and column.claim.field in ("from", "to")]
    if len(sides) == 2 and sides[0].words.strange == sides[1].words.strange:
        for column in sides:
            column.claim = column.claim and column.claim._replace(is_sure=True)


def _heed_rates(layout: Layout) -> None:
    """Among rules for attributes, "Time per mm" is for each unit of the difference."""
    if not any(each.claims(field) or each.field == field for each in layout.columns for field in _OF_RULES):
        return
    for column in (each for each in layout.columns if not each.is_given):
        words, unit = words_in(column.heading), column.words.unit
        per = next((words[at + 1] for at, word in enumerate(words[:-1]) if word in PER), None)
        if per and not (per.isdigit() or unit.per_time or heading_of(per).ideas & {"setup", "order"}):
            if "cost" in column.words.ideas or unit.currency:
                column.claim = Claim(0, "cost_per_unit")
            elif "time" in column.words.ideas or unit.time:
                column.claim = Claim(0, "time_per_unit")


def _require_what_tells_rows_apart(layout: Layout, intake: Intake) -> None:
    """Only the first row for a pair counts, so a column in which such rows differ cannot be passed over."""
    is_keyed = layout.of("from") or layout.of("attribute")
    others = [each for each in unread(layout) if not each.is_label] if is_keyed else []
    keys = [column.index for column in layout.columns if column.field in _OF_A_PAIR]
    amounts = [column.index for column in layout.columns if column.field not in (None, *_OF_A_PAIR)]
    firsts: dict[tuple[Cell, ...], Row] = {}
    for row in layout.rows[:MAX_MATRIX_ROWS] if others else ():
        first = firsts.setdefault(tuple(map(row.cell, keys)), row)
        if any(row.cell(at) != first.cell(at) for at in amounts):
            for column in (each for each in others if row.cell(each.index) != first.cell(each.index)):
                why = f"tells rows {first.number} and {row.number} apart, which are for the same change."
                ask_for_field(layout, column, why, intake, required=True)
            return


def _may_be_of_a_rule(column: Column) -> bool:
    is_a_figure = Content.NUMBER in column.holds and "number" not in column.words.ideas
    return bool(column.claim) or is_a_figure or is_obscure(column)


def _require_columns(layout: Layout, intake: Intake) -> None:
    has_steps = any(map(layout.of, STEPS))
    for side in ("from", "to") if not (has_steps or layout.of("attribute")) else ():
        if not layout.of(side):
            ask_for_column(layout, side, intake)
    if any(map(layout.of, (*STEPS, *RATES))) and not (layout.of("attribute") or layout.attribute):
        ask_for_column(layout, "attribute", intake)
    elif layout.of("attribute"):
        ask_about(layout, _may_be_of_a_rule, "may belong to the rules.", intake)
    if not any(map(layout.of, ("time", "cost", *RATES, *BANS))):
        ask_for_column(layout, "time", intake)
    elif not (layout.of("time") or layout.of("attribute")):
        likeliest = likeliest_for(layout, "time")
        for column in candidates(layout, "time")[:20]:
            if column is likeliest or (is_obscure(column) and Content.FLAG not in column.holds):
                why = "may be the setup time, which no other column holds."
                ask_for_field(layout, column, why, intake, required=True)
