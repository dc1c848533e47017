"""Finds each column's unit: in an option, in its heading, in a column of units, or in a title."""

import re
from collections.abc import Iterator
from datetime import date

from duewindow.model.faults import listing, quoted
from duewindow.reading.cells.dates import compact_dates_in, is_no_date, serial_date
from duewindow.reading.cells.kinds import Kind, is_bare_number, is_nothing, kind_of
from duewindow.reading.cells.numbers import number_readings
from duewindow.reading.cells.units import DATE, MINUTES_AND_SECONDS, NO_UNIT, Unit, unit_named
from duewindow.reading.columns.asking import ask_for_unit
from duewindow.reading.columns.fields import UNIT_LABELS, Scale
from duewindow.reading.columns.headings import heading_of
from duewindow.reading.columns.layout import Column, Layout
from duewindow.reading.columns.titles import TitleUnit, strange_unit_in, units_in_titles
from duewindow.reading.grid.table import text_of
from duewindow.reading.source import Draft

_TIMED = (Scale.SPAN, Scale.POINT, Scale.COST_RATE, Scale.RATE)
_MINUTES_AND_SECONDS = re.compile(r"(?<![h:])\b(mm?|min):(ss?|se[ckg])\b", re.IGNORECASE)
_HUNDREDTHS_OR_MINUTES = re.compile(r"\bhh?[.,]?mm\b", re.IGNORECASE)


def find_units(layout: Layout, draft: Draft) -> None:
    measured = layout.with_scale(*_TIMED, Scale.MONEY, Scale.QUANTITY)
    is_open = [column for column in measured if not column.unit.time]
    for column in measured:
        column.unit = column.unit.filled_from(_unit_in_heading(column, layout.scale_of(column)))
    _link_unit_columns(layout, measured, draft)
    in_titles = list(units_in_titles(layout.titles))
    for column in (column for column in is_open if layout.scale_of(column) in _TIMED):
        if layout.scale_of(column) is Scale.POINT and _holds_numbered_dates(column):
            column.unit = Unit(DATE)
        elif layout.scale_of(column) is Scale.POINT and _may_be_on_the_calendar(column):
            ask_for_unit(layout, column, "may number the calendar's days or weeks, which are not read", draft)
        elif has_bare_numbers(column) and not (column.unit.time or _has_unit_by_row(column)):
            _take_from_titles(layout, column, in_titles, draft)
        elif column.unit.time and _HUNDREDTHS_OR_MINUTES.search(column.heading) and has_bare_numbers(column):
            ask_for_unit(layout, column, "should write hours and minutes with a colon, as in 1:30", draft)
    for column in measured:
        _doubt_remark(layout, column, draft)


def has_bare_numbers(column: Column) -> bool:
    """Whether a unit would change any of its values. Zero is zero in all of them."""
    return any(number for number in _bare_numbers(column))


def lacks_unit(column: Column) -> bool:
    return not column.unit.time and not _has_unit_by_row(column) and has_bare_numbers(column)


def might_be_dates(column: Column, origin: date | None) -> bool:
    """Whether numbers that would pass for times look like 46106, 260325 or the week 202613."""
    years = range(origin.year - 1, origin.year + 3) if origin else range(2020, 2041)
    numbers = [number for number in _bare_numbers(column) if number]
    return bool(numbers) and all(_could_be_in(years, number) for number in numbers)


def _could_be_in(years: range, number: float) -> bool:
    if day := serial_date(number):
        return day.year in years
    digits = f"{int(number):06}" if 10_000 < number < 1_000_000 else "000000"
    as_written = [f"20{digits}", f"{digits[:4]}20{digits[4:]}"]
    is_week = int(digits[:4]) in years and 1 <= int(digits[4:]) <= 53
    is_unix_time = 1970 + number / 31_557_600 // 1 in years
    days = [day for text in as_written for day in compact_dates_in(text).values()]
    return is_week or is_unix_time or any(day.year in years for day in days)


def _bare_numbers(column: Column) -> Iterator[float]:
    for cell in column.samples:
        if is_bare_number(cell) and not is_no_date(cell):
            yield min(number_readings(text_of(cell)).values(), default=0)


def _unit_in_heading(column: Column, scale: Scale) -> Unit:
    unit = column.words.unit
    if scale is Scale.SPAN and _MINUTES_AND_SECONDS.search(column.heading):
        return Unit(MINUTES_AND_SECONDS)
    if scale is Scale.SPAN and _HUNDREDTHS_OR_MINUTES.search(column.heading):
        return Unit("hour")
    if scale is Scale.POINT and not has_bare_numbers(column):
        return NO_UNIT  # "Delivery day" counts in nothing
    if scale is Scale.COST_RATE and "time" in column.words.ideas:
        return Unit(unit.time, currency=unit.currency)  # "per unit of time" is not per piece
    return unit if scale is Scale.QUANTITY else unit.as_span()


def _may_be_on_the_calendar(column: Column) -> bool:
    """ "Due (days)" counts from the plan's start, but a "Delivery week" of 14 hardly does."""
    return heading_of(column.words.bare).unit.time in ("day", "week") and has_bare_numbers(column)


