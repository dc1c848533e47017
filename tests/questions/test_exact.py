"""On random tiny plants, the answers are those that trying every schedule gives."""

import random

import pytest

from duewindow import ask, revise, solve
from tests.exhaustive import optimum
from tests.strategies import whole_plant_instance


def plan_and_order(seed):
    """A solved plant, and one of its jobs that has a window."""
    for attempt in range(100):
        instance = whole_plant_instance(f"question {seed} {attempt}", 4)
        if (jobs := [job for job in instance["jobs"] if "window_end" in job]) and optimum(
            instance
        ) is not None:
            return ({"instance": instance}, solve(instance)), random.Random(seed).choice(jobs)
    raise AssertionError("no plant has a schedule")


def best_after(plan, **revision):
    instance = revise(*plan, {"move_cost": 0, **revision}).instance
    return optimum(instance.model_dump(mode="json", exclude_unset=True))


def assert_exact(plan, result, best):
    found = result.answer
    assert found.proved
    if best is None:
        assert (found.outcome, result.status) == ("impossible", "infeasible")
        return
    assert result.objective == pytest.approx(best)
    assert found.own_cost + found.others_cost == pytest.approx(best - best_after(plan), abs=1e-5)
    taken = solve(revise(*plan, found.revision))
    assert found.order in [row.id for row in taken.schedule]
    assert taken.objective == pytest.approx(best)


@pytest.mark.parametrize("seed", range(12))
def test_on_time(seed):
    plan, order = plan_and_order(seed)
    scaled = ask(*plan, {"on_time": order["id"]}).instance.scaled
    j = scaled.ids.index(str(order["id"]))
    deadline = scaled.time(min(scaled.window_end[j], scaled.deadline.get(j, scaled.window_end[j])))
    best = best_after(plan, change=[{"id": order["id"], "deadline": deadline, "skip_cost": None}])
    assert_exact(plan, solve(ask(*plan, {"on_time": order["id"], "move_cost": 0})), best)


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("terms", [{}, {"due_date": 12, "tardiness_cost": 3}], ids=["soonest", "due"])
def test_ready(seed, terms):
    plan, like = plan_and_order(seed)
    order = {"id": "new", "processing_time": 3, "like": like["id"], **terms}
    order |= {"machines": like["machines"]} if "machines" in like else {}
    result = solve(ask(*plan, {"ready": order, "move_cost": 0}))
    if not terms and result.has_plan:
        step = 1 / ask(*plan, {"ready": order}).instance.scaled.time_scale
        assert best_after(plan, add=[order | {"deadline": round(result.answer.end - step, 6)}]) is None
        order["deadline"] = result.answer.end
    assert_exact(plan, result, best_after(plan, add=[order]))
