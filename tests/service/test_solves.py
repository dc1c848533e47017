"""Submitting, following, listing, cancelling and forgetting solves, over HTTP."""

import json
import uuid
from concurrent.futures import ThreadPoolExecutor

import pytest

from duewindow_worker.store.records import Solve
from tests.servers import is_gone, wait_for
from tests.service.samples import (
    ENDLESS,
    ENDLESS_ON_CBC,
    TINY,
    TINY_OPTIMUM,
    generated,
    has_schedule,
    problem,
)


@pytest.mark.parametrize("formulation", ["auto", "G", "bg", "IT"])
def test_a_solve_ends_with_its_proved_optimum(service, formulation):
    accepted = service.client.post("/v1/solves", json={**TINY, "formulation": formulation})
    assert accepted.status_code == 202
    assert accepted.headers["retry-after"] == "1"
    assert (accepted.json()["state"], accepted.json()["result"]) == ("queued", None)

    answer = service.client.get(accepted.headers["location"], params={"wait": 60})
    solve = answer.json()
    assert (solve["state"], solve["attempts"], solve["error"]) == ("succeeded", 1, None)
    assert solve["formulation"].lower() == formulation.lower()
    assert solve["name"] == TINY["instance"]["name"]
    assert (solve["result"]["status"], solve["result"]["objective"]) == ("optimal", TINY_OPTIMUM)
    assert solve["result"]["solver"]["cbc_ran"] == (formulation != "auto")
    assert solve["progress"][-1]["lower_bound"] == TINY_OPTIMUM
    parsed = Solve.model_validate_json(answer.content)
    assert parsed.created_at <= parsed.started_at <= parsed.finished_at
    assert parsed.model_dump(mode="json") == solve


def test_an_infeasible_instance_succeeds_with_a_reason_and_has_no_exports(service):
    jobs = [{**job, "deadline": 25} for job in TINY["instance"]["jobs"]]
    solve = service.ended(service.submit({"instance": {**TINY["instance"], "jobs": jobs}}))
    assert (solve["state"], solve["result"]["status"]) == ("succeeded", "infeasible")
    assert solve["result"]["reason"]
    assert "infeasible" in problem(service.client.get(f"/v1/solves/{solve['id']}/gantt.svg"), 409)["detail"]


def test_the_time_limit_ends_a_solve_with_its_best(service):
    result = service.ended(service.submit({**ENDLESS, "time_limit": 0.5}))["result"]
    assert (result["status"], result["solver"]["stop_reason"]) == ("feasible", "time_limit")


def test_the_request_comes_back_as_submitted(service):
    job = {"id": "ü", "processing_time": 1.5, "due_date": "2026-03-02T08:00:00+01:00", "metadata": {"a": [1]}}
    jobs = [{**job, "earliness_cost": 1, "tardiness_cost": 2}]
    request = {"instance": {"jobs": jobs, "origin": "2026-03-02T06:00:00Z", "time_unit": "hour"}, "seed": 4}
    solve_id = service.submit(request)
    assert service.client.get(f"/v1/solves/{solve_id}/request").json() == request
    assert service.ended(solve_id)["result"]["schedule"][0]["metadata"] == {"a": [1]}


def test_cancel_keeps_the_best_so_far_and_frees_the_worker(service):
    solve_id = service.submit(ENDLESS)
    running = service.wait_for_solve(solve_id, has_schedule)
    assert running["progress"]
    assert service.get(solve_id, wait=0.1)["state"] == "running"
    assert service.client.get(f"/v1/solves/{solve_id}/gantt.svg").is_success

    cancelled = service.client.post(f"/v1/solves/{solve_id}/cancel").json()
    assert cancelled["state"] == "cancelled"
    assert cancelled["result"]["objective"] <= running["result"]["objective"]
    wait_for(lambda: not service.horses())
    assert service.client.post(f"/v1/solves/{solve_id}/cancel").json() == cancelled


@pytest.mark.parametrize("formulation", ["G", "BG", "IT"])
def test_cancel_ends_cbc_too(service, formulation):
    solve_id = service.submit({**ENDLESS_ON_CBC, "formulation": formulation})
    (cbc, *_) = wait_for(lambda: [child for horse in service.horses() for child in horse.children()])
    assert service.client.post(f"/v1/solves/{solve_id}/cancel").json()["state"] == "cancelled"
    wait_for(lambda: is_gone(cbc) and not service.horses())


