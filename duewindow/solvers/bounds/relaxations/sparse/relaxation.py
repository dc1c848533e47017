"""The path relaxation on an explicit graph, which can be refined until its best path is a schedule."""

from collections.abc import Callable

import numpy as np

from duewindow.solvers.arrays import NEVER, Flags, Ints, Records
from duewindow.solvers.bounds.relaxations.dense.relaxation import DenseRelaxation
from duewindow.solvers.bounds.relaxations.interface import Path, Prices, Relaxed
from duewindow.solvers.bounds.relaxations.sparse.extraction import (
    SweptLine,
    append_line,
    append_skips,
    refund,
)
from duewindow.solvers.bounds.relaxations.sparse.graph import (
    JUNCTION_NAMES,
    LABEL,
    NONE,
    Graph,
    allocate,
    backward,
    compact,
    forward,
    trimmed,
)
from duewindow.solvers.bounds.relaxations.sparse.sublimation import refine, tracking_of
from duewindow.solvers.bounds.relaxations.sweeps.network import MARGIN, Tolls
from duewindow.solvers.bounds.relaxations.sweeps.node_costs import charge_cuts
from duewindow.solvers.bounds.relaxations.sweeps.outsiders import NO_OUTSIDERS
from duewindow.solvers.bounds.relaxations.units import SATURATED, TOO_DEAR, Values

BYTES_PER_ARC = 56  # with its share of the nodes and labels, for a graph and its refinement


