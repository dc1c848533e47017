"""Rates per hour or day, jobs without costs, and which totals a result carries."""

import random

import pytest

from duewindow import evaluate, solve
from duewindow.analysis.advice import warnings_for
from duewindow.check import CheckFailed, check
from duewindow.model import Result, parse_instance
from duewindow.model.instance import EXAMPLE
from tests.exhaustive import optimum
from tests.model.support import faults, job, plan, result_of

UNUSED = {"machine_cost": 0, "skipped": [], "skip_cost": 0, "move_penalty": 0, "finish_penalty": 0}
PER_DAY = {"time_unit": "minute", "cost_per": "day"}
STOCK = {"id": "stock", "processing_time": 50}


@pytest.mark.parametrize("seed", range(24))
def test_the_optimum_is_the_exact_one_rounded(seed):
    rng = random.Random(seed)
    jobs = [
        job(name, rng.randint(1, 9), rng.randint(0, 25), family=rng.choice("xy"))
        | {"earliness_cost": rng.choice([0, 1, 7.5]), "tardiness_cost": rng.choice([0.01, 11, 500])}
        for name in "abcd"
    ]
    instance = plan(
        *jobs,
        STOCK | {"processing_time": 3, "family": "x"},
        changeovers=[{"from": "*", "to": "*", "time": 2, "cost": rng.choice([0, 0.05, 3])}],
        time_unit=("second", "minute", "hour")[seed % 3],
        cost_per=("second", "minute", "hour", "day")[seed % 4],
    )
    result = solve(instance)
    assert result.status == "optimal"
    assert result.lower_bound == result.objective == round(result.objective, 6)
    assert result.objective == pytest.approx(optimum(instance), abs=5.1e-7, rel=0)


@pytest.mark.parametrize("formulation", ["G", "BG", "IT"])
def test_the_formulations_take_a_rate_per_day_and_a_job_without_a_window(formulation):
    instance = plan(STOCK, job("a", 10, 3, tardiness_cost=500), **PER_DAY)
    result = solve(instance, formulation=formulation, tighten=False)
    assert (result.status, result.objective) == ("optimal", 2.430556)  # 7 minutes of 1,440


def test_a_difference_that_rounding_hides_still_decides_the_order():
    jobs = [job("a", 1, 1, tardiness_cost=0.000001), job("b", 1, 1, tardiness_cost=0.000002)]
    result = solve(plan(*jobs, **PER_DAY), initial_sequence=["a", "b"])
    assert ([row.id for row in result.schedule], result.objective) == (["b", "a"], 0)


def test_rounding_neither_makes_a_proof_nor_raises_a_bound():
    instance = parse_instance(
        plan(job("a", 7, 0, tardiness_cost=0.000001), time_unit="minute", cost_per="hour")
    )
    # 59 and 60 sixtieths of a millionth would both round to one millionth.
    result = result_of(instance, ["a"], [60], lower_bound=59)
    assert (result.status, result.objective, result.lower_bound, result.gap) == ("feasible", 0.000001, 0, 1)
    check(instance, result)


def test_cost_per_brings_all_the_totals_and_they_survive_the_store():
    instance = parse_instance(plan(job("a"), **PER_DAY))
    result = solve(instance)
    assert UNUSED.items() <= result.model_dump().items()
    assert UNUSED.items() <= evaluate(instance, ["a"]).model_dump().items()
    assert Result.model_validate_json(result.model_dump_json()).model_dump() == result.model_dump()
    with pytest.raises(CheckFailed, match="skip_cost"):
        check(instance, result.model_copy(update={"skip_cost": 1}))


def test_without_a_schedule_the_totals_are_null():
    answer = solve(plan(job("a", deadline=1), **PER_DAY)).model_dump()
    assert {name: answer[name] for name in UNUSED} == dict.fromkeys(UNUSED) | {"skipped": []}


def test_an_instance_without_the_newer_fields_shows_none_of_them():
    instance = parse_instance(EXAMPLE)
    assert instance.model_dump(mode="json", exclude_unset=True) == EXAMPLE
    assert not {"time_zone", "cost_per"} & instance.model_dump().keys()
    assert "shifts" not in instance.model_dump()["machine"]
    for answer in (solve(instance), evaluate(instance, ["flat-40", "rebar-10"])):
        assert not UNUSED.keys() & answer.model_dump().keys()


def test_earliness_is_free_where_its_cost_is_left_out():
    (row,) = solve(plan({"id": "a", "processing_time": 5, "due_date": 30, "tardiness_cost": 1})).schedule
    assert (row.end, row.earliness, row.earliness_penalty) == (5, 25, 0)


def test_a_job_without_a_window_is_never_early_or_late_and_draws_no_warning():
    instance = parse_instance(plan(STOCK, job("a")))
    assert warnings_for(instance) == warnings_for(parse_instance(plan(STOCK))) == []
    assert parse_instance(instance.model_dump()) == instance
    last = solve(instance).schedule[-1]
    assert (last.id, last.end, last.earliness, last.tardiness) == ("stock", 60, 0, 0)


@pytest.mark.parametrize(
    ("data", "pointer", "words"),
    [
        (plan(job("a"), cost_per="day"), "/cost_per", "needs time_unit"),
        (plan(job("a"), time_unit="hour", cost_per="week"), "/cost_per", "'day'"),
        (plan(STOCK | {"tardiness_cost": 1}), "/jobs/0/window_end", "is required"),
        (plan(STOCK | {"earliness_cost": 1}), "/jobs/0/window_start", "is required"),
        (plan(STOCK | {"due_date": 1}), "/jobs/0/tardiness_cost", "is required"),
        (
            plan(job("a", tardiness_cost=10**15), time_unit="hour", cost_per="second"),
            "/jobs/0/tardiness_cost",
            "out of range",
        ),
    ],
)
def test_costs_that_make_no_sense_are_refused(data, pointer, words):
    assert words in faults(data)[pointer]
