"""Fixtures that run the real service. tests/servers.py says what a service offers."""

import contextlib

import pytest

from tests.servers import Service


@pytest.fixture(scope="session")
def service(tmp_path_factory):
    """A `duewindow serve` with two workers, shared by all tests: leave nothing running in it."""
    service = Service(tmp_path_factory.mktemp("service"), workers=2)
    try:
        yield service.start()
    finally:
        service.stop()


@pytest.fixture
def start_service(tmp_path_factory):
    """Starts a service of the test's own, with one worker unless the settings say otherwise."""
    with contextlib.ExitStack() as running:

        def start(ready=True, **settings):
            service = Service(tmp_path_factory.mktemp("service"), **settings)
            running.callback(service.stop)
            return service.start(ready)

        yield start
