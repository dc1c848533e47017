"""Tables for several lines, and the columns and settings for the plant's costs."""

import io

import openpyxl
import pytest

from duewindow.writing.template import template_xlsx
from tests.reading.sheets import (
    CLOCK,
    asked,
    column_of,
    faults,
    instance,
    reading,
    warnings,
    with_column,
    workbook,
)

PLANT = "id,line,duration,family\nA,L1,10,flat\nA,L2,15,\nB,L2,20,rebar\nC,L1; L2,5,rebar\n"


def of_lines(field, *files, **options):
    return [line.get(field) for line in instance(*files, **options)["machines"]]


def test_an_order_with_a_speed_for_each_line_is_one_job():
    content = (
        "Order,Machine,Tonnes,Rate (t/h),Cost,Due,Late cost\n"
        "A,M1,120,48,0,2026-03-02 14:00,5\nA,M2,,30,200,,\nB,M1/M2,80,40,,2026-03-02 16:00,2\n"
    )
    assert column_of("processing_time", content, **CLOCK) == [150, 120]
    assert column_of("machines", content, **CLOCK) == [
        ["M1", {"id": "M2", "processing_time": 240, "cost": 200}],
        ["M1", "M2"],
    ]
    assert "is one job" in warnings(content, **CLOCK)
    alone = instance(content, **CLOCK, line="M2")
    assert [(job["processing_time"], job["tardiness_cost"]) for job in alone["jobs"]] == [(240, 5), (120, 2)]
    assert "machines" not in alone


def test_one_line_gives_a_plan_without_machines():
    plan = instance(with_column("line", "L1", "", "L1"), line="each", lines="line,available from\nL1,3\n")
    assert (plan["machine"], "machines" in plan) == ({"available_from": 3}, False)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("id,line,duration,release\nA,L1,5,1\nA,L2,5,2\n", "differs from row 2"),
        ("id,line,duration,quantity\nA,L1,5,60\nA,L2,4,40\n", "differs from row 2"),
        ("id,line,duration\nA,L1,5\nA,L1,6\nB,L2,5\n", "in row 2 too"),
        ("id,line,duration\nA,L1,5\nA,L2,\n", "this line has no duration"),
        ("id,line,duration\nA,L1,5\nA,L2,0\n", "row 3, column C"),
        ("id,line,duration,frozen\nA,L1;L2,5,1\nB,L1,5,\n", "names one line"),
        ("id,line,duration,frozen\nA,L1,5,1\nB,L2,5,2\n", "none is at 1"),
    ],
)
def test_rows_that_make_no_one_job_are_refused(content, words):
    assert words in faults(content)[0]


@pytest.mark.parametrize(
    "content",
    [
        "Order,Line,Duration\nA,10,5\nA,20,6\n",
        "Order,Operation,Work centre,Duration\nA,10,SAW,5\nA,20,MILL,6\n",
        'Order,Line,Duration\nA,"Mill, north",5\n',
    ],
)
def test_what_may_be_no_lines_side_by_side_is_asked_about(content):
    assert [question.option for question in asked(content)] == ["line"]
    assert len(instance(content, line="each")["machines"]) == 2


def test_jobs_are_frozen_by_line():
    content = "id,line,duration,frozen\nA,L1,5,\nA,L2,6,2\nB,L2,5,1\nC,L1,5,1\n"
    assert of_lines("frozen", content) == [["C"], ["B", "A"]]


def test_a_table_of_lines_wins_over_the_options():
    lines = (
        "Linha,Disponível a partir de,Família inicial,Custo do tempo de setup (R$/h)\nL2,30,flat,90\nL1,,,\n"
    )
    plan = instance(PLANT, "from,to,time\n*,*,5\n", lines=lines, time_unit="minute", setup_time_cost="1/min")
    assert plan["cost_per"] == "hour"
    assert plan["machines"] == [
        {"id": "L2", "available_from": 30, "initial_family": "flat", "setup_time_cost": 90},
        {"id": "L1", "setup_time_cost": 60},
    ]
    assert of_lines("available_from", PLANT, lines="line,available from\nL1,\nL2,9\n", available_from=4) == [
        4,
        9,
    ]
    assert '"L2" is not in the table of lines' in faults(PLANT, lines="line\nL1\nl2\n")[0]


def test_a_sheet_of_order_lines_still_holds_the_jobs():
    assert column_of("id", workbook(Lines=[["Order", "Duration"], ["A", 5]])) == ["A"]


def test_each_line_has_its_own_calendar():
    downtime = "line,start,end\nL2,60,120\n,300,360\nL9,1,2\n"
    shifts = "line,days,start,end\nL1,Mon-Fri,06:00,14:00\n"
    tables = {"downtime": downtime, "shifts": shifts, **CLOCK}
    assert [len(stops) for stops in of_lines("downtime", PLANT, **tables)] == [1, 2]
    assert [bool(weekly) for weekly in of_lines("shifts", PLANT, **tables)] == [True, False]
    said = warnings(PLANT, **tables)
    assert '1 row of "L9"' in said
    assert '"L2", so it runs round the clock' in said
    [fault] = faults(PLANT, downtime="line,start,end\nL1,1,2\nL2,9,3\n")
    assert fault.startswith("downtime.csv, row 3")
    assert len(faults(PLANT, downtime="start,end\n1,soon\n")) == 1


