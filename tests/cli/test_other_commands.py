"""`generate`, `evaluate`, `template` and `--version`."""

import json

from duewindow.generation import generate
from duewindow.reading import read
from duewindow.reading.options import ReadingOptions
from duewindow.version import VERSION
from tests.cli.running import EXAMPLES, PAIR, jobs_json, run


def test_generate_gives_the_librarys_instance(tmp_path):
    for options, same in (
        ([], generate(12)),
        (["-n", 5, "--seed", 2, "--triangle"], generate(5, seed=2, triangle=True)),
    ):
        assert json.loads(run("generate", *options).stdout) == same.model_dump(
            mode="json", exclude_unset=True
        )
    run("generate", "-n", 3, "-o", tmp_path / "a.json")
    assert len(read(tmp_path / "a.json").jobs) == 3
    assert run("generate", "-n", 0).exit_code == run("generate", "-o", tmp_path / "a.dat").exit_code == 2


def test_evaluate_times_the_files_own_order_or_the_given_one():
    jobs = jobs_json({"due_date": 10}, {"due_date": 20, "after": ["A"]})
    own = run("evaluate", "-", "--json", input=jobs)
    assert (own.exit_code, json.loads(own.stdout)["objective"]) == (0, 0)
    other = run("evaluate", "-", "--sequence", "B, A", input=jobs)
    assert other.exit_code == 3 and "Cost    30 " in other.stdout and "Breaks  Job" in other.stdout
    incomplete = run("evaluate", "-", "--sequence", "B", input=jobs)
    assert incomplete.exit_code == 2 and 'lacks "A"' in incomplete.stderr


def test_several_lines_are_shown_one_by_one_and_their_schedule_is_read_back(tmp_path):
    plant, schedule = tmp_path / "plant.json", tmp_path / "s.csv"
    jobs = {"machines": ["m"]}, {"machines": ["n"]}, {"deadline": 5, "skip_cost": 4}
    plant.write_text(jobs_json(*jobs, machines=[{"id": "m"}, {"id": "n", "available_from": 5}]))
    shown = run("solve", plant, "-o", schedule).stdout
    for words in ("m: 1 job, 67% load", "n: 1 job, 100% load", "skipping 4", "Skipped C"):
        assert words in shown
    for order in (schedule, '{"m": ["A"], "n": ["B"]}'):
        assert "Cost    4 " in run("evaluate", plant, "--sequence", order).stdout
        again = json.loads(run("solve", plant, "--json", "--initial-sequence", order).stdout)
        assert again["solver"]["found_by"] == "initial_sequence"
    assert "give --sequence" in run("evaluate", plant).stderr


def test_evaluate_agrees_with_the_schedule_that_solve_wrote(tmp_path):
    solved = json.loads(run("solve", *PAIR, "--json", "-o", tmp_path / "s.xlsx").stdout)
    evaluated = json.loads(run("evaluate", *PAIR, "--json", "--sequence", tmp_path / "s.xlsx").stdout)
    assert evaluated["objective"] == solved["objective"]


def test_the_template_solves_as_it_is_and_is_never_overwritten(tmp_path):
    assert run("template", tmp_path / "plan.xlsx").exit_code == 0
    assert run("template", tmp_path / "plan.xlsx").exit_code == 2
    solved = run("solve", tmp_path / "plan.xlsx")
    assert "optimal" in solved.stdout and "2 Mar 06:00" in solved.stdout and "warning" not in solved.stderr


def test_every_reading_option_is_a_flag():
    shown = run("evaluate", "--help", env={"COLUMNS": "200"}).stdout
    assert all(f"--{name.replace('_', '-')} " in shown for name in ReadingOptions.model_fields)


def test_version():
    assert run("--version").stdout == f"duewindow {VERSION}\n"


def test_the_reading_is_printed_and_saved_answers_settle_it():
    orders = ["evaluate", EXAMPLES / "orders.csv", "--origin", "2026-03-23 06:00"]
    refused = run(*orders)
    assert refused.exit_code == 2 and "set --statuses to" in refused.stderr
    assert "Basic finish date  due_date" in refused.stderr
    answered = run(*orders, "--answers", EXAMPLES / "answers.json", "--line", "MILL2", "--rate", 50, "--json")
    assert [(row["id"], row["end"] - row["start"]) for row in json.loads(answered.stdout)["schedule"]] == [
        ("1000236", 180)
    ]
    assert "only carried along: Material description" in answered.stderr
    assert "starts 2026-03-23 06:00, Europe/Berlin, times in minutes, costs per day" in answered.stderr
