"""Decimals and timestamps become exact integers, or are refused."""

import random
from datetime import UTC, datetime

import numpy as np
import pytest

from duewindow.check import check
from duewindow.model import parse_instance
from tests.model.support import faults, job, plan, result_of

MINUTES = {"origin": "2026-03-29T00:00:00+01:00", "time_unit": "minute"}


def with_number(value):
    """Single values and matrix cells take different ways."""
    return plan(job("a", value), job("b"), setup_times=[[0, value], [0, 0]])


@pytest.mark.parametrize(
    ("given", "meant", "scale"),
    [
        (0.1 + 0.2, 0.3, 10),
        (100.1 - 100, 0.1, 10),
        (sum([0.1] * 1000), 100, 1),
        (5.0, 5, 1),
        (1.005, 1.005, 1000),
        (0.000001, 0.000001, 10**6),
        (123456789.123456, 123456789.123456, 10**6),
        (1_700_000_000.1 + 0.2, 1_700_000_000.3, 10),
        (np.float64(2.5), 2.5, 10),
    ],
)
def test_binary_noise_goes_and_decimals_stay(given, meant, scale):
    instance = parse_instance(with_number(given))
    assert instance.jobs[0].processing_time == instance.setup_times[0][1] == meant
    assert instance.scaled.time_scale == scale
    assert (
        instance.scaled.lines[0].duration[0]
        == instance.scaled.lines[0].setups.time[0, 1]
        == round(meant * scale)
    )


@pytest.mark.parametrize("value", [1 / 3, 0.0000001, 1.0000001, 1.000000000001, 1e-300, 12345678.1234567])
def test_further_decimals_are_never_rounded(value):
    found = faults(with_number(value))
    assert found.keys() == {"/jobs/0/processing_time", "/setup_times/0/1"}
    assert all("more than 6 decimals" in detail for detail in found.values())


def test_every_number_of_up_to_fourteen_digits_is_scaled_exactly():
    rng = random.Random(0)
    for _ in range(500):
        digits, places = rng.randrange(10 ** rng.randint(0, 13)) * 10 + rng.randint(1, 9), rng.randint(0, 6)
        scaled = parse_instance(with_number(float(f"{digits}e-{places}"))).scaled
        assert (scaled.lines[0].duration[0], scaled.lines[0].setups.time[0, 1], scaled.time_scale) == (
            digits,
            digits,
            10**places,
        )


@pytest.mark.parametrize("diagonal", [0.123456789, -5, None, "-", True, float("nan"), 10**400, {}])
def test_the_diagonal_is_ignored_whatever_it_holds(diagonal):
    matrix = [[diagonal, 1], [2, diagonal]]
    scaled = parse_instance(plan(job("a"), job("b"), setup_times=matrix, setup_costs=matrix)).scaled
    assert (scaled.time_scale, scaled.cost_scale) == (1, 1)
    assert (
        scaled.lines[0].setups.time.tolist()
        == scaled.lines[0].setups.cost.tolist()
        == [[0, 1], [2, 0], [0, 0]]
    )


def test_a_changeover_that_never_matches_does_not_refine_the_grid():
    rules = [{"from": "flat", "to": "flat", "time": 0.5}]
    assert parse_instance(plan(job("a", family="flat"), changeovers=rules)).scaled.time_scale == 1


@pytest.mark.parametrize(
    ("data", "pointer"),
    [
        (plan(job("a", due=10**15)), "/jobs/0/due_date"),
        (plan(job("a", 0.000001), job("b", due=1_700_000_000)), "/jobs/1/due_date"),
        (plan(job("a", 0.5), job("b"), setup_times=[[0, 1e15], [0, 0]]), "/setup_times"),
        (plan(job("a", 0.5), initial_setup_times=[1e15]), "/initial_setup_times"),
        (plan(job("a", due=10**9, tardiness_cost=10**9)), "/jobs/0/tardiness_cost"),
        (plan(job("a", 0.0001), job("b"), setup_costs=[[0, 1e15], [0, 0]]), "/setup_costs"),
        (plan(job("a", due=10**10), **MINUTES), "/origin"),
    ],
)
def test_what_could_overflow_is_refused_at_its_largest_value(data, pointer):
    assert faults(data).keys() == {pointer}


def test_the_largest_objectives_stay_exact():
    instance = parse_instance(plan(job("a", 1, due=-(10**15) + 2, tardiness_cost=571)))
    result = result_of(instance, ["a"], [1])
    assert result.objective == (10**15 - 1) * 571
    check(instance, result)


@pytest.mark.parametrize(
    ("timestamp", "minutes"),
    [
        ("2026-03-29T04:00:00+02:00", 180),  # the clocks went forward at 02:00
        ("2026-03-28t23:00:30z", 0.5),
        ("2026-03-28 19:30:00.000000000-03:00", -30),
        (datetime(2026, 3, 29, tzinfo=UTC), 60),
    ],
)
def test_a_timestamp_is_real_time_since_the_origin(timestamp, minutes):
    scaled = parse_instance(plan(job("a", due=timestamp), **MINUTES)).scaled
    assert scaled.time(scaled.window_start[0]) == scaled.time(scaled.window_end[0]) == minutes


@pytest.mark.parametrize(
    ("timestamp", "advice"),
    [
        ("2026-03-29T04:00:00", "add Z or one such as +01:00"),
        ("2026-03-29", "such as 2026-03-02T06:00:00+01:00"),
        ("2026-02-30T04:00:00Z", "not a real date"),
        ("2026-03-29T04:00:00+24:00", "not a real date"),
        ("2026-03-29T04:00:20Z", "use a finer time_unit"),
        ("2026-03-29T04:00:00.0000001Z", "finer than a microsecond"),
    ],
)
def test_a_bad_timestamp_is_told_what_to_do(timestamp, advice):
    assert advice in faults(plan(job("a", deadline=timestamp), **MINUTES))["/jobs/0/deadline"]


@pytest.mark.parametrize(
    ("clock", "pointer"),
    [
        ({"origin": MINUTES["origin"]}, "/time_unit"),
        ({**MINUTES, "time_unit": "day"}, "/time_unit"),
        ({**MINUTES, "origin": "2026-03-29T00:00:00"}, "/origin"),
    ],
)
def test_a_bad_clock_is_one_fault_and_not_one_for_each_timestamp(clock, pointer):
    assert faults(plan(job("a", due="2026-03-29T04:00:00Z"), **clock)).keys() == {pointer}


def test_a_number_and_a_timestamp_are_compared_as_times():
    late_start = job("a", window_start=181, window_end="2026-03-29T04:00:00+02:00")
    assert faults(plan(late_start, **MINUTES)).keys() == {"/jobs/0/window_end"}
