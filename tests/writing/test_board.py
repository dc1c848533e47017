"""The board: a row for each line, its colours, its labels, and its sheets for paper."""

import json
from itertools import accumulate

import pytest

from duewindow import InvalidInput, chart
from duewindow.writing.timeline import natural_order
from tests.closed_hours import DAYS
from tests.revising.support import carried_on, job, one_line, planned
from tests.writing.test_gantt import parsed

BERLIN = {"origin": "2026-03-02T06:00:00+01:00", "time_unit": "hour", "time_zone": "Europe/Berlin"}


def board(plan, **options):
    return parsed(chart(*plan, view="board", **{"wrap": False} | options))


def order(drawing, name):
    return drawing.find(f".//g[@data-id='{name}']")


def spans(drawing, parent, kind):
    """The times at which the marks of a kind lie."""
    plot = drawing.find("g[@id='gantt-plot']")
    start, end, width = (float(plot.get(f"data-{name}")) for name in ("from", "to", "width"))
    marks = [
        (float(mark.get("x")), float(mark.get("width")))
        for mark in parent.iterfind(f".//rect[@class='{kind}']")
    ]
    return [tuple(round(start + x / width * (end - start), 2) for x in (left, left + w)) for left, w in marks]


def legend(drawing):
    """Each entry's words, with its colour."""
    entries = drawing.find("g[@id='gantt-legend']")
    return {entry.findtext("text"): entry[0].get("fill") for entry in entries}


def colour(drawing, name):
    element = order(drawing, name)
    return element.find(f"rect[@class='{element.get('data-timing')}']").get("fill")


@pytest.fixture(scope="module")
def plant():
    due = {"due_date": 15, "tardiness_cost": 1}
    jobs = [
        job("free", family="red", metadata={"Customer": "Alder", "Tonnes": 10}, **due),
        job("late", family="blue", metadata={"Customer": "Alder", "Tonnes": 30}, **due),
        job("dear", family="red", earliness_cost=1, deadline=10, metadata={"Customer": "Birch"}, **due),
        job("out", skip_cost=1),
    ]
    lines = [{"id": "L10"}, {"id": "L2"}]
    return planned({"jobs": jobs, "machines": lines}, {"L10": ["free", "late"], "L2": ["dear"]})


def test_lines_are_in_natural_order_in_both_views(plant):
    for view, rows in (("board", ["0", "1", "2"]), ("jobs", ["1", "3", "6"])):
        lines = parsed(chart(*plant, view=view, wrap=False)).findall(".//g[@class='line']")
        assert [line.get("data-line") for line in lines] == ["L2", "L10", None]
        assert [line.get("data-row") for line in lines] == rows
    names = ["9", "10", "a", "L1b", "l02", "L2-3", "L2-11", "L10", "L" + "9" * 5000]
    assert sorted(names[1::2] + names[::2], key=natural_order) == names


def test_a_job_is_early_only_at_a_cost_and_a_late_one_has_a_mark_of_its_own(plant):
    drawing = board(plant)
    timings = {
        each.get("data-id"): each.get("data-timing") for each in drawing.iterfind(".//g[@class='job']")
    }
    assert timings == {"free": "on-time", "late": "late", "dear": "early", "out": "skipped"}
    assert "Finishes: on time" in order(drawing, "free").findtext("title")
    assert spans(drawing, drawing.find("g[@id='gantt-plot']"), "late-cap") == [(10, 20)]


def test_bars_have_the_colours_of_the_legend(plant):
    by_family, by_customer, by_tonnes = (board(plant, colour=name) for name in (None, "Customer", "Tonnes"))
    assert json.loads(by_family.get("data-colours")) == ["family", "Customer", "Tonnes"]
    for drawing, values in (
        (by_family, ["red", "blue", "red", "none"]),
        (by_customer, ["Alder", "Alder", "Birch", "none"]),
        (by_tonnes, ["10", "30", "none", "none"]),
    ):
        colours = [colour(drawing, name) for name in ("free", "late", "dear", "out")]
        assert colours == [legend(drawing)[value] for value in values]
        assert len(set(colours)) == len(set(values))


def test_the_name_of_a_colour_gets_a_tint_of_it():
    jobs = [job(name, family=name) for name in ("White", "weiss", "Blue", "navy")]
    key = legend(board(planned({"jobs": jobs}, [each["id"] for each in jobs])))
    assert key["Blue"] == "#8fbcf0" and "#ffffff" in (key["White"], key["weiss"])
    assert len({key[each["id"]] for each in jobs}) == 4


