"""A worker's word that it is alive."""

import os
import secrets
import socket
import time
from typing import Literal

from duewindow_worker.store.database import Database, milliseconds
from duewindow_worker.store.formats import FORMAT, reader_id
from duewindow_worker.store.sweeping import sweep

WORKERS = "duewindow:workers"

Phase = Literal["compiling", "ready"]


class Presence:
    """One worker's entry, which lapses like a lease."""

    def __init__(self, database: Database, phase: Phase) -> None:
        self._database = database
        process = f"{socket.gethostname()}:{os.getpid()}:{secrets.token_hex(4)}"
        self._entry = f"{phase}:{process}:format={FORMAT}:reader={reader_id()}"
        self._next_pulse = 0.0

    def pulse(self) -> None:
        """Renews the entry and sweeps, if that is due. So leases are watched even while the API is down."""
        if time.monotonic() < self._next_pulse:
            return
        sweep(self._database, forgets=False)
        settings = self._database.settings
        # An idle worker comes by only once a second.
        lease_ms = milliseconds(settings.lease_seconds + 1)
        self._database.transition("announce", worker=self._entry, lease_ms=lease_ms)
        self._next_pulse = time.monotonic() + settings.pulse_seconds

    def withdraw(self) -> None:
        self._database.redis.zrem(WORKERS, self._entry)
