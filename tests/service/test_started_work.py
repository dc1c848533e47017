"""Work that has started, over HTTP: in the whole schedule, the views and the size limit."""

import json

from tests.service.planning import WEEK, Plan, job, revised


def test_a_plans_views_show_a_running_job_through_a_breakdown_and_its_repair(service):
    plan = Plan(service)

    def after(**facts):
        assert service.ended(plan.revise(facts | {"release": True}))["release"]["version"]
        whole = plan.get("/schedule").json()
        return whole["now"], [(row["id"], row["state"], row["end"]) for row in whole["rows"]]

    assert after(now=12) == (12, [("a", "done", 10), ("b", "running", 20), ("c", "planned", 30)])
    assert after(now=15, downtime=[{"start": 15, "end": 45, "interrupts": True}])[1][1] == (
        "b",
        "running",
        50,
    )
    changes = plan.get("/changes").json()
    assert (changes["slipped"], [each["id"] for each in changes["worse"]]) == (
        [{"id": "b", "by": 30}],
        ["b", "c"],
    )
    assert after(now=25, plant={"machine": {"downtime": []}})[1][1:] == [
        ("b", "running", 30),
        ("c", "planned", 40),
    ]

    run_list = plan.get("/run-list.json").json()
    assert [column["name"] for column in run_list["columns"][-2:]] == ["Note", "Late by"]
    assert [row[-2:] for row in run_list["sections"][0]["rows"]] == [
        ["Running. Pauses 15 to 25.", "10"],
        ["", "10"],
    ]
    assert 'class="running"' in plan.get("/gantt.svg").text
    assert len(plan.get("/schedule.csv").text.splitlines()) == 2  # as released: the heading and c
    assert plan.get("/run-list.xlsx").is_success


def test_a_check_says_when_a_job_ends_after_a_breakdown_that_lasts_into_the_night(service):
    clock = {"origin": "2026-03-02T06:00:00Z", "time_unit": "hour", "time_zone": "UTC"}
    machine = {"shifts": [{"days": ["mon", "tue"], "start": "06:00", "end": "22:00"}]}
    plan = Plan(service, {"instance": {"jobs": [job("a", 10), job("b", 40)], "machine": machine, **clock}})
    breakdown = {"now": 4, "downtime": [{"start": 4, "end": 15, "interrupts": True}]}
    [row] = service.client.post(f"{plan.address}/checks?started=true", json=breakdown).json()["started"]
    assert (row["state"], row["remaining"], row["end_at"][:16]) == ("running", 6, "2026-03-03T11:00")

    service.ended(plan.revise(breakdown | {"release": True}))
    figures = plan.get("/delivery").json()
    assert [(row["id"], row["tardiness"]) for row in figures["late_orders"]] == [("a", 19)]
    assert (figures["orders"], figures["on_time"]) == (2, 1)


def test_a_plan_runs_empty_and_takes_the_next_order(service):
    plan = Plan(service)
    assert service.client.post(f"{plan.address}/checks", json={"now": 25}).json()["instance"]["jobs"] == []
    assert service.ended(plan.revise({"now": 25, "release": True}))["release"]["version"] == 2
    assert all(
        plan.get(view).is_success for view in ("/schedule", "/changes", "/gantt.svg", "/run-list.json")
    )
    solve = service.ended(plan.revise({"add": [job("d", 0)], "release": True}))
    assert [(row["id"], row["start"]) for row in solve["result"]["schedule"]] == [("d", 30)]


def test_a_solve_that_was_never_revised_has_only_planned_work(service):
    whole = service.client.get(f"/v1/solves/{service.ended(service.submit(WEEK))['id']}/schedule").json()
    assert (whole["now"], {row["state"] for row in whole["rows"]}) == (None, {"planned"})


def test_a_request_that_only_just_passed_the_size_limit_can_be_revised(start_service):
    times = [[(i + j) % 9 for j in range(40)] for i in range(40)]
    jobs, lines = [job(f"j{k}", 10) for k in range(40)], [{"id": f"m{k}"} for k in range(10)]
    request = {"instance": {"jobs": jobs, "setup_times": times, "machines": lines}, "time_limit": 0.2}
    service = start_service(max_body_bytes=len(json.dumps(request, separators=(",", ":"))))
    child = revised(
        service, service.ended(service.submit(request))["id"], {"now": 1, "keep_order": True, "steady": True}
    )
    assert service.get(child)["result"]["schedule"]
