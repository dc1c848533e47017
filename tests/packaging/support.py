"""Runs the commands of a deployment as plain processes."""

import contextlib
import json
import socket
import subprocess
from pathlib import Path

import httpx
import psutil

from tests.servers import START_SECONDS, wait_for

ROOT = Path(__file__).parents[2]
TWELVE_JOBS = json.loads((ROOT / "examples" / "twelve-jobs.json").read_text())


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@contextlib.contextmanager
def running(command, environment, directory):
    """Ends with SIGTERM, as a container does. The output goes to pytest, which shows it on a failure."""
    directory.mkdir(exist_ok=True)
    process = psutil.Popen(command, env=environment, cwd=directory, stdin=subprocess.DEVNULL)
    try:
        yield process
    finally:
        process.terminate()
        try:
            process.wait(60)
        except psutil.TimeoutExpired:
            process.kill()
            raise


@contextlib.contextmanager
def ready_client(port, server, **options):
    def is_ready():
        assert server.poll() is None, "the server has ended"
        with contextlib.suppress(httpx.TransportError):
            return client.get("/readyz").is_success

    with httpx.Client(base_url=f"http://127.0.0.1:{port}", timeout=120, trust_env=False, **options) as client:
        wait_for(is_ready, START_SECONDS)
        yield client


def solved(client, request):
    location = client.post("/v1/solves", json=request).raise_for_status().headers["Location"]

    def ended():
        solve = client.get(location, params={"wait": 30}).raise_for_status().json()
        return solve["finished_at"] and solve

    return wait_for(ended, START_SECONDS)
