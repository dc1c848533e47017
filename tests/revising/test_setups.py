"""Matrices and changeovers hold a line's state, and take in new jobs."""

import pytest

from duewindow import InvalidInput, revise, solve
from tests.revising.support import (
    carried_on,
    field_by_job,
    instance_after,
    job,
    one_line,
    planned,
    refusals,
    revised,
)

JOBS = [job("a"), job("b"), job("c"), job("d")]
TIMES = [[None, 2, 3, None], [4, 99, 5, 6], [7, 8, 99, 9], [1, 1, 1, 99]]
COSTS = [[None, 20, 30, None], [40, 99, 50, 60], [70, 80, 99, 90], [10, 10, 10, 99]]
MATRICES = {"setup_times": TIMES, "setup_costs": COSTS}


def setups(owner):
    return {name: value for name, value in owner.items() if "setup" in name}


def test_the_last_jobs_row_becomes_the_first_setups():
    parent = planned({"jobs": JOBS, **MATRICES, "initial_setup_times": [0, 1, 1, 1]}, list("abcd"))
    assert setups(instance_after(parent, now=5)) == {
        "setup_times": [[0, 5, 6], [8, 0, 9], [1, 1, 0]],
        "setup_costs": [[0, 50, 60], [80, 0, 90], [10, 10, 0]],
        "initial_setup_times": [2, 3, None],
        "initial_setup_costs": [20, 30, None],
    }
    begun = instance_after(parent, now=11)
    assert (begun["initial_setup_times"], begun["initial_setup_costs"]) == ([0, 5, 6], [0, 50, 60])
    assert instance_after(parent, now=11, remove=["b"])["initial_setup_times"] == [5, 6]
    assert instance_after(parent, remove=["b"])["initial_setup_times"] == [0, 1, 1]


@pytest.mark.parametrize(
    "options",
    [{}, *({"formulation": name, "tighten": tighten} for name in ("G", "BG") for tighten in (True, False))],
)
def test_the_formulations_honour_a_lines_state(options):
    parent = planned({"jobs": JOBS, **MATRICES}, list("abcd"))
    result = solve(revise(*parent, {"now": 5, **options}))
    # d may not follow a. Starting with c would cost 30 + 90 + 10.
    assert ([row.id for row in result.schedule], result.objective) == (list("bdc"), 20 + 60 + 10)


def test_the_time_indexed_formulation_refuses_a_state_that_it_cannot_represent():
    parent = planned(
        {"jobs": [job("a"), job("b"), job("c")], "setup_times": [[0, 1, None], [1, 0, 1], [1, 1, 0]]},
        list("abc"),
    )
    with pytest.raises(InvalidInput, match=r"forbidden changeovers \(initial_setup_times\)"):
        solve(revise(*parent, {"now": 5, "formulation": "IT"}))


def test_first_setups_alone_end_with_the_first_job():
    parent = planned(
        {"jobs": JOBS, "initial_setup_times": [1] * 4, "initial_setup_costs": [5] * 4}, list("abcd")
    )
    assert setups(instance_after(parent, now=5)) == {"initial_setup_times": [0, 0, 0]}


def test_a_new_job_copies_the_setups_of_a_job_that_may_be_done_or_removed():
    parent = planned({"jobs": JOBS, "setup_times": TIMES}, list("abcd"))
    new = [job("x", like="a"), job("y", like="b"), job("z", like="b")]
    assert setups(instance_after(parent, now=5, remove=["b", "d"], add=new)) == {
        "setup_times": [[0, 7, 8, 8], [3, 0, 2, 2], [5, 4, 0, 0], [5, 4, 0, 0]],
        "initial_setup_times": [3, 0, 2, 2],
    }
    assert "is required" in refusals(parent, add=[job("x")])["/add/0/like"]


def test_lines_keep_sharing_their_matrices_where_their_states_differ():
    machines = [{"id": "m1"}, {"id": "m2"}, {"id": "m3"}]
    parent = planned({"jobs": JOBS, "setup_times": TIMES, "machines": machines}, {"m2": list("abcd")})
    child = carried_on(parent, now=5)
    instance = child[0].instance.model_dump(exclude_unset=True)
    assert setups(instance) == {"setup_times": [[0, 5, 6], [8, 0, 9], [1, 1, 0]]}
    assert list(map(setups, instance["machines"])) == [{}, {"initial_setup_times": [2, 3, None]}, {}]
    assert [row.setup_time for row in child[1].schedule] == [2, 5, 9]

    second = instance_after(child, remove=["b"])["machines"][1]
    assert (setups(second), second["shares_matrices"]) == ({"initial_setup_times": [3, None]}, True)


