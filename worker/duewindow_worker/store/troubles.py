"""What an error from Redis means, in words that an operator can act on."""

import logging
from enum import StrEnum

from redis import AuthenticationError, RedisError, ResponseError

log = logging.getLogger(__name__)


class Trouble(StrEnum):
    AWAY = "Redis is away."
    PASSWORD = "Redis refuses the user name or password in the Redis URL."
    RIGHTS = "The Redis user lacks a right that duewindow needs: see docs/access.md."
    REPLICA = "Redis is a replica, and takes no writes. The Redis URL must lead to the primary."
    TOO_FEW_REPLICAS = "Redis takes no writes, as it has fewer replicas than its min-replicas-to-write."
    CLUSTER = "Redis is a cluster, which duewindow cannot use. Give it a single primary."
    SENTINEL = (
        "The Redis URL leads to a Sentinel, which duewindow cannot use. Give it an address that leads to "
        "the current primary, such as a DNS name or a proxy."
    )
    NO_DATABASE = "Redis has no database of the number in the Redis URL."
    MEMORY = (
        "Redis takes no writes of new solves, as its memory is full or nearly so. "
        "Delete ended solves, or raise its maxmemory."
    )
    DISK = "Redis takes no writes: it cannot save to its disk, which may be full."
    UNKNOWN = "Redis refuses a command. The service's log has its words."


# These go by the text, because Redis 6.2 wraps an error inside a script in a general one.
_SIGNS = {
    Trouble.RIGHTS: ("NOPERM", "The user executing the script", "ACL failure"),
    Trouble.REPLICA: ("READONLY", "MASTERDOWN", "UNBLOCKED"),
    Trouble.TOO_FEW_REPLICAS: ("NOREPLICAS",),
    Trouble.CLUSTER: ("MOVED", "CLUSTERDOWN", "CROSSSLOT", "cluster"),
    Trouble.SENTINEL: ("unknown command 'SELECT'", "unknown command `SELECT`"),
    Trouble.NO_DATABASE: ("DB index is out of range",),
    Trouble.MEMORY: ("OOM",),
    Trouble.DISK: ("MISCONF",),
}


def trouble_behind(error: RedisError) -> Trouble:
    if isinstance(error, AuthenticationError):
        return Trouble.PASSWORD
    if not isinstance(error, ResponseError):
        return Trouble.AWAY
    text = f"{error.status_code} {error}"
    found = (trouble for trouble, signs in _SIGNS.items() if any(sign in text for sign in signs))
    return next(found, Trouble.UNKNOWN)


class TroubleLog:
    """Logs a trouble when it begins and when it ends, however often it is met in between."""

    def __init__(self) -> None:
        self._current: Trouble | None = None

    def note(self, error: RedisError) -> None:
        if (trouble := trouble_behind(error)) != self._current:
            log.warning("%s (%s)", trouble, error)
        self._current = trouble

    def note_recovery(self) -> None:
        if self._current:
            log.info("Redis is back")
        self._current = None
