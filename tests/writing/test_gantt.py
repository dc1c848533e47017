"""gantt.svg puts every mark where the schedule says, and keeps users' text as text."""

import math
from itertools import accumulate
from xml.etree import ElementTree

import pytest

from duewindow.model import InvalidInput, SolverReport, parse_instance
from duewindow.solving.result import build_result
from duewindow.writing.clock import NumberClock
from tests.model.support import lines, result_by_line
from tests.page.planner import generated, job
from tests.writing.support import gantt_svg


def draw(instance, ends, reason=None):
    """The chart of the jobs in their given order, without its XML namespace."""
    instance = parse_instance(instance)
    plan = ends and [range(len(ends))]
    report = {"lower_bound": 0, "infeasible_reason": reason, "solver": SolverReport(), "seconds": 0}
    return parsed(gantt_svg(instance, build_result(instance, plan=plan, ends=ends and [ends], **report)))


def draw_plant(instance, orders, ends):
    instance = parse_instance(instance)
    return parsed(gantt_svg(instance, result_by_line(instance, orders, ends)))


def parsed(source):
    return ElementTree.fromstring(source.replace(' xmlns="http://www.w3.org/2000/svg"', "", 1).encode())


def jobs_of(chart):
    return chart.findall(".//g[@class='job']")


def shown_labels(chart):
    (scale,) = [scale for scale in chart.find("g[@id='gantt-axis']") if scale.get("display") != "none"]
    return scale.findall("text")


def times_of(chart, parent, kind):
    """The spans of a kind of mark, read off the axis as a person would."""
    first, *_, last = shown_labels(chart)
    (x0, t0), (x1, t1) = ((float(label.get("x")), float(label.text)) for label in (first, last))
    spans = []
    for mark in parent.findall(f".//*[@class='{kind}']"):
        left = float(mark.get("x") or mark.get("x1"))
        right = float(mark.get("x2") or left + float(mark.get("width")))
        spans.append(tuple(round(t0 + (x - x0) * (t1 - t0) / (x1 - x0), 2) for x in (left, right)))
    return spans


@pytest.fixture(scope="module")
def mill():
    instance = {
        "jobs": [job("a", 10, 12, 15), job("b", 10, 30, 40, pausable=True), job("c", 5, 45, 45, deadline=62)],
        "setup_times": [[0, 4, 0], [0, 0, 6], [0, 0, 0]],
        "machine": {"downtime": [{"start": 22, "end": 27}, {"start": 35, "end": 45}]},
    }
    return draw(instance, ends=[10, 33, 60])


def test_bars_and_windows_lie_at_their_times(mill):
    a, b, c = jobs_of(mill)
    assert [times_of(mill, row, "window") for row in (a, b, c)] == [[(12, 15)], [(30, 40)], [(45, 45)]]
    assert times_of(mill, a, "early") == [(10, 12), (0, 10)]  # The line to its window, then the bar.
    assert times_of(mill, c, "late") == [(45, 60), (55, 60)]


def test_work_setups_and_idle_time_leave_out_the_downtime(mill):
    _, b, c = jobs_of(mill)
    assert times_of(mill, mill.find("g[@id='gantt-plot']"), "downtime") == [(22, 27), (35, 45)]
    assert times_of(mill, b, "on-time") == [(18, 22), (27, 33)]
    assert times_of(mill, c, "setup") == [(33, 35), (45, 49)]
    assert [times_of(mill, row, "idle") for row in (b, c)] == [[(14, 18)], [(49, 55)]]


def test_timing_is_told_by_words_and_signs_as_well_as_colour(mill):
    labels = mill.find("g[@id='gantt-labels']")
    assert [text.text for text in labels.findall("text")][2::3] == ["2 early", "on time", "15 late"]
    assert [sign.get("href") for sign in labels.findall("use")] == [
        "#gantt-early",
        "#gantt-on-time",
        "#gantt-late",
    ]


def test_a_job_carries_its_details(mill):
    assert jobs_of(mill)[2].findtext("title").split("\n") == [
        *("c", "Finishes: 15 late", "Penalty: 30", "Starts: 55", "Ends: 60"),
        *("Due: 45", "Deadline: 62", "Setup: 6", "Idle before: 6"),
    ]


