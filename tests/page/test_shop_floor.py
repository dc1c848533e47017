"""The table, the run list, the chart on paper, and what a revision changed."""

import re

import pytest
from playwright.sync_api import expect

from tests.page.planner import (
    drop,
    export,
    fits_the_window,
    id_in_address,
    job,
    open_solve,
    pages_printed,
    part,
    press,
    show_view,
)

MARKUP = "<img src=x onerror=alert(1)>"
BERLIN = {"origin": "2026-10-24T06:00:00+02:00", "time_unit": "hour", "time_zone": "Europe/Berlin"}


def solved(service, instance, **options):
    return service.ended(service.submit({"instance": instance, **options}))["id"]


def revised(service, parent, **revision):
    accepted = service.client.post(f"/v1/solves/{parent}/revisions", json=revision).raise_for_status()
    return service.ended(accepted.json()["id"])["id"]


@pytest.fixture(scope="module")
def plant(service):
    """Line m makes an order every two hours, through the night in which the clocks go back."""
    jobs = [
        job(
            f"o-{k}",
            2,
            2 * k,
            2 * k,
            machines=["m"],
            metadata={"Customer": f"Firm {k % 7}", "Tonnes": str(k)},
        )
        for k in range(1, 61)
    ]
    jobs += [
        job("side", 3, 0, 20, machines=["n"], release=17, deadline=20, metadata={"Customer": MARKUP}),
        job("spare", 9, 0, 1, skip_cost=1),
    ]
    machines = [{"id": "m", "frozen": [each["id"] for each in jobs[:60]]}, {"id": "n"}]
    return solved(service, {"name": "plant", "jobs": jobs, "machines": machines, **BERLIN})


def table_rows(page):
    return part(page, "table").locator("tbody tr:not(.spacer)")


def column(page, name):
    headings = part(page, "headings").locator("th")
    expect(headings.filter(has_text=name).first).to_be_attached()
    return table_rows(page).locator(f"td:nth-child({headings.all_text_contents().index(name) + 1})")


def test_the_table_is_local_sorts_by_number_and_picks_the_charts_job(page, service, plant):
    open_solve(page, service, plant)
    expect(table_rows(page).nth(9).locator("td")).to_have_text(
        [
            *("10", "o-10", "m", "Sun 25 Oct, 00:00", "Sun 25 Oct, 02:00 UTC+02:00", "on time"),
            *("Firm 3", "10", "Sun 25 Oct, 02:00 UTC+02:00", "0"),
        ]
    )
    for _ in ("rising", "falling"):
        press(page, "Tonnes")
    expect(column(page, "Order").first).to_have_text("o-60")
    column(page, "Order").first.click()
    expect(page.locator(".job.current")).to_have_attribute(
        "aria-label", re.compile("^o-60\nCustomer: Firm 4\n")
    )
    page.locator(".job").first.focus()
    expect(page.locator(".picked button")).to_have_text("o-1")
    expect(page.locator(".picked")).to_be_visible()
    page.get_by_label("Side by side").check()
    chart, table = (part(page, name).bounding_box() for name in ("chart", "table"))
    assert chart["y"] == table["y"] and chart["x"] + chart["width"] < table["x"]
    page.set_viewport_size({"width": 360, "height": 800})
    assert fits_the_window(page)


def test_one_search_serves_chart_and_table_and_knows_the_carried_columns(page, service, plant):
    open_solve(page, service, plant)
    page.get_by_label("Find an order").fill("FIRM o-6")
    expect(column(page, "Order")).to_have_text(["o-6", "o-60"])
    expect(part(page, "tally")).to_have_text("2 of 62 orders")
    page.keyboard.press("Enter")
    expect(page.locator(".job.current")).to_have_attribute("aria-label", re.compile("^o-60\n"))
    page.get_by_label("Search the table").fill("onerror")
    expect(column(page, "Customer")).to_have_text([MARKUP])
    expect(page.get_by_label("Find an order")).to_have_value("onerror")


@pytest.mark.long
def test_a_table_of_2000_jobs_holds_only_the_rows_in_view(page, service):
    jobs = [job(k, 1, k, k) for k in range(1, 2001)]
    open_solve(page, service, solved(service, {"jobs": jobs, "frozen": list(range(1, 2001))}))
    expect(part(page, "tally")).to_have_text("2,000 orders")
    part(page, "pane").evaluate("pane => pane.scrollTop = pane.scrollHeight")
    expect(column(page, "End").last).to_have_text("2,000")
    assert table_rows(page).count() < 60


@pytest.mark.long
def test_the_chart_prints_every_bar_whole_on_its_page(page, service, plant):
    with page.expect_response(lambda response: response.url.endswith("?view=board")) as paper:
        open_solve(page, service, plant)
    sheets = paper.value.text().count('class="sheet"')
    assert sheets <= pages_printed(page, "Letter") <= 1 + sheets  # The figures may have a page to themselves.
    show_view(page, "Orders")
    # The figures, three pages for line m, and the two short parts after the last of them or on one more.
    assert 4 <= pages_printed(page, "Letter") <= 5
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    names = page.locator(".pages text[font-weight='600']")
    expect(names).to_have_text([*(f"o-{k}" for k in range(1, 61)), "side", "spare"])
    expect(page.locator(".pages").get_by_text("Skipped", exact=True).last).to_be_visible()
    bars_in_frame = page.locator(".pages .printed-job rect.on-time").evaluate_all(
        """(bars) => bars.filter((bar) => {
            const [box, page] = [bar, bar.closest("figure")].map((each) => each.getBoundingClientRect());
            const labels = bar.ownerSVGElement.ownerSVGElement.x.baseVal.value / 1301;
            const isAcross = box.left >= page.left + labels * page.width && box.right <= page.right;
            return box.width > 10 && isAcross && box.bottom <= page.bottom;
        }).length"""
    )
    assert bars_in_frame == 61
    page.set_viewport_size({"width": 700, "height": 900})
    page.goto(f"{service.url}/v1/solves/{plant}/gantt.svg")
    assert page.evaluate("document.documentElement.getBoundingClientRect().width") == 700


