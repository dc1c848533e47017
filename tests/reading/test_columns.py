"""What each column of a table of jobs is taken as, in which unit, and how an option corrects that."""

import json

import pytest

from duewindow import read
from tests.reading.sheets import (
    CLOCK,
    JOBS,
    asked,
    column_of,
    faults,
    instance,
    reading,
    refusal,
    warnings,
    with_column,
    workbook,
)

DUE = "2026-03-13 14:00"


def table(headings, *rows, above=""):
    """Jobs A, B and so on, each with a due date and a cost, beside the given columns."""
    lines = [f"{chr(ord('A') + index)};{DUE};5;{row}\n" for index, row in enumerate(rows)]
    return f"{above}Order;Due date;Late cost;{headings}\n{''.join(lines)}"


def field_of(heading, cell):
    return reading(table(f"Duration;{heading}", f"5;{cell}"), **CLOCK).interpretation.columns[-1].field


@pytest.mark.parametrize(
    ("heading", "cell", "field"),
    [
        ("Materialverfügbarkeitsdatum", DUE, "release"),
        ("Fruehester Start", DUE, "release"),
        ("EARLIESTSTART", DUE, "release"),
        ("Fecha de inicio fijo", DUE, "fixed_start"),
        ("Spätestes Ende", DUE, "deadline"),
        ("Tiempo de preparación", 5, "setup_time"),
        ("Cost (early)", 5, "earliness_cost"),
        ("Actual release", DUE, None),
        ("Available", 120, None),  # a stock, not a date
        ("Setup cost", 5, None),
    ],
)
def test_a_heading_is_read_by_its_words(heading, cell, field):
    assert field_of(heading, cell) == field


@pytest.mark.parametrize(
    ("content", "minutes"),
    [
        (table("duration_h", 2), 120),
        (table("Dauer in Sekunden", 90), 1.5),
        (table("Duration (m)", 90), 90),
        (table("Duration", "PT1H30M"), 90),
        (table("Duration", "1 Std. 30 Min."), 90),
        (table("Duration (mm:ss)", "90:30"), 90.5),
        (table("Time unit;Customer;Duration", "H;Alder;2"), 120),
        (table("Duration;Tijdseenheid", "2;HOURS"), 120),
        (table("Duration", 2, above="Orders (times in hours)\n"), 120),
        (table("Duration", 2, above="Setups in minutes, run times in hours\n"), 120),
        (table("Duration", 2) + "\nDurations in hours\n", 120),
        (table("Setup;Run", "0,5;2", above=";;;Times (h);\n"), 120),
        (table("Duration (h);Duration (h)", "2;3", above=";;;Plan;Actual\n"), 120),
        (table("Duration", 2, above="Week 12\n"), 2),
        (table("Duration", 2, above=";;;Week 12\n"), 2),
        (table("Duration", 2, above="Orders due in week 12\n"), 2),
        (table("Duration;Size", "2;S"), 2),
        (table("Qty (kg);Rate (t/h)", "2000;4"), 30),
        (table("Qty (kg);Rate (min/t)", "2000;30"), 60),
        (table("Pieces;Run time (h/1000 pcs)", "500;3"), 90),
        (table("Duration (min);Tonnes;Speed (t/h)", ";12;6"), 120),
    ],
    ids=range(21),
)
def test_a_unit_counts_wherever_it_stands(content, minutes):
    assert column_of("processing_time", content, **CLOCK) == [minutes]


