"""The plant is seen and changed on the page, for a new plan and in a revision."""

import re

import pytest
from playwright.sync_api import expect

from tests.page.planner import fits_the_window, job, press, submitted
from tests.page.reviser import click, edits, fill_in, next_plan, open_plan, request_shown, revised, solved

ORDERS = """\
Order\tDuration (min)\tDue\tFamily\tWidth
A\t60\t02.03.2026 09:00\tred\t1200
B\t60\t02.03.2026 12:00\tblue\t1500
"""


def cell(page, table, label, row):
    return page.get_by_role("table", name=table).get_by_label(re.compile(rf"^{label}( \(.*\))?, row {row}$"))


def paste(cell, text):
    cell.focus()
    cell.evaluate(
        """(cell, text) => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text", text);
            cell.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
        }""",
        text,
    )


def open_tab(page, name):
    page.get_by_role("tab", name=name).click()


def test_a_small_plant_starts_without_a_file(page, service):
    page.goto(f"{service.url}/#/new")
    press(page, "Type or paste the orders")
    paste(cell(page, "Orders", "Order", 1), ORDERS)
    cell(page, "Orders", "Due", 2).press("Enter")
    for key in ("C", "Tab", "3", "0"):
        page.keyboard.press(key)
    cell(page, "Orders", "Family", 3).fill("red")
    cell(page, "Orders", "Width", 3).fill("900")
    click(page, "Read these orders")
    page.get_by_label("time zone").fill("Europe/Berlin")
    page.get_by_label("When does the plan start").fill("2026-03-02T06:00")
    page.get_by_label("when an order is late").fill("50")
    page.get_by_label("For how much time").select_option("per hour")
    press(page, "Read it this way")

    click(page, "The plant")
    cell(page, "Lines", "Line", 1).fill("L1")
    cell(page, "Lines", "Line", 2).fill("L2")
    open_tab(page, "Shifts")
    paste(
        cell(page, "Shifts", "Line", 1), "Line\tDays\tFrom\tTo\n\tMon-Fri\t6:00\t14\nL2\tSa\t06:00\t25:00\n"
    )
    open_tab(page, "Attribute rules")
    paste(cell(page, "Attribute rules", "Attribute", 1), "Width\t\t\t0\t\t20")
    click(page, "Use this plant")
    expect(cell(page, "Shifts", "Days", 2)).to_be_focused()
    cell(page, "Shifts", "Days", 2).fill("Saturday")
    page.set_viewport_size({"width": 360, "height": 740})
    click(page, "Use this plant")
    expect(cell(page, "Shifts", "To", 2)).to_have_accessible_description(re.compile("^This must be a time"))
    assert fits_the_window(page)
    cell(page, "Shifts", "To", 2).fill("12:00")
    click(page, "Use this plant")
    expect(page.get_by_text("Changed here:")).to_contain_text("Attribute rules · Shifts on all lines")

    instance = submitted(page, service)["instance"]
    week = {"days": ["mon", "tue", "wed", "thu", "fri"], "start": "06:00", "end": "14:00"}
    saturday = {"days": ["sat"], "start": "06:00", "end": "12:00"}
    assert [line["shifts"] for line in instance["machines"]] == [[week], [week, saturday]]
    assert [entry["attributes"] for entry in instance["jobs"]] == [{"Width": w} for w in (1200, 1500, 900)]
    assert not any("Width" in entry.get("metadata", ()) for entry in instance["jobs"])
    assert instance["setup_rules"][0].items() >= {"attribute": "Width", "rises_over": 0, "time": 20}.items()


def test_a_revision_changes_only_what_the_planner_has_changed(page, service):
    jobs = [job(name, 10, 0, due, family=name) for name, due in [("a", 10), ("b", 25), ("c", 40)]]
    plant = {"changeovers": [{"from": "*", "to": "*", "time": 5}], "machines": [{"id": "L1"}]}
    open_plan(page, service, revised(service, solved(service, {"jobs": jobs, **plant}), now=5))
    click(page, "The plant")
    expect(cell(page, "Lines", "Set up for the family", 1)).to_have_value("a")
    open_tab(page, "Changeovers")
    paste(cell(page, "Changeovers", "From", 2), "a\tb\t2\t\tx")
    click(page, "Move up: row 2")
    click(page, "Add to the edits")
    expect(cell(page, "Changeovers", "Time", 1)).to_have_accessible_description(re.compile("no meaning"))
    cell(page, "Changeovers", "Forbidden", 1).fill("")
    page.get_by_role("tab", name="Changeovers").press("ArrowLeft")
    paste(cell(page, "Stops", "From", 1), "22\t30")
    click(page, "Add to the edits")
    expect(edits(page)).to_have_text(["Change the plant Changeovers · Stops on L1"])
    click(page, "Edit: Change the plant")
    expect(page.get_by_role("tab")).to_contain_text(["Stops 1", "Changeovers 2"])
    click(page, "Cancel")
    _, rows = next_plan(page, service)
    assert {name: row["end"] for name, row in rows.items()} == {"b": 22, "c": 45}


@pytest.mark.long
def test_the_wear_is_carried_on_unless_it_is_corrected(page, service):
    jobs = [job(name, 10, 0, 10 * k + 10, attributes={"tonnes": 40}) for k, name in enumerate("abc")]
    campaign = {"reset_time": 7, "limits": [{"of": "tonnes", "max": 200, "used": 10}]}
    open_plan(page, service, solved(service, {"jobs": jobs, "machine": {"campaign": campaign}}))

    def limit_after(values, now):
        click(page, "The plant")
        open_tab(page, "Campaigns")
        for label, value in values.items():
            cell(page, "Limits", label, 1).fill(str(value))
        click(page, "Add to the edits")
        click(page, "Set the time now")
        fill_in(page, {"The time now": now})
        next_plan(page, service)
        [limit] = request_shown(page, service)["instance"]["machine"]["campaign"]["limits"]
        return limit["max"], limit["used"]

    assert limit_after({"At most": 150}, now=5) == (150, 50)
    assert limit_after({"Used": 0}, now=6) == (150, 0)
    click(page, "Add an order")
    fill_in(page, {"Order id": "rush", "Duration": 5, "tonnes": 25})
    assert next_plan(page, service)[0]["rush"]["attributes"] == {"tonnes": 25}
