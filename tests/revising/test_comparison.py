from itertools import product

import pytest

from duewindow import InvalidInput, compare
from tests.revising.support import carried_on, job, one_line, planned


def due(name, date, **fields):
    return job(name, due_date=date, tardiness_cost=0.1, **fields)


def test_every_kind_of_change():
    jobs = [due("a", 10), due("b", 10), due("c", 0, skip_cost=3), job("d", skip_cost=4), job("e")]
    machines = [{"id": "m1"}, {"id": "m2"}, {"id": "m3"}]
    old = planned(
        {"jobs": [*jobs, due("gone", 0)], "machines": machines}, {"m1": ["a", "b"], "m2": ["e", "c", "gone"]}
    )
    new = planned(
        {"jobs": [*jobs, due("new", 0)], "machines": machines}, {"m1": ["b", "d", "a", "new"], "m3": ["e"]}
    )
    assert compare(*old, *new).model_dump() == {
        "added": ["new"],
        "removed": ["gone"],
        "newly_skipped": ["c"],
        "no_longer_skipped": ["d"],
        "newly_late": ["a"],
        "no_longer_late": ["b"],
        "moved": [
            {"id": "b", "by": -10, "from_machine": "m1", "to_machine": "m1"},
            {"id": "a", "by": 20, "from_machine": "m1", "to_machine": "m1"},
            {"id": "e", "by": 0, "from_machine": "m2", "to_machine": "m3"},
        ],
        "slipped": [],
        "worse": [
            {"id": "a", "cost_change": 2, "old_tardiness": 0, "new_tardiness": 20},
            {"id": "c", "cost_change": 1, "old_tardiness": 20, "new_tardiness": None},
        ],
        "old_cost": 1 + 2 + 4,  # b and c are late, and d is skipped
        "new_cost": 2 + 3,  # a is late, and c is skipped
        "cost_change": -2,
    }


def test_a_setup_that_has_begun_is_not_saved_and_a_move_is_no_cost():
    parent = one_line()
    child = carried_on(parent, now=11, move_cost=5, downtime=[{"start": 14, "end": 15}])
    changes = compare(*parent, *child)
    assert (changes.old_cost, changes.new_cost, compare(*child, *parent).cost_change) == (7, 7, 0)
    assert changes.model_dump()["moved"] == [{"id": "b", "by": 1}, {"id": "c", "by": 1}]
    delayed = carried_on(parent, now=11, progress=[{"id": "a", "end": 20}])
    assert (compare(*parent, *delayed).old_cost, compare(*parent, *delayed).cost_change) == (14, 0)


def test_times_are_compared_as_instants():
    old = planned({"jobs": [job("a", 2)], "origin": "2026-03-02T06:00:00+01:00", "time_unit": "hour"}, ["a"])
    new = planned({"jobs": [job("a", 120)], "origin": "2026-03-02T05:30:00Z", "time_unit": "minute"}, ["a"])
    assert (compare(*old, *new).moved[0].by, compare(*new, *old).moved[0].by) == (30, -0.5)
    with pytest.raises(InvalidInput, match="Only one of the two plans has an origin"):
        compare(*old, *one_line())


def test_a_new_job_is_not_compared_with_the_done_one_whose_id_it_has_taken():
    window = {"due_date": 10, "tardiness_cost": 1}
    first = planned({"jobs": [job("a", **window), job("b"), job("c")]}, list("abc"))
    done = carried_on(first, now=15)
    again = carried_on(done, add=[job("a", **window)], sequence=["a", "c"])
    for old, new in product((first, done), (again, carried_on(again, now=25))):
        changes = compare(*old, *new)
        assert (changes.worse, changes.slipped) == ([], [])
    taken_back = carried_on(done, progress=[{"id": "a", "end": None}], sequence=["a", "c"])
    assert [(each.id, each.cost_change) for each in compare(*done, *taken_back).worse] == [("a", 20)]


def test_a_started_job_is_priced_as_its_row_was():
    clock = {"origin": "2026-03-02T06:00:00Z", "time_unit": "minute", "cost_per": "hour"}
    jobs = [
        job("a", due_date=9, tardiness_cost=7, late_fee=3),
        job("b", due_date=20, tardiness_cost=1, late_fee=5),
    ]
    old = planned({"jobs": [*jobs, job("c")], **clock}, list("abc"))
    new = carried_on(old, now=15, progress=[{"id": "b", "end": 21.5}])
    assert [(each.id, each.cost_change, each.new_tardiness) for each in compare(*old, *new).worse] == [
        ("b", 5.025, 1.5)
    ]
