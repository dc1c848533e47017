"""The best timing of a fixed order."""

import random

import numpy as np

from duewindow.model import parse_instance
from duewindow.solvers.compiler import compile_problem
from duewindow.solvers.timing import best_timing
from tests.engine.support import instance_for, problem_of
from tests.exhaustive import order_cost


def test_random_plans_cost_what_exhaustive_search_says():
    for seed in range(900):
        instance, rng = instance_for(seed), random.Random(seed)
        for part in (*instance["jobs"], *instance.get("machines", []), instance):
            part.pop("after", None), part.pop("frozen", None)
        scaled = parse_instance(instance).scaled
        problem, sequences = compile_problem(scaled), [[] for _ in scaled.lines]
        for job in rng.sample(range(problem.size), problem.size):
            rng.choice(sequences).append(job)
        timing = best_timing(problem, sequences)
        cost = timing and scaled.cost(timing.cost * problem.cost_step)
        ids = {
            str(line.id): [scaled.ids[job] for job in order]
            for line, order in zip(scaled.lines, sequences, strict=True)
        }
        assert cost == order_cost(instance, ids, order_rules=False), seed


def test_of_equally_cheap_timings_the_earliest_is_taken():
    job = {
        "processing_time": 5,
        "window_start": 21,
        "window_end": 90,
        "earliness_cost": 1,
        "tardiness_cost": 1,
    }
    problem = problem_of({"jobs": [{"id": "a", **job}, {"id": "b", **job}]})
    assert best_timing(problem, [np.array([0, 1])]).ends[0].tolist() == [21, 26]
