"""Raises the bound by ever stronger methods until it meets the best schedule."""

import os
from collections.abc import Callable, Iterator

import numpy as np

from duewindow.solvers.board import Board
from duewindow.solvers.bounds.beam import bytes_per_label, run_beam
from duewindow.solvers.bounds.capacity import CapacityRelaxation
from duewindow.solvers.bounds.climb import NAME, Patience, Summit, climb, log
from duewindow.solvers.bounds.dense import DenseRelaxation, finest_step, shortest_gap
from duewindow.solvers.bounds.grid import affordable_ends, build_grid, least_costs, length_of, useful_stretches
from duewindow.solvers.bounds.labels import Guide
from duewindow.solvers.bounds.sparse import BYTES_PER_ARC, SparseRelaxation
from duewindow.solvers.problem import Flags, Floats, Ints
from duewindow.solvers.settings import EngineSettings
P=lambda k,d: float(os.environ.get(k,d))

MANY_JOBS = P("CAPN",100)  # from here on the first dense bound is slow to come
TRACKED_AT_ONCE = int(P("K",3))


class Prover:
    """Its generators yield the work done since the last yield, in about nanoseconds.

    With `keep_ties`, pruning also keeps every schedule that is as cheap as the incumbent.
    """

    def __init__(
        self, board: Board, settings: EngineSettings, prices: Floats, suggest: Callable[[Ints], None], *, keep_ties: bool = False
    ) -> None:
        self.board, self.problem, self.settings = board, board.problem, settings
        self._suggest, self._keep_ties = suggest, keep_ties
        self.prices = prices
        self.ends = affordable_ends(self.problem, self.cutoff)
        self.dense: DenseRelaxation | None = None

    @property
    def cutoff(self) -> int:
        return self.board.cutoff + self._keep_ties

    def steps(self) -> Iterator[int]:
        """Ends when there is nothing left to try within the memory budget."""
        size, settings = self.problem.size, self.settings
        if size <= settings.few_jobs:
            yield from run_beam(self.board, Guide.blind(self.ends), 2000)
        yield from self.relax()

        width, room = settings.first_beam_width, settings.first_graph_arcs
        most_width = max(2, settings.memory_bytes // 2 // bytes_per_label(size))
        most_room = settings.memory_bytes // 2 // BYTES_PER_ARC
        last_try = None
        while last_try != (this_try := (min(width, most_width), min(room, most_room), self.cutoff)):
            last_try = this_try
            yield from self._try_to_close(*this_try[:2])
            width, room = width * 4, room * 4

    def relax(self) -> Iterator[int]:
        """Solve the dense relaxation on ever finer grids, or the capacity relaxation if none is affordable."""
        size, settings = self.problem.size, self.settings
        self.board.offer_bound(int(least_costs(self.problem).sum()), NAME)
        yield 0
        stretches = useful_stretches(self.problem, self.ends)
        if not len(stretches):
            self.board.offer_bound(self.cutoff, NAME)
            return
        step = finest_step(self.problem, stretches, settings)
        if step is None or size >= MANY_JOBS:
            yield from self._relax_by_capacity(stretches, Patience(30, 0.02) if step else Patience(size, 0.002))
        wanted = min(length_of(stretches) // (settings.coarsest_cells_per_job * size), shortest_gap(self.problem))
        while step:
            step = max(step, wanted)
            yield from self._relax_densely(stretches, step)
            stretches, wanted = useful_stretches(self.problem, self.ends), step // 6
            finer = finest_step(self.problem, stretches, settings)
            step = finer if finer and 2 * finer <= step else None

    def _relax_by_capacity(self, stretches: Ints, patience: Patience) -> Iterator[int]:
        size = self.problem.size
        step = -(-length_of(stretches) // min(self.settings.most_capacity_nodes // size, 300 * size))
        relaxation = CapacityRelaxation(self.problem, build_grid(stretches, step), self.ends, self.cutoff)
        summit = yield from climb(self.board, relaxation, self.prices, patience, self._keep_ties)
        self._suggest(summit.best.path)
        if P("CAPW",0): self.prices = summit.best.prices

    def _relax_densely(self, stretches: Ints, step: int) -> Iterator[int]:
        self.dense = None  # frees the coarser tables first
        grid = build_grid(stretches, step)
        self.dense = DenseRelaxation(self.problem, grid, self.ends, self.cutoff, self.prices, keep_ties=self._keep_ties)
        log('dense',step,len(self.dense.grid.starts),self.board.cutoff)
        patience = Patience(int(P("DW",30)) + self.problem.size // 2, P("DT",0.01))
        summit = yield from climb(self.board, self.dense, self.prices, patience, self._keep_ties)
        self._suggest(summit.best.path)
        self.prices, self.ends = summit.best.prices, self.dense.end_ranges()

    def _try_to_close(self, width: int, room: int) -> Iterator[int]:
        if self.dense is None:
            yield from run_beam(self.board, Guide.blind(self.ends), width)
            return
        self.dense.prune(self.prices, self.cutoff)
        yield from run_beam(self.board, self.dense.guide(self.prices), width)
        log('beam',width,room,self.board.bound.value,self.board.cutoff)
        yield from self.sublimate(SparseRelaxation(self.dense, self.prices, self.cutoff, room, self.board.interrupt))

    def sublimate(self, graph: SparseRelaxation) -> Iterator[int]:
        """Track the jobs that the relaxation most often repeats or skips, until its best path is a schedule."""
        prices, is_untracked = self.prices, np.ones(self.problem.size, np.bool_)
        while True:
            log('graph',int((~is_untracked).sum()),len(graph.graph.nodes),len(graph.graph.tails),graph.cutoff,self.board.cutoff)
            summit = yield from climb(self.board, graph, prices, Patience(int(P("SW",10)), P("ST",0.02)), self._keep_ties)
            jobs, prices = self._most_in_doubt(summit, is_untracked), summit.best.prices
            if summit.best.bound >= graph.cutoff or not len(jobs):
                return
            self._suggest(summit.best.path)
            is_untracked[jobs] = False
            graph.track(self.problem, jobs, prices, summit.best.bound)
            yield 10 * graph.work

    def _most_in_doubt(self, summit: Summit, is_untracked: Flags) -> Ints:
        path = summit.best.path
        is_wrong = self.problem.too_late(path) | (np.bincount(path, minlength=self.problem.size) != 1)
        doubt = (summit.disagreement + 0.01 * is_wrong) * is_untracked
        return np.argsort(-doubt, kind="stable")[: min(TRACKED_AT_ONCE, np.count_nonzero(doubt))]
