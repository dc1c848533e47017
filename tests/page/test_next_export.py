"""The service reads a new export against the plan, and the planner ticks what to take."""

import json

import pytest
from playwright.sync_api import expect

from tests.page.planner import job
from tests.page.reviser import (
    BERLIN,
    click,
    drop_on_plan,
    edits,
    fill_in,
    four_in_a_row,
    next_plan,
    open_plan,
    proposals,
    request_shown,
    revised,
    solved,
)

HEADER = "id,family,processing_time,due_date,tardiness_cost\n"


def test_an_export_proposes_what_is_left_and_spares_a_rush_order(page, service):
    jobs = [entry | {"family": "red", "metadata": {"Customer": "Alder"}} for entry in four_in_a_row()]
    open_plan(page, service, solved(service, {"jobs": jobs, "changeovers": [{"from": "*", "to": "*"}]}))
    click(page, "Add an order")
    fill_in(page, {"Order id": "rush", "Similar to": "d", "Due$": 90, "Customer": "Birch"})
    assert next_plan(page, service)[0]["rush"]["metadata"] == {"Customer": "Birch"}

    drop_on_plan(page, {"next.csv": HEADER + "b,red,7,20,2\nc,red,12,30,2\nnew,blue,5,60,2\n"})
    fill_in(page, {"The time now": 15}, then="Go on")
    dialog = page.get_by_role("dialog")
    expect(dialog.locator(".headline")).to_have_text("1 new, 1 changed, 1 gone, 0 the same, 1 started")
    expect(dialog).not_to_contain_text("changeover")
    expect(proposals(page, "Changed")).to_have_text(["c Duration: 10 → 12"])
    expect(proposals(page, "but kept")).to_contain_text(["rush Added by hand"])
    expect(proposals(page, "Running")).to_contain_text(["b 7 left by the file · Running until 20"])
    proposals(page, "Running").click()
    click(page, "Add to the edits")
    click(page, "Take back: Update from next.csv")
    expect(edits(page)).to_contain_text(["It is now 15"])
    expect(edits(page)).to_have_count(1)
    click(page, "Undo the last step")
    _, rows = next_plan(page, service)
    assert {name: row["end"] for name, row in rows.items()} == {"c": 34, "new": 39, "rush": 90}
    assert request_shown(page, service)["record"]["added"] == ["rush"]


@pytest.mark.long
def test_other_units_are_converted_and_the_edits_around_an_export_hold(page, service):
    instance = {**BERLIN, "time_unit": "hour", "jobs": four_in_a_row()}
    open_plan(page, service, revised(service, solved(service, instance), pin=["d"]))
    # It starts 12 hours later, and counts in minutes.
    orders = [{"id": "a"}, {"id": "c", "processing_time": 300}, {"id": "e", "processing_time": 80}]
    stop = {"downtime": [{"start": 3000, "end": 3060}]}
    tomorrow = {"origin": "2026-03-27T17:00:00Z", "time_unit": "minute", "jobs": orders, "machine": stop}
    click(page, "Add an order")
    fill_in(page, {"Order id": "rush", "Duration": 1})
    drop_on_plan(page, {"next.json": json.dumps(tomorrow)})
    expect(proposals(page, "but kept")).to_contain_text(["d Pinned"])
    expect(proposals(page, "New stops")).to_contain_text(["From Sun 29 Mar 2026, 21:00"])
    proposals(page, "Gone").click()
    click(page, "Add to the edits")
    jobs, _ = next_plan(page, service)
    durations = {name: entry["processing_time"] for name, entry in jobs.items()}
    assert durations == {"a": 10, "b": 10, "c": 5, "d": 10, "e": 1.34, "rush": 1}
    assert "rush" in request_shown(page, service)["record"]["added"]


@pytest.mark.long
def test_an_order_that_has_not_started_after_all_takes_the_files_values(page, service):
    open_plan(page, service, revised(service, solved(service, {"jobs": four_in_a_row()[:2]}), now=5))
    drop_on_plan(page, {"next.json": json.dumps([{"id": "a", "processing_time": 12}, {"id": "b"}])})
    proposals(page, "Done or running").click()
    expect(proposals(page, "Changed")).to_have_text(["a Duration: 10 → 12"])
    click(page, "Add to the edits")
    assert {name: row["end"] for name, row in next_plan(page, service)[1].items()} == {"a": 17, "b": 27}


def test_the_page_asks_for_time_0_and_for_the_setups_of_a_new_order(page, service):
    jobs = [job("a", 10, 10, 10), job("b", 10, 20, 20)]
    open_plan(page, service, solved(service, {"jobs": jobs, "setup_times": [[0, 0], [7, 0]]}))
    drop_on_plan(page, {"next.csv": "id,processing_time,due_date,tardiness_cost\nb,10,15,2\nnew,10,25,2\n"})
    fill_in(page, {"Where does the file.s time 0": 5}, then="Go on")
    fill_in(page, {"new has the setups of": "a"}, then="Go on")
    expect(page.get_by_role("dialog")).to_contain_text("1 new, 0 changed, 1 gone, 1 the same")
    click(page, "Add to the edits")
    jobs, _ = next_plan(page, service)
    assert (list(jobs), jobs["new"]["due_date"]) == (["b", "new"], 30)
    assert request_shown(page, service)["instance"]["setup_times"] == [[0, 7], [0, 0]]
