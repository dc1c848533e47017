"""Typed dates and durations, and the options that settle them."""

import pytest

from tests.reading.sheets import CLOCK, faults, instance, reading, warnings, with_column


def due(*cells, **options):
    """Each due date in minutes from Monday 2 March 2026, 06:00 in Lisbon."""
    return reading(
        with_column("due_date", *cells), **CLOCK | options
    ).request.instance.scaled.window_end.tolist()


@pytest.mark.parametrize(
    "cell",
    ["2026-03-13 14:30", "2026-03-13T14:30:00", "2026-03-13T15:30+01:00", "2026-03-13 14:30:00.000 UTC",
     "2026/3/13 14:30", "13/03/2026 14:30", "3/13/26 2:30 PM", "13.03.2026, 14:30", "13-Mar-26 14:30",
     "Friday, March 13, 2026 at 2:30pm", "13 de março de 2026 14h30", "13th March 2026 14:30", "16350"],
)  # fmt: skip
def test_a_date_in_any_spelling(cell):
    assert due(cell) == [11 * 1440 + 510]


def test_a_date_without_options_asks_for_each_once():
    asked = faults(with_column("due_date", "03/04/2026 10:00", "05/04/2026 10:00"))
    assert all(fault.startswith("jobs.csv, row 2, column C (due_date)") for fault in asked)
    options = [fault.split("the option ")[1].split()[0].rstrip(",") for fault in asked]
    assert options == ["date_order", "time_zone", "origin", "time_unit"]


def test_day_and_month_are_settled_by_the_option_or_by_another_cell():
    [fault] = faults(with_column("due_date", "03/04/2026 07:00"), **CLOCK)
    assert "dmy for 3 April or to mdy for 4 March" in fault
    april, march = 32 * 1440, 2 * 1440 + 60  # Lisbon's clocks go forward in between
    assert due("03/04/2026 07:00", date_order="dmy") == [april]
    assert due("03/04/2026 07:00", date_order="mdy") == [march]
    assert due("03/04/2026 07:00", "25/03/2026 07:00")[0] == april
    assert (
        "date_order" in faults(with_column("due_date", "03/04/2026", "25/03/2026", "03/25/2026"), **CLOCK)[0]
    )
    assert "in the order mdy" in faults(with_column("due_date", "25/03/2026"), **CLOCK, date_order="mdy")[0]


def test_a_time_that_occurs_twice_or_never():
    [twice] = faults(with_column("due_date", "2026-10-25 01:30"), **CLOCK)
    assert "row 2, column C" in twice and "the option repeated_time" in twice
    first, second = (due("2026-10-25 01:30", repeated_time=which)[0] for which in ("first", "second"))
    assert second - first == 60
    assert "does not exist" in faults(with_column("due_date", "2026-03-29 01:30"), **CLOCK)[0]


def test_a_due_date_without_a_time():
    assert due("2026-03-03") == [18 * 60]
    assert "the option time_of_day" in warnings(with_column("due_date", "2026-03-03"), **CLOCK)
    assert due("2026-03-03", "2026-03-03 07:00", time_of_day="24:00") == [42 * 60, 25 * 60]


@pytest.mark.parametrize("cell", ["2026-02-30", "2026-03-03 25:00", "14:30", "soon", "9999-12-31 24:00"])
def test_what_is_no_date_is_refused(cell):
    assert "is not a number or a date" in faults(with_column("due_date", cell), **CLOCK)[0]


def test_hours_and_minutes_need_the_unit():
    content = with_column("processing_time", "1:30")
    assert "the option time_unit" in faults(content)[0]
    assert instance(content, time_unit="hour")["jobs"][0]["processing_time"] == 1.5


def test_a_heading_gives_the_unit_and_is_converted_to_another():
    content = with_column("due_date", "2026-03-02T08:00Z").replace("processing_time", "Duration (h)")
    assert instance(content, origin="2026-03-02T06:00:00Z")["time_unit"] == "hour"
    assert instance(content, **CLOCK)["jobs"][0]["processing_time"] == 300


def test_a_date_that_lost_its_format_is_asked_about():
    assert "may be dates" in faults(with_column("due_date", 46094, 46095.5), **CLOCK)[0]
    assert not warnings(with_column("due_date", 46094, 600), **CLOCK)


def test_with_points_the_day_comes_first_unless_the_file_or_the_option_says_otherwise():
    assert due("03.04.2026 07:00") == [32 * 1440]
    assert (
        due("03.04.2026 07:00", date_order="mdy") == due("03.04.2026 07:00", "03.25.2026 07:00")[:1] == [2940]
    )


@pytest.mark.parametrize(
    "cell", ["202603131430", "20260313 143000", "Fr, 13. März 2026 14:30 Uhr", "13 de marzo de 2026 14:30"]
)
def test_compact_german_and_spanish_dates(cell):
    assert due(cell) == [11 * 1440 + 510]


@pytest.mark.parametrize(
    "cell", ["0000-00-00", "00000000", "  /  /    ", "1/1/1900", "99991231", "#", "False"]
)
def test_a_placeholder_is_no_deadline(cell):
    jobs = instance(with_column("deadline", cell, "2026-03-13 14:30"), **CLOCK)["jobs"]
    assert ["deadline" in job for job in jobs] == [False, True]
