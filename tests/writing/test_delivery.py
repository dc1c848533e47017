"""The figures that a planner looks at first."""

from duewindow import delivery
from tests.revising.support import carried_on, job, planned


def test_an_order_that_is_early_at_no_cost_is_on_time():
    def due(name, time, **fields):
        return job(name, due_date=time, tardiness_cost=1, family=name, **fields)

    jobs = [due("done", 0), due("runs", 15), due("free", 500), due("late", 1)]
    jobs += [due("dear", 500, earliness_cost=1, deadline=58), due("out", 0, skip_cost=1)]
    rules = [{"from": "*", "to": "*", "time": 2}]
    plan = planned({"jobs": jobs, "changeovers": rules}, ["done", "runs", "free", "late", "dear"])
    figures = delivery(*carried_on(plan, now=15)).model_dump()
    assert [(row["id"], row["tardiness"]) for row in figures.pop("late_orders")] == [
        ("late", 45),
        ("runs", 7),
    ]
    line = {"jobs": 3, "work_time": 30, "setup_time": 6, "open_time": 36, "load": 1}
    counts = {"orders": 5, "on_time": 1, "late": 2, "early": 1, "skipped": 1}
    assert figures == counts | {"setup_time": 6, "lines": [line]}