def _holds_numbered_dates(column: Column) -> bool:
    """Compact dates are plain enough. Serial ones count only beside real dates."""
    numbers = [cell for cell in column.samples if is_bare_number(cell) and not is_no_date(cell)]
    if column.unit.time in ("second", "minute") or not has_bare_numbers(column):
        return False
    if any(map(compact_dates_in, numbers)) and Kind.DATE in column.holds:
        return True
    has_dates = any(kind_of(cell) == Kind.DATE for cell in column.samples)
    return has_dates and any(serial_date(number) for number in _bare_numbers(column))


def _link_unit_columns(layout: Layout, measured: list[Column], draft: Draft) -> None:
    """A column of units serves the columns that it fits: those named in its heading, or else the nearest."""
    by_index = {column.index: column for column in measured}
    for column in layout.columns:
        before = by_index.get(column.index - 1)
        texts = [text_of(cell) for cell in column.samples if not is_nothing(cell)]
        units = [unit_named(text) for text in texts]
        if not texts or not (column.field == "unit" or _shows_units(column, texts, before is not None)):
            continue
        scales = _scales_served(units, layout.scale_of(before) if before else None)
        served = [each for each in measured if layout.scale_of(each) in scales]
        about = column.words.ideas & {"setup", "run"}
        served = [each for each in served if about <= each.words.ideas] or served
        nearest = min(
            served, key=lambda each: (each.index > column.index, abs(column.index - each.index)), default=None
        )
        for each in served:
            if each is nearest or not (each.unit.time or each.unit_column):
                each.unit_column = column
                if len(set(units)) == 1 and units[0]:
                    each.unit = units[0].filled_from(each.unit)
        column.field = "unit" if served else None
        strangers = [quoted(text) for text, unit in zip(texts, units, strict=True) if not _is_time(unit)]
        if nearest and Scale.SPAN in scales and strangers:
            _doubt_units(layout, nearest, column, listing(strangers, most=5), draft)


def _shows_units(column: Column, texts: list[str], follows_numbers: bool) -> bool:
    """Whatever its heading, a column of HOURS and MIN holds units. One of S, M and L may hold sizes."""
    if column.field or column.is_given:
        return False
    if column.claim and column.claim.field == "unit":
        return True
    units = list(map(unit_named, texts))
    if not all(units):
        return False
    is_plain = all(map(_is_time, units)) and any(len(text) > 1 or text in "hH" for text in texts)
    return follows_numbers and (is_plain or not column.words.ideas)


def _scales_served(units: list[Unit | None], scale_before: Scale | None) -> tuple[Scale, ...]:
    known = [unit for unit in units if unit]
    if any(unit.currency for unit in known):
        return (Scale.COST_RATE, Scale.MONEY)
    if any(unit.per_time for unit in known):
        return (Scale.RATE,)
    is_after_span = scale_before is Scale.SPAN and all(unit.as_span().time for unit in known)
    if is_after_span or any(unit.time for unit in known):
        return (scale_before,) if scale_before in (Scale.COST_RATE, Scale.RATE) else (Scale.SPAN,)
    return (Scale.QUANTITY,)


def _doubt_units(layout: Layout, column: Column, units: Column, strangers: str, draft: Draft) -> None:
    """A column whose own unit is known has no need of units that are not."""
    for each in layout.columns:
        if each.unit_column is units:
            each.unit_column = None
    units.field = None
    if not column.unit.time:
        ask_for_unit(layout, column, f"has {strangers} beside it, which is no known unit of time", draft)


def _is_time(unit: Unit | None) -> bool:
    return bool(unit and unit.as_span().time)


def _has_unit_by_row(column: Column) -> bool:
    samples = column.unit_column.samples if column.unit_column else []
    return any(_is_time(unit_named(text_of(cell))) for cell in samples)


def _take_from_titles(layout: Layout, column: Column, in_titles: list[TitleUnit], draft: Draft) -> None:
    units = {title.unit for title in in_titles if title.is_for(column.field, layout.scale_of(column))}
    if len(units) == 1:
        column.unit = column.unit.filled_from(units.pop())
    elif units:
        ask_for_unit(layout, column, "could count in any of the units that the titles name", draft)
    elif (strange := column.words.strange_remarks) and not column.is_given:
        ask_for_unit(layout, column, f"says {quoted(' '.join(strange))}, which is no known unit", draft)
    elif layout.scale_of(column) is Scale.SPAN and (word := strange_unit_in(layout.titles)):
        why = f"may count in {quoted(word)}, as a title says, which is not understood"
        ask_for_unit(layout, column, why, draft, required=False)


def _doubt_remark(layout: Layout, column: Column, draft: Draft) -> None:
    """An unknown word beside a unit may scale it, as in "k€/day" and "1000 pcs"."""
    is_asked = any(question.column == column.heading for question in draft.questions)
    if (
        (strange := column.words.strange_remarks)
        and has_bare_numbers(column)
        and not (column.is_given or is_asked)
    ):
        detail = f"{quoted(' '.join(strange))} is not understood, so the numbers are read as they stand"
        if any(map(str.isdigit, strange)) and layout.scale_of(column) in UNIT_LABELS:
            ask_for_unit(layout, column, "has a number in its unit, which is not read", draft)
        else:
            draft.warn(layout.place(None, column), f"/{layout.subject.option}", detail)
