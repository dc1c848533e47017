"""What a question answers, on plans that are small enough to know the truth."""

import json
import threading
import time

import pytest

from duewindow import InvalidInput, ask, generate, revise, solve
from tests.revising.support import job, planned


def due(name, date, rate=1, **fields):
    return job(name, due_date=date, tardiness_cost=rate, **fields)


def week(*jobs, **fields):
    """Unless others are given, a, b and c are on time only back to back from 0."""
    jobs = jobs or (due("a", 10, 5), due("b", 20, 3), due("c", 30, 1))
    return planned({"jobs": list(jobs), **fields}, [each["id"] for each in jobs])


def answer(plan, **question):
    return solve(ask(*plan, question)).answer


def order_of(result):
    return [row.id for row in result.schedule]


def test_an_order_with_a_due_date_goes_where_it_costs_least():
    found = answer(week(), ready=due("new", 20, 2), move_cost=0)
    assert (found.outcome, found.proved, found.let_go) == ("found", True, False)
    assert (found.end, found.follows, found.on_time, found.tardiness) == (30, "b", False, 10)
    assert (found.own_cost, found.others_cost, found.cost_without) == (20, 10, 0)
    assert found.newly_late == [each.id for each in found.worse] == [each.id for each in found.moved] == ["c"]


def test_an_order_without_one_goes_first_whatever_it_costs_and_leaves_no_made_up_cost():
    plan = week(due("a", 10, late_fee=10**6), due("b", 40), origin="2026-03-02T06:00:00Z", time_unit="hour")
    request = ask(*plan, {"ready": job("new", 1.5)})
    result = solve(request)
    found = result.answer
    assert (found.end, found.end_at, found.on_time) == (1.5, "2026-03-02T07:30:00Z", None)
    assert (found.own_cost, found.others_cost, found.proved) == (0, 1_000_001.5, True)
    assert result.tardiness_penalty == 1_000_001.5
    assert request.instance.jobs[-1].model_dump(exclude_unset=True) == job("new", 1.5)
    assert found.revision["add"] == [job("new", 1.5, deadline=1.5)]
    assert order_of(solve(revise(*plan, found.revision))) == ["new", "a", "b"]


def test_costs_too_large_for_a_made_up_one_still_give_the_earliest_end():
    found = answer(week(due("a", 10, 10**14), due("b", 20)), ready=job("new"), move_cost=0)
    assert (found.end, found.proved) == (10, True)


def test_neither_other_changes_nor_savings_elsewhere_count():
    wasteful = week(due("b", 20), due("a", 10, 7))
    found = answer(wasteful, ready=due("new", 100), downtime=[{"start": 0, "end": 1}])
    assert (found.others_cost, found.cost_without, found.newly_late, found.moved) == (0, 8, [], [])


def test_a_skipped_order_is_brought_in_and_keeps_its_own_fields():
    jobs = [due("a", 10, 5), due("b", 10, 9, skip_cost=4)]
    plan = planned({"jobs": jobs}, ["a"])
    found = answer(plan, on_time="b", change=[{"id": "b", "metadata": {"customer": "Ames"}}])
    assert (found.on_time, found.own_cost, found.others_cost, found.newly_late) == (True, -4, 50, ["a"])
    assert found.revision["change"] == [{"id": "b", "metadata": {"customer": "Ames"}, "deadline": 10}]
    assert order_of(solve(revise(*plan, found.revision))) == ["b", "a"]


def test_the_others_keep_their_order_while_they_can():
    found = answer(week(due("b", 20), due("a", 10, 7), due("c", 10)), on_time="c", keep_order=True)
    assert (found.revision["sequence"], found.let_go, found.revision["move_cost"]) == (
        ["c", "b", "a"],
        False,
        0,
    )


def test_the_others_are_let_go_where_there_is_no_other_way():
    plan = week(due("a", 10, 5), due("b", 20, 5, deadline=20), due("c", 10, 5))
    result = solve(ask(*plan, {"on_time": "c", "keep_order": True}))
    found = result.answer
    assert (order_of(result), found.let_go, found.proved) == (["c", "b", "a"], True, True)
    assert (found.own_cost, found.others_cost, found.revision["move_cost"]) == (-100, 100, 0.5)
    assert order_of(solve(revise(*plan, found.revision))) == ["c", "b", "a"]


