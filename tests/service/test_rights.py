"""A Redis user with too few rights is told which, and never leaves a change half made."""

import re
from pathlib import Path

import pytest
from redis import Redis, RedisError

from duewindow_worker.store.audit import UnusableDatabase, audit
from duewindow_worker.store.database import Database
from duewindow_worker.store.rights import NEEDED_CALLS
from duewindow_worker.store.solves import Store
from duewindow_worker.store.transitions import SCRIPT
from duewindow_worker.store.troubles import Trouble, trouble_behind
from tests.service.planning import Plan, order
from tests.service.samples import TINY, problem
from tests.service.tickets import submit, take

MANUAL = (Path(__file__).parents[2] / "docs" / "access.md").read_text()
DOCUMENTED = re.search(r"ACL SETUSER duewindow (.*)", MANUAL)[1]
CHECKED_COMMANDS = {call[0] for call in NEEDED_CALLS}
LOSSES = [
    ("resetchannels", "&duewindow:*"),
    ("resetkeys ~duewindow:*", "~rq:*"),
    ("resetkeys ~rq:*", "~duewindow:*"),
    ("-lrem -zadd", "+lrem +zadd"),
]


def set_rights(server, rules):
    server.client.execute_command("ACL", "SETUSER", "duewindow", *rules.split())


def contents(server):
    return {key: server.client.dump(key) for key in server.client.scan_iter()}


@pytest.fixture
def url(own_redis):
    set_rights(own_redis, DOCUMENTED)
    return own_redis.url.replace("unix://", "unix://duewindow:PASSWORD@")


def test_the_documented_rights_pass_the_audit_which_writes_nothing(own_redis, url):
    assert audit(Redis.from_url(url)) == []
    assert contents(own_redis) == {}


@pytest.mark.parametrize(("loss", "cure"), [*LOSSES, ("-info", "+info"), ("-multi", "+multi")])
def test_the_audit_names_what_is_missing(own_redis, url, loss, cure):
    set_rights(own_redis, loss)
    with pytest.raises(UnusableDatabase, match=f"<user> {re.escape(cure)}$"):
        audit(Redis.from_url(url))
    assert contents(own_redis) == {}


@pytest.mark.parametrize(("loss", "cure"), LOSSES)
def test_a_right_that_is_taken_away_leaves_nothing_half_done(own_redis, database, url, loss, cure):
    limited = Database(database.settings.model_copy(update={"redis_url": url}))
    store = Store(limited, "mill")
    earlier = submit(store)
    before = contents(own_redis)
    set_rights(own_redis, loss)
    for change in (
        lambda: submit(store, "key"),
        lambda: store.cancel(earlier),
        lambda: store.delete(earlier),
    ):
        with pytest.raises(RedisError) as refusal:
            change()
        assert trouble_behind(refusal.value) == Trouble.RIGHTS
    assert contents(own_redis) == before

    set_rights(own_redis, cure)
    repeated = submit(store, "key")
    assert [take(limited).solve_id for _ in range(2)] == [earlier, repeated]


def test_a_submission_that_fails_halfway_does_not_answer_its_repeat(own_redis, database, store):
    own_redis.client.set("rq:queues", "another program's key of the wrong type")
    with pytest.raises(RedisError):
        submit(store, "key")
    own_redis.client.delete("rq:queues")
    assert store.page(None, None, 9)[0] == []
    assert submit(store, "key") == take(database).solve_id


def test_every_command_of_the_script_is_checked():
    assert set(re.findall(r"call\('(\w+)'", SCRIPT)) <= CHECKED_COMMANDS


def test_the_rights_that_are_checked_are_enough_to_serve(own_redis, url, start_service):
    set_rights(own_redis, f"-@all +multi +exec {' '.join(f'+{name}' for name in CHECKED_COMMANDS)}")
    service = start_service(redis_url=url, threads=1)
    solve = service.get(service.submit(TINY), wait=60)
    assert solve["state"] == "succeeded"
    assert service.client.get("/v1/solves").json()["items"]
    assert service.client.delete(f"/v1/solves/{solve['id']}").status_code == 204
    plan = Plan(service)
    assert service.ended(plan.revise(order("rush")))["release"]["version"] == 2
    assert len(plan.get("/versions").json()["items"]) == 2
    assert service.client.delete(plan.address).status_code == 204
    refused = {entry["object"].partition("|")[0] for entry in own_redis.client.acl_log()}
    assert refused <= {"client", "config"}  # Both are optional.

    set_rights(own_redis, "resetchannels")
    for answer in (service.client.post("/v1/solves", json=TINY), service.client.get("/readyz")):
        assert "lacks a right" in problem(answer, 503)["detail"]
