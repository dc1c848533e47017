"""The dynamic program's step from one line to the next, or to the end of the plan."""

import numpy as np

from duewindow.solvers.arrays import NEVER, Flags
from duewindow.solvers.bounds.proofs.expansion import Leg
from duewindow.solvers.bounds.proofs.labels import Layer, add_job, has_job
from duewindow.solvers.costs import clock_at
from duewindow.solvers.kernels import kernel, routine


@kernel
def close_line(leg: Leg, layer: Layer, fits_later: Flags) -> Layer:
    """Each label as the start of the next line. Its bound is infinite if the line cannot end there.

    A job that no later line can take is skipped here, and from then on counts as done.
    """
    closed = Layer(layer.labels.copy(), layer.done.copy())
    for index, label in enumerate(closed.labels):
        rate, stops = leg.line.finish_rate, leg.line.stops
        label.cost += min(
            rate * clock_at(stops, label.first),
            rate * clock_at(stops, label.last) + label.slope * (label.last - label.first),
        )
        label.parent, label.job, label.first, label.last, label.slope = index, len(fits_later), 0, 0, 0
        skipping = _skip_the_stranded(leg, closed, index, fits_later)
        label.cost += skipping if skipping < NEVER else 0
        label.bound = label.cost + leg.later_lines if skipping < NEVER else np.inf
        for job in range(len(fits_later) if skipping < NEVER else 0):
            label.bound += 0.0 if has_job(closed.done, index, job) else leg.prices[job]
    return closed


@routine
def _skip_the_stranded(leg: Leg, layer: Layer, label: int, fits_later: Flags) -> int:
    """Returns what that costs, or NEVER if one of them must run."""
    cost = 0
    for step in range(len(fits_later) + len(leg.links)):
        link = step - len(fits_later)
        job = step if link < 0 else leg.links[link, 1]
        is_stranded = not fits_later[job] if link < 0 else has_job(layer.done, label, leg.links[link, 0])
        if is_stranded and not has_job(layer.done, label, job):
            if leg.skip_excess[job] == NEVER:
                return NEVER
            cost += leg.skip_excess[job]
            add_job(layer.done, label, job)
    return cost
