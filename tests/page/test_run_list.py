"""The run list on a screen at the line: its fixed address, a read-only key, and a phone."""

import pytest
from playwright.sync_api import expect

from tests.page.planner import download, fits_the_window, part
from tests.servers import Service
from tests.service.planning import Plan, job, order

LINE = "L2 / süd"


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    keys = {"api_keys": "mill:mill-key", "read_only_keys": "mill:screen-key"}
    with Service(tmp_path_factory.mktemp("screen"), threads=1, **keys).running() as service:
        yield service


@pytest.mark.long
def test_a_lines_address_follows_the_version_in_force_on_a_phone(page, service):
    jobs = [
        job("a", 10, machines=[LINE]),
        job("b", 15, machines=[LINE], after=["a"]),
        job("c", 10, machines=["L10"]),
    ]
    plan = Plan(service, {"instance": {"jobs": jobs, "machines": [{"id": "L10"}, {"id": LINE}]}})
    page.set_viewport_size({"width": 360, "height": 700})
    page.goto(f"{service.url}/#/plans/{plan.name}/run-list")
    page.locator("#key-dialog [name=key]").fill("screen-key")
    page.keyboard.press("Enter")
    expect(page.locator(".day")).to_have_text([LINE, "L10"])
    page.get_by_role("combobox", name="Line").select_option(LINE)
    assert page.url.endswith("/run-list/L2%20%2F%20s%C3%BCd")
    page.reload()
    names = page.locator("td[data-name=Job]")
    expect(names).to_have_text(["a", "b"])

    rush = job("rush", 1000, machines=[LINE], after=["b"])
    plan.revise(order("rush", add=[rush], now=5))
    expect(names).to_have_text(["a", "b", "rush"])
    expect(page.locator(".run-list h1 + p")).to_contain_text(f"{plan.name}, version 2")
    rows = part(page, "days").locator("tbody tr")
    assert [row.get_attribute("data-marks") for row in rows.all()] == ["running", "late", ""]
    expect(rows.nth(1).locator("[data-name='Late by']")).to_have_text("5")
    assert fits_the_window(page) and part(page, "days").evaluate(
        "days => days.scrollWidth <= days.clientWidth"
    )
    page.set_viewport_size({"width": 1200, "height": 700})
    assert download(page, "Excel to print")[0] == f"{plan.name}-v2-L2-sud-run-list.xlsx"

    address = page.url
    page.goto(f"{service.url}/#/solves/{plan.first}/run-list/L10")
    expect(page.locator("main .notice")).to_contain_text("version 1: replaced by version 2")
    page.get_by_role("link", name="Open the list in force").click()
    expect(page.locator("main .notice")).to_have_count(0)
    page.goto(address)
    expect(names).to_have_count(3)
    service.client.delete(plan.address)
    expect(page.get_by_role("alert")).to_contain_text("This list may be out of date.")
    plan.put(plan.first)
    expect(names).to_have_text(["a", "b"])
    expect(page.get_by_role("alert")).to_have_count(0)
