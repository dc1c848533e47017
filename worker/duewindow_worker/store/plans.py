"""Plans as their owners release, read, list and delete them."""

import secrets
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Literal, Self, cast

from pydantic import BaseModel, Field

from duewindow.model.standing import Standing
from duewindow.model.values.base import is_absent
from duewindow_worker.store.database import Database
from duewindow_worker.store.pages import read_hashes, read_page
from duewindow_worker.store.records import (
    CALLBACK_TYPES,
    Callback,
    Damaged,
    callback_in,
    instant,
    read_fields,
)
from duewindow_worker.store.solves import Conflict, NoSuchPlan, Store, owner_key

KEEP = "keep"  # in place of a callback's URL

_FIELDS = (
    *("owner", "name", "version", "solve", "released_at", "serial"),
    *("callback_url", "callback_state", "callback_attempts", "callback_error"),
)
_TYPES: dict[str, Callable[[str], object]] = {
    "version": int,
    "serial": int,
    "released_at": instant,
    **CALLBACK_TYPES,
}
_STAND_INS = {
    **{"name": "", "version": 0, "solve": "", "released_at": instant("0"), "serial": 0},
    **{"callback_state": "failed", "callback_attempts": 0},
}


class PlanVersion(BaseModel):
    """One release of a plan."""

    name: str = Field(description="The plan's.")
    version: int = Field(description="From 1, without a gap.")
    solve: str = Field(description="The id of the solve that was released.")
    released_at: datetime
    serial: int = Field(
        description="Higher for each later release, also where the plan was deleted and made again."
    )
    callback: Callback | None = Field(
        default=None, exclude_if=is_absent, description="Where the plan had a callback at this version."
    )
    error: str | None = Field(
        default=None, exclude_if=is_absent, description="Only in a list: the stored version is damaged."
    )


class StaleVersion(Exception):  # noqa: N818
    """The version that the client names is not the one in force."""


@dataclass(frozen=True)
class StoredVersion:
    id: str
    stored_owner: str
    shown: PlanVersion
    damaged: str | None  # the name of a field

    @classmethod
    def read(cls, version_id: str, values: Sequence[bytes | None]) -> Self:
        """Damaged fields get stand-ins, and `error` names one."""
        fields, damaged = read_fields(dict(zip(_FIELDS, values, strict=True)), _TYPES)
        if damaged := damaged or next((name for name in _FIELDS[:6] if fields[name] is None), None):
            fields |= {name: stand_in for name, stand_in in _STAND_INS.items() if fields[name] is None}
            fields["error"] = str(Damaged("version", damaged))
        shown = PlanVersion.model_validate(fields | {"callback": callback_in(fields)})
        return cls(version_id, str(fields["owner"]), shown, damaged)

    def sound(self) -> Self:
        if self.damaged:
            raise Damaged(f"plan {self.shown.name}".strip(), self.damaged)
        return self

    @property
    def etag(self) -> str:
        return f'"{self.id}"'


class Plans:
    """One owner's plans. `if_match` lists the ids of the versions that may be in force, or "*" for any."""

    def __init__(self, store: Store) -> None:
        self._store, self._database, self._owner = store, store.database, store.owner

    def release(
        self,
        name: str,
        solve_id: str,
        *,
        force: bool = False,
        if_match: list[str] | None = None,
        callback_url: str | None = KEEP,
    ) -> tuple[Literal["created", "released", "unchanged"], StoredVersion]:
        """Checks, stops the solve if it is open, and puts it in force, all in one step."""
        outcome, details = self._store.change(
            "release_solve",
            name=name,
            id=solve_id,
            version_id=secrets.token_hex(12),
            force=force,
            if_match=if_match,
            keeps_callback=callback_url == KEEP,
            callback_url=None if callback_url == KEEP else callback_url,
            answer_with=_FIELDS,
        )
        if outcome == "stale":
            raise StaleVersion
        if outcome == "no_schedule":
            raise Conflict("The solve has no schedule, so it cannot be released.")
        if outcome == "no_descent":
            in_force = details[0].decode(errors="replace")
            raise Conflict(
                f"This solve does not descend from the one in force, {in_force}, by revisions alone, "
                'so changes would be lost. Revise that one, or send "force": true.'
            )
        return cast(Any, outcome), _version_in(details).sound()

    def in_force(self, name: str) -> StoredVersion:
        return self.with_backlog(name)[0]

    def with_backlog(self, name: str) -> tuple[StoredVersion, int]:
        """The version in force, and how many revisions are yet to be released after it."""
        (found,) = self._read([name])
        if not found:
            raise NoSuchPlan
        return _version_in(found[1:]).sound(), found[0]

    def standing(self, solve_id: str, name: str | None = None) -> Standing | None:
        """What the solve is to a plan, if anything. `name` chooses among plans that have it in force."""
        self._store.state(solve_id)
        found = self._database.transition("read_standing", owner=self._owner, id=solve_id, name=name)
        if not found:
            return None
        plan, version, latest, its_solve = found
        state = (
            "unreleased"
            if its_solve != solve_id.encode()
            else "in_force"
            if version == latest
            else "replaced"
        )
        fields = {"version": version, "state": state, "version_in_force": latest}
        return Standing.model_validate({"plan": plan.decode(errors="replace"), **fields})

    def page(self, before: int | None, limit: int) -> tuple[list[PlanVersion], int | None]:
        def read(names: list[str]) -> list[PlanVersion | None]:
            return [
                _version_in(found[1:]).shown.model_copy(update={"name": name}) if found else None
                for name, found in zip(names, self._read(names), strict=True)
            ]

        return read_page(self._database.redis, owner_key(self._owner, "plans"), before, limit, read)

    def versions(self, name: str, before: int | None, limit: int) -> tuple[list[PlanVersion], int | None]:
        redis, index = self._database.redis, owner_key(self._owner, f"plan:{name}:versions")
        if not redis.exists(index):
            raise NoSuchPlan

        def read(ids: list[str]) -> list[PlanVersion | None]:
            rows = zip(ids, read_hashes(redis, [*map(_version_key, ids)], _FIELDS), strict=True)
            return [StoredVersion.read(each, row).shown if any(row) else None for each, row in rows]

        return read_page(redis, index, before, limit, read)

    def delete(self, name: str, if_match: list[str] | None = None) -> None:
        if self._store.change("delete_plan", name=name, if_match=if_match)[0] == "stale":
            raise StaleVersion

    def topic(self, name: str) -> str:
        """What the script publishes when this plan has changed."""
        return f"{self._owner}:{name}"

    def _read(self, names: list[str]) -> list[list[Any]]:
        found = self._database.transition("read_plans", owner=self._owner, names=names, answer_with=_FIELDS)
        return cast(list[list[Any]], found)


def read_version(database: Database, version_id: str) -> StoredVersion:
    """For the service itself, whoever the owner is."""
    values = cast(list[bytes | None], database.redis.hmget(_version_key(version_id), _FIELDS))
    if not any(values):
        raise NoSuchPlan
    return StoredVersion.read(version_id, values).sound()


def _version_key(version_id: str) -> str:
    return f"duewindow:version:{version_id}"


def _version_in(id_and_values: list[Any]) -> StoredVersion:
    return StoredVersion.read(id_and_values[0].decode(errors="replace"), id_and_values[1:])
