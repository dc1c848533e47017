"""Finds each column's unit: in an option, in its heading, in a column of units, or in a title."""

import re

from duewindow.model.faults import quoted
from duewindow.reading.cells.units import CALENDAR_WEEK, DATE, MINUTES_AND_SECONDS, NO_UNIT, Unit
from duewindow.reading.columns.asking import ask_for_unit
from duewindow.reading.columns.layout import Column, Layout
from duewindow.reading.columns.meanings.fields import UNIT_LABELS, Scale
from duewindow.reading.columns.units.by_row import has_unit_by_row, link_unit_columns
from duewindow.reading.columns.units.numbered_dates import (
    holds_calendar_weeks,
    holds_numbered_dates,
    may_be_on_the_calendar,
)
from duewindow.reading.columns.units.titles import TitleUnit, strange_unit_in, units_in_titles
from duewindow.reading.source import Intake

_TIMED = (Scale.SPAN, Scale.POINT, Scale.COST_RATE, Scale.RATE)
_MINUTES_AND_SECONDS = re.compile(r"(?<![h:])\b(mm?|min):(ss?|se[ckg])\b", re.IGNORECASE)
_HUNDREDTHS_OR_MINUTES = re.compile(r"\bhh?[.,]?mm\b", re.IGNORECASE)


def find_units(layout: Layout, intake: Intake) -> None:
    measured = layout.with_scale(*_TIMED, Scale.MONEY, Scale.QUANTITY)
    unsaid = [column for column in measured if column.unit == NO_UNIT]  # no option gave it
    for column in measured:
        column.unit = column.unit.filled_from(_unit_in_heading(column, layout.scale_of(column)))
    link_unit_columns(layout, unsaid, intake)
    in_titles = list(units_in_titles(layout.titles))
    for column in (column for column in unsaid if layout.scale_of(column) in _TIMED):
        if layout.scale_of(column) is Scale.POINT and holds_numbered_dates(column):
            column.unit = Unit(DATE)
        elif layout.scale_of(column) is Scale.POINT and holds_calendar_weeks(column):
            column.unit = Unit(CALENDAR_WEEK)
        elif layout.scale_of(column) is Scale.POINT and may_be_on_the_calendar(column):
            ask_for_unit(layout, column, "may number the calendar's days or weeks", intake)
        elif lacks_unit(column):
            _take_from_titles(layout, column, in_titles, intake)
        elif column.unit.time and _HUNDREDTHS_OR_MINUTES.search(column.heading) and column.bare_numbers():
            ask_for_unit(layout, column, "should write hours and minutes with a colon, as in 1:30", intake)
    for column in measured:
        _doubt_remark(layout, column, intake)


def lacks_unit(column: Column) -> bool:
    return not column.unit.time and not has_unit_by_row(column) and bool(column.bare_numbers())


def _unit_in_heading(column: Column, scale: Scale) -> Unit:
    unit = column.words.unit
    if scale is Scale.SPAN and _MINUTES_AND_SECONDS.search(column.heading):
        return Unit(MINUTES_AND_SECONDS)
    if scale is Scale.SPAN and _HUNDREDTHS_OR_MINUTES.search(column.heading):
        return Unit("hour")
    if scale is Scale.POINT and not column.bare_numbers():
        return NO_UNIT  # "Delivery day" counts in nothing
    if scale is Scale.COST_RATE and "time" in column.words.ideas:
        return Unit(unit.time, currency=unit.currency)  # "per unit of time" is not per piece
    return unit if scale is Scale.QUANTITY else unit.as_span()


def _take_from_titles(layout: Layout, column: Column, in_titles: list[TitleUnit], intake: Intake) -> None:
    units = {title.unit for title in in_titles if title.is_for(column.field, layout.scale_of(column))}
    if len(units) == 1:
        column.unit = column.unit.filled_from(units.pop())
    elif units:
        ask_for_unit(layout, column, "could count in any of the units that the titles name", intake)
    elif (strange := column.words.strange_remarks) and not column.is_given:
        ask_for_unit(layout, column, f"says {quoted(' '.join(strange))}, which is no known unit", intake)
    elif layout.scale_of(column) is Scale.SPAN and (word := strange_unit_in(layout.titles)):
        why = f"may count in {quoted(word)}, as a title says, which is not understood"
        ask_for_unit(layout, column, why, intake, required=False)


def _doubt_remark(layout: Layout, column: Column, intake: Intake) -> None:
    """An unknown word beside a unit may scale it, as in "k€/day" and "1000 pcs"."""
    is_asked = any(question.column == column.heading for question in intake.questions)
    strange = column.words.strange_remarks
    if not strange or not column.bare_numbers() or column.is_given or is_asked:
        return
    if any(map(str.isdigit, strange)) and layout.scale_of(column) in UNIT_LABELS:
        ask_for_unit(layout, column, "has a number in its unit, which is not read", intake)
    else:
        detail = f"{quoted(' '.join(strange))} is not understood, so the numbers are read as they stand"
        intake.warn(layout.place(None, column), f"/{layout.subject.option}", detail)
