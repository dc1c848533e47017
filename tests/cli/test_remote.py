"""`duewindow solve --url` and examples/client.py, against a real service."""

import json
import os
import signal
import socket
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import httpx
import pytest

from tests.cli.running import EXAMPLES, PAIR, PATIENCE, Terminal, jobs_json, run


class Unreliable(BaseHTTPRequestHandler):
    """Stands before the service. It loses the answer to one submission, and turns the next away."""

    def do_POST(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        headers = {name: value for name, value in self.headers.items() if name != "Host"}
        answer = httpx.request(
            self.command, self.server.target + self.path, content=body, headers=headers, timeout=90
        )
        if self.command == "POST":
            self.server.accepted.append(answer.json()["id"])
            if len(self.server.accepted) == 1:
                return
            if len(self.server.accepted) == 2:
                answer = httpx.Response(429, json={"detail": "The queue is full."})
        self.send_response(answer.status_code)
        self.send_header("Retry-After", "0")
        self.end_headers()
        self.wfile.write(answer.content)

    do_GET = do_POST  # noqa: N815

    def log_message(self, *_):
        pass


@pytest.fixture
def unreliable(service):
    with ThreadingHTTPServer(("127.0.0.1", 0), Unreliable) as server:
        server.target, server.accepted = service.url, []
        server.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()
        yield server
        server.shutdown()


def run_example(url, folder, **environment):
    (folder / "a.json").write_text(jobs_json({"due_date": 10}, {"due_date": 20}))
    command = [sys.executable, EXAMPLES / "client.py", url, folder / "a.json"]
    return subprocess.run(
        command, capture_output=True, text=True, env=os.environ | environment, timeout=PATIENCE
    )


def test_retries_submit_once_and_give_the_same_answer_as_here(unreliable, tmp_path):
    ran = run("solve", *PAIR, "--json", "--url", unreliable.url, "-o", tmp_path / "s.csv")
    assert (
        json.loads(ran.stdout)["objective"] == json.loads(run("solve", *PAIR, "--json").stdout)["objective"]
    )
    assert len(unreliable.accepted) == 3 and len(set(unreliable.accepted)) == 1
    assert unreliable.accepted[0] in ran.stderr and (tmp_path / "s.csv").exists()


def test_the_example_client_submits_once_too(unreliable, tmp_path):
    assert run_example(unreliable.url, tmp_path).stdout == "optimal 0\nA 0 10\nB 10 20\n"
    assert len(unreliable.accepted) == 3 and len(set(unreliable.accepted)) == 1


def test_the_key_and_the_services_own_limits(start_service, tmp_path):
    url = start_service(api_keys="mes:a-long-enough-secret", max_time_limit=100).url
    key = {"DUEWINDOW_API_KEY": "a-long-enough-secret"}
    refused = run("solve", *PAIR, "--url", url, "--key", "wrong")
    assert refused.exit_code == 1 and "needs a valid key" in refused.stderr
    too_long = run("solve", *PAIR, "--url", url, "-t", 5000, env=key)
    assert too_long.exit_code == 2 and "at most 100 seconds" in too_long.stderr
    assert run("solve", *PAIR, "--url", f"{url}/", env=key).exit_code == 0
    assert run_example(url, tmp_path, **key).returncode == 0


def test_ctrl_c_cancels_the_solve_and_keeps_its_best(service, tmp_path):
    run("generate", "--jobs", 200, "-o", tmp_path / "hard.json")
    with Terminal(
        tmp_path, "solve", tmp_path / "hard.json", "--json", "-t", 120, "--url", service.url
    ) as shell:
        shell.wait_for("gap")
        shell.process.send_signal(signal.SIGINT)
        assert shell.exit_code() == 130
    assert len(json.loads(shell.stdout.read_text())["schedule"]) == 200
    assert service.client.get("/v1/solves").json()["items"][0]["state"] == "cancelled"


def test_an_address_that_never_answers_exits_1(monkeypatch):
    monkeypatch.setattr("duewindow_app.cli.remote._FIRST_CONTACT_SECONDS", 0.3)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        ran = run("solve", *PAIR, "--url", f"http://127.0.0.1:{deaf.getsockname()[1]}")
    assert ran.exit_code == 1 and "gave up" in ran.stderr


def test_an_address_that_is_no_service_exits_1(service):
    ran = run("solve", *PAIR, "--url", f"{service.url}/elsewhere")
    assert ran.exit_code == 1 and "404" in ran.stderr
