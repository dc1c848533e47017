"""Finds each column's unit: in an option, in its heading, in a column of units, or in a title."""

import re
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from duewindow.model.faults import listing, quoted
from duewindow.reading.cells.dates import compact_dates_in, is_no_date, serial_date
from duewindow.reading.cells.kinds import Kind, is_bare_number, is_nothing, kind_of
from duewindow.reading.cells.numbers import number_readings
from duewindow.reading.cells.units import DATE, MINUTES_AND_SECONDS, NO_UNIT, Unit, unit_named
from duewindow.reading.columns.asking import ask_for_unit
from duewindow.reading.columns.fields import Scale
from duewindow.reading.columns.headings import heading_of
from duewindow.reading.columns.layout import Column, Layout
from duewindow.reading.grid.table import text_of
from duewindow.reading.source import Draft

_TIMED = (Scale.SPAN, Scale.POINT, Scale.COST_RATE, Scale.RATE)
_CLAUSE_END = re.compile(r"[,;|]|\. (?=[A-Z])| - ")
# A unit in a title stands in brackets, or ends its clause after "in", "times" or a colon. "Week 12" has none.
_UNIT_IN_TITLE = re.compile(
    r"[(\[]([^)\]]*)[)\]]|(?:\b(?:in|em|en|times?|tempos?|tiempos?|zeiten)\b|[:=_])\s*(?=([^\d\s(:=_][^\s(]*))"
    r"|\b((?:per|por|pro|je) \w+)$",
    re.IGNORECASE,
)
_MINUTES_AND_SECONDS = re.compile(r"(?<![h:])\b(mm?|min):(ss?|se[ckg])\b", re.IGNORECASE)
_HUNDREDTHS_OR_MINUTES = re.compile(r"\bhh?[.,]?mm\b", re.IGNORECASE)


class _TitleUnit(NamedTuple):
    unit: Unit
    ideas: frozenset[str]  # of its clause, which tell what it is the unit of


def find_units(layout: Layout, draft: Draft) -> None:
    measured = layout.with_scale(*_TIMED, Scale.MONEY, Scale.QUANTITY)
    is_open = [column for column in measured if not column.unit.time]
    for column in measured:
        column.unit = column.unit.filled_from(_unit_in_heading(column, layout.scale_of(column)))
    _link_unit_columns(layout, measured, draft)
    in_titles = list(_units_in_titles(layout.titles))
    for column in (column for column in is_open if layout.scale_of(column) in _TIMED):
        if layout.scale_of(column) is Scale.POINT and _holds_numbered_dates(column):
            column.unit = Unit(DATE)
        elif has_bare_numbers(column) and not (column.unit.time or _has_unit_by_row(column)):
            _take_from_titles(layout, column, in_titles, draft)
        elif column.unit.time and _HUNDREDTHS_OR_MINUTES.search(column.heading) and has_bare_numbers(column):
            ask_for_unit(layout, column, "should write hours and minutes with a colon, as in 1:30", draft)


def has_bare_numbers(column: Column) -> bool:
    """Whether a unit would change any of its values. Zero is zero in all of them."""
    return any(number for number in _bare_numbers(column))


def lacks_unit(column: Column) -> bool:
    return not column.unit.time and not _has_unit_by_row(column) and has_bare_numbers(column)


def title_ideas(titles: list[str]) -> frozenset[str]:
    """The ideas in the titles, where a currency counts as a cost."""
    headings = [heading_of(title) for title in titles]
    money = {"cost"} if any(heading.unit.currency for heading in headings) else set()
    return frozenset(money.union(*(heading.ideas for heading in headings)))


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
        is_unnamed = not (column.field or column.is_given or column.words.ideas)
        if not texts or not (column.field == "unit" or (is_unnamed and before and all(units))):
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


def _units_in_titles(titles: list[str]) -> Iterator[_TitleUnit]:
    for clause in (clause for title in titles for clause in _CLAUSE_END.split(title[:300])):
        for match in _UNIT_IN_TITLE.finditer(clause):
            text = match[1] or match[2] or match[3] or ""
            unit = unit_named(text) or (
                heading_of(text).unit if match[1] and heading_of(text).is_known else None
            )
            is_count = re.match(r"\s*\S+\s+\d", clause[match.end() :]) and not match[1]  # due in week 12
            if unit and unit.time and unit.time != "shift" and not is_count:
                yield _TitleUnit(unit, heading_of(clause).ideas)


def _take_from_titles(layout: Layout, column: Column, in_titles: list[_TitleUnit], draft: Draft) -> None:
    units = {title.unit for title in in_titles if _is_about(title, layout, column)}
    if len(units) == 1:
        column.unit = column.unit.filled_from(units.pop())
    elif units:
        ask_for_unit(layout, column, "could count in any of the units that the titles name", draft)
    elif (strange := column.words.strange_remarks) and not column.is_given:
        ask_for_unit(layout, column, f"says {quoted(' '.join(strange))}, which is no known unit", draft)


def _is_about(title: _TitleUnit, layout: Layout, column: Column) -> bool:
    scale, unit = layout.scale_of(column), title.unit
    if unit.currency or (title.ideas & {"cost", "penalty"} and unit.per_time):
        return scale is Scale.COST_RATE
    if unit.per_time:
        return scale is Scale.RATE and bool(unit.measure or "rate" in title.ideas)
    about_setups, about_runs = "setup" in title.ideas, bool(title.ideas & {"run", "duration"})
    if scale is Scale.POINT:
        return not (about_setups or about_runs)
    if column.field in ("setup_time", "initial_setup_time"):
        return about_setups or not about_runs
    return scale is Scale.SPAN and (about_runs or not about_setups or column.field == "time")
