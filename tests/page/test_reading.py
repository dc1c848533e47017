"""A table that is not fully understood reaches a schedule through the page's questions."""

import json
from datetime import datetime
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.page.planner import EXAMPLES, download, drop, export, fits_the_window, part, press, submitted

COOIS = (Path(__file__).parents[1] / "cases" / "files" / "coois.csv").read_text()
HEADER = "id,processing_time,due_date,earliness_cost,tardiness_cost"
PASTE = """(field, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text", text);
    field.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
}"""


@pytest.fixture
def page(page, service):
    page.clock.set_fixed_time(datetime(2026, 3, 22, 15))
    page.goto(f"{service.url}/#/new")
    return page


def answer_coois(page):
    drop(page, {"coois.csv": COOIS})
    page.get_by_label("time zone").fill("Europe/Berlin")
    page.get_by_label("When does the plan start").fill("2026-03-23T06:00")
    page.get_by_label("RB-12").evaluate(PASTE, "Material\tRate\r\nRB-12\t48\r\nFL-40\t3,500\r\n")
    expect(page.get_by_label("FL-40")).to_have_attribute("placeholder", "3,500?")  # it could be 3.5 or 3500
    page.get_by_label("FL-40").fill("35")
    page.get_by_label("when an order is late").fill("500")
    page.get_by_label("For how much time").select_option("per day")
    press(page, "Read it this way")
    expect(part(page, "submit")).to_be_visible()


def test_an_erp_export_reaches_a_schedule_and_the_saved_answers_serve_the_api(page, service):
    answer_coois(page)
    expect(page.locator(".summary dd")).to_contain_text(
        [
            "Mon 23 Mar 2026, 06:00 in Europe/Berlin",
            "costs per day",
            "Material description · Order Type · Plant",
        ]
    )
    expect(page.get_by_label("Read Basic start date as")).to_have_value("")  # a release would be a guess
    _, saved = download(page, "Save the answers")
    instance = submitted(page, service)["instance"]
    assert [job["processing_time"] for job in instance["jobs"]] == [150, 138]  # 120 t at 48 t/h, 80.5 at 35
    expect(page.locator(".job")).to_have_count(2)
    expect(part(page, "caption")).to_have_text("Times in Europe/Berlin")

    assert "origin" not in json.loads(saved)
    files = {"file": ("coois.csv", COOIS), "answers": ("answers.json", saved)}
    check = service.client.post("/v1/checks", files=files, data={"origin": "2026-03-23T06:00"}).json()
    assert check["instance"]["jobs"] == instance["jobs"]


def test_tomorrows_export_needs_no_clicks_but_for_what_is_new(page):
    answer_coois(page)
    page.clock.set_fixed_time(datetime(2026, 3, 23, 15))
    page.reload()
    drop(page, {"tuesday.csv": COOIS.replace("120.000", "96.000")})
    expect(part(page, "submit")).to_be_visible()
    expect(part(page, "recalled")).to_contain_text("moved on by 1 day")
    expect(part(page, "preview")).to_contain_text("Tue 24 Mar 2026, 06:00")

    drop(page, {"tuesday.csv": COOIS.replace("FL-40", "AN-50")})
    expect(part(page, "stepTitle")).to_have_text("1 question before solving")
    expect(page.get_by_label("AN-50")).to_be_focused()
    expect(page.get_by_label("RB-12")).to_have_value("48")
    page.set_viewport_size({"width": 360, "height": 740})
    assert fits_the_window(page)

    press(page, "Forget them")
    expect(page.get_by_label("RB-12")).to_have_value("")
    expect(part(page, "recalled")).to_be_hidden()


def test_a_column_and_its_unit_are_chosen_by_their_values(page, service):
    drop(page, {"week.csv": "id,Zqx,due (min),late cost per minute,Qzy\na,2,300,1,red\nb,3,400,1,blue\n"})
    expect(page.get_by_role("row", name="Zqx").locator(".sample")).to_have_text(["2", "3"])
    page.get_by_label("Read Zqx as").select_option("Duration")
    page.get_by_label("Unit of Zqx").select_option("hours")
    expect(part(page, "preview")).to_contain_text("3 h")
    expect(page.get_by_role("row", name="Qzy Please check")).to_be_visible()
    press(page, "Only carry these along")
    expect(part(page, "findings")).not_to_contain_text("Qzy")
    assert [job["processing_time"] for job in submitted(page, service)["instance"]["jobs"]] == [120, 180]


def test_statuses_are_ticked_and_a_bad_answer_can_be_corrected(page):
    rows = "a,5 min,23.03.2026 09:00,0,1,Open\nb,5 min,23.03.2026 10:00,0,1,Done\n"
    drop(page, {"week.csv": f"{HEADER} per hour,status\n{rows}"})
    expect(page.get_by_label("Done")).not_to_be_checked()
    press(page, "Read it this way")
    page.get_by_label("When does the plan start").fill("2026-03-23T06:00")
    page.get_by_label("time zone").fill("Mars")
    press(page, "Read it this way")
    expect(part(page, "findings")).to_contain_text("Mars")
    page.get_by_label("time zone").fill("UTC")
    page.get_by_label("time zone").press("Enter")
    expect(page.locator(".preview tbody td:first-child")).to_have_text(["a"])