def test_dates_are_at_the_origins_offset_and_ticks_at_round_hours():
    dated = {"origin": "2026-03-02T21:10:00-03:00", "time_unit": "minute", "jobs": [job("a", 600, 700, 700)]}
    chart = draw(dated, ends=[600])
    assert chart.findtext("text[@id='gantt-caption']") == "Times in UTC-03:00"
    assert "Ends: Tue 3 Mar 2026, 07:10" in jobs_of(chart)[0].findtext("title")
    assert "Finishes: 1 h 40 min early" in jobs_of(chart)[0].findtext("title")
    labels = [label.text for label in shown_labels(chart)]
    assert labels[:4] == ["22:00", "Mon 2 Mar", "00:00", "Tue 3 Mar"]


@pytest.mark.parametrize(
    ("length", "unit", "words"),
    [
        (0.30000000000000004, None, "0.3"),
        (1234567, None, "1,234,567"),
        (0.5, "minute", "30 s"),
        (200, "minute", "3 h 20 min"),
        (7199, "second", "2 h"),
        (50, "hour", "2 d 2 h"),
    ],
)
def test_durations_read_as_people_say_them(length, unit, words):
    assert NumberClock(unit).duration(length) == words


@pytest.mark.parametrize(
    "text", ["<script>alert(1)</script>", '"/><a href="x">&amp;]]>', "a\x01\x1b\nb\u202ec\uffff"]
)
def test_users_text_stays_text(text):
    chart = draw({"name": text, "jobs": [job(text, 5, 5, 5, family=text)]}, ends=[5])
    plain = draw({"name": "x", "jobs": [job("x", 5, 5, 5, family="x")]}, ends=[5])
    assert [element.tag for element in chart.iter()] == [element.tag for element in plain.iter()]
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    assert chart.findtext("title") == jobs_of(chart)[0].findtext("title").split("\n")[0] == printable


def test_each_line_has_its_own_strip_heading_load_and_stops_and_skipped_jobs_come_last():
    jobs = [job("a", 10, 0, 20), job("b", 4, 0, 20, setup_release=3), job("c", 5, 9, 12, skip_cost=7)]
    machines = lines(
        "m", n={"downtime": [{"start": 10, "end": 14}], "initial_setup_times": [0, 2, 0]}, unused={}
    )
    chart = draw_plant({"jobs": jobs, "machines": machines}, [["a"], ["b"], []], [[20], [10], []])
    loads = [
        "m",
        "1 order, 50% load",
        "n",
        "1 order, 38% load",
        "unused",
        "0 orders, 0% load",
    ]  # 10 of 20, 6 of 16
    assert [text.text for text in chart.find("g[@id='gantt-lines']")] == loads
    assert "Skipped1 order, cost 7cskipped" in "".join(chart.find("g[@id='gantt-labels']").itertext())
    _, b, c = jobs_of(chart)
    assert [row.get("data-row") for row in jobs_of(chart)] == ["1", "3", "6"]
    assert (times_of(chart, b, "setup"), times_of(chart, b, "idle")) == ([(3, 5)], [(0, 3), (5, 6)])
    assert times_of(chart, c, "window") == [(9, 12)]
    [stop] = chart.findall("g[@id='gantt-plot']//rect[@class='downtime']")
    assert (stop.get("y"), stop.get("height")) == (b.find("rect").get("y"), b.find("rect").get("height"))


def test_a_plan_that_skips_every_job_has_a_chart():
    chart = draw_plant({"jobs": [job("a", 5, 9, 12, skip_cost=7)]}, [[]], [[]])
    assert "No order runs · 1 skipped · total cost 7" in "".join(chart.itertext())
    assert len(jobs_of(chart)) == 1


def test_a_far_window_does_not_squeeze_the_bars():
    chart = draw({"jobs": [job("a", 10, -(10**8), -(10**8)), job("b", 10, 10**8, 10**8)]}, ends=[10, 20])
    assert all(float(row.findall("rect")[-1].get("width")) > 400 for row in jobs_of(chart))


