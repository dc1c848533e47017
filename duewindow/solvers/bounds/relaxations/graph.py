"""The path relaxation as an explicit graph of the nodes and arcs that pruning has left.

Nodes are in order of time, and node 0 is the machine's start. A node stands for "this job has ended by
this cell": a path reaches it by running the job, or by waiting from the node one cell before.
"""

from typing import NamedTuple

import numpy as np

from duewindow.solvers.bounds.relaxations.sweep import BEST, MARGIN, Network, arc_value, extended, merged
from duewindow.solvers.bounds.relaxations.units import DEAD, TOO_DEAR, Values
from duewindow.solvers.kernels import inlined, kernel, routine, unsigned
from duewindow.solvers.problem import Ints, Records

NONE = -1
NODE = np.dtype(
    [
        ("job", np.int16),
        ("may_finish", np.bool_),
        ("cell", np.int32),
        ("cost", np.int32),
        ("waits_from", np.int32),
        ("arcs_end", np.int32),  # its incoming arcs follow those of the node before
    ],
    align=True,
)
LABEL = np.dtype([("best", np.int32), ("second", np.int32), ("neighbour", np.int32), ("job", np.int32)])


class Graph(NamedTuple):
    nodes: Records
    tails: Values  # by arc
    arc_cost: Values  # [job, previous job]; the last column is the machine's start


def allocate(arc_cost: Values, nodes: int, arcs: int) -> Graph:
    """Room for a graph, with the start node in place. Untouched room takes no memory."""
    graph = Graph(np.empty(nodes + 1, NODE).view(np.recarray), np.empty(arcs, np.int32), arc_cost)
    graph.nodes[0] = (len(arc_cost), False, 0, 0, NONE, 0)
    return graph


def trimmed(graph: Graph, node_count: int) -> Graph:
    nodes = graph.nodes[:node_count]
    return Graph(nodes, graph.tails[: nodes[-1].arcs_end], graph.arc_cost)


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
        label.best, label.second, label.neighbour, best, second, neighbour
    )


@kernel
def extract(network: Network, labels: Values, after: Values, prices: Values, limit: int, graph: Graph) -> int:
    """Fill the graph with what lies on a path within `limit`. Returns the node count, or 0 if it is full."""
    size, columns = after.shape
    node_at = np.full((size, columns), NONE, np.int32)
    node_count, arc_count = 1, 0
    for column in range(MARGIN, columns):
        for job in range(size):
            if labels[job, BEST, column] + after[job, column] > limit:
                continue
            if node_count == len(graph.nodes) or arc_count + size > len(graph.tails):
                return 0
            room = limit - (network.node_cost[job, column] - prices[job]) - after[job, column]
            if column >= network.opening_column[job] and network.opening_cost[job] <= room:
                graph.tails[arc_count] = 0
                arc_count += 1
            for source in range(size):
                tail = node_at[source, max(column - network.arc_length[job, source], 0)]
                if tail != NONE and arc_value(network, labels, source, job, column) <= room:
                    graph.tails[arc_count] = tail
                    arc_count += 1
            node = graph.nodes[node_count]
            node.job, node.cell, node.may_finish, node.cost = (
                job,
                column - MARGIN,
                True,
                network.node_cost[job, column],
            )
            node.waits_from, node.arcs_end = node_at[job, column - 1], arc_count
            node_at[job, column] = node_count
            node_count += 1
    return node_count


@inlined
def label_node(graph: Graph, prices: Values, labels: Records, index: int) -> None:
    """The two best paths to a node, given those to the nodes before it."""
    node, label = graph.nodes[index], labels[index]
    job = unsigned(node.job)
    best = second = DEAD << 16  # with the neighbour in the low bits, so that no branch is needed
    for arc in range(unsigned(graph.nodes[index - 1].arcs_end), unsigned(node.arcs_end)):
        tail = graph.tails[arc]
        source = unsigned(labels[unsigned(tail)].job)
        value = (value_before(labels, tail, node.job) + graph.arc_cost[job, source]) << 16 | np.int64(source)
        second = min(second, max(best, value))
        best = min(best, value)
    cost = node.cost - prices[job]
    label.best, label.second = extended(best >> 16, cost), extended(second >> 16, cost)
    label.neighbour, label.job = best & 0xFFFF, node.job
    if node.waits_from != NONE:
        earlier = labels[node.waits_from]
        _merge(labels, index, earlier.best, earlier.second, earlier.neighbour)


