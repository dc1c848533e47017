"""Setup rules and campaigns point by point: what is refused, what is warned of, and what is said."""

import random
import tracemalloc

import pytest

from duewindow import evaluate
from duewindow.analysis.advice import warnings_for
from duewindow.analysis.setup_reasons import setup_reasons
from duewindow.check import CheckFailed, check
from duewindow.model import TooLarge, parse_instance
from tests.model.support import faults, lines, plan, result_by_line

WIDTH = {"attribute": "width"}
COLOUR = {"attribute": "colour"}


def coil(name, width=1000, colour="red", **fields):
    return {"id": name, "processing_time": 5, "attributes": {"width": width, "colour": colour}, **fields}


def ruled(*rules, jobs=None, **fields):
    return plan(*(jobs or [coil("a"), coil("b", 1040, "black")]), setup_rules=list(rules), **fields)


def campaign(*limits, **fields):
    return {"campaign": {"reset_time": 3, "reset_cost": 50, "limits": list(limits)}, **fields}


def limited(*limits, jobs=None, **fields):
    return plan(*(jobs or [coil("a"), coil("b")]), machine=campaign(*limits, **fields))


def with_attributes(attributes):
    return plan(coil("a", attributes=attributes))


BARE = [coil("a"), {"id": "b", "processing_time": 5}]
RULE, LIMIT = "/setup_rules/0", "/machine/campaign/limits/0"
MANY = {f"x{k}": k for k in range(33)}
REFUSALS = [
    *(
        (with_attributes({name: 1}), f"/jobs/0/attributes/{name}", "no attribute may")
        for name in ("family", "jobs", "processing_time")
    ),
    *(
        (with_attributes({"w": value}), "/jobs/0/attributes/w", 'Job "a": attributes.w')
        for value in (True, None, [], "*", " ", 1e-7)
    ),
    (with_attributes({"": 1}), "/jobs/0/attributes", "blank"),
    (with_attributes([]), "/jobs/0/attributes", "must be an object"),
    (with_attributes(MANY), "/jobs/0/attributes", "the limit is 32"),
    (ruled(*({"attribute": name} for name in MANY)), "/setup_rules", "the limit is 16"),
    (ruled(*[WIDTH | {"rises_over": 1}] * 201), "/setup_rules", "the limit is 200"),
    (ruled(COLOUR, jobs=BARE), "/jobs/1/attributes/colour", "is required, as setup rule 1 names it"),
    (
        ruled(COLOUR, COLOUR | {"falls_over": 0}, jobs=[coil("a")]),
        "/jobs/0/attributes/colour",
        "number for setup rule 2",
    ),
    (
        ruled(COLOUR | {"time_per_unit": 1}, jobs=[coil("a")]),
        "/jobs/0/attributes/colour",
        'not the text "red"',
    ),
    (
        ruled(WIDTH | {"rises_over": 0}, machine={"initial_attributes": {"width": "9"}}),
        "/machine/initial_attributes/width",
        "must be a number",
    ),
    (ruled({"attribute": "family"}), f"{RULE}/attribute", "Setup rule 1"),
    (ruled(WIDTH | {"from": 1, "rises_over": 0}), f"{RULE}/from", "cannot be combined with rises_over"),
    (ruled(WIDTH | {"to": "wide", "cost_per_unit": 1}), f"{RULE}/to", "must be a number"),
    (ruled(WIDTH | {"falls_over": -1}), f"{RULE}/falls_over", "0 or more"),
    (ruled(WIDTH | {"forbidden": True, "cost_per_unit": 1}), f"{RULE}/cost_per_unit", "no meaning"),
    (ruled(WIDTH, setup_times=[[0, 1], [1, 0]]), "/setup_times", "cannot be combined with setup_rules"),
    (ruled(WIDTH, initial_setup_costs=[1, 1]), "/initial_setup_costs", "cannot be combined with setup_rules"),
    (ruled(WIDTH, machines=lines(m={"shares_matrices": True})), "/machines/0/shares_matrices", "setup_rules"),
    (ruled(WIDTH, machines=lines(m={"setup_time_mode": "longest"})), "/machines/0/setup_time_mode", "beside"),
    (ruled(WIDTH, machine={"initial_family": "f"}), "/machine/initial_family", "use initial_attributes"),
    (
        ruled(WIDTH | {"time_per_unit": 0.0001}, jobs=[coil("a", 1), coil("b", 1.001)]),
        "/setup_rules",
        "6 decimals",
    ),
    (ruled(WIDTH | {"cost_per_unit": 10**14}), "/setup_rules", "15 digits"),
    (
        ruled(WIDTH | {"rises_over": 0}, jobs=[coil("a", 10**15), coil("b", 0.5)]),
        "/setup_rules",
        "values of width",
    ),
    (limited(*[{"of": "jobs", "max": 1}] * 5), "/machine/campaign/limits", "can have 4"),
    (limited({"of": "family", "max": 1}), f"{LIMIT}/of", "Campaign limit 1"),
    (limited({"of": "jobs"}), f"{LIMIT}/max", "is required"),
    (limited({"of": "jobs", "max": 1, "used": -1}), f"{LIMIT}/used", "0 or more"),
    (limited({"of": "jobs", "max": 1, "while_same": "jobs"}), f"{LIMIT}/while_same", "cannot be"),
    (limited({"of": "width", "max": 1}, jobs=BARE), "/jobs/1/attributes/width", "campaign limit 1 names it"),
    (limited({"of": "width", "max": 1}, jobs=[coil("a", -1)]), "/jobs/0/attributes/width", "0 or more"),
    (limited({"of": "colour", "max": 1}, jobs=[coil("a")]), "/jobs/0/attributes/colour", "must be a number"),
    (
        limited({"of": "jobs", "max": 1, "while_same": "family"}, jobs=[coil("a")]),
        "/jobs/0/family",
        "required",
    ),
    (
        limited({"of": "width", "max": 10**15}, jobs=[coil("a", 10**15), coil("b", 0.5)]),
        f"{LIMIT}/of",
        "out of range",
    ),
    (
        plan(*BARE, machine={"campaign": {"reset_time": 4 * 10**14}}),
        "/machine/campaign/reset_time",
        "out of range",
    ),
]


