"""Puts the prices and the cuts' weights into a network's costs.

A dead node stays too dear whatever is added to it here, as all multipliers together are smaller than the
distance between the two.
"""

import numpy as np

from duewindow.solvers.arrays import Records
from duewindow.solvers.bounds.relaxations.grid import Grid
from duewindow.solvers.bounds.relaxations.network import MARGIN, Tolls
from duewindow.solvers.bounds.relaxations.outsiders import Outsiders
from duewindow.solvers.bounds.relaxations.units import Values
from duewindow.solvers.kernels import inlined, kernel


@kernel
def charge_prices(costs: Values, prices: Values, states: Records, nodes: Values) -> None:
    for job, price in enumerate(prices):
        band = slice(states[job].offset + states[job].first, states[job].offset + states[job].stop)
        source, target = costs[band], nodes[band]
        for node in range(len(source)):
            target[node] = source[node] - price


@kernel
def charge_cuts(
    cuts: Records, weights: Values, grid: Grid, states: Records, tolls: Tolls, outsiders: Outsiders
) -> None:
    """Add the cuts to the jobs' nodes, and set the tolls for entering and leaving a cluster.

    A run earns the weights of the cuts that it overlaps: those that have begun when it is left, less those
    that were over when it was entered.
    """
    tolls.entering.fill(0)
    tolls.leaving.fill(0)
    for index, cut in enumerate(cuts):
        weight, stop = weights[index], np.searchsorted(grid.starts, cut.last + 1)
        first = np.searchsorted(grid.starts, cut.first + (grid.step if cut.earlier >= 0 else 0))
        if weight and cut.earlier >= 0:
            _charge(states, tolls, outsiders, cut.job, 0, stop, weight)
            _charge(states, tolls, outsiders, cut.earlier, 0, first, -weight)
        elif weight and first < stop:
            _charge(states, tolls, outsiders, cut.job, first, stop, weight)
            tolls.leaving[states[cut.job].cluster, MARGIN + first] -= weight
            tolls.entering[states[cut.job].cluster, MARGIN + stop] += weight
    for cluster in range(len(tolls.entering)):
        entering, leaving = tolls.entering[cluster], tolls.leaving[cluster]
        entered = left = 0
        for column in range(len(entering)):
            entered, left = entered + entering[column], left + leaving[column]
            entering[column], leaving[column] = entered, left


@inlined
def _charge(
    states: Records, tolls: Tolls, outsiders: Outsiders, job: int, first: int, stop: int, weight: int
) -> None:
    """To the cells [first, stop). A bucket that holds only some of them gets a reward, but no penalty."""
    state = states[job]
    start = state.offset + max(MARGIN + first, state.first)
    band = tolls.nodes[start : max(state.offset + min(MARGIN + stop, state.stop), start)]
    for node in range(len(band)):
        band[node] += weight
    if len(outsiders.job_costs):
        length = outsiders.bucket_length
        part = length - 1 if weight > 0 else 0
        for bucket in range((first + part) // length, (stop + length - 1 - part) // length):
            outsiders.job_costs[bucket, job] += weight
