"""A book is read on the plan's clock and in its units, and what is not certain is asked."""

import json

from tests.books.support import asked, changed, first_plan, jobs_after, previewed, refusal, warnings
from tests.revising.support import job, planned

BERLIN = {"origin": "2026-03-02 06:00", "time_zone": "Europe/Berlin"}
DATED = "id,duration,due date,late cost\nA,2,2026-03-02 12:00,5\nB,3,2026-03-03 12:00,7\n"
PLAIN = "id,duration,due date,late cost\nA,10,100,5\nB,10,200,5\nC,10,300,5\n"
A_DAY_ON = "id,duration,due date,late cost\nA,10,40,5\nB,10,140,5\nC,10,250,5\n"


def test_nothing_of_the_clock_is_asked_again():
    plan = first_plan(DATED, **BERLIN, time_unit="hour", cost_per="day")
    assert changed(plan, DATED.replace("3,2026-03-03 12:00,7", "4,2026-03-30 12:00,8")) == {
        "B": {"processing_time": 4, "due_date": "2026-03-30T12:00:00+02:00", "tardiness_cost": 8}
    }


def test_other_units_and_zones_are_converted():
    plan = first_plan(DATED, **BERLIN, time_unit="hour")
    other = "id,duration (min),due date,late cost per day\n"
    other += "A,120,2026-03-02 11:00,120\nB,200,2026-03-03 11:00,168\n"
    assert changed(plan, other, time_zone="UTC") == {"B": {"processing_time": 3.34}}
    assert "rounded up" in warnings(plan, other, time_zone="UTC")


def test_computed_durations_and_odd_seconds_leave_the_clock_as_it_is():
    table = "id,quantity (kg),rate (kg/h),due date,late cost per hour\nA,1000,700,2026-03-02 12:00,6\n"
    plan = first_plan(table, **BERLIN)
    made = previewed(plan, table + "B,1000,900,2026-03-02 14:00:07,6\n", time_unit="second")
    assert [job.processing_time for job in made.request.instance.jobs] == [86, 67]
    assert (made.difference.changed, made.request.instance.scaled.time_scale) == ({}, 1)


def test_a_plan_that_fell_to_seconds_still_rounds_to_minutes():
    table = "id,quantity (kg),rate (kg/h),due date,late cost per hour\nA,1000,700,2026-03-02 12:00:07,6\n"
    plan = first_plan(table, **BERLIN)
    assert (plan[0].instance.time_unit, changed(plan, table)) == ("second", {})


def test_a_unit_that_the_plan_did_not_keep_is_asked_for():
    table = DATED.replace("02 12:00", "02 12:20")
    plan = first_plan(table, **BERLIN, time_unit="hour")
    assert plan[0].instance.time_unit == "minute"
    assert asked(plan, table).option == "time_unit"
    assert changed(plan, table, time_unit="hour") == {}


def test_costs_that_all_differ_by_a_period_are_asked_about():
    plan = first_plan(DATED, **BERLIN, time_unit="hour")
    daily = DATED.replace(",5\n", ",120\n").replace(",7\n", ",168\n")
    assert asked(plan, daily).option == "cost_per"
    assert changed(plan, daily, cost_per="day") == {}


def test_a_thousands_mark_that_looks_like_a_decimal_one_is_asked_about():
    table = "id;quantity (kg);rate (kg/h)\nA;2400;1200\nB;600,0;1200\n"
    assert asked(first_plan(table), table.replace("1200", "1,200")).option == "decimal"
    assert changed(first_plan(table), table.replace("1200", "1.200E+03"))["A"].keys() == {"metadata"}


def test_a_forgotten_time_of_day_does_not_move_every_order():
    table = DATED.replace(" 12:00", "")
    plan = first_plan(table, **BERLIN, time_unit="hour", time_of_day="17:00")
    assert asked(plan, table).proposal == "17:00"
    assert changed(plan, table, time_of_day="17:00") == {}
    assert changed(plan, table, time_of_day="00:00").keys() == {"A", "B"}


def test_numbers_count_from_the_plans_start_only_where_the_orders_show_it():
    plan = first_plan(PLAIN)
    assert changed(plan, PLAIN.replace("300", "310")) == {"C": {"due_date": 310}}
    assert asked(plan, A_DAY_ON).option == "time_zero"
    assert changed(plan, A_DAY_ON, time_zero=60) == {"C": {"due_date": 310}}


def test_numbers_beside_a_plan_with_dates_need_their_origin():
    plan = first_plan(PLAIN, **BERLIN, time_unit="minute")
    assert asked(plan, A_DAY_ON).option == "origin"
    assert changed(plan, A_DAY_ON, origin="2026-03-02 07:00") == {"C": {"due_date": 310}}


def test_dates_become_numbers_in_a_plan_that_has_none():
    plan = first_plan("id,duration (h),due date (h),late cost\nA,2,6,5\nB,3,31,7\n", time_unit="hour")
    assert changed(plan, DATED, **BERLIN) == {"B": {"due_date": 30}}


def test_a_unit_is_heeded_where_only_the_file_or_only_its_heading_names_one():
    in_minutes = first_plan("id,duration\nA,60\n", time_unit="minute")
    assert changed(in_minutes, "id,duration (h)\nA,2\n") == {"A": {"processing_time": 120}}
    assert changed(in_minutes, "id,duration (days)\nA,2\n") == {"A": {"processing_time": 2880}}
    in_hours = first_plan("id,duration (h)\nA,2\nB,1\n")
    assert in_hours[0].instance.time_unit is None
    assert changed(in_hours, "id,duration (h)\nA,2\nB,20 min\n") == {"B": {"processing_time": 0.34}}


def test_json_is_a_book_in_each_of_its_shapes():
    clock = {"origin": "2026-03-02T06:00:00Z", "time_unit": "minute"}
    plan = planned({"jobs": [job("a", 60, due_date=120, tardiness_cost=1, deadline=900)], **clock}, ["a"])
    entries = [{"id": "a", "deadline": None}, job("b")]
    for shape in (entries, {"orders": entries}, {"jobs": entries}, {"instance": {"jobs": entries}}):
        made = previewed(plan, json.dumps(shape)).difference
        assert (made.added, made.changed) == (["b"], {"a": {"deadline": None}})
    later = {"origin": "2026-03-02T07:00:00Z", "time_unit": "hour"}
    later["jobs"] = [job("a", 1, due_date=1.5, tardiness_cost=60)]
    assert jobs_after(plan, json.dumps(later))["a"] == {
        "processing_time": 60,
        "due_date": 150,
        "tardiness_cost": 1,
        "deadline": 900,
    }


def test_bad_json_is_refused_with_its_pointer():
    plan = planned({"jobs": [job("a")]}, ["a"])
    for content, pointer in (
        ([{"id": "a", "processing_time": "long"}], "/orders/0/processing_time"),
        ([{"id": "b"}], "/orders/0/processing_time"),
        ([job("a"), job("a")], "/orders/1/id"),
        ([], "/orders"),
        ({"instance": 3}, "/orders"),
        ({"jobs": [job("a")], "setup_times": [[0, 1]]}, "/instance/setup_times/0"),
        ({"jobs": [job("a")], "machine": 3}, "/instance/machine"),
    ):
        assert refusal(plan, json.dumps(content)).faults[0].pointer == pointer
