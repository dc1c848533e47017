"""Fixtures that run the real service. tests/servers.py says what a service offers."""

import contextlib
import logging

import pytest

from tests.servers import Service


@pytest.fixture(autouse=True)
def contradictions():
    """Fails any test in which a schedule contradicts one of our own bounds."""
    messages, handler, log = [], logging.Handler(), logging.getLogger("duewindow.solvers.board")
    handler.emit = lambda record: messages.append(record.getMessage())
    log.addHandler(handler)
    yield messages
    log.removeHandler(handler)
    assert not messages


@pytest.fixture(scope="session")
def service(tmp_path_factory):
    """A `duewindow serve` with two workers, shared by all tests: leave nothing running in it."""
    with Service(tmp_path_factory.mktemp("service"), workers=2).running() as service:
        yield service


@pytest.fixture
def start_service(tmp_path_factory):
    """Starts a service of the test's own, with one worker unless the settings say otherwise."""
    with contextlib.ExitStack() as running:

        def start(ready=True, **settings):
            service = Service(tmp_path_factory.mktemp("service"), **settings)
            return running.enter_context(service.running(ready))

        yield start
