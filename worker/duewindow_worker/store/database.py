"""The connection to Redis: the atomic transitions, the RQ queue, and what a user's own server must offer."""

import json
import secrets
from typing import Any

from redis import Redis, ResponseError
from redis.backoff import NoBackoff
from redis.retry import Retry
from rq import Queue
from rq.serializers import JSONSerializer

from duewindow_worker.settings import WorkerSettings
from duewindow_worker.store.transitions import SCRIPT

FORMAT = 1
DEFAULT_URL = "redis://127.0.0.1:6379"
QUEUE_NAME = "duewindow"
ENDED_CHANNEL = "duewindow:ended"
TIMEOUT_SECONDS = 3


class UnusableDatabase(Exception):  # noqa: N818
    """This Redis cannot hold this release's solves."""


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
    def __init__(self, settings: WorkerSettings) -> None:
        self.settings = settings
        self.redis = connect(settings)
        self._script = self.redis.register_script(SCRIPT)
        self._queue = Queue(QUEUE_NAME, connection=self.redis, serializer=JSONSerializer)

    def transition(self, name: str, *values: bytes | str, **arguments: object) -> Any:
        """Runs one function of the script in transitions/, where a None is absent."""
        return self._script(args=[name, json.dumps(without_nones(arguments)), *values])

    def transition_with_ticket(self, name: str, solve_id: str, *values: bytes, **arguments: object) -> Any:
        """Runs a transition that may queue the solve. RQ builds the job and the script writes it.

        RQ's own enqueue cannot be made to depend on the queue's length and an idempotency key in one step.
        """
        job = self._queue.create_job(
            "duewindow_worker.running.attempt.run_attempt",
            args=[solve_id],
            job_id=secrets.token_hex(12),
            description=solve_id,
        )
        job.enqueued_at = job.created_at
        job_fields = [part for field in job.to_dict().items() for part in field]
        return self.transition(name, *values, *job_fields, new_ticket=job.id, **arguments)

    def audit(self) -> list[str]:
        """Returns the ways in which this server may lose solves. Raises where it cannot serve at all."""
        stored_format = int(self.redis.get("duewindow:format") or FORMAT)
        if stored_format > FORMAT:
            raise UnusableDatabase(
                f"The stored solves have format {stored_format}, and this release reads up to {FORMAT}. "
                "Upgrade duewindow, or restore a backup."
            )
        info = self.redis.info()
        if tuple(map(int, str(info["redis_version"]).split(".")[:2])) < (6, 2):
            raise UnusableDatabase(f"Redis {info['redis_version']} is too old: duewindow needs 6.2.")
        risks = []
        if (policy := info.get("maxmemory_policy", "noeviction")) != "noeviction":
            risks.append(f"Redis may evict solves ({policy}): set maxmemory-policy noeviction.")
        if not info.get("aof_enabled"):
            risks.append("Redis does not persist every write: set appendonly yes and appendfsync always.")
        elif self._append_fsync() != "always":
            risks.append("Redis may not persist the last second before a power cut: set appendfsync always.")
        return risks

    def _append_fsync(self) -> object:
        try:
            return self.redis.config_get("appendfsync").get("appendfsync")
        except ResponseError:  # Hosted servers often disable CONFIG.
            return None


def without_nones(fields: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in fields.items() if value is not None}


def milliseconds(seconds: float) -> int:
    return round(seconds * 1000)
