"""The two questions are answered beside the plan, with only their own cost, and leave no solves behind."""

from functools import partial

from playwright.sync_api import expect

from tests.page.planner import generated, job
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
from tests.servers import wait_for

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
    expect(answer.locator("dd")).to_have_text(["after c", "10 more", "10 less", "d", "1"])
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


def test_the_others_are_let_go_where_they_cannot_keep_their_order(page, service):
    dear = job("dear", 10, 10, 10) | {"tardiness_cost": 9}
    jobs = [dear, job("first", 10, 0, 99), job("second", 10, 20, 20, after=["first"]), job("off", 1, 99, 99)]
    open_plan(page, service, solved(service, {"jobs": jobs}))
    act_on(page, "off", "Remove")
    page.get_by_role("radio", name="Only fit in").check()
    act_on(page, "second", ON_TIME)
    answer = page.locator(".answer")
    expect(answer).to_contain_text("No way was found with the other orders in their order")
    expect(answer.locator("dd")).to_contain_text(["after first", "180 more"])


def test_a_question_that_still_waits_is_gone_with_its_page(page, service, request):
    plan = open_plan(page, service, solved(service, {"jobs": [job("d", 10, 5, 5)]}))
    for _ in range(service.settings["workers"]):
        busy = service.submit({"instance": generated(300), "time_limit": 600})
        request.addfinalizer(partial(service.client.delete, f"/v1/solves/{busy}"))
    act_on(page, "d", ON_TIME)
    expect(page.get_by_role("dialog")).to_contain_text("Waiting for a worker")
    assert revisions_of(service, plan)
    page.reload()
    wait_for(lambda: not revisions_of(service, plan))
