"""Reads the tables of setups, whichever shape they have."""

from typing import Any

from duewindow.reading.columns.layout import Layout
from duewindow.reading.columns.setups.matrix import MatrixLayout
from duewindow.reading.columns.setups.names import Names
from duewindow.reading.table import Row
from duewindow.reading.tables.setups.matrix import Matrix
from duewindow.reading.tables.setups.pairs import read_setup_rows
from duewindow.reading.values.reader import Values


def read_setups(tables: list[tuple[Layout, list[Row]]], values: Values, elsewhere: set[int]) -> None:
    """Rows hold both time and cost. A matrix holds one, so a workbook may have one of each.

    `elsewhere` are the indices of the jobs that cannot run on the line, and so need no rows.
    """
    jobs = values.intake.instance["jobs"]
    names = Names.of([job.get("id", "") for job in jobs], [job.get("family", "") for job in jobs])
    if len(names.ids) < len(jobs):
        return  # the model has a fault to report first
    rules: dict[tuple[str, str], dict[str, Any]] = {}
    for layout, rows in tables:
        if not isinstance(layout, MatrixLayout):
            read_setup_rows(layout, rows, names, values, elsewhere)
        elif (matrix := Matrix(layout, names, values)).of_families:
            matrix.read_for_families(rules)
        else:
            matrix.read_for_jobs()
    if rules:
        values.intake.instance["changeovers"] = [_changeover(rule) for rule in rules.values()]


def _changeover(rule: dict[str, Any]) -> dict[str, Any]:
    fields = ("from", "to", "forbidden") if "forbidden" in rule else ("from", "to", "time", "cost")
    return {field: rule[field] for field in fields if field in rule}
