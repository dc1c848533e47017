"""Edits collect beside a plan, and are solved as a revision."""

import pytest
from playwright.sync_api import expect

from tests.page.planner import fits_the_window, job, show_view
from tests.page.reviser import (
    BERLIN,
    act_on,
    bar,
    click,
    drag,
    edits,
    fill_in,
    four_in_a_row,
    next_plan,
    open_plan,
    revised,
    revisions_of,
    solved,
)


def test_edits_are_undone_survive_a_reload_and_are_refused_where_they_stand(page, service):
    setups = [[0, 0, 0, 0], [0, 0, 0, 0], [0, 0, 0, 0], [0, 0, 3, 0]]
    open_plan(page, service, solved(service, {"jobs": four_in_a_row(), "setup_times": setups}))
    act_on(page, "b", "Change")
    fill_in(page, {"Duration": 12})
    act_on(page, "d", "Remove")
    click(page, "Undo the last step")
    click(page, "Add an order")
    fill_in(page, {"Order id": "e", "Similar to": "c", "Due$": 60})
    click(page, "Set the time now")
    fill_in(page, {"The time now": 15})
    page.reload()
    expect(edits(page)).to_have_text(
        [
            "Change b Duration: 10 → 12",
            "Add e Duration: 10 · Due: 60 · Late cost: 2 · Early cost: 1 · Setups as c",
            "It is now 15 1 order done, 1 running, 2 still to start",
        ]
    )
    expect(page.locator(".edits li").first.get_by_role("alert")).to_contain_text("has started")
    click(page, "Take back: Change b")

    click(page, "Add a breakdown")
    fill_in(page, {"Running again": 19}, then=None)
    expect(page.locator(".forecast")).to_have_text("b will end 24, 4 later than planned.")
    page.set_viewport_size({"width": 360, "height": 740})
    click(page, "Add to the edits")
    assert fits_the_window(page)
    _, rows = next_plan(page, service)
    assert {name: row["end"] for name, row in rows.items()} == {"c": 34, "d": 44, "e": 60}
    expect(edits(page)).to_have_count(0)


@pytest.mark.long
def test_the_choice_decides_how_much_moves(page, service):
    best = solved(service, {"jobs": four_in_a_row()})
    poor = revised(service, best, sequence=list("bacd"), keep_order=True)
    for choice, order, move_cost in [("Only fit in", "bac", 0), ("steady", "abc", 0.2), ("afresh", "abc", 0)]:
        open_plan(page, service, poor)
        act_on(page, "d", "Remove")
        page.get_by_role("radio", name=choice).check()
        _, rows = next_plan(page, service)
        request = service.client.get(f"/v1/solves/{revisions_of(service, poor)[0]}/request").json()
        assert ("".join(rows), request["instance"].get("move_cost", 0)) == (order, move_cost)


def test_rules_in_conflict_leave_the_edits_and_no_solve(page, service):
    plan = open_plan(page, service, solved(service, {"jobs": four_in_a_row(a={"deadline": 10})}))
    click(page, "Add a breakdown")
    fill_in(page, {"Running again": 5})
    click(page, "Revise")
    expect(page.locator(".revise").get_by_role("alert")).to_contain_text("No schedule keeps all the rules.")
    expect(edits(page)).to_have_text(["Breakdown From 0 to 5"])
    assert not revisions_of(service, plan)


def test_times_are_local_across_a_clock_change_and_exact_in_hours(page, service):
    instance = {**BERLIN, "time_unit": "hour", "jobs": four_in_a_row()}
    open_plan(page, service, solved(service, instance))
    act_on(page, "d", "Change")
    due = page.get_by_label("Due", exact=True)
    expect(due).to_have_value("2026-03-28T22:00")
    for text, complaint in [("2026-03-29T02:30", "no such time"), ("2026-03-29T10:20", "10:18 or 10:21")]:
        due.fill(text)
        assert complaint in due.evaluate("field => field.validationMessage")
    fill_in(page, {"Due$": "2026-03-29T10:30"})
    _, rows = next_plan(page, service)
    assert (rows["d"]["end"], rows["d"]["end_at"]) == (51.5, "2026-03-29T10:30:00+02:00")


