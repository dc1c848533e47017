"""Runs heavy work in other processes, where it cannot hold the interpreter lock that requests need."""

import asyncio
import logging
import multiprocessing
import os
from collections.abc import Callable
from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor
from typing import TypeVar

from starlette.concurrency import run_in_threadpool

from duewindow_app.api.problems import unavailable
from duewindow_worker.child_processes import die_with_parent

log = logging.getLogger(__name__)
T = TypeVar("T")

_LIGHT_BYTES = 16 * 1024  # Up to here the work takes a few milliseconds.
_MAX_PROCESSES = 4


class ProcessPool:
    def __init__(self) -> None:
        self._pool: ProcessPoolExecutor | None = None

    async def run(self, work: Callable[[], T], *, size: int | None = None) -> T:
        """Work that is known to be on only a few bytes of text stays in this process."""
        if size is not None and size <= _LIGHT_BYTES:
            return await run_in_threadpool(work)
        for _ in range(2):  # The pool may have broken before this work reached it.
            pool = self._pool = self._pool or _new_pool()
            try:
                return await asyncio.wrap_future(pool.submit(work))
            except BrokenProcessPool:
                log.warning("a helper process died; starting another")
                if self._pool is pool:
                    self.close()
        raise unavailable("The process that reads large requests died, perhaps for lack of memory.")

    def close(self) -> None:
        if self._pool is not None:
            for helper in multiprocessing.active_children():
                helper.kill()
            self._pool.shutdown()
            self._pool = None


def _new_pool() -> ProcessPoolExecutor:
    # Spawned, because forking a process with threads is unsafe.
    context = multiprocessing.get_context("spawn")
    return ProcessPoolExecutor(_MAX_PROCESSES, context, initializer=die_with_parent, initargs=(os.getpid(),))
