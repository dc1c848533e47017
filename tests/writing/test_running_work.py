"""The chart and the run list show what is under way."""

import json
from xml.etree import ElementTree

from tests.closed_hours import DAYS
from tests.revising.support import carried_on, job, one_line, planned
from tests.writing.support import gantt_svg, run_list_json


def tuesday():
    """The long job runs from Monday to Wednesday, and a breakdown takes two hours of Tuesday."""
    clock = {"origin": "2026-03-02T06:00:00+01:00", "time_unit": "hour", "time_zone": "Europe/Berlin"}
    jobs = [
        job("long", 40, pausable=True, due_date=50, tardiness_cost=1, metadata={"Customer": "Acme"}),
        job("next", 2),
    ]
    machine = {"shifts": [{"days": DAYS, "start": "06:00", "end": "22:00"}]}
    plan = carried_on(planned(clock | {"jobs": jobs, "machine": machine}, ["long", "next"]), now=3)
    return carried_on(plan, now=25, downtime=[{"start": 26, "end": 28, "interrupts": True}])


def sections(plan):
    run_list = json.loads(run_list_json(*plan))
    names = [column["name"] for column in run_list["columns"]]
    return {
        each["day"]: [dict(zip(names, row, strict=True)) for row in each["rows"]]
        for each in run_list["sections"]
    }


def test_the_run_list_has_a_running_job_on_each_day_that_is_left():
    days = sections(tuesday())
    assert {day: [(row["No."], row["Job"]) for row in rows] for day, rows in days.items()} == {
        "2026-03-03": [("", "long")],
        "2026-03-04": [("", "long"), ("1", "next")],
    }
    [row] = days["2026-03-03"]
    assert (row["Customer"], row["End"]) == ("Acme", "Wed 16:00")
    assert row["Note"] == "Running. Continued. Pauses 08:00 to 10:00. Pauses 22:00 to Wed 06:00."


def test_a_setup_that_has_begun_stands_with_its_job():
    first = sections(carried_on(one_line(), now=11))[None][0]
    assert (first["Job"], first["Setup at"], first["Setup"], first["Start"]) == ("b", "10", "4", "14")


def test_the_chart_draws_a_running_job_in_its_open_hours():
    plan = tuesday()
    chart = ElementTree.fromstring(gantt_svg(*plan))
    [running], [waiting] = (chart.findall(f".//*[@class='{kind}']") for kind in ("running", "job"))
    assert "State: running, 8 h late" in running.findtext("{*}title")
    assert len(running.findall("*[@class='late']")) == 4 + 1  # and the line of its delay
    assert (running.get("data-row"), waiting.get("data-row")) == ("0", "1")
