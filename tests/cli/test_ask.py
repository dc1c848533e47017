"""`duewindow ask`, on a saved plan and at a service."""

import json
from pathlib import Path

import pytest

from tests.cli.running import jobs_json, run

# A, B and C are on time only back to back from 0. Each unit late costs 2.
WEEK = jobs_json({"due_date": 10}, {"due_date": 20}, {"due_date": 30})
ENQUIRY = json.dumps({"ready": {"id": "new", "processing_time": 10}})


@pytest.fixture(autouse=True)
def monday(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert run("solve", "-", "--save", "monday.json", input=WEEK).exit_code == 0


def test_an_answer_is_printed_and_can_be_taken():
    ran = run(
        "ask", "monday.json", "-", "--now", 5, "--keep-order", "--save-revision", "yes.json", input=ENQUIRY
    )
    assert ran.stdout.splitlines() == [
        "Answer  new can end at 20 (no due date)",
        "Runs    first",
        "Cost    the other jobs and the setups cost 40 more, and new itself the same",
        "Moved   2 of the other jobs",
        "Worse   B (10 late) and C (10 late)",
    ]
    taken = json.loads(run("revise", "monday.json", "yes.json", "--json").stdout)
    assert [(row["id"], row["end"]) for row in taken["schedule"]] == [("new", 20), ("B", 30), ("C", 40)]


def test_a_proof_that_it_cannot_be_has_its_exit_code_and_writes_no_revision():
    stop = json.dumps({"downtime": [{"start": 0, "end": 5}]})
    ran = run("ask", "monday.json", "-", "--on-time", "A", "--save-revision", "yes.json", input=stop)
    assert (ran.exit_code, ran.stdout.splitlines()[0]) == (3, "Answer  it cannot be done (proved)")
    assert not Path("yes.json").exists()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((), "needs ready"),
        (("--on-time", "Z"), 'names job "Z"'),
        (("--on-time", "A", "--save", "plan.json"), "--save-revision"),
        (("--on-time", "A", "--save-revision", "monday.json"), "would be overwritten"),
        (("--on-time", "A", "--save-revision", "a.json", "-o", "a.json"), "would both write"),
    ],
)
def test_bad_input(arguments, words):
    ran = run("ask", "monday.json", *arguments)
    assert ran.exit_code == 2
    assert words in ran.stderr


def test_a_service_answers_for_a_solve_and_for_a_saved_plan(service):
    solve_id = service.ended(service.submit({"instance": json.loads(WEEK)}))["id"]
    for plan in (solve_id, "monday.json"):
        answer = json.loads(run("ask", plan, "-", "--url", service.url, "--json", input=ENQUIRY).stdout)[
            "answer"
        ]
        assert (answer["end"], answer["others_cost"]) == (10, 60)
