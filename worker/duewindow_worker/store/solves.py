"""Solves as their owners submit, read, list, cancel and delete them."""

import hashlib
import secrets
from collections.abc import Sequence
from typing import Any, Literal, cast

from duewindow_worker.store.database import Database, without_nones
from duewindow_worker.store.idempotency import spellings
from duewindow_worker.store.pages import read_hashes, read_page
from duewindow_worker.store.records import (
    SOLVE_FIELDS,
    SUMMARY_FIELDS,
    Damaged,
    SolveSummary,
    State,
    StoredSolve,
    read_summary,
)
from duewindow_worker.store.submission import Submission, is_whole, was_sent_whole

Admission = Literal["accepted", "repeated", "conflict", "full"]


class NoSuchSolve(LookupError):  # noqa: N818
    """It never existed, is forgotten, or belongs to someone else: an owner cannot tell which."""


class NoSuchPlan(LookupError):  # noqa: N818
    pass


class NotApplied(Exception):  # noqa: N818
    """A revision has no request before it has been applied."""


class Conflict(Exception):  # noqa: N818
    """What is stored rules the change out. The message is for the client."""


class Store:
    """One owner's view of the database. No method reaches another owner's solves."""

    def __init__(self, database: Database, owner: str) -> None:
        self.database = database
        self.owner = owner_as_stored(owner)

    def submit(
        self, submission: Submission, idempotency_key: str | None = None
    ) -> tuple[Admission, StoredSolve | None]:
        """Stores and queues in one step. Returns the new solve, the key's earlier one, or none if full."""
        solve_id = secrets.token_hex(12)
        fields = {
            "id": solve_id,
            "parent": submission.parent,
            "owner": self.owner,
            "idempotency_key": _digest(idempotency_key) if idempotency_key else None,
            "fingerprint": submission.fingerprints[0],
            "format": submission.format,
            "size": submission.size,
            "result_bytes": submission.result_bytes,
            "name": submission.name,
            "formulation": submission.formulation,
            "time_limit": submission.time_limit,
            "callback_url": submission.callback_url,
            "plan": submission.plan,
            "releases": 1 if submission.revision else None,
            "applies_to": submission.applies_to,
            "own_time_limit": submission.own_time_limit,
        }
        admission, *values = self.database.transition_with_ticket(
            "submit",
            solve_id,
            submission.packed,
            submission.revision or b"",
            is_revision=submission.is_revision,
            grandparent=submission.grandparent,
            fields=without_nones(fields),
            key_spellings=_stored_spellings(idempotency_key),
            fingerprints=submission.fingerprints,
            answer_with=SOLVE_FIELDS,
            max_queued=self.database.settings.max_queued,
            max_queued_bytes=self.database.settings.max_queued_bytes,
        )
        require_found(admission)
        return admission.decode(), _stored_solve(values) if values else None

    def submitted_under(self, idempotency_key: str | None) -> tuple[str, StoredSolve] | None:
        """The fingerprint and the solve of a key that is in use."""
        if not idempotency_key:
            return None
        found = self.database.transition(
            "look_up_key",
            owner=self.owner,
            key_spellings=_stored_spellings(idempotency_key),
            answer_with=SOLVE_FIELDS,
        )
        return (found[0].decode(errors="replace"), _stored_solve(found[1:])) if found else None

    def get(self, solve_id: str) -> StoredSolve:
        return read_solve(self.database, solve_id, self.owner)

    def state(self, solve_id: str) -> str:
        (state,) = _read_fields(self.database, solve_id, self.owner, ["state"])
        return (state or b"").decode(errors="replace")

    def packed_request(self, solve_id: str) -> bytes:
        self.state(solve_id)
        return read_packed_request(self.database, solve_id)

    def page(
        self, state: State | None, before: int | None, limit: int, parent: str | None = None
    ) -> tuple[list[SolveSummary], int | None]:
        """Newest first, and the `before` of the next page if there is one."""
        redis, index = self.database.redis, f"heirs:{parent}" if parent else state or "all"
        if parent:
            self.state(parent)
            self.database.transition("link_all", owner=self.owner)

        def wanted(solve_id: str, row: list[bytes | None]) -> SolveSummary | None:
            """A solve may have been deleted, or moved on, since the index was read."""
            summary = read_summary(solve_id, row)[0] if any(row) else None
            return (
                summary
                if summary and state in (None, summary.state) and parent in (None, summary.parent)
                else None
            )

        def read(ids: list[str]) -> list[SolveSummary | None]:
            return [*map(wanted, ids, read_hashes(redis, [*map(solve_key, ids)], SUMMARY_FIELDS))]

        return read_page(redis, owner_key(self.owner, index), before, limit, read)

    def cancel(self, solve_id: str, *, at_once: bool = False) -> bool:
        """Ends a queued solve. Unless `at_once`, a running one is left to its worker, which gives True."""
        state = self.database.transition("cancel", id=solve_id, owner=self.owner, at_once=at_once)
        if state is None:
            raise NoSuchSolve
        return bool(state == b"running")

    def delete(self, solve_id: str) -> None:
        outcome, details = self.change("delete", id=solve_id)
        if outcome == "in_force":
            raise Conflict(
                f"This solve is in force in the plan {details[0].decode(errors='replace')}. "
                "Release another one, or delete the plan."
            )

    def change(self, transition: str, **arguments: object) -> tuple[str, list[Any]]:
        """Runs a transition that may first ask which of some older solves are revisions."""
        while True:
            outcome, *details = self.database.transition(transition, owner=self.owner, **arguments)
            if outcome != b"classify":
                require_found(outcome)
                return outcome.decode(), details
            for solve_id in details:
                classify(self.database, self.owner.encode(), solve_id)


