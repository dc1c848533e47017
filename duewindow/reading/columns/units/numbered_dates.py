"""Tells numbers that are dates, such as 20260325 and 46106, from numbers that count time."""

from datetime import date

from duewindow.reading.cells.contents import Content, content_of, is_bare_number
from duewindow.reading.cells.dates import compact_dates_in, is_no_date, serial_date
from duewindow.reading.columns.layout import Column
from duewindow.reading.columns.meanings.headings import heading_of


def might_be_dates(column: Column, origin: date | None) -> bool:
    """Whether numbers that would pass for times look like 46106, 260325 or the week 202613."""
    years = range(origin.year - 1, origin.year + 3) if origin else range(2020, 2041)
    numbers = column.bare_numbers()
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


def may_be_on_the_calendar(column: Column) -> bool:
    """ "Due (days)" counts from the origin, but a "Delivery day" of 14 hardly does."""
    return heading_of(column.words.bare).unit.time in ("day", "week") and bool(column.bare_numbers())


def holds_calendar_weeks(column: Column) -> bool:
    return "week" in column.words.ideas or (column.words.is_period and column.words.unit.time == "week")


def holds_numbered_dates(column: Column) -> bool:
    """Compact dates are plain enough. Serial ones count only beside real dates."""
    numbers = [cell for cell in column.samples if is_bare_number(cell) and not is_no_date(cell)]
    if column.unit.time in ("second", "minute") or not column.bare_numbers():
        return False
    if any(map(compact_dates_in, numbers)) and Content.DATE in column.holds:
        return True
    has_dates = any(content_of(cell) == Content.DATE for cell in column.samples)
    return has_dates and any(serial_date(number) for number in column.bare_numbers())
