"""Ways to run a formulation in the tests' own process, which saves starting a child for each tiny model."""

import numpy as np

from duewindow.model import parse_instance
from duewindow.solvers.compiler import compile_problem
from duewindow.solvers.milp import cbc
from duewindow.solvers.milp.domains import printed_space, reduced_space

FORMULATIONS = ["G", "BG", "IT"]


def run_cbc_here(task, halted):
    messages = []
    cbc.solve(task, messages.append, watch=False)
    yield from messages


def problem_of(data):
    return compile_problem(parse_instance(data).scaled)


def loosest_reduction(problem):
    """What a reduction that was cut short at once leaves: every time and every arc."""
    return [np.array([[0, problem.lines[0].horizon]])] * problem.size, problem.lines[0].allowed


def space_of(data, tighten):
    problem = problem_of(data)
    return reduced_space(problem, *loosest_reduction(problem)) if tighten else printed_space(problem)


def job(name, duration, window, *, rates=(1, 1), **rules):
    return {
        "id": name,
        "processing_time": duration,
        "window_start": window[0],
        "window_end": window[1],
        "earliness_cost": rates[0],
        "tardiness_cost": rates[1],
        **rules,
    }


def assert_proved(result, optimum):
    if optimum is None:
        assert result.status == "infeasible"
    else:
        assert (result.status, result.objective, result.lower_bound) == ("optimal", optimum, optimum)
