"""What each job costs in each cell of time, above its least cost, and the prices and cuts on top of that.

A dead node stays too dear whatever is added to it here, as all multipliers together are smaller than the
distance between the two.
"""

import numpy as np

from duewindow.solvers.arrays import NEVER, Ints, Records
from duewindow.solvers.bounds.relaxations.end_ranges import EndRanges
from duewindow.solvers.bounds.relaxations.grid import Grid
from duewindow.solvers.bounds.relaxations.sweeps.network import MARGIN, Tolls
from duewindow.solvers.bounds.relaxations.sweeps.outsiders import Outsiders
from duewindow.solvers.bounds.relaxations.units import Values
from duewindow.solvers.costs import cost_piece, next_possible_end
from duewindow.solvers.kernels import inlined, kernel, routine
from duewindow.solvers.line import Line


@kernel
def cost_bands(line: Line, grid: Grid, ends: EndRanges, least: Ints, states: Records, costs: Ints) -> None:
    """Fill in the jobs' nodes. Where a job cannot end in a cell, its node is left as it is."""
    for job in range(len(least)):
        state, possible = states[job], 0
        for cell in range(state.first - MARGIN, min(state.stop - MARGIN, len(grid.starts))):
            first, last = grid.starts[cell], grid.starts[cell] + grid.step - 1
            if possible < first:  # it may lie many stops ahead, so it is kept
                possible = next_possible_end(line, job, max(first, ends.first[job]))
            cost = _cheapest_between(line, job, max(possible, ends.first[job]), min(last, ends.last[job]))
            if cost < NEVER:
                costs[state.offset + MARGIN + cell] = cost - least[job]


@kernel
def cost_buckets(
    line: Line, grid: Grid, ends: EndRanges, least: Ints, states: Records, bucket_length: int, costs: Ints
) -> None:
    """The same by [bucket, job], outside the bands."""
    for bucket in range(len(costs)):
        cell = bucket * bucket_length
        first, last = (
            grid.starts[cell],
            grid.starts[min(cell + bucket_length, len(grid.starts)) - 1] + grid.step - 1,
        )
        for job in range(len(least)):
            if not states[job].first <= MARGIN + cell < states[job].stop:
                cost = _cheapest_between(line, job, max(first, ends.first[job]), min(last, ends.last[job]))
                if cost < NEVER:
                    costs[bucket, job] = cost - least[job]


@routine
def _cheapest_between(line: Line, job: int, first: int, last: int) -> int:
    least = NEVER
    end = next_possible_end(line, job, first) if first <= last else NEVER
    while end <= last:
        cost, slope, until = cost_piece(line, job, end, 0)
        until = min(until, last)
        least = min(least, cost + min(slope, 0) * (until - end))
        if until == last or end >= line.jobs[job].settled_from:
            break
        end = next_possible_end(line, job, until + 1)
    return least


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
