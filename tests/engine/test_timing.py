"""The best timing of a fixed order."""

import random

import numpy as np

from duewindow.model import parse_instance
from duewindow.solvers.problem import compile_problem
from duewindow.solvers.timing import best_timing
from tests.engine.support import instance_for, problem_of
from tests.exhaustive import order_cost


def test_random_orders_cost_what_exhaustive_search_says():
    for seed in range(600):
        instance = instance_for(seed)
        scaled = parse_instance(instance).scaled
        problem = compile_problem(scaled)
        order = random.Random(seed).sample(range(problem.size), problem.size)
        timing = best_timing(problem, np.array(order))
        cost = timing and scaled.cost(timing.cost * problem.cost_step)
        assert cost == order_cost(instance, [scaled.ids[job] for job in order], order_rules=False), seed


def test_of_equally_cheap_timings_the_earliest_is_taken():
    job = {
        "processing_time": 5,
        "window_start": 21,
        "window_end": 90,
        "earliness_cost": 1,
        "tardiness_cost": 1,
    }
    problem = problem_of({"jobs": [{"id": "a", **job}, {"id": "b", **job}]})
    assert best_timing(problem, np.array([0, 1])).ends.tolist() == [21, 26]
