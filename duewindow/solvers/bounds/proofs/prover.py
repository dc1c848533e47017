"""Raises the bound by ever stronger methods until it meets the best schedule."""

from collections.abc import Callable, Iterator
from itertools import count, takewhile

import numpy as np

from duewindow.solvers.board import Board
from duewindow.solvers.bounds.prices.dual_ascent import NAME, BestPrices, Patience, raise_bound
from duewindow.solvers.bounds.proofs.beam import NAME as BEAM
from duewindow.solvers.bounds.proofs.beam import bytes_per_label, run_beam
from duewindow.solvers.bounds.proofs.labels import CompletionBound
from duewindow.solvers.bounds.relaxations.capacity import CapacityRelaxation
from duewindow.solvers.bounds.relaxations.dense import DenseRelaxation, finest_step, shortest_gap
from duewindow.solvers.bounds.relaxations.grid import (
    affordable_ends,
    build_grid,
    least_costs,
    length_of,
    useful_stretches,
)
from duewindow.solvers.bounds.relaxations.sparse import BYTES_PER_ARC, SparseRelaxation
from duewindow.solvers.bounds.relaxations.units import Units
from duewindow.solvers.problem import Flags, Floats, Ints
from duewindow.solvers.settings import EngineSettings

MANY_JOBS = 100  # from here on the first dense bound is slow to come
BLIND_JOBS = 40  # beyond this the dynamic program proves no optimum without a guide
TRACKED_AT_ONCE = 3


class Prover:
    """Its generators yield the work done since the last yield, in about nanoseconds.

    With `keep_ties`, pruning also keeps every schedule that is as cheap as the incumbent.
    """

    def __init__(
        self,
        board: Board,
        settings: EngineSettings,
        prices: Floats,
        suggest: Callable[[Ints], None],
        *,
        keep_ties: bool = False,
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
        if size <= settings.few_jobs // 2:
            yield from run_beam(self.board, CompletionBound.blind(self.ends), settings.first_beam_width)
        elif size <= settings.few_jobs:
            yield from self._prove_at_once()
        yield from self.relax()

        most_width = max(2, settings.memory_bytes // 2 // bytes_per_label(size))
        most_room = settings.memory_bytes // 2 // BYTES_PER_ARC
        widths = _growing(settings.first_beam_width, most_width)
        rooms = _growing(settings.first_graph_arcs, most_room)
        if self.dense is None:
            if size <= BLIND_JOBS or self.board.incumbent is None:
                yield from self._run_beams(CompletionBound.blind(self.ends), widths)
            return
        while widths or rooms:
            if self._has_outgrown(self.dense.units):
                yield from self.relax()
            cutoff = self.cutoff
            self.dense.prune(self.prices, cutoff)
            if widths:
                turns = 2 if self.board.bound.proved_by == BEAM else 1  # more for the method in the lead
                yield from self._run_beams(self.dense.guide(self.prices), widths[:turns])
                del widths[:turns]
            if rooms:
                room, interrupt = rooms.pop(0), self.board.interrupt
                yield from self.sublimate(
                    SparseRelaxation(self.dense, self.prices, self.cutoff, room, interrupt)
                )
            if self.cutoff < cutoff:  # a better schedule prunes more, so the same room may now suffice
                rooms = rooms or [most_room]

    def relax(self) -> Iterator[int]:
        """Solve the dense relaxation on ever finer grids, or else the capacity relaxation."""
        size, settings = self.problem.size, self.settings
        self.board.offer_bound(int(least_costs(self.problem).sum()), NAME)
        yield 0
        if not len(self._stretches):
            self.board.offer_bound(self.cutoff, NAME)
            return
        step = self._first_step()
        if step is None or size >= MANY_JOBS:
            yield from self._relax_by_capacity(Patience(30, 0.02) if step else Patience(size, 0.002))
        while step:
            yield from self._relax_densely(step, Patience(30 + size // 2, 0.03))
            finest = finest_step(self.problem, self._stretches, settings)
            step = max(finest, step // 6) if finest and 2 * finest <= step else None

    @property
    def _stretches(self) -> Ints:
        return useful_stretches(self.problem, self.ends)

    def _has_outgrown(self, units: Units) -> bool:
        """Units that were chosen for a far dearer schedule, or for none, round too much away."""
        return units.bits < 0 and Units.fitting(units.base, self.cutoff, self.prices).bits >= units.bits + 4

    def _first_step(self) -> int | None:
        stretches = self._stretches
        coarse = length_of(stretches) // (self.settings.coarsest_cells_per_job * self.problem.size)
        finest = finest_step(self.problem, stretches, self.settings)
        return finest and max(finest, min(coarse, shortest_gap(self.problem)))

    def _run_beams(self, guide: CompletionBound, widths: list[int]) -> Iterator[int]:
        for width in widths:
            yield from run_beam(self.board, guide, width)

    def _prove_at_once(self) -> Iterator[int]:
        """With few jobs, the dynamic program is quicker than improving the first prices."""
        if step := self._first_step():
            dense = DenseRelaxation(
                self.problem, build_grid(self._stretches, step), self.ends, self.cutoff, self.prices
            )
            yield from run_beam(self.board, dense.guide(self.prices), 4 * self.settings.first_beam_width)

    def _relax_by_capacity(self, patience: Patience) -> Iterator[int]:
        size, stretches = self.problem.size, self._stretches
        step = -(-length_of(stretches) // min(self.settings.most_capacity_nodes // size, 300 * size))
        relaxation = CapacityRelaxation(self.problem, build_grid(stretches, step), self.ends, self.cutoff)
        reached = yield from raise_bound(self.board, relaxation, self.prices, patience, self._keep_ties)
        self._suggest(reached.best.path)

    def _relax_densely(self, step: int, patience: Patience) -> Iterator[int]:
        self.dense = None  # frees the coarser tables first
        grid = build_grid(self._stretches, step)
        self.dense = DenseRelaxation(
            self.problem, grid, self.ends, self.cutoff, self.prices, keep_ties=self._keep_ties
        )
        reached = yield from raise_bound(self.board, self.dense, self.prices, patience, self._keep_ties)
        self._suggest(reached.best.path)
        self.prices, self.ends = reached.best.prices, self.dense.end_ranges()

    def sublimate(self, graph: SparseRelaxation) -> Iterator[int]:
        """Track the jobs that are most often repeated or skipped, until the best path is a schedule."""
        prices, is_untracked = self.prices, np.ones(self.problem.size, np.bool_)
        while True:
            reached = yield from raise_bound(self.board, graph, prices, Patience(10, 0.02), self._keep_ties)
            jobs, prices = self._most_in_doubt(reached, is_untracked), reached.best.prices
            if reached.best.bound >= graph.cutoff or not len(jobs):
                return
            self._suggest(reached.best.path)
            is_untracked[jobs] = False
            graph.track(self.problem, jobs, prices, reached.best.bound)
            yield 10 * graph.work

    def _most_in_doubt(self, reached: BestPrices, is_untracked: Flags) -> Ints:
        path = reached.best.path
        is_wrong = self.problem.too_late(path) | (np.bincount(path, minlength=self.problem.size) != 1)
        doubt = (reached.disagreement + 0.01 * is_wrong) * is_untracked
        return np.argsort(-doubt, kind="stable")[: min(TRACKED_AT_ONCE, np.count_nonzero(doubt))]


def _growing(first: int, most: int) -> list[int]:
    return [*takewhile(lambda size: size < most, (first * 4**power for power in count())), most]
