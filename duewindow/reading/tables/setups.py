"""Tells which shape a table of setups has, and reads it."""

from dataclasses import replace
from itertools import chain, islice
from typing import Any

from duewindow.model import Limits
from duewindow.reading.cells.numbers import number_readings
from duewindow.reading.cells.values import Values
from duewindow.reading.grid.table import Row, Table, folded, text_of
from duewindow.reading.source import refusal
from duewindow.reading.tables.headings import (
    MAX_TITLE_ROWS,
    Header,
    fields_in,
    read_header,
    warn_of_near_misses,
)
from duewindow.reading.tables.setup_matrix import Matrix
from duewindow.reading.tables.setup_names import Names, listed, lookalike_hint
from duewindow.reading.tables.setup_rows import read_setup_rows
from duewindow.reading.tables.vocabulary import FORBIDDEN, SETUP_COLUMNS

_PLAIN_ORDER = ("from", "to", "time", "cost")


def read_setups(times: Table | None, costs: Table | None, values: Values, limits: Limits) -> None:
    """Rows hold both time and cost. A matrix holds one, so a workbook may have one of each."""
    names = Names.of(values.draft)
    rules: dict[tuple[str, str], dict[str, Any]] = {}
    for table, quantity in ((times, "time"), (costs, "cost")):
        if table is None or (start := _start(table, names)) is None:
            continue
        first, is_matrix = start
        if is_matrix:
            matrix = Matrix(table, first, names, values, quantity)
            if matrix.of_families:
                matrix.read_for_families(rules)
            else:
                matrix.read_for_jobs()
        elif costs:
            raise refusal(
                costs.name, "this sheet is for a matrix beside a matrix; give rows of setups a cost column"
            )
        else:
            read_setup_rows(*_with_header(table, first, values), names, values, limits)
    if rules:
        values.draft.instance["changeovers"] = [_changeover(rule) for rule in rules.values()]


def _start(table: Table, names: Names) -> tuple[Row, bool] | None:
    """The first row below the titles, and whether it is a matrix's header. None for an empty table."""
    seen: list[str] = []
    for row in islice(table.rows, MAX_TITLE_ROWS):
        texts = [text_of(row.cells[column]) for column in row.filled()]
        if _is_header(row) or _is_setup(row, names):
            return row, False
        if sum(map(names.knows, texts)) >= min(2, len(names.families or names.ids)) and len(row.cells) > 1:
            return row, True
        seen += texts[:20]
    if not seen:
        return None
    hint = lookalike_hint(next(iter(names.ids)), seen)
    detail = (
        "expected a header of from, to and time, or a matrix with the jobs' ids or families along its "
        f"first row and column, such as {listed(list(names.ids)[:3])}{hint}"
    )
    raise refusal(table.name, detail, table.pointer)


def _is_header(row: Row) -> bool:
    return {"from", "to"} <= fields_in(row, SETUP_COLUMNS)


def _is_setup(row: Row, names: Names) -> bool:
    """A row of from, to and time, in a table without a header."""
    previous, following, time = (text_of(row.cell(column)) for column in range(3))
    return (
        row.filled()[-1] < len(_PLAIN_ORDER)
        and (names.knows(previous) or names.is_initial(previous))
        and names.knows(following)
        and bool(number_readings(time) or folded(time) in FORBIDDEN)
    )


def _with_header(table: Table, first: Row, values: Values) -> tuple[Table, Header]:
    if not _is_header(first):
        header = read_header(table, Row(first.number, list(_PLAIN_ORDER)), SETUP_COLUMNS)
        return replace(table, rows=chain([first], table.rows)), header
    header = read_header(table, first, SETUP_COLUMNS)
    if len(header.columns) == 2:
        raise refusal(header.place(first), "no column for time, cost or forbidden", table.pointer)
    warn_of_near_misses(header, SETUP_COLUMNS, "is not read", values.draft, table.pointer)
    return table, header


def _changeover(rule: dict[str, Any]) -> dict[str, Any]:
    fields = ("from", "to", "forbidden") if "forbidden" in rule else _PLAIN_ORDER
    return {field: rule[field] for field in fields if field in rule}
