"""The connection to Redis: it runs the atomic transitions, and follows a failover."""

import json
import secrets
from typing import Any

from redis import Redis, RedisError
from redis.backoff import NoBackoff
from redis.retry import Retry
from rq import Queue
from rq.serializers import JSONSerializer

from duewindow_worker.settings import WorkerSettings
from duewindow_worker.store.transitions import SCRIPT
from duewindow_worker.store.troubles import Trouble, trouble_behind

DEFAULT_URL = "redis://127.0.0.1:6379"
QUEUE_NAMES = ("duewindow", "duewindow-2", "duewindow-3")  # one for each format
ENDED_CHANNEL = "duewindow:ended"
TIMEOUT_SECONDS = 3


def connect(settings: WorkerSettings) -> Redis:
    """A client that fails promptly: whoever calls knows best whether to try again."""
    return Redis.from_url(
        settings.redis_url or DEFAULT_URL,
        socket_timeout=TIMEOUT_SECONDS,
        socket_connect_timeout=TIMEOUT_SECONDS,
        retry=Retry(NoBackoff(), 0),
        protocol=2,
    )


class Database:
    """`redis` is replaced when a transition finds it stale, which the regular sweep soon does.

    The sweep also replaces `settings`, by `own_settings` with the shared ones as the store has them.
    """

    def __init__(self, settings: WorkerSettings) -> None:
        self.settings = self.own_settings = settings
        self.redis = connect(settings)
        self._script = self.redis.register_script(SCRIPT)
        self._queue = Queue(QUEUE_NAMES[0], connection=self.redis, serializer=JSONSerializer)

    def transition(self, name: str, /, *values: bytes | str, **arguments: object) -> Any:
        """Runs one function of the script in transitions/, where a None is absent."""
        return self._run_script([name, json.dumps(without_nones(arguments)), *values])

    def transition_with_ticket(self, name: str, solve_id: str, *values: bytes, **arguments: object) -> Any:
        """Runs a transition that may queue the solve. RQ builds the job and the script writes it.

        RQ's own enqueue cannot be made to depend on the queue's length and an idempotency key in one step.
        """
        job = self._queue.create_job(
            "duewindow_worker.running.attempt.run_attempt",
            args=[solve_id],
            job_id=new_ticket(),
            description=solve_id,
        )
        job.enqueued_at = job.created_at
        job.origin = ""  # The script knows which queue it goes to.
        job_fields = [part for field in job.to_dict().items() for part in field]
        return self.transition(name, *values, *job_fields, new_ticket=job.id, **arguments)

    def _run_script(self, arguments: list[bytes | str]) -> Any:
        client = self.redis
        try:
            return self._script(args=arguments, client=client)
        except RedisError as error:
            if trouble_behind(error) in (Trouble.AWAY, Trouble.REPLICA):
                self._start_afresh(client)
            raise

    def _start_afresh(self, stale: Redis) -> None:
        """After a failover every pooled connection leads to the old primary, and some may never say so."""
        if self.redis is stale:
            self.redis = connect(self.settings)
        stale.connection_pool.disconnect(inuse_connections=False)


def new_ticket() -> str:
    return secrets.token_hex(12)


def without_nones(fields: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in fields.items() if value is not None}


def milliseconds(seconds: float) -> int:
    return round(seconds * 1000)
