"""Dates as people type them: 2026-04-03 14:30, 03/04/2026 2:30 PM, 3 Apr 2026 or April 3, 2026."""

import re
from datetime import date, datetime, time, timedelta
from functools import lru_cache

from duewindow.reading.table import Cell, folded, text_of

_MONTH_NAMES = (
    "january february march april may june july august september october november december",
    "janeiro fevereiro marco abril maio junho julho agosto setembro outubro novembro dezembro",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
    "januar februar marz april mai juni juli august september oktober november dezember",
)
_MONTHS = {
    name[:length]: month
    for names in _MONTH_NAMES
    for month, name in enumerate(names.split(), 1)
    for length in (3, 4, None)
} | {"mrz": 3}
_WEEKDAY = re.compile(
    r"^((mon|tue|wed|thu|fri|sat|sun|seg|ter|qua|qui|sex|s[aá]b|dom|lun|mi[eé]|jue|vie|die|mit|don|fre|sam|son)"
    r"[-\w]*|martes|mo|di|mi|do|fr|sa|so)\.?,? ",
    re.IGNORECASE,
)
_CLOCK = re.compile(
    r"(?:T|,? (?:at |às |um |a las )?)(?P<hour>\d{1,2})"
    r"(?:[:h](?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))?|h|(?= ?[ap]))"
    r" ?(?:(?P<half>[ap])\.? ?m\.?|Uhr)? ?(?P<offset>Z|UTC|GMT|[-+]\d\d(?::?\d\d)?)?$",
    re.IGNORECASE,
)
# "Jan-27" is left out, since a spreadsheet writes January 2027 like that.
_NO_YEAR = re.compile(
    r"(\d\d?[-./ ]+(?:de )?[^\W\d]{3,}|[^\W\d]{3,} \d\d?|\d\d?\.\d\d?(?=\.)|\d\d?/\d\d?)\.?( .+)?"
)
_WEEK_WORD = r"(?:[kc]w|wk|week|woche|sem|semana|semaine|sett|settimana|[ws])\.?[- ]?"
_WEEKS = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        rf"(?P<year>20\d\d)[-/. ]?(?P<word>{_WEEK_WORD})?(?P<week>\d\d?)",
        rf"(?P<word>{_WEEK_WORD})?(?P<week>\d\d?)(?:[-/., ]+(?P<year>(?:20)?\d\d))?",
    )
]
_IDEOGRAMS = str.maketrans({"年": "-", "月": "-", "日": "", "년": "-", "월": "-", "일": ""})
_SEPARATOR = re.compile(r" de |(?<=\d)(?:st|nd|rd|th),? |[-/., ]+")
_DOTTED = re.compile(r"(?<!\d)\d\d?\. ?\d\d?\. ?\d\d")
_COMPACT = re.compile(r"(\d{7,8})(?:[ T]?(\d\d):?(\d\d):?(\d\d)?)?", re.ASCII)
# What ERP systems write for "no date": zeros, an empty mask, or a year at either end of their calendar.
_NO_DATE = re.compile(r"[0\s]*[-./][0\s]*[-./][0\s:]*|0{8}|#|9999(1231|9999)|19000101")
_YEARS_OF_NO_DATE = frozenset({1, 1753, 1899, 1900, 1901, 1970, 2154, 2999, 4712, 9999})
_DAYS_OF_NO_DATE = frozenset({(2049, 12, 31), (2099, 12, 31)})
_SPREADSHEET_DAY_0 = datetime(1899, 12, 30)
_MAX_LENGTH = 80
A_LEAP_YEAR = 2028  # which has every day that a date without a year can name


def date_readings(text: str) -> dict[str, date]:
    """What the text means under each order, "dmy" and "mdy", that can make sense of it.

    A reading is a datetime where the text has a time, and an aware one where it has an offset.
    """
    is_one_word = text.isalpha() or text.isdecimal()
    return dict(_readings_of(text)) if len(text) <= _MAX_LENGTH and not is_one_word else {}


