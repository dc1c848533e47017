"""The compose file's and the Dockerfile's own commands and variables, run without Docker on loopback."""

import contextlib
import json
import os
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
import yaml

from duewindow_app.settings import Settings
from tests.packaging.support import ROOT, TWELVE_JOBS, free_port, ready_client, running, solved
from tests.servers import START_SECONDS, clean_environment, wait_for

SERVICES = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
DOCKERFILE = (ROOT / "Dockerfile").read_text()
ENTRYPOINT = json.loads(re.search(r"^ENTRYPOINT (.*)", DOCKERFILE, re.MULTILINE)[1])
KEY = "a-key-for-this-test"


class Stack(contextlib.ExitStack):
    """Changes only what a container network would supply: addresses and ports."""

    def __init__(self, directory):
        super().__init__()
        self.directory, self.api_port, self.redis_port = directory, free_port(), free_port()

    def up(self, name):
        command = SERVICES[name]["command"]
        if name == "redis":
            command = [*command, "--bind", "127.0.0.1", "--port", str(self.redis_port)]
        else:
            command = [*ENTRYPOINT, *command]
        return running(command, self._environment(name), self.directory / name)

    def is_healthy(self, name):
        form, *command = map(self._on_loopback, SERVICES[name]["healthcheck"]["test"])
        assert form == "CMD"
        if name == "redis":
            command[1:1] = ["-h", "127.0.0.1", "-p", str(self.redis_port)]
        return subprocess.run(command, env=self._environment(name), capture_output=True).returncode == 0

    def _environment(self, name):
        environment = clean_environment(data_dir=self.directory / "data")
        environment["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), environment["PATH"]])
        for variable, value in SERVICES[name].get("environment", {}).items():
            value = re.sub(r"\$\{DUEWINDOW_API_KEYS:\?.*}", f"plant:{KEY}", value)
            environment[variable] = self._on_loopback(re.sub(r"\$\{\w+:-(.*)}", r"\1", value))
        return environment

    def _on_loopback(self, text):
        text = text.replace("8000", str(self.api_port)).replace("0.0.0.0", "127.0.0.1")
        return text.replace("redis:6379", f"127.0.0.1:{self.redis_port}")


@pytest.mark.skipif(not shutil.which("redis-server"), reason="needs redis-server")
@pytest.mark.long
def test_the_services_become_healthy_solve_and_keep_the_solve_on_the_volume(tmp_path):
    with Stack(tmp_path) as stack:
        assert not any(map(stack.is_healthy, SERVICES))
        with stack.up("redis"):
            wait_for(lambda: stack.is_healthy("redis"))
            api = stack.enter_context(stack.up("api"))
            assert not stack.is_healthy("worker")
            stack.enter_context(stack.up("worker"))
            wait_for(lambda: stack.is_healthy("api") and stack.is_healthy("worker"), START_SECONDS)
            headers = {"Authorization": f"Bearer {KEY}"}
            client = stack.enter_context(ready_client(stack.api_port, api, headers=headers))
            solve = solved(client, {**TWELVE_JOBS, "formulation": "BG"})
            assert solve["result"]["status"] == "optimal"
            assert client.get("/v1/solves", headers={"Authorization": ""}).status_code == 401
        with stack.up("redis"):
            address = f"/v1/solves/{solve['id']}"
            wait_for(lambda: client.get(address).is_success)
            assert client.get(address).json()["result"] == solve["result"]


def test_every_variable_is_a_setting():
    named = set(re.findall(r"DUEWINDOW_(\w+)=", DOCKERFILE))
    for service in SERVICES.values():
        named |= {variable.removeprefix("DUEWINDOW_") for variable in service.get("environment", {})}
    assert {name.lower() for name in named} <= Settings.model_fields.keys()


def test_only_the_api_publishes_a_port_and_redis_has_a_volume():
    assert [name for name, service in SERVICES.items() if "ports" in service] == ["api"]
    assert SERVICES["redis"]["volumes"] == ["solves:/data"]


def test_the_image_copies_all_that_the_wheel_is_built_from():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    wheel = project["tool"]["hatch"]["build"]["targets"]["wheel"]
    sources = [project["project"]["readme"], "pyproject.toml", *wheel["packages"], *wheel["force-include"]]
    needed = {Path(source).parts[0] for source in sources}
    assert needed <= set(" ".join(re.findall(r"^COPY (.*) \S+$", DOCKERFILE, re.MULTILINE)).split())
    assert {f"!{name}" for name in needed} <= set((ROOT / ".dockerignore").read_text().split())