def test_new_orders_keep_the_setups_and_a_returning_schedule_is_the_starting_order(page, service):
    example = {name: (EXAMPLES / name).read_text() for name in ("jobs.csv", "setups.csv")}
    drop(page, example)
    submitted(page, service)
    name, schedule = export(page, "CSV")
    page.get_by_role("link", name="New plan").click()
    drop(page, example)
    expect(part(page, "submit")).to_be_visible()
    drop(page, {name: schedule.decode()})
    expect(page.get_by_label(f"What {name} holds")).to_have_value("initial_sequence")
    drop(page, {"tuesday.csv": example["jobs.csv"]})
    expect(page.get_by_role("heading", level=1)).to_have_text("tuesday.csv")
    request = submitted(page, service)
    assert request["instance"]["setup_times"][0][1] == 2
    assert request["initial_sequence"] == [line.split(",")[1] for line in schedule.decode().splitlines()[1:]]


def test_shifts_and_downtime_are_dropped_too_and_times_are_local_across_a_clock_change(page, service):
    tables = {
        "shifts.csv": "days,start,end\nMon-Fri,06:00,14:00\n",
        "orders.csv": f"{HEADER}\na,60 min,2026-10-25T01:30:00Z,0,1\nb,60 min,2026-10-26T08:00:00Z,1,1\n",
        "holidays.csv": "start,end\n2026-10-23 06:00,2026-10-23 10:00\n",
        "answers.json": json.dumps(
            {"origin": "2026-10-23T06:00", "time_zone": "Europe/Berlin", "cost_per": "hour"}
        ),
    }
    drop(page, tables)
    for words in ("Mon\N{EN DASH}Fri 06:00", "1 stop", "25 Oct 2026, 02:30 UTC+01:00", "26 Oct 2026, 09:00"):
        expect(part(page, "preview")).to_contain_text(words)
    press(page, "Change the start")
    page.get_by_label("When does the plan start").fill("2026-10-22T07:00")
    expect(part(page, "submit")).to_be_hidden()
    press(page, "Read it this way")
    instance = submitted(page, service)["instance"]
    assert instance["origin"] == "2026-10-22T07:00:00+02:00"
    assert (len(instance["machine"]["shifts"]), len(instance["machine"]["downtime"])) == (1, 1)


def test_orders_on_several_lines_are_previewed_with_their_table_of_lines(page):
    orders = f"{HEADER},line\na,5,10,1,1,north\na,8,,,,south\nb,5,10,1,1,south\n"
    drop(page, {"orders.csv": orders})
    expect(part(page, "findings")).to_contain_text("is one job")
    expect(part(page, "submit")).to_be_visible()
    drop(page, {"orders.csv": orders, "lines.csv": "line\nnorth\nsouth\nspare\n"})
    expect(part(page, "preview")).to_contain_text("spare")
    drop(page, {"orders.csv": orders, "lines.csv": "line\nnorth\n"})
    expect(page.get_by_text("is not in the table of lines")).to_be_visible()


def test_a_schedule_past_the_regular_stops_is_warned_of_before_and_after_solving(page, service):
    nights = "start,end\n8,24\n32,48\n56,72\n"
    drop(page, {"orders.csv": f"{HEADER}\nlong,13,10,1,1\n", "downtime.csv": nights})
    expect(part(page, "findings")).to_contain_text("regular stops")
    submitted(page, service)
    expect(part(page, "warning")).to_contain_text("this schedule runs until 85")


def test_a_guess_is_not_preselected_and_words_in_place_of_dates_are_asked_about(page, service):
    table = (
        "Order,Hours,Leverdatum,Status\nA,2,2026-03-24 14:00,Open\nB,1,ASAP,Vrij\nC,1,2026-03-25 14:00,Done\n"
    )
    drop(page, {"orders.csv": table})
    expect(page.get_by_label("Which column holds the due date")).to_have_value("")
    page.get_by_label("Which column holds the due date").select_option("Leverdatum")
    press(page, "Read it this way")
    expect(page.get_by_label("Done", exact=True).locator("option:checked")).to_have_text("no")
    expect(page.get_by_label("Vrij", exact=True)).to_have_value("")
    page.get_by_label("Vrij", exact=True).select_option("yes")
    press(page, "Read it this way")
    page.get_by_label("ASAP", exact=True).select_option("as soon as possible: the plan's start")
    page.get_by_label("time zone").fill("UTC")
    page.get_by_label("When does the plan start").fill("2026-03-23T06:00")
    page.get_by_label("when an order is late").fill("5")
    press(page, "Read it this way")
    jobs = submitted(page, service)["instance"]["jobs"]
    assert [(job["id"], job["due_date"][:13]) for job in jobs] == [
        ("A", "2026-03-24T14"),
        ("B", "2026-03-23T06"),
    ]


def test_warnings_have_no_timestamps_code_names_or_advice_on_options(page):
    drop(page, {"orders.csv": f"{HEADER},Locked,Konventionalstrafe\na,90 min,2026-03-23 06:30,0/h,1/h,x,5\n"})
    page.get_by_label("When does the plan start").fill("2026-03-23T06:00")
    page.get_by_label("time zone").fill("Europe/Berlin")
    page.get_by_label("time zone").press("Enter")
    findings = part(page, "findings")
    expect(findings).to_contain_text("07:30 at the earliest")
    expect(findings).to_contain_text('"Locked" goes into metadata')
    for text in ("T07:30", "option", "_cost", "_fee"):
        expect(findings).not_to_contain_text(text)
