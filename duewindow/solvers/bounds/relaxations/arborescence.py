"""Held and Karp's bound on the setups, which ignores time.

Each job is reached from a line's start, but may have any number of successors. The prices are for having a
successor. The last one is that of the lines' starts.
"""

import math

import numpy as np

from duewindow.solvers.arrays import NEVER, Floats, Ints
from duewindow.solvers.bounds.relaxations.interface import Prices, Relaxed
from duewindow.solvers.bounds.relaxations.units import Values
from duewindow.solvers.kernels import kernel, routine


class ArborescenceRelaxation:
    def __init__(self, costs: Ints, lines: int, base: int, cutoff: int) -> None:
        """`costs` is as `timeless_costs` gives it, and `base` is the sum of the jobs' least costs."""
        self.cutoff, self.caps = cutoff, np.full(len(costs), np.inf)
        self._base, self._lines = base, lines
        steps = np.where(costs < NEVER, costs.astype(np.float64), np.inf)
        self._entering, self._ending = np.ascontiguousarray(steps.T[:-1]), steps[:, -1]

    @property
    def work(self) -> int:
        return 5 * self._entering.size

    def solve(self, prices: Prices) -> Relaxed:
        wanted = np.append(np.ones(len(self._entering)), self._lines)
        cost, tails = _cheapest_arborescence(self._entering, prices.jobs)
        last = np.argmin(self._ending + prices.jobs)
        value = cost + self._lines * (self._ending + prices.jobs)[last] - float(wanted @ prices.jobs)
        slope = np.bincount(np.append(tails, [last] * self._lines), minlength=len(wanted)) - wanted
        if np.inf in (cost, self._ending[last]):
            return Relaxed(prices, float(NEVER), NEVER, slope, [])
        noise = 1e-11 * (
            abs(cost) + len(wanted) * float(np.abs(prices.jobs).max())
        )  # far above a float's error
        return Relaxed(prices, value, self._base + math.ceil(value - noise), slope, [])

    def prune(self, prices: Prices, cutoff: int) -> None:
        """Its arcs have no times, so there is little to gain."""


@kernel
def _cheapest_arborescence(entering: Floats, prices: Floats) -> tuple[float, Ints]:
    """Edmonds's method.

    `entering` is [job, previous]. Returns the cost, and whose price each job's arc pays.
    """
    size = len(entering)
    costs, heads = np.empty((size, size + 1)), np.empty((size, size + 1), np.int32)
    is_skipped = np.empty(size, np.bool_)
    for job in range(size):
        for tail in range(size + 1):
            costs[job, tail], heads[job, tail] = entering[job, tail] + prices[tail], job
        is_skipped[job] = costs[job, job] < costs[job, size]
        costs[job, size] = min(costs[job, size], costs[job, job])

    # Circles shrink to new nodes, numbered after the root. Each keeps its arcs in the row of one member.
    node_of, row_of, circle_of = np.arange(size + 1), np.arange(2 * size + 1), np.full(2 * size + 1, -1)
    chosen, paid = np.zeros((2 * size + 1, 2), np.int64), np.zeros(2 * size + 1)
    trail, place = np.empty(size, np.int64), np.full(2 * size + 1, -1)  # -1: not seen; -2: joined to the root
    place[size], count = -2, size + 1
    for start in range(size):
        node, length = node_of[start], 0
        while place[node] != -2:
            row, best = costs[row_of[node]], size
            for tail in range(size):
                if row[tail] < row[best] and node_of[tail] != node:
                    best = tail
            if row[best] == np.inf:
                return np.inf, np.zeros(size, np.int64)
            chosen[node, 0], chosen[node, 1], paid[node] = best, heads[row_of[node], best], row[best]
            trail[length], place[node] = node, length
            node, length = node_of[best], length + 1
            if place[node] >= 0:
                _shrink(trail[place[node] : length], count, costs, heads, paid, node_of, row_of, circle_of)
                node, length, count = count, place[node], count + 1
        for member in trail[:length]:
            place[member] = -2

    tails, is_replaced = np.empty(size, np.int64), np.zeros(count, np.bool_)
    for node in range(count - 1, -1, -1):
        if node != size and not is_replaced[node]:
            tail, inner = chosen[node, 0], chosen[node, 1]
            tails[inner] = inner if tail == size and is_skipped[inner] else tail
            while inner != node:
                is_replaced[inner], inner = True, circle_of[inner]
    return paid.sum(), tails


@routine
def _shrink(
    members: Ints,
    circle: int,
    costs: Floats,
    heads: Values,
    paid: Floats,
    node_of: Ints,
    row_of: Ints,
    circle_of: Ints,
) -> None:
    row = row_of[circle] = row_of[members[0]]
    for member in members:
        circle_of[member], source = circle, row_of[member]
        for tail in range(len(node_of)):
            cost = costs[source, tail] - paid[member]
            if source == row or cost < costs[row, tail]:
                costs[row, tail], heads[row, tail] = cost, heads[source, tail]
    for job in range(len(node_of)):
        node_of[job] = circle if circle_of[node_of[job]] == circle else node_of[job]