@inlined
def label_start(graph: Graph, labels: Records) -> None:
    labels[0].best, labels[0].second, labels[0].neighbour, labels[0].job = 0, 0, NONE, graph.nodes[0].job


@kernel
def forward(graph: Graph, prices: Values, labels: Records) -> tuple[int, Ints]:
    """Label every node, and return the value and the jobs of the cheapest path."""
    label_start(graph, labels)
    value, last = DEAD, 0
    for index in range(1, len(graph.nodes)):
        label_node(graph, prices, labels, index)
        if graph.nodes[index].may_finish and labels[index].best < min(value, TOO_DEAR):
            value, last = labels[index].best, index

    path = []
    next_job = len(prices) + 1
    while last:
        node = graph.nodes[last]
        waits = node.waits_from != NONE
        if waits and value_before(labels, node.waits_from, next_job) <= value_before(labels, last, next_job):
            last = node.waits_from
        else:
            path.append(np.int64(node.job))
            last, next_job = _best_tail(graph, labels, last, next_job), node.job
    return value, np.array(path)[::-1].copy()


@routine
def _best_tail(graph: Graph, labels: Records, index: int, next_job: int) -> int:
    job = graph.nodes[index].job
    best, best_tail = DEAD, 0
    for arc in range(graph.nodes[index - 1].arcs_end, graph.nodes[index].arcs_end):
        tail = graph.tails[arc]
        value = value_before(labels, tail, job) + graph.arc_cost[job, labels[tail].job]
        if labels[tail].job != next_job and value < best:
            best, best_tail = value, tail
    return best_tail


@kernel
def backward(graph: Graph, prices: Values, labels: Records) -> None:
    """Label every node with the two best paths that go on from it with another job."""
    for index in range(len(graph.nodes)):
        label = labels[index]
        label.best, label.second, label.neighbour = DEAD, DEAD, NONE
    for index in range(len(graph.nodes) - 1, 0, -1):
        node, label = graph.nodes[index], labels[index]
        if node.waits_from != NONE:
            _merge(labels, node.waits_from, label.best, label.second, label.neighbour)
        for arc in range(graph.nodes[index - 1].arcs_end, node.arcs_end):
            tail = graph.tails[arc]
            _merge(
                labels,
                tail,
                value_from_arc(graph, prices, labels, graph.nodes[tail].job, index),
                DEAD,
                node.job,
            )


@inlined
def value_from_arc(graph: Graph, prices: Values, after: Records, source: int, head: int) -> int:
    """The best path that starts with an arc from job `source` into the node."""
    node = graph.nodes[head]
    rest = min(value_before(after, head, source), 0 if node.may_finish else DEAD)
    return extended(rest, node.cost - prices[node.job] + graph.arc_cost[node.job, source])


@kernel
def compact(graph: Graph, prices: Values, before: Records, after: Records, limit: int) -> int:
    """Drop, in place, every arc and node that lies on no path within `limit`. Returns the node count."""
    renumbered = np.full(len(graph.nodes), NONE, np.int32)
    renumbered[0] = 0
    node_count, arc_count, arcs_start = 1, 0, 0
    for index in range(1, len(graph.nodes)):
        node, first_kept = graph.nodes[index], arc_count
        for arc in range(arcs_start, node.arcs_end):
            tail = graph.tails[arc]
            value = value_before(before, tail, node.job) + value_from_arc(
                graph, prices, after, before[tail].job, index
            )
            if value <= limit and renumbered[tail] != NONE:
                graph.tails[arc_count] = renumbered[tail]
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
    return node_count


@inlined
def _joined(before: Records, tail: int, after: Records, head: int) -> int:
    left, right = before[tail], after[head]
    clash = left.neighbour == right.neighbour
    value: int = min(left.best + right.second, left.second + right.best) if clash else left.best + right.best
    return value
