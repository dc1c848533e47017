"""Notices where downtime lists nights or weekends one by one, and where that list runs out."""

from collections import Counter
from itertools import pairwise
from typing import NamedTuple

from duewindow.model.instance import Instance
from duewindow.model.shifts import WEEK
from duewindow.model.timestamps import SECONDS_IN
from duewindow.model.zones import DAY


class ListEnd(NamedTuple):
    """In the units of `Scaled`."""

    last_reopening: int
    missing_stop: int  # when the line would close next, if the list went on

    def warning(self, instance: Instance, what_happens: str) -> str:
        return (
            f"The regular stops in downtime end at {instance.moment(self.last_reopening)}, and "
            f"{what_happens}. From there on the line counts as open round the clock. List more stops, or "
            "give weekly shifts, which never run out."
        )


def end_of_regular_stops(instance: Instance) -> ListEnd | None:
    """Stops are regular where at least half of them follow the one before at a usual distance.

    A distance is usual if it is a day or a week, or occurs more than once.
    """
    scaled, unit = instance.scaled, instance.time_unit
    if instance.machine.shifts:
        return None
    neighbours = list(pairwise(scaled.downtime))
    distances = Counter(second[0] - first[0] for first, second in neighbours)
    usual = {distance for distance, count in distances.items() if count > 1}
    usual |= {period // SECONDS_IN[unit] * scaled.time_scale for period in (DAY, WEEK) if unit}
    regular = [(first, second) for first, second in neighbours if second[0] - first[0] in usual]
    if not regular or 2 * len(regular) < len(neighbours):
        return None
    opening = min(second[0] - first[1] for first, second in regular)
    _, (_, reopens) = regular[-1]
    for start, end in scaled.downtime:
        if reopens < start <= reopens + opening:  # another stop comes in time, and carries the list on
            reopens = end
    return ListEnd(reopens, reopens + opening)


def warning_past_regular_stops(instance: Instance, last_end: int) -> str | None:
    """For a schedule that ends at `last_end`, if it works where the list would have had another stop."""
    list_end = end_of_regular_stops(instance)
    if list_end is None or last_end <= list_end.missing_stop:
        return None
    return list_end.warning(instance, f"this schedule runs until {instance.moment(last_end)}")
