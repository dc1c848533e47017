"""A list of nights or weekends runs out, and a plan that goes past it is warned of."""

import pytest

from duewindow import solve
from duewindow.analysis.advice import warnings_for
from duewindow.model import parse_instance
from tests.model.support import job, plan, result_of, stops

NIGHTS = [(8, 24), (32, 48), (56, 72)]


def on_hours(spans, *jobs):
    return parse_instance(plan(*jobs, time_unit="hour", machine=stops(*spans)))


def warnings(instance):
    return [fault.detail for fault in warnings_for(instance) if fault.pointer == "/instance/machine/downtime"]


def test_a_job_that_fits_only_past_the_list_is_warned_of_before_and_after_solving():
    instance = on_hours(NIGHTS, job("long", 13))
    (warning,) = warnings(instance)
    assert warning.startswith('The regular stops in downtime end at 72, and job "long" cannot end before 85.')
    assert solve(instance).solver.note.startswith(
        "Warning: The regular stops in downtime end at 72, and this schedule runs until 85."
    )


@pytest.mark.parametrize(
    ("jobs", "why"),
    [
        ([job(name, 7) for name in "abcde"], "the jobs take longer"),
        ([job("a", due=200)], 'job "a" is due later'),
    ],
)
def test_work_that_plainly_outlasts_the_list_is_warned_of(jobs, why):
    (warning,) = warnings(on_hours(NIGHTS, *jobs))
    assert why in warning


@pytest.mark.parametrize(
    ("spans", "end", "is_warned"),
    [
        (NIGHTS, 80, False),  # the next night would begin only then
        (NIGHTS, 81, True),
        ([*NIGHTS, (2000, 2048)], 81, True),  # a holiday later on does not carry the list on
        ([*NIGHTS, (75, 500)], 505, False),  # a long stop that comes in time does
        ([(120, 168), (288, 336)], 460, True),  # two weekends
        ([(10, 12), (50, 52), (61, 63), (200, 202)], 900, False),  # repairs, now and then
        ([(8, 24)], 900, False),
    ],
)
def test_a_result_is_warned_of_once_it_works_through_a_stop_that_is_missing(spans, end, is_warned):
    note = result_of(on_hours(spans, job("a", 1)), ["a"], [end]).solver.note
    assert (note is not None) == is_warned
