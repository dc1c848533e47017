"""Callbacks, to receivers that the tests start on loopback."""

import base64
from datetime import UTC, datetime

import pytest
from standardwebhooks import Webhook, WebhookVerificationError

from duewindow_worker.callback_secrets import secrets_refusal, secrets_warnings
from duewindow_worker.callbacks import asked_pause, callback_refusal
from duewindow_worker.settings import WorkerSettings
from tests.servers import Service
from tests.service.samples import TINY, TINY_OPTIMUM, pointers

SECRET = "whsec_" + base64.b64encode(b"thirty-two bytes for these tests").decode()
SHOPS_OLD, SHOPS_NEW = ("whsec_" + base64.b64encode(word * 8).decode() for word in (b"old", b"new"))


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    with Service(
        tmp_path_factory.mktemp("callbacks"),
        callback_hosts="127.0.0.1",
        api_keys="mill:mills-key,shop:shops-key",
        callback_secret=SECRET,
        callback_secrets=f"shop:{SHOPS_OLD},shop:{SHOPS_NEW}",
        callback_attempts=3,
        callback_backoff_seconds=0.05,
        callback_timeout_seconds=3,
        lease_seconds=3,
    ).running() as service:
        yield service


def settled(service, solve_id):
    return service.wait_for_solve(solve_id, lambda solve: solve["callback"]["state"] != "pending")["callback"]


def test_the_finished_solve_is_signed_and_sent_until_it_is_taken(service, receiver):
    receiver.will_answer(500, 204)
    solve_id = service.submit({**TINY, "callback_url": receiver.url})
    assert settled(service, solve_id) == {
        "url": receiver.url,
        "state": "delivered",
        "attempts": 2,
        "error": None,
    }
    calls = [receiver.calls.get_nowait() for _ in range(2)]
    for _, headers, body in calls:
        solve = Webhook(SECRET).verify(body, headers)
        assert (solve["id"], solve["result"]["objective"]) == (solve_id, TINY_OPTIMUM)
    assert calls[0][1]["webhook-id"] == calls[1][1]["webhook-id"]
    assert receiver.calls.empty()


def test_a_redirect_is_not_followed_and_delivery_ends_as_failed(service, receiver):
    receiver.will_answer(307, 307, 307)
    solve_id = service.submit({**TINY, "callback_url": receiver.url})
    callback = settled(service, solve_id)
    assert (callback["state"], callback["attempts"]) == ("failed", 3)
    assert "307" in callback["error"]
    assert [path for path, *_ in receiver.calls.queue] == ["/plans"] * 3
    assert service.get(solve_id)["state"] == "succeeded"


def test_a_receiver_that_is_gone_is_not_called_again(service, receiver):
    receiver.will_answer(410, 200)
    callback = settled(service, service.submit({**TINY, "callback_url": receiver.url}))
    assert (callback["state"], callback["attempts"]) == ("failed", 1)


def test_a_receiver_gets_the_pause_that_it_asks_for(service, receiver):
    receiver.will_answer(429, 200)
    assert settled(service, service.submit({**TINY, "callback_url": receiver.url}))["state"] == "delivered"
    assert receiver.called_at[1] - receiver.called_at[0] > 0.99


@pytest.mark.parametrize(
    ("header", "seconds"),
    [
        ("120", 120),
        ("Mon, 02 Mar 2026 06:05:00 GMT", 300),
        ("Mon Mar  2 06:05:00 2026", 300),
        ("Sun, 01 Mar 2026 06:00:00 GMT", 0),
        ("9" * 400, 24 * 3600),
        ("soon", 0),
        ("", 0),
    ],
    ids=lambda value: str(value)[:30],
)
def test_retry_after_is_seconds_or_a_date(header, seconds):
    assert asked_pause(header, datetime(2026, 3, 2, 6, tzinfo=UTC)) == seconds


def test_an_owner_with_secrets_of_its_own_is_signed_with_each_and_no_other(service, receiver):
    receiver.will_answer(200)
    shop = {"Authorization": "Bearer shops-key"}
    solve_id = service.submit({**TINY, "callback_url": receiver.url}, headers=shop)
    _, headers, body = receiver.calls.get(timeout=60)
    assert [Webhook(secret).verify(body, headers)["id"] for secret in (SHOPS_OLD, SHOPS_NEW)] == [
        solve_id
    ] * 2
    with pytest.raises(WebhookVerificationError):
        Webhook(SECRET).verify(body, headers)


@pytest.mark.parametrize(
    ("common", "own", "advice"),
    [
        (SECRET, f"shop:{SHOPS_NEW}", []),
        (SECRET, "", ["Owners share"]),
        (None, f"mill:{SECRET},shop:{SECRET}", ["Owners share"]),
        (SECRET, "shop:" + base64.b64encode(bytes(23)).decode(), ["shorter than 24 bytes"]),
        (None, f"shop:{SHOPS_NEW}", ["leaves out an owner"]),
        (SECRET, f"shop:{SHOPS_NEW},shpo:{SHOPS_OLD}", ["entry 2 names no owner"]),
    ],
    ids=["sound", "one for all", "the same twice", "short", "missing", "misspelt"],
)
def test_weak_or_missing_secrets_get_advice(common, own, advice):
    settings, owners = WorkerSettings(callback_secret=common, callback_secrets=own), {"mill", "shop"}
    said = [*filter(None, [secrets_refusal(owners, settings)]), *secrets_warnings(owners, settings)]
    assert all(words in sentence for words, sentence in zip(advice, said, strict=True))


def test_a_silent_receiver_holds_up_no_solver_and_times_out(service, receiver):
    solve_id = service.submit({**TINY, "callback_url": receiver.url})
    receiver.calls.get(timeout=60)
    assert service.ended(service.submit(TINY))["state"] == "succeeded"
    solve = service.wait_for_solve(solve_id, lambda solve: solve["callback"]["error"])
    assert "did not answer" in solve["callback"]["error"]
    service.client.delete(f"/v1/solves/{solve_id}")


@pytest.mark.long
def test_a_delivery_cut_off_by_a_crash_is_made_again(service, receiver):
    solve_id = service.submit({**TINY, "callback_url": receiver.url})
    receiver.calls.get(timeout=60)
    service.kill()
    receiver.will_answer(200, 200, 200)
    service.start()
    assert settled(service, solve_id)["state"] == "delivered"
    assert not receiver.calls.empty()


def test_a_host_that_is_not_listed_is_refused_at_submission(service, receiver):
    unlisted = receiver.url.replace("127.0.0.1", "localhost")
    for route in ("/v1/solves", "/v1/checks"):
        assert pointers(service.client.post(route, json={**TINY, "callback_url": unlisted})) == [
            "/callback_url"
        ]


@pytest.mark.parametrize(
    ("url", "allowed"),
    [
        ("https://MES.example/plans?week=12", True),
        ("http://mes.example:8080/", True),
        ("https://erp.example/", True),
        ("http://erp.example/", False),
        ("http://[::1]:9000/", True),
        ("http://mes.example.other.example/", False),
        ("http://mes.example@other.example/", False),
        ("ftp://mes.example/", False),
        ("http://mes.example:99999/", False),
    ],
)
def test_hosts_are_listed_with_or_without_a_port(url, allowed):
    """Only the text is looked at: nothing is called."""
    settings = WorkerSettings(callback_hosts="mes.example,erp.example:443,[::1]", callback_secret=SECRET)
    assert (callback_refusal(url, settings) is None) == allowed
