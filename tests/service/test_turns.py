"""Owners take turns at the workers and have queues of their own, and a long solve gives way."""

import pytest

from duewindow.model import parse_request
from duewindow_worker.store.census import take_census
from duewindow_worker.store.database import Database
from duewindow_worker.store.leases import Lease
from duewindow_worker.store.solves import Store
from duewindow_worker.store.submission import pack
from duewindow_worker.store.sweeping import sweep
from tests.service.samples import ENDLESS, TINY, TINY_OPTIMUM, has_schedule
from tests.service.tickets import submit, take, take_ticket

HOUR_LONG = {**TINY, "time_limit": 3600}


def submit_for(database, *owners):
    return [submit(Store(database, owner), request=HOUR_LONG) for owner in owners]


def let_wait(database, seconds):
    for owner in database.redis.zrange("duewindow:turns", 0, -1):
        database.redis.zincrby("duewindow:turns", -1000 * seconds, owner)


@pytest.fixture
def database(database):
    """An attempt's patience is 800 s, so that the test's own running time does not count."""
    return Database(database.settings.model_copy(update={"max_wait_seconds": 1000}))


def test_owners_take_turns_at_one_worker(database):
    mill, shop, lab = (submit_for(database, *[owner] * 3) for owner in ("mill", "shop", "lab"))
    order = []
    for _ in range(9):
        lease = take(database)
        order.append(lease.solve_id)
        lease.fail("It is the next one's turn.")
    assert order == [solves[turn] for turn in range(3) for solves in (mill, shop, lab)]
    assert not database.redis.keys("rq:job:*")


def test_the_owner_with_the_fewest_running_is_next(database):
    mill = submit_for(database, *["mill"] * 4)
    take(database), take(database)
    shop = submit_for(database, *["shop"] * 3)
    assert [take(database).solve_id for _ in range(4)] == [*shop[:2], mill[2], shop[2]]


def test_two_workers_that_hold_each_others_tickets_get_a_solve_each(database):
    running, mill, shop = submit_for(database, "mill", "mill", "shop")
    assert take(database).solve_id == running
    for_mill, for_shop = take_ticket(database), take_ticket(database)
    leases = [Lease.claim(database, *ticket) for ticket in (for_mill, for_shop)]
    assert [(lease.solve_id, lease.standing()) for lease in leases] == [(shop, "held"), (mill, "held")]
    assert not database.redis.keys("rq:queue:*")


@pytest.mark.parametrize(
    "limit", [{"max_queued": 2}, {"max_queued_bytes": 2 * pack(parse_request(TINY)).size}]
)
def test_each_owner_has_its_own_limit(database, limit):
    limited = Database(database.settings.model_copy(update=limit))
    for owner in ("mill", "shop"):
        admissions = [Store(limited, owner).submit(pack(parse_request(TINY)))[0] for _ in range(3)]
        assert admissions == ["accepted", "accepted", "full"]


def test_a_solve_gives_way_only_to_an_owner_with_nothing_running_who_has_waited(database):
    submit_for(database, "mill", "shop", "mill", "shop")
    mill, _ = take(database), take(database)
    let_wait(database, 5000)
    assert not mill.must_give_way(2000)

    (lab,) = submit_for(database, "lab")
    let_wait(database, 500)
    assert not mill.must_give_way(2000)
    let_wait(database, 150)
    assert not mill.must_give_way(700)  # A solve that has not had a whole turn waits for the others to offer.
    assert not mill.must_give_way(3599.5)  # It is about to end.
    assert mill.must_give_way(2000)
    mill.give_way()
    assert take(database).solve_id == lab
    assert Store(database, "mill").get(mill.solve_id).summary.attempts == 0
    assert take_census(database).counters["turns_given"] == 1


def test_an_owners_newer_solve_gives_way_first_and_only_one_does(database):
    submit_for(database, "mill", "mill")
    older, newer = take(database), take(database)
    submit_for(database, "shop")
    let_wait(database, 350)
    assert (older.must_give_way(1000), newer.must_give_way(1000)) == (False, True)
    let_wait(database, 1000)
    assert not older.must_give_way(1000)


@pytest.mark.parametrize(("owner_count", "worker_count"), [(2, 1), (3, 1), (5, 1), (9, 1), (3, 2), (7, 2)])
def test_nobody_waits_too_long_however_many_take_turns(database, owner_count, worker_count):
    """Time passes in steps of 20 s, which is to 1,000 s what the workers' real steps are to 30 s."""
    solve_ids = submit_for(database, *map(str, range(owner_count)))
    waiting_since, started = dict.fromkeys(solve_ids, 0), {}
    for now in range(0, 2400, 20):
        for lease in [lease for lease, start in started.items() if lease.must_give_way(now - start)]:
            lease.give_way()
            waiting_since[lease.solve_id] = now
            del started[lease]
        while len(started) < worker_count:
            started[lease := take(database)] = now
            del waiting_since[lease.solve_id]
        assert now - min(waiting_since.values()) < 1000
        let_wait(database, 20)


def test_the_sweep_finds_owners_that_have_no_turn_noted(database):
    running, _, shop = submit_for(database, "mill", "mill", "shop")
    assert take(database).solve_id == running
    database.redis.delete("duewindow:turns")
    sweep(database)
    assert take(database).solve_id == shop


def test_a_long_solve_gives_way_and_goes_on_with_what_it_had(start_service):
    service = start_service(api_keys="mill:mill-key,shop:shop-key", max_wait_seconds=1.5, threads=1)
    before = service.wait_for_solve(service.submit(ENDLESS), has_schedule)
    with service.client_with("shop-key") as shop:
        location = shop.post("/v1/solves", json=TINY).headers["location"]
        assert shop.get(location, params={"wait": 60}).json()["result"]["objective"] == TINY_OPTIMUM
    assert service.metrics()["duewindow_turns_given_total"] == 1

    handed_back = service.get(before["id"])["result"]
    after = service.wait_for_solve(before["id"], lambda solve: solve["result"] != handed_back)
    assert (after["state"], after["attempts"], after["started_at"]) == ("running", 1, before["started_at"])
    assert after["result"]["objective"] <= handed_back["objective"] <= before["result"]["objective"]
    assert after["result"]["lower_bound"] >= handed_back["lower_bound"] >= before["result"]["lower_bound"]
    assert after["result"]["solve_seconds"] > handed_back["solve_seconds"]
