"""Releases share one Redis during an upgrade, and each solve waits for a worker that can read it."""

import copy
import json
import zlib
from dataclasses import replace

import pytest

from duewindow.model import parse_request
from duewindow_worker.store import leases
from duewindow_worker.store.census import take_census
from duewindow_worker.store.formats import format_of
from duewindow_worker.store.presence import Presence
from duewindow_worker.store.records import checksum
from duewindow_worker.store.solves import Store
from duewindow_worker.store.submission import pack
from duewindow_worker.store.sweeping import sweep
from tests.servers import START_SECONDS
from tests.service.earlier_releases import FirstRelease, SecondRelease
from tests.service.samples import TINY, TINY_OPTIMUM, problem
from tests.service.tickets import run_out, submit, take


def changed(path, value):
    """TINY with one value set, or without it for a value of `...`."""
    part = request = copy.deepcopy(TINY)
    *steps, last = [int(step) if step.isdigit() else step for step in path.split(".")]
    for step in steps:
        part = part[step]
    part[last] = value
    if value is ...:
        del part[last]
    return request


PAST_THE_FIRST_RELEASE = changed("instance.jobs.0.earliness_cost", ...)


@pytest.fixture
def first_release(database):
    return FirstRelease(database, "mill")


@pytest.mark.parametrize(
    ("path", "value"),
    [
        ("any_new_option", 1),
        ("instance.any_new_field", 1),
        ("instance.machine", {"any_new_field": 1}),
        ("instance.jobs.1.any_new_field", 1),
        ("instance.jobs.1.earliness_cost", ...),
        ("instance.jobs.1", {"id": "a", "processing_time": 1, "earliness_cost": 0, "tardiness_cost": 0}),
        ("instance.time_unit", "day"),
        ("instance.initial_setup_times", [1, None]),
        ("initial_sequence", {"line": ["flat-40"]}),
    ],
)
def test_whatever_the_first_release_does_not_know_needs_the_second_format(path, value):
    assert (format_of(TINY), format_of(changed(path, value))) == (1, 2)


def test_the_first_release_runs_what_it_can_read_and_never_meets_the_rest(database, store, first_release):
    newer, plain = submit(store, request=PAST_THE_FIRST_RELEASE), submit(store)
    first_release.announce_worker()
    first_release.sweep()
    assert (first_release.take()["id"], first_release.take()) == (plain, None)
    census = take_census(database)
    assert (census.workers_ready, census.queued, census.unreadable) == (1, 1, 1)
    assert database.redis.get("duewindow:format") == b"1"  # So the first release can still be restarted.

    Presence(database, "ready").pulse()
    assert take_census(database).unreadable == 0
    assert take(database).solve_id == newer
    first_release.sweep()
    run_out(database, newer)
    first_release.sweep()
    assert first_release.take() is None
    assert take(database).attempt == 2


def test_the_first_release_leaves_a_revision_whole_and_can_forget_it(database, store, first_release):
    parent = first_release.submit(TINY)
    request = parse_request(changed("instance.jobs.0.planned_end", 41))
    revision = replace(pack(request), parent=parent, fingerprints=["sent"])
    child = store.submit(revision, "key")[1].summary.id
    assert (first_release.take()["id"], first_release.take()) == (parent, None)
    first_release.delete(parent)
    first_release.sweep()
    fingerprint, solve = store.submitted_under("key")
    assert (fingerprint, solve.summary.id, solve.summary.parent) == ("sent", child, parent)
    first_release.delete(child)
    assert store.submitted_under("key") is None


@pytest.mark.parametrize("action", ["cancel", "delete"])
def test_the_first_release_can_end_a_newer_solve_and_the_sweep_tidies_up(
    database, store, first_release, action
):
    running, queued = (submit(store, request=PAST_THE_FIRST_RELEASE) for _ in range(2))
    lease = take(database)
    for solve_id in (running, queued):
        getattr(first_release, action)(solve_id)
    assert lease.standing() == "lost"
    run_out(database, running)
    census = take_census(database)
    assert (census.queued, census.queued_bytes, census.leased, census.unreadable) == (0, 0, 0, 0)
    assert not database.redis.exists("duewindow:turns")


