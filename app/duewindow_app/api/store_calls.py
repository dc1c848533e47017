"""Calls the store from the event loop."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import ParamSpec, TypeVar

import redis

from duewindow_worker.store.database import TIMEOUT_SECONDS

P = ParamSpec("P")
T = TypeVar("T")

_threads = ThreadPoolExecutor(32, thread_name_prefix="redis")


async def promptly(command: Callable[P, T], *arguments: P.args, **keywords: P.kwargs) -> T:
    """The time allowed includes the wait for a thread, so requests do not pile up behind a silent Redis."""
    try:
        async with asyncio.timeout(TIMEOUT_SECONDS + 1):
            return await asyncio.wrap_future(_threads.submit(command, *arguments, **keywords))
    except TimeoutError:
        raise redis.TimeoutError from None
