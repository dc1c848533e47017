"""The run list: its days, its notes, its cells in the workbook and its pages."""

import io
import json
from datetime import datetime

import openpyxl
import pytest

from duewindow.model import parse_instance
from duewindow.writing.carried import numbers_in
from tests.model.support import lines, result_by_line
from tests.writing.support import run_list_json, run_list_xlsx, schedule_xlsx
from tests.writing.test_exports import AWKWARD, planned

# Berlin's clocks go back at 03:00 on Sunday 25 October, 27 hours after this origin.
SATURDAY = {"origin": "2026-10-24T00:00:00+02:00", "time_unit": "hour", "time_zone": "Europe/Berlin"}


def plan(jobs, ends, **fields):
    """Jobs, given as {id: hours or fields}, in this order on one line."""
    given = [
        {"id": name} | (job if isinstance(job, dict) else {"processing_time": job})
        for name, job in jobs.items()
    ]
    instance = parse_instance({"jobs": given, **fields})
    return instance, result_by_line(instance, [list(jobs)], [ends])


def sections(plan, *names):
    listed = json.loads(run_list_json(*plan))
    places = [[column["name"] for column in listed["columns"]].index(name) for name in names]
    return {
        section["heading"]: [[row[place] for place in places] for row in section["rows"]]
        for section in listed["sections"]
    }


def book_of(content):
    return openpyxl.load_workbook(io.BytesIO(content))


def test_a_job_is_on_each_day_that_it_runs_and_its_length_is_counted_once():
    night = plan({"evening": 4, "night": 5, "sunday": 2}, [22, 27, 49], **SATURDAY)
    assert sections(night, "Job", "Start", "End", "Run (min)", "Note") == {
        "Sat 24 Oct 2026": [
            ["evening", "18:00", "22:00", "240", ""],
            ["night", "22:00", "Sun 02:00 CET", "300", ""],
        ],
        "Sun 25 Oct 2026": [
            ["night", "Sat 22:00", "02:00 CET", "", "Continued."],
            ["sunday", "22:00", "Mon 00:00", "120", ""],  # a day of 25 hours, and nothing of it on Monday
        ],
    }


def test_pauses_are_named_and_a_closed_day_has_no_list():
    weekdays = {"shifts": [{"days": ["fri", "mon", "tue"], "start": "06:00", "end": "22:00"}]}
    fields = SATURDAY | {"origin": "2026-10-23T06:00:00+02:00", "machine": weekdays}
    jobs = {"long": {"processing_time": 31, "pausable": True}, "next": 2}
    paused = plan(jobs, [88, 100], setup_times=[[0, 2], [0, 0]], **fields)
    assert sections(paused, "Job", "Setup at", "Setup (min)", "Start", "Note") == {
        "Fri 23 Oct 2026": [["long", "", "", "06:00", "Pauses 22:00 to Mon 06:00."]],
        "Mon 26 Oct 2026": [
            ["long", "", "", "Fri 06:00", "Continued."],
            ["next", "21:00", "120", "Tue 07:00", "Setup only. Setup pauses 22:00 to Tue 06:00."],
        ],
        "Tue 27 Oct 2026": [["next", "Mon 21:00", "", "07:00", "Setup continued."]],
    }


def test_a_setup_days_ahead_of_its_job_is_on_both_days():
    ahead = plan({"a": 1, "b": 1}, [1, 200], setup_times=[[0, 1], [0, 0]], **SATURDAY)
    assert sections(ahead, "Job", "Start", "Note") == {
        "Sat 24 Oct 2026": [["a", "00:00", ""], ["b", "Sun 1 Nov 06:00", "Setup only."]],
        "Sun 1 Nov 2026": [["b", "06:00", "Set up on Sat 24 Oct."]],
    }


def test_a_job_of_years_is_listed_on_its_first_and_last_day():
    years = plan({"kiln": 24 * 1000}, [24 * 1000 + 1], **SATURDAY)
    assert sections(years, "End") == {
        "Sat 24 Oct 2026": [["Fri 20 Jul 2029 01:00"]],
        "Fri 20 Jul 2029": [["01:00"]],
    }


def test_plain_numbers_give_one_list_with_pauses_and_without_empty_columns():
    stop = {"downtime": [{"start": 1000, "end": 1200}]}
    numbers = plan({"a": {"processing_time": 1500, "pausable": True}}, [1700], machine=stop)
    assert [cell.value for cell in book_of(run_list_xlsx(*numbers)).active[4]] == [
        *(1, "a", 0, 1700, 1500, "Pauses 1,000 to 1,200.")
    ]
    assert list(sections(numbers)) == ["All jobs"]


