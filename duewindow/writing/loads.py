"""How busy each line is while it is open."""

from typing import NamedTuple

from duewindow.model import Instance, Row
from duewindow.model.values.decimals import Number
from duewindow.writing.stops import stops_until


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
