"""Weekly shifts on the local clock, and the stops that they leave between them."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Annotated, Literal, get_args
from zoneinfo import ZoneInfo

import numpy as np
from pydantic import Field, PlainValidator, WithJsonSchema

from duewindow.model.calendar.open_time import merged
from duewindow.model.faults import Flaw, quoted
from duewindow.model.limits import MAX_SHIFT_YEARS, MAX_SHIFTS_AHEAD
from duewindow.model.values.base import Fields, Input, Many
from duewindow.model.values.decimals import Integers
from duewindow.model.values.unchecked import is_list
from duewindow.model.values.zones import DAY, clock_changes, instants_of

Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]

WEEK = 7 * DAY
YEAR = 366 * DAY

_A_MONDAY = 4 * DAY  # 5 January 1970
_CHANGES_REPEAT_BY = 160 * YEAR  # Some zones list their changes up to 2087. Later ones follow a rule.
_CALENDAR_CYCLE = 40 * YEAR  # Within it, a date falls on every weekday.
_TIME_OF_DAY = "^(([01][0-9]|2[0-3]):[0-5][0-9]|24:00)$"


def _time_of_day(value: object) -> str:
    if not (isinstance(value, str) and re.fullmatch(_TIME_OF_DAY, value)):
        raise ValueError(f'must be a time from "00:00" to "24:00", such as "06:00", not {quoted(value)}')
    return value


TimeOfDay = Annotated[
    str, PlainValidator(_time_of_day), WithJsonSchema({"type": "string", "pattern": _TIME_OF_DAY})
]


class Shift(Input):
    """Hours in which the line is open every week, on the local clock."""

    days: Many[Weekday] = Field(json_schema_extra={"minItems": 1}, description="The days on which it starts.")
    start: TimeOfDay = Field(examples=["06:00"], description="On the local clock, up to 24:00.")
    end: TimeOfDay = Field(examples=["22:00"], description="At or before `start`, it is on the next day.")

    @classmethod
    def _flaws_between(cls, fields: Fields) -> Iterator[Flaw]:
        if is_list(fields.get("days")) and not len(fields["days"]):
            yield Flaw(("days",), 'is empty: name at least one day, such as "mon"')
        if (str(fields.get("start")), str(fields.get("end"))) == ("24:00", "00:00"):
            yield Flaw(("end",), "is the same midnight as start, so the shift has no length")

    def spans(self) -> Iterator[tuple[int, int]]:
        """Its start and end on each of its days, in seconds after midnight on Monday."""
        start, end = (int(time[:2]) * 3600 + int(time[3:]) * 60 for time in (self.start, self.end))
        for number, day in enumerate(get_args(Weekday)):
            if day in self.days:
                yield number * DAY + start, number * DAY + end + (DAY if end <= start else 0)


class WeeklyShifts:
    """All the shifts of a line. Instants are in seconds, as in `zones`."""

    def __init__(self, shifts: Sequence[Shift], zone: ZoneInfo) -> None:
        spans = [span for shift in shifts for span in shift.spans()]
        # The weeks on either side show what joins across Sunday night.
        joined = merged((start + week, end + week) for start, end in spans for week in (-WEEK, 0, WEEK))
        breaks = [(closes, opens) for (_, closes), (opens, _) in pairwise(joined) if 0 <= closes < WEEK]
        self._breaks, self._zone = np.array(breaks, dtype=np.int64), zone
        self.weeks_followed = min(MAX_SHIFT_YEARS * YEAR // WEEK, MAX_SHIFTS_AHEAD // len(spans))
        self.never_close = not breaks
        self.usual_longest_opening = max(end - start for start, end in joined)

    def stops(self, first: int, last: int) -> Integers:
        """Rows of start and end, in order: the stops that end after `first` and start by `last`."""
        if self.never_close:
            return np.empty((0, 2), dtype=np.int64)
        mondays = np.arange(first // WEEK - 3, last // WEEK + 1) * WEEK + _A_MONDAY
        stops = instants_of(mondays[:, None, None] + self._breaks, self._zone).reshape(-1, 2)
        starts, ends = stops.T
        return stops[(starts < ends) & (ends > first) & (starts <= last)]

    def longest_opening(self, first: int) -> int:
        """The longest from `first` on. A clock change can lengthen an opening, or join two."""
        longest, last = self.usual_longest_opening, max(first + _CALENDAR_CYCLE, _CHANGES_REPEAT_BY)
        for change in clock_changes(self._zone, first - WEEK, last):
            stops = self.stops(change - 2 * WEEK, change + 2 * WEEK)
            lengths = stops[1:, 0] - np.maximum(stops[:-1, 1], first)
            longest = max(longest, int(lengths.max(initial=0)))
        return longest
