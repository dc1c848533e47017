"""`remove`, `change`, `add` and the options, and what a revision is refused for."""

import copy

import pytest

from duewindow import InvalidInput, Limits, revise, solve
from duewindow.model import Revision, TooLarge
from tests.revising.support import (
    instance_after,
    job,
    one_line,
    planned,
    refusals,
    revised,
    two_lines,
)


def test_a_removed_job_leaves_every_list():
    parent = planned(
        {"jobs": [job("a"), job("b"), job("c", after=["a", "b"])], "frozen": ["a", "b"]}, list("abc")
    )
    assert revised(parent, remove=["a"]) == {
        "instance": {"jobs": [job("b"), job("c", after=["b"])], "frozen": ["b"]},
        "initial_sequence": ["b", "c"],
    }


def test_a_change_sets_and_unsets_and_carries_the_rest():
    first = job(7, due_date=5, tardiness_cost=1, release=2, metadata={"customer": "Acme", "note": None})
    instance = instance_after(
        planned({"jobs": [first]}, [7]), change=[{"id": 7, "release": None, "due_date": 8.5}]
    )
    assert instance["jobs"] == [job("7", due_date=8.5, tardiness_cost=1, metadata=first["metadata"])]


def test_a_job_that_is_removed_and_added_again_is_a_new_one():
    request = revised(
        two_lines(b={"after": ["a"]}), remove=["a"], add=[job("a", 3)], keep_order=True, move_cost=1
    )
    assert request["instance"]["jobs"][-1] == job("a", 3)
    assert request["initial_sequence"] == {"m1": ["b"], "m2": ["c", "d"]}


def test_a_new_job_may_come_after_one_that_has_started():
    instance = instance_after(two_lines(), now=5, add=[job("x", after=["c", "d"])])
    assert instance["jobs"][-1] == job("x", after=["d"], machines=["m2"])


def test_options_are_the_parents_unless_given_but_never_its_callback():
    options = {"time_limit": 5, "seed": 3, "stall_limit": 1, "callback_url": "https://mes.example.com/plans"}
    parent = planned({"jobs": [job("a"), job("b")]}, ["b", "a"], initial_sequence=["a", "b"], **options)
    request = revised(parent, seed=0, stall_limit=None)
    del request["instance"]
    assert request == {"time_limit": 5, "seed": 0, "initial_sequence": ["b", "a"]}
    given = {"callback_url": "https://mes.example.com/other", "initial_sequence": ["a"]}
    assert revised(parent, **given).items() >= given.items()


def test_objects_and_their_data_give_the_same_and_stay_untouched():
    request, result = one_line(machine={"downtime": [{"start": 90, "end": 99}]})
    revision = {
        "now": 5,
        "downtime": [{"start": 50, "end": 60}],
        "change": [{"id": "c", "release": 1}],
        "keep_order": True,
    }
    data = [request.model_dump(mode="json"), result.model_dump(mode="json"), revision]
    before = copy.deepcopy([request.model_dump(), data])
    assert revise(*data).model_dump() == revise(request, result, Revision(**revision)).model_dump()
    assert [request.model_dump(), data] == before


