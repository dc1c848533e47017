"""What an order keeps and what it takes, and how the plan's families and lines are found in a file."""

import pytest

from duewindow import read_orders
from tests.books.support import asked, changed, first_plan, jobs_after, previewed, refusal, warnings
from tests.revising.support import carried_on, job, planned

LINES = [{"id": "L1"}, {"id": "L2"}, {"id": "L3"}]
DUE = {"due_date": 100, "tardiness_cost": 3}


def on_lines(*jobs):
    return planned({"jobs": list(jobs), "machines": LINES}, {"L1": [each["id"] for each in jobs]})


def test_an_order_keeps_what_the_file_has_no_column_for():
    plan = planned({"jobs": [job("a", **DUE, release=5, pausable=True), job("b", **DUE)]}, ["a", "b"])
    assert changed(plan, "id,due date\na,100\nb,120\n") == {"b": {"due_date": 120}}
    assert changed(plan, "id,duration\na,12\nb,10\n") == {"a": {"processing_time": 12}}
    assert changed(plan, "id,late cost\na,3\nb,4\n") == {"b": {"tardiness_cost": 4}}
    assert asked(plan, "id,due date\na,100\nnew,120\n").field == "processing_time"


def test_one_cost_for_all_holds_for_orders_that_have_none():
    plan = planned({"jobs": [job("a", **DUE, earliness_cost=1), job("b")]}, ["a", "b"])
    table = "id,duration,due date\na,10,100\nb,10,100\nc,10,100\n"
    assert asked(plan, table, cost_per="minute", time_unit="minute").option == "tardiness_cost"
    jobs = jobs_after(plan, table, tardiness_cost=9)
    assert [(each["tardiness_cost"], each.get("earliness_cost", 0)) for each in jobs.values()] == [
        (3, 1),
        (9, 0),
        (9, 0),
    ]


def test_a_cost_follows_the_priority():
    table, costs = "id,duration (min),due date,priority\na,10,100,High\nb,10,100,Low\n", {"High": 9, "*": 1}
    plan, raised = first_plan(table, tardiness_cost=costs), table.replace("Low", "High")
    assert changed(plan, table) == {}
    assert asked(plan, raised).keys == ["High"]
    assert changed(plan, raised, tardiness_cost=costs)["b"]["tardiness_cost"] == 9


def test_a_blank_cell_empties_a_value_but_lifts_no_promise():
    rules = {"release": 5, "deadline": 500, "fixed_start": 20, "skip_cost": 7}
    plan = planned({"jobs": [job("a", **DUE, **rules), job("b", **DUE)]}, ["a", "b"])
    table = "id,duration,due date,release,deadline,fixed start,skip cost\na,10,,,,,\nb,10,100,1,900,90,1\n"
    assert jobs_after(plan, table)["a"] == {"processing_time": 10, "deadline": 500, "fixed_start": 20}


def test_carried_columns_are_merged():
    plan = planned(
        {"jobs": [job("a", metadata={"customer": "Oak", "note": "x", "lot": 7}), job("b")]}, ["a", "b"]
    )
    jobs = jobs_after(plan, "id,duration,CUSTOMER,note\na,10,Elm,\nb,10,,y\n")
    assert [each["metadata"] for each in jobs.values()] == [{"customer": "Elm", "lot": 7}, {"note": "y"}]


def test_a_pin_keeps_its_line_unless_the_file_takes_the_order_off_it():
    plan = on_lines(job("a", fixed_start=30, machines=["L1"]))
    assert changed(plan, "id,duration,line\na,10,L1; L2\n")["a"].keys() == {"metadata"}
    assert jobs_after(plan, "id,duration,line\na,10,L2\n")["a"].keys() == {
        "processing_time",
        "machines",
        "metadata",
    }
    assert "loses its pin" in warnings(plan, "id,duration,line\na,10,L2\n")


