"""How busy each line is while it is open."""

from typing import NamedTuple

from duewindow.model import Instance, Row
from duewindow.model.calendar.open_time import merged
from duewindow.model.values.decimals import MILLION, Number
from duewindow.writing.clock import counted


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
        return f"{counted(self.jobs, 'job')}, {self.share:.0%} load"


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
    line, tick = instance.scaled.lines[index], MILLION // instance.scaled.time_scale
    stops = instance.hours(instance.lines[index].machine).stops(line.available_from * tick, until * tick + 1)
    return merged([*line.downtime, *((start // tick, end // tick) for start, end in stops)])
