"""Warnings about what is legal but probably a mistake."""

import pytest

from duewindow.analysis.advice import warnings_for
from duewindow.model import parse_instance
from duewindow.model.instance import EXAMPLE
from tests.exhaustive import optimum
from tests.model.support import job, lines, plan, stops
from tests.strategies import plant_instance

LATER = job("later", due=500)


def warnings(data):
    return {
        fault.pointer.removeprefix("/instance"): fault.detail for fault in warnings_for(parse_instance(data))
    }


def test_a_sound_instance_has_no_warnings():
    assert warnings(EXAMPLE) == {}


def test_a_due_date_inside_a_stop_is_no_concern_where_earliness_is_free():
    assert warnings(plan(job("a", due=15, earliness_cost=0), machine=stops((10, 20)))) == {}


@pytest.mark.parametrize(
    ("data", "why"),
    [
        (plan(job("a", due=3), LATER), "2 time units late"),
        (plan(job("a", release=9), LATER), "ends at 14 at the earliest"),
        (plan(job("a", due=9), LATER, frozen=["later"]), "ends at 10 at the earliest"),
        (plan(job("a", fixed_start=0), LATER), "5 time units early"),
        (plan(job("a", deadline=8), LATER), "deadline, 8, comes before"),
        (plan(job("a", due=23), LATER, machine=stops((10, 20))), "downtime"),
        (plan(job("a", due=20, pausable=True), LATER, machine=stops((10, 20))), "downtime"),
    ],
)
def test_a_job_that_cannot_end_inside_its_window(data, why):
    [(pointer, detail)] = warnings(data).items()
    assert pointer == "/jobs/0/due_date"
    assert detail.startswith('Job "a" cannot end inside its window')
    assert why in detail


def test_a_job_with_a_missed_window_misses_it_in_every_schedule():
    checked = 0
    for seed in range(100):
        data = plant_instance(seed)
        for pointer, detail in warnings(data).items():
            if "inside its window" in detail:
                only = int(pointer.split("/")[2])
                for j, each in enumerate(data["jobs"]):
                    each["earliness_cost"] = each["tardiness_cost"] = int(j == only)
                data.pop("setup_costs", None)
                for rule in data.get("changeovers", []):
                    rule.pop("cost", None)
                assert optimum(data) != 0, (seed, detail)
                checked += 1
    assert checked > 50


def test_a_window_is_out_of_reach_only_if_it_is_so_on_every_line():
    slow = [{"id": "m", "processing_time": 12}, {"id": "n", "processing_time": 11}]
    jobs = [job("a", machines=[slow[0], "n"]), job("b", machines=slow), LATER]
    [(pointer, detail)] = warnings(plan(*jobs, machines=lines("m", "n"))).items()
    assert pointer == "/jobs/1/due_date"
    assert '2 time units late on line "m"' in detail
    assert '1 time unit late on line "n"' in detail


def test_a_fee_gives_a_window_its_effect_and_optional_jobs_are_not_too_much_work():
    jobs = [job(name, earliness_cost=0, tardiness_cost=0, late_fee=1, skip_cost=2) for name in "abc"]
    assert warnings(plan(*jobs)) == {}


def test_a_changeover_between_families_that_never_share_a_line_never_matches():
    jobs = [job("a", family="flat", machines=["m"]), job("b", family="angle", machines=["n"])]
    found = warnings(plan(*jobs, changeovers=[{"from": "flat", "to": "angle"}], machines=lines("m", "n")))
    assert "never share a line" in found["/changeovers/0"]


def test_changeovers_that_never_match():
    sides = [("flat", "flta"), ("*", "*"), ("flat", "angle"), ("flat", "flat"), ("angle", "angle")]
    jobs = [
        job(name, due=50, family=family) for name, family in [("a", "flat"), ("b", "angle"), ("c", "angle")]
    ]
    found = warnings(plan(*jobs, changeovers=[{"from": a, "to": b, "time": 1} for a, b in sides]))
    assert found.keys() == {"/changeovers/0", "/changeovers/2", "/changeovers/3"}
    assert 'no job has the family "flta"' in found["/changeovers/0"]
    assert "first rule that matches wins" in found["/changeovers/2"]
    assert "only one job" in found["/changeovers/3"]


@pytest.mark.parametrize(
    ("data", "pointer", "phrase"),
    [
        (plan(job("a", earliness_cost=0, tardiness_cost=0)), "/jobs/0/tardiness_cost", '"a" has no'),
        (plan(job("a"), job("b"), machine=stops((0, 1))), "/jobs", "open for 9 time units"),
        (plan(job("a", family="flat"), job("b", family="angle")), "/changeovers", "no changeovers"),
        (plan(job("a"), machine=stops((3, 3))), "/machine/downtime/0", "stops nothing"),
        (plan(job("a", after=["b"]), job("b", after=["a"])), "", "No schedule is possible"),
        (plan(job("a"), job("b", after=["a"]), machines=lines("m", "n")), "/jobs/1/after", "the same line"),
        (plan(job("a", machines=["m"]), machines=lines("m", "n")), "/machines/1", '"n" stays empty'),
        (plan(job("a"), machines=lines("m", n=stops((3, 3)))), "/machines/1/downtime/0", 'on line "n"'),
        (
            plan(job("a"), setup_times=[[0]], machines=lines(m={"changeovers": []})),
            "/setup_times",
            "no effect",
        ),
        (plan(job("a", deadline=4, skip_cost=1)), "/jobs/0/skip_cost", "will be skipped"),
        (plan(job("a"), move_cost=1), "/move_cost", "No job has a planned_end"),
        (plan(job("a", planned_end=5)), "/move_cost", "There is no move_cost"),
        (
            plan(*(job(name, due=7) for name in "abc"), machines=lines("m", "n")),
            "/jobs",
            "all lines together",
        ),
    ],
)
def test_other_likely_mistakes(data, pointer, phrase):
    found = warnings(data)
    assert found.keys() == {pointer}
    assert phrase in found[pointer]
