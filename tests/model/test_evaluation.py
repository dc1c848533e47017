"""A planner's own order: its best timing, and the rules that it breaks."""

import random

import pytest

from duewindow.analysis.evaluation import evaluate
from duewindow.check import check
from duewindow.model import InvalidInput, parse_evaluation, parse_instance
from duewindow.model.instance import EXAMPLE
from tests.exhaustive import order_cost
from tests.model.support import faults, job, lines, plan, result_by_line, result_of, stops
from tests.strategies import plant_instance, whole_plant_instance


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


def random_plan(instance, rng):
    """Each job on one of its lines, or now and then skipped."""
    orders = [[] for _ in instance.lines]
    for j in rng.sample(range(len(instance.jobs)), len(instance.jobs)):
        places = [k for k, line in enumerate(instance.scaled.lines) if line.may_run[j]]
        if instance.jobs[j].skip_cost is not None and (not places or rng.random() < 0.3):
            continue
        if not places:
            return None
        orders[rng.choice(places)].append(instance.jobs[j].id)
    return orders


def test_random_plans_for_whole_plants_cost_what_exhaustive_search_says():
    for seed in range(150):
        data = whole_plant_instance(seed)
        instance = parse_instance(data)
        if (orders := random_plan(instance, random.Random(seed))) is None:
            continue
        by_line = {line.id: order for line, order in zip(instance.lines, orders, strict=True)}
        sequence = by_line if instance.machines else orders[0]
        evaluation, cost = evaluate(instance, sequence), order_cost(data, sequence, order_rules=False)
        misses = {"deadline", "fixed_start"} & {violation.rule for violation in evaluation.violations}
        assert bool(misses) == (cost is None), seed
        assert misses or evaluation.objective == cost, seed
        assert bool(evaluation.violations) == (order_cost(data, sequence) is None), seed
        if not evaluation.violations:
            ends = [[row.end for row in evaluation.schedule if row.machine == line] for line in by_line]
            check(instance, result_by_line(instance, orders, ends))


def test_rules_that_reach_across_lines_or_to_skipped_jobs_are_violations():
    jobs = [job("a"), job("b", after=["a", "c"]), job("c", skip_cost=7), job("d", skip_cost=1)]
    instance = parse_instance(plan(*jobs, machines=lines("m", n={"frozen": ["a", "d"]})))
    evaluation = evaluate(instance, {"m": ["a"], "n": ["b"]})
    assert [violation.detail for violation in evaluation.violations] == [
        'Job "a" is frozen at position 1 on line "n", but runs at position 1 on line "m".',
        'Job "d" is frozen at position 2 on line "n", but is skipped.',
        'Job "b" must come after job "a", but runs on line "n", and that job on line "m".',
        'Job "b" must come after job "c", but that job is skipped.',
    ]
    assert (evaluation.skipped, evaluation.skip_cost, evaluation.objective) == (["c", "d"], 8, 8)


def test_a_miss_on_one_line_leaves_the_others_at_their_best_timing():
    instance = parse_instance(plan(job("a", deadline=4), job("b"), machines=lines("m", "n")))
    assert [row.end for row in evaluate(instance, {"m": ["a"], "n": ["b"]}).schedule] == [5, 10]


@pytest.mark.parametrize(
    ("sequence", "pointer", "phrase"),
    [
        (["a", "b"], "/sequence", "must be an object of line id to job ids"),
        ({"m": ["a"], "x": ["b"]}, "/sequence/x", "unknown line"),
        ({"n": ["b", "a"]}, "/sequence/n/1", 'may not run on line "n"'),
        ({"m": ["a", "b"], "n": ["b"]}, "/sequence/n/0", "a second time"),
        ({"m": ["b"]}, "/sequence", 'has no skip_cost, but lacks "a"'),
        ({"m": "a"}, "/sequence/m", "must be a list"),
        ({"m": ["a", None]}, "/sequence/m/1", 'sequence of line "m" (entry 2) must be text'),
    ],
)
def test_a_plan_that_does_not_fit_the_lines_is_refused(sequence, pointer, phrase):
    data = plan(job("a", machines=["m"]), job("b", skip_cost=1), machines=lines("m", "n"))
    found = faults({"instance": data, "sequence": sequence}, parse_evaluation)
    assert found.keys() == {pointer}
    assert phrase in found[pointer]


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
