"""The search alone: its bookkeeping, its starts, and what it finds."""

import numpy as np
import pytest

from benchmarks.month import month
from duewindow import generate, solve
from duewindow.solvers.board import Board
from duewindow.solvers.compiler import compile_problem
from duewindow.solvers.portfolio import Portfolio
from duewindow.solvers.search import cooling
from duewindow.solvers.search.candidates import Judge
from duewindow.solvers.search.regions import draw_region
from duewindow.solvers.search.searcher import Searcher
from duewindow.solvers.search.starts import by_due_date, completed, with_new_jobs
from duewindow.solvers.suggestions import Suggestions
from tests.engine.support import feasible, problem_of
from tests.strategies import whole_plant_instance

NEVER_INTERRUPTED = np.zeros(1, np.bool_)


def annealed(problem, judge, start, region, random):
    melt = cooling.Melt(problem, start, region, judge.penalties, random, NEVER_INTERRUPTED, rebuilds=True)
    list(melt.cool(melt.temperature_at(0.2), 8))
    return judge.candidate(melt.best)


def test_the_search_alone_finds_nearly_all_tiny_optima():
    missed = []
    for seed, case in feasible(range(400)):
        board = Board(case.problem)
        searcher = Searcher(board, [seed], Suggestions())
        if not any(board.cutoff == case.cost for _ in range(20) for _ in searcher.steps()):
            missed.append(seed)
    assert len(missed) <= 3


def test_the_running_totals_are_those_of_the_plan(monkeypatch):
    """After thousands of moves along and between lines, and into and out of the skipped jobs."""
    seen, anneal = [], cooling.anneal
    monkeypatch.setattr(
        cooling, "anneal", lambda part, state, *rest: (anneal(part, state, *rest), seen.append(state))
    )
    compared = 0
    for seed in range(150):
        problem, random = problem_of(whole_plant_instance(seed, jobs=12)), np.random.default_rng(seed)
        judge = Judge(problem)
        start = judge.candidate(by_due_date(problem))
        result = annealed(problem, judge, start, draw_region(problem, start, problem.size, random), random)
        progress = seen[-1].progress[0]
        if progress["best_excess"] == 0:
            assert result.score.excess == 0, seed
            assert result.score.cost <= progress["best_cost"], seed
            compared += result.score.cost == progress["best_cost"]
    assert compared > 50


@pytest.mark.parametrize("instance", [generate(150, seed=1), month(0)], ids=["recipe", "month"])
def test_a_region_changes_only_its_own_jobs_and_keeps_the_links(instance):
    problem, random = compile_problem(instance.scaled), np.random.default_rng(0)
    judge = Judge(problem)
    start = judge.candidate(by_due_date(problem))
    region = draw_region(problem, start, 40, random)
    result, (_, _, first, stop, _) = annealed(problem, judge, start, region, random), *region.stretches
    assert result.score < start.score
    assert set(np.flatnonzero(result.sequences[0] != start.sequences[0])) <= set(range(first, stop))
    assert sorted(result.sequences[0]) == list(range(problem.size))
    assert not problem.broken_links(result.sequences).any()


def test_a_path_is_completed_where_the_model_has_the_missing_jobs():
    problem = compile_problem(generate(5).scaled)
    assert completed(problem, [np.array([0, 2, 0, 4, 3])], [np.arange(5)])[0].tolist() == [0, 1, 2, 4, 3]


def test_a_new_job_gets_its_best_place_at_once():
    """By its due date it would split the run of `a`, at the cost of one more changeover."""
    job = {"processing_time": 1, "tardiness_cost": 1}
    jobs = [{"id": due, "due_date": due, "family": "aaabb"[due - 1], **job} for due in range(1, 6)]
    jobs.append({"id": "new", "due_date": 1, "family": "b", **job})
    problem = problem_of({"jobs": jobs, "changeovers": [{"from": "*", "to": "*", "time": 0, "cost": 50}]})
    sequences = with_new_jobs(problem, [np.arange(5)], by_due_date(problem))
    assert Judge(problem).candidate(sequences).score.cost == 50 + 3 + 1 + 1
    assert [job for job in sequences[0] if job != 5] == list(range(5))


def test_two_plans_give_each_other_their_better_stretches():
    job = {"processing_time": 1, "earliness_cost": 1, "tardiness_cost": 1}
    judge = Judge(problem_of({"jobs": [{"id": due, "due_date": due, **job} for due in range(1, 7)]}))
    one, other = (judge.candidate([np.array(order)]) for order in ([0, 1, 2, 5, 4, 3], [1, 0, 2, 3, 4, 5]))
    assert judge.combined(one, other).sequences[0].tolist() == list(range(6))


def test_the_method_that_gains_gets_most_work_and_the_other_is_not_starved():
    portfolio, turns = Portfolio(2), [0, 0]
    for _ in range(900):
        chosen = portfolio.choose([0, 1])
        portfolio.record(chosen, 1000, gain=chosen)
        turns[chosen] += 1
    assert turns == pytest.approx([100, 800], abs=5)


def test_a_deadline_before_a_line_opens_does_not_overflow_the_penalties():
    instance = {
        "machines": [
            {"id": "m1", "available_from": 2000},
            {"id": "m2", "downtime": [{"start": 5, "end": 2100}]},
        ],
        "jobs": [
            {"id": "a", "processing_time": 7, "deadline": 2010},
            {"id": "b", "processing_time": 3, "deadline": 4},
            {"id": "c", "processing_time": 6, "after": ["a", "b"]},
        ],
    }
    assert solve(instance).status == "infeasible"
