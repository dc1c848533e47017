"""Finds the columns that widen an order's choice of lines: a second line, or a tick under each."""

import re
from collections.abc import Sequence

from duewindow.reading.cells.contents import FIGURE, Content, is_nothing
from duewindow.reading.cells.keywords import YES
from duewindow.reading.cells.units import words_in
from duewindow.reading.columns.asking import ask_for_field, is_obscure
from duewindow.reading.columns.layout import Column, Layout
from duewindow.reading.columns.meanings.claims import FIRST_SENSE, Claim
from duewindow.reading.columns.meanings.headings import guessed_ideas
from duewindow.reading.columns.meanings.line_names import is_numbered, line_named
from duewindow.reading.columns.meanings.senses import IDLE_IDEAS
from duewindow.reading.source import Intake
from duewindow.reading.table import folded, text_of

_MARKS = re.compile(r"[,;|/\n]")


def assign_further_lines(layout: Layout, listed: Sequence[str], intake: Intake) -> None:
    """`listed` are the names in the table of lines."""
    free = [column for column in layout.columns if not (column.is_given or column.field or column.is_label)]
    flags = [column for column in free if Content.FLAG in column.holds or not column.holds]
    _assign_ticks(layout, flags, listed, intake)
    free = [column for column in free if column.holds and not column.field]
    hinted = [column for column in free if _speaks_of_lines(column)]
    for column in filter(_is_alternative, hinted):
        if column.words.ideas == {"line", "source"}:
            column.claim = Claim(FIRST_SENSE, "other_line")
    first = layout.of("line") or next((each for each in hinted if each.claims("line")), None)
    if first is None and any(column.claims("other_line") for column in free):
        first = next((each for each in hinted if not each.claims("other_line")), None)
        if first:
            first.field, first.claim = "line", None
    if first is None:
        return
    names = {*listed, *map(text_of, first.samples)}
    has_others = any(column.field == "other_line" or column.claims("other_line") for column in layout.columns)
    for column in free:
        if has_others and column not in hinted and _is_alternative(column) and column.holds & FIGURE:
            why = "may hold for the other line. It counts once the order has a row for each line."
            ask_for_field(layout, column, why, intake, required=True)
            continue
        is_claimed = column.claim and column.claim.is_sure and column.claim.field != "line"
        if column is first or is_claimed or not (column in hinted or is_obscure(column)):
            continue
        cells = [text_of(cell) for cell in column.samples if not is_nothing(cell)]
        shares_names = not names.isdisjoint(name.strip() for cell in cells for name in _MARKS.split(cell))
        is_telling = (
            shares_names or _is_a_second(column)
            if column in hinted
            else shares_names and not column.holds & FIGURE
        )
        if is_telling and _differs(layout, column, first):
            ask_for_field(layout, column, "may name other lines for the orders.", intake, required=True)


def _assign_ticks(layout: Layout, flags: list[Column], listed: Sequence[str], intake: Intake) -> None:
    lines = {column: name for column in flags if (name := line_named(column.heading, listed))}
    named = [column for column, name in lines.items() if name in listed or is_numbered(name)]
    if len(named) > 1 and any(Content.FLAG in column.holds for column in named):
        for column in named:
            column.field, column.claim = "line_tick", None
    obscure = [
        column
        for column in flags
        if column.holds and not column.field and (is_obscure(column) or column in lines)
    ]
    ticked = [[folded(row.cell(each.index)) in YES for each in obscure] for row in layout.rows]
    if layout.of("line_tick") or (len(obscure) > 1 and all(map(any, ticked))):
        for column in obscure:
            why = "may say which orders can run on a line of that name."
            ask_for_field(layout, column, why, intake, required=True)
    for column in layout.all_of("line_tick"):
        column.ticked_line = line_named(column.heading, listed)


def _speaks_of_lines(column: Column) -> bool:
    ideas = guessed_ideas(column.words)
    is_a_figure = ideas & {"cost", "time", "duration", "rate"} or column.words.unit.time in ("minute", "hour")
    return bool(ideas & {"line", "alternative"}) and not (is_a_figure or ideas & IDLE_IDEAS)


def _is_alternative(column: Column) -> bool:
    """By itself, "alt" is German for old."""
    return "alternative" in column.words.ideas or words_in(column.heading)[:1] == ["alt"]


def _is_a_second(column: Column) -> bool:
    """As "Machine 2" and "Second line" are, above names."""
    words = column.words
    return Content.TEXT in column.holds and (
        words.unit.time == "second" or any(word.isdigit() or word == "other" for word in words.strange)
    )


def _differs(layout: Layout, column: Column, other: Column) -> bool:
    return any(column.name_in(row) not in ("", other.name_in(row)) for row in layout.rows)
