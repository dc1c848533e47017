"""Gives the jobs that a caller's plan lacks their best places in it, such as a rush order's."""

import numpy as np

from duewindow.solvers.arrays import Ints
from duewindow.solvers.problem import Plan, Problem
from duewindow.solvers.search.candidates import Candidate, Judge
from duewindow.solvers.search.starts import completed

MOST_JOBS_TIMED = 150_000  # over all places tried
FEWEST_PLACES = 10  # for a job; with less time than that, the search does better


def with_new_jobs(problem: Problem, given: Plan, model: Plan) -> Plan:
    """Each new job starts near where `model` has it. If they are few, each then tries other places."""
    plan = completed(problem, given, model)
    new = np.setdiff1d(np.concatenate(plan), np.concatenate([*given, *problem.frozen]))
    places = MOST_JOBS_TIMED // (max(problem.size, 300) * max(len(new), 1))
    if not len(new) or places < FEWEST_PLACES:
        return plan
    judge = Judge(problem)
    best = judge.candidate(plan)
    for job in new.tolist():
        best = _at_its_best_place(problem, judge, best, job, places)
    return best.plan


def _at_its_best_place(problem: Problem, judge: Judge, best: Candidate, job: int, places: int) -> Candidate:
    own = next(line for line, sequence in enumerate(best.plan) if job in sequence)
    moment = problem.moments(own, best.ends[own][best.plan[own] == job])
    others = list(best.plan)
    others[own] = others[own][others[own] != job]
    without = judge.candidate(others, best)
    lines = [index for index, line in enumerate(problem.lines) if line.may_run[job]]
    for line in lines:
        beside = int(np.searchsorted(problem.moments(line, without.ends[line]), moment)[0])
        for place in _nearest(beside, len(problem.frozen[line]), len(others[line]))[
            : places // len(lines) + 1
        ]:
            plan = [*others[:line], np.insert(others[line], place, job), *others[line + 1 :]]
            best = min(best, judge.candidate(plan, without), key=lambda candidate: candidate.score)
    return best


def _nearest(middle: int, first: int, last: int) -> Ints:
    places = np.arange(first, last + 1)
    return places[np.argsort(np.abs(places - middle), kind="stable")]
