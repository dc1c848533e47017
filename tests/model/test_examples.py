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
from duewindow.model import (
    Campaign,
    CampaignLimit,
    Changes,
    Instance,
    Job,
    Line,
    Options,
    PlanQuestion,
    Result,
    Row,
    SetupRule,
    parse_instance,
    parse_request,
)
from duewindow.solving import solve
from tests.closed_hours import with_shifts_as_downtime
from tests.exhaustive import optimum
from tests.manual import run_page

ROOT = Path(__file__).parents[2]


def text(path):
    return (ROOT / path).read_text("utf-8")


def first_schedule(request):
    stop = threading.Event()
    return solve(request, stop=stop, on_progress=lambda result: result.schedule and stop.set())


@pytest.mark.parametrize(("name", "jobs"), [("hot-strip-mill", 48), ("two-casters", 36)])
def test_the_steel_examples_get_a_schedule_with_resets_and_no_warning(name, jobs):
    plant = parse_instance(json.loads(text(f"examples/{name}.json")))
    result = first_schedule(plant)
    assert (len(result.schedule), warnings_for(plant)) == (jobs, [])
    assert result.resets >= 2


def test_the_manuals_instances_have_the_optima_that_it_states():
    examples = re.findall(r"```json\n(.*?)```\s+The optimum is (\d+)", text("docs/instance.md"), re.DOTALL)
    assert len(examples) == 8
    for code, stated in examples:
        instance = json.loads(code)
        listed = with_shifts_as_downtime(instance, weeks=1) if "time_zone" in instance else instance
        assert solve(parse_instance(instance)).objective == optimum(listed) == int(stated)


def test_the_manual_names_every_field():
    manual, models = (
        text("docs/instance.md"),
        (Instance, Job, Line, SetupRule, Campaign, CampaignLimit, Result, Row),
    )
    fields = [name for model in models for name in model.model_fields if name != "from_"]
    assert [name for name in fields if not re.search(rf"[`.]{name}[`.]", manual)] == []


def test_the_twelve_jobs_are_the_generated_ones():
    request = parse_request(json.loads(text("examples/twelve-jobs.json")))
    assert request.instance == generate(12, seed=1, triangle=True)


def test_the_bar_mill_is_sound_and_its_rules_are_as_easy_to_break_as_its_readme_says():
    week = parse_instance(json.loads(text("examples/bar-mill-week.json")))
    assert warnings_for(week) == []
    by_due_date = sorted(week.jobs, key=lambda job: job.window_end)  # One offset, so they sort as text.
    order = week.frozen + [job.id for job in by_due_date if job.id not in week.frozen]
    broken = evaluate(week, order).violations
    assert Counter(each.rule for each in broken) == {"forbidden": 9, "after": 1, "deadline": 1}
    named = {job for each in broken if each.rule != "forbidden" for job in each.jobs}
    assert [job for job in named if f"`{job}`" not in text("examples/README.md")] == []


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


def test_the_page_on_revising_names_every_field_and_its_example_works(tmp_path):
    fields = (PlanQuestion.model_fields.keys() - Options.model_fields.keys()) | Changes.model_fields.keys()
    assert [name for name in fields if f"`{name}`" not in text("docs/plans.md")] == []
    assert "It could be ready at 2026-03-2" in run_page("docs/plans.md", tmp_path)
