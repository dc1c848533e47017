"""A running order follows the shifts through a breakdown, its end, and a report of what is left."""

from playwright.sync_api import expect

from tests.page.planner import job
from tests.page.reviser import act_on, click, edits, fill_in, next_plan, open_plan, solved

MONDAY = {"origin": "2026-03-02T06:00:00+01:00", "time_zone": "Europe/Berlin", "time_unit": "hour"}
DAYS = {"shifts": [{"days": ["mon", "tue", "wed", "thu", "fri"], "start": "06:00", "end": "22:00"}]}


def test_a_breakdown_pauses_the_running_order_until_it_is_ended(page, service):
    jobs = [job("long", 45, 0, 61, pausable=True), job("next", 1, 0, 62, after=["long"])]
    open_plan(page, service, solved(service, {**MONDAY, "jobs": jobs, "machine": DAYS}))
    forecast = page.locator(".forecast")
    act_on(page, "long", "Progress")
    fill_in(page, {"The time now": "2026-03-03T06:00"}, then=None)
    fill_in(page, {"Work left in hours": 29}, then=None)
    expect(forecast).to_have_text("long will end Wed 4 Mar 2026, 19:00, as planned.")
    click(page, "Add to the edits")
    expect(edits(page)).to_contain_text(["It is now", "long has 1 d 5 h left"])
    next_plan(page, service)

    click(page, "Add a breakdown")
    wednesday = {"The time now": "2026-03-04T06:00", "Down from": "2026-03-04T06:00"}
    fill_in(page, wednesday | {"Running again": "2026-03-04T14:00"}, then=None)
    expect(forecast).to_have_text("long will end Thu 5 Mar 2026, 11:00, 16 h later than planned.")
    click(page, "Add to the edits")
    assert next_plan(page, service)[1]["next"]["start_at"] == "2026-03-05T11:00:00+01:00"

    click(page, "End a breakdown")
    fill_in(page, {"The time now": "2026-03-04T08:00"})
    assert next_plan(page, service)[1]["next"]["start_at"] == "2026-03-04T21:00:00+01:00"
    expect(page.get_by_role("button", name="End a breakdown")).to_have_count(0)
