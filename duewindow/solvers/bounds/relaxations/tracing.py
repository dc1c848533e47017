"""Reads the cheapest path from the labels of a forward sweep."""

import numpy as np

from duewindow.solvers.arrays import Ints
from duewindow.solvers.bounds.relaxations.network import (
    ARRIVAL,
    BEST,
    Network,
    Tolls,
    closing_cost,
    departure,
    label_before,
    opening_cost,
    value_by_arc,
)
from duewindow.solvers.bounds.relaxations.outsiders import Outsiders, trace_outsider
from duewindow.solvers.bounds.relaxations.units import DEAD, TOO_DEAR, Values
from duewindow.solvers.kernels import kernel, routine

_NO_JOB = -2  # not NOBODY, which is the neighbour of a job that comes first


@kernel
def cheapest_path(network: Network, tolls: Tolls, outsiders: Outsiders, labels: Values) -> tuple[int, Ints]:
    """Its value, and three rows: its jobs, the columns in which they end, and those in which they depart."""
    value, state, leaves = _best_last_node(network, tolls, labels)
    path = np.empty((3, len(network.opening_by_column)), np.int64)
    length, next_job = 0, _NO_JOB
    while state >= 0:
        column = departure(network, state, leaves)
        waited = label_before(network, labels, state, column, next_job)
        if waited >= TOO_DEAR:
            break
        while label_before(network, labels, state, column - 1, next_job) <= waited:
            column -= 1
        path[1, length], path[2, length] = column, leaves
        if state < len(network.arcs):
            job = state
            state, leaves = _best_source(network, tolls, labels, job, column, next_job)
            next_job = job
        else:
            cluster, next_job = state - len(network.arcs), _NO_JOB
            job, state, leaves = trace_outsider(network, tolls, outsiders, labels, cluster, column)
        path[0, length] = job
        length += 1
    return value, path[:, :length][:, ::-1].copy()


@routine
def _best_last_node(network: Network, tolls: Tolls, labels: Values) -> tuple[int, int, int]:
    least, last, last_column = DEAD, -1, 0
    waiting_is_free = network.closing_by_column[-1] == 0
    for index, state in enumerate(network.states):
        for column in range(max(state.stop - 1, state.first) if waiting_is_free else state.first, state.stop):
            value = labels[BEST, state.offset + column]
            if value < TOO_DEAR and value + closing_cost(network, tolls, index, column) < least:
                least, last, last_column = value + closing_cost(network, tolls, index, column), index, column
    return least, last, last_column


@routine
def _best_source(
    network: Network, tolls: Tolls, labels: Values, job: int, column: int, next_job: int
) -> tuple[int, int]:
    """The state before the job, or -1 if it comes first, and the column in which that departs."""
    least, best = opening_cost(network, tolls, job, column), -1
    arrival = labels[ARRIVAL, network.states[job].offset + column]
    for source in range(len(network.states)):
        if least <= arrival:
            break
        if source != next_job and network.states[source].first < column:
            value = value_by_arc(network, tolls, labels, source, job, column)
            if value < least:
                least, best = value, source
    return best, departure(network, best, column - network.arcs[job, best].length) if best >= 0 else 0
