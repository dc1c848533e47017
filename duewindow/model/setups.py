"""Setups between jobs as arrays, whether they came as matrices or as changeovers."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from duewindow.model.changeovers import NO_RULE
from duewindow.model.decimals import SCALES
from duewindow.model.instance_fields import InstanceFields


class Setups(NamedTuple):
    """In the user's units. The last row is the initial state; pairs that cannot occur hold 0."""

    time: NDArray[np.float64]
    cost: NDArray[np.float64]
    allowed: NDArray[np.bool_]


def setups_of(instance: InstanceFields) -> Setups:
    time, cost = _from_matrices(instance) if instance.changeovers is None else _from_changeovers(instance)
    allowed = ~np.isnan(time)
    np.fill_diagonal(allowed, False)
    time[~allowed] = cost[~allowed] = 0
    return Setups(time, cost, allowed)


def _from_matrices(instance: InstanceFields) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    n = len(instance.jobs)
    time, cost = np.zeros((n + 1, n)), np.zeros((n + 1, n))
    for array, rows in ((time, instance.setup_times), (cost, instance.setup_costs)):
        for i, row in enumerate(rows or ()):
            array[i] = row  # null becomes NaN
    time[n] = instance.initial_setup_times or 0
    return time, cost


def _from_changeovers(instance: InstanceFields) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    table, rules = instance.rule_table(), instance.changeovers or []
    families = [table.index[job.family] for job in instance.jobs if job.family is not None]
    rule = np.full((len(families) + 1, len(families)), NO_RULE)
    rule[:-1] = table.rule[np.ix_(families, families)]
    if instance.machine.initial_family is not None:
        rule[-1] = table.rule[table.index[instance.machine.initial_family], families]
    # NO_RULE picks the 0 at the end of each list.
    times = np.array([*(np.nan if each.forbidden else each.time for each in rules), 0], dtype=np.float64)
    costs = np.array([*(each.cost for each in rules), 0], dtype=np.float64)
    return times[rule], costs[rule]


def scale_of(values: NDArray[np.float64]) -> int:
    """The least power of ten that makes all these exact decimals whole."""
    for scale in SCALES[:-1]:
        values = values[np.rint(values * scale) / scale != values]
        if not values.size:
            return scale
    return SCALES[-1]
