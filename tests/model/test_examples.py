"""The example files, the month benchmark, and what the manual says about instances."""

import json
import re
import threading
from collections import Counter
from pathlib import Path

import pytest

from benchmarks.month import month_with_plan
from duewindow.analysis.advice import warnings_for
from duewindow.analysis.conflicts import plain_conflict
from duewindow.analysis.evaluation import evaluate
from duewindow.generation import generate
from duewindow.model import Instance, Job, Line, Result, Row, parse_instance, parse_request
from duewindow.solving import solve
from tests.closed_hours import with_shifts_as_downtime
from tests.exhaustive import optimum

ROOT = Path(__file__).parents[2]


def text(path):
    return (ROOT / path).read_text("utf-8")


def first_schedule(request):
    stop = threading.Event()
    return solve(request, stop=stop, on_progress=lambda result: result.schedule and stop.set())


@pytest.fixture
def replan():
    recipe = {}
    exec(re.search(r"```python\n(.*?)```", text("docs/replanning.md"), re.DOTALL)[1], recipe)
    return recipe["replan"]


def test_the_manuals_instances_have_the_optima_that_it_states():
    examples = re.findall(r"```json\n(.*?)```\s+The optimum is (\d+)", text("docs/instance.md"), re.DOTALL)
    assert len(examples) == 8
    for code, stated in examples:
        instance = json.loads(code)
        listed = with_shifts_as_downtime(instance, weeks=1) if "time_zone" in instance else instance
        assert solve(parse_instance(instance)).objective == optimum(listed) == int(stated)


def test_the_manual_names_every_field():
    manual = text("docs/instance.md")
    fields = [name for model in (Instance, Job, Line, Result, Row) for name in model.model_fields]
    assert [name for name in fields if not re.search(rf"[`.]{name}[`.]", manual)] == []


def test_the_twelve_jobs_are_the_generated_ones():
    request = parse_request(json.loads(text("examples/twelve-jobs.json")))
    assert request.instance == generate(12, seed=1, triangle=True)


def test_due_date_order_in_the_bar_mill_is_as_its_readme_says(monkeypatch):
    monkeypatch.chdir(ROOT)
    monkeypatch.setattr("duewindow.solve", first_schedule)  # the 2% gap is a benchmark's business
    readme, names = text("examples/README.md"), {}
    exec(re.search(r"```python\n(.*?)```", readme, re.DOTALL)[1].replace(", gap_limit=0.02", ""), names)
    by_hand = names["by_hand"]
    assert f"costs {by_hand.objective:,}, of which {by_hand.setup_cost:,}" in readme
    assert Counter(each.rule for each in by_hand.violations) == {"forbidden": 9, "after": 1, "deadline": 1}
    assert names["best"].schedule
    assert warnings_for(names["week"]) == []


def test_the_bottling_plant_is_sound_and_gets_a_plan_for_all_of_its_lines():
    plant = parse_instance(json.loads(text("examples/bottling-plant.json")))
    assert warnings_for(plant) == []
    result = first_schedule(plant)
    assert len(result.schedule) + len(result.skipped) == 150
    assert {row.machine for row in result.schedule} == {"fast", "glass", "flexi"}


@pytest.mark.parametrize("seed", range(3))
def test_the_month_has_every_kind_of_rule_and_a_feasible_plan(seed):
    instance, order = month_with_plan(seed)
    scaled, line = instance.scaled, instance.scaled.lines[0]
    assert len(order) == 300
    assert all(
        [scaled.release, scaled.deadline, scaled.fixed_start, scaled.after, line.frozen, line.downtime]
    )
    assert all([scaled.pausable.any(), line.setups.cost.any(), line.setups.forbids_any])
    assert evaluate(instance, order).violations == []
    assert plain_conflict(instance) is None


def test_the_replanning_recipe_carries_on_from_the_running_job(replan):
    request = {"instance": json.loads(text("examples/bar-mill-week.json"))}
    yesterday = first_schedule(parse_request(request)).model_dump(mode="json")["schedule"]
    # Break in while the job runs that another must come after.
    position = [row["id"] for row in yesterday].index("rebar-20-4140")
    running, waiting = yesterday[position], [row["id"] for row in yesterday[position + 1 :]]
    rush = {"id": "rush", "family": "angle", "processing_time": 30, "due_date": running["end"] + 600}
    rush |= {"earliness_cost": 0, "tardiness_cost": 50}

    today = parse_request(replan(request, yesterday, running["start"] + 1, rush))
    rows = first_schedule(today).schedule
    assert today.initial_sequence == waiting
    assert sorted(row.id for row in rows) == sorted([*waiting, "rush"])
    assert [row.id for row in rows[:2]] == waiting[:2]
    assert rows[0].setup_start >= running["end"]
    assert rows[0].setup_time == yesterday[position + 1]["setup_time"]
