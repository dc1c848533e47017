"""Makes a graph's paths run some more jobs exactly once, by splitting each node by which are done.

This is Tanaka and Araki's successive sublimation. What earlier rounds track lives on in the shape of
the graph, so there is no limit on the number of jobs.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from duewindow.solvers.bounds.relaxations.graph import (
    NONE,
    Graph,
    label_node,
    label_start,
    value_before,
    value_from_arc,
)
from duewindow.solvers.bounds.relaxations.units import Values
from duewindow.solvers.kernels import kernel
from duewindow.solvers.problem import Flags, Ints, Problem, Records


class Tracking(NamedTuple):
    """Sets of the tracked jobs, as bits; each array is by job."""

    own: Ints
    needed: Ints  # done before the job runs
    barred: Ints  # not yet done when it runs
    everything: int


def tracking_of(problem: Problem, jobs: Ints) -> Tracking:
    bits = 1 << np.arange(len(jobs))
    own = np.zeros(problem.size + 1, np.int64)
    own[jobs] = bits
    return Tracking(
        own, bits @ problem.precedes[jobs], problem.precedes[:, jobs] @ bits | own[:-1], int(bits.sum())
    )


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
    tails = np.empty((tracking.everything + 1, len(prices) + 1), np.int32)
    tail_count = np.zeros(tracking.everything + 1, np.int32)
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
        needed = tracking.needed[job] | overdue & ~tracking.own[job]
        for arc in range(graph.nodes[index - 1].arcs_end, node.arcs_end):
            tail = graph.tails[arc]
            room = limit - value_from_arc(graph, prices, after, graph.nodes[tail].job, index)
            for copy in range(copies_end[tail], copies_end[tail + 1]):
                done = done_at[copy]
                if (
                    done & needed == needed
                    and not done & tracking.barred[job]
                    and value_before(labels, copy, job) <= room
                ):
                    done |= tracking.own[job]
                    if tail_count[done] == 0 and waits_from[done] == NONE:
                        reached[reached_count] = done
                        reached_count += 1
                    tails[done, tail_count[done]] = copy
                    tail_count[done] += 1

        for place in range(reached_count):
            done = reached[place]
            if (
                node_count == len(refined.nodes)
                or arc_count + tail_count[done] > len(refined.tails)
                or interrupt[0]
            ):
                return 0
            for arc in range(tail_count[done]):
                refined.tails[arc_count + arc] = tails[done, arc]
            arc_count += tail_count[done]
            refined.nodes[node_count] = node
            new = refined.nodes[node_count]
            new.may_finish = node.may_finish and done == tracking.everything
            new.waits_from, new.arcs_end, done_at[node_count] = waits_from[done], arc_count, done
            label_node(refined, prices, labels, node_count)
            tail_count[done], waits_from[done] = 0, NONE
            node_count += 1
        copies_end[index + 1] = node_count
    return node_count


@kernel
def _tracked_ahead(graph: Graph, tracking: Tracking) -> NDArray[np.int16]:
    """By node: the tracked jobs that some path runs after it."""
    ahead = np.zeros(len(graph.nodes), np.int16)
    for index in range(len(graph.nodes) - 1, 0, -1):
        node = graph.nodes[index]
        if node.waits_from != NONE:
            ahead[node.waits_from] |= ahead[index]
        for arc in range(graph.nodes[index - 1].arcs_end, node.arcs_end):
            ahead[graph.tails[arc]] |= ahead[index] | tracking.own[node.job]
    return ahead
