"""The figures that operators watch, read from Redis in one round trip."""

import json
from dataclasses import dataclass

from duewindow_worker.store.database import Database


@dataclass(frozen=True)
class Census:
    workers_ready: int
    workers_compiling: int
    queued: int
    waiting: int  # of those, the revisions that are behind another of their plan
    queued_bytes: int
    unreadable: int  # queued solves that no ready worker can read
    leased: int
    callbacks_pending: int
    counters: dict[str, int]


def take_census(database: Database) -> Census:
    figures, counters = database.transition("census")
    names, values = counters[::2], counters[1::2]
    return Census(
        **json.loads(figures),
        counters={
            name.decode(errors="replace"): int(value)
            for name, value in zip(names, values, strict=True)
            if value.isdigit()
        },
    )
