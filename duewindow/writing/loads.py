"""When each line is closed during a schedule, and how busy it is for the rest of the time."""

from bisect import bisect_right
from typing import NamedTuple

from duewindow.model import Instance, Row
from duewindow.model.calendar import merged
from duewindow.model.decimals import MILLION, Number
from duewindow.model.timestamps import SECONDS_IN

Span = tuple[float, float]


class Load(NamedTuple):
    """From the line's opening to the end of the whole schedule, so that lines can be compared."""

    machine: str | None
    jobs: int
    work_time: Number
    setup_time: Number
    open_time: Number

    @property
    def share(self) -> float:
        """Of the open time, in work and setups."""
        return (self.work_time + self.setup_time) / self.open_time if self.open_time else 0

    def __str__(self) -> str:
        return f"{self.jobs:,} job{'s' * (self.jobs != 1)}, {self.share:.0%} load"


def loads(instance: Instance, rows: list[Row]) -> list[Load]:
    scaled, position = instance.scaled, {name: job for job, name in enumerate(instance.scaled.ids)}
    last_end = round(max((row.end for row in rows), default=0) * scaled.time_scale)
    found = []
    for index, line in enumerate(scaled.lines):
        own = [row for row in rows if row.machine == line.id]
        work = sum(int(line.duration[position[row.id]]) for row in own)
        setups = sum(round(row.setup_time * scaled.time_scale) for row in own)
        stops = stops_until(instance, index, last_end)
        closed = sum(min(end, last_end) - start for start, end in stops if start < last_end)
        open_time = max(last_end - line.available_from - closed, 0)
        found.append(Load(line.id, len(own), *map(scaled.time, (work, setups, open_time))))
    return found


def stops_until(instance: Instance, index: int, until: int) -> list[tuple[int, int]]:
    """A line's stops in the units of `Scaled`, which lists shifts only as far as the line's work reaches."""
    line, clock = instance.scaled.lines[index], instance.clock
    shifts, tick = instance.weekly_shifts(instance.lines[index]), MILLION // instance.scaled.time_scale
    if not (shifts and clock) or until < line.available_from:
        return line.downtime
    instants = shifts.stops(clock.second_at(line.available_from * tick), clock.second_at(until * tick))
    ticks = [
        [clock.microseconds_to(edge) // SECONDS_IN[clock.unit] // tick for edge in stop]
        for stop in instants.tolist()
    ]
    return merged([*line.downtime, *((max(start, line.available_from), end) for start, end in ticks)])


def open_parts(stops: list[Span], start: float, end: float) -> list[Span]:
    """What is left of a stretch of time once the stops are cut out."""
    parts = []
    for index in range(bisect_right(stops, start, key=lambda stop: stop[1]), len(stops)):
        closes, reopens = stops[index]
        if closes >= end:
            break
        parts.append((start, closes))
        start = reopens
    return [(start, end) for start, end in (*parts, (start, end)) if start < end]
