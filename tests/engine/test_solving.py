"""The library's `solve`: progress, limits, stopping and repeatability."""

import itertools
import threading

import pytest

from duewindow import InvalidInput, generate, solve
from tests.cases import EDGES
from tests.engine.support import problem_of

HARD = generate(400, seed=1)
TWO_JOBS = EDGES[0]["instance"]


def order(result):
    return [row.id for row in result.schedule]


def test_progress_only_improves_and_stop_keeps_the_best():
    seen, stop = [], threading.Event()

    def watch(result):
        seen.append(result)
        if len(seen) >= 3 and result.lower_bound > 0:
            stop.set()

    result = solve(HARD, time_limit=600, on_progress=watch, stop=stop)
    assert (result.status, result.solver.stop_reason) == ("feasible", "stopped")
    assert seen[-1] == result
    for earlier, later in itertools.pairwise(seen):
        assert earlier.lower_bound <= later.lower_bound <= later.objective <= earlier.objective


def test_an_error_in_the_callback_ends_the_solve_and_its_threads():
    before = threading.active_count()
    with pytest.raises(ZeroDivisionError):
        solve(HARD, time_limit=600, on_progress=lambda result: 1 / 0)
    assert threading.active_count() == before


@pytest.mark.parametrize("formulation", ["auto", "BG"])
def test_even_no_time_gives_a_schedule(formulation):
    result = solve(HARD, time_limit=1e-6, formulation=formulation)
    assert (result.status, result.solver.stop_reason, len(result.schedule)) == ("feasible", "time_limit", 400)


def test_gap_limit():
    result = solve(HARD, gap_limit=0.5, time_limit=600)
    assert result.solver.stop_reason == "gap_limit"
    assert 0 < result.gap <= 0.5


def test_stall_limit():
    result = solve(HARD, stall_limit=0.05, time_limit=600)
    assert (result.status, result.solver.stop_reason) == ("feasible", "stall_limit")


def test_a_contradicted_bound_of_ours_is_logged_named_and_dropped(monkeypatch, contradictions):
    def overclaim(board, settings, hint):
        board.offer_bound(board.cutoff + 1, "relaxation")

    monkeypatch.setattr("duewindow.solving.run.optimise", overclaim)
    result = solve(HARD)
    assert (result.status, result.lower_bound) == ("feasible", 0)
    assert "contradicted the bound of the relaxation" in result.solver.note
    assert "relaxation" in contradictions.pop()


def test_a_tiny_memory_budget_gives_less_proof_but_no_failure():
    instance = generate(25, seed=2)
    best, starved = solve(instance, time_limit=600), solve(instance, memory_mb=1, time_limit=1)
    assert best.status == "optimal"
    assert starved.lower_bound <= best.objective <= starved.objective


def test_an_optimal_initial_sequence_comes_back_among_ties():
    job = {"processing_time": 3, "due_date": 10, "earliness_cost": 1, "tardiness_cost": 2}
    instance = {"jobs": [{"id": name, **job} for name in "abcdefghijkl"]}
    result = solve(instance, initial_sequence=list("kbjdhfgeical"))
    assert (result.status, result.solver.found_by) == ("optimal", "initial_sequence")
    assert order(result) == list("kbjdhfgeical")


def test_an_initial_sequence_drops_unknown_ids_and_gains_missing_jobs():
    ids = [job.id for job in HARD.jobs]
    result = solve(HARD, initial_sequence=["gone", *ids[:50]], time_limit=1e-6)
    assert sorted(order(result)) == sorted(ids)


def test_the_result_is_never_worse_than_a_feasible_initial_sequence():
    good = solve(HARD, time_limit=0.5)
    assert solve(HARD, initial_sequence=order(good), time_limit=1e-6).objective <= good.objective


def test_one_thread_and_one_seed_repeat_the_schedule():
    instance = generate(25, seed=4, window_range=1.3).model_dump(mode="json", exclude_unset=True)
    for job in instance["jobs"]:
        job["earliness_cost"] = 0  # many optima
    results = [solve(instance, threads=1, seed=7, time_limit=600) for _ in range(3)]
    assert {result.status for result in results} == {"optimal"}
    assert results[0].schedule == results[1].schedule == results[2].schedule


def test_unit_and_origin_of_time_do_not_change_the_compiled_problem():
    instance = generate(12, seed=5).model_dump(mode="json", exclude_unset=True)
    moved = {
        "jobs": [
            job
            | {"processing_time": 60 * job["processing_time"]}
            | {edge: 60 * job[edge] + 1_700_000_000 for edge in ("window_start", "window_end")}
            for job in instance["jobs"]
        ],
        "setup_times": [[60 * time for time in row] for row in instance["setup_times"]],
        "machine": {"available_from": 1_700_000_000},
    }
    assert problem_of(moved).lines[0].is_like(problem_of(instance).lines[0])
    assert solve(moved).objective == 60 * solve(instance).objective


def test_keywords_override_the_requests_options():
    assert solve({"instance": TWO_JOBS, "formulation": "G"}, formulation="auto").solver.cbc_ran is False


@pytest.mark.parametrize(
    "option", [{"time_limit": -1}, {"formulation": "X"}, {"threads": 0}, {"memory_mb": 0.5}]
)
def test_bad_options_are_named(option):
    with pytest.raises(InvalidInput) as refusal:
        solve(TWO_JOBS, **option)
    assert [fault.pointer for fault in refusal.value.faults] == [f"/{name}" for name in option]
