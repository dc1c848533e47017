"""Short ways to make a plan that is running, and to read what a revision makes of it."""

import pytest

from duewindow import InvalidInput, Result, evaluate, revise
from duewindow.model import parse_request


def job(name, duration=10, **fields):
    """Without a window, so that a given order runs as early as it can."""
    return {"id": name, "processing_time": duration, **fields}


def planned(instance, sequence, **options):
    """A request, and the result that has this order at its best timing."""
    return with_order(parse_request({"instance": instance, **options}), sequence)


def with_order(request, sequence):
    timed = evaluate(request.instance, sequence)
    assert timed.violations == []
    figures = timed.model_dump(exclude={"violations"})
    return request, Result(status="feasible", solve_seconds=0, solver={}, **figures)


def revised(parent, **revision):
    """The new request as JSON data."""
    return revise(*parent, revision).model_dump(mode="json", exclude_unset=True)


def instance_after(parent, **revision):
    return revised(parent, **revision)["instance"]


def carried_on(parent, **revision):
    """The revision, with the order that it starts from as its result."""
    request = revise(*parent, revision)
    return with_order(request, request.initial_sequence)


def refusals(parent, **revision):
    """Each fault's detail by its pointer."""
    with pytest.raises(InvalidInput) as refusal:
        revise(*parent, revision)
    return {fault.pointer: fault.detail for fault in refusal.value.faults}


def field_by_job(instance, field):
    return {job["id"]: job[field] for job in instance["jobs"] if field in job}


def one_line(**fields):
    """Red a runs from 0 to 10, blue b from 14 to 24 after its setup, and red c from 28 to 38."""
    jobs = [job("a", family="red"), job("b", family="blue"), job("c", family="red")]
    rules = [{"from": "*", "to": "*", "time": 4, "cost": 7}]
    return planned({"jobs": jobs, "changeovers": rules, **fields}, ["a", "b", "c"])


def two_lines(**fields_by_job):
    """a and b run on m1, c and d on m2, each for 10 and without setups. e is skipped."""
    fields_by_job["e"] = {"skip_cost": 5} | fields_by_job.get("e", {})
    jobs = [job(name, **fields_by_job.get(name, {})) for name in "abcde"]
    return planned(
        {"jobs": jobs, "machines": [{"id": "m1"}, {"id": "m2"}]}, {"m1": ["a", "b"], "m2": ["c", "d"]}
    )
