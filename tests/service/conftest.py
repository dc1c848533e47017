"""Fixtures for a Redis of the user's own, and for the processes around it."""

import contextlib
import tempfile
import threading

import pytest

from duewindow_worker.settings import WorkerSettings
from duewindow_worker.store.database import Database
from duewindow_worker.store.solves import Store
from tests.servers import Command, OwnRedis
from tests.service.receiver import Receiver

DURABLE = ("--appendonly", "yes", "--appendfsync", "always")


@pytest.fixture
def start_redis():
    with contextlib.ExitStack() as running:

        def start(*options):
            # Not under tmp_path, whose name may be too long for a socket.
            server = OwnRedis(running.enter_context(tempfile.TemporaryDirectory()), *options).start()
            running.callback(server.stop)
            return server

        yield start


@pytest.fixture
def own_redis(start_redis):
    return start_redis(*DURABLE)


@pytest.fixture
def database(own_redis):
    return Database(WorkerSettings(redis_url=own_redis.url, lease_seconds=60, threads=1))


@pytest.fixture
def store(database):
    return Store(database, "mill")


@pytest.fixture
def receiver():
    with Receiver() as receiver:
        threading.Thread(target=receiver.serve_forever, args=(0.01,), daemon=True).start()
        yield receiver
        receiver.shutdown()


@pytest.fixture
def start_command(tmp_path_factory):
    with contextlib.ExitStack() as running:

        def start(name, **settings):
            command = Command(name, tmp_path_factory.mktemp(name), **settings).start()
            running.callback(command.stop)
            return command

        yield start
