"""The transitions on a real Redis, with the test in the part of each worker."""

import pytest

from duewindow_worker.store.audit import UnusableDatabase, audit
from duewindow_worker.store.census import take_census
from duewindow_worker.store.database import Database
from duewindow_worker.store.formats import FORMAT
from duewindow_worker.store.leases import Lease, decline
from duewindow_worker.store.records import Damaged
from duewindow_worker.store.sweeping import sweep
from tests.servers import wait_for
from tests.service.tickets import run_out, submit, take, take_ticket


def test_a_ticket_is_claimed_once(database, store):
    submit(store)
    solve_id, ticket = take_ticket(database)
    assert Lease.claim(database, solve_id, ticket).attempt == 1
    assert Lease.claim(database, solve_id, ticket) is None


def test_an_attempt_whose_lease_ran_out_can_change_nothing(database, store):
    solve_id = submit(store)
    stale = take(database)
    sweep(database)
    assert stale.standing() == "held"
    run_out(database, solve_id)
    fresh = take(database)
    before = store.get(solve_id)

    stale.renew(5)
    stale.release("it woke up")
    assert stale.fail("it woke up") is None
    assert (stale.standing(), fresh.standing(), fresh.attempt) == ("lost", "held", 2)
    assert store.get(solve_id) == before


def test_a_ticket_lost_between_queue_and_claim_is_replaced_at_no_cost(database, store):
    solve_id, later_id = submit(store), submit(store)
    _, lost_ticket = take_ticket(database)
    sweep(database)
    run_out(database, solve_id)
    assert not database.redis.exists(f"rq:job:{lost_ticket}")
    first, second = take(database), take(database)
    assert (first.solve_id, first.attempt, second.solve_id) == (solve_id, 1, later_id)


def test_a_declined_ticket_keeps_its_place_and_has_not_started(database, store):
    solve_id, _ = submit(store), submit(store)
    decline(database, *take_ticket(database))
    assert store.get(solve_id).summary.started_at is None
    assert take(database).solve_id == solve_id


def test_the_third_lost_attempt_fails_the_solve_and_hand_backs_do_not_count(database, store):
    solve_id = submit(store)
    for cause in (None, "first", None, "second", None):
        take(database).release(cause)
        assert store.state(solve_id) == "queued"
    take(database).release("it was killed")
    summary = store.get(solve_id).summary
    assert (summary.state, summary.attempts) == ("failed", 3)
    assert summary.error == "Gave up after attempt 3: it was killed."
    counters = take_census(database).counters
    assert (counters["retries"], counters["hand_backs"], counters["ended:failed"]) == (2, 3, 1)


def test_a_cancel_outlasts_the_death_of_both_api_and_worker(database, store):
    solve_id = submit(store)
    lease = take(database)
    assert store.cancel(solve_id)
    assert lease.standing() == "cancelling"
    run_out(database, solve_id)
    assert store.state(solve_id) == "cancelled"


def test_leases_get_time_to_be_renewed_after_redis_was_away(database, store):
    solve_id = submit(store)
    lease = take(database)
    database.redis.set("duewindow:swept-at", 0)
    run_out(database, solve_id)
    assert lease.standing() == "held"


def test_old_solves_are_forgotten_without_a_trace_and_open_ones_never(database, store):
    ended, waiting = submit(store, "a key"), submit(store)
    store.cancel(ended)
    sweep(database)
    assert store.state(ended) == "cancelled"
    forgetful = Database(database.settings.model_copy(update={"keep_days": 1e-9}))
    wait_for(lambda: sweep(forgetful) or len(store.page(None, None, 9)[0]) == 1)
    assert store.state(waiting) == "queued"
    store.delete(waiting)
    left = {key.decode().rsplit(":", 1)[1] for key in database.redis.scan_iter()}
    assert left == {
        *("format", "metrics", "queued-bytes", "queues", "serial", "linked", "settings"),
        *("latest-time", "swept-at", "forget-after", "forgetting-looked-at", "forgetting-resumes-at"),
    }
    assert take_census(database).queued_bytes == 0


def test_a_poll_does_not_touch_the_request(database, store):
    solve_id = submit(store)
    database.redis.delete(f"duewindow:request:{solve_id}")
    assert store.get(solve_id).summary.state == "queued"
    with pytest.raises(Damaged):
        store.packed_request(solve_id)


def test_a_later_format_is_refused_and_left_alone(database, store):
    solve_id = submit(store)
    database.redis.set("duewindow:format", FORMAT + 1)
    database.redis.hset(f"duewindow:solve:{solve_id}", "format", FORMAT + 1)
    with pytest.raises(UnusableDatabase, match=f"format {FORMAT + 1}"):
        audit(database.redis)
    assert take(database) is None
    assert store.state(solve_id) == "queued"
