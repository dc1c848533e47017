"""Tiny problems whose optimum exhaustive search knows, in the solvers' own units."""

from functools import cache
from typing import NamedTuple

import numpy as np
import pytest

from duewindow.model import parse_instance
from duewindow.solvers.board import Board, Incumbent
from duewindow.solvers.bounds.proofs.findings import Findings
from duewindow.solvers.bounds.proofs.prover import all_stages, take_turns
from duewindow.solvers.compiler import compile_problem
from duewindow.solvers.problem import Problem
from duewindow.solvers.settings import EngineSettings
from tests.exhaustive import best_plan
from tests.strategies import plain_instance, plant_instance, whole_plant_instance

FORCED = {
    "as shipped": EngineSettings(),
    "exact grid": EngineSettings(few_jobs=0),
    "coarse grid": EngineSettings(few_jobs=0, coarsest_cells_per_job=1, most_cells=40),
    "outsiders only": EngineSettings(few_jobs=0, most_sweep_work=0),
    "small steps": EngineSettings(few_jobs=0, first_beam_width=2, first_graph_arcs=30),
    "little memory": EngineSettings(few_jobs=0, memory_bytes=9000),
}


def seeds(quick, most, first=0):
    """Gives a test its `seeds`: the first few in every run, and the rest among the long tests."""
    few, rest = range(first, first + quick), range(first + quick, first + most)
    return pytest.mark.parametrize(
        "seeds", [few, pytest.param(rest, marks=pytest.mark.long)], ids=["quick", "long"]
    )


class Known(NamedTuple):
    problem: Problem
    best: Incumbent | None  # None: infeasible

    @property
    def cost(self):
        return self.best and self.best.cost


def instance_for(seed):
    """Plain, plant and whole-plant instances in turn.

    Every third has long jobs, so that coarse grids apply.
    """
    instance = (plain_instance, plant_instance, whole_plant_instance, whole_plant_instance)[seed % 4](seed)
    if seed % 3 == 0:
        for job in instance["jobs"]:
            job["processing_time"] += 2
    return instance


def problem_of(instance):
    return compile_problem(parse_instance(instance).scaled)


@cache
def known(seed):
    instance = instance_for(seed)
    scaled = parse_instance(instance).scaled
    board = Board(compile_problem(scaled))
    if (best := best_plan(instance)) is not None:
        board.offer_sequences([[scaled.ids.index(name) for name in names] for names in best[1]], "test")
        assert scaled.cost(board.incumbent.cost * board.problem.cost_step) == best[0], seed
    return Known(board.problem, board.incumbent)


def feasible(seeds):
    return [(seed, known(seed)) for seed in seeds if known(seed).best]


def board_that_must_beat(problem, cost):
    """As if a schedule of this cost were known.

    With the optimum plus one, pruning is as harsh as it can be.
    """
    board = Board(problem)
    if cost is not None:
        board.incumbent = Incumbent(
            *[[np.zeros(0, dtype)] * len(problem.lines) for dtype in (int, int, bool)], cost, "test"
        )
    return board


def prove_alone(board, settings):
    """With no search to help, a false bound cannot hide behind an optimal incumbent. Returns the findings."""
    findings = Findings(board, settings)
    for _ in take_turns(board, all_stages(findings)):
        if board.closed or board.contradiction:
            break
    return findings


def assert_the_prover_finds(optimum, problem, cutoff, settings, seed):
    """Alone, and from any cutoff above it. Returns the findings."""
    board = board_that_must_beat(problem, cutoff)
    findings = prove_alone(board, settings)
    assert board.closed and (board.incumbent and board.incumbent.cost) == optimum, seed
    return findings
