"""Redis's clock steps, or an old backup is restored."""

import logging

import pytest

from duewindow_worker.store.census import take_census
from duewindow_worker.store.presence import Presence
from duewindow_worker.store.sweeping import sweep
from tests.service.clock import DAY, HOUR, run_for, step_clock
from tests.service.samples import TINY
from tests.service.tickets import submit, take


@pytest.fixture
def ended(database, store):
    store.cancel(solve_id := submit(store))
    sweep(database)
    return solve_id


def test_a_dead_worker_is_noticed_after_a_step_back_and_a_living_one_keeps_its_solve(database, store, caplog):
    submit(store), submit(store)
    dead, living = take(database), take(database)
    Presence(database, "ready").pulse()
    step_clock(database, -HOUR)
    sweep(database)
    assert "clock went back by" in caplog.text
    assert (dead.standing(), living.standing()) == ("held", "held")

    run_for(database, 31)
    living.renew(31)
    run_for(database, 31)
    assert (store.state(dead.solve_id), living.standing()) == ("queued", "held")
    assert take_census(database).workers_ready == 0


def test_a_lease_renewed_during_a_step_that_no_sweep_saw_still_runs_out(database, store):
    solve_id, lease = submit(store), take(database)
    sweep(database)
    step_clock(database, 30 * DAY)
    lease.renew(1)
    step_clock(database, -30 * DAY)
    sweep(database)
    run_for(database, 61)
    assert store.state(solve_id) == "queued"


def test_callbacks_and_turns_do_not_wait_out_a_step_back(database, store):
    store.cancel(called_back := submit(store, request={**TINY, "callback_url": "http://127.0.0.1/plans"}))
    submit(store)
    step_clock(database, -HOUR)
    run_for(database, 1)
    run_for(database, 1)
    assert database.transition("claim_callbacks", limit=9, lease_ms=1) == [[b"solve", called_back.encode()]]
    ((_, waiting_since),) = database.redis.zrange("duewindow:turns", 0, -1, withscores=True)
    assert waiting_since < (database.redis.time()[0] + 1) * 1000


def test_a_month_forward_and_back_loses_no_lease_and_no_solve(database, store, ended):
    submit(store)
    lease = take(database)
    for seconds in (31 * DAY, 2, -31 * DAY):
        step_clock(database, seconds)
        sweep(database)
        assert (lease.standing(), store.state(ended)) == ("held", "cancelled")
    run_for(database, 29 * DAY)
    assert store.state(ended) == "cancelled"
    run_for(database, 2 * DAY)
    assert store.page("cancelled", None, 9)[0] == []


@pytest.mark.parametrize(("age", "pause"), [(90 * DAY, DAY), (5 * HOUR, HOUR)])
def test_a_restored_backup_forgets_nothing_at_once_and_says_what_it_will(
    database, store, ended, caplog, age, pause
):
    caplog.set_level(logging.INFO, "duewindow_worker")
    run_for(database, 30 * DAY - HOUR)
    step_clock(database, age)
    sweep(database)
    assert "past DUEWINDOW_KEEP_DAYS (1) will be forgotten in 1" in caplog.text
    run_for(database, pause - 600)
    assert store.state(ended) == "cancelled"
    run_for(database, 600)
    assert store.page(None, None, 9)[0] == []
    assert f"solve={ended} forgotten" in caplog.text
