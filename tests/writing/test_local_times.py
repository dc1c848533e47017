"""With a time zone, every time that a person reads is local, on both sides of a clock change."""

import csv
import io
import json
from datetime import datetime
from xml.etree import ElementTree

import openpyxl
import pytest

from duewindow import solve
from duewindow.model import parse_instance
from tests.cli.running import run
from tests.model.support import job, plan, stops
from tests.writing.support import gantt_svg, schedule_csv, schedule_xlsx

# The origin is written in UTC. Berlin's clocks go back at 03:00 on Sunday 25 October.
WEEKEND = plan(
    job("first", 1, "2026-10-25T02:30:00+02:00"),
    job("second", 1, "2026-10-25T02:30:00+01:00"),
    job("monday", 4, "2026-10-26T09:00:00Z"),
    {"id": "stock", "processing_time": 2},
    origin="2026-10-23T22:00:00Z",
    time_unit="hour",
    time_zone="Europe/Berlin",
    frozen=["first", "second", "monday"],
    machine={"shifts": [{"days": ["sun", "mon", "tue", "wed"], "start": "00:00", "end": "14:00"}]},
)


@pytest.fixture(scope="module")
def solved():
    instance = parse_instance(WEEKEND)
    return instance, solve(instance)


def test_the_csv_has_the_offset_in_force_and_no_window_where_there_is_none(solved):
    first, second, monday, stock = csv.DictReader(io.StringIO(schedule_csv(*solved).decode()))
    assert (first["end_at"], second["end_at"]) == ("2026-10-25T02:30:00+02:00", "2026-10-25T02:30:00+01:00")
    assert (monday["start_at"], monday["window_end_at"]) == (
        "2026-10-26T06:00:00+01:00",
        "2026-10-26T10:00:00+01:00",
    )
    assert stock["window_end"] == stock["window_end_at"] == ""


def test_the_workbook_has_the_wall_clock_and_names_the_zone(solved):
    book = openpyxl.load_workbook(io.BytesIO(schedule_xlsx(*solved)))
    header, *rows = book["schedule"].values
    assert rows[2][header.index("start_at")] == datetime(2026, 10, 26, 6)
    summary = dict(book["summary"].values)
    assert (summary["dates are in"], summary["origin"]) == ("Europe/Berlin", "2026-10-24T00:00:00+02:00")


def test_the_chart_has_local_details_and_days_that_start_at_local_midnight(solved):
    source = gantt_svg(*solved)
    for words in ("Times in Europe/Berlin", "2026, 02:30 CEST", "2026, 02:30 CET", "no due date"):
        assert words in source
    assert "Starts: Mon 26 Oct 2026, 06:00\n" in source
    axis = ElementTree.fromstring(source).find("{*}g[@id='gantt-axis']")
    days = next(scale for scale in axis if any(label.text == "25 Oct" for label in scale))
    x = {label.text: float(label.get("x")) for label in days if label.text}
    assert (x["26 Oct"] - x["25 Oct"]) / (x["25 Oct"] - x["24 Oct"]) == pytest.approx(25 / 24, rel=1e-3)


def test_the_chart_shows_closed_hours_beyond_the_reach_of_any_plan():
    days = {"days": ["sat", "sun", "mon", "tue"], "start": "00:00", "end": "14:00"}
    jobs = [job("a", 30, 100, earliness_cost=0, pausable=True)]
    instance = parse_instance({**WEEKEND, "jobs": jobs, "frozen": [], "machine": {"shifts": [days]}})
    assert len(instance.scaled.lines[0].downtime) == 3
    assert "Closed\nFrom: Tue 27 Oct 2026, 14:00" in gantt_svg(instance, solve(instance))


def test_the_terminal_is_local_and_tells_a_repeated_hour_apart():
    output = run("solve", "-", input=json.dumps(WEEKEND)).stdout
    for words in (
        "25 Oct 02:30 CEST",
        "25 Oct 02:30 CET",
        "26 Oct 06:00",
        "dates in Europe/Berlin",
        "no due date",
    ):
        assert words in output


@pytest.mark.parametrize("command", ["solve", "evaluate"])
def test_the_terminal_warns_of_a_schedule_past_the_regular_stops(command):
    instance = plan(job("long", 13), machine=stops((8, 24), (32, 48), (56, 72)))
    output = run(command, "-", input=json.dumps(instance)).stdout
    assert "Note    Warning: The regular stops in downtime end at 72" in output
