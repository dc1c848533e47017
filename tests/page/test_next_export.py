"""A new export is laid over the plan, and nothing in either is misread or dropped in silence."""

import json

from playwright.sync_api import expect

from tests.page.planner import job
from tests.page.reviser import (
    BERLIN,
    click,
    drop_on_plan,
    fill_in,
    four_in_a_row,
    next_plan,
    open_plan,
    proposals,
    revised,
    solved,
)


def test_another_start_and_other_units_are_converted_and_the_past_and_the_pins_are_kept(page, service):
    first = [job("old", 1, 0, 0), *four_in_a_row(c={"fixed_start": 20, "pausable": True})]
    grandparent = solved(service, {**BERLIN, "time_unit": "hour", "jobs": first})
    open_plan(page, service, revised(service, grandparent, remove=["old"]))

    def order(name, minutes, due):
        costs = {"earliness_cost": 24, "tardiness_cost": 48}
        return {"id": name, "processing_time": minutes, "due_date": due, **costs}

    # It starts 12 hours later, counts in minutes, and has its costs per day.
    tomorrow = {"origin": "2026-03-27T17:00:00Z", "time_unit": "minute", "cost_per": "day"}
    orders = [order("old", 60, 0), order("b", 300, 480), order("c", 600, 1080), order("e", 80, 1800)]
    stop = {"downtime": [{"start": 3000, "end": 3060}]}
    drop_on_plan(page, {"next.json": json.dumps({**tomorrow, "jobs": orders, "machine": stop})})
    dialog = page.get_by_role("dialog")
    expect(dialog).to_contain_text("1 new, 0 changed, 1 gone, 1 the same, and 2 to check")
    expect(dialog.get_by_label("The time now")).to_have_value("2026-03-27T18:00")
    expect(proposals(page, "Done or running")).to_have_text(
        ["b Running until Sat 28 Mar 2026, 02:00 · Duration: 10 h → 5 h"]
    )
    expect(proposals(page, "Left the plan earlier")).to_contain_text(["old"])
    expect(proposals(page, "New stops")).to_contain_text(["From Sun 29 Mar 2026, 21:00"])
    expect(dialog.locator(".notes li")).to_contain_text(
        [
            "1 order that",
            "counts in minutes",
            "costs per hour",
            "rounded",
            "read in UTC",
            "Pinned start, May pause",
        ]
    )
    proposals(page, "Done or running").click()
    click(page, "Add to the edits")
    jobs, _ = next_plan(page, service)
    assert {name: entry["processing_time"] for name, entry in jobs.items()} == {"b": 5, "c": 10, "e": 1.34}
    assert (jobs["e"]["due_date"], jobs["e"]["tardiness_cost"]) == (42, 2)
    assert (jobs["c"]["fixed_start"], jobs["c"]["pausable"]) == (20, True)


def test_plain_numbers_count_from_where_the_planner_says_and_a_new_order_needs_its_setups(page, service):
    jobs = four_in_a_row()[:2]
    open_plan(page, service, solved(service, {"jobs": jobs, "setup_times": [[0, 0], [7, 0]]}))
    table = "id,processing_time,due_date,tardiness_cost\nb,10,15,2\nnew,10,25,2\n"
    drop_on_plan(page, {"next.csv": table})
    expect(proposals(page, "Changed")).to_have_text(["b Due: 20 → 15"])
    fill_in(page, {"The file.s time 0": 5, "The time now": 5})
    expect(page.get_by_role("dialog")).to_contain_text("1 new, 0 changed, 0 gone, 1 the same")
    expect(page.get_by_label("new has the setups of")).to_be_focused()
    page.get_by_label("new has the setups of").select_option("a")
    click(page, "Add to the edits")
    jobs, rows = next_plan(page, service)
    assert (jobs["b"]["earliness_cost"], jobs["new"]["due_date"]) == (1, 30)
    assert [(name, row["setup_time"]) for name, row in rows.items()] == [("b", 0), ("new", 7)]


def test_a_file_that_names_one_of_the_lines_keeps_its_orders_there(page, service):
    jobs = four_in_a_row(a={"machines": ["L2"]})[:1]
    open_plan(page, service, solved(service, {"machines": [{"id": "L1"}, {"id": "L2"}], "jobs": jobs}))
    drop_on_plan(page, {"next.csv": "id,line,processing_time,due_date,tardiness_cost\nnew,L2,10,10,2\n"})
    expect(proposals(page, "New")).to_contain_text(["Lines: L2"])
    expect(page.get_by_role("dialog")).to_contain_text("Is it the right file")
