"""A Redis with a maxmemory stops taking solves in time, and accepted ones end whatever fills it."""

import pytest
from redis import RedisError

from duewindow.model import parse_request
from duewindow.solving import solve
from duewindow_worker.store.submission import pack
from duewindow_worker.store.troubles import Trouble, trouble_behind
from tests.servers import START_SECONDS, wait_for
from tests.service.samples import ENDLESS, TINY, TINY_OPTIMUM, has_schedule, problem
from tests.service.tickets import take


def test_admission_leaves_room_for_every_result(own_redis, database, store):
    job = {"processing_time": 1.000001, "due_date": 0, "earliness_cost": 1.5, "tardiness_cost": 2.25}
    jobs = [{**job, "id": f"order {number}", "metadata": {"note": "x" * 300}} for number in range(100)]
    request = parse_request(
        {"instance": {"jobs": jobs, "origin": "2026-03-02T06:00:00Z", "time_unit": "hour"}}
    )
    submission, result = pack(request), solve(request, time_limit=0.05, threads=1)
    limit = own_redis.client.info()["used_memory"] + 4_000_000
    own_redis.client.config_set("maxmemory", limit)

    accepted = []
    with pytest.raises(RedisError) as refusal:
        while len(accepted) < 1000:
            accepted.append(store.submit(submission, str(len(accepted)))[1].summary.id)
    assert trouble_behind(refusal.value) == Trouble.MEMORY
    assert store.submit(submission, "0")[0] == "repeated"
    assert {take(database).save(result, [], final=True) for _ in accepted} == {"succeeded"}
    assert limit / 2 < own_redis.client.info()["used_memory"] < limit

    for solve_id in accepted:
        store.delete(solve_id)
    assert store.submit(submission)[0] == "accepted"


@pytest.mark.long
def test_accepted_solves_end_in_a_redis_that_something_else_has_filled(
    own_redis, start_service, start_command
):
    api = start_service(redis_url=own_redis.url, workers=0)
    running, solved, cancelled, deleted = (api.submit(request) for request in (ENDLESS, TINY, TINY, TINY))
    own_redis.client.config_set("maxmemory", 1)
    worker = start_command("worker", redis_url=own_redis.url, threads=1)
    for refusal in (api.client.post("/v1/solves", json=TINY), api.client.get("/readyz")):
        assert "memory" in problem(refusal, 503)["detail"]

    api.wait_for_solve(running, has_schedule, START_SECONDS)
    assert api.client.delete(f"/v1/solves/{deleted}").status_code == 204
    for solve_id in (cancelled, running):
        assert api.client.post(f"/v1/solves/{solve_id}/cancel").json()["state"] == "cancelled"
    assert api.ended(solved)["result"]["objective"] == TINY_OPTIMUM

    own_redis.client.config_set("maxmemory", 0)
    wait_for(lambda: api.client.get("/readyz").is_success)
    assert "WARNING" not in worker.log
