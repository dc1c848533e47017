"""The figures that operators watch, read from Redis in one round trip."""

from dataclasses import dataclass

from duewindow_worker.store.database import Database
from duewindow_worker.store.presence import WORKERS


@dataclass(frozen=True)
class Census:
    workers_ready: int
    workers_compiling: int
    queued: int
    queued_bytes: int
    leased: int
    callbacks_pending: int
    counters: dict[str, int]


def take_census(database: Database) -> Census:
    with database.redis.pipeline(transaction=False) as pipeline:
        pipeline.time()
        pipeline.zrange(WORKERS, 0, -1, withscores=True)
        pipeline.hlen("duewindow:queued")
        pipeline.get("duewindow:queued-bytes")
        pipeline.zcard("duewindow:leases")
        pipeline.zcard("duewindow:callbacks")
        pipeline.hgetall("duewindow:metrics")
        (seconds, _), workers, queued, queued_bytes, leased, callbacks, counters = pipeline.execute()
    phases = [entry.partition(b":")[0] for entry, lapses_at in workers if lapses_at > seconds * 1000]
    return Census(
        workers_ready=phases.count(b"ready"),
        workers_compiling=phases.count(b"compiling"),
        queued=queued,
        queued_bytes=int(queued_bytes or 0),
        leased=leased,
        callbacks_pending=callbacks,
        counters={name.decode(): int(value) for name, value in counters.items()},
    )
