"""Releasing, versions, and somebody else's release in between."""

import re
from uuid import uuid4

import pytest
from playwright.sync_api import expect

from tests.page.planner import export, job, open_solve, part
from tests.page.reviser import act_on, click, edits, fill_in, four_in_a_row, open_plan, revised, solved


@pytest.fixture
def name(service):
    name = f"mill-{uuid4().hex[:6]}"
    yield name
    service.client.delete(f"/v1/plans/{name}")


@pytest.fixture
def first(service, name):
    return release(service, name, solved(service, {"jobs": four_in_a_row()}))


def release(service, name, solve_id):
    service.client.put(f"/v1/plans/{name}", json={"solve": solve_id}).raise_for_status()
    return solve_id


def in_force(service, name):
    jobs = service.client.get(f"/v1/plans/{name}/request").json()["instance"]["jobs"]
    return {each["id"]: each["processing_time"] for each in jobs}


def says(page, badge):
    expect(part(page, "badge")).to_have_text(badge)
    expect(page.locator(".revise h2")).to_be_visible()


def test_a_plan_is_named_replaced_only_on_purpose_and_can_go_back(page, service, name, first):
    open_plan(page, service, solved(service, {"name": "Forge, São João", "jobs": [job("z", 5, 0, 9)]}))
    says(page, "Not released")
    click(page, "Release")
    expect(page.get_by_label("Name", exact=True)).to_have_value("Forge-Sao-Joao")
    fill_in(page, {"Name$": name}, then="Release")
    expect(page.get_by_role("alert")).to_contain_text(f"{name} exists, and is at version 1")
    assert "z" not in in_force(service, name)
    click(page, "Replace it, as version 2")
    says(page, "Version 2, in force")
    assert export(page, "as CSV")[0] == f"{name}-v2-schedule.csv"

    page.get_by_role("link", name="Plans", exact=True).click()
    card = page.get_by_role("listitem").filter(has_text=name)
    expect(card).to_contain_text(re.compile("Version 2.*1 of 1 order on time"))
    card.get_by_role("link", name=name).click()
    page.get_by_role("link", name="Versions").click()
    page.get_by_role("link", name="Version 1").click()
    says(page, "Version 1, replaced")
    open_solve(page, service, first)  # the address that it had before there were plans
    expect(part(page, "standing")).to_contain_text("This is an old version. Version 2 was released")
    page.once("dialog", lambda question: question.accept())
    click(page, "Put this one back")
    says(page, "Version 3, in force")
    assert list(in_force(service, name)) == list("abcd")


def test_the_plan_follows_releases_but_keeps_edits_through_them_and_a_reload(page, service, name, first):
    page.goto(f"{service.url}/#/plans/{name}")
    says(page, "Version 1, in force")
    second = release(service, name, revised(service, first, add=[job("mes", 5, 0, 99)]))
    says(page, "Version 2, in force")
    expect(part(page, "standing")).to_contain_text("Version 2 has just been released")

    act_on(page, "a", "Remove")
    act_on(page, "d", "Remove")
    release(service, name, revised(service, second, now=5, add=[job("more", 5, 0, 99)]))
    says(page, "Version 2, replaced")
    expect(part(page, "standing")).to_contain_text("It adds more")
    expect(page).to_have_title(re.compile("Version 2, replaced"))
    page.reload()
    expect(part(page, "standing")).to_contain_text("2 edits, made on version 2")
    click(page, "Apply my edits to version 3")
    expect(edits(page)).to_have_text(["Remove d"])
    expect(part(page, "standing")).to_contain_text("Those to a were left out")


def test_a_release_that_is_refused_loses_no_edit_of_any_revision(page, service, name, first):
    page.route(re.compile(r"\?after="), lambda route: None)  # The page does not hear of releases.
    page.goto(f"{service.url}/#/plans/{name}")
    click(page, "Add an order")
    fill_in(page, {"Order id": "rush", "Similar to": "c"})
    click(page, "Revise")
    says(page, "Revision of version 1, not released")
    act_on(page, "rush", "Change")
    fill_in(page, {"Duration": 3})
    with page.expect_navigation():
        click(page, "Revise")
    says(page, "Revision of version 1, not released")

    release(service, name, revised(service, first, change=[{"id": "b", "processing_time": 7}]))
    click(page, "Release as version 2")
    expect(part(page, "standing")).to_contain_text("Somebody has released in between")
    click(page, "Apply my edits to version 2")
    expect(edits(page)).to_contain_text(["Add rush Duration: 3"])
    click(page, "Revise")
    click(page, "Release as version 3")
    says(page, "Version 3, in force")
    expect(part(page, "standing")).to_be_empty()
    assert in_force(service, name) == {"a": 10, "b": 7, "c": 10, "d": 10, "rush": 3}


@pytest.mark.long
def test_a_list_of_stops_that_is_applied_again_keeps_both_planners_changes(page, service, name):
    def stops(*starts):
        return {"machine": {"downtime": [{"start": start, "end": start + 5} for start in starts]}}

    first = release(service, name, solved(service, {"jobs": four_in_a_row(), **stops(100)}))
    page.goto(f"{service.url}/#/plans/{name}")
    click(page, "Add a breakdown")
    fill_in(page, {"Down from": 50, "Running again": 55})
    click(page, "Revise")
    says(page, "Revision of version 1, not released")
    click(page, "The plant")
    page.get_by_role("tab", name="Stops").click()
    fill_in(page, {"From, row 3": 70, "To, row 3": 75})

    release(service, name, revised(service, first, plant=stops(200)))
    click(page, "Apply my edits to version 2")
    says(page, "Version 2, in force")
    click(page, "Revise")
    click(page, "Release as version 3")
    says(page, "Version 3, in force")
    machine = service.client.get(f"/v1/plans/{name}/request").json()["instance"]["machine"]
    assert machine["downtime"] == stops(50, 70, 200)["machine"]["downtime"]
