"""Reads the tables of setups, whichever shape they have."""

from typing import NamedTuple

from duewindow.model.faults import listing, quoted
from duewindow.reading.columns.layout import Layout
from duewindow.reading.columns.setups.blocks import what_it_gives
from duewindow.reading.columns.setups.matrix import BANS, MatrixLayout
from duewindow.reading.columns.setups.names import Names
from duewindow.reading.questions import QUESTION_FOR
from duewindow.reading.table import Row
from duewindow.reading.tables.setups.matrix import Matrix, Rules
from duewindow.reading.tables.setups.pairs import read_setup_rows
from duewindow.reading.values.reader import Values


class Jobs(NamedTuple):
    layout: Layout
    rows: list[Row | None]  # None for a job that cannot run on the line, and so needs no setups


def read_setups(tables: list[tuple[Layout, list[Row]]], jobs: Jobs, values: Values) -> None:
    """A line's own table takes the place of one for all lines."""
    read = values.intake.instance["jobs"]
    ids, families = ([job.get(field, "") for job in read] for field in ("id", "family"))
    if len(set(ids) - {""}) < len(read):
        return  # the model has a fault to report first
    tables = [(layout, rows) for layout, rows in tables if rows]
    own = {given for layout, _ in tables if layout.line for given in what_it_gives(layout)}
    elsewhere = {index for index, row in enumerate(jobs.rows) if row is None}
    rules: Rules = {}
    for layout, rows in sorted(tables, key=lambda table: _turn_of(table[0])):
        if not layout.line and (given := what_it_gives(layout)) and given <= own:
            continue
        if layout.attribute:
            column = jobs.layout.attributes()[layout.attribute]
            names = Names.of([], [column.name_in(row) for row in jobs.rows if row])
        else:
            here = [
                family if row or not layout.line else ""
                for family, row in zip(families, jobs.rows, strict=True)
            ]
            names = Names.of(ids, here)
        if not isinstance(layout, MatrixLayout):
            read_setup_rows(layout, rows, names, values, elsewhere)
        elif (matrix := Matrix(layout, names, values)).of_families or layout.attribute:
            matrix.read_for_families(rules)
        else:
            matrix.read_for_jobs()
    _settle_mode(tables, values)


def _turn_of(layout: Layout) -> tuple[bool, bool, bool]:
    """The first rule that matches wins, and a ban needs the times to be there."""
    is_matrix = isinstance(layout, MatrixLayout)
    return isinstance(layout, MatrixLayout) and layout.amounts.field in BANS, not layout.line, is_matrix


def _settle_mode(tables: list[tuple[Layout, list[Row]]], values: Values) -> None:
    instance, mode = values.intake.instance, values.options.setup_time_mode
    rules = [*instance.get("setup_rules", ()), *instance.get("changeovers", ())]
    timed = {
        rule.get("attribute", "family") for rule in rules if rule.get("time") or rule.get("time_per_unit")
    }
    if mode and "setup_rules" in instance:
        instance["setup_time_mode"] = mode
    elif len(timed) > 1 and not values.intake.plan:
        detail = (
            f"{listing(sorted(map(quoted, timed)))} each take time; set the option setup_time_mode to sum "
            "if their times add up, or to longest if they are changed side by side"
        )
        values.intake.ask(QUESTION_FOR["setup_time_mode"], tables[0][0].table.name, detail)
