"""Keys, owners, and the browser of a user whose service has no keys."""

import socket
import stat

import pytest
import redis
from starlette.datastructures import Headers

from duewindow_app.api.access import Gate
from duewindow_app.api.problems import Refusal
from duewindow_app.settings import Settings
from tests.servers import Service
from tests.service.samples import TINY, problem

KEYS = "mill:mill-key-1, mill:mill-key-2,shop:shop:key,lonely-key"
ROUTES_OF_A_SOLVE = [
    *(
        ("GET", suffix)
        for suffix in ("", "?wait=1", "/request", "/schedule.csv", "/schedule.xlsx", "/gantt.svg")
    ),
    ("GET", "/run-list.xlsx"),
    ("GET", "/run-list.json"),
    ("POST", "/cancel"),
    ("DELETE", ""),
]


@pytest.fixture(scope="module")
def keyed(tmp_path_factory):
    with Service(tmp_path_factory.mktemp("keyed"), api_keys=KEYS, log_level="debug").running() as service:
        yield service


@pytest.mark.parametrize("key", ["", "mill", "mill-key", "mill:mill-key-1", "MILL-KEY-1"])
def test_every_route_with_data_needs_a_key(keyed, key):
    with keyed.client_with(key) as stranger:
        for path, operations in stranger.get("/openapi.json").json()["paths"].items():
            for method in operations:
                answer = stranger.request(method, path.format(id="x", name="x"))
                if path in ("/healthz", "/readyz", "/metrics", "/v1/template.xlsx"):
                    assert answer.is_success
                else:
                    problem(answer, 401)
                    assert answer.headers["www-authenticate"] == "Bearer"


@pytest.mark.parametrize("key", ["shop:key", "lonely-key"])
def test_an_owner_sees_only_its_own(keyed, key):
    repeatable = {"Idempotency-Key": "week 12"}
    solve = keyed.ended(keyed.submit(TINY, headers=repeatable))
    with keyed.client_with(key) as other:
        for method, suffix in ROUTES_OF_A_SOLVE:
            problem(other.request(method, f"/v1/solves/{solve['id']}{suffix}"), 404)
        own_id = other.post("/v1/solves", json={**TINY, "seed": 1}, headers=repeatable).json()["id"]
        assert [item["id"] for item in other.get("/v1/solves").json()["items"]] == [own_id]
    assert keyed.get(solve["id"]) == solve


def test_a_chart_is_drawn_only_over_a_solve_of_the_same_owner(keyed):
    own = keyed.ended(keyed.submit(TINY))["id"]
    chart = f"/v1/solves/{own}/gantt.svg"
    assert keyed.client.get(chart, params={"from": own}).is_success
    with keyed.client_with("shop:key") as other:
        theirs = other.post("/v1/solves", json=TINY).json()["id"]
        other.get(f"/v1/solves/{theirs}?wait=60")
        assert "to compare with" in problem(keyed.client.get(chart, params={"from": theirs}), 404)["detail"]
        other.delete(f"/v1/solves/{theirs}")


def test_an_owner_keeps_its_solves_under_another_key(keyed):
    solve = keyed.ended(keyed.submit(TINY))
    with keyed.client_with("mill-key-2") as rotated:
        assert rotated.get(f"/v1/solves/{solve['id']}").json() == solve


def test_logs_name_the_solve_and_nothing_secret_and_no_key_is_stored(keyed):
    with keyed.client_with("lonely-key") as client:
        solve_id = client.post("/v1/solves", json=TINY).json()["id"]
        client.get(f"/v1/solves/{solve_id}?wait=60&key=lonely-key")
        client.post("/v1/solves", json={**TINY, "rebar-10": 1})
    assert f"solve={solve_id} running" in keyed.log
    assert not [word for word in ("-key", "shop:key", "rebar", "bar mill") if word in keyed.log]
    stored = b"".join(path.read_bytes() for path in keyed.settings["data_dir"].rglob("*.aof"))
    assert solve_id.encode() in stored
    assert b"lonely-key" not in stored


def test_the_embedded_server_is_private(service):
    (valkey,) = service.children("valkey")
    assert valkey.net_connections("inet") == []
    for directory in (service.settings["data_dir"], service.settings["data_dir"] / "valkey"):
        assert stat.S_IMODE(directory.stat().st_mode) == 0o700
    assert redis.Redis.from_url(service.redis_url).config_get("appendfsync") == {"appendfsync": "always"}
    assert [address.laddr.ip for address in service.process.net_connections("inet")] == ["127.0.0.1"]


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "https://other.example"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
        {"Host": "other.example"},
        {"Host": "other.example", "Origin": "http://other.example"},
        {"Host": "127.0.0.1.other.example"},
        {"Host": "[broken"},
    ],
)
def test_without_keys_another_site_can_neither_submit_nor_read(service, headers):
    problem(service.client.post("/v1/solves", json=TINY, headers=headers), 403)
    problem(service.client.get("/v1/solves", headers=headers), 403)
    problem(service.client.get("/metrics", headers=headers), 403)


@pytest.mark.parametrize("host", ["localhost:8000", "127.0.0.1:8000", "[::1]:8000"])
def test_without_keys_the_services_own_page_is_let_in(service, host):
    assert service.client.get("/v1/solves", headers={"Host": host, "Origin": f"http://{host}"}).is_success


def test_the_operator_can_name_more_hosts():
    gate = Gate(Settings(allowed_hosts="Plan.example", allow_no_keys=True))
    assert gate.owner(Headers({"host": "plan.example:8000"}), None) == ""
    assert gate.owner(Headers({"host": socket.gethostname()}), None) == ""
    assert gate.owner(Headers({"host": "127.0.0.1:8000", "origin": "https://plan.example"}), None) == ""
    with pytest.raises(Refusal):
        gate.owner(Headers({"host": "plan.example", "origin": "https://other.example"}), None)
