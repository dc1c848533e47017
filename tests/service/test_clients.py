"""What real clients, probes and platforms do that a tidy client does not."""

import json
import urllib.error
import urllib.request
import uuid

import pytest

from duewindow_app.settings import Settings
from duewindow_worker.store.idempotency import spellings
from tests.servers import wait_for
from tests.service.samples import TINY, problem


@pytest.mark.parametrize("path", ["/healthz", "/readyz", "/metrics", "/v1/solves", "/"])
def test_head_is_answered_like_get(service, path):
    head, get = service.client.head(path), service.client.get(path)
    assert (head.status_code, head.content) == (200, b"")
    assert head.headers["content-type"] == get.headers["content-type"]


@pytest.mark.parametrize(
    ("path", "megabytes", "headers", "status"),
    [
        ("/v1/solves", 100, {}, 413),
        ("/v1/checks", 80, {"Transfer-Encoding": "chunked"}, 413),
        ("/v1/solves", 20, {"Origin": "http://another.example"}, 403),
        ("/v1/nothing", 20, {}, 404),
    ],
)
def test_a_client_that_sends_everything_first_reads_the_refusal(service, path, megabytes, headers, status):
    request = urllib.request.Request(service.url + path, b" " * megabytes * 2**20, headers)
    with pytest.raises(urllib.error.HTTPError) as refusal:
        urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request, timeout=120)
    assert json.load(refusal.value)["status"] == status


@pytest.mark.parametrize(("first", "then"), [("{}", '"{}"'), ('"{}"', "{}"), ('{}"\\', '"{}\\"\\\\"')])
def test_a_quoted_idempotency_key_is_the_bare_one(service, first, then):
    key = uuid.uuid4().hex.ljust(253, "x")
    first, then = ({"Idempotency-Key": form.format(key)} for form in (first, then))
    solve_id = service.submit(TINY, headers=first)
    assert service.submit(TINY, headers=then) == solve_id
    problem(service.client.post("/v1/solves", json={**TINY, "seed": 5}, headers=then), 422)
    service.client.delete(f"/v1/solves/{solve_id}")
    assert service.ended(service.submit(TINY, headers=then))["id"] != solve_id


@pytest.mark.parametrize("form", ["{}", '"{}"'])
def test_a_key_is_as_long_as_what_is_inside_its_quotes(service, form):
    too_long = {"Idempotency-Key": form.format("x" * 256)}
    assert "255" in problem(service.client.post("/v1/solves", json=TINY, headers=too_long), 422)["detail"]


def test_a_key_is_looked_up_as_it_was_sent_first():
    """The first release stored keys as they were sent, so it may hold a solve under each form."""
    assert spellings('"a"') == ['"a"', "a"]
    assert spellings("a") == ["a", '"a"']
    assert spellings(r'"\"a\""') == [r'"\"a\""']


def test_the_variables_that_kubernetes_sets_for_a_service_named_duewindow_are_no_settings(
    own_redis, start_command
):
    address = "tcp://127.0.0.1:8000"
    injected = {"port": address, "port_8000_tcp": address, "service_host": "127.0.0.1", "redis_port": address}
    worker = start_command("worker", redis_url=own_redis.url, **injected)
    wait_for(lambda: worker.children("worker") or worker.process.poll() is not None)
    assert worker.process.poll() is None, worker.log
    assert Settings(port="udp://127.0.0.1:53").port == 8000
