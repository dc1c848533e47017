"""Gets a worker ready to fork: kernels compiled once a machine, and everything a solve needs loaded."""

import contextlib
import fcntl
import logging
import os
import threading
from collections.abc import Iterator
from pathlib import Path

from redis import RedisError

import duewindow
from duewindow.generation import generate
from duewindow.model import Request
from duewindow.solving import is_compiled, solve, warm_up
from worker.database import Database
from worker.presence import Presence
from worker.submission import pack, unpack

log = logging.getLogger(__name__)


def warm_kernels(database: Database) -> None:
    if not is_compiled():
        log.info("compiling the solver, once for this machine; solves are accepted and wait about a minute")
        with _announced_as_compiling(database), _one_at_a_time():
            warm_up()
    warm_up()
    # What is imported or built on first use would otherwise be so again in every work-horse.
    rehearsal = unpack(pack(Request(instance=generate(5), time_limit=5)).packed)
    solve(rehearsal, threads=database.settings.threads).model_dump_json()


@contextlib.contextmanager
def _one_at_a_time() -> Iterator[None]:
    """The other workers wait, then find the cache filled. Locking the package needs no writable file."""
    package = os.open(Path(duewindow.__file__).parent, os.O_RDONLY)
    try:
        with contextlib.suppress(OSError):  # Some network file systems have no locks.
            fcntl.flock(package, fcntl.LOCK_EX)
        yield
    finally:
        os.close(package)


@contextlib.contextmanager
def _announced_as_compiling(database: Database) -> Iterator[None]:
    presence = Presence(database, "compiling")
    done = threading.Event()

    def announce() -> None:
        while not done.wait(0.2):
            with contextlib.suppress(RedisError):
                presence.pulse()
        with contextlib.suppress(RedisError):
            presence.withdraw()

    announcer = threading.Thread(target=announce, daemon=True)
    announcer.start()
    try:
        yield
    finally:
        done.set()
        announcer.join()