def test_many_names_share_a_colour_and_many_numbers_fall_into_ranges():
    jobs = [job(f"j{k}", metadata={"Firm": f"F{min(k, 30)}", "Tonnes": f"{k},5"}) for k in range(35)]
    plan = planned({"jobs": jobs}, [each["id"] for each in jobs])
    firms = legend(board(plan, colour="Firm"))
    assert {"F30", "other"} < set(firms) and len(set(firms.values())) == len(firms) == 1 + 21 + 1
    by_tonnes = board(plan, colour="Tonnes")
    assert colour(by_tonnes, "j4") == legend(by_tonnes)["0.5 to 4.5"] != colour(by_tonnes, "j5")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"view": "board", "colour": "Kunde"}, "choose from family, Customer and Tonnes"),
        ({"colour": "family"}, "Only the board"),
        ({"view": "lines"}, "one of jobs, board, not lines"),
    ],
)
def test_an_unknown_choice_is_refused_with_those_that_there_are(plant, options, words):
    with pytest.raises(InvalidInput, match=words):
        chart(*plant, **options)


def test_done_and_running_work_lies_before_the_line_for_now():
    drawing = board(carried_on(one_line(), now=16))
    assert [order(drawing, name).get("class") for name in "abc"] == ["done", "running", "job"]
    assert [spans(drawing, order(drawing, name), "on-time") for name in "abc"] == [
        [(0, 10)],
        [(14, 24)],
        [(28, 38)],
    ]
    now, running = drawing.find(".//line[@class='now']"), order(drawing, "b").find("rect[@class='row']")
    assert float(now.get("x1")) == pytest.approx(
        float(running.get("x")) + 0.2 * float(running.get("width")), 1e-4
    )


def test_closed_hours_and_stops_are_told_apart_also_in_the_past():
    machine = {
        "shifts": [{"days": DAYS, "start": "06:00", "end": "22:00"}],
        "downtime": [{"start": 4, "end": 6}],
    }
    plan = planned(
        BERLIN | {"jobs": [job("a", 20, pausable=True), job("b", 2)], "machine": machine}, ["a", "b"]
    )
    drawing = board(carried_on(plan, now=25))
    plot = drawing.find("g[@id='gantt-plot']")
    shut = {
        group.findtext("title").split("\n")[0]: spans(drawing, group, "downtime")
        for group in plot.iterfind("g[title]")
        if not group.get("class") and spans(drawing, group, "downtime")[0][0] > 0
    }
    assert shut == {"Stop": [(4, 6)], "Closed": [(16, 24)]}
    assert spans(drawing, order(drawing, "a"), "on-time") == [(0, 4), (6, 16), (24, 30)]


def test_at_any_zoom_a_bar_shows_at_most_one_label_and_its_own_width_shows_each_id(plant):
    drawing = board(plant)
    for each in drawing.iterfind(".//g[@class='job']"):
        labels = each.findall("g[@class='fits']")
        assert [label.get("data-max-width") for label in labels] == [
            *(label.get("data-min-width") for label in labels[1:]),
            None,
        ]
        [shown] = [label for label in labels if label.get("display") != "none"]
        assert next(shown.itertext()) == each.get("data-id")


def test_on_paper_each_of_300_ids_can_be_read_and_each_sheet_names_the_version():
    hours = [1 + k % 3 for k in range(300)]
    jobs = [
        job(f"order-{k}", length, release=end - length + 900 * (k > 150))
        for k, (length, end) in enumerate(zip(hours, accumulate(hours), strict=True))
    ]
    plan = planned(BERLIN | {"jobs": jobs}, [each["id"] for each in jobs])
    standing = {"plan": "mill", "version": 3, "state": "replaced", "version_in_force": 5}
    sheets = board(plan, wrap=True, standing=standing).findall("svg[@class='sheet']")
    assert [sheet.findtext("text") for sheet in sheets] == ["mill, version 3: replaced by version 5"] * 2
    assert {text.text for sheet in sheets for text in sheet.iter("text")} >= {each["id"] for each in jobs}


def test_many_lines_run_on_over_sheets():
    names = [f"L{k}" for k in range(1, 21)]
    plan = planned(
        {"jobs": [job(name) for name in names], "machines": [{"id": name} for name in names]},
        {name: [name] for name in names},
    )
    sheets = board(plan, wrap=True).findall("svg[@class='sheet']")
    lines = [
        [line.get("data-line") for line in sheet.iterfind(".//g[@class='printed-line']")] for sheet in sheets
    ]
    assert lines == [names[:9], names[9:18], names[18:]]
