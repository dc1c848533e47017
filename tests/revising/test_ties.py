"""A job that is pinned, or follows started work, keeps one line, and gets the others back afterwards."""

import pytest

from duewindow import revise
from tests.revising.support import (
    carried_on,
    field_by_job,
    instance_after,
    job,
    refusals,
    two_lines,
    with_order,
)

OWN = ["m2", {"id": "m1", "cost": 3}]
UNPIN = {"change": [{"id": "b", "fixed_start": None}]}
TAKE_BACK = {"progress": [{"id": "a", "end": None}]}


@pytest.mark.parametrize(("own", "there"), [(OWN, OWN[1:]), (None, ["m1"])])
def test_a_pin_lasts_until_it_is_lifted_and_then_the_job_has_its_lines_back(own, there):
    plan = carried_on(carried_on(two_lines(b={"machines": own}), pin=["b"], keep_order=True), now=5)
    assert instance_after(plan)["jobs"][0] == job("b", machines=there, fixed_start=10)
    assert instance_after(plan, **UNPIN)["jobs"][0] == job("b", **({"machines": own} if own else {}))


def test_lines_that_were_given_since_the_pin_stay():
    plan = carried_on(carried_on(two_lines(), pin=["b"]), change=[{"id": "b", "machines": ["m1"]}])
    assert field_by_job(instance_after(plan, **UNPIN), "machines") == {"b": ["m1"]}


def test_a_job_is_tied_for_as_long_as_it_has_either_reason():
    plan = carried_on(two_lines(b={"after": ["a"], "machines": OWN}), now=5, pin=["b"])
    for news, lines in ((UNPIN, OWN[1:]), (TAKE_BACK, OWN[1:]), (UNPIN | TAKE_BACK, OWN)):
        assert field_by_job(instance_after(plan, **news), "machines") == {"b": lines}


def test_followers_are_free_again_when_their_predecessor_is_taken_back():
    request = revise(*carried_on(two_lines(b={"after": ["a"]}), now=5), {"add": [job("new", after=["a"])]})
    instance = instance_after(with_order(request, {"m1": ["b", "new"], "m2": ["d"]}), **TAKE_BACK)
    assert field_by_job(instance, "machines") == {}
    assert field_by_job(instance, "after") == {"b": ["a"], "new": ["a"]}


@pytest.mark.parametrize(
    ("news", "words"),
    [
        ({"pin": ["z"]}, "unknown job"),
        ({"pin": ["a"], "now": 5}, "has started"),
        ({"pin": ["e"]}, "no place in the plan"),
        ({"pin": ["b"], "remove": ["b"]}, "is removed"),
        ({"pin": ["b"], "change": [{"id": "b", "fixed_start": 50}]}, "one or the other"),
        ({"pin": ["b"], "change": [{"id": "b", "machines": ["m2"]}]}, "no longer run on"),
    ],
)
def test_a_pin_that_cannot_hold_is_refused(news, words):
    assert words in refusals(two_lines(), **news)["/pin/0"]