DATES = {"origin": "2026-03-02T06:00:00Z", "time_unit": "second"}


@pytest.mark.parametrize("dates", [{}, DATES, {**DATES, "time_zone": "America/Santiago"}])
@pytest.mark.parametrize(("duration", "end"), [(0.000001, 1), (1, 1_700_000_000), (10**10, 10**10)])
def test_any_scale_gets_a_bar_and_one_axis(dates, duration, end):
    chart = draw({**dates, "jobs": [job("a", duration, 0, 0)]}, ends=[end])
    assert float(jobs_of(chart)[0].find("rect[@class='late']").get("width")) > 800
    assert all(math.isfinite(float(label.get("x"))) for label in shown_labels(chart))


def test_the_chart_of_300_jobs_has_a_row_each_and_stays_small():
    jobs = generated(300)["jobs"]
    chart = draw({"jobs": jobs}, ends=list(accumulate(each["processing_time"] for each in jobs)))
    assert len({row.find("rect").get("y") for row in jobs_of(chart)}) == 300
    assert len(ElementTree.tostring(chart)) < 700_000


def test_without_a_schedule_there_is_no_chart():
    with pytest.raises(InvalidInput, match="no schedule, as its status is infeasible"):
        draw({"jobs": [job("a", 1, 1, 1)]}, ends=None, reason="A cycle.")


def planned(instance, orders, ends):
    instance = parse_instance(instance)
    return instance, result_by_line(instance, orders, ends)


def details_of(chart):
    texts = [each.find("title").text.split("\n") for each in jobs_of(chart)]
    return {name: dict(line.split(": ", 1) for line in facts) for name, *facts in texts}


def test_old_places_are_drawn_for_the_jobs_that_have_left_them():
    jobs = [job(name, 10, 0, 50, skip_cost=1) for name in ("stays", "moves", "dropped", "back", "new")]
    plant = {"machines": lines("m", "n")}
    old = planned(plant | {"jobs": jobs[:4]}, [["stays", "moves"], ["dropped"]], [[10, 20], [15]])
    new = planned(plant | {"jobs": jobs}, [["stays", "new", "back"], ["moves"]], [[10, 20, 30], [35]])
    chart = parsed(gantt_svg(*new, earlier=old))
    assert [times_of(chart, each, "before") for each in jobs_of(chart)] == [[], [], [], [(10, 20)], [(5, 15)]]
    details = details_of(chart)
    assert [details[name].get("Before") for name in ("stays", "new", "back")] == [
        *(None, "not in the plan", "skipped")
    ]
    assert details["moves"].items() >= {"Old line": "m", "Old end": "20", "Moved": "15 later"}.items()


def test_old_places_are_put_on_the_new_plans_clock_or_refused_where_there_is_none():
    hours = {"origin": "2026-03-02T05:00:00Z", "time_unit": "hour", "jobs": [job("a", 1, 0, 9)]}
    minutes = {"origin": "2026-03-02T07:00:00+01:00", "time_unit": "minute", "jobs": [job("a", 60, 0, 9)]}
    new = planned(minutes, [["a"]], [[90]])
    details = details_of(parsed(gantt_svg(*new, earlier=planned(hours, [["a"]], [[3]]))))["a"]
    assert (details["Old end"], details["Moved"]) == ("Mon 2 Mar 2026, 09:00", "30 min earlier")
    with pytest.raises(InvalidInput, match="Only one of the two plans has an origin"):
        gantt_svg(*new, earlier=planned({"jobs": hours["jobs"]}, [["a"]], [[3]]))


def test_carried_columns_are_in_a_jobs_details():
    carried = {"Customer": "Alder\n& Sons", "Note: urgent": True, "Tonnes": 0, "Blank": ""}
    details = details_of(draw({"jobs": [job("a", 1, 0, 9, metadata=carried)]}, [1]))["a"]
    assert list(details.items())[:3] == [
        ("Customer", "Alder & Sons"),
        ("Note urgent", "true"),
        ("Tonnes", "0"),
    ]
    assert "Blank" not in details
