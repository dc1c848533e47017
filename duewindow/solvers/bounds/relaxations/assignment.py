"""The cheapest way to give every job a successor, with no regard to time or to circles."""

from typing import NamedTuple

import numpy as np

from duewindow.solvers.arrays import NEVER, Ints
from duewindow.solvers.kernels import kernel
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
