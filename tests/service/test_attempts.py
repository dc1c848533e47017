"""Attempts in real work-horses whose solver misbehaves, and what one attempt carries into the next."""

import json
import time
from itertools import pairwise

import pytest

from duewindow.check import CheckFailed, check
from duewindow.model import SolverReport, parse_request
from duewindow.solving.result import build_result
from duewindow_worker.running import attempt, horse
from duewindow_worker.running.progress import MAX_POINTS, Progress, merge, thinned
from duewindow_worker.store.presence import Presence
from duewindow_worker.store.records import ProgressPoint
from duewindow_worker.store.solves import Store
from duewindow_worker.store.submission import pack
from tests.model.support import job, lines, plan, result_by_line
from tests.service.samples import TINY
from tests.service.tickets import take

INSTANCE = parse_request(TINY).instance
ORDERS = {10: ([1, 0], [20, 41]), 68: ([0, 1], [12, 39]), None: (None, None)}


def result(objective, bound, stop_reason="time_limit", seconds=1.0):
    sequence, ends = ORDERS[objective]
    solver = SolverReport(
        found_by=f"finder {objective}", proved_by=f"prover {bound}", stop_reason=stop_reason
    )
    return build_result(
        INSTANCE,
        plan=sequence and [sequence],
        ends=ends and [ends],
        lower_bound=bound,
        infeasible_reason=None,
        solver=solver,
        seconds=seconds,
    )


@pytest.fixture
def attempt_with(database, monkeypatch):
    """Runs the next attempt at one solve, with a function in place of the solver, and returns the solve."""
    store = Store(database, "")
    solve_id = store.submit(pack(parse_request(TINY)))[1].summary.id

    def run(solver, shutting_down=False):
        monkeypatch.setattr(horse, "solve", solver)
        attempt.run_attempt(take(database), Presence(database, "ready"), lambda: shutting_down)
        return json.loads(store.get(solve_id).to_json())

    return run


def raising(error):
    def solver(*_, **__):
        raise error

    return solver


def hanging(*_, **__):
    time.sleep(600)


def test_a_result_that_fails_its_check_fails_the_solve_at_once(attempt_with):
    solve = attempt_with(raising(CheckFailed("two jobs overlap")))
    assert (solve["state"], solve["attempts"], solve["result"]) == ("failed", 1, None)
    assert "two jobs overlap" in solve["error"]


def test_a_solver_that_always_crashes_fails_with_the_cause(attempt_with):
    solves = [attempt_with(raising(MemoryError())) for _ in range(3)]
    assert [solve["state"] for solve in solves] == ["queued", "queued", "failed"]
    assert "MemoryError" in solves[-1]["error"]


def test_a_solver_that_ignores_a_stop_is_killed_and_handed_back(attempt_with):
    solve = attempt_with(hanging, shutting_down=True)
    assert (solve["state"], solve["attempts"]) == ("queued", 0)


def test_a_solver_that_hangs_is_killed_and_uses_up_an_attempt(attempt_with, monkeypatch):
    monkeypatch.setattr(attempt, "_OVERRUN_SECONDS", -59.8)  # against a time limit of 60
    solve = attempt_with(hanging)
    assert (solve["state"], solve["attempts"]) == ("queued", 1)


def test_a_solve_has_a_stop_reason_exactly_when_it_has_ended(database):
    store = Store(database, "")
    solve_id = store.submit(pack(parse_request(TINY)))[1].summary.id

    def shown():
        return json.loads(store.get(solve_id).to_json())["result"]

    handed_back = take(database)
    handed_back.save(result(68, 0, "stopped"), [], final=False)
    handed_back.release(None)
    assert shown()["solver"]["stop_reason"] is None

    so_far = result(10, 3, stop_reason=None)
    so_far.schedule[0].metadata = {"stop_reason": None}
    take(database).save(so_far, [], final=False)
    store.cancel(solve_id, at_once=True)
    assert shown()["solver"]["stop_reason"] == "stopped"
    assert shown()["schedule"][0]["metadata"] == {"stop_reason": None}


def test_the_next_attempt_starts_from_the_best_with_the_time_that_is_left(attempt_with):
    assert attempt_with(lambda *_, **__: result(10, 3, "stopped", seconds=20))["state"] == "queued"

    def resumed(request, *, initial_sequence, time_limit, threads, memory_mb, **_):
        assert (initial_sequence, threads, memory_mb) == (["rebar-10", "flat-40"], 1, 2048)
        assert 20 < time_limit <= 40
        return result(68, 5, seconds=40)

    solve = attempt_with(resumed)
    assert solve["state"] == "succeeded"
    assert [tuple(point.values()) for point in solve["progress"]] == [(20, 10, 3), (60, 10, 5)]


