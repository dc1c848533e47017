"""What becomes of a solve does not depend on which process happens to apply a setting."""

import pytest

from duewindow_worker.settings import SHARED_SETTINGS, WorkerSettings
from duewindow_worker.store.database import Database
from duewindow_worker.store.presence import Presence
from duewindow_worker.store.sweeping import sweep
from tests.servers import START_SECONDS, wait_for
from tests.service.clock import DAY, HOUR, run_for
from tests.service.earlier_releases import SecondRelease
from tests.service.samples import TINY
from tests.service.tickets import run_out, submit, take


@pytest.fixture
def process(own_redis):
    def started_with(**settings):
        sweep(database := Database(WorkerSettings(redis_url=own_redis.url, **settings)))
        return database

    return started_with


@pytest.fixture
def month_old(store, database):
    store.cancel(solve_id := submit(store))
    database.redis.zincrby("duewindow:ended", -31 * DAY * 1000, solve_id)
    return solve_id


def kept(store):
    return [summary.id for summary in store.page(None, None, 9)[0]]


def test_a_worker_with_defaults_keeps_what_the_api_keeps(own_redis, start_service, start_command):
    api = start_service(redis_url=own_redis.url, workers=0, keep_days=365, lease_seconds=1)
    month_old, year_old = api.submit(TINY), api.submit(TINY)
    for solve_id, days in ((month_old, 31), (year_old, 366)):
        api.client.post(f"/v1/solves/{solve_id}/cancel")
        own_redis.client.zincrby("duewindow:ended", -days * DAY * 1000, solve_id)
    worker = start_command("worker", redis_url=own_redis.url, threads=1)
    api.wait_for_solve(api.submit(TINY), lambda solve: solve["finished_at"], START_SECONDS)
    wait_for(lambda: api.client.get(f"/v1/solves/{year_old}").status_code == 404)
    assert api.get(month_old)["state"] == "cancelled"
    assert "DUEWINDOW_KEEP_DAYS is 365" in worker.log


@pytest.mark.parametrize("name", SHARED_SETTINGS)
def test_the_highest_value_holds_and_one_that_is_left_out_has_no_say(process, name, caplog):
    low = process(**{name: 2})
    assert getattr(process().settings, name) == 2
    process(**{name: 50})
    sweep(low)
    assert getattr(low.settings, name) == 50
    assert f"DUEWINDOW_{name.upper()} is 50" in caplog.text


def test_solves_stay_while_the_process_that_keeps_them_is_away(process, store, month_old):
    process(keep_days=365)
    run_for(process(), 2 * DAY)
    assert kept(store) == [month_old]


def test_a_lower_value_takes_over_an_hour_after_the_last_process_with_the_higher(process, store, month_old):
    process(keep_days=365)
    lowered = process(keep_days=7)
    run_for(lowered, HOUR - 100)
    assert kept(store) == [month_old]
    run_for(lowered, 200)
    assert kept(store) == []


def test_a_worker_forgets_nothing_as_an_older_api_may_want_it_kept(database, store, month_old):
    Presence(database, "ready").pulse()
    assert kept(store) == [month_old]


def test_the_second_releases_processes_leave_the_forgetting_to_this_ones(process, store, month_old):
    SecondRelease(process(keep_days=365), "mill").sweep()
    assert kept(store) == [month_old]


def test_a_sweeper_with_defaults_gives_a_solve_all_its_attempts(process, store):
    patient, plain = process(max_attempts=5), process()
    solve_id = submit(store)
    for _ in range(4):
        take(patient)
        run_out(plain, solve_id)
    assert take(patient).attempt == 5


@pytest.mark.long
def test_an_api_that_may_not_call_a_host_leaves_the_callback_for_one_that_may(
    own_redis, database, receiver, start_service
):
    second_release = SecondRelease(database, "")
    second_release.cancel(solve_id := second_release.submit({**TINY, "callback_url": receiver.url}))
    settings = {"redis_url": own_redis.url, "workers": 0, "callback_secret": "c2VjcmV0"}
    other = start_service(**settings, callback_hosts="localhost", callback_backoff_seconds=0.2)
    assert other.wait_for_solve(solve_id, lambda solve: solve["callback"]["error"])["callback"]["attempts"]
    other.stop()
    receiver.will_answer(204)
    start_service(**settings, callback_hosts="127.0.0.1")
    assert solve_id.encode() in receiver.calls.get(timeout=60)[2]
