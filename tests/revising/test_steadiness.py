"""With nothing changed, nothing moves unless the cost falls."""

import random

import pytest

from duewindow import compare, evaluate, revise, solve
from duewindow.model import parse_request
from duewindow.model.values.timestamps import point_millionths
from tests.revising.support import job, planned, with_order
from tests.strategies import whole_plant_instance

SEEDS = range(120)


def some_plan(request, rng):
    """Most often not the best one."""
    best = solve(request, threads=1)
    if not best.schedule:
        return None
    lines = {
        line.id: [row.id for row in best.schedule if row.machine == line.id]
        for line in request.instance.lines
    }
    for _ in range(3):
        shuffled = {line: rng.sample(ids, len(ids)) for line, ids in lines.items()}
        if not evaluate(request.instance, shuffled.get(None, shuffled)).violations:
            return with_order(request, shuffled.get(None, shuffled))[1]
    return best


def cost_of_staying(parent, plan, child, result):
    """What the rest of the old schedule costs in the new instance."""
    instance = child.instance
    per_unit = {None: 1, "second": {"second": 1, "minute": 60}.get(instance.time_unit), "minute": 60}
    cost = compare(parent, plan, child, result).old_cost
    for line in instance.lines:
        ends = [row.end for row in plan.schedule if row.machine == line.id and row.id in instance.scaled.ids]
        opening = point_millionths(line.machine.available_from, instance.clock) / 1e6
        cost += (
            (line.machine.finish_cost or 0)
            * per_unit[instance.cost_per]
            * (max(ends, default=opening) - opening)
        )
    return cost


def test_the_rest_of_any_plan_stays_as_it_is_unless_the_cost_falls():
    stayed = improved = 0
    for seed in SEEDS:
        rng, request = random.Random(seed), parse_request({"instance": whole_plant_instance(seed)})
        if (plan := some_plan(request, rng)) is None:
            continue
        for _ in range(3):
            if not plan.schedule:
                break
            row = rng.choice(plan.schedule)
            now = rng.choice([None, row.start, row.setup_start, row.start - 1, row.start - 2])
            hold = rng.choice([{}, {}, {"keep_order": True}, {"freeze_until": row.end}])
            child = revise(request, plan, {"now": now, **hold})
            result = solve(child, threads=1)
            assert result.status == "optimal", (seed, result.reason)
            changes, before = (
                compare(request, plan, child, result),
                cost_of_staying(request, plan, child, result),
            )
            assert result.objective <= before, seed
            if result.objective == before:
                assert not (changes.moved or changes.newly_skipped or changes.no_longer_skipped), seed
                assert changes.cost_change == 0, seed
            stayed, improved = stayed + (result.objective == before), improved + (result.objective < before)
            request, plan = child, result
    assert stayed > 100 and improved > 10


@pytest.mark.parametrize("formulation", ["auto", "G", "BG", "IT"])
def test_of_orders_that_cost_the_same_the_parents_is_kept(formulation):
    parent = planned({"jobs": [job(name, due_date=99, tardiness_cost=1) for name in "abcd"]}, list("cadb"))
    result = solve(revise(*parent, {"now": 5, "formulation": formulation}))
    assert [(row.id, row.end) for row in result.schedule] == [("a", 20), ("d", 30), ("b", 40)]


def test_a_job_does_not_creep_forward_within_the_tolerance():
    request = {"instance": {"jobs": [job("a", planned_end=100)], "move_cost": 1, "move_tolerance": 5}}
    for now in (0, 10, 20):
        plan = solve(request)
        assert [row.end for row in plan.schedule] == [100]
        request = revise(request, plan, {"now": now})
    assert evaluate(request.instance, ["a"]).schedule[0].end == 100


def test_a_job_does_use_the_tolerance_where_that_is_cheaper():
    urgent = job("a", planned_end=100, due_date=0, tardiness_cost=1)
    assert solve({"jobs": [urgent], "move_cost": 2, "move_tolerance": 5}).schedule[0].end == 95
