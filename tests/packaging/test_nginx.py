"""The manual's nginx example, on the system's nginx, with the service under /plan/."""

import json
import os
import re
import shutil
import subprocess
import sys
import time

import httpx
import pytest
from playwright.sync_api import expect

from tests.cli.running import run
from tests.packaging.support import ROOT, free_port, running
from tests.page.conftest import browser, new_page, page  # noqa: F401
from tests.page.planner import export, part, press
from tests.servers import Service, wait_for
from tests.service.samples import ENDLESS, TINY, TINY_OPTIMUM, problem

MANUAL = (ROOT / "docs" / "deployment.md").read_text()
LOCATION = re.search(r"```nginx\n(.*?)```", MANUAL, re.DOTALL)[1]
PREFIX = re.search(r"DUEWINDOW_URL_PREFIX=(\S+)", MANUAL)[1]
# The default of 60 s is cut to 1 s here, so that a short wait shows whether the example overrides it.
CONFIGURATION = """
daemon off; master_process off; pid nginx.pid; events {{}}
http {{
    access_log off; proxy_read_timeout 1s;
    client_body_temp_path body; proxy_temp_path proxy;
    fastcgi_temp_path fastcgi; scgi_temp_path scgi; uwsgi_temp_path uwsgi;
    server {{ listen 127.0.0.1:{port}; {location} location / {{ return 404; }} }}
}}
"""


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    with Service(
        tmp_path_factory.mktemp("plan"), url_prefix=PREFIX, max_body_bytes=2**22
    ).running() as service:
        yield service


@pytest.fixture(scope="module")
def proxy(service, tmp_path_factory):
    """A client of nginx's own root."""
    nginx = shutil.which("nginx", path=f"{os.environ['PATH']}:/usr/sbin")
    if nginx is None:
        pytest.skip("these tests need nginx")
    directory, port = tmp_path_factory.mktemp("nginx"), free_port()
    location = LOCATION.replace("http://127.0.0.1:8000", service.url)
    (directory / "nginx.conf").write_text(CONFIGURATION.format(port=port, location=location))
    command = [nginx, "-p", directory, "-c", "nginx.conf", "-e", "stderr"]
    with (
        running(command, {}, directory) as server,
        httpx.Client(base_url=f"http://127.0.0.1:{port}", timeout=120, trust_env=False) as client,
    ):
        wait_for(lambda: (directory / "nginx.pid").exists() or server.poll() is not None)
        yield client


def test_location_leads_to_the_solve_through_the_proxy_and_past_it(service, proxy):
    location = proxy.post("/plan/v1/solves", json=TINY).headers["Location"]
    assert proxy.get(location, params={"wait": 60}).json()["result"]["objective"] == TINY_OPTIMUM
    assert service.client.get(location).json() == service.get(location.rpartition("/")[2])
    assert proxy.put(location).headers["Allow"] == "DELETE, GET"
    assert service.client.get("/plan").headers["Location"] == "/plan/"


def test_a_wait_outlasts_nginxs_own_timeout(proxy):
    assert int(re.search(r"proxy_read_timeout (\d+)s", LOCATION)[1]) > 60
    location = proxy.post("/plan/v1/solves", json=ENDLESS).headers["Location"]
    started = time.monotonic()
    answer = proxy.get(location, params={"wait": 1.5})
    assert (answer.status_code, time.monotonic() - started >= 1.5) == (200, True)
    assert proxy.delete(location).status_code == 204


def test_only_the_services_own_limit_refuses_a_body(proxy):
    body = json.dumps(TINY).encode()
    assert proxy.post("/plan/v1/checks", content=body.ljust(2**21)).json()["instance"] == TINY["instance"]
    problem(proxy.post("/plan/v1/checks", content=body.ljust(2**24)), 413)


def test_the_interactive_docs_load_and_call_the_prefix(proxy):
    addresses = re.findall(r"""(?:src=|href=|url: )["'](.*?)["']""", proxy.get("/plan/docs").text)
    assert [proxy.get(address).status_code for address in addresses] == [200] * 4
    assert proxy.get("/plan/openapi.json").json()["servers"] == [{"url": "/plan"}]


def test_the_command_and_the_example_client_solve_through_it(proxy, tmp_path):
    url, file = str(proxy.base_url.join("/plan")), tmp_path / "week.json"
    file.write_text(json.dumps(TINY))
    remote = run("solve", file, "--url", url, "--json")
    assert json.loads(remote.stdout)["objective"] == TINY_OPTIMUM
    assert proxy.get(re.search(r"Submitted as (\S+)", remote.stderr)[1]).is_success
    printed = subprocess.check_output([sys.executable, ROOT / "examples" / "client.py", url, file], text=True)
    assert printed.startswith(f"optimal {TINY_OPTIMUM}")


def test_the_page_works_and_stays_under_the_prefix(proxy, page):  # noqa: F811
    failed = []
    page.on("response", lambda response: response.status >= 400 and failed.append(response.url))
    page.goto(str(proxy.base_url.join("/plan")))
    links = page.locator("a[href]").evaluate_all("links => links.map(link => link.pathname)")
    assert [link for link in links if not link.startswith("/plan/")] == []
    press(page, "Example: twelve jobs")
    press(page, "Solve")
    expect(part(page, "headline")).to_have_text("Optimal")
    assert export(page, "CSV")[1].startswith(b"position,")
    assert failed == []
