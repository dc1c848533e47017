"""One function for each rule that prices or limits when a job runs, in the units of `Scaled`.

A new rule of either kind needs no more of the solvers than its function, listed below.
"""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from duewindow.model.integers.scaled import Scaled, ScaledLine
from duewindow.solvers.arrays import Ints
from duewindow.solvers.hinges import Hinge


class Restriction(NamedTuple):
    """Moments by job. A job that is not named is free."""

    setup_from: Mapping[int, int] = {}
    start_from: Mapping[int, int] = {}
    start_by: Mapping[int, int] = {}
    end_from: Mapping[int, int] = {}
    end_by: Mapping[int, int] = {}


def due_window(scaled: Scaled, line: ScaledLine) -> list[Hinge]:
    return [
        Hinge(False, scaled.window_start, scaled.earliness_cost, by_job(scaled, {})),
        Hinge(True, scaled.window_end, scaled.tardiness_cost, scaled.late_fee),
    ]


def move_cost(scaled: Scaled, line: ScaledLine) -> list[Hinge]:
    if not (scaled.move_cost and scaled.planned_end):
        return []
    planned, no_fee = by_job(scaled, scaled.planned_end), by_job(scaled, {})
    rate = by_job(scaled, dict.fromkeys(scaled.planned_end, scaled.move_cost))
    return [
        Hinge(False, planned - scaled.move_tolerance, rate, no_fee),
        Hinge(True, planned + scaled.move_tolerance, rate, no_fee),
    ]


def release(scaled: Scaled, line: ScaledLine) -> Restriction:
    return Restriction(start_from=scaled.release)


def setup_release(scaled: Scaled, line: ScaledLine) -> Restriction:
    return Restriction(setup_from=scaled.setup_release)


def deadline(scaled: Scaled, line: ScaledLine) -> Restriction:
    return Restriction(end_by=scaled.deadline)


def fixed_start(scaled: Scaled, line: ScaledLine) -> Restriction:
    return Restriction(start_from=scaled.fixed_start, start_by=scaled.fixed_start)


def overtime(scaled: Scaled, line: ScaledLine) -> Restriction:
    """The line only seems to be open after its last stop, so a job that fits no shift must not wait."""
    return Restriction(end_by=line.last_ends)


# The window stays first, as G, BG and IT give its two hinges the paper's own rows.
COSTS: list[Callable[[Scaled, ScaledLine], list[Hinge]]] = [due_window, move_cost]
RESTRICTIONS: list[Callable[[Scaled, ScaledLine], Restriction]] = [
    release,
    setup_release,
    deadline,
    fixed_start,
    overtime,
]


def by_job(scaled: Scaled, values: Mapping[int, int]) -> Ints:
    """With 0 for the jobs that are not named."""
    array = np.zeros(len(scaled.ids), np.int64)
    array[list(values)] = list(values.values())
    return array
