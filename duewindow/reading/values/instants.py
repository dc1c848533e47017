"""Points in time: a number of time units from time 0, or a date, which becomes an RFC 3339 timestamp."""

import re
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from duewindow.model.values.timestamps import SECONDS_IN
from duewindow.reading.cells.contents import is_bare_number
from duewindow.reading.cells.dates import (
    A_LEAP_YEAR,
    clock_time,
    compact_dates_in,
    dates_in,
    in_year,
    is_dotted,
    serial_date,
    week_in,
)
from duewindow.reading.cells.numbers import number_readings
from duewindow.reading.cells.spans import span_parts
from duewindow.reading.cells.units import CALENDAR_WEEK, DATE, NO_UNIT, Unit
from duewindow.reading.cells.weekdays import DAYS
from duewindow.reading.table import Cell, text_of
from duewindow.reading.values.durations import duration
from duewindow.reading.values.reader import SET_TIME_UNIT, CellError, TooCoarseError, UnsettledError, Values

_DIGITS_OF_A_CLOCK = re.compile(r"(\d\d?)(\d\d)?(\d\d)?", re.ASCII)


def point(values: Values, cell: Cell, unit: Unit = NO_UNIT, at: timedelta | None = None) -> int | float | str:
    """`at` is the time of day for a date that has none."""
    cell = as_date(values, cell, unit, is_due=False)
    if unit.time != DATE and (is_bare_number(cell) or span_parts(text_of(cell))):
        return duration(values, cell, unit)
    return timestamp(values, local_date(values, cell, unit, "a number or a date"), at)


def due_point(
    values: Values, cell: Cell, unit: Unit = NO_UNIT, at: timedelta | None = None
) -> int | float | str:
    """Like `point`, but "due on Friday" leaves open when on Friday."""
    cell = as_date(values, cell, unit, is_due=True)
    if at is None and is_whole_day(cell, unit):
        if values.options.time_of_day is None:
            values.doubt(
                "time_of_day",
                "has no time, so it is read as 00:00, the start of that day, as are others like it",
                "; set the option time_of_day for another time, such as 17:00 or 24:00",
            )
        at = clock_time(values.options.time_of_day or "00:00")
    return point(values, cell, unit, at)


def as_date(values: Values, cell: Cell, unit: Unit, *, is_due: bool) -> Cell:
    """A week of the year as one of its days, and a date without a year as the nearest such day."""
    text = text_of(cell)
    week = week_in(text, needs_word=unit.time != CALENDAR_WEEK)
    if not (week or in_year(text, A_LEAP_YEAR)):
        if unit.time == CALENDAR_WEEK and not dates_in(cell):
            raise CellError("is not a week of the year, such as 14 or 2026-W14")
        return cell
    needs = clock_needs(values, "a date", is_local=True)
    if week and is_due and not values.options.due_weekday:
        needs["due_weekday"] = (
            "is a week; set the option due_weekday to the day on which it is due, such as fri"
        )
    if needs or values.origin is None:
        raise UnsettledError(**needs)
    today, days = values.origin.date(), dict[Cell, date]()
    for year in [week[0]] if week and week[0] else range(today.year - 1, today.year + 2):
        with suppress(ValueError):  # not every year has a week 53
            if week:
                weekday = DAYS.index(values.options.due_weekday or "mon") if is_due else 0
                day = date.fromisocalendar(year, week[1], weekday + 1)
                days[day.isoformat()] = day
            elif dated := in_year(text, year):
                days[dated] = date(*local_date(values, dated).timetuple()[:3])
    if not days:
        raise CellError("is not on the calendar")
    return min(days, key=lambda each: abs(days[each] - today))


def is_whole_day(cell: Cell, unit: Unit) -> bool:
    readings = _readings(in_year(text_of(cell), A_LEAP_YEAR) or cell, unit)
    return bool(readings) and not any(isinstance(reading, datetime) for reading in readings.values())


def time_of_day(cell: Cell) -> timedelta:
    """A time on the clock, also as 14, as SAP's 143000 or as a spreadsheet's fraction of a day."""
    if isinstance(cell, float) and 0 <= cell < 1:
        return timedelta(seconds=round(cell * 86_400))
    if digits := _DIGITS_OF_A_CLOCK.fullmatch(text_of(cell)):
        cell = ":".join(digits.groups("00"))
    if (since_midnight := clock_time(cell)) is None:
        raise CellError("is not a time of day such as 06:00")
    return since_midnight


