"""What a file holds beside its orders is used, or agrees with the plan, or is refused."""

import json

import pytest

from duewindow import revise
from tests.books.support import asked, book, first_plan, in_row_order, previewed, refusal
from tests.reading.sheets import CLOCK, workbook
from tests.revising.support import carried_on, job, planned

JOBS = "id,duration,family\na,60,red\nb,60,blue\n"
MATRIX = "from/to,red,blue,green\nred,0,5,6\nblue,7,0,8\ngreen,9,10,0\n"
SHIFTS = "days,start,end\nMon-Fri,06:00,22:00\n"
STOP = "start,end\n2026-03-02 06:30,2026-03-02 08:00\n"


@pytest.fixture(scope="module")
def plan():
    return first_plan(JOBS, MATRIX, shifts=SHIFTS, **CLOCK)


@pytest.mark.parametrize(
    ("subject", "fields", "words"),
    [
        ("setups", {"setups": MATRIX.replace("7", "17")}, "setups.csv, row 3, column B (blue to red): "),
        ("shifts", {"shifts": SHIFTS.replace("Fri", "Sat")}, "these shifts are not the plan's"),
        ("shifts", {"shifts": "date,start,end\n2026-03-07,06:00,14:00\n"}, "these shifts are not the plan's"),
        ("lines", {"setup_time_cost": "90/h"}, "this setup_time_cost is not the plan's"),
        ("lines", {"available_from": "2026-03-04 06:00"}, "later than the plan's"),
        ("lines", {"initial_family": "red"}, "this initial_family is not the plan's"),
    ],
)
def test_another_plant_is_refused_until_it_is_ignored(plan, subject, fields, words):
    [fault] = refusal(plan, JOBS, **fields).faults
    assert words in fault.detail
    assert fault.detail.endswith(f"set the option ignore to {subject} to keep the plan's")
    assert previewed(plan, JOBS, ignore=subject, **fields).request.instance == plan[0].instance


def test_no_field_of_a_json_instance_is_dropped_unseen(plan):
    content = '{"jobs": [{"id": "a"}], "resolution": 0.5}'
    assert "this resolution is not the plan's" in str(refusal(plan, content))


def test_frozen_orders_must_be_the_plans():
    table = "id,duration,frozen\na,10,1\nb,10,2\nc,10,\n"
    plan = first_plan(table)
    assert previewed(plan, table, now=5).request.instance.frozen == ["b"]
    assert "ignore to frozen" in str(refusal(plan, table.replace("c,10,", "c,10,3")))


def test_a_new_family_takes_its_changeovers_from_the_file(plan):
    made = previewed(plan, "id,duration,family\nc,60,green\n", setups=MATRIX, now=70).request
    assert in_row_order(made)[1].schedule[0].setup_time == 8


def test_a_workbook_gives_its_settings_and_its_new_stops(plan):
    sheets = {
        "jobs": JOBS,
        "setups": MATRIX,
        "shifts": SHIFTS,
        "downtime": STOP,
        "settings": "move_cost,120/h",
    }
    content = workbook(
        **{name: [row.split(",") for row in text.splitlines()] for name, text in sheets.items()}
    )
    revised = revise(*plan, book(plan, content, now=10).revision)
    assert (revised.instance.move_cost, revised.record.jobs[0].end) == (2, 150)
    assert "downtime" not in book(in_row_order(revised), content).revision
    assert "downtime" not in book(plan, content, now=200).revision
    assert "downtime" not in book(plan, content, ignore="downtime").revision


def test_dated_shifts_may_run_on_but_open_no_closed_hours():
    def shifts(*days):
        return "date,start,end\n" + "".join(f"2026-03-0{day},06:00,07:00\n" for day in days)

    table = "id,duration\na,60\nb,60\n"
    plan = first_plan(table, shifts=shifts(2, 4), **CLOCK)
    made = previewed(plan, table + "c,60\n", shifts=shifts(4, 5), now="2026-03-03T06:00:00Z").request
    assert [row.start_at for row in in_row_order(made)[1].schedule] == [
        "2026-03-04T06:00:00Z",
        "2026-03-05T06:00:00Z",
    ]
    assert "these shifts" in str(refusal(plan, table, shifts=shifts(2, 3, 4)))


def test_a_stop_must_say_which_line_is_down():
    table = "id,duration,line\na,10,L1\nb,10,L2\n"
    plan, one_line = first_plan(table, **CLOCK), "id,duration,line\na,10,L1\n"
    assert "which line is down" in str(refusal(plan, one_line, stops=STOP))
    named = STOP.replace("end\n", "end,line\n").replace("08:00", "08:00,L2")
    assert [stop["machine"] for stop in book(plan, one_line, stops=named).revision["downtime"]] == ["L2"]
    assert [stop["machine"] for stop in book(plan, table, stops=STOP).revision["downtime"]] == ["L1", "L2"]
    backwards = refusal(plan, table, stops=STOP.replace("06:30", "09:00"))
    assert backwards.faults[0].detail.startswith("downtime.csv, row 2")


def test_with_matrices_a_new_order_says_which_it_is_like():
    plan = planned({"jobs": [job("a"), job("b")], "setup_times": [[0, 3], [4, 0]]}, ["a", "b"])
    table = "id,duration\na,10\nb,10\nc,10\n"
    assert asked(plan, table).keys == ["c"]
    for made in (
        previewed(plan, table, like={"c": "b"}),
        previewed(plan, "id,duration,like\na,10,\nb,10,\nc,10,b\n"),
    ):
        assert made.request.instance.setup_times == [[0, 3, 3], [4, 0, 0], [4, 0, 0]]
    assert str(refusal(plan, table, like={"c": "z"})).startswith("/orders/2/like: orders.csv, row 4: ")


def test_setups_between_orders_must_be_the_plans():
    table = "id,duration,setup time\na,10,2\nb,10,3\n"
    plan = first_plan(table)
    assert previewed(plan, table).difference.changed == {}
    assert 'the setup from "a" to "b" is not' in str(refusal(plan, table.replace("3", "4")))


@pytest.mark.parametrize("field", ["like", "time_zero", "ignore", "progress", "steady", "stedy"])
def test_a_bad_field_is_refused_by_name(plan, field):
    assert refusal(plan, JOBS, **{field: "{oops"}).faults[0].pointer == f"/{field}"


def test_attribute_rules_and_campaigns_must_agree_but_the_plan_knows_the_wear():
    rule, limit = {"attribute": "width", "time": 5}, {"of": "jobs", "max": 9}
    machine = {"initial_attributes": {"width": 3}, "campaign": {"reset_time": 50, "limits": [limit]}}
    jobs = [job("a", attributes={"width": 2}), job("b", attributes={"width": 1})]
    instance = {"jobs": jobs, "setup_rules": [rule], "machine": machine}
    worn = carried_on(planned(instance, ["a", "b"]), now=6)
    assert previewed(worn, json.dumps(instance)).request.instance.machine.campaign.limits[0].used == 1
    for pointer, other in (
        ("/instance/setup_rules", {"setup_rules": [rule | {"time": 6}]}),
        ("/instance/setup_time_mode", {"setup_time_mode": "longest"}),
        ("/instance/machine/campaign", {"machine": {"campaign": {"limits": [limit]}}}),
    ):
        [fault] = refusal(worn, json.dumps(instance | other)).faults
        assert (fault.pointer, fault.code) == (pointer, "differs_from_plan")
