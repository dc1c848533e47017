"""The planner's tutorial, with two planners and an MES on one plan. It uses each bold control in turn."""

import os
import re
import subprocess

import pytest
from playwright.sync_api import expect

from tests.page.planner import EXAMPLES, part
from tests.page.reviser import bar, drag, fill_in

pytestmark = pytest.mark.long

WEEK = EXAMPLES / "week"
TUTORIAL = (EXAMPLES.parent / "docs" / "tutorials" / "planner.md").read_text()


class Planner:
    def __init__(self, page, controls):
        self.page, self._controls = page, controls

    def control(self, name):
        assert next(self._controls) == name
        dialog = self.page.get_by_role("dialog")
        scope = dialog if dialog.count() else self.page
        found = scope.get_by_label(re.compile(f"^{name}")).and_(scope.locator("input, select"))
        pressed = scope.locator("button, a, summary").filter(has_text=re.compile(f"^{name}( [A-Z].*)?$"))
        return found.or_(pressed).locator("visible=true").first

    def press(self, *names):
        for name in names:
            self.control(name).click()

    def sees(self, badge):
        expect(part(self.page, "badge")).to_have_text(badge)
        expect(self.page.locator(".revise h2")).to_be_visible()

    def update(self, file, day):
        self.press("Update from a file")
        part(self.page, "picker").set_input_files(WEEK / file)
        self.control("The time now").fill(f"2026-12-{day}T06:00")
        expect(self.page.locator("dialog .headline")).to_be_visible()
        self.press("Add to the edits")

    def revise_and_release(self, version):
        self.press("Revise", f"Release as version {version}")
        self.sees(f"Version {version}, in force")


def open_minutes(time):
    """The plan starts at 06:00, and the lines work 16 hours a day."""
    return time // 1440 * 960 + time % 1440


def test_the_first_week(new_page, start_service):
    service = start_service()
    controls = iter(re.findall(r"\*\*(.+?)\*\*", " ".join(TUTORIAL.split())))
    page = new_page()
    you, colleague = Planner(page, controls), Planner(new_page(), controls)

    def rows():
        return {row["id"]: row for row in service.client.get("/v1/plans/filling/schedule").json()["rows"]}

    # Monday
    page.goto(service.url)
    with page.expect_navigation():
        you.press("New plan")
    part(page, "picker").set_input_files([WEEK / f"{name}.csv" for name in ("mon", "changeovers", "shifts")])
    page.get_by_label("When does the plan start").fill("2026-12-21T06:00")
    page.get_by_label("High").fill("100")
    page.get_by_label("Normal").fill("20")
    page.get_by_label("For how much time").select_option("per hour")
    you.press("Read it this way")
    page.get_by_label("At what time is an order due").fill("22:00")
    you.press("Read it this way")
    you.control("Time to search").select_option("10 seconds")
    you.press("Solve")
    you.sees("Not released")
    expect(part(page, "delivery")).to_contain_text("of 60")
    you.control("Colour by").select_option("Customer")
    expect(part(page, "legend")).to_contain_text("Oakline")
    you.press("Orders", "Board", "Release")
    you.control("Name").fill("filling")
    you.press("Release")
    you.sees("Version 1, in force")

    # Tuesday
    you.update("tue.csv", 22)
    you.revise_and_release(2)
    expect(bar(page, "LONG-1")).to_have_class("running")
    expect(page.locator(".plot .done").first).to_be_attached()
    colleague.page.goto(service.url)
    colleague.page.get_by_role("link", name="filling").click()
    colleague.press("Add an order")
    rush = {"Order id": "RUSH-1", "Similar to": "1004008", "Due$": "2026-12-25T22:00"}
    fill_in(colleague.page, rush, then=None)
    colleague.press("Add to the edits")
    colleague.revise_and_release(3)
    you.sees("Version 3, in force")

    # Wednesday
    before = rows()["LONG-1"]
    you.update("wed.csv", 23)
    you.press("Add a breakdown")
    fill_in(page, {"Line": "FILL3", "Running again": "2026-12-23T14:00"}, then=None)
    you.press("Add to the edits", "Revise")
    you.sees("Revision of version 3, not released")
    call = re.search(r"```bash\n(.*?)```", TUTORIAL, re.DOTALL)[1].replace(
        "http://127.0.0.1:8000", service.url
    )
    subprocess.run(["sh", "-ec", call], env=os.environ | {"no_proxy": "127.0.0.1"}, check=True)
    expect(part(page, "standing")).to_contain_text(re.compile("released in between.*It adds MES-1"))
    you.press("Apply my edits to version 4")
    you.revise_and_release(5)
    colleague.sees("Version 5, in force")
    after = rows()
    assert open_minutes(after["LONG-1"]["end"]) - open_minutes(before["end"]) == 8 * 60
    assert after["LONG-1"]["end_at"].startswith("2026-12-24")
    assert {"RUSH-1", "MES-1", "1004200"} <= after.keys()

    # Thursday
    you.update("thu.csv", 24)
    last = [row for row in after.values() if row["machine"] != after["MES-1"]["machine"]][-1]
    page.get_by_role("button", name="Fit").click()
    drag(page, "MES-1", onto=last["id"], along=0.95)
    page.mouse.up()
    expect(page.locator(".dock")).to_contain_text("It breaks no rule")
    you.press("Keep it there")
    you.revise_and_release(6)
    assert rows()["MES-1"]["machine"] == last["machine"]
    assert {"RUSH-1", "1004300"} <= rows().keys()
    you.press("Export")
    with page.expect_download() as started:
        you.press("Run list in Excel")
    assert started.value.suggested_filename == "filling-v6-run-list.xlsx"
    you.press("Run list")
    expect(page.locator(".run-list")).to_contain_text(re.compile("version 6.*MES-1", re.DOTALL))
    page.go_back()
    you.press("Versions")
    expect(page.locator(".versions a")).to_have_count(6)
    assert not list(controls)