def test_the_run_list_is_chosen_by_line_and_day_and_prints_on_so_many_pages(page, service, plant):
    open_solve(page, service, plant)
    page.get_by_role("link", name="Run list").click()
    days = page.locator(".day")
    expect(days).to_have_count(8)
    expect(part(page, "days")).to_contain_text("Skipped, not to be made: spare")
    page.get_by_label("A page for each day").check()
    assert pages_printed(page) == 8
    page.get_by_role("combobox", name="Day").select_option("2026-10-25")
    expect(days).to_have_text(["m · Sun 25 Oct 2026", "n · Sun 25 Oct 2026"])
    page.get_by_role("combobox", name="Line").select_option("n")
    page.get_by_label("Tonnes").uncheck()
    expect(page.locator(".days td")).to_have_text(
        ["1", "side", MARKUP, "Sat 23:00", "02:00 CEST", "", "02:00 CEST", "Continued."]
    )
    page.set_viewport_size({"width": 360, "height": 800})
    assert fits_the_window(page)


def test_the_workbook_to_print_can_be_dropped_as_the_starting_order(page, service):
    open_solve(page, service, solved(service, {"jobs": [job("a", 5, 0, 20), job("b", 5, 0, 5)]}))
    name, workbook = export(page, "Run list in Excel")
    page.goto(f"{service.url}/#/new")
    drop(
        page,
        {"orders.csv": "id,processing_time,due_date,tardiness_cost,earliness_cost\na,5,20,1,0\nb,5,5,1,0"},
    )
    expect(part(page, "settings")).to_be_visible()
    part(page, "picker").set_input_files({"name": name, "mimeType": "application/zip", "buffer": workbook})
    expect(part(page, "chosen")).to_contain_text("orders.csv")
    expect(part(page, "chosen").get_by_role("combobox")).to_have_value("initial_sequence")
    press(page, "Solve")
    request = service.client.get(f"/v1/solves/{id_in_address(page)}/request").json()
    assert request["initial_sequence"] == ["b", "a"]


def test_a_revision_shows_what_changed_and_does_without_a_parent_that_is_gone(page, service):
    jobs = [job("done", 10, 0, 10), job("pushed", 10, 0, 20), job("eased", 10, 0, 25)]
    parent = solved(service, {"name": "shop floor", "jobs": jobs})
    rush = job("rush", 5, 0, 15, deadline=15)
    child = revised(
        service, parent, now=5, add=[rush], change=[{"id": "eased", "window_end": 99}], keep_order=True
    )
    grandchild, sibling = revised(service, child), revised(service, parent)
    page.goto(f"{service.url}/#/solves")
    links = page.locator(".solves tbody tr:nth-child(-n+4) td:first-child")
    expect(links).to_have_text(["shop floor", "Revision 1", "Revision 2", "Revision 3of the plan"])
    assert [link.get_attribute("href")[9:] for link in links.locator("a").all()] == [
        *(parent, child, grandchild, sibling)
    ]
    outcomes = page.locator(".solves tbody tr:nth-child(-n+2) .outcome")
    expect(outcomes).to_have_text(["Optimal", "Optimal for this revision"])

    open_solve(page, service, child)
    expect(part(page, "headline")).to_have_text("Optimal for the kept order")
    # Being 5 late, at 2 a unit, has passed from one job to the other.
    expect(part(page, "changes").locator(".figure")).to_have_text("Same cost")
    expect(part(page, "changes").locator("details")).to_have_text(
        [
            *("Now late1pushed5 late", "No longer late1easedon time", "Added1rushon time"),
            *("Started or removed1done", "Moved2pushed5 latereased5 later"),
        ]
    )
    expect(column(page, "Change")).to_have_text(["", "new", "5 later", "5 later"])
    expect(column(page, "Finishes").first).to_have_text("running, on time")
    expect(page.locator(".job .before")).to_have_count(2)
    part(page, "changes").get_by_role("button").first.click()
    expect(part(page, "tip")).to_contain_text("Old end20")
    expect(page.get_by_role("link", name="Open the solve before")).to_have_attribute(
        "href", f"#/solves/{parent}"
    )

    service.client.delete(f"/v1/solves/{parent}")
    page.reload()
    expect(part(page, "changes")).to_contain_text("has expired, was deleted")
    expect(page.locator(".job")).to_have_count(3)
    expect(page.locator(".job .before, [role=alert]:visible")).to_have_count(0)


def test_searching_on_keeps_a_revision_with_its_plan_and_its_rules(page, service):
    parent = solved(service, {"jobs": [job("a", 10, 0, 10), job("b", 10, 0, 20)]})
    child = service.get(revised(service, parent, keep_order=True, stall_limit=1))
    unproved = child | {"result": child["result"] | {"status": "feasible", "gap": 0.5}}
    page.route(f"**/v1/solves/{child['id']}", lambda route: route.fulfill(json=unproved))
    open_solve(page, service, child["id"])
    with page.expect_navigation():
        press(page, "Keep searching")
    request = service.client.get(f"/v1/solves/{id_in_address(page)}/request").json()
    assert service.ended(id_in_address(page))["parent"] == child["id"]
    assert [kept["id"] for kept in request["imposed"]["jobs"]] == ["a", "b"]
    assert "stall_limit" not in request
