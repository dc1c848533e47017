"""A planner's own order: its best timing, and the rules that it breaks."""

import random

import pytest

from duewindow.analysis.evaluation import evaluate
from duewindow.check import check
from duewindow.model import InvalidInput, parse_evaluation, parse_instance
from duewindow.model.instance import EXAMPLE
from tests.exhaustive import order_cost
from tests.model.support import faults, job, plan, result_of, stops
from tests.strategies import plant_instance


def broken(evaluation):
    return [(violation.rule, violation.jobs) for violation in evaluation.violations]


def test_the_order_is_kept_even_where_another_is_better():
    evaluation = evaluate(parse_instance(EXAMPLE), ["flat-40", "rebar-10"])
    # Started at once, flat-40 is 18 early at 2 and rebar-10 is 4 late at 8.
    assert (evaluation.objective, evaluation.earliness_penalty, evaluation.tardiness_penalty) == (68, 36, 32)
    assert [(row.id, row.end) for row in evaluation.schedule] == [("flat-40", 12), ("rebar-10", 39)]
    assert evaluation.violations == []


def test_random_orders_cost_what_exhaustive_search_says():
    for seed in range(300):
        data = plant_instance(seed)
        instance = parse_instance(data)
        order = random.Random(seed).sample(instance.scaled.ids, len(instance.jobs))
        evaluation, cost = evaluate(instance, order), order_cost(data, order, order_rules=False)
        misses = {"deadline", "fixed_start"} & {violation.rule for violation in evaluation.violations}
        assert bool(misses) == (cost is None), seed
        assert misses or evaluation.objective == cost, seed
        assert bool(evaluation.violations) == (order_cost(data, order) is None), seed
        if not evaluation.violations:
            check(instance, result_of(instance, order, [row.end for row in evaluation.schedule]))


def test_broken_order_rules_are_listed_and_otherwise_ignored():
    data = plan(job("a", due=10), job("b", due=15), job("c", due=5, after=["b"]), frozen=["a"])
    data["setup_times"] = [[0, 0, 9], [9, 0, 9], [None, 9, 0]]
    evaluation = evaluate(parse_instance(data), ["c", "a", "b"])
    assert broken(evaluation) == [("frozen", ["a"]), ("after", ["c", "b"]), ("forbidden", ["a", "c"])]
    assert evaluation.objective == 0


def test_a_forbidden_first_changeover_names_the_initial_family():
    rules = [{"from": "rebar", "to": "flat", "forbidden": True}]
    data = plan(job("a", family="flat"), changeovers=rules, machine={"initial_family": "rebar"})
    evaluation = evaluate(parse_instance(data), ["a"])
    assert broken(evaluation) == [("forbidden", ["a"])]
    assert 'initial family "rebar"' in evaluation.violations[0].detail


def test_without_a_timing_jobs_run_as_early_as_they_may_and_each_miss_is_listed():
    jobs = [
        job("a", due=90, release=2),
        job("b", fixed_start=6),
        job("c", deadline=18),
        job("d", fixed_start=40),
    ]
    evaluation = evaluate(parse_instance(plan(*jobs, machine=stops((14, 20)))), list("abcd"))
    assert [row.start for row in evaluation.schedule] == [2, 7, 20, 40]
    assert broken(evaluation) == [("fixed_start", ["b"]), ("deadline", ["c"])]
    assert "7 time units after its deadline" in evaluation.violations[1].detail


def test_the_sequence_names_every_job_once():
    found = faults({"instance": plan(job("a"), job("b")), "sequence": ["a", "x", "a"]}, parse_evaluation)
    assert found.keys() == {"/sequence", "/sequence/1", "/sequence/2"}
    assert 'lacks "b"' in found["/sequence"]
    with pytest.raises(InvalidInput, match="lacks"):
        evaluate(parse_instance(EXAMPLE), ["flat-40"])
