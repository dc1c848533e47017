"""Revising a solve over HTTP, and asking what has changed."""

import asyncio
import json

import httpx
import pytest
from standardwebhooks import Webhook

from duewindow.reading import decode_json
from duewindow_app.api import revision_bodies
from duewindow_app.api.application import create_app
from duewindow_app.settings import Settings
from tests.servers import Service
from tests.service.planning import WEEK, job
from tests.service.samples import ENDLESS, TINY, has_schedule, pointers, problem

SECRET = "c2VjcmV0"
MAX_BODY_BYTES = 200_000

# The rush order goes first, and makes each of the others 10 late.
RUSH = {"add": [job("rush", 10, tardiness_cost=100)], "keep_order": True}


@pytest.fixture(scope="module")
def plant(tmp_path_factory):
    """A service under a prefix, with two owners, callbacks and low limits."""
    settings = {"api_keys": "mill:mill-key,shop:shop-key", "url_prefix": "/plan"}
    settings |= {"max_jobs": 151, "max_time_limit": 900, "max_body_bytes": MAX_BODY_BYTES, "max_queued": 2}
    settings |= {"callback_hosts": "127.0.0.1", "callback_secret": SECRET}
    with Service(tmp_path_factory.mktemp("plant"), **settings).running() as service:
        yield service


@pytest.fixture(scope="module")
def week(plant):
    return solved(plant, WEEK)


def solved(service, request):
    return service.ended(service.submit(request))["id"]


def revise(service, parent, revision, key=None):
    headers = {"Idempotency-Key": key} if key else {}
    return service.client.post(f"/v1/solves/{parent}/revisions", json=revision, headers=headers)


def ended(service, accepted):
    assert accepted.status_code == 202, accepted.text
    return service.ended(accepted.json()["id"])


def changes(service, solve_id, earlier=None):
    return service.client.get(f"/v1/solves/{solve_id}/changes", params={"from": earlier})


def test_a_revision_is_a_solve_with_a_parent_and_says_what_changed(plant, week):
    accepted = revise(plant, week, RUSH)
    child = ended(plant, accepted)
    assert accepted.headers["Location"] == f"/plan/v1/solves/{child['id']}"
    assert (accepted.json()["parent"], child["parent"], child["result"]["objective"]) == (week, week, 30)
    listed = {item["id"]: item for item in plant.client.get("/v1/solves").json()["items"]}
    assert listed[child["id"]]["parent"] == week
    assert "parent" not in listed[week].keys() | plant.get(week).keys()

    forward = changes(plant, child["id"]).json()
    assert (forward["added"], forward["newly_late"], forward["cost_change"]) == (["rush"], [*"abc"], 30)
    assert forward["moved"] == [{"id": name, "by": 10} for name in "abc"]
    back = changes(plant, week, child["id"]).json()
    assert (back["removed"], back["no_longer_late"], back["cost_change"]) == (["rush"], [*"abc"], -30)
    assert pointers(changes(plant, week)) == ["/from"]


def test_a_revision_and_its_key_outlive_the_parent(plant, week):
    parent = solved(plant, WEEK)
    child = ended(plant, revise(plant, parent, RUSH, "rush"))["id"]
    plant.client.delete(f"/v1/solves/{parent}").raise_for_status()

    reordered = dict(reversed(RUSH.items()))
    assert revise(plant, parent, reordered, '"rush"').json()["id"] == child
    for other in (revise(plant, parent, {}, "rush"), revise(plant, week, RUSH, "rush")):
        assert "another request" in problem(other, 422)["detail"]
    problem(revise(plant, parent, RUSH, "a new key"), 404)
    assert "to compare with" in problem(changes(plant, child), 404)["detail"]
    assert changes(plant, child, week).json()["added"] == ["rush"]

    grandchild = ended(plant, revise(plant, child, {"now": 15}))
    assert [row["id"] for row in grandchild["result"]["schedule"]] == ["b", "c"]
    own_request = plant.client.get(f"/v1/solves/{child}/request").json()
    assert plant.ended(plant.submit(own_request))["result"]["objective"] == 30


def test_a_running_parent_gives_its_best_so_far_and_a_full_queue_only_repeats(plant):
    parent = plant.submit(ENDLESS)
    plant.wait_for_solve(parent, has_schedule)
    first, second = (revise(plant, parent, {"seed": 1}, key).json()["id"] for key in ("first", "second"))
    assert len(plant.client.get(f"/v1/solves/{first}/request").json()["initial_sequence"]) == 150
    problem(revise(plant, parent, {}), 429)
    assert revise(plant, parent, {"seed": 1}, "first").json()["id"] == first
    assert "is queued" in problem(revise(plant, first, {}), 409)["detail"]
    assert "to compare with is queued" in problem(changes(plant, parent, first), 409)["detail"]
    for solve_id in (first, second, parent):
        plant.client.delete(f"/v1/solves/{solve_id}")


