"""Which secrets sign an owner's callbacks, and what is weak about them."""

from collections import Counter
from collections.abc import Collection, Iterator

from duewindow_worker.settings import WorkerSettings, secret_bytes
from duewindow_worker.store.solves import owner_as_stored

_LEAST_BYTES = 24  # as Standard Webhooks specifies


def secrets_for(stored_owner: str, settings: WorkerSettings) -> list[str]:
    """The owner's own, of which there are two during a rotation, or else the common one."""
    own = [secret for owner, secret in settings.owners_secrets if owner_as_stored(owner) == stored_owner]
    return own or ([settings.callback_secret] if settings.callback_secret else [])


def secrets_refusal(owners: Collection[str], settings: WorkerSettings) -> str | None:
    """Why these owners' callbacks cannot be signed as meant. It names none, as a bare key is its owner."""
    for position, (owner, _) in enumerate(settings.owners_secrets, start=1):
        if owner not in owners:
            return f"DUEWINDOW_CALLBACK_SECRETS: entry {position} names no owner of DUEWINDOW_API_KEYS."
    if not all(secrets_for(owner_as_stored(owner), settings) for owner in owners):
        return "DUEWINDOW_CALLBACK_SECRETS leaves out an owner. Add it, or set DUEWINDOW_CALLBACK_SECRET."
    return None


def secrets_warnings(owners: Collection[str], settings: WorkerSettings) -> Iterator[str]:
    holders = Counter(
        key
        for owner in owners
        for key in set(map(secret_bytes, secrets_for(owner_as_stored(owner), settings)))
    )
    if any(len(key) < _LEAST_BYTES for key in holders):
        yield f"A callback secret is shorter than {_LEAST_BYTES} bytes. Use: openssl rand -base64 32"
    if any(count > 1 for count in holders.values()):
        yield (
            "Owners share a callback secret, so one can forge another's callbacks. "
            "Give each its own in DUEWINDOW_CALLBACK_SECRETS."
        )
