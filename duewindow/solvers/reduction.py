"""Shrinks a problem for a MILP to the end times and arcs that the relaxation cannot rule out."""

import time
from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from duewindow.solvers.board import Board
from duewindow.solvers.bounds.proofs.prover import Prover
from duewindow.solvers.bounds.relaxations.grid import Grid
from duewindow.solvers.bounds.relaxations.sparse import BYTES_PER_ARC, SparseRelaxation
from duewindow.solvers.problem import Flags, Ints
from duewindow.solvers.search.multistart import Searcher
from duewindow.solvers.search.penalised import build_landscape
from duewindow.solvers.settings import EngineSettings

TIME_SHARE = 0.5  # of what is left; CBC gets the rest
EASY_NODES_PER_JOB = 15  # CBC solves a model this small at once


class Reduction(NamedTuple):
    """Every optimal order keeps to these at its earliest best timing, and so does the incumbent."""

    end_times: list[Ints]  # by job: rows of [first, last], in order and apart
    arcs: Flags  # as Problem.allowed


def reduce(board: Board, settings: EngineSettings, hint: Ints | None = None) -> Reduction:
    deadline = time.monotonic() + TIME_SHARE * board.seconds_left

    def work_through(steps: Iterator[int], is_done: Callable[[], bool] = lambda: False) -> None:
        while not (is_done() or board.halted or time.monotonic() > deadline or next(steps, None) is None):
            pass

    searcher = Searcher(board, build_landscape(board.problem), [settings.seed])
    if hint is not None:
        searcher.suggest(hint)
    search = searcher.steps()
    work_through(searcher.opening(search))
    prover = Prover(board, settings, searcher.marginal_costs(), searcher.suggest, keep_ties=True)
    work_through(prover.relax())
    work_through(islice(search, 2 * board.problem.size), lambda: board.closed)
    if (dense := prover.dense) is None or time.monotonic() > deadline or board.halted:
        return Reduction(list(np.column_stack(prover.ends)[:, None]), board.problem.allowed)

    dense.prune(prover.prices, prover.cutoff)
    room = min(settings.first_graph_arcs, settings.memory_bytes // 2 // BYTES_PER_ARC)
    graph = SparseRelaxation(dense, prover.prices, prover.cutoff, room, interrupt=np.zeros(1, np.bool_))
    few_nodes = EASY_NODES_PER_JOB * board.problem.size
    work_through(
        prover.sublimate(graph), lambda: graph.cutoff < prover.cutoff or len(graph.graph.nodes) < few_nodes
    )
    if graph.cutoff < prover.cutoff:  # it ran out of room, and may have lost an optimum
        return Reduction([_ranges(dense.grid, live) for live in dense.live_cells()], board.problem.allowed)
    end_times = [_ranges(dense.grid, graph.end_cells(job)) for job in range(board.problem.size)]
    return Reduction(end_times, graph.neighbours())


def _ranges(grid: Grid, cells: Ints | Flags) -> Ints:
    starts = grid.starts[cells]
    runs = np.split(starts, np.flatnonzero(np.diff(starts) > grid.step) + 1)
    return np.array([(run[0], run[-1] + grid.step - 1) for run in runs if len(run)], np.int64).reshape(-1, 2)
