"""Delivers ended solves to their `callback_url`, signed as Standard Webhooks specifies."""

import asyncio
import contextlib
import logging
import ssl
from datetime import UTC, datetime

import httpx
from redis import RedisError
from standardwebhooks import Webhook

from duewindow_worker.settings import WorkerSettings
from duewindow_worker.store.database import Database, milliseconds
from duewindow_worker.store.records import StoredSolve
from duewindow_worker.store.solves import NoSuchSolve, read_solve

log = logging.getLogger(__name__)

_LOOK_SECONDS = 0.25
_MAX_IN_FLIGHT = 64
_MAX_BACKOFF_SECONDS = 3600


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
                for solve_id in await asyncio.to_thread(
                    database.transition, "claim_callbacks", limit=room, lease_ms=lease_ms
                ):
                    delivery = deliveries.create_task(_deliver(database, client, solve_id.decode()))
                    in_flight.add(delivery)
                    delivery.add_done_callback(in_flight.discard)
            await asyncio.sleep(_LOOK_SECONDS)


async def _deliver(database: Database, client: httpx.AsyncClient, solve_id: str) -> None:
    settings = database.settings
    with contextlib.suppress(RedisError, NoSuchSolve):  # It falls due again, or was deleted.
        solve = await asyncio.to_thread(read_solve, database, solve_id)
        callback = solve.summary.callback
        assert callback is not None
        refusal = callback_refusal(callback.url, settings)  # The list may have changed since submission.
        error = refusal or await _post(client, callback.url, solve, settings)
        is_last = refusal is not None or callback.attempts + 1 >= settings.callback_attempts
        state = "delivered" if error is None else "failed" if is_last else "pending"
        backoff = min(
            settings.callback_backoff_seconds * 2 ** min(callback.attempts, 32), _MAX_BACKOFF_SECONDS
        )
        await asyncio.to_thread(
            database.transition,
            "record_callback",
            id=solve_id,
            state=state,
            error=error,
            retry_ms=milliseconds(backoff),
        )
        log.info("solve=%s callback %s%s", solve_id, state, f": {error}" if error else "")


async def _post(
    client: httpx.AsyncClient, url: str, solve: StoredSolve, settings: WorkerSettings
) -> str | None:
    """Returns what went wrong, if anything. The answer's body is never read."""
    body, message_id, now = solve.to_json(), f"msg_{solve.summary.id}", datetime.now(UTC)
    headers = {
        "content-type": "application/json",
        "webhook-id": message_id,
        "webhook-timestamp": str(int(now.timestamp())),
        "webhook-signature": Webhook(settings.callback_secret or "").sign(message_id, now, body.decode()),
    }
    try:
        async with (
            asyncio.timeout(settings.callback_timeout_seconds),
            client.stream("POST", url, content=body, headers=headers) as response,
        ):
            return None if response.is_success else f"The receiver answered {response.status_code}."
    except TimeoutError:
        return f"The receiver did not answer within {settings.callback_timeout_seconds:g} s."
    except Exception as error:  # Whatever one receiver does, the others must still be served.
        return f"The receiver could not be reached ({type(error).__name__})."
