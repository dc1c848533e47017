"""What a planner does on the page, and the small instances that the tests give it."""

import re
from pathlib import Path

from playwright.sync_api import expect

from duewindow.generation import generate

EXAMPLES = Path(__file__).parents[2] / "examples"


def job(job_id, duration, start, end, **rules):
    window = {"window_start": start, "window_end": end}
    costs = {"earliness_cost": 1, "tardiness_cost": 2}
    return {"id": job_id, "processing_time": duration, **window, **costs, **rules}


def generated(jobs):
    return generate(jobs).model_dump(mode="json", exclude_unset=True)


def drop(page, files):
    """Drops files, given as {name: text}, as from a file manager."""
    transfer = page.evaluate_handle(
        """(files) => {
            const transfer = new DataTransfer();
            for (const [name, text] of Object.entries(files)) transfer.items.add(new File([text], name));
            return transfer;
        }""",
        files,
    )
    page.dispatch_event(".drop-zone", "drop", {"dataTransfer": transfer})


def press(page, name):
    page.get_by_role("button", name=name, exact=name == "Solve").click()


def download(page, name):
    with page.expect_download() as started:
        press(page, name)
    return started.value.suggested_filename, started.value.path().read_bytes()


def export(page, name):
    part(page, "downloads").get_by_text("Export", exact=True).click()
    return download(page, name)


def show_view(page, name):
    """Changes the chart's view, and waits until it is drawn."""
    button = part(page, "views").get_by_role("button", name=name)
    button.click()
    expect(button).to_have_attribute("aria-pressed", "true")


def open_solve(page, service, solve_id):
    page.goto(f"{service.url}/#/solves/{solve_id}")


def id_in_address(page):
    page.wait_for_url("**/#/solves/*")
    return page.url.rsplit("/", 1)[1]


def part(page, name):
    return page.locator(f"[data-part={name}]")


def submitted(page, service):
    """Solves what the page shows, and returns the request that the service got."""
    press(page, "Solve")
    solve_id = id_in_address(page)
    expect(part(page, "headline")).to_have_text("Optimal")
    return service.client.get(f"/v1/solves/{solve_id}/request").json()


def fits_the_window(page):
    return page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def pages_printed(page, paper="A4"):
    return len(re.findall(rb"/Type /Page\b", page.pdf(format=paper, landscape=True)))
