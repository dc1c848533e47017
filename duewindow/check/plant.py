"""The check's own reading of an instance: its clock, its open time, its setups and its money."""

from bisect import bisect_right
from collections.abc import Iterator
from datetime import datetime, timedelta
from fractions import Fraction
from zoneinfo import ZoneInfo

from duewindow.check.exact import MILLION, CheckFailed, millionths, require
from duewindow.check.shifts import shifts_between
from duewindow.model import Instance
from duewindow.model.limits import MAX_SHIFT_YEARS

_SECONDS = {"second": 1, "minute": 60, "hour": 3600, "day": 86400}
_MICROSECOND = timedelta(microseconds=1)


class Plant:
    """Answers questions about an instance, touching only the pairs of jobs that it is asked about."""

    def __init__(self, instance: Instance, until: int) -> None:
        """`until` is the last time that it is asked about."""
        self.instance = instance
        self.zone = ZoneInfo(instance.time_zone) if instance.time_zone else None
        self.unit_seconds = _SECONDS[instance.time_unit or "second"]
        self.origin = datetime.fromisoformat(instance.origin.upper()) if instance.origin else None
        self.opening = self.time(instance.machine.available_from)
        self.first_rule: dict[tuple[str | None, str | None], int] = {}
        for position, rule in enumerate(instance.changeovers or ()):
            self.first_rule.setdefault((rule.from_, rule.to), position)

        # Where the machine opens and closes in turn, and how long it has been open by then.
        self.switches, self.open_by = [self.opening], [0]
        downtime = [(self.time(stop.start), self.time(stop.end)) for stop in instance.machine.downtime]
        for start, end in sorted([*downtime, *self._off_shift(until)]):
            start = max(start, self.switches[-1])
            if start < end:
                self.open_by += [self.open_by[-1] + start - self.switches[-1]] * 2
                self.switches += [start, end]

    def _shifts(self, days: int) -> Iterator[tuple[int, int]]:
        """The shifts of so many days from the machine's opening."""
        if self.instance.machine.shifts and self.origin and self.zone:
            origin, step = self.origin, self.unit_seconds * _MICROSECOND
            first = (origin + self.opening * step).toordinal()
            for start, end in shifts_between(self.instance.machine.shifts, self.zone, first, first + days):
                yield (start - origin) // step, (end - origin) // step

    def _off_shift(self, until: int) -> Iterator[tuple[int, int]]:
        if self.instance.machine.shifts:
            closes = self.opening
            for start, end in sorted(
                self._shifts((until - closes) * self.unit_seconds // MILLION // 86400 + 1)
            ):
                yield closes, start
                closes = max(closes, end)
            yield closes, until + 1

    def time(self, point: float | str) -> int:
        if not isinstance(point, str):
            return millionths(point)
        if self.origin is None or self.instance.time_unit is None:
            raise CheckFailed("there is a timestamp but no origin")
        microseconds = (datetime.fromisoformat(point.upper()) - self.origin) // _MICROSECOND
        time, rest = divmod(microseconds, self.unit_seconds)
        require(rest == 0, f"{point} lies on no grid")
        return time

    def open_time(self, time: int) -> int:
        k = bisect_right(self.switches, time) - 1
        return 0 if k < 0 else self.open_by[k] + (0 if k % 2 else time - self.switches[k])

    def works(self, start: int, end: int, duration: int) -> bool:
        """Whether work of this duration, begun at an open `start`, does its last unit at `end`."""
        before, after = self.open_time(start), self.open_time(end)
        return (
            after - before == duration
            and self.open_time(start + 1) > before
            and self.open_time(end - 1) < after
        )

    def setup(self, previous: int | None, job: int) -> tuple[float, float] | None:
        """Its time and cost, or None where it is forbidden."""
        instance = self.instance
        if instance.changeovers is not None:
            source = instance.machine.initial_family if previous is None else instance.jobs[previous].family
            target = instance.jobs[job].family
            wildcards = [] if source == target else [(source, "*"), ("*", target), ("*", "*")]
            matches = [
                self.first_rule[key] for key in [(source, target), *wildcards] if key in self.first_rule
            ]
            if source is None or not matches:
                return 0, 0
            rule = instance.changeovers[min(matches)]
            return None if rule.forbidden else (rule.time, rule.cost)
        if previous is None:
            return (instance.initial_setup_times[job] if instance.initial_setup_times else 0), 0
        time = instance.setup_times[previous][job] if instance.setup_times else 0
        cost = instance.setup_costs[previous][job] if instance.setup_costs else 0
        return None if time is None or cost is None else (time, cost)

    def penalty(self, time: int, rate: float) -> Fraction:
        per = _SECONDS[self.instance.cost_per] if self.instance.cost_per else self.unit_seconds
        return Fraction(time * millionths(rate) * self.unit_seconds, MILLION**2 * per)

    def figure(self, cost: Fraction) -> float:
        """A cost as a result must give it."""
        shown = round(cost, 6) if self.instance.cost_per else cost
        return int(shown) if shown.denominator == 1 else float(shown)

    def times(self) -> Iterator[int]:
        """Every time in the instance, with the long matrix and the endless shifts last."""
        yield from (self.time(time) for time in self._given_times() if time is not None)
        for shift in self._shifts(days=MAX_SHIFT_YEARS * 366):
            yield from shift

    def _given_times(self) -> Iterator[float | str | None]:
        instance = self.instance
        for job in instance.jobs:
            yield from (job.processing_time, job.window_start, job.window_end, job.due_date)
            yield from (job.release, job.deadline, job.fixed_start)
        yield instance.machine.available_from
        for stop in instance.machine.downtime:
            yield from (stop.start, stop.end)
        yield from (rule.time for rule in instance.changeovers or ())
        yield from instance.initial_setup_times or ()
        for i, row in enumerate(instance.setup_times or ()):
            yield from (time for time in row[:i] + row[i + 1 :] if isinstance(time, float))
