"""The check's own reading of one line: its open time, its setups, and what may run on it."""

from bisect import bisect_right
from collections.abc import Iterator
from fractions import Fraction

from duewindow import model
from duewindow.check.exact import MILLION, CheckFailed, fraction, millionths
from duewindow.check.plant import MICROSECOND, Plant
from duewindow.check.setups import Setups
from duewindow.check.shifts import shifts_between
from duewindow.model.limits import MAX_SHIFT_YEARS
from duewindow.model.values.kinds import Kind, numbers_in


class Line:
    """Answers questions about a line, touching only the pairs of jobs that it is asked about."""

    def __init__(self, plant: Plant, given: model.Line | None, until: int) -> None:
        """`given` is None for the plain `machine`. `until` is the last time that it is asked about."""
        instance = plant.instance
        self._plant, self._id = plant, given and given.id
        self.machine, self.frozen = given or instance.machine, (given or instance).frozen
        self.setups = Setups(instance, given)

        # Where the line opens and closes in turn, and how long it has been open by then.
        self.opening = plant.time(self.machine.available_from)
        self._switches, self._open_by = [self.opening], [0]
        downtime = [(plant.time(stop.start), plant.time(stop.end)) for stop in self.machine.downtime]
        for start, end in sorted([*downtime, *self._off_shift(until)]):
            start = max(start, self._switches[-1])
            if start < end:
                self._open_by += [self._open_by[-1] + start - self._switches[-1]] * 2
                self._switches += [start, end]

    def _shifts(self, days: int) -> Iterator[tuple[int, int]]:
        """The shifts of so many days from the line's opening."""
        origin, zone, step = self._plant.origin, self._plant.zone, self._plant.unit_seconds * MICROSECOND
        if self.machine.shifts and origin and zone:
            first = (origin + self.opening * step).toordinal()
            for start, end in shifts_between(self.machine.shifts, zone, first, first + days):
                yield (start - origin) // step, (end - origin) // step

    def _off_shift(self, until: int) -> Iterator[tuple[int, int]]:
        if self.machine.shifts:
            closes = self.opening
            days = (until - closes) * self._plant.unit_seconds // MILLION // 86400 + 1
            overtime = [
                tuple(map(self._plant.time, (its.start, its.end))) for its in self.machine.overtime or ()
            ]
            for start, end in sorted([*self._shifts(days), *overtime]):
                yield closes, start
                closes = max(closes, end)
            yield closes, until + 1

    def open_time(self, time: int) -> int:
        k = bisect_right(self._switches, time) - 1
        return 0 if k < 0 else self._open_by[k] + (0 if k % 2 else time - self._switches[k])

    def works(self, start: int, end: int, duration: int) -> bool:
        """Whether work of this duration, begun at an open `start`, does its last unit at `end`."""
        before, after = self.open_time(start), self.open_time(end)
        return (
            after - before == duration
            and self.open_time(start + 1) > before
            and self.open_time(end - 1) < after
        )

    def terms(self, job: model.Job) -> tuple[float, float]:
        """The job's duration and extra cost here."""
        if job.machines is None:
            return job.processing_time, 0
        for place in job.machines:
            if isinstance(place, str):
                if place == self._id:
                    return job.processing_time, 0
            elif place.id == self._id:
                return place.processing_time or job.processing_time, place.cost
        raise CheckFailed(f"job {job.id!r} may not run on line {self._id!r}")

    def setup(self, previous: int | None, job: int, is_reset: bool) -> tuple[int, Fraction]:
        """Its time and cost."""
        if not is_reset:
            return self.setups.between(previous, job)
        if self.machine.campaign is None:
            raise CheckFailed(f"line {self._id!r} is reset, but has no campaign")
        return millionths(self.machine.campaign.reset_time), fraction(self.machine.campaign.reset_cost)

    def times(self) -> Iterator[int]:
        """Every time that the line lists, with the long matrix last."""
        for kind in (Kind.POINT, Kind.DURATION):
            for _, _, times in numbers_in(model.Machine, self.machine, kind):
                yield from map(self._plant.time, times.values())
        yield from self.setups.times()

    def shift_times(self) -> Iterator[int]:
        for shift in self._shifts(days=MAX_SHIFT_YEARS * 366):
            yield from shift