def test_the_sheet_has_dates_as_dates_and_numbers_as_numbers():
    carried = {"customer": "Alder", "material": "004711", "tonnes": "12,5"}
    job = {"processing_time": 2.5, "due_date": 60, "tardiness_cost": 1, "metadata": carried}
    instance = parse_instance({"jobs": [{"id": "007", **job}], **SATURDAY})
    sheet = book_of(run_list_xlsx(instance, result_by_line(instance, [["007"]], [[2.5]]))).active
    assert {
        heading.value: (cell.value, cell.number_format)
        for heading, cell in zip(sheet[2], sheet[4], strict=True)
    } == {
        "No.": (1, "#,##0"),
        "Job": ("007", "@"),
        "customer": ("Alder", "@"),
        "material": ("004711", "@"),
        "tonnes": (12.5, "0.0"),
        "Start": (datetime(2026, 10, 24, 0, 0), "hh:mm"),
        "End": (datetime(2026, 10, 24, 2, 30), "hh:mm"),
        "Run (min)": (150, "#,##0"),
        "Due": (datetime(2026, 10, 26, 11), "ddd d mmm hh:mm"),
    }


@pytest.mark.parametrize(
    ("column", "numbers"),
    [
        (["12", "0.5", None, 3], {"12": 12, "0.5": 0.5}),
        (["1.200", "80,5"], {"1.200": 1200, "80,5": 80.5}),
        (["1.200", "80.500"], None),
        (["12", "007"], None),
        (["12E3"], None),
        (["23.03.2026"], None),
        (["1234567890123456"], None),
    ],
)
def test_carried_text_becomes_numbers_only_beyond_doubt(column, numbers):
    assert numbers_in(column) == numbers


def test_each_line_begins_a_page_and_a_long_day_repeats_its_heading():
    names = [f"j{number}" for number in range(42)]
    jobs = [{"id": name, "processing_time": 1, "skip_cost": 1} for name in names]
    instance = parse_instance({"jobs": jobs, "machines": lines("m", "n")})
    result = result_by_line(instance, [names[:40], ["j40"]], [range(1, 41), [1]])
    sheet = book_of(run_list_xlsx(instance, result)).active
    assert [sheet.cell(page.id + 1, 1).value for page in sheet.row_breaks.brk] == ["m (continued)", "n"]
    assert [cell.value for cell in sheet["A"][-2:]] == ["Skipped: not to be made", "j41"]
    setup = sheet.page_setup
    assert (sheet.print_title_rows, setup.orientation, setup.fitToHeight) == ("$1:$2", "portrait", 0)
    assert sheet.sheet_properties.pageSetUpPr.fitToPage and setup.fitToWidth in (None, 1)


def test_a_plan_that_skips_every_job_has_a_run_list_that_says_so():
    instance = parse_instance({"jobs": [{"id": "a", "processing_time": 1, "skip_cost": 0}]})
    sheet = book_of(run_list_xlsx(instance, result_by_line(instance, [[]], [[]]))).active
    assert [cell.value for cell in sheet["A"][-2:]] == ["Skipped: not to be made", "a"]


def test_columns_without_room_lie_outside_the_print_area_and_the_customer_is_not_among_them():
    wide = planned("AB", {f"remark {number}": "x" * 30 for number in range(8)} | {"Kunde": "y" * 30})
    sheet = book_of(run_list_xlsx(*wide)).active
    headings = [cell.value for cell in sheet[2]]
    printed = [cell.value for cell in sheet[sheet.print_area.split("!")[1].replace("$", "")][1]]
    assert sheet.page_setup.orientation == "landscape"
    assert {"Kunde", "remark 0", "Start"} <= set(printed) and "remark 7" in headings[len(printed) :]


def test_the_run_list_stands_before_the_same_sheets_and_the_plain_workbook_has_none():
    awkward = planned(AWKWARD, {"=key": "=value"}, name="=name")
    plain, for_people = book_of(schedule_xlsx(*awkward)), book_of(run_list_xlsx(*awkward))
    assert (plain.sheetnames, plain.active.title) == (["schedule", "summary"], "schedule")
    assert (for_people.sheetnames, for_people.active.title) == (["run list", *plain.sheetnames], "run list")
    assert all(list(sheet.values) == list(for_people[sheet.title].values) for sheet in plain)
    assert {cell.data_type for row in for_people.active.rows for cell in row} == {"s", "n"}
