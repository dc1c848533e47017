"""What an operator can set: the workers' settings, and those of the HTTP side."""

import os
import re
from pathlib import Path

from pydantic import Field, ValidationInfo, field_validator
from pydantic_core import PydanticUseDefault

from duewindow.model import Limits
from duewindow_worker.settings import CommaSeparated, WorkerSettings


def _default_data_dir() -> Path:
    return Path(os.environ.get("XDG_DATA_HOME") or "~/.local/share", "duewindow")


class Settings(WorkerSettings):
    host: str = Field(default="127.0.0.1", min_length=1)
    port: int = Field(default=8000, ge=0, le=65535)
    url_prefix: str = ""
    data_dir: Path = Field(default_factory=_default_data_dir)
    workers: int = Field(default=2, ge=0)

    api_keys: CommaSeparated = Field(default=[], repr=False)
    read_only_keys: CommaSeparated = Field(default=[], repr=False)
    allow_no_keys: bool = False
    allowed_hosts: CommaSeparated = Field(default=[])

    max_jobs: int = Field(default=Limits.max_jobs, ge=1)
    max_body_bytes: int = Field(default=Limits.max_body_bytes, ge=1)
    max_time_limit: float = Field(default=Limits.max_time_limit, gt=0)

    @property
    def limits(self) -> Limits:
        return Limits(self.max_jobs, self.max_body_bytes, self.max_time_limit)

    @property
    def owners_by_key(self) -> dict[str, str]:
        return {key: owner for owner, key in map(_owner_and_key, self.api_keys + self.read_only_keys)}

    @property
    def keys_that_write(self) -> set[str]:
        return {key for _, key in map(_owner_and_key, self.api_keys)}

    @field_validator("port", mode="before")
    @classmethod
    def _ignore_a_service_link(cls, port: object) -> object:
        """Kubernetes and Docker's links set NAME_PORT=tcp://... in every container beside one called NAME."""
        if isinstance(port, str) and port.startswith(("tcp://", "udp://", "sctp://")):
            raise PydanticUseDefault
        return port

    @field_validator("url_prefix")
    @classmethod
    def _require_a_plain_path(cls, prefix: str) -> str:
        if not re.fullmatch(r"(/[\w~-][\w.~-]*)*/?", prefix, re.ASCII):
            raise ValueError("must be a path such as /plan, of letters, digits and . _ ~ -")
        return prefix.rstrip("/")

    @field_validator("api_keys", "read_only_keys")
    @classmethod
    def _require_one_owner_a_key(cls, entries: list[str]) -> list[str]:
        owners: dict[str, str] = {}
        for position, (owner, key) in enumerate(map(_owner_and_key, entries), start=1):
            if not (owner and key and key.isascii() and key.isprintable()):
                raise ValueError(f"entry {position} must be owner:key or a bare key, with the key in ASCII")
            if owners.setdefault(key, owner) != owner:
                raise ValueError(f"entry {position} repeats the key of another owner")
        return entries

    @field_validator("read_only_keys")
    @classmethod
    def _require_an_owner_and_a_key_of_its_own(cls, entries: list[str], info: ValidationInfo) -> list[str]:
        taken = {key for _, key in map(_owner_and_key, info.data.get("api_keys", []))}
        for position, entry in enumerate(entries, start=1):
            if ":" not in entry:
                raise ValueError(
                    f"entry {position} must be owner:key, as a bare key would have nothing to read"
                )
            if _owner_and_key(entry)[1] in taken:
                raise ValueError(f"entry {position} repeats a key of DUEWINDOW_API_KEYS")
        return entries


def _owner_and_key(entry: str) -> tuple[str, str]:
    owner, colon, key = entry.partition(":")
    return (owner.strip(), key.strip()) if colon else (entry, entry)