def test_cancel_leaves_an_ended_solve_as_it_is(service):
    solve = service.ended(service.submit(TINY))
    assert service.client.post(f"/v1/solves/{solve['id']}/cancel").json() == solve


def test_delete_stops_a_solve_and_lets_its_waiters_go(service):
    solve_id = service.submit(ENDLESS)
    service.wait_for_solve(solve_id, has_schedule)
    with ThreadPoolExecutor() as pool:
        waiter = pool.submit(service.client.get, f"/v1/solves/{solve_id}?wait=60")
        assert service.client.delete(f"/v1/solves/{solve_id}").status_code == 204
        problem(waiter.result(), 404)
    wait_for(lambda: not service.horses())
    problem(service.client.get(f"/v1/solves/{solve_id}/request"), 404)
    problem(service.client.delete(f"/v1/solves/{solve_id}"), 404)


def test_many_waiters_starve_nobody_and_all_hear_of_the_end(service):
    solve_id = service.submit(ENDLESS)
    with ThreadPoolExecutor(120) as pool:  # three times the API's threads
        waiters = [pool.submit(service.get, solve_id, 60) for _ in range(120)]
        assert service.ended(service.submit(TINY))["state"] == "succeeded"
        assert service.client.get("/readyz").is_success
        assert not any(waiter.done() for waiter in waiters)
        service.client.post(f"/v1/solves/{solve_id}/cancel")
        assert {waiter.result()["state"] for waiter in waiters} == {"cancelled"}


def test_concurrent_repeats_under_one_key_get_one_solve(service):
    key = {"Idempotency-Key": str(uuid.uuid4())}
    with ThreadPoolExecutor(16) as pool:
        (solve_id,) = set(pool.map(lambda _: service.submit(TINY, headers=key), range(32)))
    respelt = json.dumps(TINY, sort_keys=True, indent=4)
    assert service.client.post("/v1/solves", content=respelt, headers=key).json()["id"] == solve_id
    other = service.client.post("/v1/solves", json={**TINY, "seed": 1}, headers=key)
    assert "Idempotency-Key" in problem(other, 422)["detail"]


def test_a_large_request_is_read_in_another_process(service):
    request = generated(300, time_limit=0.2)
    solve = service.ended(service.submit(request))
    assert len(solve["result"]["schedule"]) == 300
    assert service.client.get(f"/v1/solves/{solve['id']}/request").json() == request
    (api,) = service.children("api")
    helpers = [child for child in api.children() if "--multiprocessing-fork" in child.cmdline()]
    assert helpers
    helpers[0].kill()
    assert service.client.get(f"/v1/solves/{solve['id']}/schedule.csv").text.count("\n") == 301


def test_the_queue_is_listed_in_pages_and_refuses_when_full(start_service):
    service = start_service(workers=0, max_queued=5)
    ids = [service.submit(TINY, headers={"Idempotency-Key": str(number)}) for number in range(5)]
    full = service.client.post("/v1/solves", json=TINY)
    problem(full, 429)
    assert int(full.headers["retry-after"]) > 0
    assert service.submit(TINY, headers={"Idempotency-Key": "0"}) == ids[0]
    assert "No worker" in problem(service.client.get("/readyz"), 503)["detail"]

    cancelled = service.client.post(f"/v1/solves/{ids[1]}/cancel").json()
    assert (cancelled["state"], cancelled["attempts"], cancelled["result"]) == ("cancelled", 0, None)

    def page(**query):
        listed = service.client.get("/v1/solves", params=query).json()
        return [item["id"] for item in listed["items"]], listed["next_cursor"]

    first, cursor = page(limit=3)
    newest = service.submit(TINY)  # Neither it nor a delete shifts the next page.
    service.client.delete(f"/v1/solves/{ids[2]}")
    assert (first, page(limit=3, cursor=cursor)) == (ids[:1:-1], (ids[1::-1], None))
    assert page(limit=1, cursor=None, state=None)[0] == [newest]  # sent as blanks
    assert page(state="cancelled") == ([ids[1]], None)
    assert page(state="queued") == ([newest, ids[4], ids[3], ids[0]], None)
    assert service.metrics()["duewindow_queue_length"] == 4
