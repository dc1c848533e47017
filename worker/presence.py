"""Which workers are alive, by their own word, and the figures that operators watch."""

import os
import secrets
import socket
import time
from dataclasses import dataclass
from typing import Literal

from worker.database import Database, milliseconds
from worker.leases import sweep

_WORKERS = "duewindow:workers"

Phase = Literal["compiling", "ready"]


class Presence:
    """One worker's entry, which lapses like a lease."""

    def __init__(self, database: Database, phase: Phase) -> None:
        self._database = database
        self._entry = f"{phase}:{socket.gethostname()}:{os.getpid()}:{secrets.token_hex(4)}"
        self._next_pulse = 0.0

    def pulse(self) -> None:
        """Renews the entry and sweeps, if that is due. So leases are watched even while the API is down."""
        if time.monotonic() < self._next_pulse:
            return
        settings = self._database.settings
        # An idle worker comes by only once a second.
        lease_ms = milliseconds(settings.lease_seconds + 1)
        self._database.transition("announce", worker=self._entry, lease_ms=lease_ms)
        sweep(self._database)
        self._next_pulse = time.monotonic() + settings.pulse_seconds

    def withdraw(self) -> None:
        self._database.redis.zrem(_WORKERS, self._entry)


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
        pipeline.zrange(_WORKERS, 0, -1, withscores=True)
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
