"""Shrinks a problem of one line for a MILP, to the end times and arcs that the relaxation cannot rule out."""

import time
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from duewindow.solvers.arrays import Flags, Ints
from duewindow.solvers.board import Board
from duewindow.solvers.bounds.proofs.closing_stages import SublimationStage
from duewindow.solvers.bounds.proofs.findings import Findings
from duewindow.solvers.bounds.proofs.path_stage import PathStage
from duewindow.solvers.bounds.relaxations.grid import Grid
from duewindow.solvers.problem import Sequences
from duewindow.solvers.search.searcher import Searcher
from duewindow.solvers.settings import EngineSettings

TIME_SHARE = 0.5  # of what is left; CBC gets the rest, if it can take the model by then
EASY_NODES_PER_JOB = 15  # CBC solves a model this small at once
SEARCH_WORK_PER_JOB = 2_000_000


class Reduction(NamedTuple):
    """Every optimal order keeps to these at its earliest best timing, and so does the incumbent."""

    end_times: list[Ints]  # by job: rows of [first, last], in order and apart
    arcs: Flags  # as Line.allowed


def reduce(
    board: Board,
    settings: EngineSettings,
    hint: Sequences | None = None,
    fits: Callable[[Reduction], bool] = lambda _: True,
) -> Reduction:
    """Goes on, with ever more effort, until what is left `fits` or the board halts."""
    reducer = _Reducer(board, settings, hint)
    effort = 1
    reducer.narrow(effort)
    while not (fits(reducer.reduction) or board.halted or (board.closed and reducer.is_spent)):
        effort *= 2
        reducer.narrow(effort)
    return reducer.reduction


class _Reducer:
    def __init__(self, board: Board, settings: EngineSettings, hint: Sequences | None) -> None:
        self._board, self._findings = board, Findings(board, settings, keep_ties=True)
        self._deadline = time.monotonic() + TIME_SHARE * board.seconds_left
        self._searcher = Searcher(board, [settings.seed], self._findings.suggestions, hint)
        self._work_through(self._searcher.opening())
        self._paths, self._sublimation = PathStage(self._findings), SublimationStage(self._findings)
        self._path_steps: Iterator[int] = iter(())
        self.reduction = self._from_the_ends()

    @property
    def is_spent(self) -> bool:
        return not (self._paths.has_work() or self._sublimation.has_work())

    def narrow(self, effort: int) -> None:
        board, findings = self._board, self._findings
        if effort > 1:
            self._deadline = time.monotonic() + TIME_SHARE * board.seconds_left
        if not self._work_through(self._path_steps):
            return
        if self._paths.has_work():
            self._path_steps = self._paths.steps()
            self._work_through(self._path_steps)
        search_work = effort * SEARCH_WORK_PER_JOB * board.problem.size
        while search_work > 0 and not (board.closed or self._is_over()):
            search_work -= sum(self._searcher.steps())
        self.reduction = self._from_the_ends()
        if (
            (dense := findings.dense) is None
            or not dense.is_complete
            or not findings.is_refined
            or board.halted
        ):
            return
        dense.prune(findings.prices, findings.cutoff)
        paths, jobs = dense.groups[0], range(board.problem.size)
        self.reduction = Reduction(
            [_ranges(paths.shape.grid, paths.live_cells(job)) for job in jobs], self.reduction.arcs
        )
        if self._sublimation.has_work() and not self._is_over():
            self._sublimate(paths.shape.grid)

    def _sublimate(self, grid: Grid) -> None:
        size = self._board.problem.size
        for _ in self._sublimation.steps():
            graph = self._sublimation.graph
            assert graph is not None
            if graph.cutoff < self._findings.cutoff:  # it ran out of room, and may have lost an optimum
                return
            if len(graph.graph.nodes) < EASY_NODES_PER_JOB * size or self._is_over():
                break
        if graph and graph.cutoff >= self._findings.cutoff:
            self.reduction = Reduction(
                [_ranges(grid, graph.end_cells(job)) for job in range(size)], graph.neighbours()
            )

    def _from_the_ends(self) -> Reduction:
        return Reduction(
            list(np.column_stack(self._findings.ends()[0])[:, None]), self._board.problem.lines[0].allowed
        )

    def _work_through(self, steps: Iterator[int]) -> bool:
        """False if time ran out first."""
        return not any(self._is_over() for _ in steps)

    def _is_over(self) -> bool:
        return self._board.halted or time.monotonic() > self._deadline


def _ranges(grid: Grid, cells: Ints) -> Ints:
    starts = grid.starts[cells]
    runs = np.split(starts, np.flatnonzero(np.diff(starts) > grid.step) + 1)
    return np.array([(run[0], run[-1] + grid.step - 1) for run in runs if len(run)], np.int64).reshape(-1, 2)
