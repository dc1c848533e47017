"""Each state of a solve, the figures beside its chart, the list, and keys."""

import re

import pytest
from playwright.sync_api import expect

from tests.page.planner import export, generated, id_in_address, job, open_solve, part, press, show_view
from tests.page.reviser import revised, solved

# The only order that keeps the rules is first, slow, rush, where rush is 4.5 late at 1 a unit.
WEEK = {
    "name": "week <i>12</i> / ação",
    "frozen": ["first"],
    "jobs": [
        job("slow", 10, 0, 20),
        job("rush", 4, 0, 19.5, after=["slow"], tardiness_cost=1),
        job("first", 10, 0, 30),
    ],
}


def test_the_figures_and_the_downloads(page, service):
    solve_id = service.submit({"instance": WEEK})
    open_solve(page, service, solve_id)
    expect(part(page, "headline")).to_have_text("Optimal")
    expect(part(page, "name")).to_have_text(WEEK["name"])
    # The two others end within their windows.
    expect(part(page, "delivery").locator("> div")).to_have_text(
        ["Orders on time2 of 31 late", "Worst delaysrush4.5 late", "Time in setups0", "LoadThe line100%"]
    )
    expect(part(page, "totals").locator(".facts > *")).to_have_text(["Being late", "4.5"])
    expect(part(page, "comparison")).to_contain_text(
        "Same costThe order of your file, after the frozen jobs,"
    )
    for button, route, file in (
        ("CSV", "schedule.csv", "schedule.csv"),
        ("SVG", "gantt.svg?view=board", "board.svg"),
    ):
        served = service.client.get(f"/v1/solves/{solve_id}/{route}").content
        assert export(page, button) == (f"week-i-12-i-acao-{file}", served)


# In this order the pair costs 2 x 10, as "soon" is late. The other way round it costs 2 x 2.
PAIR = [job("later", 10, 0, 18), job("soon", 10, 0, 10)]
TWO_LINES = {"machines": [{"id": 1}, {"id": 2}]}


@pytest.mark.parametrize(
    ("request_", "words"),
    [
        ({"instance": {"jobs": PAIR}}, "16 saved (80%)The order of your file keeps every rule, and costs 20"),
        (
            {"instance": {"jobs": PAIR}, "initial_sequence": ["gone", "soon", "later"]},
            "Same costThe order that the search started from",
        ),
        (
            {"instance": {"jobs": PAIR}, "initial_sequence": ["soon"]},
            "starting order lacks jobs that must run",
        ),
        ({"instance": {"jobs": [PAIR[0], PAIR[1] | {"deadline": 10}]}}, "cannot be run, so there is no cost"),
        ({"instance": {"jobs": PAIR, **TWO_LINES}}, "no plan of yours to compare with"),
        ({"instance": {"jobs": [each | {"machines": [2]} for each in PAIR], **TWO_LINES}}, "16 saved"),
        (
            {
                "instance": {"jobs": [each | {"machines": [2]} for each in PAIR], **TWO_LINES},
                "initial_sequence": {"1": ["soon"], "2": ["later"]},
            },
            "It breaks 1 rule",
        ),
    ],
    ids=["file", "given", "given in part", "deadline", "lines open", "lines given", "wrong line"],
)
def test_only_a_plan_of_the_planners_that_can_be_run_gives_a_saving(page, service, request_, words):
    open_solve(page, service, service.ended(service.submit(request_))["id"])
    expect(part(page, "comparison")).to_contain_text(words)
    expect(page.locator(".saved")).to_have_count(int("saved" in words or "lacks" in words))


def test_the_colour_and_the_words_follow_the_gap(page, service):
    solve = service.ended(service.submit({"instance": WEEK}))
    open_solve(page, service, solve["id"])
    for gap, label, colour in (
        (0.011, "Nearly optimal, gap 1.1%", "rgb(29, 107, 90)"),
        (0.12, "Best found, gap 12%", "rgb(27, 39, 51)"),
        (0.87, "Best found, wide gap 87%", "rgb(138, 97, 0)"),
    ):
        unproved = solve | {"result": solve["result"] | {"status": "feasible", "gap": gap}}
        page.route(f"**/v1/solves/{solve['id']}", lambda route, _, json=unproved: route.fulfill(json=json))
        page.reload()
        expect(part(page, "headline")).to_have_text(label)
        expect(part(page, "headline")).to_have_css("color", colour)


def test_a_running_solve_is_shown_stopped_and_taken_further(page, service):
    solve_id = service.submit({"instance": generated(150), "time_limit": 600})
    try:
        open_solve(page, service, solve_id)
        expect(page.locator(".job")).to_have_count(150)
        expect(part(page, "headline")).to_have_text("Solving")
        expect(part(page, "progress").locator("polyline")).to_have_count(2)
        press(page, "Stop and keep this schedule")
        expect(part(page, "headline")).to_contain_text("Stopped early,")
        kept = service.get(solve_id)["result"]
        expect(part(page, "totals").locator(".figure")).to_have_text(f"{kept['objective']:,}")
        expect(part(page, "progress").locator("strong")).to_have_text(
            [f"{kept['objective']:,}", f"{kept['lower_bound']:,}"]
        )
        with page.expect_navigation():
            press(page, "Keep searching for 10 min")
        request = service.client.get(f"/v1/solves/{id_in_address(page)}/request").json()
        assert request["initial_sequence"] == [row["id"] for row in kept["schedule"]]
    finally:
        for running in {solve_id, id_in_address(page)}:
            service.client.delete(f"/v1/solves/{running}")