def test_an_infeasible_revision_cannot_be_revised_or_compared(plant, week):
    child = ended(plant, revise(plant, week, {"change": [{"id": "a", "deadline": 5}]}))["id"]
    for refused in (revise(plant, child, {}), changes(plant, child)):
        assert "infeasible" in problem(refused, 409)["detail"]


@pytest.mark.parametrize(
    ("revision", "status", "pointer"),
    [
        ([], 422, ""),
        ({"remove": ["nobody"]}, 422, "/remove/0"),
        ({"add": [job("d", 5, processing_time=-1)]}, 422, "/add/0/processing_time"),
        ({"time_limit": 901}, 422, "/time_limit"),
        ({"callback_url": "https://unlisted.invalid/"}, 422, "/callback_url"),
        ({"add": [job(number, 5) for number in range(149)]}, 413, "/add"),
        ({"remove": ["a" * MAX_BODY_BYTES]}, 413, ""),
    ],
)
def test_a_revision_and_its_check_are_refused_as_any_request_is(plant, week, revision, status, pointer):
    assert pointers(revise(plant, week, revision), status) == [pointer]
    assert pointers(plant.client.post(f"/v1/solves/{week}/checks", json=revision), status) == [pointer]


def test_a_formulation_must_fit_the_revised_request(plant, week):
    revision = {"formulation": "G", "downtime": [{"start": 12, "end": 14}]}
    assert pointers(revise(plant, week, revision)) == ["/formulation"]


def test_revisions_do_not_add_up_to_more_than_the_limit_for_a_body(plant, week):
    def half(prefix):
        return {"add": [job(f"{prefix}{n}", 9000, metadata={"note": "x" * 1900}) for n in range(60)]}

    child = ended(plant, revise(plant, week, half("first") | {"time_limit": 1}))["id"]
    assert "revised request is larger" in problem(revise(plant, child, half("second")), 413)["detail"]


def test_a_check_shows_the_revised_instance_and_queues_nothing(plant, week):
    before = plant.metrics()["duewindow_solves_accepted_total"]
    check = plant.client.post(f"/v1/solves/{week}/checks", json={"now": 5}).json()["instance"]
    assert ([each["id"] for each in check["jobs"]], check["machine"]["available_from"]) == (["b", "c"], 10)
    assert plant.metrics()["duewindow_solves_accepted_total"] == before


def test_another_owners_solve_is_no_parent_and_nothing_to_compare_with(plant, week):
    with plant.client_with("shop-key") as shop:
        own = shop.post("/v1/solves", json=WEEK).json()["id"]
        assert shop.get(f"/v1/solves/{own}?wait=60").json()["state"] == "succeeded"
        for path in (f"/v1/solves/{week}/revisions", f"/v1/solves/{week}/checks"):
            problem(shop.post(path, json={}), 404)
        problem(shop.post(f"/v1/solves?parent={week}", json=WEEK), 404)
        problem(shop.get(f"/v1/solves/{own}/changes?from={week}"), 404)
        problem(shop.get(f"/v1/solves/{week}/changes?from={own}"), 404)


def test_a_whole_request_may_name_a_parent(plant, week):
    parent, headers = solved(plant, WEEK), {"Idempotency-Key": "whole"}
    child = plant.ended(plant.submit(TINY, params={"parent": parent}, headers=headers))
    assert child["parent"] == parent
    plant.client.delete(f"/v1/solves/{parent}")
    assert plant.submit(TINY, params={"parent": parent}, headers=headers) == child["id"]
    for other in (week, None):
        problem(plant.client.post("/v1/solves", json=TINY, params={"parent": other}, headers=headers), 422)


def test_only_a_revision_that_asks_for_a_callback_gets_one(plant, receiver):
    receiver.will_answer(204, 204)
    parent = solved(plant, {**WEEK, "callback_url": receiver.url})
    assert "parent" not in json.loads(receiver.calls.get(timeout=60)[2])
    assert ended(plant, plant.client.post(f"/v1/solves/{parent}/revisions"))["callback"] is None
    child = ended(plant, revise(plant, parent, {"callback_url": receiver.url}))["id"]
    _, headers, body = receiver.calls.get(timeout=60)
    delivered = Webhook(SECRET).verify(body, headers)
    assert (delivered["id"], delivered["parent"]) == (child, parent)


def test_a_body_is_decoded_once_for_a_new_key_and_once_for_its_repeat(plant, week, monkeypatch):
    decoded = []
    monkeypatch.setattr(
        revision_bodies, "decode_json", lambda body: decoded.append(body) or decode_json(body)
    )
    app = create_app(Settings(redis_url=plant.redis_url, api_keys="mill:mill-key"))
    headers = {"Authorization": "Bearer mill-key", "Idempotency-Key": "once"}
    client = httpx.AsyncClient(transport=httpx.ASGITransport(app), base_url=plant.url, headers=headers)
    first, repeat = (asyncio.run(client.post(f"/v1/solves/{week}/revisions", json=RUSH)) for _ in range(2))
    assert (ended(plant, first)["id"], len(decoded)) == (repeat.json()["id"], 2)
