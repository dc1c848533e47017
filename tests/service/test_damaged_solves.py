"""Damage inside a stored solve is noticed and named, and everything else goes on."""

import json
import tempfile

import pytest
from redis import Redis

from duewindow.solving import solve
from duewindow_worker.store.audit import UnusableDatabase, audit
from duewindow_worker.store.census import take_census
from duewindow_worker.store.records import Damaged
from duewindow_worker.store.sweeping import sweep
from tests.servers import Service
from tests.service.earlier_releases import SecondRelease
from tests.service.samples import ENDLESS, TINY, TINY_OPTIMUM, has_schedule, problem
from tests.service.tickets import run_out, submit, take

CALLED_BACK = {**TINY, "callback_url": "http://127.0.0.1/never-called"}


def zeroed(value):
    middle = len(value) // 2
    return value[:middle] + bytes(min(8, len(value) - middle)) + value[middle + 8 :]


def damage(redis, solve_id, field, spoil=zeroed):
    if field == "request":
        redis.set(key := f"duewindow:request:{solve_id}", spoil(redis.get(key)))
    else:
        redis.hset(key := f"duewindow:solve:{solve_id}", field, spoil(redis.hget(key, field)))


@pytest.fixture(scope="module")
def service():
    with tempfile.TemporaryDirectory() as directory:  # whose path is short enough for the store's socket
        settings = {"callback_hosts": "127.0.0.1", "callback_secret": "c2VjcmV0", "threads": 1}
        with Service(directory, **settings).running() as service:
            yield service


@pytest.fixture
def redis(service):
    return Redis.from_url(service.redis_url)


@pytest.mark.parametrize(
    ("field", "spoil"),
    [
        ("result", zeroed),
        ("result", lambda text: text.replace(b'"end":41', b'"end":47')),
        ("progress", zeroed),
        ("name", zeroed),
        ("state", zeroed),
        ("owner", zeroed),
        ("objective", lambda text: b"\xff" + text),
        ("request", zeroed),
        ("request", lambda packed: packed[:-1]),
    ],
)
def test_every_route_names_the_damage_and_the_list_goes_on(service, redis, field, spoil):
    damaged, sound = (service.ended(service.submit(TINY))["id"] for _ in range(2))
    damage(redis, damaged, field, spoil)
    address = f"/v1/solves/{damaged}"
    for answer in (
        service.client.get(f"{address}/request" if field == "request" else address),
        service.client.get(f"{address}/schedule.csv"),
        service.client.post(f"{address}/revisions"),
        service.client.get(f"/v1/solves/{sound}/changes?from={damaged}"),
    ):
        assert f"solve {damaged} is damaged, in its {field}." in problem(answer, 500)["detail"]
    assert f"solve {damaged} is damaged" in service.log
    listed = service.client.get("/v1/solves?limit=2").json()["items"]
    assert [item["id"] for item in listed] == [sound, damaged]
    assert (field in (listed[1]["error"] or "")) == (field in ("name", "state", "objective"))
    assert service.client.delete(address).status_code == 204


def test_workers_and_callbacks_go_on(service, redis, receiver):
    receiver.will_answer(204, 204)
    running = service.submit(ENDLESS)
    service.wait_for_solve(running, has_schedule)
    waiting = [service.submit({**TINY, "callback_url": receiver.url}) for _ in range(3)]
    damage(redis, waiting[0], "name")
    damage(redis, waiting[1], "request")
    service.client.delete(f"/v1/solves/{running}")
    sent = {body["id"]: body for body in (json.loads(receiver.calls.get(timeout=60)[2]) for _ in range(2))}
    assert (sent[waiting[1]]["state"], sent[waiting[1]]["attempts"]) == ("failed", 1)
    assert "damaged, in its request" in sent[waiting[1]]["error"]
    assert sent[waiting[2]]["result"]["objective"] == TINY_OPTIMUM
    unsent = service.client.get("/v1/solves?limit=3").json()["items"][2]["callback"]
    assert (unsent["state"], "damaged, in its name" in unsent["error"]) == ("failed", True)


def test_a_solve_whose_best_so_far_is_damaged_is_solved_afresh(service, redis):
    solve_id = service.submit(ENDLESS)
    service.wait_for_solve(solve_id, has_schedule)
    (horse,) = service.horses()
    horse.suspend()
    damage(redis, solve_id, "result")
    horse.kill()
    assert service.wait_for_solve(solve_id, lambda solve: solve["attempts"] == 2 and has_schedule(solve))
    service.client.delete(f"/v1/solves/{solve_id}")


def test_a_result_that_an_earlier_release_wrote_is_checked_without_a_checksum(database, store):
    """It replaces one that this release wrote, and leaves that one's checksum behind."""
    solve_id, result = submit(store), solve(TINY, threads=1)
    handed_back = take(database)
    handed_back.save(result.model_copy(update={"solve_seconds": 9}), [], final=False)
    handed_back.release(None)
    database.redis.hincrby(f"duewindow:solve:{solve_id}", "checksum_claimed_at", -1)  # A millisecond passes.
    second_release = SecondRelease(database, "mill")
    second_release.succeed(second_release.take(), result)
    assert store.get(solve_id).summary.objective == TINY_OPTIMUM
    damage(database.redis, solve_id, "result")
    with pytest.raises(Damaged, match="in its result"):
        store.get(solve_id)


@pytest.mark.parametrize("state", ["queued", "running", "cancelled"])
def test_no_damaged_field_stops_the_store(database, store, state):
    def stored():
        solve_id = submit(store, "key", CALLED_BACK)
        if state != "queued":
            take(database)
        if state == "cancelled":
            store.cancel(solve_id, at_once=True)
        return solve_id

    fields = database.redis.hkeys(f"duewindow:solve:{(solve_id := stored())}")
    store.delete(solve_id)
    for field in map(bytes.decode, fields):
        damage(database.redis, damaged := stored(), field)
        run_out(database, damaged)
        sound = submit(store)
        while not (lease := take(database)) or lease.solve_id != sound:
            assert not lease or lease.fail("It is the next one's turn."), field
        assert [summary.id for summary in store.page(None, None, 9)[0]] == [sound, damaged], field
        store.delete(damaged), store.delete(sound)
        census = take_census(database)
        assert (census.queued, census.leased, census.callbacks_pending) == (0, 0, 0), field


def test_no_damaged_counter_stops_the_store(database, store):
    first = submit(store)
    sweep(database)
    for key in database.redis.scan_iter(_type="string"):
        if b"request" not in key:
            database.redis.set(key, bytes(2))
    database.redis.hset("duewindow:metrics", "accepted", bytes(1))
    assert take_census(database).queued == 1
    second = submit(store)
    sweep(database)
    assert [take(database).solve_id for _ in range(2)] == [first, second]
    with pytest.raises(UnusableDatabase, match="format is damaged"):
        audit(database.redis)