@pytest.mark.parametrize(
    ("content", "heading"),
    [
        (table("Duration (uur)", 2), "Duration (uur)"),
        (table("Duration;Unit", "2;uur"), "Duration"),
        (table("Duration", 2, above=";;;uur\n"), "Duration (uur)"),
        (table("Duration (0.1 h)", 2), "Duration (0.1 h)"),
        (table("Duration (hh.mm)", "1.30"), "Duration (hh.mm)"),
        (table("Duration", 2, above="In hours\nIn minutes\n"), "Duration"),
        (table("Run (h);Setup", "2;30"), "Setup"),
        (table("Duration;Early cost (€/day)", "2;30"), "Late cost"),
        (table("Qty;Rate", "2;30"), "Rate"),
        (table("Duration;Release day", "2;14"), "Release day"),
        (table("Duration;Release", "2;130326"), "Release"),
    ],
    ids=range(11),
)
def test_a_unit_in_doubt_is_asked_for(content, heading):
    assert [(question.kind, question.column) for question in asked(content, **CLOCK)] == [("unit", heading)]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (table("Duration", 2, above="Looptijden in uren\n"), 'may count in "uren"'),
        (table("Duration (days)", 2), "24 hours a day"),
        (table("Duration", "150:00"), "is read as hours and minutes"),
        (table("Duration", "2 h", 3), "the rest are read as minutes"),
        (table("Duration;Early cost (k€/min)", "2;3"), '"k" is not understood'),
        (table("Duration;Vrijgave", f"2;{DUE}"), '"Vrijgave" was not understood'),
        (table("Duration;Gereedschap", "2;T1"), 'not understood goes into metadata: "Gereedschap"'),
        (table("Duration;Waiting (min)", "20;3"), "the plan should heed"),
        (table("Duration;Plant", "2;1000", "2;2000"), "did you mean line?"),
        (table("Duration;State", "2;SP", "2;RJ"), "all rows are planned"),
        (table("Duration;Unit", "2;H", "30;MIN", "4;"), 'counts in time_unit where "Unit" is blank'),
    ],
    ids=range(11),
)
def test_what_may_change_the_plan_is_warned_of(content, words):
    assert words in warnings(content, **CLOCK)


@pytest.mark.parametrize(
    ("heading", "first", "second", "option"),
    [
        ("Rolling mill", "R1", "R2", "line"),
        ("Work center description", "North", "South", "line"),
        ("Location", "Line 1", "Line 2", "line"),
        ("Toestand", "Done", "Open", "statuses"),
        ("Status", "10", "20", "statuses"),
        ("Completed", "yes", "no", "statuses"),
    ],
)
def test_lines_and_statuses_are_asked_about_under_any_heading(heading, first, second, option):
    content = table(f"Duration;{heading}", f"5;{first}", f"5;{second}")
    if option == "line":
        [question] = [
            each for each in reading(content, **CLOCK).interpretation.questions if each.proposal == "each"
        ]
    else:
        [question] = asked(content, **CLOCK)
    assert (question.option, question.column) == (option, heading)


def test_a_new_status_is_asked_about_again():
    content = table("Duration;Status", "5;Open", "5;Done", "5;Parked")
    [question] = asked(content, **CLOCK, statuses={"Open": True, "Done": False})
    assert question.keys == ["Parked"]
    assert '1 row of "Parked"' in warnings(content, **CLOCK, statuses=["Open"])
    assert "leaves out every row" in faults(content, **CLOCK, statuses="open")[0]


def test_rows_that_are_left_out_leave_no_rules_behind():
    content = table("Duration;Status;After;Frozen", "5;Done;;1", "5;Open;A;2", "5;Open;A, B;")
    read_back = instance(content, **CLOCK, statuses="Open")
    assert ([job["after"] for job in read_back["jobs"]], read_back["frozen"]) == ([[], ["B"]], ["B"])


def test_a_rate_without_a_unit_cannot_serve_two_measures():
    content = table("Quantity;Unit", "12;t", "6000;kg")
    assert "give the option rate a unit" in faults(content, **CLOCK, rate=48)[0]
    assert column_of("processing_time", content, **CLOCK, rate="48 t/h") == [15, 8]


def test_a_cost_for_each_tonne_is_paid_for_all_of_them():
    content = table("Duration;Kilos;Early cost (€/t/min)", "20;2500;2")
    assert column_of("earliness_cost", content, **CLOCK) == [5]


def test_an_unknown_column_is_not_passed_over_for_free_earliness():
    content = table("Duration;Vroegkosten", "5;2")
    assert [question.column for question in asked(content, **CLOCK)] == ["Vroegkosten"]
    assert column_of("earliness_cost", content, **CLOCK, columns={"Vroegkosten": "earliness_cost"}) == [2]
    assert column_of("earliness_cost", content, **CLOCK, columns={"Vroegkosten": None}) == [0]


def test_the_option_wins_over_every_guess():
    content = table("Duration (h);Unit;Promised;Earliest start", "2;H;2026-03-14 10:00;2026-03-03 06:00")
    columns = {
        "duration": {"field": "processing_time", "unit": "min"},
        "Promised": "due_date",
        "Earliest start": None,
    }
    [job] = instance(content, **CLOCK, columns=columns)["jobs"]
    assert (job["processing_time"], job["due_date"], "release" in job) == (
        2,
        "2026-03-14T10:00:00+00:00",
        False,
    )


