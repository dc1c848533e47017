"""`auto` against known optima."""

import itertools
import random

import numpy as np
import pytest

from duewindow import generate, solve
from duewindow.solvers.board import Board
from duewindow.solvers.bounds.proofs.findings import Findings
from duewindow.solvers.bounds.proofs.path_stage import PathStage
from duewindow.solvers.bounds.relaxations.interface import Prices
from duewindow.solvers.settings import EngineSettings
from tests.cases import CASES
from tests.engine.support import (
    FORCED,
    board_that_must_beat,
    instance_for,
    known,
    problem_of,
    prove_alone,
    seeds,
)
from tests.exhaustive import optimum
from tests.strategies import plain_instance, plant_instance, whole_plant_instance


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_cases(case):
    result = solve(case["instance"])
    assert result.status == ("infeasible" if case["optimum"] is None else "optimal")
    assert result.objective == case["optimum"]


@seeds(150, 500, first=1000)
def test_random_instances(seeds):
    for seed in seeds:
        instance = instance_for(seed)
        result, expected = solve(instance, seed=seed), optimum(instance)
        assert (result.status, result.objective) == (
            "infeasible" if expected is None else "optimal",
            expected,
        ), seed


def test_nine_jobs_on_two_threads(monkeypatch):
    monkeypatch.setattr("duewindow.solvers.engine.SMALLEST_FOR_THREADS", 0)
    for seed in range(12):
        instance = (plain_instance, plant_instance, whole_plant_instance)[seed % 3](seed, jobs=9)
        result = solve(instance, threads=2)
        assert (result.objective, result.solver.stop_reason) == (optimum(instance), "proof"), seed


@pytest.mark.parametrize("settings", FORCED.values(), ids=FORCED)
@seeds(150, 400)
def test_the_prover_alone_finds_and_proves_the_optimum(settings, seeds):
    """With no schedule to start from, or told to beat the optimum plus one."""
    for seed in seeds:
        case = known(seed)
        board = board_that_must_beat(case.problem, case.cost + 1 if case.best and seed % 8 < 4 else None)
        prove_alone(board, settings)
        assert case.best is None or board.bound.value <= case.cost, seed
        assert board.closed or settings is FORCED["little memory"], seed
        if board.closed:
            assert (board.incumbent and board.incumbent.cost) == case.cost, seed


def test_units_are_chosen_anew_once_a_schedule_is_known():
    """With no schedule, the cost to beat is huge, and a unit stands for many units of cost."""
    instance = generate(16, seed=1).model_dump(mode="json", exclude_unset=True)
    instance["jobs"][0]["tardiness_cost"] = 10**9
    board = Board(problem_of(instance))
    findings, best = Findings(board, EngineSettings()), solve(instance)
    stage = PathStage(findings)
    list(stage.steps())
    assert findings.dense.units.bits < 0
    board.offer_sequences([[int(row.id) - 1 for row in best.schedule]], "test")
    assert stage.has_work()
    list(stage.steps())
    assert findings.dense.units.bits >= 0
    assert 0.9 * best.objective < board.bound.value <= best.objective


def test_the_ascent_recovers_from_first_prices_that_are_far_too_high():
    """A path could run a short job hundreds of times, and earn more than 32 bits hold."""
    rng, jobs = random.Random(3), []
    for name in range(16):
        due, early, late = rng.randrange(2000), 10 ** rng.randrange(10), 10 ** rng.randrange(8)
        jobs.append({"id": name, "processing_time": rng.randint(2, 7), "due_date": due})
        jobs[-1] |= {"earliness_cost": early, "tardiness_cost": late, "after": [name - 1] * (name % 2)}
    board = Board(problem_of({"jobs": jobs}))
    board.offer_sequences([[int(row.id) for row in solve({"jobs": jobs}, gap_limit=0.1).schedule]], "test")
    findings = Findings(board, EngineSettings())
    findings.prices = Prices(board.cutoff * np.geomspace(1e-8, 4, 16))
    list(PathStage(findings).steps())
    assert board.bound.value > board.cutoff / 2


@pytest.mark.parametrize("seed", range(6))
def test_long_clocks_with_no_common_divisor(seed):
    """Too long for an exact grid, or for exhaustive search by ticks; so try every order."""
    rng = random.Random(seed)
    instance = plain_instance(seed, jobs=6)
    for job in instance["jobs"]:
        away = rng.choice([0, 0, 10**11])
        job["processing_time"] = job["processing_time"] * 10 ** rng.choice([0, 7, 7, 7, 7]) + rng.randrange(
            100
        )
        job["window_start"] = job["window_start"] * 10**7 + away
        job["window_end"] = job["window_end"] * 10**7 + rng.randrange(100) + away
    board = Board(problem_of(instance))
    least = min(board.offer_sequences([order], "test") for order in itertools.permutations(range(6)))
    result = solve(instance)
    assert (result.status, result.objective) == ("optimal", least * board.problem.cost_step)


def test_more_jobs_than_bits_in_a_word():
    """Fourteen copies of one group of five, far enough apart that the optimum is fourteen times its."""
    group = generate(5, seed=3).model_dump(mode="json", exclude_unset=True)
    jobs = [
        {**job, "id": f"{copy}-{job['id']}"}
        | {edge: job[edge] + 600 * copy for edge in ("window_start", "window_end")}
        for copy in range(1, 15)
        for job in group["jobs"]
    ]
    setups = np.tile(group["setup_times"], (14, 14))
    expected = 14 * optimum({"jobs": jobs[:5], "setup_times": group["setup_times"]})
    result = solve({"jobs": jobs, "setup_times": setups.tolist()}, time_limit=300)
    assert (result.status, result.objective) == ("optimal", expected)


@pytest.mark.parametrize(("stops", "finish_cost"), [(10_000, 0), (1000, 1)])
def test_a_few_jobs_after_thousands_of_stops(stops, finish_cost):
    """The calendar repeats, so the optimum is that of the same jobs near its start."""

    def instance(days):
        jobs = [
            {"id": k, "family": k % 3, "processing_time": 1 + k, "due_date": 24 * (days - 1) + 3 * k}
            | {"earliness_cost": 2, "tardiness_cost": 5}
            for k in range(7)
        ]
        downtime = [{"start": 24 * day + 16, "end": 24 * day + 24} for day in range(days)]
        changeovers = [{"from": "*", "to": "*", "time": 1, "cost": 30_000}]
        return {
            "jobs": jobs,
            "changeovers": changeovers,
            "machine": {"downtime": downtime, "finish_cost": finish_cost},
        }

    result = solve(instance(stops), time_limit=300)
    assert (result.status, result.objective) == (
        "optimal",
        optimum(instance(5)) + finish_cost * 24 * (stops - 5),
    )
