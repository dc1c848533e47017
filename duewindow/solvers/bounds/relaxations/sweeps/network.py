"""The nodes and arcs of one line's path relaxation, as tables.

A node is a *state*, which is a job or a cluster's outsider, with the *column* in which it ends. Columns are
the grid's cells, offset by MARGIN. Each state has a *band* of columns, and all bands lie in one long array.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from duewindow.solvers.arrays import Ints, Records
from duewindow.solvers.bounds.relaxations.sweeps.vectors import WIDTH
from duewindow.solvers.bounds.relaxations.units import DEAD, TOO_DEAR, Values
from duewindow.solvers.kernels import inlined, unsigned

MARGIN = WIDTH  # spare columns at both ends of the grid and of each band, so that a load never needs a test
BEST, SECOND, NEIGHBOUR, ARRIVAL = range(4)  # the rows of the labels; ARRIVAL is before the node's own cost
NOBODY = -1

STATE = np.dtype(
    [
        ("offset", np.int64),  # its node in a column is at `offset + column`
        ("first", np.int64),  # its band is the columns [first, stop), in whole blocks of WIDTH
        ("stop", np.int64),
        ("reach", np.int64),  # the length of its longest arc
        ("cluster", np.int64),
        ("opening_cost", np.int64),  # for coming first
        ("opening_column", np.int64),
        ("shortest_arc", np.int64),  # of those that lead to it
    ]
)
ARC = np.dtype([("cost", np.int32), ("length", np.int32), ("closed_at", np.int64)])

Bits = NDArray[np.uint8]
States = NDArray[np.uint32]


class Network(NamedTuple):
    states: Records
    arcs: Records  # [job, previous state]
    closed: Bits  # at `closed_at + column // WIDTH`, unless that is 0: a bit for each column without the arc
    opening_by_column: Values  # what coming first costs on top
    closing_by_column: Values


class Tolls(NamedTuple):
    """What the nodes and arcs cost at some prices."""

    nodes: Values
    entering: Values  # [cluster, column]: for an arc from another cluster, by where it ends
    leaving: Values  # for an arc to another cluster, by where it departs


def lay_out_bands(first_cell: Ints, stop_cell: Ints, alignment: int) -> tuple[Records, int]:
    """States whose bands hold these cells, and the length of the array for all their nodes."""
    states = np.zeros(len(first_cell), STATE).view(np.recarray)
    is_used = first_cell < stop_cell
    states.first = MARGIN + first_cell // alignment * alignment * is_used
    states.stop = MARGIN + -(-stop_cell // alignment) * alignment * is_used
    lengths = states.stop - states.first + 2 * MARGIN
    states.offset = np.cumsum(lengths) - lengths + MARGIN - states.first
    return states, int(lengths.sum())


def connect(
    states: Records, cost: Values, length: Ints, opening_by_column: Values, closing_by_column: Values
) -> Network:
    """`cost` and `length` are [job, previous state]. This fills in the states' `reach` and `shortest_arc`."""
    arcs, is_live = np.zeros(cost.shape, ARC).view(np.recarray), cost < TOO_DEAR
    arcs.cost, arcs.length = cost, np.minimum(length, len(opening_by_column)) * is_live
    states.reach = arcs.length.max(axis=0)
    states.shortest_arc[: len(arcs)] = arcs.length.min(axis=1, where=is_live, initial=WIDTH)
    return Network(states, arcs, np.zeros(1, np.uint8), opening_by_column, closing_by_column)


def mirrored(network: Network, nodes: int) -> Network:
    """The jobs' network with time and arcs reversed.

    Node i of the one is node `nodes - 1 - i` of the other.
    """
    size, columns = len(network.arcs), len(network.opening_by_column)
    states = network.states[:size].copy()
    mirror_bands(network.states, states, columns)
    states.offset = nodes - columns - states.offset
    states.opening_cost = states.opening_column = 0  # any job may come last, at any time
    arcs = network.arcs[:, :size].T
    by_column = (network.closing_by_column[::-1].copy(), network.opening_by_column[::-1].copy())
    return connect(states, arcs.cost, arcs.length, *by_column)


def mirror_bands(source: Records, target: Records, columns: int) -> None:
    target.first, target.stop = columns - source.stop[: len(target)], columns - source.first[: len(target)]


def mirrored_tolls(tolls: Tolls) -> Tolls:
    return Tolls(tolls.nodes[::-1].copy(), tolls.leaving[:, ::-1].copy(), tolls.entering[:, ::-1].copy())


@inlined
def departure(network: Network, source: int, column: int) -> int:
    """The column that stands for this one, as labels are dead before a band and stay the same after it."""
    state = network.states[unsigned(source)]
    held: int = min(max(column, state.first - 1), state.stop - 1)
    return held


@inlined
def label_before(network: Network, labels: Values, source: int, column: int, next_job: int) -> int:
    node = unsigned(network.states[unsigned(source)].offset + column)
    value: int = labels[SECOND if labels[NEIGHBOUR, node] == next_job else BEST, node]
    return value


@inlined
def arc_cost(network: Network, tolls: Tolls, source: int, leaves: int, job: int, column: int) -> int:
    """From the source, which departs in the column `leaves`, to the job's node; DEAD without an arc."""
    arc = network.arcs[unsigned(job), unsigned(source)]
    if arc.cost >= TOO_DEAR or (
        arc.closed_at and network.closed[arc.closed_at + column // WIDTH] >> column % WIDTH & 1
    ):
        return DEAD
    before, after = network.states[unsigned(source)].cluster, network.states[unsigned(job)].cluster
    cost: int = arc.cost
    if before != after:
        cost += (
            tolls.leaving[unsigned(before), unsigned(leaves)]
            + tolls.entering[unsigned(after), unsigned(column)]
        )
    return cost


@inlined
def value_by_arc(network: Network, tolls: Tolls, labels: Values, source: int, job: int, column: int) -> int:
    leaves = departure(network, source, column - network.arcs[unsigned(job), unsigned(source)].length)
    cost = arc_cost(network, tolls, source, leaves, job, column)
    return DEAD if cost == DEAD else min(label_before(network, labels, source, leaves, job) + cost, DEAD)


@inlined
def opening_cost(network: Network, tolls: Tolls, job: int, column: int) -> int:
    state = network.states[unsigned(job)]
    if column < state.opening_column:
        return DEAD
    cost: int = state.opening_cost + network.opening_by_column[column] + tolls.entering[state.cluster, column]
    return min(cost, DEAD)


@inlined
def closing_cost(network: Network, tolls: Tolls, state: int, column: int) -> int:
    cost: int = network.closing_by_column[column] + tolls.leaving[network.states[state].cluster, column]
    return cost
