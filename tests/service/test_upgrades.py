"""What an earlier release stored opens whole, and what it left unfinished goes on."""

import json
import shutil
from pathlib import Path

import pytest
from redis import RedisError
from standardwebhooks import Webhook

from duewindow.model import parse_request
from duewindow_worker.store.database import Database
from duewindow_worker.store.submission import pack
from duewindow_worker.store.sweeping import sweep
from tests.promises.exchanges import Conversation, body_of, read_exchanges
from tests.service.earlier_releases import STORED, FirstRelease, SecondRelease
from tests.service.samples import TINY
from tests.service.tickets import run_out, submit, take

PROMISED = Path(__file__).parents[1] / "promises" / "release-0.1.0"
SAMPLES = sorted(store.parent for store in STORED.glob("*/valkey"))


def as_released(view, body, recorded):
    """Two views have gained fields, and the run list a last column."""
    if view == "run-list.json":
        width = len(recorded["columns"])
        body["columns"] = body["columns"][:width]
        for section in body["sections"]:
            section["rows"] = [row[:width] for row in section["rows"]]
            del section["marks"]
    return {name: body[name] for name in recorded} if view in ("changes", "run-list.json") else body


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda path: path.name)
def test_data_of_every_release_opens_whole(start_service, tmp_path, sample):
    """A sample is a data directory left by a crash, with its release's answers. Never edit one."""
    data_dir = tmp_path / "a path with spaces" / ("too long for a socket " * 5).strip()
    shutil.copytree(sample / "valkey", data_dir / "valkey")
    # The sample's one callback is delivered, so nothing is called.
    service = start_service(
        data_dir=data_dir,
        api_keys="mill:a-new-key",
        keep_days=1e5,
        lease_seconds=3,
        callback_hosts="127.0.0.1",
        callback_secret="c2VjcmV0",
    )
    stored = json.loads((sample / "answers.json").read_text())
    listed = service.client.get("/v1/solves").json()["items"]
    assert [item["id"] for item in listed] == [entry["solve"]["id"] for entry in reversed(stored)]
    for entry in stored:
        then, now = entry["solve"], service.ended(entry["solve"]["id"])
        if entry["request"]:  # A revision that waited for its turn had none.
            assert service.client.get(f"/v1/solves/{now['id']}/request").json() == entry["request"]
        path, sent = entry.get("path", "/v1/solves"), entry.get("sent", entry["request"])
        repeated = service.client.post(path, json=sent, headers={"Idempotency-Key": entry["key"]})
        assert repeated.json()["id"] == then["id"]
        if then["finished_at"]:
            assert {name: now[name] for name in then} == then
        else:
            assert (now["state"], now["attempts"]) == ("succeeded", then["attempts"] + 1)
        if now["result"] and now["result"]["schedule"]:
            assert service.client.get(f"/v1/solves/{now['id']}/schedule.csv").is_success
        for view, recorded in entry.get("views", {}).items():
            body = body_of(service.client.get(f"/v1/solves/{now['id']}/{view}"))
            assert as_released(view, body, recorded) == recorded
    for plan in json.loads(plans.read_text()) if (plans := sample / "plans.json").exists() else []:
        address = f"/v1/plans/{plan['name']}"
        versions = service.client.get(f"{address}/versions").json()["items"]
        backlog_size = len(plan["backlog"])
        assert [version["solve"] for version in versions[:backlog_size]] == plan["backlog"][::-1]
        assert versions[backlog_size:] == plan["versions"]
        assert (service.client.get(address).headers["ETag"] == plan["etag"]) == (not backlog_size)
        assert service.client.delete(f"/v1/solves/{versions[0]['solve']}").status_code == 409
        if descendant := plan["descendant"]:
            assert service.client.put(address, json={"solve": descendant}).status_code == 200


