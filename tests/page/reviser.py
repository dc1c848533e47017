"""What a planner does to revise a plan on the page."""

import re

from playwright.sync_api import expect

from tests.page.planner import job, open_solve

BERLIN = {"origin": "2026-03-27T06:00:00+01:00", "time_zone": "Europe/Berlin"}


def four_in_a_row(**rules):
    """a, b, c and d take 10 each and are due at 10, 20, 30 and 40, so that order costs nothing."""
    dues = {"a": 10, "b": 20, "c": 30, "d": 40}
    return [job(name, 10, due, due, **rules.get(name, {})) for name, due in dues.items()]


def revised(service, solve_id, **revision):
    response = service.client.post(f"/v1/solves/{solve_id}/revisions", json=revision)
    return service.ended(response.raise_for_status().json()["id"])["id"]


def solved(service, instance):
    return service.ended(service.submit({"instance": instance}))["id"]


def open_plan(page, service, solve_id):
    open_solve(page, service, solve_id)
    expect(page.get_by_role("heading", name="Revise this plan")).to_be_visible()
    return solve_id


def click(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def bar(page, order):
    return page.locator(f".plot [data-id='{order}']")


def act_on(page, order, action):
    bar(page, order).focus()
    page.locator(".dock").get_by_role("button", name=action, exact=True).click()


def fill_in(page, values, then="Add to the edits"):
    """Fills the open dialog's fields, each named by the start of its label, and presses a button."""
    dialog = page.get_by_role("dialog")
    for label, value in values.items():
        field = dialog.get_by_label(re.compile(f"^{label}")).first
        if field.evaluate("field => field.tagName") == "SELECT":
            field.select_option(value)
        else:
            field.fill(str(value))
    if then:
        dialog.get_by_role("button", name=then, exact=True).click()


def edits(page):
    return page.locator(".edits li > p")


def next_plan(page, service, button="Revise"):
    """Presses the button, and returns the new plan's jobs and rows by id once the page shows it."""
    before = page.url
    click(page, button)
    page.wait_for_url(lambda url: url != before)
    expect(page.get_by_role("heading", name="Revise this plan")).to_be_visible()
    solve_id = page.url.rsplit("/", 1)[1]
    solve, request = service.get(solve_id), service.client.get(f"/v1/solves/{solve_id}/request").json()
    assert solve["parent"] == before.rsplit("/", 1)[1]
    return tuple(
        {entry["id"]: entry for entry in entries}
        for entries in (request["instance"]["jobs"], solve["result"]["schedule"])
    )


def request_shown(page, service):
    return service.client.get(f"/v1/solves/{page.url.rsplit('/', 1)[1]}/request").json()


def revisions_of(service, solve_id):
    listed = service.client.get("/v1/solves").json()["items"]
    return [solve["id"] for solve in listed if solve.get("parent") == solve_id]


def drag(page, order, onto, along=None):
    """Drags an order's bar to the row of another, and holds it there: straight, or to a share `along` it."""
    bar(page, onto).scroll_into_view_if_needed()
    start = bar(page, order).locator("rect.early, rect.on-time, rect.late").first.bounding_box()
    x, aimed_at = start["x"] + start["width"] / 2, None
    page.mouse.move(x, start["y"] + start["height"] / 2)
    page.mouse.down()
    # The dock changes its height as the drag goes on, which can scroll the page.
    while (target := bar(page, onto).locator("rect.row").bounding_box()) != aimed_at:
        x = x if along is None else target["x"] + along * target["width"]
        page.mouse.move(x, target["y"] + target["height"] / 2, steps=3)
        aimed_at = target


def drop_on_plan(page, files):
    page.evaluate(
        """(files) => {
            const dataTransfer = new DataTransfer();
            for (const [name, text] of Object.entries(files)) dataTransfer.items.add(new File([text], name));
            document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
        }""",
        files,
    )


def proposals(page, group):
    return page.get_by_role("group", name=group).locator("li > label:first-child")