def test_a_line_closes_after_its_last_dated_shift():
    shifts = "line,date,start,end\nL1,2026-03-02,06:00,14:00\nL2,2026-03-02,06:00,22:00\n"
    [[stop], none] = of_lines("downtime", PLANT, shifts=shifts, **CLOCK)
    assert (stop["start"][11:16], stop["end"][11:16], none) == ("14:00", "22:00", [])
    assert set(column_of("deadline", PLANT, shifts=shifts, **CLOCK)) == {stop["end"]}
    assert '"L1" has none' in faults(PLANT, shifts=shifts.replace("L1", "L2"), **CLOCK)[0]


def test_setups_are_shared_unless_they_name_lines():
    assert of_lines("changeovers", PLANT, "from,to,time\n*,*,5\n") == [None, None]
    setups = "line,from,to,time\nL1,flat,rebar,9\n,*,*,5\n"
    assert [[rule["time"] for rule in own] for own in of_lines("changeovers", PLANT, setups)] == [[9, 5], [5]]
    between_jobs = "line,from,to,time\nL1,A,C,3\nL1,C,A,4\n"
    assert of_lines("setup_times", PLANT, between_jobs) == [[[0, 0, 3], [0, 0, 0], [4, 0, 0]], None]
    assert '"L2", so it has no setups' in warnings(PLANT, between_jobs)


def test_a_jobs_own_setup_may_differ_by_line():
    content = "id,line,duration,setup time\nA,L1,5,2\nA,L2,5,7\nB,L2,5,1\n"
    assert of_lines("initial_setup_times", content) == [[2, 0], [7, 1]]


def test_an_exported_schedule_with_lines_is_the_starting_order():
    schedule = (
        "position,id,setup_start,setup_end,start,end,line,machine,move_penalty,skipped\n"
        "1,C,0,0,0,5,L1; L2,L1,0,\n2,A,5,5,5,15,L1; L2,L1,0,\n1,B,0,0,0,20,L2,L2,0,\n"
    )
    assert reading(PLANT, schedule).request.initial_sequence == {"L1": ["C", "A"], "L2": ["B"]}
    assert reading(PLANT, schedule, line="L1").request.initial_sequence == ["C", "A"]


def test_the_template_takes_lines():
    book, buffer = openpyxl.load_workbook(io.BytesIO(template_xlsx())), io.BytesIO()
    book["lines"]["A2"], book["lines"]["A3"], book["jobs"]["O2"] = "north", "south", "south"
    book.save(buffer)
    assert of_lines("frozen", buffer.getvalue()) == [None, ["0101"]]
    assert of_lines("initial_family", buffer.getvalue()) == ["flat", "flat"]


@pytest.mark.parametrize(
    ("field", "headings"),
    [
        ("skip_cost", "skip_cost, Cost of skipping, Custo de omissão, Coste de omisión, Ablehnungskosten"),
        ("late_fee", "Late fee (EUR), Multa fixa por atraso, Multa fija por retraso, Verspätungspauschale"),
        ("setup_release", "setup_release, Earliest setup start, Liberação do setup, Rüstfreigabe"),
        ("planned_end", "planned_end, Previous end, Fim anterior, Fin anterior, Bisheriges Ende"),
    ],
)
def test_the_plants_columns_are_known_by_their_words(field, headings):
    for heading in headings.split(", "):
        assert column_of(field, with_column(heading, 7, "")) == [7, None], heading


@pytest.mark.parametrize("heading", ["Planned end", "Planned finish", "planned_end"])
def test_a_planned_end_is_a_due_date_unless_the_user_says_otherwise(heading):
    content = f"id,duration,{heading}\nA,5,2026-03-02 14:00\n"
    [due] = column_of("due_date", content, **CLOCK, tardiness_cost=1)
    assert due.startswith("2026-03-02T14:00")
    assert column_of("planned_end", content, **CLOCK, columns={heading: "planned_end"}) == [due]


def test_a_fee_is_paid_once_unless_it_names_a_time():
    content = "id,duration,due,Late fee\nA,5,9,100\n"
    assert column_of("late_fee", content) == [100]
    assert "paid once" in warnings(content)
    [job] = instance(content.replace("fee", "fee (EUR/day)"), time_unit="minute")["jobs"]
    assert (job["tardiness_cost"], "late_fee" in job) == (100, False)


@pytest.mark.parametrize(
    "names",
    [
        ("move_cost", "move_tolerance", "setup_time_cost", "Makespan cost"),
        (
            "Custo de reprogramação",
            "Tolerância de deslocamento",
            "Custo do tempo de setup",
            "Custo de término",
        ),
        (
            "Coste de reprogramación",
            "Tolerancia de desplazamiento",
            "Coste del tiempo de cambio",
            "Coste de fin",
        ),
        ("Verschiebungskosten", "Verschiebungstoleranz", "Rüstzeitkosten", "Fertigstellungskosten"),
    ],
)
def test_the_plants_costs_are_settings(names):
    settings = list(zip(names, ("20/h", "2 h", "90/h", "1/min"), strict=True))
    plan = instance(workbook(jobs=[["id", "duration (min)"], ["A", 5]], settings=settings))
    assert (plan["cost_per"], plan["move_cost"], plan["move_tolerance"]) == ("hour", 20, 120)
    assert plan["machine"] == {"setup_time_cost": 90, "finish_cost": 60}
