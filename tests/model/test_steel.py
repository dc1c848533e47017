"""Attribute rules and campaigns against exhaustive search, as far as that needs no search."""

import random

import pytest

from duewindow import InvalidInput, evaluate
from duewindow.analysis.advice import warnings_for
from duewindow.analysis.conflicts import plain_conflict
from duewindow.check import check
from duewindow.model import parse_instance
from tests.cases import STEEL
from tests.exhaustive import best_plan, order_cost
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


@pytest.mark.parametrize("seeds", [range(50), pytest.param(range(50, 250), marks=pytest.mark.long)], ids=str)
def test_random_mixes(seeds):
    optima = [agreed_optimum(steel_instance(seed)) for seed in seeds]
    assert 0 < optima.count(None) < len(optima) / 2


def any_order(data, seed):
    rng, lines = random.Random(seed), [line["id"] for line in data.get("machines", [])]
    orders = {line: [] for line in lines or [None]}
    for job in rng.sample(data["jobs"], len(data["jobs"])):
        place = rng.choice(job.get("machines") or list(orders))
        orders[place["id"] if isinstance(place, dict) else place].append(job["id"])
    return orders if lines else orders[None]


@pytest.mark.parametrize("seeds", [range(60), pytest.param(range(60, 300), marks=pytest.mark.long)], ids=str)
def test_an_evaluation_resets_where_the_order_costs_least(seeds):
    late = reset = 0
    for seed in seeds:
        data = steel_instance(seed)
        order = any_order(data, seed)
        least = order_cost(data, order, order_rules=False)
        try:
            evaluation = evaluate(parse_instance(data), order)
        except InvalidInput:
            assert least is None, seed
            continue
        misses = any(each.rule in ("deadline", "fixed_start") for each in evaluation.violations)
        assert (None if misses else evaluation.objective) == least, seed
        assert bool(evaluation.violations) == (order_cost(data, order) is None), seed
        late, reset = late + misses, reset + bool(evaluation.resets)
    assert min(late, reset) > len(seeds) / 20