@lru_cache(maxsize=8192)  # each cell is looked at several times
def _readings_of(text: str) -> dict[str, date]:
    text = _WEEKDAY.sub("", " ".join(text.translate(_IDEOGRAMS).split()))
    clock = _CLOCK.search(text)
    readings: dict[str, date] = {}
    for order, (year, month, day) in _calendar_readings(text[: clock.start()] if clock else text).items():
        try:
            found = date(year, month, day)
            readings[order] = _at(found, clock) if clock else found
        except (ValueError, OverflowError):
            continue
    return readings


def in_year(text: str, year: int) -> str | None:
    """A date that names no year, such as 15-Jan, written with this one."""
    match = _NO_YEAR.fullmatch(text) if len(text) <= _MAX_LENGTH and not date_readings(text) else None
    dated = match and f"{match[1]}{'.' if '.' in match[1] else ' '}{year}{match[2] or ''}"
    return dated if dated and date_readings(dated) else None


def week_in(text: str, *, needs_word: bool = True) -> tuple[int | None, int] | None:
    """The year, if it is named, and the week of "KW 02/2027", "2027-W02" or "week 2"."""
    match = next(filter(None, (pattern.fullmatch(text[:_MAX_LENGTH]) for pattern in _WEEKS)), None)
    if match is None or (needs_word and not match["word"]) or not 1 <= int(match["week"]) <= 53:
        return None
    return (2000 + int(match["year"]) % 100 if match["year"] else None), int(match["week"])


def is_dotted(text: str) -> bool:
    """Whether a date is written as 02.03.2026, and so has the day first."""
    return bool(_DOTTED.search(text))


def dates_in(cell: Cell) -> dict[str, date]:
    """`date_readings` for any cell."""
    if isinstance(cell, date):
        return dict.fromkeys(("dmy", "mdy"), cell)
    return date_readings(cell) if isinstance(cell, str) else {}


def compact_dates_in(cell: Cell) -> dict[str, date]:
    """The readings of 20260325, 202603251400 or 25032026, which look like numbers."""
    if not (match := _COMPACT.fullmatch(text_of(cell))):
        return {}
    digits, clock = match[1].zfill(8), ":".join(filter(None, match.groups()[1:]))
    for day in (f"{digits[:4]}-{digits[4:6]}-{digits[6:]}", f"{digits[:2]}/{digits[2:4]}/{digits[4:]}"):
        readings = date_readings(f"{day} {clock}")
        if readings and all(2000 <= reading.year < 2100 for reading in readings.values()):
            return readings
    return {}


def serial_date(days: float) -> date | None:
    """A date cell that has lost its format shows the days since 1900. This knows 2000 to 2099."""
    if not 36_526 <= days < 73_051:
        return None
    moment = _SPREADSHEET_DAY_0 + timedelta(seconds=round(days * 86_400))
    return moment.date() if days == int(days) else moment


def is_no_date(cell: Cell) -> bool:
    """Whether the cell is a placeholder such as 00.00.0000 or 31.12.9999."""
    return bool(_NO_DATE.fullmatch(text_of(cell)[:_MAX_LENGTH])) or any(
        day.year in _YEARS_OF_NO_DATE or (day.year, day.month, day.day) in _DAYS_OF_NO_DATE
        for day in dates_in(cell).values()
    )


def clock_time(cell: Cell) -> timedelta | None:
    """The time since midnight in a cell such as 14:30, 2:30 PM, 14h30 or 24:00."""
    if isinstance(cell, time | timedelta):
        since = cell if isinstance(cell, timedelta) else datetime.combine(date.min, cell) - datetime.min
        return timedelta(seconds=round(since.total_seconds())) if since <= timedelta(days=1) else None
    moment = date_readings(f"2000-01-01 {cell}").get("dmy") if isinstance(cell, str) else None
    return moment - datetime(2000, 1, 1) if isinstance(moment, datetime) and not moment.tzinfo else None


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
