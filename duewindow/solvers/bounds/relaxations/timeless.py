"""Bounds on the setups that ignore time: an assignment of successors, and Held and Karp's arborescences."""

import math
from typing import NamedTuple

import numpy as np

from duewindow.solvers.arrays import NEVER, Floats, Ints
from duewindow.solvers.bounds.relaxations.interface import Prices, Relaxed
from duewindow.solvers.bounds.relaxations.units import Values
from duewindow.solvers.bounds.relaxations.wear_shares import reset_costs, wear_shares
from duewindow.solvers.kernels import kernel, routine
from duewindow.solvers.problem import Problem


def timeless_costs(problem: Problem) -> Ints:
    """[previous, next]: the least cost of that step on any line, or NEVER where it is barred.

    The last row is a line's start, and the last column its end. A job that follows itself is skipped.
    """
    size = problem.size
    costs = np.full((size + 1, size + 1), NEVER)
    for line in problem.unlike_lines:
        time, cost, allowed = line.arcs()
        gaps = time + line.jobs.duration
        allowed &= np.append(line.jobs.earliest_end, 0)[:, None] + gaps <= line.jobs.latest_end
        np.minimum(costs[:, :size], cost + line.finish_rate * gaps, out=costs[:, :size], where=allowed)
    costs[:size, size][~problem.precedes[:, ~problem.is_optional].any(axis=1)] = 0
    costs[size, size] = 0 if len(problem.lines) > 1 or problem.is_optional.all() else NEVER
    optional = np.flatnonzero(problem.is_optional)
    costs[optional, optional] = (problem.skip_cost - problem.least_costs)[optional]
    return costs


def prepay_resets(problem: Problem, costs: Ints) -> tuple[int, int]:
    """Makes a further line of each reset that the wear needs, in these `timeless_costs`.

    Returns the number of lines then, and what has been paid for them.
    """
    needed = max((limit.resets_needed for limit in wear_shares(problem)), default=0)
    if not needed:
        return len(problem.lines), 0
    resets = reset_costs(problem)
    price = min(line.reset[1] for line in problem.unlike_lines if line.campaign.may_reset)
    np.minimum(costs[-1, :-1], resets - price, out=costs[-1, :-1], where=resets < NEVER)
    costs[:, -1] = 0  # any job may end a campaign, and the one in force may hold none
    return len(problem.lines) + needed, needed * price


class Assignment(NamedTuple):
    """Built a row at a time by shortest augmenting paths. Each line has a row and a column of its own."""

    costs: Ints
    row_prices: Ints
    column_prices: Ints  # no cost is below the two prices together, so the rows done so far give a bound
    row_of: Ints  # by column; -1 while it is free

    @classmethod
    def begun(cls, costs: Ints, lines: int) -> "Assignment":
        places = np.minimum(np.arange(len(costs) - 1 + lines), len(costs) - 1)
        row_prices, column_prices = np.zeros((2, len(places)), np.int64)
        return cls(costs[np.ix_(places, places)], row_prices, column_prices, np.full(len(places), -1))

    @property
    def bound(self) -> int:
        return int(sum(self.row_prices.tolist()) + sum(self.column_prices.tolist()))


@kernel
def assign_rows(assignment: Assignment, first: int, stop: int) -> int:
    """Returns how many cells it looked at, or -1 if there is no assignment."""
    costs, row_prices, column_prices, row_of = assignment
    size, looks = len(costs), 0
    distance, came_from, is_reached = (
        np.empty(size, np.int64),
        np.empty(size, np.int64),
        np.empty(size, np.bool_),
    )
    for start in range(first, stop):
        distance.fill(NEVER)
        is_reached.fill(False)
        row, column, so_far = start, -1, 0
        while row >= 0:
            nearest = -1
            for other in range(size):
                if is_reached[other]:
                    continue
                if costs[row, other] < NEVER:
                    length = so_far + costs[row, other] - row_prices[row] - column_prices[other]
                    if length < distance[other]:
                        distance[other], came_from[other] = length, column
                if nearest < 0 or (distance[other], row_of[other]) < (distance[nearest], row_of[nearest]):
                    nearest = other
            if distance[nearest] == NEVER:
                return -1
            row, column, so_far, is_reached[nearest] = row_of[nearest], nearest, distance[nearest], True
            looks += size
        row_prices[start] += so_far
        for other in range(size):
            if is_reached[other] and other != column:
                row_prices[row_of[other]] += so_far - distance[other]
                column_prices[other] -= so_far - distance[other]
        while column >= 0:
            row_of[column] = row_of[came_from[column]] if came_from[column] >= 0 else start
            column = came_from[column]
    return looks


class ArborescenceRelaxation:
    """Each job is reached from a line's start, but may have any number of successors.

    The prices are for having a successor. The last one is that of the lines' starts.
    """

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
        cost, parents = _cheapest_arborescence(self._entering, prices.jobs)
        last = np.argmin(self._ending + prices.jobs)
        value = cost + self._lines * (self._ending + prices.jobs)[last] - float(wanted @ prices.jobs)
        slope = np.bincount(np.append(parents, [last] * self._lines), minlength=len(wanted)) - wanted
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
    costs, children = np.empty((size, size + 1)), np.empty((size, size + 1), np.int32)
    is_skipped = np.empty(size, np.bool_)
    for job in range(size):
        for parent in range(size + 1):
            costs[job, parent], children[job, parent] = entering[job, parent] + prices[parent], job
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
            for parent in range(size):
                if row[parent] < row[best] and node_of[parent] != node:
                    best = parent
            if row[best] == np.inf:
                return np.inf, np.zeros(size, np.int64)
            chosen[node, 0], chosen[node, 1], paid[node] = best, children[row_of[node], best], row[best]
            trail[length], place[node] = node, length
            node, length = node_of[best], length + 1
            if place[node] >= 0:
                _shrink(trail[place[node] : length], count, costs, children, paid, node_of, row_of, circle_of)
                node, length, count = count, place[node], count + 1
        for member in trail[:length]:
            place[member] = -2

    parents, is_replaced = np.empty(size, np.int64), np.zeros(count, np.bool_)
    for node in range(count - 1, -1, -1):
        if node != size and not is_replaced[node]:
            parent, inner = chosen[node, 0], chosen[node, 1]
            parents[inner] = inner if parent == size and is_skipped[inner] else parent
            while inner != node:
                is_replaced[inner], inner = True, circle_of[inner]
    return paid.sum(), parents


@routine
def _shrink(
    members: Ints,
    circle: int,
    costs: Floats,
    children: Values,
    paid: Floats,
    node_of: Ints,
    row_of: Ints,
    circle_of: Ints,
) -> None:
    row = row_of[circle] = row_of[members[0]]
    for member in members:
        circle_of[member], source = circle, row_of[member]
        for parent in range(len(node_of)):
            cost = costs[source, parent] - paid[member]
            if source == row or cost < costs[row, parent]:
                costs[row, parent], children[row, parent] = cost, children[source, parent]
    for job in range(len(node_of)):
        node_of[job] = circle if circle_of[node_of[job]] == circle else node_of[job]