def test_the_first_releases_keys_match_and_its_callbacks_are_sent(
    own_redis, database, receiver, start_service
):
    """That release made the fingerprints from the recorded requests and uploads with the same titles."""
    first_release = FirstRelease(database, "")
    failed = first_release.submit({**TINY, "callback_url": receiver.url})
    first_release.fail(first_release.take())
    fingerprints = json.loads((FirstRelease.RECORDED / "fingerprints.json").read_text())
    stored = {title: first_release.submit(TINY, title, fingerprints[title]) for title in fingerprints}

    receiver.will_answer(204)
    secret = "c2VjcmV0"
    service = start_service(
        redis_url=own_redis.url, workers=0, callback_hosts="127.0.0.1", callback_secret=secret
    )
    _, headers, body = receiver.calls.get(timeout=60)
    assert Webhook(secret).verify(body, headers)["id"] == failed

    conversation, repeated = Conversation(service.client, PROMISED), {}
    for exchange in read_exchanges(PROMISED):
        if (title := exchange["title"]) in stored:
            repeat = {"call": "POST /v1/solves", "headers": {"Idempotency-Key": title}}
            exchange.pop("keep", None)  # It would put a name in place of the id.
            repeated[title] = conversation.answer_to(exchange | repeat)["body"].get("id")
    assert repeated == stored


def test_only_an_upload_matches_a_key_that_was_stored_without_its_time_zone(database, store):
    dated = {**TINY["instance"], "origin": "2026-03-02T06:00:00+01:00", "time_unit": "minute"}
    FirstRelease(database, "mill").submit({"instance": dated}, "week 12")
    zoned = parse_request({"instance": {**dated, "time_zone": "Europe/Berlin"}})
    assert store.submit(pack(zoned, is_upload=True), "week 12")[0] == "repeated"
    assert store.submit(pack(zoned), "week 12")[0] == "conflict"


def test_a_submission_that_the_first_release_stored_halfway_runs(own_redis, database, store):
    """Without the right to RQ's keys, it stored the solve and its key, but no ticket."""
    own_redis.client.execute_command("ACL SETUSER limited on >word ~duewindow:* +@all")
    url = own_redis.url.replace("unix://", "unix://limited:word@")
    with pytest.raises(RedisError):
        FirstRelease(Database(database.settings.model_copy(update={"redis_url": url})), "mill").submit(
            TINY, "key"
        )
    solve_id = submit(store, "key")
    sweep(database)
    run_out(database, solve_id)
    assert (take(database).solve_id, len(store.page(None, None, 9)[0])) == (solve_id, 1)


def test_the_second_releases_revisions_can_be_released_and_revised(start_service, tmp_path):
    shutil.copytree(SecondRelease.RECORDED / "valkey", tmp_path / "valkey")
    service = start_service(data_dir=tmp_path, api_keys="mill:key", keep_days=1e5, threads=1)
    stored = json.loads((SecondRelease.RECORDED / "answers.json").read_text())
    ids = {entry["key"]: entry["solve"]["id"] for entry in stored}

    def put(key):
        return service.client.put("/v1/plans/mill", json={"solve": ids[key]}).status_code

    children = service.client.get("/v1/solves", params={"parent": ids["lines"]}).json()["items"]
    assert [child["id"] for child in children] == [ids["whole request with a parent"], ids["rush"]]
    assert [put("lines"), put("revision of the whole request"), put("begun")] == [201, 409, 409]
    for key in ("overrun", "whole request with a parent"):
        service.client.delete(f"/v1/solves/{ids[key]}").raise_for_status()
    assert [put("revision of the whole request"), put("friday"), put("rush")] == [409, 200, 409]

    order = {"id": "late", "like": "f3", "processing_time": 30, "due_date": 2000, "tardiness_cost": 5}
    revision = {"now": "2026-03-27T07:00:00+01:00", "add": [order], "release": True}
    accepted = service.client.post("/v1/plans/mill/revisions", json=revision).raise_for_status()
    assert service.ended(accepted.json()["id"])["release"]["version"] == 3
