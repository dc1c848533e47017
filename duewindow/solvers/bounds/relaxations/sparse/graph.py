"""The path relaxation as an explicit graph of the nodes and arcs that pruning has left.

One path runs through all lines, end to end, and then through the jobs that it skips. *Junctions* part these
stretches: node 0 is the first, and the last node is the last. Any other node stands for "this job has ended
by this cell": a path reaches it by running the job, or by waiting from the node one cell before.
"""

from typing import NamedTuple

import numpy as np

from duewindow.solvers.arrays import Ints, Records
from duewindow.solvers.bounds.relaxations.sweeps.two_best import extended, merged
from duewindow.solvers.bounds.relaxations.units import DEAD, TOO_DEAR, Values
from duewindow.solvers.kernels import inlined, kernel, routine, unsigned

NONE = -1
JUNCTION_NAMES = 3  # they take turns in the job numbers after the last, so that none looks like i -> j -> i
NODE = np.dtype(
    [
        ("job", np.int16),
        ("line", np.int16),  # NONE for a junction and for a skipped job
        ("column", np.int32),
        ("waits_from", np.int32),
        ("arcs_end", np.int32),  # its incoming arcs follow those of the node before
    ]
)
ARC = np.dtype([("from_node", np.int32), ("cost", np.int32)])  # with the next node's cost, but not its price
LABEL = np.dtype([("best", np.int32), ("second", np.int32), ("neighbour", np.int32), ("job", np.int32)])


class Graph(NamedTuple):
    nodes: Records
    arcs: Records


def allocate(jobs: int, nodes: int, arcs: int) -> Graph:
    """Room for a graph, with the first junction in place. Untouched room takes no memory."""
    graph = Graph(np.empty(nodes + 1, NODE), np.empty(arcs, ARC))
    graph.nodes[0] = (jobs, NONE, 0, NONE, 0)
    return graph


def trimmed(graph: Graph, node_count: int) -> Graph:
    return Graph(graph.nodes[:node_count], graph.arcs[: graph.nodes["arcs_end"][node_count - 1]])


@inlined
def value_before(labels: Records, node: int, next_job: int) -> int:
    label = labels[unsigned(node)]
    best, second = label.best, label.second
    value: int = second if label.neighbour == next_job else best
    return value


@inlined
def _merge(labels: Records, node: int, best: int, second: int, neighbour: int) -> None:
    label = labels[unsigned(node)]
    label.best, label.second, label.neighbour = merged(
        (label.best, label.second, label.neighbour), (best, second, neighbour)
    )


@inlined
def label_node(graph: Graph, prices: Values, labels: Records, index: int) -> None:
    """The two best paths to a node, given those to the nodes before it."""
    node, label = graph.nodes[unsigned(index)], labels[unsigned(index)]
    best = second = DEAD << 16  # with the neighbour in the low bits, so that no branch is needed
    for place in range(unsigned(graph.nodes[unsigned(index - 1)].arcs_end), unsigned(node.arcs_end)):
        arc = graph.arcs[place]
        value = (value_before(labels, arc.from_node, node.job) + arc.cost) << 16 | labels[
            unsigned(arc.from_node)
        ].job
        if value & 0xFFFF != best & 0xFFFF:  # a junction has many arcs from one job
            second = min(second, max(best, value))
        best = min(best, value)
    price = prices[unsigned(node.job)]
    label.best, label.second = extended(best >> 16, -price), extended(second >> 16, -price)
    label.neighbour, label.job = best & 0xFFFF, node.job
    if node.waits_from != NONE:
        earlier = labels[unsigned(node.waits_from)]
        _merge(labels, index, earlier.best, earlier.second, earlier.neighbour)


@inlined
def label_start(graph: Graph, labels: Records) -> None:
    labels[0].best, labels[0].second, labels[0].neighbour, labels[0].job = 0, 0, NONE, graph.nodes[0].job


