"""Puts moments that were read from a wall clock, such as 06:05:07, on the plan's own clock."""

from functools import reduce
from typing import Any

from duewindow.model import Revision, parse_revision
from duewindow.model.limits import ALREADY_ADMITTED
from duewindow.model.values.decimals import unscaled
from duewindow.model.values.kinds import Kind, Trait, fields_marked, numbers_in
from duewindow.revising.solved import Solved

_LEAST_STEPS = {"hour": 100}  # a whole hour would be too much to give away


def on_the_clock(parent: Solved, revision: Revision) -> Revision:
    """Every timestamp goes to a whole number of the plan's steps. Only a number can make those finer.

    Every start and end in the plan is such a number, so rounding changes no comparison with one.
    """
    if (clock := parent.clock) is None:
        return revision
    steps_per_unit = max(parent.instance.scaled.time_scale, _LEAST_STEPS.get(clock.unit, 1))
    data: Any = revision.model_dump(exclude_unset=True)
    is_changed = False
    for path, model, points in numbers_in(Revision, data, Kind.POINT):
        for name, point in points.items():
            steps, is_between = (
                clock.steps_to(point, steps_per_unit) if isinstance(point, str) else (0, False)
            )
            if is_between:
                steps += name not in fields_marked(model, Trait.ROUNDS_DOWN)
                owner: Any = reduce(lambda part, step: part[step], path, data)
                owner[name], is_changed = unscaled(steps, steps_per_unit), True
    return parse_revision(data, ALREADY_ADMITTED) if is_changed else revision
