"""Groups the jobs between which setups are small: the families, whether or not the instance names them."""

import numpy as np

from duewindow.solvers.arrays import Floats, Ints
from duewindow.solvers.line import Arcs, Line

MOST_CLUSTERS = 64


def find_clusters(line: Line, time_price: float) -> Ints:
    """By job, a number from 0 on. All are 0 where the setups show no clear clusters. Any answer is valid."""
    clusters, jobs = np.zeros(len(line.jobs), np.int64), np.flatnonzero(line.may_run)
    clusters[jobs] = _single_linkage(line.arcs(jobs), time_price)
    return clusters


def _single_linkage(arcs: Arcs, time_price: float) -> Ints:
    """Cut where the cost of a round trip between two clusters jumps most."""
    size = arcs.time.shape[1]
    effort = arcs.cost[:-1] + time_price * arcs.time[:-1]
    usual = float(effort.mean(where=arcs.allowed[:-1])) if arcs.allowed[:-1].any() else 0.0
    cluster = np.zeros(size, np.int64)
    if not usual or size < 4:
        return cluster
    effort[~arcs.allowed[:-1]] = 2 * usual
    order, parents, lengths = _spanning_tree(effort + effort.T)

    steps = np.sort(lengths[1:])
    counts = size - np.arange(1, size - 1)  # of clusters, if the edges up to each step join them
    is_clear = (steps[1:] >= 1.5 * steps[:-1]) & (steps[1:] >= usual / 2) & (counts <= MOST_CLUSTERS)
    merit = np.diff(steps) * np.minimum(counts - 1, size - counts) * is_clear
    if merit.max() > 0:
        longest, count = steps[merit.argmax()], 0
        for job, parent, length in zip(order[1:], parents[1:], lengths[1:], strict=True):
            count += length > longest
            cluster[job] = count if length > longest else cluster[parent]
    return cluster


def _spanning_tree(distance: Floats) -> tuple[Ints, Ints, Floats]:
    """Prim's method. Returns the jobs in the order of joining, and for each its parent and their distance."""
    size = len(distance)
    order, lengths = np.zeros(size, np.int64), np.zeros(size)
    nearest, parent, is_outside = distance[0].copy(), np.zeros(size, np.int64), np.arange(size) > 0
    nearest[0] = np.inf
    for place in range(1, size):
        order[place] = job = nearest.argmin()
        lengths[place], nearest[job], is_outside[job] = nearest[job], np.inf, False
        is_nearer = (distance[job] < nearest) & is_outside
        nearest[is_nearer], parent[is_nearer] = distance[job, is_nearer], job
    return order, parent[order], lengths
