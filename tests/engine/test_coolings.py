"""Long coolings: their population, their pace, and the crossing of their results."""

import math
import threading
from itertools import count

import numpy as np
import pytest

from benchmarks.made_up import made_up
from duewindow import solve
from duewindow.solvers.board import Board
from duewindow.solvers.search import tuning
from duewindow.solvers.search.candidates import Judge
from duewindow.solvers.search.cooling import Melt
from duewindow.solvers.search.crossing import crossed
from duewindow.solvers.search.pacing import ALONE_SHARE, Pace
from duewindow.solvers.search.regions import draw_region
from duewindow.solvers.search.searcher import Searcher
from duewindow.solvers.search.starts import by_due_date
from duewindow.solvers.suggestions import Suggestions
from tests.engine.support import problem_of
from tests.strategies import whole_plant_instance


def pace_of(orders, seconds, **options):
    """Without a deadline, only the counted work moves a cooling on."""
    return Pace(Board(problem_of(made_up("packer", orders, 1)), time_limit=seconds, **options), is_alone=True)


def end_of(pace, cooling):
    while cooling.progress() < 1:
        pace.work += int(0.01e9 * ALONE_SHARE)
    return pace.elapsed


@pytest.mark.parametrize("limit", [2, 5, 60, math.inf])
def test_the_first_cooling_ends_before_the_first_answer_is_wanted(limit):
    pace = pace_of(100, limit)
    assert 0.8 * min(limit, 5) < end_of(pace, pace.first_cooling()) < 0.9 * min(limit, 5)


def test_later_coolings_grow_and_the_last_leaves_time_to_refine():
    pace, ends, drafts = pace_of(100, 60), [], []
    pace.work = int(5e9 * ALONE_SHARE)
    while cooling := pace.later_cooling(has_paid=True):
        ends.append(end_of(pace, cooling))
        drafts.append(cooling.drafts)
    assert len(ends) == 3 and 50 < ends[-1] < 54 and min(drafts) > 10


def test_a_cooling_is_not_begun_without_time_for_it_and_ends_within_the_stall_limit():
    assert pace_of(300, 0.2).first_cooling() is None
    pace = pace_of(100, 60, stall_limit=1)
    assert end_of(pace, pace.first_cooling()) < 1


def test_a_population_keeps_true_totals_and_ends_with_a_schedule_that_it_has_seen():
    compared = 0
    for seed in range(60):
        problem, random, steps = (
            problem_of(whole_plant_instance(seed, jobs=12)),
            np.random.default_rng(seed),
            count(),
        )
        judge = Judge(problem)
        start = judge.candidate(by_due_date(problem))
        region = draw_region(problem, start, problem.size, random)
        melt = Melt(problem, start, region, judge.penalties, random, np.zeros(1, np.bool_), rebuilds=True)
        list(
            melt.cool_a_population(
                melt.melting_point(start.score.cost), 3, lambda steps=steps: next(steps) / 6
            )
        )
        if melt.best_score[0] == 0:
            assert judge.candidate(melt.best).score <= melt.best_score, seed
            compared += judge.candidate(melt.best).score == melt.best_score
    assert compared > 20


def test_a_child_has_each_job_once_and_can_be_better_than_both_parents():
    job = {"processing_time": 1, "earliness_cost": 1, "tardiness_cost": 1}
    problem = problem_of({"jobs": [{"id": due, "due_date": due, **job} for due in range(1, 41)]})
    judge, random, right = Judge(problem), np.random.default_rng(0), np.arange(40)
    one, other = right.copy(), right.copy()
    one[:12], other[28:] = right[11::-1], right[:27:-1]
    parents = judge.candidate([one]), judge.candidate([other])
    children = [child for _ in range(40) if (child := crossed(problem, *parents, random))]
    assert all(sorted(child[0]) == list(right) for child in children)
    assert min(judge.candidate(child).score.cost for child in children) == 0
    assert crossed(problem, parents[0], parents[0], random) is None


def test_one_thread_with_one_seed_takes_the_same_way_through_a_long_cooling(monkeypatch):
    monkeypatch.setattr(tuning, "FIRST_ANSWER_SECONDS", 0.5)
    problem, ways = problem_of(made_up("coater", 50, 1)), []
    for _ in range(2):
        suggestions = Suggestions()
        searcher = Searcher(Board(problem), [7], suggestions)
        searcher.cools_first = True
        work = [*searcher.opening(), *searcher.steps()]
        ways.append((work, suggestions.coolings[0][0].tolist()))
    assert ways[0] == ways[1]


def test_a_solve_that_is_stopped_while_it_is_hot_keeps_its_best_schedule(monkeypatch):
    stop, cool = threading.Event(), Melt.cool_a_population
    monkeypatch.setattr(Melt, "cool_a_population", lambda *arguments: stop.set() or cool(*arguments))
    result = solve(made_up("mill", 100, 1), stop=stop, threads=2)
    assert (result.status, result.solver.stop_reason, len(result.schedule)) == ("feasible", "stopped", 100)
