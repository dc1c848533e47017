"""Starting, with good settings and bad; a user's own Redis; metrics."""

import shutil
from pathlib import Path

import pytest

from duewindow.solvers.kernel_cache import cache_directory
from duewindow.solving import warm_up
from duewindow_app.settings import Settings
from tests.servers import wait_for
from tests.service.samples import TINY, TINY_OPTIMUM, problem


@pytest.mark.parametrize(
    ("command", "settings", "advice"),
    [
        ("serve", {"host": "0.0.0.0"}, "--allow-no-keys"),
        ("serve", {"api_keys": "mill:s3cret,shop:s3cret"}, "DUEWINDOW_API_KEYS: entry 2"),
        ("serve", {"api_keys": "mill:", "workers": "many"}, "DUEWINDOW_WORKERS"),
        ("serve", {"callback_hosts": "127.0.0.1"}, "DUEWINDOW_CALLBACK_SECRET"),
        ("serve", {"callback_secret": "s3cret!"}, "base64"),
        ("serve", {"callback_hosts": "127.0.0.1", "callback_secrets": "mill:s3cretAA"}, "names no owner"),
        ("serve", {"url_prefix": "plan"}, "such as /plan"),
        ("worker", {"redis_url": "s3cret@nowhere"}, "redis://"),
        ("worker", {}, "--redis-url"),
    ],
)
def test_bad_settings_get_advice_that_repeats_no_secret(start_command, tmp_path, command, settings, advice):
    refused = start_command(command, port=0, data_dir=tmp_path, **settings)
    assert refused.process.wait(60) == 2
    assert advice in refused.log
    assert "s3cret" not in refused.log
    assert "Traceback" not in refused.log


def test_a_port_or_a_data_directory_in_use_is_refused(service, start_command, tmp_path):
    same_port = start_command("serve", port=service.url.rsplit(":", 1)[1], data_dir=tmp_path)
    same_data = start_command("serve", port=0, data_dir=service.settings["data_dir"])
    assert (same_port.process.wait(60), same_data.process.wait(60)) == (2, 2)
    assert "Cannot listen" in same_port.log
    assert "Another duewindow" in same_data.log


@pytest.mark.long
def test_an_api_and_a_worker_share_a_users_redis_through_its_troubles(
    start_redis, start_service, start_command
):
    server = start_redis("--appendonly", "yes", "--maxmemory-policy", "volatile-lru")
    worker = start_command("worker", redis_url=server.url)
    api = start_service(redis_url=server.url, workers=0)
    assert "may evict" in api.log
    assert not api.settings["data_dir"].exists()
    api.wait_until_ready()
    solve = api.ended(api.submit(TINY))
    assert solve["result"]["objective"] == TINY_OPTIMUM

    server.client.config_set("maxmemory-policy", "noeviction")
    server.client.config_set("maxmemory", 1)
    problem(api.client.post("/v1/solves", json=TINY), 503)
    assert "no writes" in problem(api.client.get("/readyz"), 503)["detail"]
    assert api.get(solve["id"]) == solve

    server.stop()
    problem(api.client.get(f"/v1/solves/{solve['id']}"), 503)
    assert "Redis is away" in problem(api.client.get("/readyz"), 503)["detail"]
    assert api.metrics() == {"duewindow_redis_up": 0}

    server.start()
    assert api.ended(api.submit(TINY))["state"] == "succeeded"
    assert len(api.client.get("/v1/solves").json()["items"]) == 2
    assert worker.stop() == 0
    assert "No worker" in problem(api.client.get("/readyz"), 503)["detail"]
    assert "Traceback" not in api.log + worker.log


def test_solves_are_accepted_while_the_solver_compiles(start_service, tmp_path):
    """The cache is complete, but for another processor, as in an image that was built elsewhere."""
    warm_up()
    shutil.copytree(cache_directory(), tmp_path / "duewindow" / cache_directory().name)
    elsewhere = {"NUMBA_CACHE_DIR": str(tmp_path), "NUMBA_CPU_NAME": "generic"}
    service = start_service(ready=False, workers=2, environment=elsewhere)
    wait_for(lambda: service.metrics()["duewindow_workers_compiling"] == 2)
    assert "compiling" in problem(service.client.get("/readyz"), 503)["detail"]
    wait_for(lambda: "waiting for another worker to compile" in service.log)
    assert service.get(service.submit(TINY))["state"] == "queued"
    assert service.stop() == 0


def test_metrics_count_a_solve(service):
    before = service.metrics()
    service.ended(service.submit(TINY))
    after = service.metrics()
    for name in ("solves_accepted_total", "solves_ended_total:succeeded", "waiting_seconds_count"):
        assert after[f"duewindow_{name}"] >= before[f"duewindow_{name}"] + 1
    assert after["duewindow_solving_seconds_bucket:+Inf"] > before["duewindow_solving_seconds_bucket:+Inf"]
    assert after["duewindow_solving_seconds_sum"] > before["duewindow_solving_seconds_sum"]
    assert after["duewindow_workers"] == 2


def test_the_manual_names_every_setting():
    manual = (Path(__file__).parents[2] / "docs" / "operations.md").read_text()
    assert [name for name in Settings.model_fields if f"`{name.upper()}`" not in manual] == []