@pytest.mark.parametrize("keep_order", [False, True])
def test_cannot_comes_with_its_proof_and_differs_from_a_plan_that_fails_anyway(keep_order):
    plan = week(due("a", 10, deadline=10), due("b", 15))
    result = solve(ask(*plan, {"on_time": "b", "keep_order": keep_order}))
    found = result.answer
    assert (result.status, found.outcome, found.proved, found.revision) == (
        "infeasible",
        "impossible",
        True,
        None,
    )
    assert '"a"' in found.reason
    assert '"b"' in found.reason

    found = answer(plan, ready=job("new"), downtime=[{"start": 0, "end": 5}], keep_order=keep_order)
    assert found.outcome == "plan_fails"
    assert '"a"' in found.reason
    assert '"new"' not in found.reason


def test_a_search_that_is_stopped_claims_nothing():
    stop = threading.Event()
    stop.set()
    plan = week(due("a", 10, 5), due("b", 20, 5, deadline=20), due("c", 10, 5))
    result = solve(ask(*plan, {"on_time": "c", "keep_order": True}), stop=stop)
    assert (result.status, result.solver.stop_reason) == ("unknown", "stopped")
    assert (result.answer.outcome, result.answer.proved) == ("not_found", False)


def test_the_time_limit_covers_all_searches():
    instance = generate(150, seed=1)
    plan = {"instance": instance}, solve(instance, time_limit=0.2)
    request = ask(
        *plan, {"ready": job("new", like=instance.jobs[0].id), "time_limit": 0.8, "stall_limit": None}
    )
    started = time.monotonic()
    found = solve(request).answer
    assert time.monotonic() - started < 2
    assert (found.outcome, found.proved) == ("found", False)
    assert found.others_cost is not None


def test_only_a_question_has_an_answer_and_a_revision_does_not_inherit_it():
    request = ask(*week(), {"on_time": "c"})
    result = solve(json.loads(request.model_dump_json(exclude_unset=True)))
    assert result.model_dump()["answer"]["others_cost"] == 0
    assert "answer" not in solve(revise(request, result, {})).model_dump()


@pytest.mark.parametrize(
    ("question", "pointer", "words"),
    [
        ({}, "", "The question needs ready"),
        ({"ready": job("new"), "on_time": "a"}, "/on_time", "one at a time"),
        ({"on_time": "z"}, "/on_time", 'on_time names job "z", which is unknown'),
        ({"on_time": "a", "now": 5}, "/on_time", "has started"),
        ({"on_time": "new", "add": [job("new")]}, "/on_time", "no due date"),
        ({"ready": {"id": "new"}}, "/ready/processing_time", 'Job "new": processing_time is required'),
        ({"ready": job("a"), "add": [job("x")]}, "/ready/id", "a job in the plan"),
        ({"ready": job("new"), "add": [job("a")]}, "/add/0/id", "a job in the plan"),
        ({"ready": job("new", after=["z"])}, "/ready/after/0", '"z"'),
        ({"ready": job("new"), "orders": []}, "/ready", "revise the plan with the book"),
        ({"on_time": "a", "formulation": "G"}, "/formulation", "must be auto"),
        ({"on_time": "a", "steady": True, "move_cost": 1}, "/steady", "move_cost"),
        ({"on_time": "a", "release": True}, "/release", "not a known field"),
    ],
)
def test_a_refusal_points_into_the_question(question, pointer, words):
    with pytest.raises(InvalidInput) as refusal:
        ask(*week(), question)
    [fault] = refusal.value.faults
    assert fault.pointer == pointer
    assert words in fault.detail


@pytest.mark.parametrize(
    ("edit", "pointer"),
    [
        ({"order": "z"}, "/question/order"),
        ({"sequence": {"m1": []}}, "/question/sequence"),
        ({"revision": {"add": 1}}, "/question/revision/add"),
    ],
)
def test_a_request_whose_question_was_edited_is_validated(edit, pointer):
    request = ask(*week(), {"on_time": "c"}).model_dump(exclude_unset=True)
    request["question"] |= edit
    with pytest.raises(InvalidInput) as refusal:
        solve(request)
    assert [fault.pointer for fault in refusal.value.faults] == [pointer]


def test_with_a_book_the_promise_goes_into_the_book():
    plan = week()
    found = answer(plan, on_time="c", orders=[{"id": "a"}, {"id": "c", "due_date": 10}])
    assert found.revision["orders"] == [{"id": "a"}, {"id": "c", "due_date": 10, "deadline": 10}]
    assert order_of(solve(revise(*plan, found.revision))) == ["c", "a"]
