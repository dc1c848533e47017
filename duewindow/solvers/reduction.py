"""Shrinks a problem for a MILP to the end times and arcs that the relaxation cannot rule out."""

import time
from typing import NamedTuple

import numpy as np

from duewindow.solvers.board import Board
from duewindow.solvers.bounds.dense import DenseRelaxation
from duewindow.solvers.bounds.grid import affordable_ends, build_grid, length_of, useful_stretches
from duewindow.solvers.bounds.prover import Prover
from duewindow.solvers.bounds.sparse import BYTES_PER_ARC, SparseRelaxation
from duewindow.solvers.problem import Flags, Floats, Ints
from duewindow.solvers.search.landscape import build_landscape
from duewindow.solvers.search.searcher import Searcher
from duewindow.solvers.settings import EngineSettings

TIME_SHARE = 0.5  # of what is left; CBC gets the rest


class Reduction(NamedTuple):
    """An optimal schedule keeps to these, and so does the incumbent."""

    end_times: list[Ints]  # by job: rows of [first, last], in order and apart
    arcs: Flags  # as Problem.allowed


def reduce(board: Board, settings: EngineSettings, hint: Ints | None = None) -> Reduction:
    searcher = Searcher(board, build_landscape(board.problem), [settings.seed])
    if hint is not None:
        searcher.suggest(hint)
    deadline = time.monotonic() + TIME_SHARE * board.seconds_left

    def work_through(steps, most_work=np.inf) -> None:
        for work in steps:
            most_work -= work
            if most_work <= 0 or board.halted or board.interrupt[0] or time.monotonic() > deadline:
                break

    search, search_work = searcher.steps(), 20_000 * board.problem.size**3
    work_through(searcher.opening(search))
    prover = Prover(board, settings, searcher.marginal_costs(), searcher.suggest)
    work_through(prover.relax())
    work_through(search, search_work)
    return _survivors(board, settings, prover.prices)


def _survivors(board: Board, settings: EngineSettings, prices: Floats) -> Reduction:
    """Unlike the prover, this keeps the schedules that tie with the incumbent."""
    problem, cutoff = board.problem, board.cutoff + 1
    ends = affordable_ends(problem, cutoff)
    stretches = useful_stretches(problem, ends)
    step = DenseRelaxation.finest_step(problem, stretches, settings)
    if step is None or board.halted:
        return Reduction(list(np.column_stack(ends)[:, None]), problem.allowed)
    dense = DenseRelaxation(problem, build_grid(stretches, step), ends, cutoff, prices)
    dense.prune(prices, cutoff)
    end_times = [_ranges(dense.grid.starts[live], step) for live in dense.live_cells()]
    room = min(settings.first_graph_arcs, settings.memory_bytes // 2 // BYTES_PER_ARC)
    sparse = SparseRelaxation(dense, prices, cutoff - 1, cutoff, room, board.interrupt)
    return Reduction(end_times, sparse.neighbours() if sparse.cutoff == cutoff else problem.allowed)


def _ranges(cell_starts: Ints, step: int) -> Ints:
    runs = np.split(cell_starts, np.flatnonzero(np.diff(cell_starts) > step) + 1)
    return np.array([(run[0], run[-1] + step - 1) for run in runs if len(run)], np.int64).reshape(-1, 2)
