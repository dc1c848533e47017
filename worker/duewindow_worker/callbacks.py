"""Delivers ended solves and released versions, signed as Standard Webhooks specifies."""

import asyncio
import contextlib
import logging
import ssl
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from typing import NamedTuple

import httpx
from redis import RedisError
from standardwebhooks import Webhook

from duewindow_worker.callback_secrets import secrets_for
from duewindow_worker.settings import WorkerSettings
from duewindow_worker.store.database import Database, milliseconds
from duewindow_worker.store.plans import read_version
from duewindow_worker.store.records import Callback, Damaged
from duewindow_worker.store.solves import NoSuchPlan, NoSuchSolve, read_solve, read_stored_owner

log = logging.getLogger(__name__)

_LOOK_SECONDS = 0.25
_MAX_IN_FLIGHT = 64
_MAX_BACKOFF_SECONDS = 3600
_MAX_ASKED_PAUSE_SECONDS = 24 * 3600
_NO_SECRET = "The operator has set no secret to sign this owner's callbacks with."


class _Message(NamedTuple):
    id: str
    stored_owner: str
    callback: Callback | None
    body: bytes


class _Outcome(NamedTuple):
    error: str | None
    is_final: bool = False
    asked_pause: float = 0


def callback_refusal(url: str, settings: WorkerSettings) -> str | None:
    """Why the service will not call this address. It is parsed by the client that would call it."""
    if not settings.callback_hosts:
        return "Callbacks are off. The operator turns them on by listing hosts in DUEWINDOW_CALLBACK_HOSTS."
    try:
        parsed = httpx.URL(url)
        host = f"[{parsed.host}]" if ":" in parsed.host else parsed.host
    except (httpx.InvalidURL, ValueError):
        return "callback_url is not a valid URL."
    port = parsed.port if parsed.port is not None else 443 if parsed.scheme == "https" else 80
    if parsed.scheme not in ("http", "https") or not host or not 0 < port < 65536:
        return "callback_url must be an http or https URL with a host."
    if {host, f"{host}:{port}"}.isdisjoint(allowed.lower() for allowed in settings.callback_hosts):
        return f"The operator has not listed {host}:{port} in DUEWINDOW_CALLBACK_HOSTS."
    return None


async def deliver_callbacks(database: Database) -> None:
    """Runs until cancelled. What is due is kept in Redis, so a restart loses nothing."""
    settings = database.settings
    if not settings.callback_hosts:
        return
    lease_ms = milliseconds(settings.callback_timeout_seconds + settings.lease_seconds)
    in_flight: set[asyncio.Task[None]] = set()
    # No proxy from the environment and no redirects: only listed hosts are ever called.
    client = httpx.AsyncClient(trust_env=False, verify=ssl.create_default_context(), timeout=None)
    async with client, asyncio.TaskGroup() as deliveries:
        while True:
            with contextlib.suppress(RedisError):
                room = _MAX_IN_FLIGHT - len(in_flight)
                for kind, subject_id in await asyncio.to_thread(
                    database.transition, "claim_callbacks", limit=room, lease_ms=lease_ms
                ):
                    delivery = deliveries.create_task(
                        _deliver(database, client, kind.decode(), subject_id.decode(errors="replace"))
                    )
                    in_flight.add(delivery)
                    delivery.add_done_callback(in_flight.discard)
            await asyncio.sleep(_LOOK_SECONDS)


async def _deliver(database: Database, client: httpx.AsyncClient, kind: str, subject_id: str) -> None:
    with contextlib.suppress(RedisError):  # It falls due again.
        callback, outcome = None, _Outcome("There is nothing to send.", is_final=True)
        try:
            message = await asyncio.to_thread(_message_about, database, kind, subject_id)
            if callback := message.callback:
                outcome = await _attempt(client, callback.url, message, database.settings)
        except Damaged as damage:
            outcome = _Outcome(str(damage), is_final=True)
        except (NoSuchSolve, NoSuchPlan):  # Recording that takes it off the list.
            pass
        await asyncio.to_thread(_record, database, kind, subject_id, callback, outcome)


def _message_about(database: Database, kind: str, subject_id: str) -> _Message:
    if kind == "version":
        version = read_version(database, subject_id)
        body = version.shown.model_dump_json().encode()
        return _Message(subject_id, version.stored_owner, version.shown.callback, body)
    solve = read_solve(database, subject_id)
    return _Message(
        subject_id, read_stored_owner(database, subject_id), solve.summary.callback, solve.to_json()
    )


async def _attempt(
    client: httpx.AsyncClient, url: str, message: _Message, settings: WorkerSettings
) -> _Outcome:
    secrets = secrets_for(message.stored_owner, settings)
    # The API that accepted it had the host and a secret, so a later attempt may meet one that has.
    if refusal := callback_refusal(url, settings) if secrets else _NO_SECRET:
        return _Outcome(refusal)
    return await _post(client, url, message, secrets, settings.callback_timeout_seconds)


def _record(
    database: Database, kind: str, subject_id: str, callback: Callback | None, outcome: _Outcome
) -> None:
    settings, earlier_attempts = database.settings, callback.attempts if callback else 0
    is_last = outcome.is_final or earlier_attempts + 1 >= settings.callback_attempts
    state = "delivered" if outcome.error is None else "failed" if is_last else "pending"
    backoff = min(settings.callback_backoff_seconds * 2 ** min(earlier_attempts, 32), _MAX_BACKOFF_SECONDS)
    database.transition(
        "record_callback",
        kind=kind,
        id=subject_id,
        url=callback and callback.url,
        state=state,
        error=outcome.error,
        retry_ms=milliseconds(max(backoff, outcome.asked_pause)),
    )
    log.info("%s=%s callback %s%s", kind, subject_id, state, f": {outcome.error}" if outcome.error else "")


async def _post(
    client: httpx.AsyncClient, url: str, message: _Message, secrets: list[str], seconds: float
) -> _Outcome:
    """The answer's body is never read."""
    body, message_id, now = message.body, f"msg_{message.id}", datetime.now(UTC)
    headers = {
        "content-type": "application/json",
        "webhook-id": message_id,
        "webhook-timestamp": str(int(now.timestamp())),
        "webhook-signature": " ".join(Webhook(key).sign(message_id, now, body.decode()) for key in secrets),
    }
    try:
        async with (
            asyncio.timeout(seconds),
            client.stream("POST", url, content=body, headers=headers) as answer,
        ):
            return _Outcome(
                None if answer.is_success else f"The receiver answered {answer.status_code}.",
                is_final=answer.status_code == httpx.codes.GONE,
                asked_pause=asked_pause(answer.headers.get("retry-after", ""), datetime.now(UTC)),
            )
    except TimeoutError:
        return _Outcome(f"The receiver did not answer within {seconds:g} s.")
    except Exception as error:  # Whatever one receiver does, the others must still be served.
        return _Outcome(f"The receiver could not be reached ({type(error).__name__}).")


def asked_pause(retry_after: str, now: datetime) -> float:
    """The seconds that a Retry-After header asks for, as a number or as a date. Nonsense asks for none."""
    try:
        if retry_after.isdecimal():
            seconds = float(retry_after)
        else:
            moment = parsedate_to_datetime(retry_after)
            seconds = (moment.replace(tzinfo=moment.tzinfo or UTC) - now).total_seconds()
    except (ValueError, OverflowError):
        return 0
    return min(max(seconds, 0), _MAX_ASKED_PAUSE_SECONDS)
