"""Bad input gets every fault listed, each with a pointer and the job's id, and never a traceback."""

import copy
import json
import pickle

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import ValidationError

from duewindow.analysis.advice import warnings_for
from duewindow.model import Instance, InvalidInput, Limits, TooLarge, parse_instance, parse_request
from duewindow.model.faults import MAX_FAULTS
from duewindow.model.instance import EXAMPLE
from tests.model.support import faults, job, plan, stops
from tests.strategies import plant_instance, whole_plant_instance

A, B = job("a"), job("b")
FLAT, ANGLE = job("a", family="flat"), job("b", family="angle")
ANY = {"from": "*", "to": "*", "time": 1}


def nested(depth):
    value = {}
    for _ in range(depth):
        value = {"inner": value}
    return value


BAD_JOB_FIELDS = [
    ("processing_time", 0, "above 0"),
    ("processing_time", -1, "above 0"),
    ("processing_time", True, "not true"),
    ("processing_time", "5", "must be a number"),
    ("processing_time", None, "not null"),
    ("processing_time", 1e-7, "more than 6 decimals"),
    ("earliness_cost", -0.5, "0 or more"),
    ("tardiness_cost", float("nan"), "finite"),
    ("tardiness_cost", float("inf"), "finite"),
    ("tardiness_cost", 1e300, "out of range"),
    pytest.param("due_date", 10**5000, "out of range", id="5,000 digits"),
    ("due_date", "10", "a number or an RFC 3339 timestamp"),
    ("due_date", "2026-03-02T06:00:00Z", "needs origin"),
    ("release", False, "not false"),
    ("pausable", 1, "true or false"),
    ("after", "b", "must be a list"),
    ("family", "*", "any family"),
    ("family", "\ud800", "surrogate"),
    ("metadata", [], "must be an object"),
    ("metadata", {"note": "x" * 20_000}, "larger than"),
    ("metadata", {"notes": [0] * 20_000}, "larger than"),
    ("metadata", nested(5_000), "levels deep"),
    ("metadata", {"weight": float("nan")}, "JSON cannot carry"),
    ("metadata", {"serial": 10**5000}, "JSON cannot carry"),
    ("metadata", {"\udc00": 1}, "surrogate"),
    ("metadata", {1: 1}, "not text"),
    ("dead_line", 5, "did you mean deadline?"),
]


@pytest.mark.parametrize(("field", "value", "phrase"), BAD_JOB_FIELDS)
def test_a_bad_field_is_named_with_its_job(field, value, phrase):
    [(pointer, detail)] = faults(plan(B, {**A, field: value})).items()
    assert pointer == f"/jobs/1/{field}"
    assert detail.startswith(f'Job "a": {field} ')
    assert phrase in detail


BAD_INSTANCES = [
    ([], "", "must be an object"),
    ({}, "/jobs", "required"),
    (plan(), "/jobs", "at least one job"),
    (plan(A, 7), "/jobs/1", "Job number 2 must be an object"),
    (plan(job(7), job("7")), "/jobs/1/id", "duplicate"),
    (plan(job(" ")), "/jobs/0/id", "blank"),
    (plan(job(1.5)), "/jobs/0/id", "whole number"),
    (plan(job(True)), "/jobs/0/id", "whole number"),
    (plan(job("a\0b")), "/jobs/0/id", "NUL"),
    (plan(job("a" * 1001)), "/jobs/0/id", "longer than"),
    (plan(job("a", window_start=5, window_end=4)), "/jobs/0/window_end", '"a": window_end (4) is before'),
    (plan(job("a", window_start=5)), "/jobs/0/window_end", "required"),
    (plan(job("a", window_end=5)), "/jobs/0/due_date", "either"),
    (plan(A, **{"a/b~": 1}), "/a~1b~0", "not a known field"),
    (plan(A, B, setup_times=[[0, 1]]), "/setup_times", "2, not 1"),
    (plan(A, B, setup_times=[[0, 1], [1]]), "/setup_times/1", 'row of job "b"'),
    (plan(A, B, setup_times=[[0, 1], 1]), "/setup_times/1", "must be a list"),
    (plan(A, B, setup_times="none"), "/setup_times", "list of rows"),
    *(
        (plan(A, B, setup_times=[[0, 1], [cell, 0]]), "/setup_times/1/0", 'from job "b" to job "a"')
        for cell in (-1, True, "1", [1], float("nan"), float("-inf"), 10**400, 1e16, 0.1234567)
    ),
    (plan(A, B, setup_costs=[[0, None], [1, 0]]), "/setup_costs/0/1", "forbid the pair in setup_times"),
    (plan(A, B, initial_setup_times=[1]), "/initial_setup_times", "2, not 1"),
    (plan(A, B, initial_setup_times=[1, -1]), "/initial_setup_times/1", 'job "b"'),
    (plan(job("a", after=["x"])), "/jobs/0/after/0", 'the id "x"'),
    (plan(job("a", after=["a"])), "/jobs/0/after/0", "itself"),
    (plan(A, frozen=["x"]), "/frozen/0", 'the id "x"'),
    (plan(A, frozen=["a", "a"]), "/frozen/1", "second time"),
    (plan(A, machine=stops((5, 4))), "/machine/downtime/0/end", "before start"),
    (plan(A, machine={"available_from": -1}), "/machine/available_from", "before time 0"),
    (plan(A, machine={"initial_family": "flat"}), "/machine/initial_family", "needs changeovers"),
    (plan(FLAT, B, changeovers=[ANY]), "/jobs/1/family", "required"),
    (plan(FLAT, changeovers=[ANY], setup_times=[[0]]), "/setup_times", "one or the other"),
    (plan(FLAT, changeovers=[ANY], initial_setup_times=[0]), "/initial_setup_times", "one or the other"),
    (plan(FLAT, ANGLE, changeovers=[{"from": "flat", "to": "*"}]), "/changeovers", '"angle" to "flat"'),
    (plan(FLAT, changeovers=[], machine={"initial_family": "round"}), "/changeovers", '"round" to "flat"'),
    (plan(FLAT, changeovers=[{**ANY, "forbidden": True}]), "/changeovers/0/time", "forbidden"),
    (plan(FLAT, changeovers=[{"to": "*"}]), "/changeovers/0/from", "required"),
]


