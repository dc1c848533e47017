"""Tables with a column of durations or speeds for each line."""

import pytest

from tests.reading.sheets import asked, column_of, faults, instance, warnings, workbook

LINES = "line\nL1\nL2\n"
TIMES = "A,60,90\nB,-,30\n"
SPEEDS = "A,120,120,80\nB,80,,160\n"  # the same times, in minutes


def durations(*files, **options):
    """For each job, its duration on each line where it may run."""

    def on_lines(job):
        places = [{"id": place} if isinstance(place, str) else place for place in job["machines"]]
        return {place["id"]: (job | place)["processing_time"] for place in places}

    return [on_lines(job) for job in instance(*files, **options)["jobs"]]


def expected(first="L1", second="L2"):
    return [{first: 60, second: 90}, {second: 30}]


@pytest.mark.parametrize(
    ("content", "names"),
    [
        (f"Order,Duration L1,Duration L2\n{TIMES}", ()),
        (f"Order,duration_m1,duration_m2\n{TIMES}", ("m1", "m2")),
        (f"Order,Run time (Mill A),Run time (Mill B)\n{TIMES}", ("Mill A", "Mill B")),
        (f"Auftrag,Dauer Linie 1,Dauer Linie 2\n{TIMES}", ("Linie 1", "Linie 2")),
        (f"Order,Duration (min),\n,L1,L2\n{TIMES}", ()),
        ("Order,L1 (min),L2 (h)\nA,60,1.5\nB,,0.5\n", ()),
        ("Order;L1 (min);L2 (h)\nA;60,000;1,5\nB;;0,500\n", ()),
        (f"Order,Tonnes,Speed line 1 (t/h),Speed line 2 (t/h)\n{SPEEDS}", ("line 1", "line 2")),
        (f"Order,Quantity (m3),Speed (m3/h) L1,Speed (m3/h) L2\n{SPEEDS}", ()),
        ("Order,Tonnes,Speed L1 (t/h),Duration L2 (min)\nA,120,120,90\nB,80,,30\n", ()),
        ("Order,Tonnes,Cycle time L1 (s/t),Cycle time L2 (s/t)\nA,120,30,45\nB,90,,20\n", ()),
    ],
)
def test_the_headings_name_the_lines(content, names):
    assert durations(content) == expected(*names)
    assert "runs whole on one" in warnings(content)
    assert "runs whole on one" not in warnings(content, line="each")


def test_the_table_of_lines_gives_the_names():
    assert durations(f"Order,Time line 1,Time line 2\n{TIMES}", lines="line\n1\n2\n") == expected("1", "2")
    book = workbook(
        jobs=[["Order", "North", "South"], ["A", 60, 90], ["B", None, 30]],
        lines=[["line"], ["north"], ["south"], ["spare"]],
    )
    assert durations(book) == expected("north", "south")
    assert '"North" is read as the duration' in warnings(book)
    assert '"spare", so no job runs there' in warnings(book)
    [fault] = faults(f"Order,Duration L1,Duration L3\n{TIMES}", lines=LINES)
    assert fault.endswith('column C: "L3" is not in the table of lines')


def test_beside_a_quantity_a_bare_name_may_head_rates():
    content = f"Order,Tonnes,L1,L2\n{SPEEDS}"
    assert [question.column for question in asked(content, lines=LINES)] == ["L1", "L2"]
    rates = {line: {"field": "rate", "unit": "t/h"} for line in ("L1", "L2")}
    assert durations(content, lines=LINES, columns=rates) == expected()


@pytest.mark.parametrize(
    "content",
    [
        f"Order,Time OP10,Time OP20\n{TIMES}",
        f"Order,Tonnes,Speed North (t/h),Speed South (t/h)\n{SPEEDS}",
        "Order,Time machine 1,Time machine 2\nA,60,90\nB,20,30\n",
    ],
)
def test_what_may_be_steps_or_no_lines_is_asked_about(content):
    assert [question.option for question in asked(content)] == ["line"]
    assert list(durations(content, line="each")[0].values()) == [60, 90]


def test_any_headings_are_lines_if_the_planner_says_so():
    content, columns = f"Order,Anna,Berta\n{TIMES}", dict.fromkeys(("Anna", "Berta"), "processing_time")
    assert "set the option line to each" in faults(content, columns=columns)[0]
    assert durations(content, columns=columns, line="each") == expected("Anna", "Berta")


def test_a_duration_and_a_rate_that_the_planner_names_are_no_lines():
    content = "Order,Line,Tonnes,Walztijd,Snelheid\nA,L1,5,60,\nA,L2,5,90,\nB,L2,8,30,\n"
    columns = {"Walztijd": "processing_time", "Snelheid": {"field": "rate", "unit": "t/h"}}
    assert durations(content, columns=columns, line="each", time_unit="minute") == expected()


def test_one_line_can_be_planned_alone():
    content = f"Order,Duration L1,Duration L2\n{TIMES}"
    assert column_of("processing_time", content, line="L2") == [90, 30]
    assert column_of("id", content, line="L1") == ["A"]
    assert 'row 3: only the line "L1" is planned' in warnings(content, line="L1")
    assert [question.option for question in asked(content, line="*")] == ["line"]


def test_a_column_for_all_lines_is_never_chosen_in_silence():
    content = "Order,Duration,Duration L1,Duration L2\nA,5,60,90\nB,6,,30\n"
    assert column_of("processing_time", content) == [5, 6]
    assert "for one line each" in warnings(content)
    assert [question.column for question in asked(content, lines=LINES)] == ["Duration"]
    assert durations(content, columns={"Duration": None}) == expected()

    content = "Order,Line,Duration L1,Duration L2\nA,L1,60,90\nB,L2,,30\n"
    assert [question.column for question in asked(content)] == ["Line"]
    assert durations(content, columns={"Line": None}) == expected()


@pytest.mark.parametrize("cells", [("1,0", "0,1"), ("x,", "x,x")])
def test_ticks_are_no_durations(cells):
    content = "Order,Duration (min),Due,Late cost,Early cost,North,South\n"
    content += f"A,5,9,1,0,{cells[0]}\nB,5,9,1,0,{cells[1]}\n"
    assert column_of("processing_time", content, lines="line\nNorth\nSouth\n") == [5, 5]
    assert column_of("machines", content, lines="line\nNorth\nSouth\n")[0] == ["North"]


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("C,,,", "row 4: this order has no duration or speed on any line"),
        ("C,5,0,", "row 4, column C (Duration L2)"),
        ("C,x,5,", 'row 4, column B (Duration L1): "x" is not a number'),
        ("C,5,6,1", "empty its cells for the other lines"),
        ("A,5,,", "is a duplicate"),
    ],
)
def test_a_bad_row_is_refused_by_its_place(row, words):
    [fault] = faults(f"Order,Duration L1,Duration L2,Frozen\nA,60,90,\nB,,30,1\n{row}\n")
    assert words in fault


def test_a_bad_quantity_is_one_fault():
    [fault] = faults("Order,Tonnes,Speed L1 (t/h),Speed L2 (t/h)\nA,some,5,6\nB,7,5,6\n")
    assert "column B (Tonnes)" in fault


def test_the_other_tables_and_columns_go_by_the_same_names():
    content = "Order,Duration L1,Duration L2,Frozen,Status\nA,60,90,,open\nB,,30,1,open\nC,,,,done\n"
    plan = instance(content, downtime="line,start,end\nL1,5,9\n", statuses="open")
    first, second = plan["machines"]
    assert (len(plan["jobs"]), first["downtime"], second["frozen"]) == (2, [{"start": 5, "end": 9}], ["B"])
