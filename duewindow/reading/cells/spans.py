"""Lengths of time as people type them: 1:30, 1.5 h, 2h 30m or PT2H30M, and hours such as 06:00-14:00."""

import re
from datetime import timedelta

from duewindow.reading.cells.units import NO_UNIT, unit_named

_DURATION = re.compile(r"(\d{1,6}):([0-5]\d)(?::([0-5]\d))?(?: ?(?:h|hrs?|std)\.?)?", re.IGNORECASE)
_PART = re.compile(r"(\d+(?:[.,]\d+)*) ?([^\W\d_]*)\.? ?")
_ISO_8601 = re.compile(r"^P(?=\d+D|T\d)|(?<=[PD])T(?=\d)")
_TIME = r"(\d\d?)(?:[:.h](\d\d)(?::00)?|h)? ?([ap]m)?"
_HOURS = re.compile(
    rf"{_TIME} ?(?:[-\N{{EN DASH}}\N{{EM DASH}}]|to|bis|a|às|à) ?{_TIME}(?: ?Uhr)?", re.IGNORECASE
)
_NEXT_SMALLER = {"hour": "minute", "minute": "second"}


def typed_duration(text: str) -> timedelta | None:
    """Hours and minutes, and perhaps seconds, as a spreadsheet takes 1:30."""
    if match := _DURATION.fullmatch(text):
        hours, minutes, seconds = map(int, match.groups("0"))
        return timedelta(hours=hours, minutes=minutes, seconds=seconds)
    return None


def span_parts(text: str) -> list[tuple[str, str]]:
    """The numbers and units of "1.5 h", "2h 30m", "2h30" or "PT2H30M". Empty for any other text."""
    text, parts, position = _ISO_8601.sub("", text[:60]), list[tuple[str, str]](), 0
    while match := _PART.match(text, position):
        unit = (unit_named(match[2]) or NO_UNIT).as_span().time
        if parts and not match[2]:
            unit = _NEXT_SMALLER.get(parts[-1][1])
        if unit is None:
            return []
        parts.append((match[1], unit))
        position = match.end()
    return parts if position == len(text) else []


def clock_ranges(text: str) -> list[tuple[str, str]]:
    """The starts and ends in "06:00-12:00, 13:00-17:00" or "6-14". Empty for any other text."""
    parts = re.split(r"[,;/+&\n]| and ", text) if len(text) < 100 else [""]
    matches = [_HOURS.fullmatch(part.strip()) for part in parts]
    if not all(match and int(match[1]) <= 24 and int(match[4]) <= 24 for match in matches):
        return []
    return [(_clock(*match.groups("")[:3]), _clock(*match.groups("")[3:])) for match in matches if match]


def _clock(hour: str, minute: str, half: str) -> str:
    return f"{hour}:{minute or '00'} {half}".strip()
