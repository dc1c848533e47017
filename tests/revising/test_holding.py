"""`freeze_until`, `keep_order`, `sequence` and `move_cost` hold a plan in place for one solve."""

import json

from benchmarks.three_lines import three_lines
from duewindow import revise, solve
from duewindow.analysis.advice import warnings_for
from duewindow.model import parse_request
from duewindow_worker.store.formats import format_of
from tests.revising.support import (
    carried_on,
    field_by_job,
    instance_after,
    job,
    one_line,
    planned,
    revised,
    two_lines,
    with_order,
)


def orders(result):
    return ["".join(row.id for row in result.schedule if row.machine == line) for line in ("m1", "m2")]


def test_freeze_until_adds_to_the_parents_frozen_jobs_for_one_solve():
    parent = one_line(frozen=["a"])
    assert instance_after(parent, freeze_until=14)["frozen"] == ["a"]
    assert instance_after(parent, now=5, freeze_until=99)["frozen"] == ["b", "c"]
    child = carried_on(parent, freeze_until=15)
    assert child[0].instance.frozen == ["a", "b"]
    assert revised(child) == revised(parent)
    assert [line["frozen"] for line in instance_after(two_lines(), freeze_until=1)["machines"]] == [
        ["a"],
        ["c"],
    ]


def test_keep_order_runs_the_old_jobs_as_they_were_and_leaves_the_others_free():
    urgent = {"due_date": 0, "tardiness_cost": 9}
    parent = two_lines(b=urgent, c={"skip_cost": 0}, d=urgent, e={"skip_cost": 5000, "machines": ["m2"]})
    rush = job("x", due_date=0, tardiness_cost=99, machines=["m1"])
    assert orders(solve(revise(*parent, {"add": [rush], "keep_order": True}))) == ["xab", "cde"]


def test_the_next_revision_lifts_what_keep_order_imposed():
    parent = two_lines(
        a={"skip_cost": 0}, b={"after": ["a"]}, d={"machines": ["m1", {"id": "m2", "cost": 3}]}
    )
    child = carried_on(parent, keep_order=True)
    stored = json.loads(child[0].model_dump_json()), child[1]
    assert revised(child) == revised(parent)
    assert revise(*stored, {}).model_dump() == revise(*parent, {}).model_dump()
    assert revised(child, keep_order=True) == revised(parent, keep_order=True)
    assert revised(child, now=5) == revised(parent, now=5)  # d does not stay on the line of c


def test_a_sequence_takes_the_place_of_the_old_order():
    news = {
        "sequence": {"m1": ["a", "d", "x", "b"], "m2": ["e"]},
        "now": 5,
        "add": [job("x")],
        "remove": ["e"],
    }
    request = revised(two_lines(), **news)
    assert (request["initial_sequence"], "imposed" in request) == ({"m1": ["d", "x", "b"], "m2": []}, False)
    assert field_by_job(instance_after(two_lines(), **news, keep_order=True), "after") == {
        "x": ["d"],
        "b": ["x"],
    }
    assert field_by_job(instance_after(one_line(), sequence=["c", "a"], keep_order=True), "after") == {
        "a": ["c"]
    }


def test_each_scheduled_job_is_planned_to_end_as_in_the_parent():
    child = carried_on(
        two_lines(e={"planned_end": 1}),
        now=5,
        move_cost=2,
        move_tolerance=1,
        add=[job("x", skip_cost=1, planned_end=7)],
    )
    assert {each.id: each.planned_end for each in child[0].instance.jobs} == {
        "b": 20,
        "d": 20,
        "e": None,
        "x": 7,
    }
    late = carried_on(child, downtime=[{"start": 10, "end": 15, "machine": "m1"}])
    assert late[1].move_penalty == 2 * (5 - 1)
    instance = instance_after(late, move_tolerance=0)
    assert (field_by_job(instance, "planned_end"), instance["move_cost"]) == ({"b": 25, "d": 20}, 2)


def test_the_first_release_is_spared_what_it_cannot_read():
    jobs = [job(name, due_date=0, earliness_cost=0, tardiness_cost=1) for name in "abc"]
    times = [[0, 1, 1], [1, 0, 1], [1, 1, 0]]
    plain = planned({"jobs": jobs, "setup_times": times}, list("abc"))
    costly = planned({"jobs": jobs, "setup_costs": times}, list("abc"))
    assert format_of(revised(plain, remove=["a"])) == 1
    assert format_of(revised(plain, keep_order=True)) == format_of(revised(costly, now=5)) == 2


def test_keeping_the_order_of_the_largest_plan_trips_no_limit_and_adds_few_warnings():
    request = parse_request({"instance": three_lines(2000, seed=1).as_instance()})
    order = {line.id: [] for line in request.instance.machines}
    for each in request.instance.jobs:
        order[each.machines[0].id].append(each.id)
    parent = with_order(request, order)
    kept = parse_request(revised(parent, keep_order=True))
    assert len(kept.instance.scaled.after) == 2000 - 3
    assert len(warnings_for(kept.instance)) <= len(warnings_for(request.instance)) + 4


def test_the_changeovers_of_families_that_are_done_give_one_warning_a_line():
    plant = three_lines(30, seed=1).as_instance()
    order = {line["id"]: [] for line in plant["machines"]}
    for each in plant["jobs"]:
        order[each["machines"][0]["id"]].append(each["id"])
    request, result = planned(plant, order)
    child = revise(request, result, {"now": max(row.start for row in result.schedule)})
    pointers = [each.pointer for each in warnings_for(child.instance) if "changeovers" in each.pointer]
    assert pointers[0].endswith("/changeovers") and len(pointers) <= 2 * len(order)
