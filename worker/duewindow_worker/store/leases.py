"""A worker's hold on one attempt at a solve, and the ways in which it comes to an end."""

import logging
from dataclasses import dataclass
from typing import Literal, NamedTuple, Self

from duewindow.model import Fault, Result
from duewindow_worker.store.database import Database, milliseconds, new_ticket, without_nones
from duewindow_worker.store.formats import reader_id
from duewindow_worker.store.records import FAULTS, PROGRESS, ProgressPoint, checksum
from duewindow_worker.store.solves import solve_key
from duewindow_worker.store.submission import Submission

log = logging.getLogger(__name__)

_LEAST_SECONDS = 1
_WAITING_SHARE = 0.8  # of max_wait_seconds. The rest is for a solve to stop and the next to start.


class _Return(NamedTuple):
    """Why a solve goes back to the queue."""

    words: str
    counter: str
    is_lost: bool = False  # Only a lost attempt is used up.


_ASKED_TO_STOP = _Return("its worker was asked to stop", "hand_backs")
_GAVE_WAY = _Return("it gave way to another owner or to a plan's revision", "turns_given")
_OUTDATED = _Return("its plan has another version, to which it is applied again", "hand_backs")
_UNREADABLE = _Return("this worker cannot read it, and leaves it for a newer one", "hand_backs")
_WORKER_LOST = _Return("its worker stopped answering", "retries", is_lost=True)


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
        """Exchanges a ticket for the solve whose turn it is. None if none waits that this worker can read."""
        held = new_ticket()
        claimed = database.transition(
            "claim",
            id=solve_id,
            ticket=ticket,
            new_ticket=held,
            reader=reader_id(),
            lease_ms=milliseconds(database.settings.lease_seconds),
        )
        if claimed is None:
            return None
        claimed_id, attempt, spent_ms, time_limit = claimed
        return cls(database, claimed_id.decode(), held, attempt, int(spent_ms) / 1000, float(time_limit))

    def seconds_left(self, seconds_running: float = 0) -> float:
        """What is left of the time limit, and at least enough to rebuild an earlier attempt's best."""
        return max(
            self.time_limit - self.spent_seconds - seconds_running, min(self.time_limit, _LEAST_SECONDS)
        )

    def standing(self) -> Literal["held", "cancelling", "outdated", "lost"]:
        state, ticket, cancel, outdated = self.database.redis.hmget(
            solve_key(self.solve_id), ["state", "ticket", "cancel", "outdated"]
        )
        if state != b"running" or ticket != self.ticket.encode():
            return "lost"
        return "cancelling" if cancel else "outdated" if outdated else "held"

    def must_give_way(self, seconds_running: float) -> bool:
        """Whether another owner or a plan's revision needs the worker. Only one running solve is told so."""
        if self.seconds_left(seconds_running) <= _LEAST_SECONDS:  # It ends as soon as it could stop.
            return False
        answer = self.database.transition(
            "must_give_way",
            id=self.solve_id,
            ticket=self.ticket,
            reader=reader_id(),
            ran_ms=milliseconds(seconds_running),
            longest_wait_ms=milliseconds(self.database.settings.max_wait_seconds * _WAITING_SHARE),
        )
        return bool(answer)

    def renew(self, seconds_running: float) -> None:
        lease_ms = milliseconds(self.database.settings.lease_seconds)
        self._write("renew", lease_ms=lease_ms, spent_ms=milliseconds(self.spent_seconds + seconds_running))

    def save(self, result: Result, progress: list[ProgressPoint], *, final: bool) -> str | None:
        """Stores the best so far, and returns the solve's state, or None if the lease is lost."""
        text = result.model_dump_json().encode()
        fields = {
            "checksum": checksum(text),
            "progress": PROGRESS.dump_json(progress).decode(),
            "status": result.status,
            # As text, because Lua would round a long number.
            "objective": None if result.objective is None else str(result.objective),
            "gap": None if result.gap is None else str(result.gap),
        }
        return self._write(
            "save",
            text,
            fields=without_nones(fields),
            spent_ms=milliseconds(result.solve_seconds),
            final=final,
        )

    def save_request(self, revised: Submission) -> None:
        """Stores what a revision has made of the version in force."""
        fields = {name: getattr(revised, name) for name in ("size", "result_bytes", "name", "formulation")}
        self._write("save_request", revised.packed, fields=without_nones(fields))

    def refuse(self, reason: str, faults: list[Fault]) -> str | None:
        """Cancels a revision that cannot be applied, unless its plan has moved on since the claim."""
        return self._write("refuse", FAULTS.dump_json(faults), reason=reason)

    def fail(self, cause: str) -> str | None:
        """Ends the solve without another attempt."""
        return self._write("fail", cause=cause)

    def release(self, cause: str | None) -> None:
        """Gives the solve up if it has not ended. Without a cause, no attempt is used up."""
        self._release(_Return(cause, "retries", is_lost=True) if cause else _ASKED_TO_STOP)

    def give_way(self) -> None:
        self._release(_GAVE_WAY)

    def leave_unread(self) -> None:
        """Queues the solve again for workers of another release."""
        self._release(_UNREADABLE, unreadable_by=reader_id())

    def _release(self, why: _Return, **arguments: object) -> None:
        _release(self.database, self.solve_id, self.ticket, why, **arguments)

    def _write(self, transition: str, *values: bytes, **arguments: object) -> str | None:
        state = self.database.transition(
            transition, *values, id=self.solve_id, ticket=self.ticket, **arguments
        )
        return state.decode() if state else None


def decline(database: Database, solve_id: str, ticket: str) -> None:
    """Puts a ticket that was taken, but not claimed, back at the front of the queue."""
    _release(database, solve_id, ticket, _ASKED_TO_STOP)


def take_back(database: Database, solve_id: str, ticket: str) -> None:
    """Queues a solve again whose lease has run out, unless its worker has renewed that since."""
    _release(database, solve_id, ticket, _WORKER_LOST, if_expired=True)


def _release(database: Database, solve_id: str, ticket: str, why: _Return, **arguments: object) -> None:
    state = database.transition_with_ticket(
        "release",
        solve_id,
        id=solve_id,
        ticket=ticket,
        cause=why.words if why.is_lost else None,
        counter=why.counter,
        max_attempts=database.settings.max_attempts,
        **arguments,
    )
    if state == b"outdated":
        state, why = b"queued", _OUTDATED
    if state:
        level = logging.WARNING if why.is_lost and state != b"cancelled" else logging.INFO
        log.log(level, "solve=%s %s: %s", solve_id, state.decode(), why.words)