def require_found(outcome: bytes) -> None:
    if missing := {b"no_solve": NoSuchSolve, b"no_plan": NoSuchPlan}.get(outcome):
        raise missing


def classify(database: Database, stored_owner: bytes, stored_id: bytes) -> None:
    """Notes whether a solve of release 0.2.0 is a revision. In doubt it is none, so that nothing is lost."""
    solve_id = stored_id.decode(errors="replace")
    try:
        fields = _read_fields(database, solve_id, None, ["parent", "fingerprint"])
        parent, fingerprint = ((value or b"").decode(errors="replace") for value in fields)
        is_revision = not was_sent_whole(read_packed_request(database, solve_id), parent, fingerprint)
    except (NoSuchSolve, Damaged):
        is_revision = False
    owner = stored_owner.decode(errors="replace")
    database.transition("classify", owner=owner, id=solve_id, is_revision=is_revision)


def owner_as_stored(owner: str) -> str:
    """A bare key is its own owner, and keys are never stored."""
    return _digest(owner)


def owner_key(stored_owner: str, part: str) -> str:
    return f"duewindow:owner:{stored_owner}:{part}"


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
    releases, version = _read_fields(database, solve_id, None, ["releases", "release_version"])
    if packed is None and releases and not version:
        raise NotApplied
    raise Damaged(f"solve {solve_id}", "request")


def read_revision(database: Database, solve_id: str) -> tuple[str, bytes]:
    """For a revision whose turn has come: the solve in force, and the packed revision."""
    parent, packed = _read_fields(database, solve_id, None, ["parent", "revision"])
    if packed is None or not is_whole(packed):
        raise Damaged(f"solve {solve_id}", "revision")
    return (parent or b"").decode(errors="replace"), packed


def _read_fields(
    database: Database, solve_id: str, stored_owner: str | None, fields: Sequence[str]
) -> list[bytes | None]:
    owner, *values = cast(list[bytes | None], database.redis.hmget(solve_key(solve_id), ["owner", *fields]))
    if owner is not None and (stored_owner is None or owner == stored_owner.encode()):
        return values
    if owner is not None and database.redis.zscore(owner_key(stored_owner or "", "all"), solve_id):
        raise Damaged(f"solve {solve_id}", "owner")
    raise NoSuchSolve


def _stored_solve(id_and_values: list[Any]) -> StoredSolve:
    return StoredSolve.read(id_and_values[0].decode(), id_and_values[1:])


def _stored_spellings(idempotency_key: str | None) -> list[str]:
    return [*map(_digest, spellings(idempotency_key))] if idempotency_key else []


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="surrogateescape")).hexdigest()[:32]
