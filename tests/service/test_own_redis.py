"""A user's own Redis: servers that cannot serve, settings that may lose solves, and a failover."""

import signal
import socket
from concurrent.futures import ThreadPoolExecutor

import pytest
from pydantic import ValidationError
from redis import Redis

from duewindow_worker.settings import WorkerSettings
from duewindow_worker.store.audit import UnusableDatabase, audit
from duewindow_worker.store.database import ENDED_CHANNEL
from tests.servers import wait_for
from tests.service.samples import ENDLESS, TINY, TINY_OPTIMUM, has_schedule, problem


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@pytest.mark.parametrize(
    ("options", "advice"),
    [
        ("--appendonly yes --appendfsync always", []),
        ("--appendonly yes", ["appendfsync always"]),
        ("--maxmemory-policy allkeys-lru", ["noeviction", "appendonly yes"]),
    ],
)
def test_the_audit_names_the_settings_that_are_missing(start_redis, options, advice):
    risks = audit(start_redis(*options.split()).client)
    assert all(setting in risk for setting, risk in zip(advice, risks, strict=True))


@pytest.mark.parametrize(("kind", "number"), [("cluster", 0), ("Sentinel", 0), ("Sentinel", 1)])
def test_a_cluster_or_a_sentinel_is_refused_by_name(start_redis, kind, number):
    cluster = ("--cluster-enabled", "yes", "--cluster-port", str(free_port()))
    server = start_redis("--bind", "127.0.0.1", *(cluster if kind == "cluster" else ["--sentinel"]))
    with pytest.raises(UnusableDatabase, match=kind):
        audit(Redis.from_url(f"{server.url}?db={number}"))


def test_a_sentinel_url_is_refused_by_name():
    with pytest.raises(ValidationError, match="Sentinel"):
        WorkerSettings(redis_url="redis+sentinel://127.0.0.1:26379/mymaster")


def test_a_missing_database_stops_the_start(own_redis, start_command):
    refused = start_command("worker", redis_url=f"{own_redis.url}?db=99")
    assert refused.process.wait(60) == 2
    assert "no database of the number" in refused.log


@pytest.mark.long
def test_the_service_follows_its_address_through_two_failovers(start_redis, start_service):
    """The address is a link to a socket. The first primary becomes a replica, and the second falls silent."""
    first_port, second_port = free_port(), free_port()
    options = ("--bind", "127.0.0.1", "--repl-diskless-sync-delay", "0")
    first, second = (start_redis(*options, "--port", str(port)) for port in (first_port, second_port))
    address = first.directory / "primary.sock"

    def point_at(server):
        (link := address.with_name("next.sock")).symlink_to(server.directory / "redis.sock")
        link.replace(address)

    def replicate(replica, primary_port):
        replica.client.replicaof("127.0.0.1", primary_port)
        wait_for(lambda: replica.client.info()["master_link_status"] == "up")

    def assert_recovered(primary):
        service.wait_until_ready()
        assert service.ended(service.submit(TINY))["result"]["objective"] == TINY_OPTIMUM
        wait_for(lambda: primary.client.pubsub_numsub(ENDED_CHANNEL)[0][1] == 1)
        assert service.client.get(f"/v1/solves/{running}").json()["attempts"] == 1

    def fill_the_pool():
        with ThreadPoolExecutor(16) as pool:
            list(pool.map(service.get, [running] * 64))

    replicate(second, first_port)
    point_at(second)
    service = start_service(ready=False, redis_url=f"unix://{address}", workers=2, threads=1)
    assert "is a replica" in service.log
    assert "is a replica" in problem(service.client.get("/readyz"), 503)["detail"]
    point_at(first)
    wait_for(lambda: service.metrics()["duewindow_workers"] == 2, 600)
    running = service.wait_for_solve(service.submit(ENDLESS), has_schedule)["id"]

    fill_the_pool()
    first.client.execute_command("FAILOVER")
    wait_for(lambda: second.client.info()["role"] == "master")
    point_at(second)
    assert_recovered(second)

    fill_the_pool()
    wait_for(lambda: first.client.info().get("master_link_status") == "up")
    second.process.send_signal(signal.SIGSTOP)
    first.client.replicaof("NO", "ONE")
    point_at(first)
    assert_recovered(first)
    assert service.client.post(f"/v1/solves/{running}/cancel").json()["state"] == "cancelled"
    assert "Traceback" not in service.log
