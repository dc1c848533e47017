"""Attribute rules and campaigns against exhaustive search, as far as that needs no solver."""

import pytest

from duewindow.analysis.advice import warnings_for
from duewindow.analysis.conflicts import plain_conflict
from duewindow.check import check
from duewindow.model import parse_instance
from tests.cases import STEEL
from tests.exhaustive import best_plan
from tests.model.support import result_by_line
from tests.strategies import steel_instance


def agreed_optimum(data):
    """Exhaustive search's plan has the same cost in the layout and the check, and no proof denies it."""
    instance, best = parse_instance(data), best_plan(data, with_resets=True)
    warnings_for(instance)
    if best is None:
        return None
    cost, orders, ends, resets = best
    assert plain_conflict(instance) is None
    result = result_by_line(instance, orders, ends, resets=resets)
    check(instance, result)
    assert result.objective == cost
    return cost


def test_the_cases_have_their_optima():
    assert [agreed_optimum(case["instance"]) for case in STEEL] == [case["optimum"] for case in STEEL]


@pytest.mark.parametrize("seeds", [range(80), pytest.param(range(80, 600), marks=pytest.mark.long)], ids=str)
def test_random_mixes(seeds):
    optima = [agreed_optimum(steel_instance(seed)) for seed in seeds]
    assert 0 < optima.count(None) < len(optima) / 2