def test_a_revision_of_many_lines_is_hardly_larger_than_its_parent():
    jobs, lines = [job(f"j{k}") for k in range(120)], [{"id": f"m{k}"} for k in range(30)]
    times = [[(3 * i + j) % 50 for j in range(120)] for i in range(120)]
    order = {f"m{k}": [f"j{j}" for j in range(k, 120, 30)] for k in range(30)}
    parent = planned({"jobs": jobs, "setup_times": times, "machines": lines}, order)
    request = revise(*parent, {"now": 5})
    before, after = (len(each.instance.model_dump_json(exclude_unset=True)) for each in (parent[0], request))
    assert after < before
    assert len({id(line.setups) for line in request.instance.scaled.lines}) == 1


def test_each_line_keeps_its_own_kind_of_setups():
    jobs = [
        job("a", family="red"),
        job("b", family="blue"),
        job("c", machines=["own", "none"]),
        job("d", family="red"),
    ]
    machines = [
        {"id": "own", "setup_costs": [[0, 1, 2, 3]] * 4},
        {"id": "shared"},
        {"id": "none", "changeovers": []},
    ]
    instance = {"jobs": jobs, "machines": machines, "changeovers": [{"from": "*", "to": "*", "time": 4}]}
    parent = planned(instance, {"own": ["a", "d"], "shared": ["b"], "none": ["c"]})
    child = instance_after(parent, now=5, add=[job("x", like="b")])
    own, shared, none = child["machines"]
    assert (own["setup_costs"], own["initial_setup_costs"]) == ([[0, 1], [3, 0]], [3, 1])
    assert (shared["initial_family"], none) == (
        "blue",
        {"id": "none", "changeovers": [], "available_from": 10},
    )
    assert field_by_job(child, "family") == {"d": "red", "x": "blue"}


def test_a_line_may_be_set_up_for_a_family_that_no_job_has_any_more():
    [row] = solve(revise(*one_line(), {"now": 15})).schedule
    assert (row.id, row.setup_time, row.setup_cost) == ("c", 4, 7)


def test_a_changeover_within_a_family_is_not_made_twice():
    rules = [
        {"from": "red", "to": "red", "time": 3},
        {"from": "*", "to": "blue", "time": 6},
        {"from": "red", "to": "*", "time": 9},
        {"from": "*", "to": "*", "time": 4},
    ]
    families = {"a": "red", "b": "red", "c": "blue", "d": "green"}
    parent = planned(
        {"jobs": [job(name, family=its) for name, its in families.items()], "changeovers": rules},
        list("abcd"),
    )
    child = carried_on(parent, now=11)
    for request, _ in (child, carried_on(child, now=12)):
        assert request.instance.scaled.lines[0].setups.time[-1].tolist() == [0, 6, 9]
        assert (request.instance.machine.initial_family, request.instance.machine.setup_done) == ("red", True)
    assert "setup_done" not in instance_after(child, now=15)["machine"]


def test_the_stand_in_family_of_an_earlier_release_is_lifted():
    rules = [{"from": "red", "to": "red", "time": 3}]
    instance = {"jobs": [job("a", family="red")], "machine": {"initial_family": "red, set up"}}
    instance["changeovers"] = [{"from": "red, set up", "to": "red"}, *rules]
    child = revised(
        planned(instance, ["a"], imposed={"families": [{"name": "red, set up", "family": "red"}]})
    )
    assert (child["instance"]["changeovers"], "imposed" in child) == (rules, False)
    assert child["instance"]["machine"] == {"initial_family": "red", "setup_done": True}


def test_the_changeovers_must_cover_a_new_family():
    rules = [{"from": "red", "to": "blue"}, {"from": "blue", "to": "red"}]
    parent = one_line(changeovers=rules)
    assert refusals(parent, change=[{"id": "a", "release": 1}], add=[job("x"), job("y", family="green")]) == {
        "/add/0/family": 'Job "x": family is required, as the plan has changeovers.',
        "/add/1/family": 'Job "y": family needs a changeover from "red" to "green", which the plan lacks.',
    }
    assert refusals(parent, now=15, change=[{"id": "c", "family": "green"}]).keys() == {"/change/0/family"}
    assert refusals(parent, add=[job("x", family="red", like="b")]).keys() == {"/add/0/like"}
