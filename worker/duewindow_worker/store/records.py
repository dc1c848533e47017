"""A solve as clients see it, and how its stored hash becomes that."""

import re
import zlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Literal, Self

from pydantic import BaseModel, Field, TypeAdapter, ValidationError

from duewindow.model import Fault, Result
from duewindow.model.values.base import is_absent
from duewindow_worker.store.formats import Unreadable

State = Literal["queued", "running", "succeeded", "failed", "cancelled"]
CallbackState = Literal["pending", "delivered", "failed"]
OPEN_STATES = ("queued", "running")
END_STATES = ("succeeded", "failed", "cancelled")

SUMMARY_FIELDS = (
    *("id", "parent", "name", "state", "formulation", "attempts", "error"),
    *("created_at", "started_at", "finished_at", "status", "objective", "gap"),
    *("callback_url", "callback_state", "callback_attempts", "callback_error"),
    *("plan", "releases", "release_version", "release_reason", "release_errors"),
)
SOLVE_FIELDS = (*SUMMARY_FIELDS, "progress", "result", "checksum", "checksum_claimed_at", "claimed_at")

# The first match is the solver's own, as users' metadata comes later, in the schedule.
_STOP_REASON = re.compile(rb'"stop_reason":(null|"\w+")')


class Damaged(Exception):  # noqa: N818
    """Part of a stored record is not as it was written."""

    def __init__(self, record: str, part: str) -> None:
        super().__init__(record, part)
        self.record, self.part = record, part

    def __str__(self) -> str:
        return f"The stored {self.record} is damaged, in its {self.part}."


class ProgressPoint(BaseModel):
    """The best objective and bound after so many seconds of solving."""

    seconds: float
    objective: int | float | None
    lower_bound: int | float | None


PROGRESS = TypeAdapter(list[ProgressPoint])


class Callback(BaseModel):
    """How far the delivery to `callback_url` has come."""

    url: str
    state: CallbackState
    attempts: int
    error: str | None = Field(description="Why the last delivery failed.")


class Release(BaseModel):
    """What has come of a revision with `release`. Until it has ended, `version` and `reason` are null."""

    plan: str = Field(description="The plan's name.")
    version: int | None = Field(description="The version that it became, or null if it was not released.")
    reason: str | None = Field(description="Why it was not released. Its facts must then be sent again.")
    errors: list[Fault] = Field(description="The faults that kept it from being applied at its turn.")


FAULTS = TypeAdapter(list[Fault])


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
    release: Release | None = Field(
        default=None, exclude_if=is_absent, description="For a plan's revision with `release`."
    )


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

    @classmethod
    def read(cls, solve_id: str, values: Sequence[bytes | None]) -> Self:
        """Reads the SOLVE_FIELDS of a stored hash."""
        summary, damaged = read_summary(solve_id, values[: len(SUMMARY_FIELDS)])
        fields = dict(zip(SOLVE_FIELDS, values, strict=True))
        if damaged := damaged or _damaged_large_part(fields):
            raise Damaged(f"solve {solve_id}", damaged)
        return cls(summary, fields["progress"] or b"[]", fields["result"])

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


def checksum(result: bytes) -> str:
    return f"{zlib.crc32(result):08x}"


def _damaged_large_part(fields: dict[str, bytes | None]) -> str | None:
    try:
        PROGRESS.validate_json(fields["progress"] or b"[]")
    except ValidationError:
        return "progress"
    if (result := fields["result"]) is None or checksum(result).encode() == fields["checksum"]:
        return None
    if fields["checksum_claimed_at"] == fields["claimed_at"]:
        return "result"
    # An earlier release wrote it, with no checksum. This one can read all that those wrote.
    try:
        read_result(result)
    except Unreadable:
        return "result"
    return None


def read_summary(solve_id: str, values: Sequence[bytes | None]) -> tuple[SolveSummary, str | None]:
    """Reads the SUMMARY_FIELDS of a stored hash. Damaged ones get stand-ins, and one of them is named."""
    stored = dict(zip(SUMMARY_FIELDS, values, strict=True))
    fields, damaged = read_fields(stored, _SUMMARY_TYPES)
    if fields["id"] != solve_id:
        damaged = "id"
    if damaged:
        fields = {name: _STAND_INS.get(name) if value is None else value for name, value in fields.items()}
        fields |= {"id": solve_id, "error": str(Damaged("solve", damaged))}
    parts = {"callback": callback_in(fields), "release": _release_in(fields) if fields["releases"] else None}
    return SolveSummary.model_validate(fields | parts), damaged


def _release_in(fields: dict[str, object]) -> dict[str, object]:
    version, reason = fields["release_version"], fields["release_reason"]
    if not (version or reason or fields["state"] in OPEN_STATES):
        reason = {"cancelled": "It was cancelled.", "failed": "It failed."}.get(
            str(fields["state"]), f"It has no schedule: its status is {fields['status']}."
        )
    errors = fields["release_errors"] or []
    return {"plan": fields["plan"] or "", "version": version, "reason": reason, "errors": errors}


def read_fields(
    stored: dict[str, bytes | None], readers: dict[str, Callable[[str], object]]
) -> tuple[dict[str, object], str | None]:
    """Each field by its reader, or else as text. A damaged one is None, and one of those is named."""
    fields: dict[str, object] = dict.fromkeys(stored)
    damaged = None
    for name, value in stored.items():
        try:
            if value is not None:
                if b"\0" in value:  # No text that is accepted has one, and a disk that fails leaves many.
                    raise ValueError
                fields[name] = readers.get(name, str)(value.decode())
        except (ValueError, OverflowError):
            damaged = name
    return fields, damaged


def callback_in(fields: dict[str, object]) -> dict[str, object] | None:
    callback = {name: fields[f"callback_{name}"] for name in Callback.model_fields}
    return callback if callback["url"] else None


def instant(milliseconds: str) -> datetime:
    return datetime.fromtimestamp(0, UTC) + timedelta(milliseconds=int(milliseconds))


CALLBACK_TYPES: dict[str, Callable[[str], object]] = {
    "callback_state": TypeAdapter(CallbackState).validate_python,
    "callback_attempts": int,
}
_SUMMARY_TYPES: dict[str, Callable[[str], object]] = {
    "state": TypeAdapter(State).validate_python,
    "attempts": int,
    "objective": TypeAdapter(int | float).validate_python,
    "gap": float,
    "release_version": int,
    "release_errors": FAULTS.validate_json,
    **dict.fromkeys(("created_at", "started_at", "finished_at"), instant),
    **CALLBACK_TYPES,
}
_STAND_INS = {
    **{"state": "failed", "formulation": "auto", "attempts": 0, "created_at": instant("0")},
    **{"callback_state": "failed", "callback_attempts": 0},
}
