"""Plans on a real Redis, beside earlier releases and in trouble. The test plays each worker."""

import json
from dataclasses import replace

import pytest
from redis import RedisError

from duewindow.model import parse_request
from duewindow.solving import solve
from duewindow_app.api.revision_calls import InForce, prepare_plan_revision, prepare_revision
from duewindow_app.api.scheduled import ScheduledSolve
from duewindow_app.settings import Settings
from duewindow_worker.running.applying import NotApplicable, request_of
from duewindow_worker.store.census import take_census
from duewindow_worker.store.database import Database
from duewindow_worker.store.formats import Unreadable
from duewindow_worker.store.plans import Plans
from duewindow_worker.store.presence import Presence
from duewindow_worker.store.records import Damaged
from duewindow_worker.store.revisions import Pending
from duewindow_worker.store.solves import Conflict, NoSuchSolve, Store
from duewindow_worker.store.submission import child_fingerprint, pack
from duewindow_worker.store.sweeping import sweep
from duewindow_worker.store.troubles import Trouble, trouble_behind
from tests.service.clock import DAY, run_for
from tests.service.earlier_releases import FirstRelease, SecondRelease
from tests.service.planning import WEEK, order
from tests.service.tickets import run_out, submit, take

HOUR_LONG = {**WEEK, "time_limit": 3600}


class Mill:
    """A plan called mill, with one version."""

    def __init__(self, store):
        self.store, self.database, self.plans = store, store.database, Plans(store)
        submit(store, request=WEEK)
        self.first = self.work()
        self.plans.release("mill", self.first)

    def work(self, lease=None):
        lease = lease or take(self.database)
        lease.save(solve(request_of(lease), threads=1), [], final=True)
        return lease.solve_id

    def scheduled(self, solve_id):
        stored = self.store.get(solve_id)
        return ScheduledSolve(stored.summary, self.store.packed_request(solve_id), stored.result)

    def prepare(self, revision):
        version, backlog = self.plans.with_backlog("mill")
        plan, parent = InForce("mill", version.id, backlog > 0), self.scheduled(version.shown.solve)
        return prepare_plan_revision(plan, parent, json.dumps(revision).encode(), Settings())

    def revise(self, revision):
        return self.store.submit(self.prepare(revision))[1].summary.id

    def child_of(self, parent):
        self.store.submit(prepare_revision(self.scheduled(parent), b"{}", Settings()))
        return self.work()

    @property
    def version(self):
        return self.plans.in_force("mill").shown

    @property
    def kept(self):
        return {summary.id for summary in self.store.page(None, None, 99)[0]}


@pytest.fixture
def mill(store):
    return Mill(store)


@pytest.fixture(params=[FirstRelease, SecondRelease])
def earlier_release(request, database):
    return request.param(database, "mill")


def test_the_solve_in_force_never_expires_and_its_time_starts_when_no_plan_has_it(mill, database):
    mill.plans.release("other", mill.first)
    run_for(database, 400 * DAY)
    mill.revise(order("rush"))
    second = mill.work()
    run_for(database, 400 * DAY)
    mill.plans.delete("other")
    run_for(database, 29 * DAY)
    assert mill.kept == {mill.first, second}
    run_for(database, 2 * DAY)
    assert mill.kept == {second}


def test_descent_outlasts_the_expiry_of_the_solves_between_and_nothing_is_left_at_the_end(mill, database):
    between = mill.child_of(mill.child_of(mill.first))
    run_for(database, 20 * DAY)
    last = mill.child_of(between)
    run_for(database, 20 * DAY)
    assert mill.kept == {mill.first, last}
    assert mill.plans.release("mill", last, callback_url="http://127.0.0.1/never-called")[0] == "released"

    mill.revise(order("one")), mill.revise(order("two"))
    mill.plans.delete("mill")
    run_for(database, 31 * DAY)
    left = {key.decode().split(":", 3)[3] for key in database.redis.scan_iter("duewindow:owner:*")}
    assert left == {"serial", "release-serial", "linked"}
    assert not [
        key for part in ("version:*", "waiting", "*callbacks") for key in database.redis.keys(f"*:{part}")
    ]


def test_a_revision_whose_parent_is_deleted_before_it_is_stored_is_refused(mill):
    prepared = prepare_revision(mill.scheduled(parent := mill.child_of(mill.first)), b"{}", Settings())
    mill.store.delete(parent)
    with pytest.raises(NoSuchSolve):
        mill.store.submit(prepared)


