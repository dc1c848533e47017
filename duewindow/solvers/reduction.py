"""Shrinks a problem for a MILP to the end times and arcs that the relaxation cannot rule out."""

import math
import time
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from duewindow.solvers.board import Board
from duewindow.solvers.bounds.prover import Prover
from duewindow.solvers.bounds.sparse import BYTES_PER_ARC, SparseRelaxation
from duewindow.solvers.problem import Flags, Ints
from duewindow.solvers.search.landscape import build_landscape
from duewindow.solvers.search.searcher import Searcher
from duewindow.solvers.settings import EngineSettings

TIME_SHARE = 0.5  # of what is left; CBC gets the rest


class Reduction(NamedTuple):
    """Every optimal order keeps to these at its earliest best timing, and so does the incumbent."""

    end_times: list[Ints]  # by job: rows of [first, last], in order and apart
    arcs: Flags  # as Problem.allowed


def reduce(board: Board, settings: EngineSettings, hint: Ints | None = None) -> Reduction:
    deadline = time.monotonic() + TIME_SHARE * board.seconds_left

    def work_through(steps: Iterator[int], most_work: float = math.inf) -> None:
        while most_work > 0 and not board.halted and time.monotonic() < deadline:
            most_work -= next(steps, math.inf)

    searcher = Searcher(board, build_landscape(board.problem), [settings.seed])
    if hint is not None:
        searcher.suggest(hint)
    search = searcher.steps()
    work_through(searcher.opening(search))
    prover = Prover(board, settings, searcher.marginal_costs(), searcher.suggest, keep_ties=True)
    work_through(prover.relax())
    if not board.closed:
        work_through(search, 20_000 * board.problem.size**3)
    return _survivors(prover)


def _survivors(prover: Prover) -> Reduction:
    dense, prices, cutoff, settings = prover.dense, prover.prices, prover.cutoff, prover.settings
    if dense is None or prover.board.halted:
        return Reduction(list(np.column_stack(prover.ends)[:, None]), prover.problem.allowed)
    dense.prune(prices, cutoff)
    end_times = [_ranges(dense.grid.starts[live], dense.grid.step) for live in dense.live_cells()]
    room = min(settings.first_graph_arcs, settings.memory_bytes // 2 // BYTES_PER_ARC)
    graph = SparseRelaxation(dense, prices, cutoff - 1, cutoff, room, prover.board.interrupt)
    return Reduction(end_times, graph.neighbours() if graph.cutoff == cutoff else prover.problem.allowed)


def _ranges(cell_starts: Ints, step: int) -> Ints:
    runs = np.split(cell_starts, np.flatnonzero(np.diff(cell_starts) > step) + 1)
    return np.array([(run[0], run[-1] + step - 1) for run in runs if len(run)], np.int64).reshape(-1, 2)
