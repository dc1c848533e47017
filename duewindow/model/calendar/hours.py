"""A line's endless calendar: its shifts, opened further by overtime and closed by downtime."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from duewindow.model.calendar.open_time import Span, clipped, merged, without
from duewindow.model.calendar.shifts import WEEK, WeeklyShifts
from duewindow.model.limits import MAX_NUMBER
from duewindow.model.values.decimals import MILLION
from duewindow.model.values.timestamps import SECONDS_IN, Clock


@dataclass(frozen=True)
class Hours:
    """Times are in millionths of the time unit, and the lists are merged."""

    clock: Clock | None
    shifts: WeeklyShifts | None
    overtime: Sequence[Span]
    downtime: Sequence[Span]

    def with_stops(self, stops: Iterable[Span]) -> "Hours":
        return Hours(self.clock, self.shifts, self.overtime, merged([*self.downtime, *stops]))

    def stops(self, start: int, end: int) -> list[Span]:
        """The closed time between the two."""
        off_shift: list[Span] = []
        if self.shifts and self.clock and start < end:
            clock, seconds = self.clock, SECONDS_IN[self.clock.unit]
            instants = self.shifts.stops(clock.second_at(start), clock.second_at(end)).tolist()
            off_shift = [
                (clock.microseconds_to(closes) // seconds, clock.microseconds_to(opens) // seconds)
                for closes, opens in instants
            ]
        first = bisect_right(self.downtime, start, key=lambda stop: stop[1])
        last = bisect_right(self.downtime, end, key=lambda stop: stop[0])
        return clipped(merged([*without(off_shift, self.overtime), *self.downtime[first:last]]), start, end)

    def reaches(self, start: int, end: int) -> bool:
        """Whether the calendar can be followed for so long."""
        if end > MAX_NUMBER * MILLION:
            return False
        if not (self.shifts and self.clock):
            return True
        return (end - start) * SECONDS_IN[self.clock.unit] <= self.shifts.weeks_followed * WEEK * MILLION

    def end_of(self, start: int, work: int) -> int | None:
        """When work is done that pauses over every stop. None if that is out of reach."""
        end, stride = start, work
        while work:
            until = end + max(stride, work)
            if not self.reaches(start, until):
                return None
            for opens, closes in without([(end, until)], self.stops(end, until)):
                if closes - opens >= work:
                    return opens + work if self.reaches(start, opens + work) else None
                work -= closes - opens
            end, stride = until, 2 * stride
        return end