def test_two_revisions_that_were_applied_to_the_same_version_both_count(mill):
    for prepared in [mill.prepare(order(name)) for name in ("one", "two")]:
        mill.store.submit(prepared)
    mill.work(), mill.work()
    assert [job.id for job in mill.scheduled(mill.version.solve).unpacked()[0].instance.jobs] == [
        *"abc",
        "one",
        "two",
    ]


def test_a_result_that_comes_just_after_a_put_is_not_released(mill, database):
    between, revision = mill.child_of(mill.first), mill.revise(order("rush"))
    lease = take(database)
    mill.plans.release("mill", between)
    mill.work(lease)
    assert (lease.standing(), lease.refuse("It does not fit the old version.", [])) == ("outdated", None)
    lease.release(None)
    assert (mill.work(), mill.version.version, mill.store.get(revision).summary.parent) == (
        revision,
        3,
        between,
    )
    counters = take_census(database).counters
    assert [counters.get(name) for name in ("plans", "releases", "reapplied", "hand_backs")] == [
        1,
        3,
        1,
        None,
    ]


def test_a_worker_that_wakes_from_a_pause_releases_nothing(mill, database):
    revision = mill.revise(order("rush"))
    stale = take(database)
    run_out(database, revision)
    mill.work(stale)
    assert mill.version.version == 1
    mill.work(), mill.work(stale)
    assert mill.version.version == 2


def test_a_failed_revision_is_not_released_and_the_next_goes_on(mill, database):
    failed, following = mill.revise(order("one")), mill.revise(order("two"))
    lease = take(database)
    lease.save(solve(request_of(lease), threads=1), [], final=False)
    lease.fail("The solver was out of order.")
    assert (mill.work(), mill.version.version) == (following, 2)
    assert mill.store.get(failed).summary.release.reason == "It failed."


def test_one_solve_gives_way_and_hands_its_worker_to_the_revision(mill, database):
    submit(mill.store, request=HOUR_LONG), submit(mill.store, request=HOUR_LONG)
    running = take(database), take(database)
    submit(Store(database, "shop"))  # which has nothing running, and so would be next
    revision, _ = mill.revise(order("one")), mill.revise(order("two"))
    assert [lease.must_give_way(0) for lease in running] == [True, False]
    running[0].give_way()
    assert take(database).solve_id == revision
    assert not running[1].must_give_way(0)  # The second revision must wait for the first anyway.


def test_a_question_gives_way_to_a_release_but_not_at_once_to_another_question(mill, database):
    mill.revise({"time_limit": 3600})
    question = take(database)
    mill.revise({})
    assert not question.must_give_way(1)
    release = mill.revise(order("rush"))
    assert question.must_give_way(1)
    assert take(database).solve_id == release


def test_nothing_gives_way_while_a_worker_is_free(mill, database):
    submit(mill.store, request=HOUR_LONG)
    lease = take(database)
    Presence(database, "ready").pulse(), Presence(database, "ready").pulse()
    revision = mill.revise(order("rush"))
    ranked = f"duewindow:owner:{mill.store.owner}:rank-2"
    database.redis.zincrby(ranked, 600_000, revision)  # However slow the test is, it has only just come.
    assert not lease.must_give_way(1)
    database.redis.zincrby(ranked, -602_000, revision)
    assert lease.must_give_way(1)


def test_earlier_workers_and_sweeps_leave_a_plan_alone(mill, database, earlier_release):
    first, second = mill.revise(order("one")), mill.revise(order("two"))
    plain = submit(mill.store)
    earlier_release.announce_worker()
    earlier_release.sweep(keep_ms=0)
    assert (earlier_release.take()["id"], earlier_release.take()) == (plain, None)
    census = take_census(database)
    assert (census.queued, census.waiting, census.unreadable) == (2, 1, 1)
    lease = take(database)
    earlier_release.sweep(keep_ms=0)
    assert (mill.work(lease), mill.work()) == (first, second)
    database.redis.delete("duewindow:forget-after")
    earlier_release.sweep(keep_ms=0)
    assert (mill.kept, mill.version.version) == ({plain, second}, 3)
    assert database.redis.get("duewindow:format") == b"1"


@pytest.mark.parametrize("action", ["cancel", "delete"])
def test_the_backlog_goes_on_when_an_earlier_api_ends_its_revisions(mill, database, earlier_release, action):
    first, second, third, fourth = (mill.revise(order(name)) for name in "1234")
    for solve_id in (first, third):
        getattr(earlier_release, action)(solve_id)
    sweep(database)
    assert (mill.work(), mill.work(), mill.version.version) == (second, fourth, 3)
    assert (take_census(database).queued, take_census(database).queued_bytes) == (0, 0)


