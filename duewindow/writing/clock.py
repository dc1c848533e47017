"""Times as a planner says them, and round times for an axis."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from itertools import count

from duewindow.model import Instance
from duewindow.model.values.decimals import MILLION
from duewindow.model.values.timestamps import SECONDS_IN, Clock, point_millionths
from duewindow.model.values.zones import instant_of, repeat_mark

Span = tuple[float, float]

_MINUTE, _HOUR, _DAY = 60, 3600, 86_400
_CALENDAR_STEPS = (
    *(1, 5, 15, 30),
    *(minutes * _MINUTE for minutes in (1, 2, 5, 15, 30)),
    *(hours * _HOUR for hours in (1, 2, 3, 6, 12)),
    *(days * _DAY for days in (1, 2)),
)
_A_MONDAY = 978_307_200  # 1 January 2001, in seconds since 1970


@dataclass(frozen=True)
class Tick:
    time: float
    label: str
    above: str = ""
    starts_day: bool = False


def number(value: float) -> str:
    """With thousands marked, and without the noise of binary fractions."""
    decimals = max(0, min(9, 15 - len(str(int(abs(value))))))
    text = f"{value + 0.0:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


@dataclass(frozen=True)
class NumberClock:
    """For an instance without dates."""

    unit: str | None

    @property
    def caption(self) -> str:
        return f"Time in {self.unit}s" if self.unit else "Time"

    @property
    def day(self) -> float | None:
        """Its length, if the times have a unit."""
        return _DAY / SECONDS_IN[self.unit] if self.unit else None

    def moment(self, time: float) -> str:
        return number(time)

    def duration(self, length: float) -> str:
        """The two largest units, such as "3 h 20 min"."""
        if self.unit is None:
            return number(length)
        seconds = round(length * SECONDS_IN[self.unit], 6)
        if seconds < _MINUTE:
            return f"{number(seconds)} s"
        units = ((_DAY, "d"), (_HOUR, "h"), (_MINUTE, "min"), (1, "s"))
        place = next(place for place, (size, _) in enumerate(units) if seconds >= size)
        (large, large_name), (small, small_name) = units[place : place + 2]
        whole, rest = divmod(round(seconds / small), large // small)
        return f"{whole:,} {large_name}" + (f" {rest} {small_name}" if rest else "")

    def steps(self) -> Iterator[float]:
        """Round distances between ticks, rising without end."""
        return (digit * 10.0**power for power in count(-9) for digit in (1, 2, 5))

    def ticks(self, start: float, end: float, step: float) -> list[Tick]:
        return [Tick(time, number(time)) for time in _multiples(start, end, step)]


@dataclass(frozen=True)
class DateClock(NumberClock):
    """Dates on the local clock, or without a time zone at the origin's UTC offset."""

    unit: str
    clock: Clock

    @property
    def caption(self) -> str:
        return f"Times in {self.clock.zone_name}"

    def moment(self, time: float) -> str:
        local = self.local(time)
        if local is None:
            return number(time)
        return f"{day_name(local)} {local.year}, {_hour(local)}{repeat_mark(local)}"

    def steps(self) -> Iterator[float]:
        unit = SECONDS_IN[self.unit]
        yield from (seconds / unit for seconds in _CALENDAR_STEPS)
        yield from (7 * _DAY * 2**doubling / unit for doubling in count())

    def ticks(self, start: float, end: float, step: float) -> list[Tick]:
        unit, origin = SECONDS_IN[self.unit], self.clock.origin
        offset = (self.local(start) or origin).utcoffset() or timedelta()
        # Counted from a Monday's midnight, so that days start at 00:00 and weeks on Mondays.
        shift = (origin.timestamp() + offset.total_seconds() - _A_MONDAY) / unit
        if self.clock.zone is None or round(step * unit) <= _HOUR:
            times = [time - shift for time in _multiples(start + shift, end + shift, step)]
        else:  # Round times on the wall clock are not evenly spaced across a clock change.
            round_times = _multiples(start + shift - step, end + shift + step, step)
            instants = (instant_of(round(time * unit) + _A_MONDAY, self.clock.zone) for time in round_times)
            times = [(instant - origin.timestamp()) / unit for instant in instants]
            times = [time for time in times if start <= time <= end]
        return [self._tick(time, step) for time in times]

    def _tick(self, time: float, step: float) -> Tick:
        moment = self.local(time)
        if moment is None:
            return Tick(time, number(time))
        days = step * SECONDS_IN[self.unit] / _DAY
        if days >= 1:
            return Tick(time, f"{moment.day} {moment:%b}", f"{moment:%a}" if days < 7 else str(moment.year))
        return Tick(time, _hour(moment), day_name(moment), starts_day=_hour(moment) == "00:00")

    def local(self, time: float) -> datetime | None:
        try:
            elapsed = timedelta(seconds=round(time * SECONDS_IN[self.unit], 3))
            return self.clock.local(self.clock.origin + elapsed)
        except OverflowError:  # Past the calendar's last year.
            return None


def clock_of(instance: Instance) -> NumberClock:
    clock = instance.clock
    return DateClock(clock.unit, clock) if clock else NumberClock(instance.time_unit)


def _multiples(start: float, end: float, step: float) -> list[float]:
    return [index * step for index in range(math.ceil(start / step), math.floor(end / step) + 1)]


def day_name(day: date) -> str:
    return f"{day:%a} {day.day} {day:%b}"


def _hour(moment: datetime) -> str:
    return f"{moment:%H:%M:%S}" if moment.second else f"{moment:%H:%M}"


def time_of(instance: Instance, point: float | str) -> float:
    """A point in time as a number, however the instance gives it."""
    return point_millionths(point, instance.clock) / MILLION if isinstance(point, str) else point
