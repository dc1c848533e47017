"""Gets a worker ready to fork: kernels compiled once a machine, and everything a solve needs loaded."""

import contextlib
import fcntl
import logging
import threading
from collections.abc import Iterator
from typing import TextIO

from redis import RedisError

from duewindow.generation import generate
from duewindow.model import Request
from duewindow.solvers.kernel_cache import cache_directory
from duewindow.solving import is_compiled, solve, warm_up
from duewindow_worker.store.database import Database
from duewindow_worker.store.presence import Presence
from duewindow_worker.store.submission import pack, unpack

log = logging.getLogger(__name__)


def warm_kernels(database: Database) -> None:
    if not is_compiled():
        with _announced_as_compiling(database), _one_at_a_time():
            if not is_compiled():
                log.info("compiling the solver, which takes a minute or two; solves are accepted and wait")
                warm_up()
    warm_up()
    # What is imported or built on first use would otherwise be so again in every work-horse.
    rehearsal = unpack(pack(Request(instance=generate(5), time_limit=5)).packed)
    solve(rehearsal, threads=database.settings.threads).model_dump_json()


@contextlib.contextmanager
def _one_at_a_time() -> Iterator[None]:
    """The other workers wait, then find the cache filled. With no cache or no locks, each compiles."""
    with contextlib.ExitStack() as held:
        with contextlib.suppress(OSError):
            cache_directory().mkdir(parents=True, exist_ok=True)
            _lock(held.enter_context((cache_directory() / "lock").open("a")))
        yield


def _lock(file: TextIO) -> None:
    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        log.info("waiting for another worker to compile the solver")
        fcntl.flock(file, fcntl.LOCK_EX)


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
