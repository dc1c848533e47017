"""Lets any number of requests wait for solves and plans, on one Redis subscription and no threads."""

import asyncio
import contextlib
from collections import defaultdict
from collections.abc import Callable

from redis import RedisError
from redis.asyncio import Redis

from duewindow_app.api.store_calls import promptly
from duewindow_worker.store.database import DEFAULT_URL, ENDED_CHANNEL, TIMEOUT_SECONDS, Database
from duewindow_worker.store.records import OPEN_STATES
from duewindow_worker.store.solves import Store

_LOOK_AGAIN_SECONDS = 5  # in case the subscription is broken and does not know it
_PING_SECONDS = 1


class Waiters:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._bells: defaultdict[str, set[asyncio.Event]] = defaultdict(set)
        self._dismissed = False

    async def wait(self, store: Store, solve_id: str, seconds: float) -> bool:
        """Returns as soon as the solve has ended, and whether it has."""
        return await self.until(lambda: store.state(solve_id) not in OPEN_STATES, solve_id, seconds)

    async def until(self, has_happened: Callable[[], bool], topic: str, seconds: float) -> bool:
        """Asks the store again whenever the script publishes the topic."""
        clock = asyncio.get_running_loop().time
        deadline, bell = clock() + seconds, asyncio.Event()
        self._bells[topic].add(bell)  # before the first look, so that no news falls between the two
        try:
            while not await promptly(has_happened):
                if self._dismissed or clock() >= deadline:
                    return False
                with contextlib.suppress(TimeoutError):
                    async with asyncio.timeout_at(min(deadline, clock() + _LOOK_AGAIN_SECONDS)):
                        await bell.wait()
                bell.clear()
            return True
        finally:
            self._bells[topic].discard(bell)
            if not self._bells[topic]:
                del self._bells[topic]

    def dismiss(self) -> None:
        """Lets everyone go with things as they stand."""
        self._dismissed = True
        self._ring_all()

    async def listen(self) -> None:
        """Runs until cancelled."""
        while True:
            with contextlib.suppress(RedisError, OSError):
                await self._relay()
            self._ring_all()  # They find Redis away, and say so.
            await asyncio.sleep(0.25)

    async def _relay(self) -> None:
        """Returns when the store has dropped its connections, as this one is then no better than those."""
        store_client, url = self._database.redis, self._database.settings.redis_url or DEFAULT_URL
        redis = Redis.from_url(url, socket_connect_timeout=TIMEOUT_SECONDS, protocol=2)
        async with redis, redis.pubsub() as subscription:
            await subscription.subscribe(ENDED_CHANNEL)
            while self._database.redis is store_client:
                message = await subscription.get_message(timeout=_PING_SECONDS)
                if message is None:
                    await subscription.ping()
                elif message["type"] == "subscribe":  # News may have been missed until now.
                    self._ring_all()
                elif message["type"] == "message":
                    self._ring(message["data"].decode(errors="replace"))

    def _ring(self, topic: str) -> None:
        for bell in self._bells.get(topic, ()):
            bell.set()

    def _ring_all(self) -> None:
        for topic in self._bells:
            self._ring(topic)
