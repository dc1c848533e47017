"""`duewindow revise` and `duewindow compare`, on saved plans and at a service."""

import json
import re

import openpyxl
import pytest

from tests.cli.running import jobs_json, run

# A, B and C are on time only back to back from 0. Each unit late costs 2.
DUE = ({"due_date": 10}, {"due_date": 20}, {"due_date": 30})
RUSH = {"add": [{"id": "rush", "processing_time": 10, "due_date": 20, "tardiness_cost": 100}]}
CLOCK = {"origin": "2026-10-24T06:00:00+02:00", "time_unit": "hour"}


@pytest.fixture(autouse=True)
def monday(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save("monday.json", jobs_json(*DUE))
    return tmp_path / "monday.json"


def save(name, instance, *arguments):
    ran = run("solve", "-", "--save", name, *arguments, input=instance)
    assert ran.exit_code == 0, ran.stderr
    return ran


def revise(plan, revision, *arguments):
    return run("revise", plan, "-", *arguments, input=json.dumps(revision))


def starts(ran):
    return {row["id"]: row["start"] for row in json.loads(ran.stdout)["schedule"]}


def submitted_id(ran):
    return re.search(r"Submitted as \S+/(\w+)", ran.stderr)[1]


def test_revisions_chain_from_day_to_day():
    files = ("--save", "tuesday.json", "--run-list", "floor.xlsx", "-o", "chart.svg")
    tuesday = revise("monday.json", RUSH, "--now", 5, "--keep-order", *files)
    assert tuesday.stdout.split("\n\n")[-1].splitlines() == [
        "Added   rush (on time)",
        "Gone    done or removed: A",
        "Worse   by cost: B (+20) and C (+20)",
        "Worse   now late: B (10 late) and C (10 late)",
        "Moved   2 of 2 jobs, by up to 10",
        "Change  the jobs in both plans cost 40 more (0 before, 40 now)",
    ]
    assert openpyxl.load_workbook("floor.xlsx").sheetnames[0] == "run list"

    # Tuesday's order no longer binds, so C can go before B.
    urgent = {"change": [{"id": "C", "tardiness_cost": 9}]}
    wednesday = revise("tuesday.json", urgent, "--now", 15, "--save", "wednesday.json", "--json")
    assert starts(wednesday) == {"C": 20, "B": 30}

    assert run("compare", "tuesday.json", "wednesday.json").stdout.splitlines()[:4] == [
        "job  old end  new end  moved by  finishes",
        "C         40       30       -10  on time ",
        "B         30       40       +10  20 late ",
        "",
    ]
    changes = json.loads(run("compare", "monday.json", "wednesday.json", "--json").stdout)
    assert (changes["removed"], changes["moved"]) == (["A"], [{"id": "B", "by": 20}])


def test_a_flag_wins_over_the_revision():
    ran = revise("monday.json", {"now": 25, "keep_order": True}, "--now", 0, "--sequence", "C,B,A", "--json")
    assert list(starts(ran)) == ["C", "B", "A"]


def test_a_move_to_another_line_is_named():
    save(
        "lines.json",
        jobs_json({"due_date": 10, "machines": ["north"]}, machines=[{"id": "north"}, {"id": "south"}]),
    )
    revise("lines.json", {"change": [{"id": "A", "machines": ["south"]}]}, "--save", "moved.json")
    shown = run("compare", "lines.json", "moved.json").stdout
    assert "A    north to south" in shown
    assert "1 to another line" in shown


@pytest.mark.parametrize(
    ("zone", "now", "opening"),
    [
        ({"time_zone": "Europe/Berlin"}, "2026-10-25 04:00", 23),
        ({}, "2026-10-25 04:00", 22),
        ({}, "2026-10-25T04:00Z", 24),
    ],
)
def test_a_time_is_on_the_plans_own_clock(zone, now, opening):
    """In Berlin, the clocks go back during that night."""
    save("dated.json", jobs_json({"due_date": 100}, **CLOCK, **zone))
    ran = revise("dated.json", {"change": [{"id": "A", "due_date": 0}]}, "--now", now, "--json")
    assert starts(ran) == {"A": opening}


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--now", "2026-10-25 02:30"], "the clocks change"),
        (["--now", "25/10/2026"], "--now must be a number or a time"),
        (["--move-cost", "-1"], "(at /move_cost)"),
        (["--save", "dated.json"], "would be overwritten"),
        (["--save", "next.csv"], "--save writes a .json file"),
        (["--save", "next.json", "-o", "next.json"], "would both write"),
        (["nowhere.json"], "cannot read nowhere.json"),
    ],
)
def test_bad_options_are_refused(arguments, words):
    save("dated.json", jobs_json(*DUE, **CLOCK, time_zone="Europe/Berlin"))
    ran = run("revise", "dated.json", *arguments)
    assert (ran.exit_code, words in ran.stderr) == (2, True), ran.stderr


def test_only_a_whole_and_unedited_plan_is_revised(monday):
    saved = monday.read_text()
    for content, words in (
        (json.dumps(json.loads(saved)["result"]), "is no saved plan"),
        (saved.replace('"processing_time":10', '"processing_time":12'), "does not fit the request"),
        (saved.replace('"status":"optimal"', '"status":1'), "result/status cannot be read"),
        (saved[:-20], "monday.json: Broken JSON"),
    ):
        monday.write_text(content)
        ran = run("revise", monday)
        assert (ran.exit_code, words in ran.stderr) == (2, True), ran.stderr


def test_an_infeasible_revision_saves_nothing(tmp_path):
    ran = revise("monday.json", {"change": [{"id": "C", "deadline": 5}]}, "--save", "tuesday.json")
    assert (ran.exit_code, (tmp_path / "tuesday.json").exists()) == (3, False)


def test_at_a_service_a_plan_is_a_solve_or_a_file(service):
    there = ("--url", service.url)
    parent = submitted_id(save("first.json", jobs_json(*DUE), *there))
    ran = revise(parent, RUSH, "--now", 5, "--save", "second.json", *there)
    assert "cost 40 more" in ran.stdout
    child = submitted_id(ran)
    assert service.get(child)["parent"] == parent
    served = service.client.get(f"/v1/solves/{child}/changes").json()
    for old, new in ((parent, child), ("first.json", child), ("first.json", "second.json")):
        assert json.loads(run("compare", old, new, "--json", *there).stdout) == served

    assert starts(revise("second.json", {}, "--now", 25, "--json", *there)) == {"C": 30}
    refused = revise(child, {"remove": ["A"]}, *there)
    assert (refused.exit_code, "(at /remove/0)" in refused.stderr) == (2, True)
    assert "no solve with this id" in run("revise", "0" * 24, *there).stderr