def test_what_an_order_has_on_single_lines():
    plan = on_lines(job("a", machines=["L1", {"id": "L2", "processing_time": 15, "cost": 4}]))

    def lines(table):
        return jobs_after(plan, table)["a"]["machines"]

    assert lines("id,duration\na,20\n") == ["L1", {"id": "L2", "processing_time": 30, "cost": 4}]
    assert lines("id,duration,line\na,20,L2\n") == [{"id": "L2", "cost": 4}]
    assert lines("id,line\na,L2\na,L3\n") == [{"id": "L2", "processing_time": 15, "cost": 4}, "L3"]
    assert lines("id,duration L1,duration L3\na,,12\n") == [
        "L3",
        {"id": "L2", "processing_time": 15, "cost": 4},
    ]


def test_what_a_revision_imposed_is_not_taken_for_the_orders_own():
    plan = carried_on(on_lines(job("a"), job("b")), keep_order=True)
    assert jobs_after(plan, "id,duration\na,10\nb,20\n") == {
        "a": {"processing_time": 10},
        "b": {"processing_time": 20},
    }


def test_lines_are_known_by_the_plans_names():
    plan = on_lines(job("a", machines=["L1"]))
    jobs = jobs_after(plan, "id,duration,Anlagenkürzel\na,10,L1\nb,10,L1\n")
    assert jobs["b"]["machines"] == ["L1"]
    assert str(refusal(plan, "id,duration,line\na,10,L1\nb,10,l2\n")).startswith(
        """/lines: orders.csv, row 3, column C (line): "l2" is not among the plan's lines"""
    )
    assert refusal(plan, "id,duration,line\na,10,L1\n", line="L1").faults[0].pointer == "/line"


def test_a_plan_of_one_line_takes_only_its_rows():
    plan, table = planned({"jobs": [job("a")]}, ["a"]), "id,duration,line\na,10,L1\nb,10,L2\nc,10,L1\n"
    assert [choice.value for choice in asked(plan, table).choices] == ["L1", "L2", "*"]
    assert previewed(plan, table, line="L1").difference.added == ["c"]


def test_the_family_is_the_column_that_the_plans_changeovers_name():
    table = "id,duration,Product group,Shade\na,10,paint,red\nb,10,paint,blue\n"
    plan = first_plan(table, "from,to,time\nred,blue,5\nblue,red,9\n")
    made = previewed(plan, table + "c,10,paint,red\n")
    assert (made.difference.changed, made.request.instance.jobs[2].family) == ({}, "red")
    [fault] = refusal(plan, table + "c,10,paint,green\n").faults
    assert fault.pointer == "/orders/2/family"
    assert fault.detail.startswith("orders.csv, row 4, column D (Shade): ")


def test_a_fault_names_its_cell_and_a_refusal_has_the_reading():
    error = refusal(planned({"jobs": [job("a")]}, ["a"]), "id,duration\na,10\nb,soon\n")
    assert (
        str(error)
        == '/orders/1/processing_time: orders.csv, row 3, column B (duration): "soon" is not a number'
    )
    assert [column.field for column in error.interpretation.columns] == ["id", "processing_time"]


def test_an_order_may_wait_for_one_that_has_started_and_left_the_file():
    plan = carried_on(on_lines(job("a"), job("b", after=["a"]), job("c")), now=5)
    assert jobs_after(plan, "id,duration,line,after\nb,10,L1; L2,a\nc,10,L2,\n")["b"]["machines"] == ["L1"]


def test_the_library_warns_of_strangers_and_of_what_new_orders_lack(tmp_path):
    request, _ = planned({"jobs": [job("a", pausable=True)]}, ["a"])
    (path := tmp_path / "book.csv").write_text("id,duration\nb,10\n")
    with pytest.warns(UserWarning, match="no order has an id of the plan|get no pausable") as caught:
        revision = read_orders(path, request.model_dump(exclude_unset=True), now=0)
    assert (revision, len(caught)) == ({"now": 0, "orders": [job("b")]}, 2)
    with pytest.raises(TypeError, match="steady"):
        read_orders(path, request, steady=True)
