"""A worker's hold on one attempt at a solve, and the sweep that takes back holds that have run out."""

import logging
from dataclasses import dataclass
from typing import Literal, Self

from pydantic import TypeAdapter

from duewindow.model import Result
from duewindow_worker.store.database import Database, milliseconds, without_nones
from duewindow_worker.store.records import ProgressPoint
from duewindow_worker.store.solves import solve_key

log = logging.getLogger(__name__)
PROGRESS = TypeAdapter(list[ProgressPoint])


@dataclass(frozen=True)
class Lease:
    """Every write is ignored once the solve has ended or been queued again under another ticket."""

    database: Database
    solve_id: str
    ticket: str
    attempt: int
    spent_seconds: float  # of the time limit, by earlier attempts
    time_limit: float

    @classmethod
    def claim(cls, database: Database, solve_id: str, ticket: str) -> Self | None:
        lease_ms = milliseconds(database.settings.lease_seconds)
        claimed = database.transition("claim", id=solve_id, ticket=ticket, lease_ms=lease_ms)
        if claimed is None:
            return None
        attempt, spent_ms, time_limit = claimed
        return cls(database, solve_id, ticket, attempt, int(spent_ms) / 1000, float(time_limit))

    def seconds_left(self, seconds_running: float = 0) -> float:
        """What is left of the time limit, and at least enough to rebuild an earlier attempt's best."""
        return max(self.time_limit - self.spent_seconds - seconds_running, min(self.time_limit, 1))

    def standing(self) -> Literal["held", "cancelling", "lost"]:
        state, ticket, cancel = self.database.redis.hmget(
            solve_key(self.solve_id), ["state", "ticket", "cancel"]
        )
        if state != b"running" or ticket != self.ticket.encode():
            return "lost"
        return "cancelling" if cancel else "held"

    def renew(self, seconds_running: float) -> None:
        lease_ms = milliseconds(self.database.settings.lease_seconds)
        self._write("renew", lease_ms=lease_ms, spent_ms=milliseconds(self.spent_seconds + seconds_running))

    def save(self, result: Result, progress: list[ProgressPoint], *, final: bool) -> str | None:
        """Stores the best so far, and returns the solve's state, or None if the lease is lost."""
        fields = {
            "progress": PROGRESS.dump_json(progress).decode(),
            "spent_ms": milliseconds(result.solve_seconds),
            "status": result.status,
            # As text, because Lua would round a long number.
            "objective": None if result.objective is None else str(result.objective),
            "gap": None if result.gap is None else str(result.gap),
        }
        return self._write("save", result.model_dump_json(), fields=without_nones(fields), final=final)

    def fail(self, cause: str) -> str | None:
        """Ends the solve without another attempt."""
        return self._write("fail", cause=cause)

    def release(self, cause: str | None) -> None:
        """Gives the solve up if it has not ended. Without a cause, no attempt is used up."""
        _release(self.database, self.solve_id, self.ticket, cause, if_expired=False)

    def _write(self, transition: str, *values: str, **arguments: object) -> str | None:
        state = self.database.transition(
            transition, *values, id=self.solve_id, ticket=self.ticket, **arguments
        )
        return state.decode() if state else None


def decline(database: Database, solve_id: str, ticket: str) -> None:
    """Puts a ticket that was taken, but not claimed, back at the front of the queue."""
    _release(database, solve_id, ticket, None, if_expired=False)


def sweep(database: Database) -> None:
    """Queues again what dead or paused workers held, and forgets old solves. Any process may call it."""
    settings = database.settings
    expired = database.transition(
        "sweep",
        lease_ms=milliseconds(settings.lease_seconds),
        keep_ms=milliseconds(settings.keep_days * 24 * 3600),
    )
    for solve_id, ticket in expired:
        _release(
            database, solve_id.decode(), ticket.decode(), "its worker stopped answering", if_expired=True
        )


def _release(database: Database, solve_id: str, ticket: str, cause: str | None, *, if_expired: bool) -> None:
    state = database.transition_with_ticket(
        "release",
        solve_id,
        id=solve_id,
        ticket=ticket,
        cause=cause,
        if_expired=if_expired,
        max_attempts=database.settings.max_attempts,
    )
    if state:
        level = logging.WARNING if cause and state != b"cancelled" else logging.INFO
        log.log(level, "solve=%s %s: %s", solve_id, state.decode(), cause or "its worker was asked to stop")
