"""Builds the explicit graph from the tables of the dense relaxation, and takes cuts out of it again."""

from typing import NamedTuple

import numpy as np

from duewindow.solvers.arrays import Flags, Ints, Records
from duewindow.solvers.bounds.relaxations.sparse.graph import JUNCTION_NAMES, NONE, Graph
from duewindow.solvers.bounds.relaxations.sweeps.network import (
    BEST,
    MARGIN,
    Network,
    Tolls,
    arc_cost,
    closing_cost,
    departure,
    label_before,
    opening_cost,
)
from duewindow.solvers.bounds.relaxations.units import TOO_DEAR, Values
from duewindow.solvers.kernels import inlined, kernel


class SweptLine(NamedTuple):
    """A line's tables, swept both ways at the same prices."""

    network: Network
    tolls: Tolls
    labels: Values
    onward: Values
    prices: Values
    may_stay_empty: bool


@kernel
def append_line(
    swept: SweptLine, line: int, limit: int, graph: Graph, node_count: int, interrupt: Flags
) -> int:
    """Add what lies on a path within `limit`, and then a junction.

    Returns the node count, or 0 if it is full.
    """
    network, tolls, labels, onward, prices, may_stay_empty = swept
    size, start, arc_count = len(network.arcs), node_count - 1, graph.nodes[node_count - 1].arcs_end
    node_at = np.full(len(onward), NONE, np.int32)
    for column in range(MARGIN, len(network.opening_by_column)):
        for job in range(size):
            state = network.states[job]
            at = state.offset + column
            if not state.first <= column < state.stop or labels[BEST, at] + onward[at] > limit:
                continue
            if node_count + 2 > len(graph.nodes) or arc_count + size + 1 > len(graph.arcs) or interrupt[0]:
                return 0
            own, room = tolls.nodes[at] + prices[job], limit - tolls.nodes[at] - onward[at]
            if tolls.nodes[at] < TOO_DEAR:
                if opening_cost(network, tolls, job, column) <= min(room, TOO_DEAR):
                    arc_count = _add_arc(
                        graph, arc_count, start, own + opening_cost(network, tolls, job, column)
                    )
                for source in range(size):
                    leaves = departure(network, source, column - network.arcs[job, source].length)
                    from_node = node_at[network.states[source].offset + leaves]
                    if from_node != NONE:
                        cost = arc_cost(network, tolls, source, leaves, job, column)
                        if (
                            cost < TOO_DEAR
                            and label_before(network, labels, source, leaves, job) + cost <= room
                        ):
                            arc_count = _add_arc(graph, arc_count, from_node, own + cost)
            _add_node(graph, node_count, job, line, column, node_at[at - 1], arc_count)
            node_at[at] = node_count
            node_count += 1

    for from_node in range(start + (not may_stay_empty), node_count):
        node, cost, value = graph.nodes[from_node], 0, 0
        if from_node > start:
            cost = closing_cost(network, tolls, node.job, node.column)
            has_arcs = node.arcs_end > graph.nodes[from_node - 1].arcs_end
            value = (
                labels[BEST, network.states[node.job].offset + node.column] + cost if has_arcs else limit + 1
            )
        if value <= limit:
            if arc_count == len(graph.arcs):
                return 0
            arc_count = _add_arc(graph, arc_count, from_node, cost)
    if node_count == len(graph.nodes):
        return 0
    _add_node(graph, node_count, _next_junction(graph, start, size), NONE, 0, NONE, arc_count)
    return node_count + 1


@kernel
def append_skips(jobs: Ints, costs: Values, size: int, graph: Graph, node_count: int) -> int:
    """For each job, a way through a node that skips it, and a way round. Returns as `append_line` does."""
    arc_count = graph.nodes[node_count - 1].arcs_end
    if node_count + 2 * len(jobs) > len(graph.nodes) or arc_count + 3 * len(jobs) > len(graph.arcs):
        return 0
    for job in jobs:
        junction = node_count - 1
        arc_count = _add_arc(graph, arc_count, junction, costs[job])
        _add_node(graph, node_count, job, NONE, 0, NONE, arc_count)
        arc_count = _add_arc(graph, _add_arc(graph, arc_count, junction, 0), node_count, 0)
        _add_node(graph, node_count + 1, _next_junction(graph, junction, size), NONE, 0, NONE, arc_count)
        node_count += 2
    return node_count


@kernel
def refund(graph: Graph, is_concerned: Flags, states: Records, tolls: Tolls) -> None:
    """Take these tolls off the arcs of the lines that are concerned.

    The last flag, for NONE, must be false.
    """
    for index in range(1, len(graph.nodes)):
        to_node = graph.nodes[index]
        entered = states[to_node.job].cluster if is_concerned[to_node.line] else NONE
        for arc in graph.arcs[graph.nodes[index - 1].arcs_end : to_node.arcs_end]:
            from_node = graph.nodes[arc.from_node]
            left = states[from_node.job].cluster if is_concerned[from_node.line] else NONE
            if entered != NONE:
                arc.cost -= tolls.nodes[states[to_node.job].offset + to_node.column]
                arc.cost -= tolls.entering[entered, to_node.column] if entered != left else 0
            if left != NONE and entered != left:
                arc.cost -= tolls.leaving[left, from_node.column]


@inlined
def _add_arc(graph: Graph, arc_count: int, from_node: int, cost: int) -> int:
    graph.arcs[arc_count].from_node, graph.arcs[arc_count].cost = from_node, cost
    return arc_count + 1


@inlined
def _add_node(
    graph: Graph, index: int, job: int, line: int, column: int, waits_from: int, arcs_end: int
) -> None:
    node = graph.nodes[index]
    node.job, node.line, node.column, node.waits_from, node.arcs_end = job, line, column, waits_from, arcs_end


@inlined
def _next_junction(graph: Graph, junction: int, size: int) -> int:
    name: int = size + (graph.nodes[junction].job - size + 1) % JUNCTION_NAMES
    return name
