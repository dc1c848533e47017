"""Results are laid out as documented, and the check catches every way in which one can be wrong."""

import pytest
from jsonschema_rs import Draft202012Validator

from duewindow.analysis.layout import sequence_of
from duewindow.check import CheckFailed, check
from duewindow.model import Result, Row, parse_instance
from duewindow.model.instance import EXAMPLE
from tests.cases import CASES, WHOLE_PLANT
from tests.exhaustive import ClockTooLongError, best_plan, optimum, order_cost
from tests.model.support import job, plan, result_by_line, result_of, stops
from tests.strategies import plain_instance, plant_instance, whole_plant_instance

# The setup of b pauses over the first stop, and b itself over the second.
PAUSING = plan(
    job("a", 3, due=2),
    job("b", 4, due=30, pausable=True, metadata={"customer": "Elm"}),
    setup_times=[[0, 4], [4, 0]],
    setup_costs=[[0, 2.5], [0, 0]],
    machine=stops((5, 10), (16, 20), available_from=1),
    origin="2026-03-02T06:00:00+01:00",
    time_unit="minute",
)


def test_the_exhaustive_search_reproduces_the_cases():
    too_long = []
    for case in CASES + WHOLE_PLANT:
        try:
            assert optimum(case["instance"]) == case["optimum"], case["name"]
        except ClockTooLongError:
            too_long.append(case["name"])
    assert too_long == ["five-jobs-unix-clock", "one-job-far-away"]


@pytest.mark.parametrize("random_instance", [plain_instance, plant_instance, whole_plant_instance])
def test_exhaustive_optima_are_laid_out_at_their_cost_and_pass_the_check(random_instance):
    for seed in range(150):
        data = random_instance(seed)
        if best := best_plan(data):
            cost, orders, ends = best
            instance = parse_instance(data)
            result = result_by_line(instance, orders, ends)
            check(instance, Result.model_validate_json(result.model_dump_json()))
            assert result.objective == cost == order_cost(data, sequence_of(instance, result.schedule)), seed


def test_rows_are_whole_numbers_and_leave_out_what_does_not_apply():
    result = result_of(parse_instance(EXAMPLE), ["rebar-10", "flat-40"], [20, 41], lower_bound=10)
    assert (result.status, result.objective, result.gap, result.gap_over_bound) == ("optimal", 10, 0, 0)
    assert result.schedule[0].setup_start is None
    assert result.schedule[1].model_dump_json() == (
        '{"id":"flat-40","setup_start":20,"setup_end":29,"setup_time":9,"setup_cost":0,"idle_time":0,'
        '"start":29,"end":41,"earliness":0,"tardiness":1,"earliness_penalty":0,"tardiness_penalty":5}'
    )


def test_idle_time_and_setups_count_open_time_and_penalties_the_clock():
    result = result_of(parse_instance(PAUSING), ["a", "b"], [4, 22])
    first, second = result.model_dump(mode="json")["schedule"]
    assert (first["idle_time"], first["setup_start_at"]) == (0, None)
    assert [second[name] for name in ("setup_start", "setup_end", "idle_time", "start")] == [4, 13, 1, 14]
    assert (second["end_at"], second["metadata"]) == ("2026-03-02T06:22:00+01:00", {"customer": "Elm"})
    assert (result.earliness_penalty, result.tardiness_penalty, result.setup_cost) == (8, 4, 2.5)
    Draft202012Validator(Result.model_json_schema(mode="serialization")).validate(
        result.model_dump(mode="json")
    )


@pytest.mark.parametrize(("bound", "gap", "over_bound"), [(8, 0.2, 0.25), (0, 1, None), (-3, 1, None)])
def test_gaps(bound, gap, over_bound):
    result = result_of(parse_instance(EXAMPLE), ["rebar-10", "flat-40"], [20, 41], lower_bound=bound)
    assert (result.status, result.gap, result.gap_over_bound) == ("feasible", gap, over_bound)


@pytest.mark.parametrize(("reason", "status"), [("a cycle", "infeasible"), (None, "unknown")])
def test_without_a_schedule_the_figures_are_null(reason, status):
    instance = parse_instance(EXAMPLE)
    result = result_of(instance, None, None, lower_bound=5, infeasible_reason=reason)
    check(instance, result)
    assert (result.status, result.objective, result.lower_bound, result.schedule) == (status, None, None, [])


@pytest.mark.parametrize("field", Row.model_fields)
def test_the_check_catches_a_change_to_any_field_of_a_row(field):
    instance = parse_instance(PAUSING)
    result = result_of(instance, ["a", "b"], [4, 22])
    check(instance, result)
    value = getattr(result.schedule[1], field)
    wrong = {"id": "a", "metadata": None}.get(field, "2026-03-02T06:00:00Z")
    setattr(result.schedule[1], field, value + 1 if isinstance(value, int | float) else wrong)
    with pytest.raises(CheckFailed):
        check(instance, result)


@pytest.mark.parametrize(
    "change",
    [
        *({name: 3} for name in ("objective", "earliness_penalty", "tardiness_penalty", "setup_cost", "gap")),
        *({"status": status} for status in ("optimal", "infeasible", "unknown")),
        {"lower_bound": 11},
        {"lower_bound": None},
        {"gap_over_bound": None},
        {"schedule": []},
    ],
)
def test_the_check_catches_a_false_total_or_claim(change):
    instance = parse_instance(EXAMPLE)
    result = result_of(instance, ["rebar-10", "flat-40"], [20, 41], lower_bound=8)
    with pytest.raises(CheckFailed):
        check(instance, result.model_copy(update=change))


FAMILIES = [job("a", family="flat"), job("b", family="angle")]
ANY = {"from": "*", "to": "*"}


@pytest.mark.parametrize(
    ("data", "failure"),
    [
        (plan(job("a", release=1), job("b")), "release"),
        (plan(job("a"), job("b", deadline=9)), "deadline"),
        (plan(job("a"), job("b", fixed_start=6)), "fixed start"),
        (plan(job("a", after=["b"]), job("b")), "must come after"),
        (plan(job("a"), job("b"), frozen=["b"]), "frozen"),
        (plan(job("a"), job("b", 6)), "before the machine is free"),
        (plan(job("a"), job("b"), setup_times=[[0, 1], [0, 0]]), "before the machine is free"),
        (plan(job("a"), job("b"), initial_setup_times=[1, 0]), "before the machine is free"),
        (plan(job("a"), job("b"), machine={"available_from": 1}), "before the machine is free"),
        (plan(job("a"), job("b"), setup_times=[[0, None], [0, 0]]), "forbidden"),
        (plan(*FAMILIES, changeovers=[{"from": "*", "to": "angle", "forbidden": True}, ANY]), "forbidden"),
        (plan(job("a"), job("b", 4), machine=stops((7, 8))), "not pausable"),
        (plan(job("a"), job("b", 4, pausable=True), machine=stops((9, 12))), "work in open time"),
    ],
)
def test_the_check_catches_each_broken_rule(data, failure):
    instance = parse_instance(data)
    with pytest.raises(CheckFailed, match=failure):
        check(instance, result_of(instance, ["a", "b"], [5, 10]))


def test_the_check_catches_a_start_off_the_grid():
    finer = parse_instance(plan(job("a", release=0.5)))
    result = result_of(finer, ["a"], [5.5])
    check(finer, result)
    with pytest.raises(CheckFailed, match="grid"):
        check(parse_instance(plan(job("a"))), result)
