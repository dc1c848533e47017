"""A wheel built here serves and solves from outside the checkout."""

import json
import shutil
import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path

import pytest
from numba.core.caching import UserProvidedCacheLocator

from duewindow.solvers.kernel_cache import cache_directory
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


@pytest.fixture(scope="module")
def environment(installed):
    """Lends the install our compiled kernels, which it would take a minute to compile for itself."""
    environment = clean_environment() | {"PYTHONPATH": "", "NUMBA_CACHE_DIR": str(installed.parent / "cache")}
    ask = "from duewindow.solvers.kernel_cache import cache_directory; print(cache_directory(), end='')"
    its_cache = subprocess.check_output([installed / "python", "-P", "-c", ask], env=environment, text=True)
    site_packages = next(installed.parent.glob("lib/*/site-packages"))
    folder_of = UserProvidedCacheLocator.get_suitable_cache_subpath
    for source in (ROOT / "duewindow" / "solvers").rglob("*.py"):
        twin, kernels = site_packages / source.relative_to(ROOT), cache_directory() / folder_of(source)
        shutil.copystat(source, twin)  # numba knows a source by its time and size
        if kernels.exists() and not (lent := Path(its_cache, folder_of(twin))).exists():
            shutil.copytree(kernels, lent)
    return environment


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


def test_the_installed_command_solves(installed, environment, tmp_path):
    def output_of(program, *arguments):
        return subprocess.check_output([installed / program, *arguments], cwd=tmp_path, env=environment)

    assert bytes(installed.parent) in output_of("python", "-c", "import duewindow; print(duewindow.__file__)")
    (tmp_path / "week.json").write_text(json.dumps(TWO_JOBS["instance"]))
    result = json.loads(output_of("duewindow", "solve", "week.json", "--formulation", "IT", "--json"))
    assert (result["objective"], result["solver"]["cbc_status"]) == (TWO_JOBS["optimum"], "OPTIMAL")


def test_the_installed_service_solves_and_serves_its_pages(installed, environment, tmp_path):
    port = free_port()
    command = [installed / "duewindow", "serve", "--port", str(port), "--workers", "1", "--data-dir", "data"]
    with running(command, environment, tmp_path) as server, ready_client(port, server) as client:
        result = solved(client, {"instance": TWO_JOBS["instance"], "formulation": "G"})["result"]
        assert (result["objective"], result["solver"]["cbc_status"]) == (TWO_JOBS["optimum"], "OPTIMAL")
        for path in ("/", "/static/js/main.js", "/examples/twelve-jobs.json", "/docs", "/v1/template.xlsx"):
            assert client.get(path).status_code == 200, path
