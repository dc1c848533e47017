"""From a file to a solve, in Chromium against the real service."""

import json

import pytest
from playwright.sync_api import expect

from tests.page.planner import EXAMPLES, download, drop, fits_the_window, job, part, press, submitted

HEADER = "id,processing_time,due_date,earliness_cost,tardiness_cost"


@pytest.fixture
def page(page, service):
    page.goto(f"{service.url}/#/new")
    return page


def test_the_page_allows_only_its_own_scripts_and_serves_only_its_own_files(service):
    policy = service.client.get("/").headers["Content-Security-Policy"]
    assert "default-src 'none'" in policy
    assert "unsafe" not in policy
    for path in ("/examples/client.py", "/examples/none.json", "/static/%2e%2e/__init__.py"):
        assert service.client.get(path).status_code == 404


def test_an_example_is_solved_and_drawn(page):
    press(page, "Example: twelve jobs")
    press(page, "Solve")
    expect(part(page, "headline")).to_have_text("Optimal")
    expect(page.locator(".job")).to_have_count(12)


def test_the_preview_of_a_plant_shows_its_lines_and_where_each_job_may_run(page):
    press(page, "Example: a bottling plant")
    for words in (
        "Line flexi",
        "18:00 · Its own setups",
        "fast, glass (",
        "may be skipped for",
    ):
        expect(part(page, "preview")).to_contain_text(words)


def test_the_chosen_formulation_and_time_are_used(page, service):
    drop(page, {"week.csv": f"{HEADER}\na,5,10,1,1\nb,5,10,1,1\n"})
    page.get_by_label("Formulation").select_option("BG")
    page.get_by_label("Time to search").select_option("5 minutes")
    request = submitted(page, service)
    assert (request["formulation"], request["time_limit"]) == ("BG", 300)


def test_formulations_that_do_not_fit_are_withheld_with_the_reason(page):
    page.set_viewport_size({"width": 360, "height": 740})
    press(page, "Example: a bar mill")
    expect(part(page, "preview")).to_contain_text("Mon 23 Mar 2026, 08:00")
    expect(page.locator("option[value=IT]")).to_be_disabled()
    expect(part(page, "misfits")).to_contain_text("downtime")
    assert fits_the_window(page)


def test_the_template_can_be_downloaded_and_solved(page, service):
    name, content = download(page, "Download the template")
    part(page, "picker").set_input_files({"name": name, "mimeType": "", "buffer": content})
    assert submitted(page, service)["instance"]["jobs"]


def test_two_files_dropped_in_any_order_are_told_apart(page, service):
    drop(page, {name: (EXAMPLES / name).read_text() for name in ("setups.csv", "jobs.csv")})
    instance = submitted(page, service)["instance"]
    assert instance["setup_times"][0][1] == 2
    expect(page.get_by_role("heading", level=1)).to_contain_text("jobs")


def test_errors_name_their_rows_and_a_corrected_file_clears_them(page):
    drop(page, {"week.csv": f"{HEADER}\na,5,10,1,1\nb,soon,10,1,1\nc,5,10,-1,1\n"})
    places = page.locator(".findings td:first-child")
    expect(places).to_have_text(["row 3, column B (processing_time)", "row 4, column D (earliness_cost)"])
    expect(part(page, "submit")).to_be_hidden()
    drop(page, {"week.csv": f"{HEADER}\na,5,10,1,1\n"})
    expect(part(page, "submit")).to_be_visible()
    expect(places).to_have_count(0)


def test_errors_in_json_name_their_jobs(page):
    drop(page, {"week.json": json.dumps({"jobs": [job("a", 5, 1, 9), job("b", -5, 1, 9)]})})
    expect(page.locator(".findings td:first-child")).to_have_text("job 2, processing_time")


def test_a_warning_stands_under_its_job(page):
    drop(page, {"week.csv": f"{HEADER}\na,5,10,1,1\n<b>free</b>,5,20,0,0\nc,5,30,1,1\n"})
    expect(page.locator(".findings td:first-child")).to_contain_text("row 3")
    expect(page.locator(".preview .warned")).to_contain_text(["<b>free</b>", "Warning:"])
    expect(part(page, "submit")).to_be_visible()


def test_what_a_file_leaves_open_is_asked_and_the_answers_are_used(page, service):
    drop(page, {"week.csv": f"{HEADER}\na,60,03/04/2026 10:00,1,1\n"})
    expect(page.get_by_label("time zone")).to_have_value("America/Sao_Paulo")
    expect(page.get_by_label("decimal mark")).to_have_count(0)
    page.get_by_label("When does the plan start").fill("2026-04-03T06:00")
    page.get_by_label("Which day is 03/04/2026").select_option("3 April (day first)")
    page.get_by_label("durations and costs").select_option("minutes")
    press(page, "Read it this way")
    expect(part(page, "preview")).to_contain_text("Fri 3 Apr 2026, 10:00")
    expect(part(page, "preview")).to_contain_text("in America/Sao_Paulo")
    assert submitted(page, service)["instance"]["origin"] == "2026-04-03T06:00:00-03:00"
