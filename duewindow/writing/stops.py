"""When a line is closed during a schedule, and what that leaves of a stretch of work."""

from duewindow.model import Instance
from duewindow.model.calendar.open_time import merged, without
from duewindow.model.values.decimals import MILLION

Span = tuple[float, float]


def stops_until(instance: Instance, index: int, until: int) -> list[tuple[int, int]]:
    """A line's stops in the units of `Scaled`, which lists shifts only as far as the line's work reaches."""
    line, tick = instance.scaled.lines[index], MILLION // instance.scaled.time_scale
    stops = instance.hours(instance.lines[index].machine).stops(line.available_from * tick, until * tick + 1)
    return merged([*line.downtime, *((start // tick, end // tick) for start, end in stops)])


def open_parts(stops: list[Span], start: float, end: float) -> list[Span]:
    """What is left of a stretch of time once the stops are cut out."""
    return without([(start, end)], stops)
