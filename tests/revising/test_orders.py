"""`orders`: the whole book in place of single edits. And `steady`."""

import pytest

from duewindow import preview, revise, whole_schedule
from tests.revising.support import (
    carried_on,
    field_by_job,
    instance_after,
    job,
    planned,
    refusals,
    with_order,
)

DUE = {"due_date": 50, "tardiness_cost": 2}


def plan():
    jobs = [
        job("a"),
        job("b", **DUE, metadata={"for": "Acme"}, release=1),
        job("c"),
        job("pin", fixed_start=90),
    ]
    return planned({"jobs": jobs}, ["a", "b", "c", "pin"])


def test_the_difference_is_worked_out_by_id():
    parent = carried_on(plan(), add=[job("rush", skip_cost=1)])
    book = [job("a", 99), {"id": "b", "processing_time": 10, "release": None, "due_date": 60}, job("new")]
    request, _, difference = preview(*parent, {"now": 5, "orders": book})
    assert difference.model_dump() == {
        "added": ["new"],
        "changed": {"b": {"release": None, "due_date": 60}},
        "removed": ["c"],
        "kept": ["pin", "rush"],
        "started": ["a"],
        "progress": [],
    }
    assert request.instance.jobs[0].model_dump(exclude_unset=True) == job(
        "b", due_date=60, tardiness_cost=2, metadata={"for": "Acme"}
    )


@pytest.mark.parametrize(
    ("entry", "news", "left"),
    [
        (job("a", 8), {}, [8]),
        (job("a", 6), {}, []),  # as planned
        (job("a", 10), {}, []),  # the ordered quantity
        ({"id": "a"}, {}, []),
        (job("a", 8), {"progress": [{"id": "a", "end": 11}]}, []),
        (job("a", 8), {"now": 10}, []),
    ],
)
def test_the_open_work_of_a_running_order_is_proposed_as_its_progress(entry, news, left):
    found = preview(*carried_on(plan(), now=2), {"now": 4, "orders": [entry], **news})
    assert [each.remaining for each in found.difference.progress] == left
    assert found.request.record.jobs[0].end == (11 if "progress" in news else 10)


def test_a_rush_order_goes_once_a_book_has_listed_it_and_the_next_does_not():
    parent = carried_on(plan(), add=[job("rush", skip_cost=1)])
    booked = carried_on(parent, orders=[{"id": "a"}, {"id": "rush"}])
    assert preview(*booked, {"orders": [{"id": "a"}]}).difference.removed == ["rush"]


@pytest.mark.parametrize(
    ("entry", "fields"),
    [
        ({"window_start": 5, "window_end": 9}, {"window_start": 5, "window_end": 9, "tardiness_cost": 2}),
        ({"due_date": None}, {}),
    ],
)
def test_a_window_replaces_a_due_date_and_costs_go_with_the_last_of_them(entry, fields):
    parent = planned({"jobs": [job("a", **DUE)]}, ["a"])
    child = carried_on(parent, orders=[{"id": "a", **entry}])
    assert instance_after(child)["jobs"] == [job("a", **fields)]
    assert instance_after(child, orders=[{"id": "a", **DUE}])["jobs"] == [job("a", **DUE)]


def test_a_done_order_is_not_planned_again_for_as_long_as_books_list_it():
    names = [f"j{k}" for k in range(300)]
    parent = planned({"jobs": [job(name, 1) for name in names]}, names)
    for now in (150, 290, 295):
        request = revise(
            *parent,
            {
                "now": now,
                "orders": [job(name, 1) for name in [names[0], *names[280:]]] if now > 290 else None,
            },
        )
        parent = with_order(request, request.initial_sequence)
    done = [row.id for row in whole_schedule(*parent).rows if row.state == "done"]
    assert done[0] == "j0" and len(done) < 110
    assert preview(*parent, {"orders": [job("j0"), job("j299", 1)]}).difference.started == ["j0"]


def test_the_same_book_changes_nothing_even_where_the_order_was_kept():
    jobs = [job("a"), job("b", after=["a"], skip_cost=3), job("c", **DUE)]
    parent = planned({"jobs": jobs, "machines": [{"id": "m1"}, {"id": "m2"}]}, {"m1": list("abc")})
    child = carried_on(parent, now=5, keep_order=True, steady=True)
    outcome = preview(*child, {"orders": jobs})
    assert outcome.difference.changed == {}
    assert field_by_job(outcome.request.instance.model_dump(exclude_none=True), "machines") == {"b": ["m1"]}


@pytest.mark.parametrize(
    ("news", "pointer"),
    [
        ({"orders": [{"id": "a"}, {"id": "new"}]}, "/orders/1/processing_time"),
        ({"orders": [{"id": "a"}, {"id": "a"}]}, "/orders/1/id"),
        ({"orders": [{"id": "a"}, {"id": "b", "after": ["c"]}]}, "/orders/1/after/0"),
        ({"orders": [{"id": "a"}, {"id": "b", "processing_time": None}]}, "/orders/1/processing_time"),
        ({"orders": [{"id": "a"}], "remove": ["b"]}, "/remove"),
    ],
)
def test_faults_point_into_the_book(news, pointer):
    assert refusals(plan(), **news).keys() == {pointer}


@pytest.mark.parametrize(("rates", "cost"), [([0, 3, 9, 20, 7], 0.9), ([0], 0.1), ([0.000001], 0.000001)])
def test_steady_prices_a_move_at_a_tenth_of_the_typical_rate(rates, cost):
    jobs = [job(str(k), due_date=0, tardiness_cost=rate) for k, rate in enumerate(rates)]
    parent = planned({"jobs": jobs}, [each["id"] for each in jobs])
    assert instance_after(parent, steady=True)["move_cost"] == cost


@pytest.mark.parametrize("machines", [["m1", "m2"], None])
@pytest.mark.parametrize("after", [{"after": ["a"]}, {}])
def test_a_book_that_repeats_an_orders_lines_leaves_it_on_the_line_of_started_work(machines, after):
    jobs = [job("a"), job("b", after=["a"], machines=["m1", "m2"])]
    parent = planned({"jobs": jobs, "machines": [{"id": "m1"}, {"id": "m2"}]}, {"m1": ["a", "b"]})
    child = carried_on(parent, now=5)
    assert preview(*child, {"orders": [{"id": "b", "machines": machines, **after}]}).difference.changed == {}
    moved = instance_after(child, orders=[{"id": "b", "machines": ["m2"], **after}])
    assert field_by_job(moved, "machines") == {"b": ["m2"]}


def test_a_book_may_name_a_job_in_after_that_was_done_long_ago():
    names = [f"j{k}" for k in range(150)]
    last = job("last", after=["j0"])
    parent = planned({"jobs": [*(job(name, 1) for name in names), last]}, [*names, "last"])
    child = carried_on(parent, now=150, orders=[last])
    assert preview(*child, {"orders": [last]}).difference.changed == {}
