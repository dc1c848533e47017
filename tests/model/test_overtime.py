"""`overtime` opens a line outside its shifts, and downtime still closes it."""

import random

import pytest

from duewindow import InvalidInput, evaluate, solve
from duewindow.analysis.advice import warnings_for
from duewindow.model import parse_instance
from tests.closed_hours import DAYS
from tests.exhaustive import optimum

CLOCK = {"origin": "2026-03-02T00:00:00Z", "time_unit": "hour", "time_zone": "UTC"}
SHIFTS = [{"days": DAYS, "start": "06:00", "end": "14:00"}]


def period(start, end):
    return {"start": start, "end": end}


def plant(jobs, **machine):
    return CLOCK | {"jobs": jobs, "machine": {"shifts": SHIFTS, **machine}}


@pytest.mark.parametrize("seed", range(30))
def test_the_optimum_is_that_of_the_same_closed_hours_listed_as_downtime(seed):
    rng = random.Random(seed)
    jobs = [
        {
            "id": k,
            "processing_time": rng.randint(2, 11),
            "due_date": rng.randint(10, 80),
            "pausable": rng.random() < 0.3,
        }
        | {"earliness_cost": rng.randint(0, 3), "tardiness_cost": rng.randint(1, 5), "skip_cost": 400}
        for k in "abc"
    ]
    overtime, downtime = (
        [period(start := rng.randint(0, 60), start + rng.randint(1, longest)) for _ in range(count)]
        for count, longest in ((3, 16), (1, 5))
    )

    def is_open(hour):
        extra, stopped = (
            any(its["start"] <= hour < its["end"] for its in each) for each in (overtime, downtime)
        )
        return (6 <= hour % 24 < 14 or extra) and not stopped

    closed = [period(hour, hour + 1) for hour in range(260) if not is_open(hour)]
    listed = {"jobs": [job | {"deadline": 250} for job in jobs], "machine": {"downtime": closed}}
    result = solve(plant(jobs, overtime=overtime, downtime=downtime))
    assert (result.status, result.objective) == ("optimal", optimum(listed))


LONG = {"id": "long", "processing_time": 12, "due_date": 500, "earliness_cost": 1, "tardiness_cost": 1}


@pytest.mark.parametrize("formulation", ["auto", "IT"])
def test_a_job_that_fits_no_shift_runs_in_the_overtime_however_early_that_is(formulation):
    instance = plant([LONG], overtime=[period(14, 20)])
    assert [(row.start, row.end) for row in solve(instance, formulation=formulation).schedule] == [(8, 20)]
    assert "clock change" not in str(warnings_for(parse_instance(instance)))


def test_an_order_that_lets_the_overtime_pass_has_no_timing():
    instance = plant([LONG, LONG | {"id": "other"}], overtime=[period(14, 20)])
    assert solve(instance).status == "infeasible"
    with pytest.raises(InvalidInput, match='"other" is not pausable and fits only into the overtime'):
        evaluate(parse_instance(instance), ["long", "other"])


def test_overtime_without_shifts_is_warned_of():
    instance = parse_instance({"jobs": [LONG], "machine": {"overtime": [period(1, 2)]}})
    assert [warning.pointer for warning in warnings_for(instance)] == ["/instance/machine/overtime"]


def test_the_shifts_still_hold_behind_a_job_that_runs_from_overtime_into_a_shift():
    shifts = [
        {"days": ["mon"], "start": "06:00", "end": "14:00"},
        SHIFTS[0] | {"days": ["tue"], "end": "08:00"},
    ]
    other = {"id": "other", "processing_time": 7, "pausable": True}
    jobs = [{"id": "long", "processing_time": 12}, other]
    timed = evaluate(parse_instance(plant(jobs, shifts=shifts, overtime=[period(2, 6)])), ["long", "other"])
    assert [(row.start, row.end) for row in timed.schedule] == [(2, 14), (30, 179)]
