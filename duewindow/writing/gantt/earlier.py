"""Where an earlier plan had the jobs, on the clock of the plan that is drawn."""

from typing import NamedTuple

from duewindow.model import Fault, Instance, InvalidInput, Result
from duewindow.model.values.timestamps import SECONDS_IN


class Place(NamedTuple):
    machine: str | None
    start: float
    end: float


def earlier_places(instance: Instance, old_instance: Instance, old_result: Result) -> dict[str, Place | None]:
    """By the job's id, with None for one that was skipped."""
    new_unit, old_unit = instance.time_unit, old_instance.time_unit
    clock, old_clock = instance.clock, old_instance.clock
    if (clock is None) != (old_clock is None):
        detail = "Only one of the two plans has an origin, so their times cannot be compared."
        raise InvalidInput([Fault(pointer="", detail=detail)])
    # Where either names no unit, both count in the same.
    seconds, old_seconds = (SECONDS_IN[new_unit], SECONDS_IN[old_unit]) if new_unit and old_unit else (1, 1)
    shift = (old_clock.origin - clock.origin).total_seconds() if clock and old_clock else 0

    def converted(time: float) -> float:
        return round((time * old_seconds + shift) / seconds, 6)

    places = {
        row.id: Place(row.machine, converted(row.start), converted(row.end)) for row in old_result.schedule
    }
    return dict.fromkeys(old_result.skipped or ()) | places
