"""The path relaxation with every arc between two jobs, kept as tables over the cells of time."""

import numpy as np

from duewindow.solvers.bounds.proofs.labels import CompletionBound
from duewindow.solvers.bounds.relaxations.dominance import close_arcs
from duewindow.solvers.bounds.relaxations.grid import (
    EndRanges,
    Grid,
    cheapest_in_cells,
    least_costs,
    length_of,
)
from duewindow.solvers.bounds.relaxations.interface import Relaxed, relaxed_path
from duewindow.solvers.bounds.relaxations.sweep import (
    ARRIVAL,
    BEST,
    MARGIN,
    WIDTH,
    Network,
    cheapest_path,
    new_labels,
    sweep,
)
from duewindow.solvers.bounds.relaxations.units import DEAD, TOO_DEAR, Units, Values
from duewindow.solvers.problem import NEVER, Flags, Floats, Ints, Problem
from duewindow.solvers.settings import EngineSettings

BYTES_PER_NODE = 100
MOST_CELLS_PER_JOB = 2000  # a finer grid adds next to nothing to the bound


def shortest_gap(problem: Problem) -> int:
    """The coarsest step at which no arc rounds down to nothing."""
    gaps = problem.setup_time[:-1] + problem.jobs.duration
    return int(gaps.min(initial=NEVER, where=problem.allowed[:-1]))


