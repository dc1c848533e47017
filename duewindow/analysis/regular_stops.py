"""Notices where downtime lists nights or weekends one by one, and where that list runs out."""

from collections import Counter
from itertools import pairwise
from typing import NamedTuple

from duewindow.model.calendar.shifts import WEEK
from duewindow.model.faults import quoted
from duewindow.model.instance import Instance
from duewindow.model.result import Row
from duewindow.model.values.timestamps import SECONDS_IN
from duewindow.model.values.zones import DAY


class ListEnd(NamedTuple):
    """In the units of `Scaled`."""

    line: int
    last_reopening: int
    missing_stop: int  # when the line would close next, if the list went on

    def warning(self, instance: Instance, what_happens: str) -> str:
        name = instance.lines[self.line].id
        stops = "downtime" if name is None else f"the downtime of line {quoted(name)}"
        return (
            f"The regular stops in {stops} end at {instance.moment(self.last_reopening)}, and "
            f"{what_happens}. From there on the line counts as open round the clock. List more stops, or "
            "give weekly shifts, which never run out."
        )


def end_of_regular_stops(instance: Instance, line: int) -> ListEnd | None:
    """Stops are regular where at least half of them follow the one before at a usual distance.

    A distance is usual if it is a day or a week, or occurs more than once.
    """
    scaled, unit, stops = instance.scaled, instance.time_unit, instance.scaled.lines[line].downtime
    if instance.lines[line].machine.shifts:
        return None
    neighbours = list(pairwise(stops))
    distances = Counter(second[0] - first[0] for first, second in neighbours)
    usual = {distance for distance, count in distances.items() if count > 1}
    usual |= {period // SECONDS_IN[unit] * scaled.time_scale for period in (DAY, WEEK) if unit}
    regular = [(first, second) for first, second in neighbours if second[0] - first[0] in usual]
    if not regular or 2 * len(regular) < len(neighbours):
        return None
    opening = min(second[0] - first[1] for first, second in regular)
    _, (_, reopens) = regular[-1]
    for start, end in stops:
        if reopens < start <= reopens + opening:  # another stop comes in time, and carries the list on
            reopens = end
    return ListEnd(line, reopens, reopens + opening)


def warning_past_regular_stops(instance: Instance, rows: list[Row]) -> str | None:
    """For the first line on which a schedule works where the list would have had another stop."""
    last_ends = {row.machine: round(row.end * instance.scaled.time_scale) for row in rows}
    for index, line in enumerate(instance.lines):
        list_end, last_end = end_of_regular_stops(instance, index), last_ends.get(line.id, 0)
        if list_end is not None and last_end > list_end.missing_stop:
            return list_end.warning(instance, f"this schedule runs until {instance.moment(last_end)}")
    return None