def test_what_the_first_release_queued_takes_turns(database, first_release):
    mill = [first_release.submit(TINY) for _ in range(3)]
    shop = FirstRelease(database, "shop").submit(TINY)
    assert first_release.take()["id"] == mill[0]
    sweep(database)
    assert [take(database).solve_id for _ in range(2)] == [shop, mill[1]]
    assert first_release.take()["id"] == mill[2]


def test_the_second_release_and_this_one_run_and_take_back_each_others_solves(database, store):
    second_release = SecondRelease(database, "mill")
    ours, theirs = submit(store, request=PAST_THE_FIRST_RELEASE), second_release.submit(TINY)
    held = second_release.take()
    assert (held["id"], take(database).solve_id) == (ours, theirs)
    run_out(database, ours)
    database.redis.zadd("duewindow:leases-2", {theirs: 0})
    second_release.sweep()
    second_release.fail(held)  # Its ticket is stale by now.
    assert [store.state(solve_id) for solve_id in (ours, theirs)] == ["queued", "queued"]
    assert (take(database).attempt, second_release.take()["id"]) == (2, theirs)


def test_a_solve_that_one_release_cannot_read_is_left_for_another(database, store, monkeypatch):
    unreadable, plain = submit(store), submit(store)
    take(database).leave_unread()
    assert [take(database).solve_id, take(database), take(database)] == [plain, None, None]

    monkeypatch.setattr(leases, "reader_id", lambda: "0123456789ab")
    lease = take(database)
    assert (lease.solve_id, lease.attempt) == (unreadable, 1)


def test_no_solve_gives_way_to_one_that_its_worker_cannot_read(database, store):
    submit(Store(database, "shop"))
    take(database).leave_unread()
    submit(store, request={**TINY, "time_limit": 3600})
    lease = take(database)
    database.redis.zadd("duewindow:turns", dict.fromkeys(database.redis.zrange("duewindow:turns", 0, -1), 0))
    assert not lease.must_give_way(1000)


def test_a_service_leaves_a_newer_request_and_reads_a_newer_result(own_redis, database, start_service):
    """The test stands in for the newer release, and rewrites what this one has stored."""
    store = Store(database, "")
    newer = submit(store)
    request = json.dumps({**TINY, "option_of_a_later_release": True}).encode()
    own_redis.client.set(f"duewindow:request:{newer}", zlib.compress(request))
    service = start_service(ready=False, redis_url=own_redis.url, threads=1)
    solve = service.wait_for_solve(service.submit(TINY), lambda solve: solve["finished_at"], START_SECONDS)
    assert solve["result"]["objective"] == TINY_OPTIMUM

    assert "No worker can read 1 " in problem(service.client.get("/readyz"), 503)["detail"]
    assert service.metrics()["duewindow_solves_unreadable"] == 1
    left = service.get(newer)
    assert (left["state"], left["attempts"], left["started_at"]) == ("queued", 0, None)
    assert service.log.count(f"solve={newer} running") == 1
    assert service.client.post(f"/v1/solves/{newer}/cancel").json()["state"] == "cancelled"
    assert service.client.get("/readyz").is_success

    key = f"duewindow:solve:{solve['id']}"
    result = own_redis.client.hget(key, "result").replace(b"proof", b"new_reason")
    own_redis.client.hset(key, mapping={"result": result, "checksum": checksum(result)})
    assert service.get(solve["id"])["result"]["solver"]["stop_reason"] == "new_reason"
    assert service.client.get(f"/v1/solves/{solve['id']}/schedule.csv").is_success
    own_redis.client.set(f"duewindow:request:{solve['id']}", zlib.compress(request))
    refusal = problem(service.client.get(f"/v1/solves/{solve['id']}/schedule.csv"), 503)
    assert "newer release" in refusal["detail"]
