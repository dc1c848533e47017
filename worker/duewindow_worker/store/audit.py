"""Whether a Redis can hold this release's solves, and the ways in which it may lose them."""

import contextlib
from typing import Any

from redis import Redis, RedisError, ResponseError
from redis.exceptions import NoPermissionError

from duewindow_worker.store.formats import FORMAT
from duewindow_worker.store.rights import missing_rights
from duewindow_worker.store.troubles import Trouble, trouble_behind

# Waiting cures none of these. It may cure a replica, whose address can be about to fail over.
_LASTING_TROUBLES = (Trouble.PASSWORD, Trouble.RIGHTS, Trouble.CLUSTER, Trouble.SENTINEL, Trouble.NO_DATABASE)


class UnusableDatabase(Exception):  # noqa: N818
    """This Redis cannot hold this release's solves."""


def audit(redis: Redis) -> list[str]:
    """Returns the warnings that this server deserves. Raises where it cannot serve at all."""
    try:
        with contextlib.suppress(NoPermissionError):  # The next step names every right that is missing.
            _require_single_server(redis.info())
        _require_rights(redis)
        _require_known_format(redis)
        return _risks(redis)
    except RedisError as error:
        if (trouble := trouble_behind(error)) in _LASTING_TROUBLES:
            raise UnusableDatabase(trouble) from None
        raise


def _require_single_server(info: dict[str, Any]) -> None:
    mode = info.get("redis_mode") or info.get("server_mode")  # The second is Valkey's name for it.
    if mode in ("cluster", "sentinel"):
        raise UnusableDatabase(Trouble.CLUSTER if mode == "cluster" else Trouble.SENTINEL)
    if tuple(map(int, str(info["redis_version"]).split(".")[:2])) < (6, 2):
        raise UnusableDatabase(f"Redis {info['redis_version']} is too old: duewindow needs 6.2.")


def _require_rights(redis: Redis) -> None:
    if missing := missing_rights(redis):
        rules = " ".join(missing)
        raise UnusableDatabase(f"The Redis user lacks rights. Add them with: ACL SETUSER <user> {rules}")


def _require_known_format(redis: Redis) -> None:
    stored = redis.get("duewindow:format") or b"1"
    if not stored.isdigit():
        raise UnusableDatabase("The store's key duewindow:format is damaged. Delete it, or restore a backup.")
    stored_format = int(stored)
    if stored_format > FORMAT:
        raise UnusableDatabase(
            f"The stored solves have format {stored_format}, and this release reads up to {FORMAT}. "
            "Upgrade duewindow, or restore a backup."
        )


def _risks(redis: Redis) -> list[str]:
    info = redis.info()
    risks: list[str] = [Trouble.REPLICA] if info.get("role") == "slave" else []
    if (policy := info.get("maxmemory_policy", "noeviction")) != "noeviction":
        risks.append(f"Redis may evict solves ({policy}): set maxmemory-policy noeviction.")
    if not info.get("aof_enabled"):
        risks.append("Redis does not persist every write: set appendonly yes and appendfsync always.")
    elif _append_fsync(redis) != "always":
        risks.append("Redis may not persist the last second before a power cut: set appendfsync always.")
    return risks


def _append_fsync(redis: Redis) -> object:
    try:
        return redis.config_get("appendfsync").get("appendfsync")
    except ResponseError:  # Hosted servers often disable CONFIG.
        return None