def finest_step(problem: Problem, stretches: Ints, settings: EngineSettings) -> int | None:
    """The finest grid within the budgets, or None if even that is too coarse for the shortest arc."""
    size = problem.size
    most_cells = min(
        settings.most_arcs // size**2, settings.memory_bytes // 2 // (BYTES_PER_NODE * size + size**2 // 4)
    )
    most_cells = min(most_cells, MOST_CELLS_PER_JOB * size)
    step = -(-length_of(stretches) // max(most_cells, 1))
    return step if most_cells and 0 < step <= shortest_gap(problem) else None


class DenseRelaxation:
    def __init__(
        self,
        problem: Problem,
        grid: Grid,
        ends: EndRanges,
        cutoff: int,
        prices: Floats,
        *,
        keep_ties: bool = False,
    ) -> None:
        least = least_costs(problem)
        self.grid, self.cutoff, self._ends = grid, cutoff, ends
        self.units = Units.fitting(int(least.sum()), cutoff, prices)
        self.cells = slice(MARGIN, MARGIN + len(grid.starts))
        size, columns = problem.size, 2 * MARGIN + -(-len(grid.starts) // WIDTH) * WIDTH
        node_cost = np.full((size, columns), DEAD, np.int32)
        cheapest = cheapest_in_cells(problem, grid, ends)
        node_cost[:, self.cells] = np.where(
            cheapest < NEVER, self.units.costs(cheapest - least[:, None]), DEAD
        )

        arc_cost = np.where(problem.allowed, self.units.costs(problem.setup_cost), DEAD)
        gaps = problem.setup_time + problem.jobs.duration
        arc_length = np.minimum(gaps[:-1] // grid.step, columns) * problem.allowed[:-1]
        opening = MARGIN + np.searchsorted(grid.starts + grid.step, gaps[-1], side="right")
        free = np.zeros(size, np.int64)  # any job may come last, at any time
        self.forward = _network(node_cost, arc_cost[:-1].T, arc_length.T, arc_cost[-1], opening)
        self.backward = _network(node_cost[:, ::-1], arc_cost[:-1], arc_length, free, free)
        if grid.step == 1 and not keep_ties:
            closed = np.zeros((2, columns // WIDTH, size, size), np.uint8)
            if close_arcs(problem, grid, cheapest, closed[0], closed[1]):
                self.forward = self.forward._replace(closed=closed[0])
                self.backward = self.backward._replace(closed=closed[1])
        self.labels, self._mirrored_labels = new_labels(self.forward), new_labels(self.backward)

    @property
    def work(self) -> int:
        nodes = int(np.maximum(self.forward.last_column - self.forward.first_column, 0).sum())
        return nodes * (20 + nodes // int(self.labels.shape[2]) // 2)

    def solve(self, prices: Floats) -> Relaxed:
        whole_prices = self.units.prices(prices)
        sweep(self.forward, whole_prices, self.labels)
        return relaxed_path(self.units, whole_prices, *cheapest_path(self.forward, self.labels))

    def look_both_ways(self, prices: Floats) -> tuple[Values, Values]:
        """Update `labels`; return the rounded prices, and by [job, column] the best path after the job."""
        whole_prices = self.units.prices(prices)
        sweep(self.forward, whole_prices, self.labels)
        sweep(self.backward, whole_prices, self._mirrored_labels)
        return whole_prices, np.ascontiguousarray(self._mirrored_labels[:, ARRIVAL, ::-1])

    def prune(self, prices: Floats, cutoff: int) -> None:
        """Drop the nodes through which every path costs `cutoff` or more."""
        self.cutoff = min(self.cutoff, cutoff)
        whole_prices, after = self.look_both_ways(prices)
        limit = self.units.path_limit(self.cutoff, whole_prices)
        before, node_cost = self.labels[:, ARRIVAL], self.forward.node_cost
        node_cost[before + after + (node_cost - whole_prices[:, None].astype(np.int64)) > limit] = DEAD
        self.backward.node_cost[:] = node_cost[:, ::-1]
        # Labels also wait between a job and its neighbour, so they live on beyond the job's own end times.
        first, _ = _span(before + self._mirrored_labels[:, BEST, ::-1] <= limit)
        _, last = _span(self.labels[:, BEST] + after <= limit)
        mirror = node_cost.shape[1] - 1
        self.forward.first_column[:], self.forward.last_column[:] = first, last
        self.backward.first_column[:], self.backward.last_column[:] = mirror - last, mirror - first
        self.labels.fill(DEAD)
        self._mirrored_labels.fill(DEAD)

    def live_cells(self) -> Flags:
        return self.forward.node_cost[:, self.cells] < TOO_DEAR

    def end_ranges(self) -> EndRanges:
        first, last = _span(self.live_cells())
        return EndRanges(
            np.maximum(self.grid.starts[first], self._ends.first),
            np.minimum(self.grid.starts[last] + self.grid.step - 1, self._ends.last),
        )

    def guide(self, prices: Floats) -> CompletionBound:
        whole_prices, after = self.look_both_ways(prices)
        after = np.where(self.live_cells() & (after[:, self.cells] < TOO_DEAR), after[:, self.cells], np.inf)
        return CompletionBound.of(
            self.grid, self.end_ranges(), whole_prices / self.units.scale, after / self.units.scale
        )


def _span(marks: Flags) -> tuple[Ints, Ints]:
    """The first and last marked column of each row. Where there is none, the first lies after the last."""
    last_column, is_marked = marks.shape[1] - 1, marks.any(axis=1)
    first = np.where(is_marked, marks.argmax(axis=1), last_column)
    return first, np.where(is_marked, last_column - marks[:, ::-1].argmax(axis=1), 0)


def _network(
    node_cost: Values, arc_cost: Values, arc_length: Ints, opening_cost: Values | Ints, opening: Ints
) -> Network:
    size, columns = node_cost.shape
    is_short = (arc_length < WIDTH) & (arc_cost < TOO_DEAR)
    short_neighbours = np.column_stack((is_short.sum(axis=1), np.argsort(~is_short, axis=1, kind="stable")))
    return Network(
        node_cost=_narrow(node_cost),
        arc_cost=_narrow(arc_cost),
        arc_length=_narrow(arc_length),
        long_arc_cost=_narrow(np.where(is_short, DEAD, arc_cost)),
        short_neighbours=_narrow(short_neighbours),
        opening_cost=_narrow(opening_cost),
        opening_column=_narrow(opening),
        first_column=np.full(size, MARGIN, np.int32),
        last_column=np.full(size, columns - MARGIN - 1, np.int32),
        closed=np.zeros((0, size, size), np.uint8),
    )


def _narrow(array: Values | Ints) -> Values:
    return np.array(array, np.int32, order="C")
