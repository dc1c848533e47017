"""What an operator can set about the store, the workers and the callbacks."""

import base64
import contextlib
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict
from redis import ConnectionPool


def _split_at_commas(value: object) -> object:
    if isinstance(value, str):
        return [entry.strip() for entry in value.split(",") if entry.strip()]
    return value


# Whichever process happens to apply one of these, it must come to the same. So they are agreed in the store.
SHARED_SETTINGS = (
    *("keep_days", "lease_seconds", "max_attempts", "max_wait_seconds"),
    *("callback_attempts", "callback_backoff_seconds"),
)

CommaSeparated = Annotated[list[str], NoDecode, BeforeValidator(_split_at_commas)]


def secret_bytes(secret: str) -> bytes:
    text = secret.removeprefix("whsec_").rstrip("=")
    with contextlib.suppress(ValueError):
        if key := base64.b64decode(text + "=" * (-len(text) % 4), validate=True):
            return key
    raise ValueError('a secret must be base64, as made by: echo "whsec_$(openssl rand -base64 32)"')


def _owner_and_secret(entry: str) -> tuple[str, str]:
    owner, _, secret = entry.rpartition(":")
    return owner.strip(), secret.strip()


class WorkerSettings(BaseSettings):
    """Each field is also a DUEWINDOW_* variable. docs/operations.md describes them."""

    model_config = SettingsConfigDict(
        env_prefix="DUEWINDOW_", env_ignore_empty=True, hide_input_in_errors=True, allow_inf_nan=False
    )

    redis_url: str | None = Field(default=None, repr=False)
    log_level: Literal["debug", "info", "warning", "error"] = "info"

    threads: int | None = Field(default=None, ge=1)
    memory_mb: int = Field(default=2048, ge=1)

    max_queued: int = Field(default=1000, ge=1)
    max_queued_bytes: int = Field(default=2**30, ge=1)
    max_wait_seconds: float = Field(default=30, gt=0)
    lease_seconds: float = Field(default=10, ge=0.5)
    max_attempts: int = Field(default=3, ge=1)
    keep_days: float = Field(default=30, gt=0)

    callback_hosts: CommaSeparated = []
    callback_secret: str | None = Field(default=None, repr=False)
    callback_secrets: CommaSeparated = Field(default=[], repr=False)
    callback_attempts: int = Field(default=20, ge=1)
    callback_backoff_seconds: float = Field(default=2, gt=0)
    callback_timeout_seconds: float = Field(default=10, gt=0)

    @property
    def pulse_seconds(self) -> float:
        """How often leases are renewed and checked: a lease outlives a few missed renewals."""
        return min(self.lease_seconds / 5, 10)

    @property
    def owners_secrets(self) -> list[tuple[str, str]]:
        return [*map(_owner_and_secret, self.callback_secrets)]

    @field_validator("log_level", mode="before")
    @classmethod
    def _accept_any_case(cls, level: object) -> object:
        return level.lower() if isinstance(level, str) else level

    @field_validator("redis_url")
    @classmethod
    def _require_redis_url(cls, url: str | None) -> str | None:
        if url is not None:
            if "sentinel" in url.partition("://")[0].lower():
                raise ValueError("Sentinel is not supported: give an address that leads to the primary")
            try:
                ConnectionPool.from_url(url).make_connection()  # This does not connect.
            except (ValueError, TypeError):
                raise ValueError("must look like redis://host:6379/0, rediss://... or unix://...") from None
        return url

    @field_validator("callback_secret")
    @classmethod
    def _require_base64(cls, secret: str | None) -> str | None:
        if secret is not None:
            secret_bytes(secret)
        return secret

    @field_validator("callback_secrets")
    @classmethod
    def _require_owners_and_base64(cls, entries: list[str]) -> list[str]:
        for position, (owner, secret) in enumerate(map(_owner_and_secret, entries), start=1):
            if not owner:
                raise ValueError(f"entry {position} must be owner:secret")
            secret_bytes(secret)
        return entries

    @model_validator(mode="after")
    def _require_secret_for_callbacks(self) -> Self:
        if self.callback_hosts and not (self.callback_secret or self.callback_secrets):
            raise ValueError(
                "DUEWINDOW_CALLBACK_HOSTS needs DUEWINDOW_CALLBACK_SECRET or _SECRETS to sign with"
            )
        return self
