"""`release`, `plans`, `show`, and revising the plan in force."""

import json
import secrets

from tests.cli.running import run
from tests.service.planning import WEEK


def test_a_plan_is_released_revised_shown_and_forgotten(service):
    name, at = secrets.token_hex(4), ("--url", service.url)
    first = service.ended(service.submit(WEEK))["id"]
    assert run("release", first, name, *at).stdout == f"Version 1 of {name} is in force.\n"

    late = json.dumps({"progress": [{"id": "a", "remaining": 9}]})
    ran = run("revise", f"plans/{name}", "-", "--now", 5, "--steady", "--release", *at, input=late)
    assert ran.exit_code == 0 and f"Version 2 of {name} is in force." in ran.stderr
    facts = {"Running a, until 14", "Slipped a (+4)", "Worse   by cost: a (+4), b (+4) and c (+4)"}
    assert facts <= set(ran.stdout.splitlines())
    shown = run("show", f"plans/{name}", *at).stdout
    assert [line.split()[:2] for line in shown.splitlines()[1:4]] == [
        ["a", "running"],
        ["b", "planned"],
        ["c", "planned"],
    ]
    assert [each["version"] for each in json.loads(run("plans", name, "--json", *at).stdout)] == [2, 1]
    assert name in run("plans", *at).stdout

    refused = run("release", first, name, *at)
    assert refused.exit_code and "409" in refused.stderr
    assert json.loads(run("release", first, name, "--force", "--json", *at).stdout)["version"] == 3
    assert run("plans", name, "--delete", *at).exit_code == 0
    assert "404" in run("show", f"plans/{name}", *at).stderr


def test_a_revision_that_is_not_released_says_so_and_fails(service):
    name, at = secrets.token_hex(4), ("--url", service.url)
    first = service.ended(service.submit(WEEK))["id"]
    run("release", first, name, *at)
    impossible = json.dumps({"change": [{"id": "a", "deadline": 1}]})
    ran = run("revise", f"plans/{name}", "-", "--release", *at, input=impossible)
    assert ran.exit_code and "it was not released" in ran.stderr
    assert "plans/NAME" in run("revise", first, "--release", *at).stderr
    run("plans", name, "--delete", *at)


def test_a_book_is_read_here_and_released_there(service, tmp_path):
    name, at = secrets.token_hex(4), ("--url", service.url)
    run("release", service.ended(service.submit(WEEK))["id"], name, *at)
    (tmp_path / "book.csv").write_text(
        "id,processing_time,due_date,tardiness_cost\na,10,10,1\nb,10,20,1\nd,5,40,1\n"
    )
    options = ("--orders", tmp_path / "book.csv", "--time-zero", 0, "--now", 5, "--release")
    assert run("revise", f"plans/{name}", *options, "--board", tmp_path / "board.svg", *at).exit_code == 0
    assert f"{name}, version 2 · week" in (tmp_path / "board.svg").read_text("utf-8")
    rows = json.loads(run("show", f"plans/{name}", "--json", *at).stdout)["rows"]
    assert [(row["id"], row["state"]) for row in rows] == [
        ("a", "running"),
        ("b", "planned"),
        ("d", "planned"),
    ]
    run("plans", name, "--delete", *at)