@pytest.mark.parametrize(("orders", "ends"), [([[], ["a"]], [[], [10]]), ([[], []], [[], []])])
def test_the_next_attempt_starts_from_each_lines_order_even_if_all_was_skipped(
    database, monkeypatch, orders, ends
):
    request = parse_request(
        {"instance": plan(job("a", skip_cost=9), job("b", skip_cost=1), machines=lines("m", "n"))}
    )
    store, best = Store(database, ""), result_by_line(request.instance, orders, ends)
    solve_id = store.submit(pack(request))[1].summary.id

    def solver(request, *, initial_sequence, **_):
        assert initial_sequence in (None, {"m": [], "n": orders[1]})
        reason = "stopped" if initial_sequence is None else "time_limit"
        return best.model_copy(update={"solver": SolverReport(stop_reason=reason)})

    monkeypatch.setattr(horse, "solve", solver)
    for _ in range(2):
        attempt.run_attempt(take(database), Presence(database, "ready"), lambda: False)
    solve = json.loads(store.get(solve_id).to_json())
    assert (solve["state"], solve["result"]["skipped"]) == ("succeeded", best.skipped)


def test_an_attempt_stops_once_its_schedule_meets_an_earlier_bound(attempt_with):
    attempt_with(lambda *_, **__: result(68, 10, "stopped"))

    def resumed(request, *, on_progress, stop, **_):
        on_progress(result(10, 0, None))
        assert stop.is_set()
        return result(10, 0, "stopped")

    solve = attempt_with(resumed)
    assert (solve["state"], solve["attempts"]) == ("succeeded", 1)
    assert (solve["result"]["status"], solve["result"]["solver"]["stop_reason"]) == ("optimal", "proof")


@pytest.mark.parametrize(("gap_limit", "stop_reason"), [(0.5, "gap_limit"), (0.4, "stopped"), (0, "stopped")])
def test_the_gap_limit_counts_an_earlier_bound(gap_limit, stop_reason):
    progress = Progress(parse_request({**TINY, "gap_limit": gap_limit}), result(68, 5), [], 1)
    assert progress.record(result(10, 0, "stopped")) == (stop_reason == "gap_limit")
    assert progress.snapshot()[0].solver.stop_reason == stop_reason


def test_an_attempt_goes_on_from_a_result_with_a_newer_stop_reason(attempt_with, database):
    key = f"duewindow:solve:{attempt_with(lambda *_, **__: result(10, 3, 'stopped'))['id']}"
    database.redis.hset(key, "result", database.redis.hget(key, "result").replace(b"stopped", b"new_reason"))
    solve = attempt_with(lambda *_, **__: result(68, 5))
    assert (solve["state"], solve["result"]["objective"]) == ("succeeded", 10)


def test_rounded_figures_that_agree_are_no_proof():
    rounding = parse_request({"instance": {**TINY["instance"], "time_unit": "second", "cost_per": "day"}})
    best = merge(rounding.instance, result(68, 10), result(10, 0))
    assert (best.objective, best.lower_bound, best.status) == (10, 10, "feasible")


@pytest.mark.parametrize(
    ("earlier", "latest", "merged"),
    [
        ((10, 3), (68, 5), (10, 5, "feasible")),
        ((68, 5), (10, 0), (10, 5, "feasible")),
        ((68, 10), (10, 0), (10, 10, "optimal")),
        ((10, 10), (68, 0), (10, 10, "optimal")),
        ((68, 5), (None, 0), (68, 5, "feasible")),
        ((None, 0), (68, 5), (68, 5, "feasible")),
    ],
)
def test_merging_keeps_the_better_schedule_and_the_better_bound(earlier, latest, merged):
    best = merge(INSTANCE, result(*earlier), result(*latest))
    check(INSTANCE, best)
    assert (best.objective, best.lower_bound, best.status) == merged
    assert (best.solver.found_by, best.solver.proved_by) == (f"finder {merged[0]}", f"prover {merged[1]}")


def test_progress_is_thinned_over_the_whole_run():
    points = []
    for tick in range(1, 3001):
        points = thinned([*points, ProgressPoint(seconds=tick / 10, objective=-tick, lower_bound=0)])
    seconds = [point.seconds for point in points]
    assert (len(seconds), seconds[0], seconds[-1]) == (MAX_POINTS, 0.1, 300)
    assert all(earlier < later <= 2 * earlier for earlier, later in pairwise(seconds))
