"""Tomorrow's export for a plan that was read from a mill's tables."""

import pytest

from duewindow import revise
from duewindow.books import read_book
from duewindow.model import InvalidInput
from duewindow.reading import RefusedTable, Upload
from duewindow.reading.options import as_text
from tests.books.support import in_row_order
from tests.reading.sheets import reading
from tests.reading.test_attributes import COILS, ROLLS, RULES

TABLES = {"setups": RULES, "campaigns": ROLLS}


def orders(plan, content, tables=None, **options):
    files = {
        part: Upload(f"{part}.csv", text.encode())
        for part, text in {"orders": content, **(tables or {})}.items()
    }
    book = read_book(files, {name: as_text(value) for name, value in options.items()}, plan)
    return {order["id"]: order for order in book.revision["orders"]}


@pytest.fixture(scope="module")
def plan():
    return reading(COILS, **TABLES, setup_time_mode="sum").request


def test_the_plans_rules_make_columns_attributes(plan):
    found = orders(plan, "Order,Minutes,WIDTH,Colour,Tonnes\na,10,1450,black,60\nnew,5,900,red,20\n")
    assert found["a"]["attributes"] == {"width": 1450, "colour": "black", "tonnes": 60}
    assert found["new"]["attributes"] == {"width": 900, "colour": "red", "tonnes": 20}
    kept = orders(plan, "Order,Colour\nb,grey\n")["b"]
    assert kept["attributes"] == {"width": 1200, "colour": "grey", "tonnes": 60}


def test_a_new_order_needs_every_attribute_that_a_rule_names(plan):
    content = "Order,Minutes,Breite,Colour,Tonnes\nnew,5,900,red,20\n"
    with pytest.raises(RefusedTable) as caught:
        orders(plan, content)
    assert [each.keys for each in caught.value.interpretation.questions if each.required] == [["width"]]
    assert orders(plan, content, attributes={"width": "Breite"})["new"]["attributes"]["width"] == 900


def test_rules_and_campaigns_must_agree_with_the_plan(plan):
    assert orders(plan, COILS, TABLES).keys() == {"a", "b", "c"}
    for part, text in (
        ("setups", RULES.replace("200", "201")),
        ("campaigns", ROLLS.replace("100,20", "90,20")),
    ):
        subject = part.replace("campaigns", "lines")
        with pytest.raises(InvalidInput, match=f"set the option ignore to {subject}"):
            orders(plan, COILS, {part: text})
        assert orders(plan, COILS, {part: text}, ignore=subject).keys() == {"a", "b", "c"}


def test_ids_of_several_columns_stay_the_same_from_day_to_day():
    header = "Job,Suffix,Minutes\n"
    joined, plain = (reading(header + rows).request for rows in ("J,0,5\nJ,1,6\n", "J,0,5\n"))
    assert list(orders(joined, header + "J,1,6\n")) == ["J-1"]
    assert list(orders(plain, header + "J,0,5\nJ,1,6\n")) == ["J", "J-1"]


def test_a_slow_line_stays_slow():
    table = "Order,Line,Minutes\nA,L1; L2,{}\n".format
    plan = reading(table(10), lines="Line,Efficiency\nL1,100\nL2,50\n").request
    assert orders(plan, table(20))["A"]["machines"] == ["L1", {"id": "L2", "processing_time": 40}]


def test_the_plan_keeps_its_efficiencies_for_new_orders():
    lines = "Line,Efficiency\nL1,100\nL2,50\n"
    plan = reading("Order,Line,Minutes\nA,L2,10\nB,L1,10\n", lines=lines).request
    slow = {"id": "L2", "processing_time": 60}
    for tables in ({}, {"lines": lines}):
        found = orders(plan, "Order,Line,Minutes\nA,L2,30\nnew,L2,30\n", tables)
        assert found["A"]["machines"] == found["new"]["machines"] == [slow]
        found = orders(plan, "Order,Minutes\nA,30\nnew,30\n", tables)
        assert (found["A"]["machines"], found["new"]["machines"]) == ([slow], ["L1", slow])
    with pytest.raises(InvalidInput, match="this efficiency is not the plan's"):
        orders(plan, "Order,Minutes\nA,30\n", {"lines": lines.replace("50", "100")})


def test_the_only_line_keeps_its_efficiency_through_a_revision():
    first = reading("Order,Minutes\nA,10\n", lines="Line,Efficiency\nL1,50%\n").request
    plan = revise(*in_row_order(first), {"now": 0})
    found = orders(plan, "Order,Minutes\nA,10\nnew,30\n")
    assert [order["processing_time"] for order in found.values()] == [20, 60]


def test_the_questions_about_rows_are_asked_of_a_book_too():
    clock = {"origin": "2027-01-11 06:00", "time_zone": "UTC", "tardiness_cost": "1/h"}
    header, shifts = "Order,Hours,Due\nA,1,2027-01-12 10:00\n", "Days,Start,End\nMon-Fri,06:00,14:00\n"
    plan, content = reading(header, shifts=shifts, **clock).request, header + "B,10,KW 3\nC,1,ASAP\n"
    answers = {"tardiness_cost": "1/h", "due_weekday": "fri", "date_words": {"ASAP": "start"}}
    with pytest.raises(RefusedTable, match="set the option pausable"):
        orders(plan, content, **answers)
    _, weekly, rush = orders(plan, content, **answers, pausable=True).values()
    assert (weekly["due_date"][:10], weekly["pausable"], rush["due_date"][:16]) == (
        "2027-01-22",
        True,
        "2027-01-11T06:00",
    )
