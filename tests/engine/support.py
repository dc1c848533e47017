"""Tiny problems whose optimum exhaustive search knows, in the solvers' own units."""

from functools import cache
from typing import NamedTuple

import numpy as np

from duewindow.model import parse_instance
from duewindow.solvers.problem import Problem, compile_problem
from duewindow.solvers.timing import best_timing
from tests.exhaustive import best_schedule
from tests.strategies import plain_instance, plant_instance


class Known(NamedTuple):
    problem: Problem
    cost: int | None  # None: infeasible
    sequence: np.ndarray | None
    ends: np.ndarray | None


def instance_for(seed):
    """Plain and plant instances in turn. Every third has long jobs, so that coarse grids apply."""
    instance = (plant_instance if seed % 2 else plain_instance)(seed)
    if seed % 3 == 0:
        for job in instance["jobs"]:
            job["processing_time"] += 2
    return instance


def problem_of(instance):
    return compile_problem(parse_instance(instance).scaled)


@cache
def known(seed):
    instance = instance_for(seed)
    scaled = parse_instance(instance).scaled
    problem = compile_problem(scaled)
    if (best := best_schedule(instance)) is None:
        return Known(problem, None, None, None)
    sequence = np.array([scaled.ids.index(name) for name in best[1]])
    timing = best_timing(problem, sequence)
    assert scaled.cost(timing.cost * problem.cost_step) == best[0]
    return Known(problem, timing.cost, sequence, timing.ends)


def feasible(seeds):
    return [(seed, known(seed)) for seed in seeds if known(seed).cost is not None]