def test_a_plan_outlasts_an_earlier_api_that_deletes_the_solve_in_force(mill, database, earlier_release):
    child = mill.child_of(mill.child_of(mill.first))
    earlier_release.delete(mill.store.get(child).summary.parent)
    withdrawn, _ = mill.revise(order("one")), mill.revise(order("two"))
    mill.store.cancel(withdrawn)
    earlier_release.delete(mill.first)
    with pytest.raises(NotApplicable, match="has been deleted"):
        request_of(take(database))
    assert mill.plans.release("mill", child)[0] == "released"


@pytest.mark.parametrize("is_whole", [False, True])
def test_the_sweep_keeps_the_descent_of_what_the_second_release_stored(mill, database, is_whole):
    second_release, parent = SecondRelease(database, "mill"), mill.first
    for sent in (pack(parse_request(WEEK)).fingerprints[0] if is_whole else {}, {}):
        run_for(database, 20 * DAY)
        parent = second_release.submit(WEEK, fingerprint=child_fingerprint(parent, sent), parent=parent)
        mill.work()
    run_for(database, 20 * DAY)
    sweep(database)
    assert mill.kept == {mill.first, parent}
    if is_whole:
        with pytest.raises(Conflict):
            mill.plans.release("mill", parent)
    else:
        assert mill.plans.release("mill", parent)[0] == "released"


def test_a_revision_with_a_later_releases_field_is_left_for_a_worker_that_knows_it(mill, database):
    later = Pending({"field_of_a_later_release": 1}, Settings().limits, 2048).packed()
    mill.store.submit(replace(mill.prepare(order("rush")), applies_to=None, revision=later))
    with pytest.raises(Unreadable):
        request_of(lease := take(database))
    lease.leave_unread()
    Presence(database, "ready").pulse()
    assert take_census(database).unreadable == 1


def test_what_was_accepted_is_released_however_short_memory_is(mill, own_redis):
    child, accepted = mill.child_of(mill.first), []
    own_redis.client.config_set("maxmemory", int((own_redis.client.info()["used_memory"] + 400_000) / 0.9))
    with pytest.raises(RedisError) as refusal:
        while len(accepted) < 100:
            accepted.append(mill.revise(order(str(len(accepted)))))
    assert (trouble_behind(refusal.value), 2 < len(accepted) < 25) == (Trouble.MEMORY, True)
    own_redis.client.config_set("maxmemory", 1)
    with pytest.raises(RedisError):
        mill.plans.release("mill", child)
    assert [mill.work() for _ in accepted] == accepted
    assert mill.version.version == len(accepted) + 1
    mill.plans.delete("mill")


def test_a_right_that_is_taken_away_leaves_a_plan_as_it_was(mill, own_redis, database):
    child, prepared = mill.child_of(mill.first), mill.prepare(order("rush"))
    own_redis.client.execute_command("ACL SETUSER limited on >word ~* +@all resetchannels")
    url = own_redis.url.replace("unix://", "unix://limited:word@")
    store = Store(Database(database.settings.model_copy(update={"redis_url": url})), "mill")
    before = {key: own_redis.client.dump(key) for key in own_redis.client.scan_iter()}
    for change in (
        lambda: Plans(store).release("mill", child),
        lambda: Plans(store).delete("mill"),
        lambda: store.submit(prepared),
    ):
        with pytest.raises(RedisError):
            change()
    assert {key: own_redis.client.dump(key) for key in own_redis.client.scan_iter()} == before


@pytest.mark.parametrize("field", ["solve", "version", "released_at"])
def test_a_damaged_version_is_named_and_can_be_replaced(mill, database, field):
    child = mill.child_of(mill.first)
    database.redis.hset(f"duewindow:version:{mill.plans.in_force('mill').id}", field, bytes(4))
    with pytest.raises(Damaged, match=f"plan mill is damaged, in its {field}"):
        mill.plans.in_force("mill")
    assert field in mill.plans.page(None, 9)[0][0].error
    assert mill.plans.release("mill", child, force=True)[1].shown.version == 2
    mill.store.delete(mill.first)


def test_a_damaged_revision_is_named(mill, database):
    first, second = mill.revise(order("one")), mill.revise(order("two"))
    database.redis.hset(f"duewindow:solve:{second}", "revision", bytes(40))
    assert mill.work() == first
    with pytest.raises(Damaged, match="in its revision"):
        request_of(take(database))
