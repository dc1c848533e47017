"""Raises the bound by ever stronger methods until it meets the best schedule."""

import os
from collections.abc import Callable, Generator, Iterator

import numpy as np

from duewindow.solvers.board import Board
from duewindow.solvers.bounds import beam, sparse
from duewindow.solvers.bounds.ascent import Ascent
from duewindow.solvers.bounds.capacity import CapacityRelaxation
from duewindow.solvers.bounds.dense import DenseRelaxation, shortest_gap
from duewindow.solvers.bounds.grid import (
    affordable_ends,
    build_grid,
    least_costs,
    length_of,
    useful_stretches,
)
from duewindow.solvers.bounds.labels import Guide
from duewindow.solvers.bounds.relaxed import Relaxation
from duewindow.solvers.bounds.sparse import SparseRelaxation
from duewindow.solvers.problem import Floats, Ints
from duewindow.solvers.settings import EngineSettings
import time

P = lambda k, d: float(os.environ.get(k, d))


def log(*a):
    if os.environ.get("V"):
        print("%.2f" % time.thread_time(), *a, flush=True)


NAME = "relaxation"


class Prover:
    """Its generators yield the work done since the last yield, in about nanoseconds."""

    def __init__(
        self, board: Board, settings: EngineSettings, prices: Floats, suggest: Callable[[Ints], None]
    ) -> None:
        self.board, self.problem, self.settings = board, board.problem, settings
        self.prices = prices
        self.dense: DenseRelaxation | None = None
        self._suggest = suggest
        self._base = int(least_costs(self.problem).sum())
        self._ends = affordable_ends(self.problem, board.cutoff)

    def steps(self) -> Iterator[int]:
        """Ends when there is nothing left to try within the memory budget."""
        if self.problem.size <= self.settings.few_jobs:
            yield from beam.run_beam(self.board, Guide.blind(self._ends), 2000)
            yield 0
        if self.problem.size >= P("CAPN",80):
            yield from self._relax_by_capacity(int(P("CW",50)), 0.02)
        yield from self.relax()
        if self.dense is None:
            yield from self._relax_by_capacity(self.problem.size, 0.002)
        prices = self.prices
        width, room = self.settings.first_beam_width, self.settings.first_graph_arcs
        most_width = max(2, self.settings.memory_bytes // 2 // beam.bytes_per_label(self.problem.size))
        most_room = self.settings.memory_bytes // 2 // sparse.BYTES_PER_ARC
        last_try = None
        while last_try != (this_try := (min(width, most_width), min(room, most_room), self.board.cutoff)):
            last_try = this_try
            if self.dense:
                self.dense.prune(prices, self.board.cutoff)
            guide = self.dense.guide(prices) if self.dense else Guide.blind(self._ends)
            yield from beam.run_beam(self.board, guide, this_try[0])
            log("beam", this_try, self.board.bound.value, self.board.cutoff)
            if self.dense:
                yield from self._sublimate(self.dense, prices, this_try[1])
            width, room = width * 4, room * 4

    def relax(self) -> Iterator[int]:
        """Solve the dense relaxation on ever finer grids, as far as the budgets allow."""
        self.board.offer_bound(self._base, NAME)
        size, settings = self.problem.size, self.settings
        longest_step, last_step = shortest_gap(self.problem), None
        while last_step != 1:
            yield 0
            stretches = useful_stretches(self.problem, self._ends)
            if (self._ends.first > self._ends.last).any() or not len(stretches):
                self.board.offer_bound(self.board.cutoff, NAME)
                return
            finest = DenseRelaxation.finest_step(self.problem, stretches, settings)
            if finest is None:
                return
            wanted = (
                length_of(stretches) // (settings.coarsest_cells_per_job * size)
                if last_step is None
                else last_step // 6
            )
            step = max(finest, min(wanted, longest_step))
            if last_step is not None and 2 * step > last_step:
                return
            self.dense = None  # free its tables first
            self.dense = DenseRelaxation(
                self.problem, build_grid(stretches, step), self._ends, self.board.cutoff, self.prices
            )
            log("dense", step, len(self.dense.grid.starts), self.board.cutoff)
            ascent = yield from self._climb(
                self.dense, self.prices, int(P("DW", 30)) + size // 2, P("DT", 0.01)
            )
            self.prices, self._ends, last_step = ascent.prices, self.dense.end_ranges(), step

    def _relax_by_capacity(self, window: int, tolerance: float) -> Iterator[int]:
        stretches = useful_stretches(self.problem, self._ends)
        if not len(stretches):
            return
        cells = min(self.settings.most_capacity_nodes // self.problem.size, 300 * self.problem.size)
        step = -(-length_of(stretches) // cells)
        relaxation = CapacityRelaxation(
            self.problem, build_grid(stretches, step), self._ends, self.board.cutoff
        )
        ascent = yield from self._climb(relaxation, self.prices, window, tolerance)
        self.prices = ascent.prices

    def _sublimate(self, source: DenseRelaxation, prices: Floats, room: int) -> Iterator[int]:
        floor = source.solve(prices).bound
        graph = SparseRelaxation(source, prices, floor, self.board.cutoff, room, self.board.interrupt)
        untracked = np.ones(self.problem.size, np.bool_)
        while True:
            log(
                "graph",
                int((~untracked).sum()),
                len(graph.graph.nodes),
                len(graph.graph.tails),
                floor,
                graph.cutoff,
                self.board.cutoff,
            )
            ascent = yield from self._climb(graph, prices, int(P("SW", 10)), P("ST", 0.02))
            prices = ascent.prices
            relaxed = graph.solve(prices)
            floor = relaxed.bound
            self.board.offer_bound(min(floor, graph.cutoff), NAME)
            if floor >= graph.cutoff:
                return
            doubt = (ascent.disagreement() + 0.01 * self._faults(relaxed.path)) * untracked
            jobs = np.argsort(-doubt, kind="stable")[: min(int(P("K", 3)), np.count_nonzero(doubt))]
            if not len(jobs):
                return
            untracked[jobs] = False
            graph.track(self.problem, jobs, prices, floor)
            yield 10 * graph.work

    def _faults(self, path: Ints):
        visits = np.bincount(path, minlength=self.problem.size)
        position = np.zeros(self.problem.size, np.int64)
        position[path] = np.arange(len(path))
        return (visits != 1) | (self.problem.precedes & (position[:, None] > position)).any(axis=1)

    def _climb(
        self, relaxation: Relaxation, prices: Floats, window: int, tolerance: float
    ) -> Generator[int, None, Ascent]:
        """Improve the prices until `window` steps close less than `tolerance` of the gap."""
        board, size = self.board, self.problem.size
        ascent = Ascent(prices)
        values: list[float] = []
        pruned_gap = np.inf
        while True:
            relaxed = relaxation.solve(ascent.trial)
            slope = 1.0 - np.bincount(relaxed.path, minlength=size)
            if not slope.any():
                board.offer_sequence(relaxed.path, NAME)
            board.offer_bound(min(relaxed.bound, relaxation.cutoff), NAME)
            cutoff = min(relaxation.cutoff, board.cutoff)
            ascent.observe(relaxed.prices, relaxed.value, slope, cutoff - self._base)
            if relaxed.bound >= cutoff:
                ascent.prices = relaxed.prices
            values.append(ascent.value)
            yield relaxation.work + 100_000
            gap = cutoff - self._base - ascent.value
            if len(values) % 100 == 0:
                log(
                    "   ",
                    len(values),
                    ascent.value + self._base,
                    ascent.promise,
                    ascent._stride,
                    relaxation.work,
                    board.cutoff,
                )
            if (
                relaxed.bound >= cutoff
                or not slope.any()
                or (len(values) > window and values[-1] - values[-window] < tolerance * gap)
            ):
                break
            if len(values) % 10 == 0 and gap < 0.7 * pruned_gap:
                relaxation.prune(ascent.prices, cutoff)
                pruned_gap = gap
        relaxation.prune(ascent.prices, cutoff)
        log(" climbed", len(values), ascent.value + self._base, relaxation.work)
        self._suggest(relaxed.path)
        return ascent