@pytest.mark.parametrize(
    "content",
    [
        table("Qty (kg);Rate (t/h);Early cost (€/min)", "2000;4;1"),
        table("Pieces;Run time (h/1000 pcs)", "500;3"),
    ],
)
def test_a_reading_can_be_sent_back_as_the_option(content):
    shown = reading(content, **CLOCK).interpretation.columns
    columns = {column.heading: {"field": column.field, "unit": column.unit} for column in shown}
    assert instance(content, **CLOCK, columns=columns) == instance(content, **CLOCK)


def test_a_table_without_a_header_is_read_by_its_columns_letters():
    content = "A,5,10\nB,6,20\n"
    assert [column.heading for column in refusal(content).interpretation.columns] == [
        "column A",
        "column B",
        "column C",
    ]
    columns = {"column A": "id", "column B": "processing_time", "column C": "due_date"}
    assert column_of("due_date", content, columns=columns, tardiness_cost=1) == [10, 20]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"columns": {"windowend": "due", "Windw_start": None}}, '"due" is not a field'),
        ({"columns": {"Windw_start": None}}, 'did you mean "window_start"?'),
        ({"columns": {"id": {"field": "id", "unit": "h"}}}, '"h" is not a unit of id'),
        ({"columns": {"id": "family", "window_end": "family"}}, "cannot all hold family"),
        ({"columns": "[1]"}, "expected JSON such as"),
        ({"columns": '{"id": '}, "Broken JSON"),
        ({"rate": "fast"}, "expected a number from 0"),
        ({"tardiness_cost": {"1": -2}}, "expected a number from 0"),
        ({"statuses": {"Open": 1}}, "expected a list of the statuses"),
        ({"shift_length": "30"}, "the hours of one shift"),
        ({"answers": "[]"}, "expected a JSON object of options"),
        ({"answers": {"colums": {}}}, "did you mean columns?"),
    ],
    ids=range(12),
)
def test_a_bad_answer_is_refused(options, words):
    assert words in faults(JOBS, **options)[0]


def test_a_table_of_endless_columns_is_refused_before_they_are_judged():
    assert "more than 1,000 columns" in faults(table("Duration" + ";note" * 1000, 5))[0]


def test_answers_for_a_table_are_refused_beside_json():
    assert "this is no table" in faults('{"jobs": []}', tardiness_cost=3)[0]


def test_a_job_without_a_due_date_has_no_window():
    content = with_column("due_date", DUE, "00.00.0000", "")
    assert [job.keys() for job in instance(content, **CLOCK)["jobs"][1:]] == [{"id", "processing_time"}] * 2
    assert "row 3: this job has no due date, so it is never early or late; likewise row 4" in warnings(
        content, **CLOCK
    )


def test_a_subtotal_in_an_unknown_language_is_no_job():
    content = table("Duration", 20, 30) + "Totaal;;;50\n"
    assert column_of("id", content, **CLOCK) == ["A", "B"]
    assert '"Totaal" is taken for a total' in warnings(content, **CLOCK)


def test_times_of_day_and_utc_in_headings():
    split = "Order,Duration,Due date,Time,Late cost\nA,5,2026-07-01,14:00,1\n"
    assert column_of("due_date", split, **CLOCK) == ["2026-07-01T14:00:00+01:00"]
    assert column_of("due_date", split.replace("Due date", "Due (UTC)"), **CLOCK) == [
        "2026-07-01T14:00:00+00:00"
    ]


def test_the_library_takes_files_and_answers_as_they_are(tmp_path):
    (tmp_path / "plan.xlsx").write_bytes(workbook(Aufträge=[["Auftrag", "Menge", "Termin"], ["A", 24, DUE]]))
    (tmp_path / "shifts.csv").write_text("Tage;Von;Bis\nMo-Fr;06:00;22:00\n")
    answers = json.loads('{"rate": {"*": 48}, "tardiness_cost": 0.125, "columns": {"Menge": "quantity"}}')
    plan = read(tmp_path / "plan.xlsx", shifts=tmp_path / "shifts.csv", **CLOCK, **answers)
    assert (plan.jobs[0].processing_time, plan.jobs[0].tardiness_cost, plan.time_zone) == (
        30,
        0.125,
        "Europe/Lisbon",
    )
    assert plan.machine.shifts[0].end == "22:00"
