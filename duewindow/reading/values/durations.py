"""Lengths of time, from any unit into the instance's."""

import math
from datetime import date, datetime, time, timedelta
from fractions import Fraction

from duewindow.model.limits import MAX_NUMBER
from duewindow.model.values.decimals import MILLION
from duewindow.model.values.timestamps import SECONDS_IN
from duewindow.reading.cells.numbers import fraction, is_digits, plain
from duewindow.reading.cells.spans import span_parts, typed_duration
from duewindow.reading.cells.units import MINUTES_AND_SECONDS, NO_UNIT, SECONDS, SHIFT, Unit
from duewindow.reading.table import Cell
from duewindow.reading.values.reader import SET_TIME_UNIT, CellError, TooCoarseError, UnsettledError, Values

_NOISE = Fraction(1, 100)  # of a second: 2.0833333 hours are meant to be 125 minutes


def duration(values: Values, cell: Cell, unit: Unit = NO_UNIT) -> int | float:
    """A cell in the instance's time unit. `unit` is its column's, for a cell that names none."""
    unit = unit.as_span()
    if (stated := stated_seconds(values, cell, unit)) is not None:
        if values.units.instance is None:
            raise UnsettledError(time_unit=f"names its unit, but other values do not; {SET_TIME_UNIT}")
        return in_time_units(values, stated, is_computed=_is_computed(stated))
    number, name = values.number(cell), number_unit(unit) or values.units.bare
    if name == values.units.instance and isinstance(number, int):
        return number
    exact = fraction(number)
    if name == values.units.instance and not _is_computed(exact):
        return number
    if name is None and values.units.instance is None:
        return _rounded_up_without_unit(values, exact)
    if not exact:
        return 0
    if name is None or values.units.instance is None:
        raise UnsettledError(time_unit=f"is among values with and without a unit; {SET_TIME_UNIT}")
    values.has_converted |= name != values.units.instance
    return in_time_units(values, exact * _working_seconds(values, name), is_computed=_is_computed(exact))


def scaled(values: Values, length: int | float, factor: Fraction) -> int | float:
    """A duration that has been read, for a slower line or for what is left of an order."""
    exact = fraction(length) * factor
    if factor == 1 or (unit := values.units.instance) is None:
        return _rounded_up_without_unit(values, exact) if _is_computed(exact) else plain(float(exact))
    return in_time_units(values, exact * seconds_in(values, unit), is_computed=True)


def stated_seconds(values: Values, cell: Cell, unit: Unit) -> Fraction | None:
    """The seconds in a cell that shows its own unit, as 1:30 and "45 min" do."""
    if isinstance(cell, str) and is_digits(cell):
        return None
    if isinstance(cell, time):
        cell = datetime.combine(date.min, cell) - datetime.min
    elif isinstance(cell, str) and (typed := typed_duration(cell)) is not None:
        cell = typed
    if isinstance(cell, timedelta):
        seconds = fraction(round(cell.total_seconds(), 3))
        is_odd = unit.time in ("minute", "second") or (not unit.time and seconds >= SECONDS["day"])
        if is_odd and seconds % 60 == 0:
            advice = "if it is minutes and seconds, write (mm:ss) in its heading, and otherwise (h)"
            values.doubt("clock", f"is read as hours and minutes; {advice}")
        return seconds / 60 if unit.time == MINUTES_AND_SECONDS and seconds % 60 == 0 else seconds
    parts = span_parts(cell) if isinstance(cell, str) else []
    spans = [fraction(values.number(number)) * _working_seconds(values, name) for number, name in parts]
    return sum(spans, Fraction()) if spans else None


def number_unit(unit: Unit) -> str | None:
    """What a plain number counts in under this unit."""
    return "minute" if unit.time == MINUTES_AND_SECONDS else unit.time


def seconds_in(values: Values, name: str) -> Fraction:
    if name != SHIFT:
        return Fraction(SECONDS[name])
    if values.options.shift_length is None:
        raise UnsettledError(shift_length="counts in shifts; set the option shift_length to a shift's hours")
    return fraction(values.options.shift_length)


def in_time_units(values: Values, seconds: Fraction, *, is_computed: bool = False) -> int | float:
    """A typed time stays exact. A computed one is rounded up, or the clock would count in millionths."""
    name = values.units.instance
    if name not in SECONDS_IN:
        raise TooCoarseError
    if is_computed:
        step = 1 if _counts_seconds(values) else 60
        whole = Fraction(math.ceil((seconds - _NOISE) / step) * step)
        if whole - seconds > _NOISE:
            values.doubt(
                "rounding",
                f"gives a duration that is rounded up to a whole {'second' if step == 1 else 'minute'}, "
                "as are all computed durations",
            )
        seconds = whole
    units = seconds / SECONDS_IN[name]
    if abs(units) > MAX_NUMBER:
        raise CellError("gives a time that is out of range")
    if (units * MILLION).denominator > 1 and values.units.can_be_finer:
        raise TooCoarseError
    return plain(float(units))


def _counts_seconds(values: Values) -> bool:
    if (plan := values.intake.plan) and plan.instance.time_unit:
        return plan.counts_seconds
    return "second" in (values.units.bare, values.options.time_unit)


def _working_seconds(values: Values, name: str) -> Fraction:
    if name in ("day", "week"):
        values.doubt("days", "is converted at 24 hours a day; if working days are meant, give it in hours")
    return seconds_in(values, name)


def _is_computed(number: Fraction) -> bool:
    """Nobody types seven decimals."""
    return (number * MILLION).denominator > 1


def _rounded_up_without_unit(values: Values, number: Fraction) -> int | float:
    scale = next((scale for scale in (1, 10, 100, 1_000) if abs(number) * scale >= 100), 10_000)
    rounded = plain(math.ceil(number * scale) / scale)
    values.doubt("rounding", f"is rounded up to {rounded}, and other computed durations likewise")
    return rounded