class SparseRelaxation:
    """Holds at most `room` arcs. To stay within that it lowers its cutoff, and so proves less.

    The cuts keep the weights that it starts with, until tracking makes them needless.
    """

    graph: Graph

    def __init__(
        self, dense: DenseRelaxation, prices: Prices, cutoff: int, room: int, interrupt: Flags
    ) -> None:
        problem = self._problem = dense.problem
        self.units, self.cutoff, self.caps = dense.units, min(cutoff, dense.cutoff), dense.caps
        self.is_tracked = np.zeros(problem.size, np.bool_)
        self._room, self._interrupt = room, interrupt
        self._groups = [
            (group.shape.grid, group.forward.states.copy(), group.tolls) for group in dense.groups
        ]
        charged = dense.charge(prices)
        self._cuts, self._weights = prices.cuts, charged.weights
        swept = [
            SweptLine(
                group.forward,
                group.tolls,
                group.labels,
                group.onward_values(),
                charged.prices,
                dense.may_stay_empty,
            )
            for group in dense.groups
        ]
        skip_costs = self.units.costs(problem.skip_cost - problem.least_costs)

        def extract(cutoff: int, graph: Graph) -> int:
            count, limits = 1, dense.line_limits(charged, cutoff)
            for line, group in enumerate(problem.group_of):
                count = count and append_line(swept[group], line, limits[group], graph, count, interrupt)
            skippable = np.flatnonzero(problem.is_optional & (skip_costs < TOO_DEAR))
            return count and append_skips(skippable, skip_costs, problem.size, graph, count)

        self._fit(self.units.bound(charged.total), extract)
        self.prune(prices, cutoff)

    @property
    def work(self) -> int:
        return 2 * len(self.graph.arcs) + 12 * len(self.graph.nodes) + 50_000

    @property
    def has_cuts(self) -> Flags:
        """By job: whether tracking it would free the paths of a cut's weight."""
        cuts = self._cuts[self._weights > 0]
        return np.isin(np.arange(self._problem.size), np.append(cuts["job"], cuts["earlier"]))

    def solve(self, prices: Prices) -> Relaxed:
        whole, size, scale = self._whole(prices), self._problem.size, self.units.scale
        value, visited = forward(self.graph, whole, self._labels)
        nodes, total, paths = self.graph.nodes[visited], value + int(whole.sum()), []
        for line, group in enumerate(self._problem.group_of):
            on_line = nodes[nodes["line"] == line]
            ends = self._groups[group][0].starts[on_line["column"] - MARGIN]
            paths.append(Path(on_line["job"].astype(np.int64), ends, ends))
        slope = 1 - np.bincount(nodes["job"], minlength=size)[:size].astype(np.float64)
        bound = NEVER if value >= TOO_DEAR else self.units.bound(total)
        rounded = Prices(whole[:size] / scale)
        return Relaxed(rounded, total / scale, bound, slope, paths, is_saturated=value <= SATURATED)

    def prune(self, prices: Prices, cutoff: int) -> None:
        self.cutoff, whole = min(self.cutoff, cutoff), self._whole(prices)
        forward(self.graph, whole, self._labels)
        limit = self.units.path_limit(self.cutoff, whole)
        self.graph = trimmed(self.graph, compact(self.graph, whole, self._labels, self._after(whole), limit))

    def track(self, jobs: Ints, prices: Prices, floor: int) -> None:
        """From now on every path has these jobs exactly once, and in the order that `after` demands."""
        whole, graph, tracking = self._whole(prices), self.graph, tracking_of(self._problem, jobs)
        after = self._after(whole)

        def split(cutoff: int, refined: Graph) -> int:
            limit = self.units.path_limit(cutoff, whole)
            return refine(graph, tracking, whole, after, limit, refined, self._labels, self._interrupt)

        self._fit(floor, split)
        self.is_tracked[jobs] = True
        self._drop_needless_cuts()
        self.prune(prices, self.cutoff)

    def end_cells(self, job: int) -> Ints:
        """The cells in which the job can still end, where there is one line."""
        nodes = self.graph.nodes
        is_end = (nodes["job"] == job) & (nodes["line"] != NONE) & (np.diff(nodes["arcs_end"], prepend=0) > 0)
        return np.unique(nodes["column"][is_end]) - MARGIN

    def neighbours(self) -> Flags:
        """[previous job, job]: whether any arc between them is left. The last row is a line's start."""
        size, nodes = self._problem.size, self.graph.nodes
        jobs, marks = np.minimum(nodes["job"], size), np.zeros((size + 1, size + 1), np.bool_)
        marks[jobs[self.graph.arcs["from_node"]], np.repeat(jobs, np.diff(nodes["arcs_end"], prepend=0))] = (
            True
        )
        return marks[:, :size]

    def _whole(self, prices: Prices) -> Values:
        whole, _ = self.units.multipliers(prices.jobs, np.zeros(0), reserved=int(self._weights.sum()))
        return np.append(whole, np.zeros(JUNCTION_NAMES, np.int32))

    def _after(self, whole_prices: Values) -> Records:
        labels = np.empty(len(self.graph.nodes), LABEL)
        backward(self.graph, whole_prices, labels)
        return labels

    def _drop_needless_cuts(self) -> None:
        """Every path keeps the cuts of tracked jobs, so their weights only lower its value."""
        job, earlier = self._cuts["job"], self._cuts["earlier"]
        is_needless = self.is_tracked[job] & ((earlier < 0) | self.is_tracked[earlier]) & (self._weights > 0)
        for index, (grid, states, like) in enumerate(self._groups):
            if (is_own := is_needless & (self._cuts["group"] == index)).any():
                tolls = Tolls(*(np.zeros(table.shape, np.int32) for table in like))
                charge_cuts(self._cuts[is_own], self._weights[is_own], grid, states, tolls, NO_OUTSIDERS)
                refund(
                    self.graph,
                    np.isin(np.arange(len(self._problem.lines) + 1), self._problem.alike[index]),
                    states,
                    tolls,
                )
        self._cuts, self._weights = self._cuts[~is_needless], self._weights[~is_needless]

    def _fit(self, floor: int, fill: Callable[[int, Graph], int]) -> None:
        graph = allocate(self._problem.size, self._room // 2, self._room)
        self._labels = np.empty(len(graph.nodes), LABEL)
        while not (node_count := fill(self.cutoff, graph)):
            if self.cutoff <= floor + 1 or self._interrupt[0]:
                self.cutoff, node_count = min(floor, self.cutoff), 1
                break
            self.cutoff = floor + max(1, (self.cutoff - floor) * 3 // 4)
        self.graph = trimmed(graph, node_count)
