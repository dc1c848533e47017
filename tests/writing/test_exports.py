"""schedule.csv, schedule.xlsx and the template."""

import csv
import io
from datetime import datetime

import openpyxl
import pytest

from duewindow.analysis.advice import warnings_for
from duewindow.model import Limits, SolverReport, parse_instance
from duewindow.reading import Upload, read_upload
from duewindow.reading.sequence import sequence_in
from duewindow.solving.result import build_result
from duewindow.writing.template import template_xlsx
from tests.model.support import job, lines, result_by_line
from tests.reading.sheets import reading, refusal, with_column, workbook
from tests.writing.support import run_list_xlsx, schedule_csv, schedule_xlsx

AWKWARD = ["=1+1", "+x", "-2", "@SUM(A1)", "{=A1}", "007", 'a,"b"\nc', "http://x.example", "Aço", "<r>&</r>"]


def planned(ids, metadata=None, **fields):
    """Jobs of 10 that are all due at 15, run back to back."""
    plain = {"processing_time": 10, "due_date": 15, "earliness_cost": 0.5, "tardiness_cost": 2}
    instance = parse_instance({"jobs": [plain | {"id": job, "metadata": metadata} for job in ids]} | fields)
    positions = range(len(ids))
    result = build_result(
        instance,
        plan=[positions],
        ends=[[10 * position + 10 for position in positions]],
        lower_bound=0,
        infeasible_reason=None,
        solver=SolverReport(),
        seconds=0,
    )
    return instance, result


def csv_rows(plan):
    return list(csv.DictReader(io.StringIO(schedule_csv(*plan).decode("utf-8-sig"), newline="")))


def xlsx_book(plan):
    return openpyxl.load_workbook(io.BytesIO(schedule_xlsx(*plan)))


@pytest.fixture
def plant():
    jobs = [job(name, skip_cost=7, metadata={"machine": "theirs"}) for name in "abcd"]
    instance = parse_instance({"jobs": jobs, "machines": lines("m", n={"available_from": 2})})
    return instance, result_by_line(instance, [["c", "a"], ["b"]], [[5, 10], [10]])


def test_lines_and_skipped_jobs_come_in_new_columns_after_all_older_ones(plant):
    rows, older = csv_rows(plant), list(csv_rows(planned("A"))[0])
    newer = ["machine", "machine_cost", "move_penalty", "skipped", "skip_cost"]
    assert list(rows[0]) == [*older, "metadata.machine", *newer]
    assert [
        [row[name] for name in ("id", "machine", "position", "end", "skipped", "skip_cost")] for row in rows
    ] == [
        ["c", "m", "1", "5", "", ""],
        ["a", "m", "2", "10", "", ""],
        ["b", "n", "1", "10", "", ""],
        ["d", "", "", "", "yes", "7"],
    ]


def test_the_workbook_gives_each_lines_load_and_the_plants_totals(plant):
    book = xlsx_book(plant)
    assert list(book["loads"].values)[1:] == [("m", 2, 10, 0, 10, 1), ("n", 1, 5, 0, 8, 0.625)]
    assert dict(book["summary"].values).items() >= {"skipped": 1, "skip_cost": 7}.items()


def test_every_export_of_several_lines_reads_back_as_their_orders(plant):
    files = {"s.csv": schedule_csv(*plant), "s.xlsx": schedule_xlsx(*plant), "r.xlsx": run_list_xlsx(*plant)}
    files |= {"s.json": plant[1].model_dump_json().encode(), "order.json": b'{"m": ["c", "a"], "n": ["b"]}'}
    for name, content in files.items():
        assert sequence_in(Upload(name, content), Limits()) == {"m": ["c", "a"], "n": ["b"]}, name


