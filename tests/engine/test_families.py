"""Lines whose jobs share setups, where arcs are ruled out by swapping neighbours."""

import random
from pathlib import Path

import numpy as np

from benchmarks.month import month
from duewindow import read, solve
from duewindow.solvers.board import Board
from duewindow.solvers.bounds.proofs.beam import run_beam
from duewindow.solvers.bounds.proofs.labels import CompletionBound
from duewindow.solvers.bounds.proofs.prover import Prover
from duewindow.solvers.bounds.relaxations.grid import affordable_ends
from duewindow.solvers.settings import EngineSettings
from tests.engine.support import problem_of
from tests.strategies import RULES, plant_instance


def family_instance(seed):
    """Too many jobs for exhaustive search by ticks, and few families, so that many are twins."""
    rules = [rule for rule in RULES if rule not in ("changeovers", "forbidden", "setup_costs", "fixed_start")]
    instance, rng = plant_instance(seed, jobs=7 + seed % 4, rules=rules), random.Random(seed)
    instance.pop("setup_times", None)
    instance.pop("initial_setup_times", None)
    for job in instance["jobs"]:
        job["family"] = rng.choice("aab")
    instance["changeovers"] = [
        {"from": "a", "to": "a", "time": rng.randint(0, 2), "cost": rng.randint(0, 3)},
        {"from": "*", "to": "*", "time": rng.randint(0, 6), "cost": rng.randint(0, 20)},
    ]
    return instance


def test_the_relaxations_agree_with_the_dynamic_program_that_rules_out_no_arcs():
    with_twins = 0
    for seed in range(150):
        problem = problem_of(family_instance(seed))
        exact, board = Board(problem), Board(problem)
        list(run_beam(exact, CompletionBound.blind(affordable_ends(problem, exact.cutoff)), 200_000))
        assert exact.closed
        settings = EngineSettings(few_jobs=0, first_beam_width=2)
        prover = Prover(board, settings, np.zeros(problem.size), lambda path: None)
        for _ in prover.steps():
            assert board.bound.value <= exact.cutoff, seed
            if board.closed:
                break
        assert (board.closed, board.cutoff) == (True, exact.cutoff), seed
        with_twins += prover.dense is not None and prover.dense.forward.closed.any()
    assert with_twins > 100


def test_the_bar_mills_week_is_proved():
    result = solve(read(Path(__file__).parents[2] / "examples" / "bar-mill-week.json"), time_limit=300)
    assert (result.status, result.objective) == ("optimal", 8224)


def test_a_month_with_every_rule_gets_a_schedule():
    result = solve(month(1), gap_limit=1, time_limit=300)
    assert (result.status, len(result.schedule)) == ("feasible", 300)
