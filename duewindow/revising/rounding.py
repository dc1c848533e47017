"""Puts moments that were read from a wall clock, such as 06:05:07, on the plan's own clock."""

from duewindow.model import Revision
from duewindow.model.values.decimals import MILLION, unscaled
from duewindow.revising.solved import Point, Solved


def on_the_clock(parent: Solved, revision: Revision) -> Revision:
    """Only a timestamp that the clock cannot hold is rounded. A stop gets longer, and all else later."""
    changes = {
        "now": _rounded(parent, revision.now),
        "freeze_until": _rounded(parent, revision.freeze_until),
        "progress": [
            entry.model_copy(update={"end": _rounded(parent, entry.end)}) for entry in revision.progress
        ],
        "downtime": [
            stop.model_copy(
                update={"start": _rounded(parent, stop.start, up=False), "end": _rounded(parent, stop.end)}
            )
            for stop in revision.downtime
        ],
    }
    return revision.model_copy(
        update={name: changes[name] for name in changes.keys() & revision.model_fields_set}
    )


def _rounded(parent: Solved, point: Point | None, *, up: bool = True) -> Point | None:
    """Every start in the plan is a whole number of steps, so the same jobs start before the result."""
    clock = parent.clock
    if clock is None or not isinstance(point, str):
        return point
    time, rest = clock.millionths_and_rest(point)
    if not rest:
        return point
    steps_per_unit = max(parent.instance.scaled.time_scale, 100 if clock.unit == "hour" else 1)
    return unscaled(time * steps_per_unit // MILLION + up, steps_per_unit)
