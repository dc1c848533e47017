"""A line with `shares_matrices` is one with a copy of the instance's matrices, in everything but size."""

import random

import pytest

from duewindow import InvalidInput, solve
from duewindow.analysis.conflicts import explain
from duewindow.analysis.conflicts.relaxing import keeping
from duewindow.analysis.conflicts.rules import rules_of
from duewindow.model import parse_instance
from tests.exhaustive import optimum


def drawn(seed):
    """The same plant with sharing, and with copies."""
    rng = random.Random(seed)

    def row():
        return [rng.choice([None, None, 0, 3, 7]) for _ in range(4)]

    jobs = [
        {"id": k, "processing_time": rng.randint(1, 5), "due_date": 6, "tardiness_cost": 2, "deadline": 14}
        for k in "abcd"
    ]
    matrices = {"setup_times": [row() for _ in jobs], "setup_costs": [[1, 2, 3, 4]] * 4}
    plant = {"jobs": jobs, "initial_setup_times": row(), **matrices}
    own = {"id": "own", "initial_setup_times": row()}
    return [
        plant | {"machines": [own | extra, {"id": "plain"}][:: 1 if seed % 2 else -1]}
        for extra in ({"shares_matrices": True}, matrices)
    ]


def is_infeasible(instance):
    return solve(instance).status == "infeasible"


@pytest.mark.parametrize("seed", range(16))
def test_sharing_gives_the_optimum_and_the_conflicts_of_a_copy(seed):
    sharing, copies = drawn(seed)
    instance, best = parse_instance(sharing), optimum(copies)
    assert solve(instance).objective == best
    assert is_infeasible(keeping(instance, rules_of(instance))) == (best is None)


def test_a_conflict_names_the_line_whose_own_first_setup_is_forbidden():
    job = {"processing_time": 1, "machines": ["own"]}
    lines = [{"id": "plain"}, {"id": "own", "shares_matrices": True, "initial_setup_times": [None, 0]}]
    jobs = [job | {"id": "a"}, job | {"id": "b", "after": ["a"]}]
    instance = parse_instance({"jobs": jobs, "setup_times": [[0, 1], [1, 0]], "machines": lines})
    assert 'line "own"' in explain(instance, is_infeasible, seconds=30)


@pytest.mark.parametrize(
    ("plant", "line", "pointer"),
    [({"changeovers": []}, {}, "shares_matrices"), ({}, {"setup_times": [[0]]}, "setup_times")],
)
def test_sharing_is_refused_beside_other_setups_between_jobs(plant, line, pointer):
    jobs = [{"id": "a", "processing_time": 1, "family": "x"}]
    with pytest.raises(InvalidInput) as refusal:
        parse_instance({"jobs": jobs, "machines": [{"id": "m", "shares_matrices": True, **line}], **plant})
    assert [fault.pointer for fault in refusal.value.faults] == [f"/machines/0/{pointer}"]