@pytest.mark.parametrize(("data", "pointer", "words"), REFUSALS, ids=[each[1] for each in REFUSALS])
def test_a_refusal_has_one_fault_in_the_right_place(data, pointer, words):
    [(found, detail)] = faults(data).items()
    assert found == pointer
    assert words in detail


def test_too_many_rules_are_refused_unread():
    with pytest.raises(TooLarge, match="the limit is 50,000"):
        parse_instance(ruled(*[None] * 50_001))


def test_a_job_needs_only_what_its_own_lines_name():
    jobs, own = [coil("a"), BARE[1] | {"machines": ["plain"]}], {"setup_rules": []}
    parse_instance(
        ruled(WIDTH, jobs=jobs, machines=lines(mill=campaign({"of": "width", "max": 9000}), plain=own))
    )


WARNINGS = [
    (ruled(COLOUR, COLOUR | {"from": "red"}), "/setup_rules/1", "hidden by rule 1"),
    (ruled(WIDTH | {"rises_over": 10}, WIDTH | {"rises_over": 50}), "/setup_rules/1", "hidden by rule 1"),
    (ruled(WIDTH | {"rises_over": 39}, WIDTH | {"from": 1000, "to": 1040}), "/setup_rules/1", "hidden"),
    (
        ruled(WIDTH | {"rises_over": 0}, WIDTH | {"falls_over": 0}, WIDTH),
        "/setup_rules/2",
        "the rules 1 and 2",
    ),
    (ruled(COLOUR | {"to": "rde"}), "/setup_rules/0", 'no job has the colour "rde"'),
    (ruled(*(WIDTH | {"to": k} for k in range(6))), "/setup_rules", "6 setup rules never match"),
    (ruled(WIDTH, jobs=[coil("a", 12), coil("b", "12")]), "/jobs", 'the number 12 and as the text "12"'),
    (
        ruled(WIDTH, machine={"initial_attributes": {"widht": 1}}),
        "/machine/initial_attributes/widht",
        "no effect",
    ),
    (plan(coil("a")), "/setup_rules", "change no plan"),
    (plan(coil("a"), machine={"campaign": {}}), "/machine/campaign", "costs nothing"),
    (
        limited({"of": "jobs", "max": 2, "used": 1, "while_same": "width"}),
        f"{LIMIT}/used",
        "no initial width",
    ),
    (
        limited({"of": "width", "max": 9}, jobs=[coil("a", skip_cost=1)]),
        "/jobs/0/skip_cost",
        "counts 1000 width",
    ),
]


@pytest.mark.parametrize(("data", "pointer", "words"), WARNINGS, ids=[each[2] for each in WARNINGS])
def test_a_warning(data, pointer, words):
    [warning] = warnings_for(parse_instance(data))
    assert warning.pointer == f"/instance{pointer}"
    assert words in warning.detail


@pytest.mark.parametrize(
    "data",
    [
        ruled(WIDTH | {"rises_over": 500}, WIDTH | {"rises_over": 10}, WIDTH),
        ruled(WIDTH | {"rises_over": 0}, WIDTH | {"rises_over": 9, "falls_over": 9}),
        ruled(WIDTH | {"rises_over": 40}, WIDTH | {"from": 1000, "to": 1040}),
        ruled(COLOUR, COLOUR | {"from": "red", "to": "red"}, WIDTH),
        ruled(COLOUR | {"from": "blue"}, machine={"initial_attributes": {"colour": "blue"}}),
        limited(
            {"of": "jobs", "max": 1, "while_same": "family"}, jobs=[coil(name, family=name) for name in "ab"]
        ),
    ],
)
def test_no_warning(data):
    assert warnings_for(parse_instance(data)) == []


