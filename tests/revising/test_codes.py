"""A program tells the kinds of fault apart by their codes, and never by their words."""

from typing import get_args

import pytest

from duewindow import InvalidInput, Limits, revise
from duewindow.model.faults import Code
from tests.manual import text
from tests.revising.support import carried_on, job, planned

JOBS = [job("a", family="red"), job("b", family="red", after=["a"]), job("c", family="red")]
LINES = {"jobs": JOBS, "machines": [{"id": "m1"}, {"id": "m2"}], "changeovers": []}


@pytest.mark.parametrize(
    ("revision", "code", "name"),
    [
        ({"now": True}, "invalid", None),
        ({"add": [{"id": "d"}]}, "required", None),
        ({"add": [job("d")]}, "required", None),
        ({"add": [job("d", colour=1)]}, "unknown_field", None),
        ({"remove": ["a"] * 3_000}, "too_large", None),
        ({"remove": ["z"]}, "unknown_job", None),
        ({"downtime": [{"start": 1, "end": 2, "machine": "z"}]}, "unknown_line", None),
        ({"add": [job("a")]}, "duplicate_id", None),
        ({"now": 5, "remove": ["a"]}, "has_started", "a"),
        ({"now": 5, "downtime": [{"start": 4, "end": 9, "machine": "m1"}]}, "stop_hits_job", "a"),
        ({"now": 15, "progress": [{"id": "a", "end": 12}]}, "progress_needed", "b"),
        ({"now": 5, "add": [job("d", family="red", after=["a"], machines=["m2"])]}, "no_line", "d"),
        ({"keep_order": True, "change": [{"id": "c", "machines": ["m2"]}]}, "held", "c"),
        ({"add": [job("d", family="blue")]}, "no_changeover", None),
    ],
)
def test_a_refusal_has_its_code_and_its_job(revision, code, name):
    with pytest.raises(InvalidInput) as refusal:
        revise(*planned(LINES, {"m1": ["a", "b", "c"]}), revision, limits=Limits())
    assert [(fault.code, fault.job) for fault in refusal.value.faults] == [(code, name)]


def test_the_codes_of_a_plan_with_matrices():
    plan = carried_on(planned({"jobs": JOBS[:2], "setup_times": [[0, 1], [1, 0]]}, ["a", "b"]), now=5)
    codes = {"left_the_matrices": {"progress": [{"id": "a", "end": None}]}, "no_job_left": {"remove": ["b"]}}
    for code, revision in codes.items():
        with pytest.raises(InvalidInput) as refusal:
            revise(*plan, revision)
        assert [fault.code for fault in refusal.value.faults] == [code]


def test_the_manual_lists_every_code():
    assert [code for code in get_args(Code) if f"| `{code}` |" not in text("docs/api.md")] == []
