"""A wheel built here serves and solves from outside the checkout."""

import json
import subprocess
import sys
import sysconfig
import venv
import zipfile

import pytest

from duewindow.version import VERSION
from tests.cases import EDGES
from tests.packaging.support import ROOT, free_port, ready_client, running, solved
from tests.servers import clean_environment

TWO_JOBS = EDGES[0]


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    directory = tmp_path_factory.mktemp("wheel")
    command = [sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", directory]
    subprocess.run(command, cwd=ROOT, check=True)
    return next(directory.glob("*.whl"))


@pytest.fixture(scope="module")
def installed(wheel, tmp_path_factory):
    """A new environment's bin folder. It borrows our dependencies, but not our editable install."""
    home = tmp_path_factory.mktemp("installed")
    venv.create(home, symlinks=True)
    pip = [sys.executable, "-m", "pip", "--python", home / "bin" / "python"]
    subprocess.run([*pip, "install", "--no-index", "--no-deps", "--no-compile", wheel], check=True)
    (next(home.glob("lib/*/site-packages")) / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    return home / "bin"


@pytest.fixture
def environment():
    return clean_environment() | {"PYTHONPATH": ""}


def test_the_wheel_holds_every_file_of_the_packages(wheel):
    sources = {
        path.relative_to(package.parent).as_posix()
        for package in (
            ROOT / "app" / "duewindow_app",
            ROOT / "duewindow",
            ROOT / "worker" / "duewindow_worker",
        )
        for path in package.rglob("*")
        if path.is_file() and "__pycache__" not in path.parts
    }
    with zipfile.ZipFile(wheel) as archive:
        assert sources <= set(archive.namelist())


def test_the_wheel_has_the_version_that_the_code_reports(wheel):
    assert wheel.name.startswith(f"duewindow-{VERSION}-")


def test_every_installed_name_begins_with_duewindow(wheel):
    with zipfile.ZipFile(wheel) as archive:
        tops = {name.split("/")[0] for name in archive.namelist()}
    assert [name for name in tops if not name.startswith("duewindow")] == []


def test_a_users_own_app_and_worker_packages_still_import(installed, environment, tmp_path):
    """Without an __init__.py, the user's folder would lose to an installed package of the same name."""
    for package in ("app", "worker"):
        (tmp_path / package).mkdir()
        (tmp_path / package / "main.py").write_text(f"NAME = 'my {package}'")
    code = "import duewindow_app.cli, app.main, worker.main; print(app.main.NAME, worker.main.NAME)"
    output = subprocess.check_output([installed / "python", "-c", code], cwd=tmp_path, env=environment)
    assert output.strip() == b"my app my worker"


def test_the_installed_command_solves(installed, environment, tmp_path):
    def output_of(program, *arguments):
        return subprocess.check_output([installed / program, *arguments], cwd=tmp_path, env=environment)

    assert bytes(installed.parent) in output_of("python", "-c", "import duewindow; print(duewindow.__file__)")
    (tmp_path / "week.json").write_text(json.dumps(TWO_JOBS["instance"]))
    result = json.loads(output_of("duewindow", "solve", "week.json", "--formulation", "IT", "--json"))
    assert (result["objective"], result["solver"]["cbc_status"]) == (TWO_JOBS["optimum"], "OPTIMAL")


def test_the_installed_service_works_beside_another_projects_packages(installed, environment, tmp_path):
    for package in ("app", "worker"):
        (tmp_path / package).mkdir()
        (tmp_path / package / "__init__.py").write_text("raise SystemExit('This is not duewindow.')")
    environment["PYTHONPATH"] = str(tmp_path)
    port = free_port()
    command = [installed / "duewindow", "serve", "--port", str(port), "--workers", "1", "--data-dir", "data"]
    with running(command, environment, tmp_path) as server, ready_client(port, server) as client:
        result = solved(client, {"instance": TWO_JOBS["instance"], "formulation": "G"})["result"]
        assert (result["objective"], result["solver"]["cbc_status"]) == (TWO_JOBS["optimum"], "OPTIMAL")
        for path in ("/", "/static/js/main.js", "/examples/twelve-jobs.json", "/docs", "/v1/template.xlsx"):
            assert client.get(path).status_code == 200, path