@pytest.mark.parametrize(("data", "pointer", "phrase"), BAD_INSTANCES)
def test_a_bad_instance_has_exactly_its_fault(data, pointer, phrase):
    found = faults(data)
    assert found.keys() == {pointer}
    assert phrase in found[pointer]


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("formulation", "simplex"),
        ("tighten", "no"),
        *(("time_limit", value) for value in (0, 3601, True, float("nan"))),
        *(("gap_limit", value) for value in (-0.1, 2)),
        *(("seed", value) for value in (-1, 0.5, 2**64)),
        ("initial_sequence", "a"),
        *(
            ("callback_url", url)
            for url in ("ftp://x", "http://", "http://x:y/", "http://[", "http://x/\r\n")
        ),
        ("timelimit", 5),
    ],
)
def test_a_bad_option_is_refused(field, value):
    assert faults({"instance": EXAMPLE, field: value}, parse_request).keys() == {f"/{field}"}


def test_faults_within_fields_do_not_hide_faults_between_them():
    jobs = [job("a", -1), job("a", window_start=9, window_end=1, colour="red")]
    request = {"instance": plan(*jobs, setup_times=[[0, -1], [1]], frozen=["x"]), "time_limit": 10**6}
    inside = ["jobs/0/processing_time", "jobs/1/id", "jobs/1/window_end", "jobs/1/colour", "frozen/0"]
    inside += ["setup_times/0/1", "setup_times/1"]
    assert faults(request, parse_request).keys() == {"/time_limit", *(f"/instance/{path}" for path in inside)}


def test_faults_stop_at_the_cap_and_keep_their_positions_in_long_lists():
    assert len(faults(plan(*[{}] * 2000))) == MAX_FAULTS
    assert len(faults(plan(A, **{f"field {k}": 0 for k in range(100_000)}))) == MAX_FAULTS
    jobs = [job(k, -1 if k in (3, 700, 1100) else 1) for k in range(1200)]
    assert list(faults(plan(*jobs))) == [f"/jobs/{k}/processing_time" for k in (3, 700, 1100)]


@pytest.mark.parametrize(
    "data",
    [
        plan(*[None] * 4),
        plan(A, setup_times=[[]] * 100),
        plan(A, machine={"downtime": [None] * 10_001}),
        plan(A, changeovers=[None] * 250_001),
        plan(job("a", after=[None] * 250_001)),
    ],
)
def test_size_is_refused_before_content_is_read(data):
    with pytest.raises(TooLarge, match="the limit is") as refusal:
        parse_instance(data, Limits(max_jobs=3))
    assert len(refusal.value.faults) == 1


def test_the_default_time_limit_gives_way_to_a_lower_maximum():
    assert parse_request({"instance": EXAMPLE}, Limits(max_time_limit=5)).time_limit == 5


def test_the_types_validate_themselves_without_the_parser():
    with pytest.raises(ValidationError, match="duplicate"):
        Instance(jobs=[A, A])


def test_a_refusal_survives_the_way_between_processes():
    with pytest.raises(InvalidInput) as refusal:
        parse_instance(plan())
    assert pickle.loads(pickle.dumps(refusal.value)).faults == refusal.value.faults


def places(value):
    for key in value if isinstance(value, dict) else range(len(value)):
        yield value, key
        if isinstance(value[key], dict | list):
            yield from places(value[key])


TEXTS = st.sampled_from(["", "*", "j0", "flat", "\ud800", "\0", "hour", "9999-12-31T23:59:59-23:59", "id"])
ANYTHING = st.recursive(
    st.none()
    | st.booleans()
    | st.integers()
    | st.floats()
    | st.sampled_from([10**15, 1e-6, 10**400])
    | TEXTS,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(TEXTS, inner, max_size=3),
    max_leaves=4,
)


@settings(max_examples=600, deadline=None, derandomize=True, database=None)
@given(st.integers(0, 500), st.lists(st.tuples(st.integers(0, 10_000), ANYTHING), min_size=1, max_size=3))
def test_any_damage_is_refused_in_plain_json_or_else_round_trips(seed, changes):
    instance = (whole_plant_instance if seed % 2 else plant_instance)(seed)
    order = {"m0": ["j0"]} if "machines" in instance else ["j0"]
    request = {"instance": instance, "formulation": "G", "initial_sequence": order, "seed": 1}
    for position, value in changes:
        spots = list(places(request))
        holder, key = spots[position % len(spots)]
        holder[key] = copy.deepcopy(value)
    try:
        parsed = parse_request(request)
    except InvalidInput as refusal:
        assert refusal.faults
        assert all(fault.model_dump_json() for fault in refusal.faults)
    else:
        assert parse_request(json.loads(parsed.model_dump_json(exclude_unset=True))) == parsed
        assert all(warning.model_dump_json() for warning in warnings_for(parsed.instance))
