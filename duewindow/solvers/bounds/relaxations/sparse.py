"""The path relaxation on an explicit graph, which can be refined until its best path is a schedule."""

from collections.abc import Callable

import numpy as np

from duewindow.solvers.bounds.relaxations.dense import DenseRelaxation
from duewindow.solvers.bounds.relaxations.graph import (
    LABEL,
    Graph,
    allocate,
    backward,
    compact,
    extract,
    forward,
    trimmed,
)
from duewindow.solvers.bounds.relaxations.interface import Relaxed, relaxed_path
from duewindow.solvers.bounds.relaxations.sublimation import refine, tracking_of
from duewindow.solvers.bounds.relaxations.units import Values
from duewindow.solvers.problem import Flags, Floats, Ints, Problem, Records

BYTES_PER_ARC = 60  # with its share of the nodes and labels, for a graph and its refinement


class SparseRelaxation:
    """Holds at most `room` arcs. To stay within that it lowers its cutoff, and so proves less."""

    graph: Graph

    def __init__(
        self, dense: DenseRelaxation, prices: Floats, cutoff: int, room: int, interrupt: Flags
    ) -> None:
        self.units, self.cutoff = dense.units, min(cutoff, dense.cutoff)
        self._room, self._interrupt = room, interrupt
        floor = dense.solve(prices).bound
        whole_prices, after = dense.look_both_ways(prices)
        self._arc_cost = np.column_stack((dense.forward.arc_cost, dense.forward.opening_cost))
        self._fit(
            floor,
            whole_prices,
            lambda limit, new: extract(dense.forward, dense.labels, after, whole_prices, limit, new),
        )
        self.prune(prices, cutoff)

    @property
    def work(self) -> int:
        return 2 * len(self.graph.tails) + 12 * len(self.graph.nodes)

    def solve(self, prices: Floats) -> Relaxed:
        whole_prices = self.units.prices(prices)
        return relaxed_path(self.units, whole_prices, *forward(self.graph, whole_prices, self._labels))

    def prune(self, prices: Floats, cutoff: int) -> None:
        self.cutoff = min(self.cutoff, cutoff)
        whole_prices = self.units.prices(prices)
        forward(self.graph, whole_prices, self._labels)
        limit = self.units.path_limit(self.cutoff, whole_prices)
        self.graph = trimmed(
            self.graph, compact(self.graph, whole_prices, self._labels, self._after(whole_prices), limit)
        )

    def track(self, problem: Problem, jobs: Ints, prices: Floats, floor: int) -> None:
        """From now on every path runs these jobs exactly once, and in the order that `after` demands."""
        whole_prices, graph, tracking = self.units.prices(prices), self.graph, tracking_of(problem, jobs)
        after = self._after(whole_prices)
        self._fit(
            floor,
            whole_prices,
            lambda limit, new: refine(
                graph, tracking, whole_prices, after, limit, new, self._labels, self._interrupt
            ),
        )
        self.prune(prices, self.cutoff)

    def end_cells(self, job: int) -> Ints:
        """The cells in which the job can still end."""
        nodes = self.graph.nodes
        return np.unique(nodes.cell[(nodes.job == job) & (np.diff(nodes.arcs_end, prepend=0) > 0)])

    def neighbours(self) -> Flags:
        """[previous job, job]: whether any arc between them is left."""
        nodes, marks = self.graph.nodes, np.zeros(self._arc_cost.T.shape, np.bool_)
        marks[nodes.job[self.graph.tails], np.repeat(nodes.job, np.diff(nodes.arcs_end, prepend=0))] = True
        return marks

    def _after(self, whole_prices: Values) -> Records:
        labels = _new_labels(len(self.graph.nodes))
        backward(self.graph, whole_prices, labels)
        return labels

    def _fit(self, floor: int, whole_prices: Values, fill: Callable[[int, Graph], int]) -> None:
        graph = allocate(self._arc_cost, self._room // 2, self._room)
        self._labels = _new_labels(len(graph.nodes))
        while not (node_count := fill(self.units.path_limit(self.cutoff, whole_prices), graph)):
            if self.cutoff <= floor + 1 or self._interrupt[0]:
                self.cutoff, node_count = min(floor, self.cutoff), 1
                break
            self.cutoff = floor + max(1, (self.cutoff - floor) * 3 // 4)
        self.graph = trimmed(graph, node_count)


def _new_labels(count: int) -> Records:
    return np.empty(count, LABEL)
