"""Knows the columns of families, of lines and of attributes, where the plan has named those."""

from duewindow.model.faults import quoted
from duewindow.reading.cells.contents import Content
from duewindow.reading.columns.assignment import take_as_family
from duewindow.reading.columns.attributes import ask_for_attribute, column_for
from duewindow.reading.columns.layout import Column, Layout
from duewindow.reading.columns.meanings.line_names import LIST_MARK
from duewindow.reading.known_plan import KnownPlan
from duewindow.reading.options import ReadingOptions
from duewindow.reading.source import Intake
from duewindow.reading.table import text_of


def adopt_plans_columns(jobs: Layout, plan: KnownPlan, intake: Intake) -> None:
    for column in _free(jobs):
        column.is_given = column.heading == "like"  # It is taken from the metadata, so nothing is amiss.
    _adopt_family(jobs, plan, intake)
    _adopt_lines(jobs, plan, intake)


def adopt_plans_attributes(jobs: Layout, plan: KnownPlan, options: ReadingOptions, intake: Intake) -> None:
    """An order of the plan keeps its attributes, but a new one needs those that rules and limits name."""
    has_new = not plan.orders.keys() >= set(map(text_of, jobs.cells("id")))
    for name in plan.attributes:
        if column := column_for(jobs, name, options):
            column.attribute = name
        elif has_new and name in plan.ruled_attributes:
            ask_for_attribute(jobs, name, jobs.place(), intake)


def _adopt_family(jobs: Layout, plan: KnownPlan, intake: Intake) -> None:
    """It is the column that agrees with the plan in most rows, and in half of them at least."""
    family, ids = jobs.of("family"), list(map(text_of, jobs.cells("id")))
    if not plan.has_changeovers or (family and family.is_given):
        return
    rules = (rule for line in plan.instance.lines for rule in line.setups.changeovers or ())
    named = {*plan.families, *(name for rule in rules for name in (rule.from_, rule.to))}
    own = [plan.orders.get(id, {}).get("family") for id in ids]

    def votes(column: Column) -> int:
        texts = (text_of(row.cell(column.index)) for row in jobs.rows)
        return sum(text == its if its else text in named for text, its in zip(texts, own, strict=True))

    free = [column for column in _free(jobs, "material") if Content.FLAG not in column.holds]
    best = max([family, *free] if family else free, key=votes, default=None)
    if best and best is not family and 2 * votes(best) >= len(ids):
        take_as_family(jobs, best, "it holds the plan's families", intake)


def _adopt_lines(jobs: Layout, plan: KnownPlan, intake: Intake) -> None:
    if not plan.lines or jobs.line_columns() or jobs.by_line():
        return
    # An order that may run anywhere shows that its columns were only carried along.
    anywhere = [order for order in plan.orders.values() if not order.get("machines")]
    carried = {heading for order in anywhere for heading in order.get("metadata") or ()}
    for column in (each for each in _free(jobs) if each.heading not in carried):
        names = {name for cell in column.samples for name in LIST_MARK.split(text_of(cell))}
        is_hinted = column.claim is not None and column.claim.field == "line"
        if names and names <= set(plan.lines) and (is_hinted or not all(map(str.isdecimal, names))):
            column.field = "line"
            detail = f"{quoted(column.heading)} is read as the line, since it holds the plan's lines"
            intake.warn(jobs.place(None, column), "/columns", detail)
            return


def _free(jobs: Layout, *fields: str) -> list[Column]:
    """Those without a field, unless an option says so, and those with one of these."""
    return [each for each in jobs.columns if each.field in fields or not (each.field or each.is_given)]
