"""Attributes, the reasons for setups, resets and wear, in the chart, the run list and the exports."""

import json

import pytest

from duewindow import InvalidInput, chart
from duewindow.model import parse_instance
from tests.model.support import result_by_line
from tests.revising.support import carried_on
from tests.writing.test_board import board, order, spans
from tests.writing.test_exports import csv_rows, xlsx_book
from tests.writing.test_gantt import details_of, parsed
from tests.writing.test_run_list import sections


def rolled(reset_time=20):
    """a and b use up the old rolls. After a reset come c, and d at the same width."""
    coils = {
        "a": (1500, "white", 30),
        "b": (1460, "black", 40),
        "c": (1600, "black", 0.1),
        "d": (1600, "black", 0.2),
    }
    jobs = [
        {"id": name, "processing_time": 10, "attributes": {"width": width, "colour": colour, "km": km}}
        for name, (width, colour, km) in coils.items()
    ]
    jobs[0]["metadata"] = {"width": "1500", "km": "about thirty"}
    limits = [
        {"of": "km", "max": 100, "used": 20},
        {"of": "jobs", "max": 3, "used": 2, "while_same": "width"},
    ]
    machine = {
        "initial_attributes": {"width": 1500},
        "campaign": {"reset_time": reset_time, "limits": limits},
    }
    rules = [{"attribute": "colour", "time": 5}, {"attribute": "width", "falls_over": 0, "cost": 1}]
    instance = parse_instance({"jobs": jobs, "setup_rules": rules, "machine": machine})
    ends = [10, 25, 35 + reset_time, 45 + reset_time]
    return instance, result_by_line(instance, [list(coils)], [ends], resets=[[False, False, True, False]])


def test_the_details_say_what_a_setup_is_for_and_how_worn_the_line_is():
    details = details_of(parsed(chart(*rolled())))
    assert (details["b"]["width"], details["b"]["Setup for"]) == ("1460", "colour white to black, width -40")
    assert (details["c"]["Reset before"], details["c"].get("Setup")) == ("20", None)
    assert [details[name]["Wear after it"] for name in "abcd"] == [
        "km 50 of 100, jobs at one width 3 of 3",
        "km 90 of 100, jobs at one width 1 of 3",
        "km 0.1 of 100, jobs at one width 1 of 3",
        "km 0.3 of 100, jobs at one width 2 of 3",
    ]


@pytest.mark.parametrize("view", ["jobs", "board"])
@pytest.mark.parametrize("reset_time", [20, 0])
def test_a_reset_is_drawn_even_if_it_takes_no_time(view, reset_time):
    drawing = parsed(chart(*rolled(reset_time), view=view, wrap=False))
    assert spans(drawing, drawing.find("g[@id='gantt-plot']"), "reset") == [(25, 25 + reset_time)]
    assert order(drawing, "c").find("use").get("href") == "#gantt-reset"


def test_the_profile_has_each_value_at_its_height_and_the_wear_below_its_limit():
    drawing = board(rolled(), profile="width")
    assert (json.loads(drawing.get("data-profiles")), drawing.get("data-colour")) == (
        ["width", "km"],
        "colour",
    )
    ticks = {text.text: float(text.get("y")) - 4 for text in drawing.iterfind("g[@id='gantt-labels']/text")}
    per_pixel = 100 / (ticks["1,600"] - ticks["1,500"])
    profile = drawing.find(".//g[@class='profile']")
    heights = [float(step.get("y1")) - ticks["1,500"] for step in profile.iterfind("line[@class='value']")]
    assert [round(1500 + height * per_pixel) for height in heights] == [1500, 1460, 1600, 1600]
    assert len(profile.findall("line[@class='step']")) == 2  # none across the reset

    worn, limit = profile.findall("rect[@class='wear']")[:2], profile.find("line[@class='limit']")
    full = float(worn[0].get("y")) + float(worn[0].get("height")) - float(limit.get("y1"))
    assert [round(float(box.get("height")) / full, 2) for box in worn] == [0.5, 0.9]
    assert {"Campaign 2, 2 orders", "90 of 100", "3 of 3"} < set(profile.itertext())
    with pytest.raises(InvalidInput, match="colour is none: choose from width and km"):
        board(rolled(), profile="colour")


def test_a_reset_has_a_row_of_its_own_in_the_run_list():
    assert sections(rolled(), "No.", "Job", "width", "Setup", "Setup for", "Start", "End", "Note")[
        "All jobs"
    ][1:4] == [
        ["2", "b", "1460", "5", "colour white to black, width -40", "15", "25", ""],
        [
            "",
            "RESET",
            "",
            "20",
            "",
            "25",
            "45",
            "Before c. Wear by then: km 90 of 100, jobs at one width 3 of 3.",
        ],
        ["3", "c", "1600", "", "", "45", "55", ""],
    ]
    assert sections(rolled(0), "Job", "Start", "End")["All jobs"][2] == ["RESET", "25", "25"]


def test_a_reset_that_has_begun_is_listed_and_a_corrected_wear_counts_after_it():
    instance, result = rolled()
    worn = {"machine": {"campaign": {"limits": [{"of": "km", "max": 100, "used": 7}]}}}
    plan = carried_on(({"instance": instance}, result), now=30, plant=worn)
    assert sections(plan, "Job", "Start", "End")["All jobs"][:2] == [["RESET", "25", "45"], ["c", "45", "55"]]
    assert details_of(board(plan, profile="width"))["c"]["Wear after it"] == "km 7.1 of 100"


def test_the_exports_have_attributes_reasons_and_campaigns():
    a, b, c, _ = csv_rows(rolled())
    assert (a["km"], a["metadata.km"], a.get("metadata.width")) == ("30", "about thirty", None)
    assert [(row["setup_reason"], row["reset"]) for row in (b, c)] == [
        ("colour white to black, width -40", ""),
        ("reset", "yes"),
    ]
    headings, *campaigns = xlsx_book(rolled())["campaigns"].values
    first, second = (dict(zip(headings, each, strict=True)) for each in campaigns)
    assert first.items() >= {"reset": None, "last_job": "b", "used: km": 90, "limit: km": 100}.items()
    assert second.items() >= {"reset_start": 25, "start": 45, "jobs": 2, "used: km": 0.3}.items()
