"""The two questions are answered beside the plan, with only their own cost, and leave no solves behind."""

from playwright.sync_api import expect

from tests.page.planner import job
from tests.page.reviser import (
    act_on,
    click,
    fill_in,
    four_in_a_row,
    next_plan,
    open_plan,
    revised,
    revisions_of,
    solved,
)

ON_TIME = "What would it take to be on time?"


def test_a_new_order_is_not_credited_with_what_the_search_improves_elsewhere(page, service):
    far_off = [job("y", 10, 110, 110), job("z", 10, 120, 120)]
    best = solved(service, {"jobs": [*four_in_a_row(), *far_off]})
    plan = open_plan(page, service, revised(service, best, sequence=list("abcdzy"), keep_order=True))
    click(page, "Add an order")
    fill_in(page, {"Order id": "rush", "Duration": 5}, then="When could it be ready?")
    answer = page.locator(".answer")
    expect(answer).to_contain_text("It could be ready 5.")
    # Four orders are 5 late at 2.
    expect(answer.locator("dd")).to_have_text(["first", "40 more", "a, b, c, d", "4"])
    expect(answer).to_contain_text("also saved 20 elsewhere")
    assert not revisions_of(service, plan)

    click(page, "Change the order")
    fill_in(page, {"Due$": 35, "Late cost": 1}, then="When could it be ready?")
    expect(answer).to_contain_text("It would be ready 45, 10 late.")
    click(page, ON_TIME)
    expect(answer.locator("dd")).to_have_text(["after c", "10 more", "d", "1"])
    jobs, rows = next_plan(page, service, "Take this as the new plan")
    assert (jobs["rush"]["deadline"], rows["rush"]["end"], rows["d"]["end"]) == (35, 35, 45)
    assert len(revisions_of(service, plan)) == 1


def test_a_late_order_gets_its_price_or_the_proof_that_it_cannot_be_on_time(page, service):
    jobs = [
        job("dear", 10, 10, 10) | {"tardiness_cost": 9},
        job("cheap", 10, 10, 10),
        job("held", 10, 35, 35, release=30),
    ]
    plan = open_plan(page, service, solved(service, {"jobs": jobs}))
    answer = page.locator(".answer")
    act_on(page, "cheap", ON_TIME)
    expect(answer.locator("dd")).to_have_text(["first", "90 more", "20 less", "dear", "1"])
    click(page, "Discard")
    act_on(page, "held", ON_TIME)
    expect(answer).to_contain_text("It cannot be on time.That is proved.")
    expect(page.get_by_role("button", name="Take this")).to_have_count(0)
    assert not revisions_of(service, plan)
