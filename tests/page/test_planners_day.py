"""A planner's day on two lines, from the first export to the printed run list."""

from datetime import datetime

from playwright.sync_api import expect

from tests.page.planner import drop, id_in_address, pages_printed, part, press
from tests.page.reviser import (
    act_on,
    click,
    drag,
    drop_on_plan,
    edits,
    fill_in,
    next_plan,
    proposals,
    revisions_of,
)

HEADER = "Order,Material,Order quantity (t),Delivery date,Work centre,Customer\n"
MONDAY = """\
101,RB-12,240,23.03.2026 12:00,MILL1,Alder
102,RB-12,480,23.03.2026 22:00,MILL1,Birch
103,FL-40,280,24.03.2026 16:00,MILL1,Cedar
104,FL-40,140,24.03.2026 22:00,MILL1,Alder
201,FL-40,420,23.03.2026 20:00,MILL2,Dunn
202,RB-12,480,24.03.2026 18:00,MILL2,Elm
203,RB-12,96,25.03.2026 12:00,MILL2,Birch
"""
TUESDAY = """\
103,FL-40,280,24.03.2026 16:00,MILL1,Cedar
104,FL-40,175,24.03.2026 22:00,MILL1,Alder
105,RB-12,192,25.03.2026 14:00,MILL1,Fir
202,RB-12,480,24.03.2026 18:00,MILL2,Elm
"""
PLANT = {
    "setups.csv": "from,to,time (min),cost\nRB-12,FL-40,60,100\nFL-40,RB-12,30,100\n",
    "shifts.csv": "days,start,end\nMon-Fri,06:00,22:00\n",
}


def solve_mondays_export(page):
    drop(page, {"monday.csv": HEADER + MONDAY, **PLANT})
    page.get_by_label("time zone").fill("Europe/Berlin")
    page.get_by_label("When does the plan start").fill("2026-03-23T06:00")
    page.get_by_label("RB-12").fill("48")
    page.get_by_label("FL-40").fill("35")
    page.get_by_label("when an order is late").fill("50")
    page.get_by_label("For how much time").select_option("per hour")
    press(page, "Read it this way")
    press(page, "Solve")
    expect(page.get_by_role("heading", name="Revise this plan")).to_be_visible()
    return id_in_address(page)


def test_from_the_first_export_to_the_printed_run_list(page, service):
    page.clock.set_fixed_time(datetime(2026, 3, 23, 4))
    page.goto(f"{service.url}/#/new")
    monday = solve_mondays_export(page)
    expect(part(page, "headline")).to_have_text("Optimal")

    # Sales asks about a rush order, and gets it.
    click(page, "Add an order")
    rush = {"Order id": "900", "Similar to": "203", "Due$": "2026-03-23T22:00"}
    fill_in(page, rush, then="When could it be ready?")
    expect(page.locator(".answer")).to_contain_text("on MILL2")
    _, rows = next_plan(page, service, "Take this as the new plan")
    assert rows["900"]["start_at"].startswith("2026-03-23")
    assert len(revisions_of(service, monday)) == 1

    # The foreman wants 104 before 103.
    drag(page, "104", onto="103", along=0)
    page.mouse.up()
    expect(page.locator(".dock")).to_contain_text("Now late: 103")
    click(page, "Keep it there")
    _, rows = next_plan(page, service)
    assert rows["104"]["end"] <= rows["103"]["start"]
    expect(part(page, "changes")).to_contain_text("103")

    # Tuesday's export comes without the setups, and needs no answers.
    act_on(page, "202", "Pin")
    drop_on_plan(page, {"tuesday.csv": HEADER + TUESDAY})
    fill_in(page, {"The time now": "2026-03-24T06:00"}, then=None)
    expect(page.locator("dialog .headline")).to_contain_text("1 new, 1 changed, 1 gone, 2 the same")
    expect(proposals(page, "New")).to_contain_text(["Family: RB-12"])
    expect(proposals(page, "Changed")).to_have_text(
        ["104 Duration: 4 h → 5 h · Order quantity (t): 140 → 175"]
    )
    expect(proposals(page, "Gone")).to_contain_text(["203"])
    click(page, "Add to the edits")
    click(page, "Add a breakdown")
    fill_in(page, {"Line": "MILL1", "Running again": "2026-03-24T08:00"})
    expect(edits(page)).to_have_count(7)
    pinned_start = rows["202"]["start_at"]
    _, rows = next_plan(page, service)
    assert list(rows) == ["103", "104", "105", "202"]
    assert rows["103"]["start_at"] == "2026-03-24T08:00:00+01:00"
    assert rows["202"]["start_at"] == pinned_start

    page.get_by_role("link", name="Run list").click()
    expect(page.locator(".run-list .day")).to_contain_text(["Tue"])
    page.emulate_media(media="print")
    for words in ("105", "Fir", "08:00"):
        expect(page.locator(".run-list").get_by_text(words).first).to_be_visible()
    assert pages_printed(page) == 2  # A sheet for each line.
