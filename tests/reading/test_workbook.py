"""Workbooks: their sheets, their kinds of cells, and those that are too large or damaged."""

import io
import zipfile
from datetime import date, datetime, time

import pytest

from duewindow.model import Limits, TooLarge
from tests.reading.sheets import CLEAN, CLOCK, HEADER, JOBS, faults, instance, reading, warnings, workbook

ROWS = [HEADER.split(","), *(list(job.values()) for job in CLEAN)]
MATRIX = [[None, 7, "007", "Aço"], ["007", 1, None, 2], [7, None, 3, 4], ["Aço", 6, 5, None]]
SHORT = ["id", "processing_time", "due_date", "earliness_cost", "tardiness_cost"]


def changed(address, value=None, number_format=None, rows=ROWS):
    def edit(book):
        book["jobs"][address] = value
        book["jobs"][address].number_format = number_format or "General"

    return workbook(edit, jobs=rows)


def test_a_workbook_reads_as_its_csv_files_do():
    titled = [["Week 12"], [], *([None, *row] for row in ROWS)]
    read_back = instance(workbook(Notes=[["hello"]], Setups=MATRIX, Tarefas=titled, setup_costs=MATRIX))
    times = [[0, 1, 2], [3, 0, 4], [5, 6, 0]]
    assert read_back == {"jobs": CLEAN, "setup_times": times, "setup_costs": times}
    assert instance(JOBS, workbook(Sheet1=MATRIX))["setup_times"] == times


def test_the_jobs_are_found_on_an_unnamed_sheet_and_no_sheet_is_skipped_silently():
    content = workbook(Cover=[["Mill"]], Sheet1=ROWS, downtme=[["start", "end"]])
    assert instance(content) == {"jobs": CLEAN}
    assert "sheet downtme: this sheet is not read; did you mean downtime?" in warnings(content)
    assert '"Sheet" holds the titles that divide the rows' in faults(workbook(March=ROWS, April=ROWS))[0]
    assert "name the sheet with the jobs" in faults(workbook(March=[["a"]], April=[["b"]]))[0]


def test_date_and_time_cells_downtime_and_settings():
    content = workbook(
        jobs=[SHORT, ["A", time(1, 30), datetime(2026, 3, 2, 9), 1, 2], ["B", 5, datetime(2026, 3, 3), 1, 2]],
        downtime=[["Start", "End", "Why"], [datetime(2026, 3, 2, 7), 90, "rolls"]],
        settings=[
            ["setting", "value"],
            ["Origin", datetime(2026, 3, 2, 6)],
            ["Time zone", "UTC"],
            ["time_unit", "hour"],
        ],
    )
    read_back = reading(content, time_unit="minute", time_of_day="17:00")
    scaled = read_back.request.instance.scaled
    assert (scaled.lines[0].duration.tolist(), scaled.window_end.tolist()) == ([90, 5], [180, 1080])
    assert (scaled.lines[0].downtime, read_back.warnings) == ([(60, 90)], [])


def test_a_date_cell_without_a_time_takes_the_time_of_day():
    content = workbook(jobs=[SHORT, ["A", 5, date(2026, 3, 2), 1, 2]])
    assert reading(content, **CLOCK, time_of_day="17:00").request.instance.scaled.window_end.tolist() == [660]


def test_an_id_is_read_as_it_is_shown():
    assert instance(changed("A2", 7, "000")) == {"jobs": CLEAN}


def test_a_cell_merged_downwards_holds_for_each_row():
    rows = [[*ROWS[0], "family"], [*ROWS[1], "flat"], ROWS[2], [*ROWS[3], "rebar"]]
    content = workbook(lambda book: book["jobs"].merge_cells("G2:G3"), jobs=rows)
    assert [job["family"] for job in instance(content)["jobs"]] == ["flat", "flat", "rebar"]


@pytest.mark.parametrize(
    ("address", "value", "words"),
    [
        ("G3", "#N/A", "formula's error"),
        ("G3", "=D3+10", "formula that has no value yet"),
        ("B3", True, "is not a number"),
        ("B3", -1, "above 0"),
    ],
)
def test_a_fault_names_sheet_row_and_column(address, value, words):
    [fault] = faults(changed(address, value, rows=[[*ROWS[0], "deadline"], *ROWS[1:]]), file="plan.xlsx")
    assert fault.startswith(f"plan.xlsx, sheet jobs, row 3, column {address[0]}") and words in fault


def test_an_id_that_became_a_date_is_refused():
    assert "format the cell as text" in faults(changed("A2", date(2026, 3, 4), "d-mmm"))[0]


def test_a_bad_setting_names_its_cell():
    assert (
        "sheet settings, row 1, column B" in faults(workbook(jobs=ROWS, settings=[["time_zone", "Mars"]]))[0]
    )
    assert "is not a setting" in faults(workbook(jobs=ROWS, settings=[["orign", "2026-03-02"]]))[0]


def test_setups_twice_are_refused():
    assert "holds setups too" in faults(workbook(jobs=ROWS, setups=MATRIX), "from,to,time\n*,*,1\n")[0]


def test_a_workbook_that_unpacks_past_the_limit_is_refused():
    buffer = io.BytesIO(workbook(jobs=ROWS))
    with zipfile.ZipFile(buffer, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/media/zeros", bytes(2_000_000))
    with pytest.raises(TooLarge, match="unpacks to"):
        reading(buffer.getvalue(), limits=Limits(max_body_bytes=1_000_000))


def test_a_stray_cell_far_away_is_refused_but_its_formatting_is_not():
    with pytest.raises(TooLarge, match="1,048,576 rows and 16,384 columns"):
        reading(changed("XFD1048576", "x"))
    assert instance(changed("XFD1048576", None, "0.00")) == {"jobs": CLEAN}


@pytest.mark.parametrize(
    ("content", "words"),
    [(workbook(jobs=ROWS)[:900], "damaged"), (b"\xd0\xcf\x11\xe0" + bytes(600), "save it as .xlsx")],
    ids=["cut short", "xls"],
)
def test_what_is_no_workbook_is_refused(content, words):
    assert words in faults(content)[0]


def test_a_matrix_of_costs_is_the_way_round_that_the_option_says():
    turned = {"setup_columns": {"first column": "to"}}
    costs = [[0, 3, 5], [1, 0, 6], [2, 4, 0]]
    assert instance(workbook(jobs=ROWS, setup_costs=MATRIX), **turned)["setup_costs"] == costs
    assert instance(workbook(jobs=ROWS, setups=MATRIX, setup_costs=MATRIX), **turned)["setup_costs"] == costs