@kernel
def forward(graph: Graph, prices: Values, labels: Records) -> tuple[int, Ints]:
    """Label every node. Returns the cheapest path's value, and its nodes but those that it waits into."""
    label_start(graph, labels)
    for index in range(1, len(graph.nodes)):
        label_node(graph, prices, labels, index)
    last = len(graph.nodes) - 1
    value = labels[last].best if last else DEAD

    path = [0]
    next_job = len(prices)
    while last and value < TOO_DEAR:
        node = graph.nodes[last]
        waits = node.waits_from != NONE
        if waits and value_before(labels, node.waits_from, next_job) <= value_before(labels, last, next_job):
            last = node.waits_from
        else:
            path.insert(1, last)
            last, next_job = _best_predecessor(graph, labels, last, next_job), node.job
    return value, np.array(path)


@routine
def _best_predecessor(graph: Graph, labels: Records, index: int, next_job: int) -> int:
    job = graph.nodes[index].job
    best, best_node = DEAD, 0
    for arc in graph.arcs[graph.nodes[index - 1].arcs_end : graph.nodes[index].arcs_end]:
        value = value_before(labels, arc.from_node, job) + arc.cost
        if labels[arc.from_node].job != next_job and value < best:
            best, best_node = value, arc.from_node
    return best_node


@kernel
def backward(graph: Graph, prices: Values, labels: Records) -> None:
    """Label every node with the two best paths that go on from it."""
    for index in range(len(graph.nodes)):
        label = labels[index]
        label.best, label.second, label.neighbour, label.job = DEAD, DEAD, NONE, graph.nodes[index].job
    labels[len(graph.nodes) - 1].best = labels[len(graph.nodes) - 1].second = 0
    for index in range(len(graph.nodes) - 1, 0, -1):
        node, label = graph.nodes[index], labels[index]
        if node.waits_from != NONE:
            _merge(labels, node.waits_from, label.best, label.second, label.neighbour)
        for place in range(graph.nodes[index - 1].arcs_end, node.arcs_end):
            value = value_from_arc(graph, prices, labels, place, index)
            _merge(labels, graph.arcs[unsigned(place)].from_node, value, DEAD, node.job)


@inlined
def value_from_arc(graph: Graph, prices: Values, after: Records, place: int, to_node: int) -> int:
    """The best path that starts with the arc."""
    arc = graph.arcs[unsigned(place)]
    rest = value_before(after, to_node, after[unsigned(arc.from_node)].job)
    return extended(rest, arc.cost - prices[unsigned(after[unsigned(to_node)].job)])


@kernel
def compact(graph: Graph, prices: Values, before: Records, after: Records, limit: int) -> int:
    """Drop, in place, every arc and node that lies on no path within `limit`. Returns the node count."""
    renumbered = np.full(len(graph.nodes), NONE, np.int32)
    renumbered[0] = 0
    node_count, arc_count, arcs_start = 1, 0, 0
    for index in range(1, len(graph.nodes)):
        node, first_kept = graph.nodes[index], arc_count
        for place in range(arcs_start, node.arcs_end):
            from_node, cost = graph.arcs[place].from_node, graph.arcs[place].cost
            value = value_before(before, from_node, node.job) + value_from_arc(
                graph, prices, after, place, index
            )
            if value <= limit and renumbered[from_node] != NONE:
                graph.arcs[arc_count].from_node, graph.arcs[arc_count].cost = renumbered[from_node], cost
                arc_count += 1
        arcs_start, waits_from = node.arcs_end, NONE
        if node.waits_from != NONE and _joined(before, node.waits_from, after, index) <= limit:
            waits_from = renumbered[node.waits_from]
        if arc_count > first_kept or waits_from != NONE:
            graph.nodes[node_count] = node
            kept = graph.nodes[node_count]
            kept.waits_from, kept.arcs_end = waits_from, arc_count
            renumbered[index] = node_count
            node_count += 1
    return node_count if renumbered[-1] != NONE else 1


@inlined
def _joined(before: Records, from_node: int, after: Records, to_node: int) -> int:
    left, right = before[from_node], after[to_node]
    clash = left.neighbour == right.neighbour
    value: int = min(left.best + right.second, left.second + right.best) if clash else left.best + right.best
    return value
