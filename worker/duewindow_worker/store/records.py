"""A solve as clients see it, and how its stored hash becomes that."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Literal

from pydantic import BaseModel, Field, ValidationError

from duewindow.model import Result
from duewindow.model.values.base import is_absent
from duewindow_worker.store.formats import Unreadable

State = Literal["queued", "running", "succeeded", "failed", "cancelled"]
OPEN_STATES = ("queued", "running")
END_STATES = ("succeeded", "failed", "cancelled")

SUMMARY_FIELDS = (
    *("id", "parent", "name", "state", "formulation", "attempts", "error"),
    *("created_at", "started_at", "finished_at", "status", "objective", "gap"),
    *("callback_url", "callback_state", "callback_attempts", "callback_error"),
)

# The first match is the solver's own, as users' metadata comes later, in the schedule.
_STOP_REASON = re.compile(rb'"stop_reason":(null|"\w+")')


class ProgressPoint(BaseModel):
    """The best objective and bound after so many seconds of solving."""

    seconds: float
    objective: int | float | None
    lower_bound: int | float | None


class Callback(BaseModel):
    """How far the delivery to `callback_url` has come."""

    url: str
    state: Literal["pending", "delivered", "failed"]
    attempts: int
    error: str | None = Field(description="Why the last delivery failed.")


class SolveFields(BaseModel):
    """What a solve has both by itself and in a list."""

    id: str
    parent: str | None = Field(
        default=None,
        exclude_if=is_absent,
        description="For a revision: the id of the solve that it revises, which may be gone by now.",
    )
    name: str | None = Field(description="The instance's name.")
    state: State
    formulation: str
    attempts: int = Field(description="How often a worker has taken it up, not counting hand-backs.")
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None
    error: str | None = Field(description="How the service failed, where `state` is `failed`.")
    callback: Callback | None


class SolveSummary(SolveFields):
    """A solve in a list: its result's main figures, without the schedule."""

    status: str | None
    objective: int | float | None
    gap: float | None


class Solve(SolveFields):
    """One submitted request and what has come of it."""

    progress: list[ProgressPoint]
    result: Result | None = Field(description="The best so far while it runs, and after a cancel.")


@dataclass(frozen=True)
class StoredSolve:
    """A solve whose large parts stay JSON text, so that a poll parses and builds no schedule."""

    summary: SolveSummary
    progress: bytes
    result: bytes | None

    def to_json(self) -> bytes:
        """The same document as a `Solve` gives."""
        fields = self.summary.model_dump_json(include=set(SolveFields.model_fields)).encode()
        result = _STOP_REASON.sub(self._stop_reason, self.result or b"null", count=1)
        return b'%b,"progress":%b,"result":%b}' % (fields[:-1], self.progress, result)

    def _stop_reason(self, stored: re.Match[bytes]) -> bytes:
        """An attempt that was killed has stored none, and one that was handed back has stored "stopped"."""
        if self.summary.state in OPEN_STATES:
            return b'"stop_reason":null'
        return stored[0].replace(b"null", b'"stopped"')


def read_result(stored: bytes) -> Result:
    """The result without its stop reason, which a newer release may have more of and no reader here needs."""
    try:
        return Result.model_validate_json(_STOP_REASON.sub(b'"stop_reason":null', stored, count=1))
    except ValidationError:
        raise Unreadable from None


def summary_from(fields: Mapping[str, str | None]) -> SolveSummary:
    """Reads the SUMMARY_FIELDS of a stored hash."""
    times = {name: _instant(fields[name]) for name in ("created_at", "started_at", "finished_at")}
    callback = {name: fields[f"callback_{name}"] for name in Callback.model_fields}
    return SolveSummary.model_validate({**fields, **times, "callback": callback if callback["url"] else None})


def _instant(milliseconds: str | None) -> datetime | None:
    if milliseconds is None:
        return None
    return datetime.fromtimestamp(0, UTC) + timedelta(milliseconds=int(milliseconds))
