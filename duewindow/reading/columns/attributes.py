"""A column of the jobs becomes an attribute once a rule or a limit names it."""

from duewindow.model.faults import quoted
from duewindow.model.values.attributes import RESERVED_NAMES
from duewindow.reading.cells.units import NO_UNIT
from duewindow.reading.columns.assignment import column_finder
from duewindow.reading.columns.layout import Column, Layout
from duewindow.reading.columns.meanings.claims import sure_field
from duewindow.reading.columns.meanings.fields import JOBS
from duewindow.reading.columns.meanings.headings import heading_of
from duewindow.reading.options import ReadingOptions
from duewindow.reading.questions import Question, choices
from duewindow.reading.source import Intake
from duewindow.reading.table import folded


def column_for(jobs: Layout, name: str, options: ReadingOptions) -> Column | None:
    """By the option attributes, by its heading, or by a unit: "tonnes" is the only column in t."""
    words = heading_of(name)
    texts = [options.attributes[name]] if name in options.attributes else [name, words.bare]
    named = list(map(column_finder(jobs), texts))
    if words.unit.measure and not (words.ideas or words.strange or name in options.attributes):
        alike = [column for column in jobs.columns if column.words.unit == words.unit]
        named += alike if len(alike) == 1 else []
    return jobs.attributes().get(name) or next(filter(None, named), None)


def as_attribute(column: Column, name: str = "") -> str:
    """Gives the name under which the instance has it. The first that is found for a column holds."""
    if column.field in ("family", "processing_time"):
        return column.field
    name = name or column.words.bare
    column.attribute = column.attribute or (f"{name} column" if name in RESERVED_NAMES else name)
    return column.attribute


def attribute_named(jobs: Layout, name: str, where: str, options: ReadingOptions, intake: Intake) -> str:
    """What a rule or a limit means by a name: an attribute, or family, jobs or processing_time."""
    if folded(name) in map(folded, RESERVED_NAMES):
        return next(each for each in RESERVED_NAMES if folded(each) == folded(name))
    if options.attributes.get(name) in RESERVED_NAMES:
        return options.attributes[name]
    words = heading_of(name)
    if (column := column_for(jobs, name, options)) and column.field != "id":
        return as_attribute(column, words.bare)
    if column or (sure_field(name, JOBS) == "id" and words.unit == NO_UNIT):
        return "jobs"
    if (field := sure_field(name, JOBS)) in ("family", "processing_time"):
        return field
    if not (intake.plan and name in intake.plan.attributes):
        ask_for_attribute(jobs, name, where, intake)
    return name


def name_attributes(table: Layout, field: str, jobs: Layout, options: ReadingOptions, intake: Intake) -> None:
    """Notes in a table what each name in one of its columns means."""
    for column in table.all_of(field):
        for row in table.rows:
            if (text := column.name_in(row)) and text not in table.meanings:
                table.meanings[text] = attribute_named(jobs, text, table.place(row, column), options, intake)


def ask_for_attribute(jobs: Layout, name: str, where: str, intake: Intake) -> None:
    labels = {column.heading: column.heading for column in jobs.columns if column.holds}
    question = Question(
        kind="choice",
        option="attributes",
        text="Which column of the orders is meant by each of these names?",
        keys=[name],
        choices=choices(labels | {"jobs": "none: it counts the orders"}),
    )
    example = f"{{{quoted(name)}: {quoted(jobs.columns[-1].heading)}}}"
    detail = f"the jobs have no column {quoted(name)}; name it in the option attributes, as in {example}"
    intake.ask(question, where, detail)