def test_lines_in_natural_order_and_skipped_jobs_are_in_the_figures_and_the_chart(page, service):
    jobs = [job("a", 10, 0, 10), job("b", 5, 0, 5, machines=["L10"]), job("c", 9, 0, 5, skip_cost=3)]
    instance = {"jobs": jobs, "machines": [{"id": "L10"}, {"id": "L2"}]}
    open_solve(page, service, service.submit({"instance": instance}))
    expect(part(page, "delivery").locator(".facts > *")).to_have_text(["L2", "100%", "L10", "50%"])
    expect(part(page, "totals")).to_contain_text("Skipping3")
    part(page, "skipped").get_by_role("button").click()
    expect(part(page, "tip")).to_contain_text("Skipped at a cost of3")
    page.keyboard.press("ArrowUp")
    expect(part(page, "tip")).to_contain_text("LineL10")


def test_a_plan_that_skips_every_job_is_shown_as_a_plan(page, service):
    open_solve(page, service, service.submit({"instance": {"jobs": [job("a", 9, 0, 5, skip_cost=3)]}}))
    expect(part(page, "totals").locator(".figure")).to_have_text("3")
    expect(page.locator(".job")).to_have_count(1)


def test_a_plan_whose_orders_are_all_done_can_be_viewed_and_revised(page, service):
    open_solve(page, service, revised(service, solved(service, WEEK), now=30))
    expect(page.locator(".plot .done").last).to_have_attribute("data-id", "rush")
    show_view(page, "Orders")
    expect(part(page, "tally")).to_have_text("0 orders")
    expect(page.get_by_role("button", name="Add an order")).to_be_visible()


def test_a_conflict_is_explained(page, service):
    jobs = [job(name, 10, 0, 10, deadline=15) for name in ("angle", "rebar")]
    solve_id = service.submit({"instance": {"jobs": jobs}})
    open_solve(page, service, solve_id)
    expect(part(page, "headline")).to_have_text("Rules in conflict")
    assert "skip_cost" in service.get(solve_id)["result"]["reason"]
    expect(part(page, "explanation")).to_contain_text(re.compile('"angle" and "rebar".*“Cost of skipping”'))
    for absent in ("downloads", "result", "again"):
        expect(part(page, absent)).to_be_hidden()


def test_a_search_that_found_nothing_offers_more_time(page, service):
    request = {"instance": generated(60), "formulation": "G", "tighten": False, "time_limit": 0.001}
    open_solve(page, service, service.submit(request))
    expect(part(page, "headline")).to_have_text("No schedule found")
    expect(part(page, "again")).to_have_text("Try again for 1 min")


def test_the_page_rides_out_an_absent_service_and_gives_a_failures_cause(page, service):
    solve = service.ended(service.submit({"instance": WEEK}))
    address = f"**/v1/solves/{solve['id']}"
    page.route(address, lambda route: route.abort())
    open_solve(page, service, solve["id"])
    expect(part(page, "trouble")).to_contain_text("not answering")
    failed = solve | {"state": "failed", "error": "The worker died three times.", "result": None}
    page.route(address, lambda route: route.fulfill(json=failed))
    expect(part(page, "explanation")).to_contain_text("The worker died three times.")
    expect(part(page, "trouble")).to_be_empty()


@pytest.mark.long
def test_a_key_is_asked_for_once_and_serves_the_list_downloads_and_deleting(start_service, page):
    service = start_service(api_keys="planner:open-sesame")
    ids = [service.submit({"instance": WEEK | {"name": f"week {week}"}}) for week in range(26)]
    page.goto(f"{service.url}/#/solves")
    for key in ("wrong", "open-sesame"):
        expect(part(page, "refused")).to_be_visible(visible=key != "wrong")
        page.get_by_label("Key", exact=True).fill(key)
        press(page, "Continue")
    expect(page.locator(".solves a")).to_have_count(25)
    press(page, "Show older")
    page.get_by_role("link", name="week 0").click()
    page.reload()
    assert export(page, "Run list in Excel")[1].startswith(b"PK")

    page.once("dialog", lambda confirmation: confirmation.accept())
    press(page, "Delete")
    expect(page.locator(".solves a")).to_have_count(25)
    open_solve(page, service, ids[0])
    expect(page.get_by_role("heading", level=1)).to_have_text("There is no such solve")
    press(page, "Forget key")
    expect(page.get_by_role("dialog")).to_be_visible()
