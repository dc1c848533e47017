"""Calls every kernel once, so that no solve pays for compiling or loading one."""

from functools import cache

import numpy as np

from duewindow.model import parse_instance
from duewindow.solvers.board import Board
from duewindow.solvers.bounds.dynamic_program.beam import Beam
from duewindow.solvers.bounds.dynamic_program.completion import completion_from
from duewindow.solvers.bounds.prices.bundle import Bundle
from duewindow.solvers.bounds.prices.first_prices import first_prices
from duewindow.solvers.bounds.proofs.findings import Findings
from duewindow.solvers.bounds.relaxations.dense.cuts import CutFinder
from duewindow.solvers.bounds.relaxations.dense.relaxation import DenseRelaxation
from duewindow.solvers.bounds.relaxations.dense.sizing import Sizing
from duewindow.solvers.bounds.relaxations.interface import CUT, Prices
from duewindow.solvers.bounds.relaxations.sparse.relaxation import SparseRelaxation
from duewindow.solvers.bounds.relaxations.timeless import (
    ArborescenceRelaxation,
    Assignment,
    assign_rows,
    timeless_costs,
)
from duewindow.solvers.compiler import compile_problem
from duewindow.solvers.kernel_cache import mark_compiled
from duewindow.solvers.problem import Problem
from duewindow.solvers.search.searcher import Searcher
from duewindow.solvers.settings import EngineSettings
from duewindow.solvers.suggestions import Suggestions
from duewindow.solvers.timing import best_timing
from duewindow.solvers.timing.fixed_setups import cost_of_shifting


@cache
def warm_up() -> None:
    """Takes a minute or two the first time on a machine. Call it before forking."""
    job = {"processing_time": 2, "due_date": 5, "earliness_cost": 1, "tardiness_cost": 1}
    jobs: list[dict[str, object]] = [
        {"id": "a"},
        {"id": "b"},
        {"id": "c", "setup_release": 1},
        {"id": "d", "after": ["c"], "skip_cost": 9},
    ]
    instance = {"machines": [{"id": "one"}, {"id": "other"}], "jobs": [job | own for own in jobs]}
    problem = compile_problem(parse_instance(instance).scaled)
    searched = Board(problem)
    list(Searcher(searched, [0], Suggestions()).opening())
    first_prices(problem, searched.incumbent)
    cost_of_shifting(problem.lines[0], np.arange(2), np.arange(2), np.ones((2, 2), np.int64), 1, 1)
    with_resets = parse_instance({"machine": {"campaign": {}}, "jobs": [job | jobs[0]]})
    best_timing(compile_problem(with_resets.scaled), [np.arange(1)])
    _rehearse_the_prices(problem)
    _rehearse_the_paths(problem)
    mark_compiled()


def _rehearse_the_prices(problem: Problem) -> None:
    costs, zeros = timeless_costs(problem), np.zeros(problem.size + 1)
    assign_rows(Assignment.begun(costs, 2), 0, 1)
    ArborescenceRelaxation(costs, 2, 0, 1).solve(Prices(zeros))
    bundle = Bundle(zeros, zeros - 1, zeros + 1, 1)
    bundle.observe(zeros, np.zeros(1), zeros[None] + 1, 1)
    bundle.next_trial()


def _rehearse_the_paths(problem: Problem) -> None:
    board, settings = Board(problem), EngineSettings()
    findings = Findings(board, settings)
    sizing = Sizing(problem, findings.ends(), [np.arange(problem.size) % 2], settings)
    prices = Prices(np.ones(problem.size), np.array([(0, 0, -1, 0, 9, 1.0)], CUT))
    for bands in (sizing.no_bands(), None):
        dense = DenseRelaxation(problem, sizing.shapes(1, bands), board.cutoff, prices, board.interrupt)
        solutions, finder = [dense.solve(prices)], CutFinder(dense)
        finder.slopes(finder.broken_by(solutions, np.ones(1)), solutions)
    dense.prune(prices, board.cutoff)
    SparseRelaxation(dense, prices, board.cutoff, 1000, board.interrupt).track(np.arange(1), prices, 0)
    list(Beam(board, completion_from(dense, prices), 10, findings.handicaps).steps())
    completion_from(dense, prices, with_regrets=True)
