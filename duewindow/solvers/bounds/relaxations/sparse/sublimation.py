"""Makes a graph's paths run some more jobs exactly once, by splitting each node by which are done.

This is Tanaka and Araki's successive sublimation. What earlier rounds track lives on in the shape of
the graph, so there is no limit on the number of jobs.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from duewindow.solvers.arrays import Flags, Ints, Records
from duewindow.solvers.bounds.relaxations.sparse.graph import (
    JUNCTION_NAMES,
    NONE,
    Graph,
    label_node,
    label_start,
    value_before,
    value_from_arc,
)
from duewindow.solvers.bounds.relaxations.units import Values
from duewindow.solvers.kernels import kernel
from duewindow.solvers.problem import Problem


class Tracking(NamedTuple):
    """Sets of the tracked jobs, as bits; each array is by job."""

    own: Ints
    needed: Ints  # done before the job runs
    barred: Ints  # not yet done when it runs, beside itself
    everything: int


def tracking_of(problem: Problem, jobs: Ints) -> Tracking:
    bits = 1 << np.arange(len(jobs))
    own, needed, barred = np.zeros((3, problem.size + JUNCTION_NAMES), np.int64)
    own[jobs] = bits
    needed[: problem.size], barred[: problem.size] = (
        bits @ problem.precedes[jobs],
        problem.precedes[:, jobs] @ bits,
    )
    return Tracking(own, needed, barred, int(bits.sum()))


@kernel
def refine(
    graph: Graph,
    tracking: Tracking,
    prices: Values,
    after: Records,
    limit: int,
    refined: Graph,
    labels: Records,
    interrupt: Flags,
) -> int:
    """Fill `refined` with the paths within `limit`. Returns its node count; 0 if full or interrupted."""
    ahead = _tracked_ahead(graph, tracking)
    copies_end = np.empty(len(graph.nodes) + 1, np.int32)  # node i becomes [copies_end[i], copies_end[i + 1])
    copies_end[0], copies_end[1] = 0, 1
    done_at = np.empty(len(refined.nodes), np.int16)
    done_at[0] = 0
    label_start(refined, labels)

    # What reaches the node at hand, by set of done jobs.
    most_arcs = 0
    for index in range(1, len(graph.nodes)):
        most_arcs = max(most_arcs, graph.nodes[index].arcs_end - graph.nodes[index - 1].arcs_end)
    arcs = np.empty((tracking.everything + 1, most_arcs), graph.arcs.dtype)
    arc_counts = np.zeros(tracking.everything + 1, np.int32)
    waits_from = np.full(tracking.everything + 1, NONE, np.int32)
    reached = np.empty(tracking.everything + 1, np.int32)

    node_count, arc_count = 1, 0
    for index in range(1, len(graph.nodes)):
        node, reached_count = graph.nodes[index], 0
        job, overdue = node.job, tracking.everything & ~ahead[index]
        if node.waits_from != NONE:
            for copy in range(copies_end[node.waits_from], copies_end[node.waits_from + 1]):
                if done_at[copy] & overdue == overdue and labels[copy].best + after[index].best <= limit:
                    waits_from[done_at[copy]] = copy
                    reached[reached_count] = done_at[copy]
                    reached_count += 1
        own, is_run = tracking.own[job], node.line != NONE
        needed, barred = tracking.needed[job] * is_run | overdue & ~own, tracking.barred[job] * is_run | own
        for place in range(graph.nodes[index - 1].arcs_end, node.arcs_end):
            from_node = graph.arcs[place].from_node
            room = limit - value_from_arc(graph, prices, after, place, index)
            for copy in range(copies_end[from_node], copies_end[from_node + 1]):
                done = done_at[copy]
                if done & needed == needed and not done & barred and value_before(labels, copy, job) <= room:
                    done |= own
                    if arc_counts[done] == 0 and waits_from[done] == NONE:
                        reached[reached_count] = done
                        reached_count += 1
                    arc = arcs[done, arc_counts[done]]
                    arc.from_node, arc.cost = copy, graph.arcs[place].cost
                    arc_counts[done] += 1

        for done in reached[:reached_count]:
            if (
                node_count == len(refined.nodes)
                or arc_count + arc_counts[done] > len(refined.arcs)
                or interrupt[0]
            ):
                return 0
            for place in range(arc_counts[done]):
                refined.arcs[arc_count + place] = arcs[done, place]
            arc_count += arc_counts[done]
            refined.nodes[node_count] = node
            new = refined.nodes[node_count]
            new.waits_from, new.arcs_end, done_at[node_count] = waits_from[done], arc_count, done
            label_node(refined, prices, labels, node_count)
            arc_counts[done], waits_from[done] = 0, NONE
            node_count += 1
        copies_end[index + 1] = node_count
    return node_count if copies_end[-1] > copies_end[-2] else 1


@kernel
def _tracked_ahead(graph: Graph, tracking: Tracking) -> NDArray[np.int16]:
    """By node: the tracked jobs that some path runs after it."""
    ahead = np.zeros(len(graph.nodes), np.int16)
    for index in range(len(graph.nodes) - 1, 0, -1):
        node = graph.nodes[index]
        if node.waits_from != NONE:
            ahead[node.waits_from] |= ahead[index]
        for arc in range(graph.nodes[index - 1].arcs_end, node.arcs_end):
            ahead[graph.arcs[arc].from_node] |= ahead[index] | tracking.own[node.job]
    return ahead
