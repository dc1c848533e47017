"""Solves as their owners submit, read, list, cancel and delete them."""

import hashlib
import secrets
from collections.abc import Sequence
from typing import Any, Literal, cast

from duewindow_worker.store.database import Database, without_nones
from duewindow_worker.store.idempotency import spellings
from duewindow_worker.store.records import (
    SOLVE_FIELDS,
    SUMMARY_FIELDS,
    Damaged,
    SolveSummary,
    State,
    StoredSolve,
    read_summary,
)
from duewindow_worker.store.submission import Submission, is_whole

Admission = Literal["accepted", "repeated", "conflict", "full"]


class NoSuchSolve(LookupError):  # noqa: N818
    """It never existed, is forgotten, or belongs to someone else: an owner cannot tell which."""


class Store:
    """One owner's view of the database. No method reaches another owner's solves."""

    def __init__(self, database: Database, owner: str) -> None:
        self._database = database
        self._owner = owner_as_stored(owner)

    def submit(
        self, submission: Submission, idempotency_key: str | None = None
    ) -> tuple[Admission, StoredSolve | None]:
        """Stores and queues in one step. Returns the new solve, the key's earlier one, or none if full."""
        solve_id = secrets.token_hex(12)
        fields = {
            "id": solve_id,
            "parent": submission.parent,
            "owner": self._owner,
            "idempotency_key": _digest(idempotency_key) if idempotency_key else None,
            "fingerprint": submission.fingerprints[0],
            "format": submission.format,
            "size": submission.size,
            "result_bytes": submission.result_bytes,
            "name": submission.name,
            "formulation": submission.formulation,
            "time_limit": submission.time_limit,
            "callback_url": submission.callback_url,
        }
        admission, *values = self._database.transition_with_ticket(
            "submit",
            solve_id,
            submission.packed,
            fields=without_nones(fields),
            key_spellings=_stored_spellings(idempotency_key),
            fingerprints=submission.fingerprints,
            answer_with=SOLVE_FIELDS,
            max_queued=self._database.settings.max_queued,
            max_queued_bytes=self._database.settings.max_queued_bytes,
        )
        return admission.decode(), _stored_solve(values) if values else None

    def submitted_under(self, idempotency_key: str | None) -> tuple[str, StoredSolve] | None:
        """The fingerprint and the solve of a key that is in use."""
        if not idempotency_key:
            return None
        found = self._database.transition(
            "look_up_key",
            owner=self._owner,
            key_spellings=_stored_spellings(idempotency_key),
            answer_with=SOLVE_FIELDS,
        )
        return (found[0].decode(errors="replace"), _stored_solve(found[1:])) if found else None

    def get(self, solve_id: str) -> StoredSolve:
        return read_solve(self._database, solve_id, self._owner)

    def state(self, solve_id: str) -> str:
        (state,) = _read_fields(self._database, solve_id, self._owner, ["state"])
        return (state or b"").decode(errors="replace")

    def packed_request(self, solve_id: str) -> bytes:
        self.state(solve_id)
        return read_packed_request(self._database, solve_id)

    def page(
        self, state: State | None, before: int | None, limit: int
    ) -> tuple[list[SolveSummary], int | None]:
        """Newest first, and the `before` of the next page if there is one."""
        redis = self._database.redis
        index = f"duewindow:owner:{self._owner}:{state or 'all'}"
        newest = "+inf" if before is None else f"({before}"
        found = cast(
            list[tuple[bytes, float]],
            redis.zrevrangebyscore(index, newest, "-inf", start=0, num=limit + 1, withscores=True),
        )
        with redis.pipeline(transaction=False) as pipeline:
            for solve_id, _ in found[:limit]:
                pipeline.hmget(solve_key(solve_id.decode()), SUMMARY_FIELDS)
            rows = zip(found, pipeline.execute(), strict=False)
        # A solve may have been deleted, or moved on, between the two reads.
        summaries = [read_summary(solve_id.decode(), row)[0] for (solve_id, _), row in rows if any(row)]
        summaries = [summary for summary in summaries if state in (None, summary.state)]
        return summaries, int(found[limit - 1][1]) if len(found) > limit else None

    def cancel(self, solve_id: str, *, at_once: bool = False) -> bool:
        """Ends a queued solve. Unless `at_once`, a running one is left to its worker, which gives True."""
        state = self._database.transition("cancel", id=solve_id, owner=self._owner, at_once=at_once)
        if state is None:
            raise NoSuchSolve
        return bool(state == b"running")

    def delete(self, solve_id: str) -> None:
        if not self._database.transition("delete", id=solve_id, owner=self._owner):
            raise NoSuchSolve


def owner_as_stored(owner: str) -> str:
    """A bare key is its own owner, and keys are never stored."""
    return _digest(owner)


def solve_key(solve_id: str) -> str:
    return f"duewindow:solve:{solve_id}"


def read_solve(database: Database, solve_id: str, stored_owner: str | None = None) -> StoredSolve:
    """Reads a solve without its request. With no owner given, it is the service itself that reads."""
    return StoredSolve.read(solve_id, _read_fields(database, solve_id, stored_owner, SOLVE_FIELDS))


def read_stored_owner(database: Database, solve_id: str) -> str:
    (owner,) = _read_fields(database, solve_id, None, ["owner"])
    return (owner or b"").decode(errors="replace")


def read_packed_request(database: Database, solve_id: str) -> bytes:
    packed = database.redis.get(f"duewindow:request:{solve_id}")
    if isinstance(packed, bytes) and is_whole(packed):
        return packed
    read_stored_owner(database, solve_id)  # It may just have been deleted.
    raise Damaged(f"solve {solve_id}", "request")


def _read_fields(
    database: Database, solve_id: str, stored_owner: str | None, fields: Sequence[str]
) -> list[bytes | None]:
    owner, *values = cast(list[bytes | None], database.redis.hmget(solve_key(solve_id), ["owner", *fields]))
    if owner is not None and (stored_owner is None or owner == stored_owner.encode()):
        return values
    if owner is not None and database.redis.zscore(f"duewindow:owner:{stored_owner}:all", solve_id):
        raise Damaged(f"solve {solve_id}", "owner")
    raise NoSuchSolve


def _stored_solve(id_and_values: list[Any]) -> StoredSolve:
    return StoredSolve.read(id_and_values[0].decode(), id_and_values[1:])


def _stored_spellings(idempotency_key: str | None) -> list[str]:
    return [*map(_digest, spellings(idempotency_key))] if idempotency_key else []


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="surrogateescape")).hexdigest()[:32]