def test_a_pin_holds_start_and_line_and_gives_the_lines_back(page, service):
    lines = ["L1", {"id": "L2", "processing_time": 15, "cost": 1}]
    jobs = [job("a", 10, 10, 10, machines=lines), job("b", 10, 20, 20, machines=["L1"])]
    open_plan(page, service, solved(service, {"machines": [{"id": "L1"}, {"id": "L2"}], "jobs": jobs}))
    act_on(page, "a", "Pin")
    act_on(page, "b", "Change")
    fill_in(page, {"Due$": 10, "Late cost": 100})
    _, rows = next_plan(page, service)
    assert (rows["a"]["machine"], rows["a"]["start"], rows["b"]["end"]) == ("L1", 0, 20)
    act_on(page, "a", "Unpin")
    expect(edits(page)).to_contain_text(["Unpin a"])
    _, rows = next_plan(page, service)
    assert (rows["a"]["machine"], rows["a"]["end"], rows["b"]["end"]) == ("L2", 15, 10)


def test_a_job_is_moved_by_keyboard_past_no_rule_but_the_plants_own(page, service):
    best = solved(service, {"jobs": four_in_a_row(c={"after": ["a"]})})
    open_plan(page, service, revised(service, best, keep_order=True))
    dock = page.locator(".dock")
    bar(page, "c").focus()
    page.keyboard.press("Shift+ArrowLeft")
    # c is 10 early at 1, and b is 10 late at 2.
    expect(dock).to_contain_text("costs 30 more. It ends 20, 10 early. Now late: b. It breaks no rule.")
    page.keyboard.press("Shift+ArrowLeft")
    expect(dock).to_contain_text("breaks 1 rule")
    expect(dock.get_by_role("button", name="Keep it there")).to_be_disabled()
    page.keyboard.press("Escape")
    expect(dock).to_contain_text("c ends 30")

    page.keyboard.press("Shift+ArrowLeft")
    expect(dock).to_contain_text("30 more")
    page.keyboard.press("Enter")
    page.keyboard.press("Enter")
    page.keyboard.press("Escape")
    expect(bar(page, "c")).to_be_focused()
    expect(edits(page)).to_have_text(["Move c It runs after a"])
    expect(page.get_by_role("radio", name="afresh")).to_be_disabled()
    assert "".join(next_plan(page, service)[1]) == "acbd"


def test_a_job_is_dragged_along_its_row_or_to_another_line_where_it_may_run(page, service):
    page.set_viewport_size({"width": 1400, "height": 2000})  # nothing scrolls under the pointer
    only = {name: {"machines": [line]} for name, line in [("a", "L1"), ("c", "L2"), ("d", "L2")]}
    jobs = four_in_a_row(**only, b={"machines": ["L1", {"id": "L2", "cost": 7}]})
    open_plan(page, service, solved(service, {"machines": [{"id": "L1"}, {"id": "L2"}], "jobs": jobs}))
    dock = page.locator(".dock")
    a, b = (bar(page, name).locator("rect.on-time").bounding_box() for name in "ab")
    page.mouse.move(a["x"] + 5, a["y"] + 5)
    page.mouse.down()
    page.mouse.move(b["x"] + 5, a["y"] + 5, steps=2)
    expect(dock).to_contain_text("a if it runs after b on L1")
    page.keyboard.press("Escape")
    page.mouse.up()
    expect(dock).to_contain_text("a ends 10 on L1")

    drag(page, "a", onto="d", along=0.2)
    expect(dock).to_contain_text("a if it runs after c on L2")
    expect(dock).to_contain_text("a cannot run on L2")
    page.mouse.up()
    show_view(page, "Orders")
    drag(page, "b", onto="c")
    expect(dock).to_contain_text("b if it runs after c on L2")
    page.mouse.up()
    click(page, "Earlier")
    expect(dock).to_contain_text("The plan costs 7 more")
    click(page, "Keep it there")
    _, rows = next_plan(page, service)
    assert "".join(name for name, row in rows.items() if row["machine"] == "L2") == "bcd"


def test_a_number_that_only_the_api_names_can_be_changed(page, service):
    document = service.client.get("/openapi.json").json()
    fields = document["components"]["schemas"]["Job"]["properties"]
    fields["soak_time"], fields["thaw_end"] = fields["processing_time"], fields["release"]
    page.route("**/openapi.json", lambda route: route.fulfill(json=document))
    open_plan(page, service, solved(service, {**BERLIN, "time_unit": "hour", "jobs": four_in_a_row()}))
    act_on(page, "b", "Change")
    page.get_by_text("More dates and rules").click()
    fill_in(page, {"Soak time in hours": 1.5, "Thaw end": "2026-03-27T09:00"})
    expect(edits(page)).to_have_text(
        ["Change b Soak time: none → 1 h 30 min · Thaw end: none → Fri 27 Mar 2026, 09:00"]
    )
