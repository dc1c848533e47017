"""Calls every kernel once, so that no solve pays for compiling or loading one."""

from functools import cache

import numpy as np

from duewindow.model import parse_instance
from duewindow.solvers.board import Board
from duewindow.solvers.bounds.prices.bundle import Bundle
from duewindow.solvers.bounds.proofs.beam import run_beam
from duewindow.solvers.bounds.relaxations.capacity import CapacityRelaxation
from duewindow.solvers.bounds.relaxations.dense import DenseRelaxation
from duewindow.solvers.bounds.relaxations.grid import affordable_ends, build_grid, useful_stretches
from duewindow.solvers.bounds.relaxations.sparse import SparseRelaxation
from duewindow.solvers.kernel_cache import mark_compiled
from duewindow.solvers.problem import compile_problem
from duewindow.solvers.search.multistart import Searcher
from duewindow.solvers.search.penalised import build_landscape


@cache
def warm_up() -> None:
    """Takes about a minute the first time on a machine. Call it before forking."""
    job = {"processing_time": 2, "due_date": 3, "earliness_cost": 1, "tardiness_cost": 1}
    problem = compile_problem(parse_instance({"jobs": [{"id": name, **job} for name in "abc"]}).scaled)
    board, prices = Board(problem), np.zeros(problem.size)
    cutoff = board.cutoff
    next(Searcher(board, build_landscape(problem), [0]).steps())
    Bundle(prices).observe(prices, 0.0, prices + 1, 1.0)

    ends = affordable_ends(problem, cutoff)
    grid = build_grid(useful_stretches(problem, ends), 1)
    CapacityRelaxation(problem, grid, ends, cutoff).solve(prices)
    dense = DenseRelaxation(problem, grid, ends, cutoff, prices)
    dense.solve(prices)
    SparseRelaxation(dense, prices, cutoff, 1000, board.interrupt).track(problem, np.arange(1), prices, 0)
    list(run_beam(board, dense.guide(prices), 10))
    mark_compiled()
