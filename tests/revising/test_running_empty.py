"""A plan whose last job has started lives on, and takes the next order."""

import json
from typing import get_args

import pytest
from jsonschema_rs import Draft202012Validator

from duewindow import (
    Instance,
    InvalidInput,
    ask,
    chart,
    compare,
    delivery,
    export,
    preview,
    revise,
    solve,
    whole_schedule,
)
from duewindow.model import Request
from duewindow.writing import File, View
from tests.books.support import book
from tests.revising.support import job, one_line, planned, refusals, two_lines

SHIFTS = [{"days": ["mon", "tue"], "start": "06:00", "end": "22:00"}]
CLOCK = {"origin": "2026-03-02T06:00:00Z", "time_unit": "hour", "time_zone": "UTC"}
NEW = job("new", 2, family="blue", attributes={"width": 2})


def with_every_rule():
    machine = {
        "shifts": SHIFTS,
        "campaign": {"reset_time": 9, "limits": [{"of": "jobs", "max": 9}]},
        "finish_cost": 1,
    }
    rules = [{"attribute": "width", "rises_over": 0, "time": 4}]
    jobs = [job("c", 30, pausable=True, attributes={"width": 1})]
    return planned({"jobs": jobs, "machine": machine, "setup_rules": rules, **CLOCK}, ["c"])


def solved(parent, **revision):
    request = json.loads(revise(*parent, revision).model_dump_json(exclude_unset=True))
    return request, solve(request, threads=1)


@pytest.mark.parametrize("parent", [one_line, with_every_rule])
@pytest.mark.parametrize("options", [{}, {"keep_order": True, "steady": True}])
def test_the_last_job_takes_progress_and_the_next_order_follows_it(parent, options):
    plan = solved(solved(parent(), now=29, **options), now=30, progress=[{"id": "c", "end": 33}], **options)
    assert (plan[1].status, plan[1].objective, plan[1].schedule) == ("optimal", 0, [])
    assert whole_schedule(*plan).rows[-1].state == "running"
    assert solve(ask(*plan, {"ready": NEW}), threads=1).answer.outcome == "found"
    [row] = solved(plan, add=[NEW])[1].schedule
    assert (row.setup_start, row.start) == (33, 37)


@pytest.mark.parametrize(
    ("parent", "news"),
    [(with_every_rule, {"now": 29}), (with_every_rule, {"now": 99}), (two_lines, {"orders": []})],
)
def test_every_view_takes_an_empty_plan(parent, news):
    plan = solved(parent(), **news)
    assert preview(*plan, {}).warnings == []
    assert delivery(*plan).orders == (news == {"now": 29})
    assert compare(*parent(), *plan).cost_change == 0
    assert all(chart(*plan, view=view).startswith("<svg") for view in get_args(View))
    assert all(export(*plan, file) for file in get_args(File))


def test_an_empty_plan_takes_an_export():
    plan = solved(two_lines(), orders=[])
    read = book((revise(*plan, {}), plan[1]), b"id,duration\nnew,5\n")
    assert preview(*plan, read.revision).difference.added == ["new"]


def test_a_request_that_no_revision_made_needs_a_job():
    with pytest.raises(InvalidInput, match="at least one job"):
        solve({"instance": {"jobs": []}})
    with pytest.raises(ValueError, match="at least one job"):
        Instance(jobs=[])
    with pytest.raises(ValueError, match="at least one job"):
        Instance(jobs=[job("a")]).model_copy(update={"jobs": []})


def test_the_schema_admits_the_request_of_an_empty_plan():
    request, _ = solved(two_lines(), orders=[])
    assert request["instance"]["jobs"] == []
    Draft202012Validator(Request.model_json_schema()).validate(request)


def test_matrices_need_a_job_that_the_next_one_can_be_like():
    parent = planned({"jobs": [job("a")], "setup_times": [[0]]}, ["a"])
    assert "leaves no job" in refusals(parent, now=5)["/now"]