def test_csv_holds_the_schedule_with_windows_and_metadata():
    first, second = csv_rows(planned("AB", {"customer": "Alder", "start": {"by": 1}}))
    assert (first["position"], first["id"], first["end"], first["earliness_penalty"]) == (
        "1",
        "A",
        "10",
        "2.5",
    )
    assert (second["start"], second["window_end"], second["tardiness"], second["setup_start"]) == (
        "10",
        "15",
        "5",
        "",
    )
    assert (first["customer"], first["metadata.start"]) == ("Alder", '{"by": 1}')


def test_dates_are_timestamps_in_csv_and_date_cells_in_a_workbook():
    plan = planned("AB", origin="2026-03-02T06:00:00-03:00", time_unit="minute")
    assert csv_rows(plan)[1]["end_at"] == "2026-03-02T06:20:00-03:00"
    book = xlsx_book(plan)
    header, _, second = book["schedule"].values
    assert dict(zip(header, second, strict=True))["window_end_at"] == datetime(2026, 3, 2, 6, 15)
    assert dict(book["summary"].values).items() >= {"objective": 12.5, "dates are in": "UTC-03:00"}.items()


def test_no_text_becomes_a_formula_in_csv():
    rows = csv_rows(planned(AWKWARD, {"=key": " =value"}))
    assert [row["id"] for row in rows[:6]] == ["'=1+1", "'+x", "'-2", "'@SUM(A1)", "{=A1}", "007"]
    assert rows[0]["'=key"] == "' =value"


def test_no_text_becomes_a_formula_or_a_link_in_a_workbook():
    book = xlsx_book(planned(AWKWARD, {"=key": "=value"}, name="=name"))
    cells = [cell for sheet in book for row in sheet.rows for cell in row]
    assert {cell.data_type for cell in cells} == {"s", "n"} and not any(cell.hyperlink for cell in cells)
    assert [cell.value.strip() for cell in book["schedule"]["B"][1:]] == AWKWARD


@pytest.mark.parametrize(
    ("name", "write"),
    [
        ("s.csv", schedule_csv),
        ("s.xlsx", schedule_xlsx),
        ("s.json", lambda _, result: result.model_dump_json().encode()),
    ],
)
def test_an_export_gives_its_order_back(name, write):
    assert sequence_in(Upload(name, write(*planned(AWKWARD))), Limits()) == AWKWARD


def test_very_many_metadata_keys_share_a_column():
    [row] = csv_rows(planned("A", {f"k{number}": number for number in range(200)}))
    assert row["metadata"].startswith('{"k0": 0,') and "k0" not in row


def test_the_template_reads_without_a_warning_and_shows_the_rules():
    template = reading(template_xlsx())
    instance = template.request.instance
    assert (template.warnings, warnings_for(instance)) == ([], [])
    assert (instance.jobs[0].id, list(instance.frozen), instance.scaled.lines[0].downtime[:2]) == (
        "0101",
        ["0101"],
        [(420, 480), (960, 1440)],  # the stop, and the first night
    )


@pytest.mark.parametrize("write", [schedule_csv, schedule_xlsx, run_list_xlsx])
def test_an_export_that_comes_back_is_the_starting_order(write):
    export, jobs = write(*planned("BA")), with_column("id", "A", "B")
    assert reading(jobs, export).request.initial_sequence == ["B", "A"]
    files = {"file": Upload("jobs.csv", jobs.encode()), "initial_sequence": Upload("upload", export)}
    assert read_upload(files, {}).request.initial_sequence == ["B", "A"]
    alone = refusal(export)
    assert "this is an exported schedule" in str(alone) and alone.interpretation.initial_sequence == [
        "B",
        "A",
    ]


def test_an_exported_sheet_beside_the_jobs_is_the_starting_order():
    schedule = list(xlsx_book(planned("BA"))["schedule"].values)
    jobs = [line.split(";") for line in with_column("id", "A", "B").splitlines()]
    assert reading(workbook(schedule=schedule, Sheet1=jobs)).request.initial_sequence == ["B", "A"]
