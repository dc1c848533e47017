"""Attribute rules and campaigns, mixed with every other rule, against exhaustive search."""

from functools import cache

import pytest

from duewindow import solve
from duewindow.model import parse_instance
from duewindow.solvers.compiler import compile_problem
from tests.cases import STEEL
from tests.engine.support import FORCED, assert_the_prover_finds, seeds
from tests.exhaustive import optimum
from tests.strategies import steel_instance


@cache
def drawn(seed):
    data = steel_instance(seed)
    return data, optimum(data)


def assert_solved(data, best, name):
    result = solve(data, time_limit=120, threads=1)
    assert (result.status, result.objective) == ("infeasible" if best is None else "optimal", best), name


def test_every_known_case_is_proved():
    for case in STEEL:
        assert_solved(case["instance"], case["optimum"], case["name"])


@seeds(30, 200)
def test_a_random_mix_is_proved(seeds):
    for seed in seeds:
        assert_solved(*drawn(seed), seed)


@seeds(20, 120)
@pytest.mark.parametrize(
    "settings", [name for name in FORCED if name != "little memory"]
)  # which may give up
def test_the_prover_alone_finds_the_optimum(settings, seeds):
    """From no cutoff, from the harshest, and from a loose one, under which dominance decides."""
    for seed in seeds:
        data, best = drawn(seed)
        scaled = parse_instance(data).scaled
        problem, cutoff = compile_problem(scaled), None
        if best is not None:
            best = round(best * scaled.time_scale * scaled.cost_scale) // problem.cost_step
            cutoff = (None, best + 1, 2 * best + 1)[seed % 3]
        assert_the_prover_finds(best, problem, cutoff, FORCED[settings], seed)