def test_a_rate_times_a_difference_is_exact():
    jobs = [coil("a", 0.1), coil("b", 0.3), coil("c", 0.300125)]
    rules = [
        WIDTH | {"rises_over": 0.2, "forbidden": True},
        WIDTH | {"cost_per_unit": 0.0015, "time_per_unit": 8},
    ]
    evaluation = evaluate(parse_instance(ruled(*rules, jobs=jobs)), ["a", "b", "c"])
    assert evaluation.violations == []
    setups = [(row.setup_time, row.setup_cost, row.setup_reason) for row in evaluation.schedule]
    assert setups == [(0, 0, None), (1.6, 0.0003, "width +0.2"), (0.001, 0.0000001875, "width +0.000125")]


def test_jobs_that_never_meet_leave_the_grid_and_lines_share_their_matrices():
    jobs = [coil("a", 1, machines=["m"]), coil("b", 1.5, machines=["n"])]
    rules = [WIDTH | {"time_per_unit": 1}]
    scaled = parse_instance(ruled(*rules, jobs=jobs, machines=lines("m", n={"setup_rules": rules}))).scaled
    assert scaled.time_scale == 1
    assert scaled.lines[0].setups is scaled.lines[1].setups


def test_a_setup_says_what_it_is_for():
    jobs = [coil("a", family="f"), coil("b", 1040, "black", family="f"), coil("c", 1040, "black", family="g")]
    changeovers = [{"from": "*", "to": "*", "time": 1}]
    rules = [COLOUR | {"cost": 1}, WIDTH | {"rises_over": 0, "time": 1}]
    machine = campaign({"of": "jobs", "max": 3, "used": 3})
    rows = evaluate(
        parse_instance(ruled(*rules, jobs=jobs, changeovers=changeovers, machine=machine)), list("abc")
    ).schedule
    assert [row.setup_reason for row in rows] == ["reset", "colour red to black, width +40", "family f to g"]

    older = parse_instance(plan(*jobs, changeovers=changeovers))
    evaluation = evaluate(older, list("abc"))
    assert "reset" not in evaluation.model_dump_json() and "reason" not in evaluation.model_dump_json()
    assert setup_reasons(older, evaluation.schedule) == [None, None, "family f to g"]


def test_an_evaluation_names_the_rule_that_forbids_a_change_unless_a_reset_gets_around_it():
    data = ruled(WIDTH | {"rises_over": 0, "forbidden": True})
    [violation] = evaluate(parse_instance(data), ["a", "b"]).violations
    assert 'may not rise, as it would from job "a" (width 1000) to job "b" (width 1040)' in violation.detail
    evaluation = evaluate(parse_instance(data | {"machine": campaign()}), ["a", "b"])
    assert (evaluation.violations, evaluation.resets, evaluation.objective) == ([], 1, 50)


def test_an_order_that_must_miss_a_deadline_keeps_the_limits_and_misses_no_more_than_it_must():
    jobs = [coil("a", deadline=4), coil("b", release=9), coil("c", deadline=19)]
    evaluation = evaluate(parse_instance(limited({"of": "jobs", "max": 2}, jobs=jobs)), list("abc"))
    assert [row.reset for row in evaluation.schedule] == [False, True, False]
    assert [violation.jobs for violation in evaluation.violations] == [["a"]]


def test_a_job_that_passes_a_limit_by_itself_cannot_be_evaluated():
    instance = parse_instance(limited({"of": "processing_time", "max": 4}, jobs=[coil("a")]))
    assert "by itself" in faults(["a"], lambda order: evaluate(instance, order))["/sequence/0"]


def test_the_shifts_reach_as_far_as_the_resets_need():
    shifts = [{"days": ["mon"], "start": "06:00", "end": "14:00"}]
    machine = {"shifts": shifts, "campaign": {"reset_time": 83, "limits": [{"of": "jobs", "max": 1}]}}
    clock = {"origin": "2026-01-05T06:00:00Z", "time_unit": "hour", "time_zone": "UTC"}
    evaluation = evaluate(parse_instance(plan(*map(coil, "abc"), machine=machine, **clock)), list("abc"))
    assert evaluation.schedule[-1].end == 22 * 168 + 5


@pytest.mark.parametrize(
    ("data", "failure"),
    [
        (limited({"of": "jobs", "max": 2, "used": 1}), "passes the limit of jobs"),
        (limited({"of": "width", "max": 1999, "while_same": "colour"}), "passes the limit of width"),
        (ruled(WIDTH | {"rises_over": 39, "forbidden": True}), "forbidden"),
    ],
)
def test_the_check_catches_a_missing_reset(data, failure):
    instance = parse_instance(data)
    with pytest.raises(CheckFailed, match=failure):
        check(instance, result_by_line(instance, [["a", "b"]], [[5, 10]]))


def test_two_thousand_different_widths_take_little_more_memory_than_their_matrices():
    jobs = [coil(k, width) for k, width in enumerate(random.Random(0).sample(range(900, 9000), 2000))]
    rules = [WIDTH | {"rises_over": 20, "forbidden": True}, WIDTH | {"cost_per_unit": 0.1, "time": 2}]
    tracemalloc.start()
    setups = (
        parse_instance(ruled(*rules, jobs=jobs, machine=campaign({"of": "width", "max": 10**5})))
        .scaled.lines[0]
        .setups
    )
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2 * (setups.time.nbytes + setups.cost.nbytes)
