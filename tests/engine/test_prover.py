"""Cases in which a fault of the prover shows, though beating the optimum plus one would hide it."""

import random
from collections import Counter
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from duewindow.solvers.bounds.dynamic_program.beam import Beam
from duewindow.solvers.bounds.dynamic_program.completion import blind_completion, completion_from
from duewindow.solvers.bounds.proofs.findings import Findings
from duewindow.solvers.bounds.proofs.path_stage import PathStage
from duewindow.solvers.bounds.relaxations.interface import Prices
from duewindow.solvers.bounds.relaxations.sparse.relaxation import SparseRelaxation
from duewindow.solvers.settings import EngineSettings
from tests import exhaustive
from tests.engine import subsets
from tests.engine.support import (
    FORCED,
    assert_the_prover_finds,
    board_that_must_beat,
    feasible,
    problem_of,
    seeds,
)
from tests.strategies import whole_plant_instance


def loose_cutoff(seed, optimum):
    return int(random.Random(seed).uniform(1.2, 3) * optimum) + 1


def instance_with_short_jobs(seed):
    """Long jobs with dear setups, and short ones that cost nothing and spare those setups."""
    rng = random.Random(f"short jobs {seed}")
    long, short = rng.randint(3, 4), rng.randint(1, 3)
    jobs = [
        {"id": k, "processing_time": rng.randint(12, 30), "due_date": rng.randint(10, 25 * long)}
        | {"earliness_cost": rng.randint(0, 2), "tardiness_cost": rng.randint(1, 6)}
        for k in range(long)
    ]
    jobs += [{"id": long + k, "processing_time": rng.randint(1, 2)} for k in range(short)]

    def matrix(most):
        return [
            [rng.randint(0, 1 if max(i, j) >= long else most) * (i != j) for j in range(len(jobs))]
            for i in range(len(jobs))
        ]

    return {
        "jobs": jobs,
        "setup_times": matrix(rng.choice([0, 40])),
        "setup_costs": matrix(rng.choice([0, 200])),
    }


def instance_with_uneven_setups(seed):
    """No two jobs have the same setups, so each comparison of two labels needs its handicap."""
    rng = random.Random(f"uneven {seed}")
    choices = ["setup_release", "late_fee", "skip_cost", *["machines"] * (seed % 3 == 0)]
    instance = whole_plant_instance(f"uneven {seed}", 7, rules=["downtime", "pausable"], choices=choices)
    for job in instance["jobs"]:  # all are pressed, so that no idle time hides a setup
        job |= {"window_start": 0, "window_end": rng.randint(0, 20), "tardiness_cost": rng.randint(1, 3)}
    longest, dearest = rng.choice([(20, 0), (12, 4), (0, 60), (1, 60)])  # two large handicaps hide each other
    for name, most in (("setup_times", longest), ("setup_costs", dearest)):
        instance[name] = [[rng.randint(0, most) * (i != j) for j in range(7)] for i in range(7)]
    return instance


@cache
def case(draw, seed):
    instance = draw(seed)
    problem, oracle = problem_of(instance), subsets if draw.__module__ == subsets.__name__ else exhaustive
    return problem, oracle.optimum(instance) // problem.cost_step


@seeds(100, 500)
@pytest.mark.parametrize("settings", ["as shipped", "coarse grid", "outsiders only"])
def test_a_loose_cutoff_leaves_the_optimum(settings, seeds):
    """It prunes little, so many labels meet, and dominance decides between them."""
    for seed, tiny in feasible(seeds):
        assert_the_prover_finds(
            tiny.cost, tiny.problem, loose_cutoff(seed, tiny.cost), FORCED[settings], seed
        )


@seeds(50, 300)
def test_a_loose_cutoff_leaves_the_optimum_to_the_dynamic_program_alone(seeds):
    for seed in seeds:
        problem, optimum = case(instance_with_uneven_setups, seed)
        board = board_that_must_beat(problem, loose_cutoff(seed, optimum))
        findings = Findings(board, EngineSettings())
        list(Beam(board, blind_completion(problem, findings.ends()), 50_000, findings.handicaps).steps())
        assert board.bound.value == board.cutoff == optimum, seed


@seeds(8, 32)
@pytest.mark.parametrize("draw", [subsets.family_instance, subsets.several_lines_instance])
def test_a_loose_cutoff_leaves_the_optimum_of_families(draw, seeds):
    """The dynamic program goes first, before any other stage can lower the cutoff."""
    settings = EngineSettings(few_jobs=14, first_beam_width=20_000)
    for seed in seeds:
        problem, optimum = case(draw, seed)
        assert_the_prover_finds(optimum, problem, loose_cutoff(seed, optimum), settings, seed)


@seeds(40, 300)
def test_costless_jobs_that_are_shorter_than_a_cell_leave_the_optimum(seeds):
    """Leaving them out loses no cost of theirs, so the bound is high enough for a wrong detour to show."""
    left_out = 0
    for seed in seeds:
        problem, optimum = case(instance_with_short_jobs, seed)
        settings = replace(FORCED["coarse grid"], most_cells=(20, 40)[seed % 2])
        findings = assert_the_prover_finds(optimum, problem, optimum + 1, settings, seed)
        left_out += bool(findings.dense and findings.dense.left_out.any())
    assert left_out > len(seeds) / 2


def with_priced_cuts(problem, optimum):
    """The relaxation at the end of its ascent, built anew for the harshest cutoff, and its prices."""
    board = board_that_must_beat(problem, 2 * optimum + 1)
    findings = Findings(board, EngineSettings())
    list(PathStage(findings).steps())
    assert board.bound.value <= optimum
    harsh = Findings(board_that_must_beat(problem, optimum + 1), findings.settings)
    harsh.prices = findings.prices
    return harsh, harsh.relaxation([group.shape for group in findings.dense.groups])


def assert_all_that_use_the_cuts_keep_the_optimum(findings, dense, optimum):
    problem, prices, board = findings.problem, findings.prices, findings.board
    floor = dense.solve(prices).bound
    assert floor <= optimum
    dense.prune(prices, optimum + 1)
    graph = SparseRelaxation(dense, prices, optimum + 1, 1_000_000, board.interrupt)
    for jobs in np.array_split(np.arange(problem.size), 4):
        graph.track(jobs, Prices(prices.jobs), floor)
        assert min(graph.solve(Prices(prices.jobs)).bound, graph.cutoff) <= optimum
    list(Beam(board, completion_from(dense, prices), 50_000, findings.handicaps).steps())
    assert board.bound.value == board.cutoff == optimum


@seeds(16, 120)
def test_priced_run_cuts_and_link_cuts_leave_the_optimum(seeds):
    priced = Counter()
    for seed in seeds:
        problem, optimum = case(subsets.instance_for_cuts, seed)
        findings, dense = with_priced_cuts(problem, optimum)
        assert_all_that_use_the_cuts_keep_the_optimum(findings, dense, optimum)
        is_link = findings.prices.cuts["earlier"][findings.prices.cuts["weight"] > 0] >= 0
        priced.update(run=int((~is_link).any()), link=int(is_link.any()))
    assert min(priced["run"], priced["link"]) >= len(seeds) / 3, priced
