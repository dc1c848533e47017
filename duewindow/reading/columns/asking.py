"""Asks about the columns that a table lacks, and warns of those that it has but that are not read."""

from collections.abc import Callable, Collection

from duewindow.model.faults import listing, quoted
from duewindow.reading.cells.contents import EMPTY, FIGURE, Content, is_nothing
from duewindow.reading.cells.keywords import NO
from duewindow.reading.cells.numbers import number_readings
from duewindow.reading.columns.layout import Column, Layout
from duewindow.reading.columns.meanings.fields import UNIT_LABELS, Scale
from duewindow.reading.columns.meanings.senses import IDLE_IDEAS, RULE_IDEAS
from duewindow.reading.questions import Choice, Question, choices
from duewindow.reading.source import Intake
from duewindow.reading.table import folded, text_of

_MOST_NAMED = 30
_HOLDS = {Scale.SPAN: Content.NUMBER | Content.CLOCK, Scale.POINT: FIGURE, Scale.NONE: ~EMPTY}


def unread(layout: Layout) -> list[Column]:
    """The columns that have values, but no field, and that the planner has not spoken of."""
    return [
        column
        for column in layout.columns
        if column.holds and not (column.field or column.is_given or column.attribute)
    ]


def likeliest_for(layout: Layout, *fields: str) -> Column | None:
    """The unread column with the best claim to one of the fields."""
    claims = [(each.claim, each) for each in unread(layout) if each.claim and each.claim.field in fields]
    return min(claims, key=lambda pair: (not pair[0].is_sure, pair[0].rank))[1] if claims else None


def is_obscure(column: Column) -> bool:
    """Whether the heading was not understood, so that the column could be anything."""
    words = column.words
    return column.claim is None and not words.is_known and not words.ideas & (IDLE_IDEAS | {"customer"})


def candidates(layout: Layout, field: str) -> list[Column]:
    holds = _HOLDS.get(layout.subject.fields[field].scale, Content.NUMBER)
    return [column for column in unread(layout) if column.holds & holds]


def ask_for_column(
    layout: Layout, field: str, intake: Intake, why: str = "", among: list[Column] | None = None
) -> None:
    """`among` are the columns to choose from, the likeliest first. Left out, it is any that could fit."""
    option = layout.subject.option
    if any(asked.option == option and asked.field == field for asked in intake.questions):
        return
    likeliest = among[0] if among else likeliest_for(layout, field)
    among = sorted(among or candidates(layout, field), key=lambda column: column is not likeliest)
    hint = f"; the option {option} says which it is"
    if likeliest and not why:
        hint = f". Is {quoted(likeliest.heading)} meant to be {field}? Say so in the option {option}"
    elif len(among) == 1:
        hint = f"; if {headings_of(among)} is it, say so in the option {option}"
    elif among:
        hint = f"; say in the option {option} which of {headings_of(among)} it is"
    question = Question(
        kind="column",
        option=option,
        text=f"Which column holds the {layout.subject.fields[field].label.lower()}?",
        field=field,
        choices=choices({column.heading: column.heading for column in among or layout.columns}),
    )
    lack = f"no column for {field}" if layout.header.number else f"found no header row, and so no {field}"
    intake.ask(question, layout.place(), (why or lack) + hint)


def ask_for_field(layout: Layout, column: Column, why: str, intake: Intake, *, required: bool) -> None:
    question, advice = (
        _what_it_holds(layout, column, required),
        f" The option {layout.subject.option} says what it holds",
    )
    intake.ask(question, layout.place(None, column), f"{quoted(column.heading)} {why}", advice=advice)


def ask_about(layout: Layout, changes_the_plan: Callable[[Column], bool], why: str, intake: Intake) -> None:
    """A warning is not enough for a column that visibly changes the plan."""
    asked = {each.column for each in intake.questions if each.option == layout.subject.option}
    for column in unread(layout):
        is_empty = all(is_nothing(cell) or folded(cell) in NO for cell in column.samples)
        if column.heading not in asked and not is_empty and changes_the_plan(column):
            ask_for_field(layout, column, why, intake, required=True)


def _what_it_holds(layout: Layout, column: Column, required: bool) -> Question:
    """A heading in doubt is only a guess, so its field leads the choices but is not proposed."""
    fields = choices({name: field.label for name, field in layout.subject.fields.items()})
    fields.sort(key=lambda choice: not (column.claim and choice.value == column.claim.field))
    return Question(
        kind="field",
        option=layout.subject.option,
        text=f"What does the column {quoted(column.heading)} hold?",
        required=required,
        column=column.heading,
        choices=[*fields, Choice(value=None, label="Nothing that changes the plan")],
    )


def ask_for_unit(
    layout: Layout,
    column: Column,
    why: str,
    intake: Intake,
    *,
    required: bool = True,
    proposal: str | None = None,
) -> None:
    question = Question(
        kind="unit",
        option=layout.subject.option,
        text=f"What do the numbers in {quoted(column.heading)} count in?",
        required=required,
        column=column.heading,
        field=column.field,
        choices=choices(UNIT_LABELS[layout.scale_of(column)]),
        proposal=proposal,
    )
    example = f", such as {proposal}," if proposal else ""
    advice = f"; give its unit{example} in the option {layout.subject.option}"
    intake.ask(question, layout.place(None, column), f"{quoted(column.heading)} {why}", advice=advice)


def warn_of_unread(layout: Layout, fate: str, intake: Intake, harmless: Collection[str] = ()) -> None:
    """Warns of each column that looks like a rule, and once of all whose headings were not understood.

    `harmless` are the fields that change no schedule where they are not needed.
    """
    asked = {question.column for question in intake.questions if question.option == layout.subject.option}
    obscure = []
    for column in unread(layout):
        claim, ideas = column.claim, column.words.ideas
        if (
            column.heading in asked
            or (claim and claim.is_sure and claim.field in harmless)
            or _is_all_zeros(column)
        ):
            continue
        if claim and claim.is_sure and (winner := layout.of(claim.field)):
            why = f"{fate}, since {claim.field} is read from {quoted(winner.heading)}."
        elif claim and not claim.is_sure:
            why = f"{fate}; did you mean {claim.field}?"
        elif claim or (ideas & RULE_IDEAS and not ideas & IDLE_IDEAS):
            why = f"{fate}, though it looks like something that the plan should heed."
        elif is_obscure(column) and column.holds & (Content.DATE | Content.CLOCK | Content.FLAG):
            why = f"was not understood, and {fate}, though its values look like a rule."
        else:
            obscure += [column] if is_obscure(column) else []
            continue
        ask_for_field(layout, column, why, intake, required=False)
    if obscure:
        detail = f"a column whose heading was not understood {fate}: {headings_of(obscure)}"
        advice = f". If it should change the plan, say what it holds in the option {layout.subject.option}"
        intake.warn(layout.place(), f"/{layout.subject.option}", detail, advice)
        intake.questions += [
            _what_it_holds(layout, column, required=False) for column in obscure[:_MOST_NAMED]
        ]


def headings_of(columns: list[Column]) -> str:
    return listing([quoted(column.heading) for column in columns], most=_MOST_NAMED)


def _is_all_zeros(column: Column) -> bool:
    return all(set(number_readings(text_of(cell)).values()) == {0} for cell in column.samples)
