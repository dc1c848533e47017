"""Dates as people type them: 2026-04-03 14:30, 03/04/2026 2:30 PM, 3 Apr 2026 or April 3, 2026."""

import re
from datetime import date, datetime, time, timedelta

from duewindow.reading.grid.table import folded

_MONTH_NAMES = (
    "january february march april may june july august september october november december",
    "janeiro fevereiro marco abril maio junho julho agosto setembro outubro novembro dezembro",
)
_MONTHS = {
    name[:length]: month
    for names in _MONTH_NAMES
    for month, name in enumerate(names.split(), 1)
    for length in (3, 4, None)
}
_WEEKDAY = re.compile(
    r"^(mon|tue|wed|thu|fri|sat|sun|seg|ter|qua|qui|sex|s[aá]b|dom)[-\w]*\.?,? ", re.IGNORECASE
)
_CLOCK = re.compile(
    r"(?:T|,? (?:at |às )?)(?P<hour>\d{1,2})"
    r"(?:[:h](?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))?|h|(?= ?[ap]))"
    r" ?(?:(?P<half>[ap])\.?m\.?)? ?(?P<offset>Z|UTC|GMT|[-+]\d\d(?::?\d\d)?)?$",
    re.IGNORECASE,
)
_SEPARATOR = re.compile(r" de |(?<=\d)(?:st|nd|rd|th),? |[-/., ]+")
_DURATION = re.compile(r"(\d{1,6}):([0-5]\d)(?::([0-5]\d))?")
_MAX_LENGTH = 80


def date_readings(text: str) -> dict[str, date]:
    """What the text means under each order, "dmy" and "mdy", that can make sense of it.

    A reading is a datetime where the text has a time, and an aware one where it has an offset.
    """
    if len(text) > _MAX_LENGTH:
        return {}
    text = _WEEKDAY.sub("", " ".join(text.split()))
    clock = _CLOCK.search(text)
    readings: dict[str, date] = {}
    for order, (year, month, day) in _calendar_readings(text[: clock.start()] if clock else text).items():
        try:
            found = date(year, month, day)
            readings[order] = _at(found, clock) if clock else found
        except (ValueError, OverflowError):
            continue
    return readings


def typed_duration(text: str) -> timedelta | None:
    """Hours and minutes, and perhaps seconds, as a spreadsheet takes 1:30."""
    if match := _DURATION.fullmatch(text):
        hours, minutes, seconds = map(int, match.groups("0"))
        return timedelta(hours=hours, minutes=minutes, seconds=seconds)
    return None


def _calendar_readings(text: str) -> dict[str, tuple[int, int, int]]:
    parts = _SEPARATOR.split(text)
    if len(parts) != 3:
        return {}
    months = [_MONTHS.get(folded(part)) for part in parts]
    if not all(month or part.isdecimal() for month, part in zip(months, parts, strict=True)) or months[2]:
        return {}
    first, second, third = (month or int(part) for month, part in zip(months, parts, strict=True))
    if len(parts[0]) == 4 and not months[0]:
        return dict.fromkeys(("dmy", "mdy"), (first, second, third))
    if len(parts[2]) not in (2, 4):
        return {}
    year = third if len(parts[2]) == 4 else 2000 + third
    readings = {"dmy": (year, second, first), "mdy": (year, first, second)}
    if months[0] or months[1]:
        return dict.fromkeys(readings, readings["mdy" if months[0] else "dmy"])
    return readings


def _at(day: date, clock: re.Match[str]) -> datetime:
    hour, minute = int(clock["hour"]), int(clock["minute"] or 0)
    second = float((clock["second"] or "0").replace(",", "."))
    if half := clock["half"]:
        if not 1 <= hour <= 12:
            raise ValueError("not an hour of a twelve-hour clock")
        hour = hour % 12 + (12 if half in "pP" else 0)
    if minute >= 60 or second >= 60 or (hour, minute, second) > (24, 0, 0):
        raise ValueError("not a time of day")
    offset = (clock["offset"] or "").upper().replace("UTC", "Z").replace("GMT", "Z")
    midnight = datetime.combine(day, time.fromisoformat(f"00:00{offset}"))
    return midnight + timedelta(hours=hour, minutes=minute, seconds=second)
