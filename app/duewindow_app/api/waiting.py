"""Lets any number of requests wait for solves to end, on one Redis subscription and no threads."""

import asyncio
import contextlib
from collections import defaultdict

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
        clock = asyncio.get_running_loop().time
        deadline, bell = clock() + seconds, asyncio.Event()
        self._bells[solve_id].add(bell)  # before the first look, so that no end falls between the two
        try:
            while await promptly(store.state, solve_id) in OPEN_STATES:
                if self._dismissed or clock() >= deadline:
                    return False
                with contextlib.suppress(TimeoutError):
                    async with asyncio.timeout_at(min(deadline, clock() + _LOOK_AGAIN_SECONDS)):
                        await bell.wait()
                bell.clear()
            return True
        finally:
            self._bells[solve_id].discard(bell)
            if not self._bells[solve_id]:
                del self._bells[solve_id]

    def dismiss(self) -> None:
        """Lets everyone go with the solve as it stands."""
        self._dismissed = True
        self._ring_all()

    async def listen(self) -> None:
        """Runs until cancelled."""
        while True:
            with contextlib.suppress(RedisError, OSError):
                await self._relay_ends()
            self._ring_all()  # They find Redis away, and say so.
            await asyncio.sleep(0.25)

    async def _relay_ends(self) -> None:
        """Returns when the store has dropped its connections, as this one is then no better than those."""
        store_client, url = self._database.redis, self._database.settings.redis_url or DEFAULT_URL
        redis = Redis.from_url(url, socket_connect_timeout=TIMEOUT_SECONDS, protocol=2)
        async with redis, redis.pubsub() as subscription:
            await subscription.subscribe(ENDED_CHANNEL)
            while self._database.redis is store_client:
                message = await subscription.get_message(timeout=_PING_SECONDS)
                if message is None:
                    await subscription.ping()
                elif message["type"] == "subscribe":  # Ends may have been missed until now.
                    self._ring_all()
                elif message["type"] == "message":
                    self._ring(message["data"].decode(errors="replace"))

    def _ring(self, solve_id: str) -> None:
        for bell in self._bells.get(solve_id, ()):
            bell.set()

    def _ring_all(self) -> None:
        for solve_id in self._bells:
            self._ring(solve_id)