def local_date(values: Values, cell: Cell, unit: Unit = NO_UNIT, expected: str = "a date") -> date:
    """The date, or date and time, as it is written. It also asks for what it takes to place it."""
    readings = _readings(cell, unit)
    if not readings:
        raise CellError(f"is not {expected} such as 2026-04-23 14:30")
    order, seen = values.options.date_order, values.date_orders_seen
    if order and order not in readings:
        raise CellError(f"is not a date in the order {order}, which the option date_order asks for")
    if not order and "dmy" in readings and is_dotted(text_of(cell)) and not values.has_dotted_month_first:
        order = "dmy"
    if not order and len(seen) == 1 and seen <= readings.keys():
        readings = {each: readings[each] for each in seen}
    days = [readings[order]] if order else list(readings.values())
    needs = {}
    if days[0] != days[-1]:
        day_first, month_first = (f"{day.day} {day:%B}" for day in days)
        needs["date_order"] = (
            "could be two dates; set the option date_order "
            f"to dmy for {day_first} or to mdy for {month_first}"
        )
    if needs := needs | clock_needs(values, "a date", is_local=not getattr(days[0], "tzinfo", None)):
        raise UnsettledError(**needs)
    return days[0]


def clock_needs(values: Values, what: str, *, is_local: bool) -> dict[str, str]:
    """The options that are missing to put a time on the instance's clock, each with its reason."""
    needs = {}
    if is_local and not values.options.time_zone:
        needs["time_zone"] = "is a local time; set the option time_zone, such as America/Sao_Paulo or UTC"
    if not (values.options.origin or "origin" in values.intake.instance):
        needs["origin"] = f"is {what}; set the option origin to the date and time at which the plan starts"
    if values.units.instance is None:
        needs["time_unit"] = f"is {what}; {SET_TIME_UNIT}"
    return needs


def timestamp(values: Values, day: date, at: timedelta | None = None) -> str:
    moment = day if isinstance(day, datetime) else datetime.combine(day, time())
    try:
        if at is not None and moment.time() == time():
            moment += at
        moment = moment if moment.tzinfo else _in_zone(values, moment)
    except OverflowError:
        raise CellError("is past the end of the calendar") from None
    require_exact(values, moment - (values.origin or moment))
    return moment.isoformat()


def require_exact(values: Values, elapsed: timedelta) -> None:
    """14:20 is no exact decimal number of hours after 06:00."""
    seconds = SECONDS_IN.get(values.units.instance or "")
    if values.units.can_be_finer and (not seconds or elapsed // timedelta(microseconds=1) % seconds):
        raise TooCoarseError


def _readings(cell: Cell, unit: Unit) -> dict[str, date]:
    if unit.time != DATE and is_bare_number(cell):
        return {}
    if readings := dates_in(cell) or compact_dates_in(cell):
        return readings
    serial = next(filter(None, map(serial_date, number_readings(text_of(cell)).values())), None)
    return dates_in(serial) if serial else {}


def _in_zone(values: Values, local: datetime) -> datetime:
    """The result has a fixed offset, since Python subtracts times in one zone by their clocks."""
    zone = ZoneInfo(values.options.time_zone or "UTC")
    first, second = (datetime.fromisoformat(local.replace(tzinfo=zone, fold=n).isoformat()) for n in (0, 1))
    if first.utcoffset() == second.utcoffset():
        return first
    if first.astimezone(UTC) > second.astimezone(UTC):
        raise CellError(f"does not exist in {zone.key}, where the clocks go forward over it")
    if values.options.repeated_time is None:
        raise UnsettledError(
            repeated_time=f"occurs twice in {zone.key}, where the clocks go back; set the option "
            f"repeated_time to first or second, or write it with its offset: {first.isoformat()}"
        )
    return first if values.options.repeated_time == "first" else second


def elapsed_units(values: Values, time: float | str) -> float:
    """A point in time, written either way, as time units after the origin."""
    if not isinstance(time, str):
        return time
    moment, unit = datetime.fromisoformat(time), SECONDS_IN.get(values.units.instance or "", 1)
    return (moment - (values.origin or moment)) / timedelta(seconds=unit)
