"""Downtime and shifts as tables, and the template's example of both."""

import io
from datetime import datetime

import openpyxl
import pytest

from duewindow.writing.template import template_xlsx
from tests.reading.sheets import (
    CLOCK,
    JOBS,
    asked,
    faults,
    instance,
    reading,
    warnings,
    with_column,
    workbook,
)

WORKDAYS = ["mon", "tue", "wed", "thu", "fri"]


def stops(**tables):
    """In hours from Monday 2 March 2026, 06:00."""
    scaled = reading(with_column("due_date", 6000), **CLOCK, **tables).request.instance.scaled
    return [(start / 60, end / 60) for start, end in scaled.lines[0].downtime]


@pytest.mark.parametrize(
    ("downtime", "hours"),
    [
        ("start,end\n2026-03-02 22:00,2026-03-03 02:00\n", (16, 20)),
        ("Datum;Von;Bis;Grund\n02.03.2026;22:00;02:00;Wartung\n", (16, 20)),
        ("End date,End time,Start date,Start time\n2026-03-03,02:00,2026-03-02,22:00\n", (16, 20)),
        ("Inicio;Duración (h)\n2026-03-02 22:00;4\n", (16, 20)),
        ("Date,Start,Hours\n2026-03-02,22:00,4\n", (16, 20)),
        ("start (h),end (h)\n16,20\n", (16, 20)),
        ("Holiday,Name\n2026-03-03,Carnival\n", (18, 42)),
        ("from,to\n2026-03-03,2026-03-03\n", (18, 42)),
    ],
    ids=range(8),
)
def test_a_stop_in_any_layout(downtime, hours):
    assert stops(downtime=downtime) == [hours]


@pytest.mark.parametrize(
    ("shifts", "days", "start", "end"),
    [
        ("days,start,end\nMon-Fri,6:00 AM,2:00 PM\n", WORKDAYS, "06:00", "14:00"),
        ("Dia;Entrada;Saída\nsegunda-feira a sexta-feira;6h;22h\n", WORKDAYS, "06:00", "22:00"),
        ("Schicht;Tage;Beginn;Ende\nNacht;So-Di;22:00;6:00\n", ["mon", "tue", "sun"], "22:00", "06:00"),
        ("Día;Desde;Hasta\nLu y Do;14;24\nSa;cerrado;cerrado\n", ["mon", "sun"], "14:00", "24:00"),
        ("Start,End,Mon,Tue,Wed,Thu,Fri,Sat,Sun\n06:00,14:00,x,x,x,x,x,,\n", WORKDAYS, "06:00", "14:00"),
    ],
    ids=range(5),
)
def test_weekly_shifts_in_any_layout(shifts, days, start, end):
    assert instance(JOBS, **CLOCK, shifts=shifts)["machine"] == {
        "shifts": [{"days": days, "start": start, "end": end}]
    }


def test_dated_shifts_leave_the_line_closed_before_between_and_after():
    shifts = "date,start,end\n2026-03-03,22:00,06:00\n2026-03-02,08:00,16:00\n2026-03-02,14:00,18:00\n"
    assert stops(shifts=shifts) == [(0, 2), (12, 40)]
    jobs = instance(with_column("deadline", "", 600), **CLOCK, shifts=shifts)["jobs"]
    assert [job["deadline"] for job in jobs] == ["2026-03-04T06:00:00+00:00", 600]
    assert "the last shift ends at 2026-03-04 06:00" in warnings(JOBS, **CLOCK, shifts=shifts)


def test_a_shift_at_twenty_past_makes_an_hourly_plan_count_in_minutes():
    shifts = "days,start,end\ndaily,06:20,22:00\n"
    read_back = instance(JOBS, **CLOCK | {"time_unit": "hour"}, shifts=shifts, pausable="yes")
    assert (read_back["time_unit"], read_back["cost_per"], read_back["jobs"][0]["window_end"]) == (
        "minute",
        "hour",
        2400,
    )


def test_only_the_planned_lines_stops_count():
    downtime = "line,start,end\nL1,60,120\nL2,180,240\n,300,360\n"
    assert [question.option for question in asked(JOBS, **CLOCK, downtime=downtime)] == ["line"]
    assert stops(downtime=downtime, line="L2") == [(3, 4), (5, 6)]
    assert len(instance(with_column("line", "L1"), downtime=downtime)["machine"]["downtime"]) == 2


def test_shifts_ask_for_a_clock():
    questions = asked(JOBS, shifts="days,start,end\nMon,06:00,14:00\n")
    assert [question.option for question in questions] == ["time_zone", "origin", "time_unit"]


@pytest.mark.parametrize(
    ("shifts", "words"),
    [
        ("start,end\n06:00,14:00\n", "no column for days"),
        ("days,start,end\nMon-Wed-Fri,06:00,14:00\n", "names no days of the week"),
        ("days,start,end\nDo,06:00,14:00\n", "names no days of the week"),  # Donnerstag, or domingo
        ("days,start,end\nMon,06:00,\n", "is not a time of day"),
        ("days,start,end\nSun,closed,closed\n", "would never run"),
        ("days,date,start,end\nMon,,06:00,14:00\n,2026-03-07,06:00,14:00\n", "others are weekly"),
        ("date,start,end\n2026-02-02,06:00,14:00\n", "before the plan starts"),
        ("start,end\n2026-03-03 14:00,2026-03-03 06:00\n", "an end after it"),
    ],
    ids=range(8),
)
def test_shifts_that_cannot_be_read_are_refused(shifts, words):
    assert words in faults(JOBS, **CLOCK, shifts=shifts)[0]


def test_sheets_are_known_by_their_words():
    jobs = [line.split(",") for line in with_column("id", "A", delimiter=",").splitlines()]
    content = workbook(
        Plan=jobs, Wartungen=[["von", "bis"], [60, 90]], Schichtplan=[["Tage", "von", "bis"], ["Mo", 6, 14]]
    )
    machine = instance(content, **CLOCK)["machine"]
    assert (machine["downtime"], machine["shifts"][0]["days"]) == ([{"start": 60, "end": 90}], ["mon"])
    assert "holds downtime too" in faults(content, **CLOCK, downtime="start,end\n1,2\n")[0]


def test_the_templates_example_is_noticed_until_it_is_replaced():
    book = openpyxl.load_workbook(io.BytesIO(template_xlsx()))

    def leftovers():
        book.save(buffer := io.BytesIO())
        return [warning.pointer for warning in reading(buffer.getvalue()).warnings]

    book["jobs"]["A7"] = "own order"
    assert leftovers() == ["/instance/origin", "/downtime", "/shifts"]
    book["settings"]["B3"], book["shifts"]["D2"] = "2026-03-01 06:00", None
    book["downtime"]["B2"] = datetime(2026, 3, 2, 15)
    assert leftovers() == []
