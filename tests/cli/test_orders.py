"""`duewindow revise --orders` and `--check`."""

import json
from pathlib import Path

import pytest

from tests.cli.running import jobs_json, run

REVISE = ("revise", "monday.json", "--orders", "book.csv")


@pytest.fixture(autouse=True)
def monday(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run("solve", "-", "--save", "monday.json", input=jobs_json(*({"due_date": due} for due in (10, 20, 30))))
    Path("book.csv").write_text("id,duration,due date\nA,10,10\nB,12,20\nD,5,2\n")


def test_a_check_prints_the_difference_and_solves_nothing():
    ran = run(*REVISE, "--now", 5, "--tardiness-cost", 3, "--check", "--save", "tuesday.json")
    assert ran.stdout.splitlines() == [
        "Changed B: processing_time 12",
        "New     D",
        "Gone    C",
        "Started not planned again: A",
        "Jobs to plan: 2. Nothing was solved.",
    ]
    assert 'warning: book.csv, row 4, column C (due date): Job "D" cannot end' in ran.stderr
    assert (ran.exit_code, Path("tuesday.json").exists()) == (0, False)
    as_json = json.loads(run(*REVISE, "--tardiness-cost", 3, "--check", "--json").stdout)
    assert as_json["orders"]["removed"] == ["C"]


def test_the_book_is_solved_with_the_rest_of_the_revision():
    Path("answers.json").write_text('{"tardiness_cost": 30}')
    ran = run(*REVISE, "-", "--answers", "answers.json", "--json", input='{"now": 5}')
    assert [(row["id"], row["end"]) for row in json.loads(ran.stdout)["schedule"]] == [("D", 15), ("B", 27)]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (REVISE, "set --tardiness-cost to"),
        ((*REVISE, "-o", "book.csv"), "is an input"),
        (("revise", "monday.json", "--time-zone", "UTC"), "name one with --orders"),
    ],
)
def test_what_is_missing_is_named_as_a_flag(arguments, words):
    ran = run(*arguments)
    assert (ran.exit_code, words in ran.stderr) == (2, True), ran.stderr
