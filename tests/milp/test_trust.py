"""Which of CBC's claims reach a result. CBC seldom errs on demand, so its messages are scripted here."""

import math

import pytest

from duewindow import solve
from duewindow.solvers.milp import cbc_solve
from duewindow.solvers.milp.messages import Bounded, Failed, Finished, Found, Started
from tests.cases import EDGES

TWO_JOBS = EDGES[0]["instance"]
BEST, WORSE = Found([1, 0]), Found([0, 1])  # they cost 10 and 68


@pytest.fixture
def hear(monkeypatch):
    def hear(*messages, **options):
        monkeypatch.setattr(
            cbc_solve, "run_cbc", lambda task, halted: (m for m in (Started(1, 1), *messages))
        )
        return solve(TWO_JOBS, formulation="BG", **{"tighten": False, **options})

    return hear


def outcome(result):
    return result.status, result.objective, result.lower_bound


@pytest.mark.parametrize("objective", [9.999999999998, 10.0, 10.000001, 10.8])
def test_an_optimum_is_rounded_to_the_whole_number_that_it_proves(hear, objective):
    result = hear(BEST, Finished("OPTIMAL", objective))
    assert outcome(result) == ("optimal", 10, 10)
    assert (result.solver.found_by, result.solver.proved_by) == ("cbc", "cbc")


def test_only_the_final_status_proves_an_optimum(hear):
    assert outcome(hear(WORSE, Bounded(3.2), Bounded(68.0), Finished("FEASIBLE", 68.0))) == (
        "feasible",
        68,
        4,
    )


@pytest.mark.parametrize("bound", [1.8e308, 1.7e308, 1e50, -1.7e308, math.nan])
def test_an_endless_bound_proves_nothing(hear, bound):
    assert outcome(hear(Bounded(bound), Bounded(3.0), WORSE)) == ("feasible", 68, 3)


def test_noise_does_not_raise_a_bound(hear):
    assert hear(WORSE, Bounded(7.000001)).lower_bound == 7


@pytest.mark.parametrize(
    "messages",
    [
        [Bounded(5.0), BEST, WORSE, Finished("OPTIMAL", 68.0)],
        [Bounded(5.0), BEST, Finished("INFEASIBLE", None)],
        [WORSE, Bounded(30.0), BEST, Bounded(5.0), Finished("OPTIMAL", 10.0)],
    ],
)
def test_one_contradicted_claim_voids_them_all(hear, messages):
    result = hear(*messages)
    assert outcome(result) == ("feasible", 10, 0)
    assert "contradicts" in result.solver.note


def test_the_relaxations_bound_outlives_a_false_claim(hear):
    assert outcome(hear(Finished("INFEASIBLE", None), tighten=True)) == ("optimal", 10, 10)


def test_a_failure_keeps_what_came_before_it(hear):
    result = hear(WORSE, Bounded(6.5), Failed("it fell over"))
    assert outcome(result) == ("feasible", 68, 7)
    assert (result.solver.cbc_status, result.solver.stop_reason) == ("ERROR", "exhausted")
    assert "it fell over" in result.solver.note


@pytest.mark.usefixtures("cbc_here")
@pytest.mark.parametrize("formulation", ["G", "BG"])
@pytest.mark.parametrize(("distance", "rate"), [(990_000, 1), (0, 500_000)])
def test_cbc_is_right_at_the_edge_of_the_trusted_range(formulation, distance, rate):
    five_jobs = next(case["instance"] for case in EDGES if case["name"] == "five-jobs")
    jobs = [{**job, "tardiness_cost": job["tardiness_cost"] * rate + 1} for job in five_jobs["jobs"]]
    jobs[0]["window_start"] += distance
    jobs[0]["window_end"] += distance
    data = {**five_jobs, "jobs": jobs}
    assert outcome(solve(data, formulation=formulation, tighten=False)) == outcome(solve(data))