@pytest.mark.parametrize(
    ("revision", "pointer", "words"),
    [
        ({"remov": 1}, "/remov", "did you mean"),
        ({"now": "2026-03-02T06:00:00Z"}, "/now", "no origin"),
        ({"now": 10**15, "add": [job("x")]}, "/now", "out of range"),
        ({"progress": [{"id": "x", "end": 1}]}, "/progress/0/id", "unknown job"),
        ({"progress": [{"id": "a"}]}, "/progress/0/end", 'Job "a": end is required'),
        ({"progress": [{"id": "a", "end": 1}] * 2}, "/progress/1/id", "a second time"),
        ({"progress": [{"id": "a", "end": 1, "machine": "m9"}]}, "/progress/0/machine", "unknown line"),
        ({"progress": [{"id": "a", "end": None, "machine": "m1"}]}, "/progress/0/machine", "has not started"),
        ({"progress": [{"id": "d", "end": 1, "machine": "m1"}]}, "/progress/0/machine", "may not run"),
        ({"remove": ["x"]}, "/remove/0", "unknown job"),
        ({"now": 5, "remove": ["a"]}, "/remove/0", "has started"),
        ({"now": 5, "change": [{"id": "a", "release": 1}]}, "/change/0", "has started"),
        ({"remove": ["a"], "change": [{"id": "a"}]}, "/change/0", "also in remove"),
        ({"change": [{"id": "x"}]}, "/change/0/id", "unknown job"),
        ({"change": [{"id": "b", "relase": 1}]}, "/change/0/relase", "did you mean release"),
        ({"change": [{"id": "b", "processing_time": None}]}, "/change/0/processing_time", "is required"),
        ({"change": [{"id": "b", "due_date": 5}]}, "/change/0/tardiness_cost", "is required"),
        ({"change": [{"id": "b", "machines": []}]}, "/change/0/machines", "is empty"),
        ({"change": [{"id": "b", "machines": ["m9"]}]}, "/change/0/machines/0", "unknown line"),
        ({"remove": ["a"], "change": [{"id": "b", "after": ["a"]}]}, "/change/0/after/0", "is removed"),
        ({"now": 5, "add": [job("a")]}, "/add/0/id", "a job in the plan"),
        ({"add": [job("x"), job("x")]}, "/add/1/id", "a second time"),
        ({"add": [job("x", like="y")]}, "/add/0/like", "unknown job"),
        ({"add": [job("x", after=["x"])]}, "/add/0/after/0", "itself"),
        ({"add": [job("x", window_start=2, window_end=1, late_fee=1)]}, "/add/0/window_end", "is before"),
        ({"now": 5, "add": [job("x", after=["a", "c"])]}, "/add/0", "no line"),
        ({"downtime": [{"start": 1, "end": 2}]}, "/downtime/0/machine", "is required"),
        ({"downtime": [{"start": 2, "end": 1, "machine": "m1"}]}, "/downtime/0/end", "is before"),
        ({"sequence": ["a"]}, "/sequence", "must be an object"),
        ({"sequence": {"m9": []}}, "/sequence/m9", "unknown line"),
        ({"sequence": {"m1": ["x"]}}, "/sequence/m1/0", "unknown job"),
        ({"sequence": {"m1": ["d"]}}, "/sequence/m1/0", "may not run"),
        ({"sequence": {"m1": ["a"], "m2": ["a"]}}, "/sequence/m2/0", "a second time"),
        ({"sequence": {"m1": ["b", "a"]}, "keep_order": True, "freeze_until": 5}, "/sequence/m1", "frozen"),
        ({"keep_order": True, "change": [{"id": "a", "after": ["b"]}]}, "/change/0/after", "keep_order"),
        (
            {"keep_order": True, "change": [{"id": "a", "machines": ["m2"]}]},
            "/change/0/machines",
            "keep_order",
        ),
        (
            {"freeze_until": 1, "change": [{"id": "a", "machines": ["m2"]}]},
            "/change/0/machines",
            "freeze_until",
        ),
        ({"move_cost": 10**15, "add": [job("x", 10**6)]}, "/move_cost", "out of range"),
    ],
)
def test_a_refusal_points_into_the_revision(revision, pointer, words):
    [(found, detail)] = refusals(two_lines(d={"machines": ["m2"]}), **revision).items()
    assert found == pointer
    assert words in detail


def test_one_line_has_no_name():
    assert refusals(one_line(), downtime=[{"start": 1, "end": 2, "machine": "m"}]).keys() == {
        "/downtime/0/machine"
    }


def test_the_new_request_keeps_the_callers_limits():
    with pytest.raises(TooLarge, match=r"^/add: jobs has 6 entries"):
        revise(*two_lines(), {"add": [job("x")]}, limits=Limits(max_jobs=5))
    with pytest.raises(InvalidInput, match=r"^/time_limit"):
        revise(*two_lines(), {"time_limit": 99}, limits=Limits(max_time_limit=9))


def test_the_result_must_be_a_plan_for_the_request():
    hopeless = {"instance": {"jobs": [job("a", deadline=1)]}}
    assert "no schedule" in refusals((hopeless, solve(hopeless)))[""]
    assert "does not belong" in refusals((hopeless, one_line()[1]))[""]
    assert "pass its result" in refusals((hopeless, {"id": "a solve"}))[""]
