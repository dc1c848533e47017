"""Solves through a service: submits exactly once however often it must retry, then waits."""

import json
import threading
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any
from urllib.parse import quote

import httpx
from pydantic import ValidationError

from duewindow.model import Fault, InvalidInput, Request, Result
from duewindow.model.standing import Standing
from duewindow_app.cli.progress import ShowProgress
from duewindow_app.cli.saved import SavedSolve, request_in, solve_of
from duewindow_app.cli.terminal import CommandError, Exit, tell

PLANS = "plans/"

_PATIENCE_SECONDS = 120  # enough for a service to restart
_FIRST_CONTACT_SECONDS = 5  # an address that has never answered is more likely a typo
_TRY_AGAIN = {429, 502, 503, 504}
_OUR_FIELDS = {"state", "instance", "released_at", "next_cursor"}  # any other answer is a stranger's
_ENDED = {"succeeded", "failed", "cancelled"}


def solve_remotely(
    request: Request, url: str, key: str | None, on_progress: ShowProgress, stop: threading.Event
) -> Result:
    with connected(url, key, stop) as service:
        solve = service.submit("v1/solves", request.model_dump_json(exclude_unset=True))
        return _outcome(service.follow(solve, on_progress), stop)


def revise_remotely(
    parent: str,
    revision: object,
    url: str,
    key: str | None,
    on_progress: ShowProgress,
    stop: threading.Event,
    route: str,
) -> tuple[SavedSolve, dict[str, Any]]:
    """Also returns the solve as the service describes it. `parent` is a solve's id, or plans/NAME."""
    with connected(url, key, stop) as service:
        solve = service.submit(f"{_address(parent)}/{route}", json.dumps(revision))
        solve = service.follow(solve, on_progress)
        if faults := (solve.get("release") or {}).get("errors"):  # found only at its turn
            raise InvalidInput(map(Fault.model_validate, faults))
        result = _outcome(solve, stop)
        return SavedSolve(request_in(service.request_of(solve["id"]), f"solve {solve['id']}"), result), solve


def fetch_solve(name: str, url: str, key: str | None) -> SavedSolve:
    """A solve's request, and its best schedule so far. `name` is its id, or plans/NAME."""
    with connected(url, key) as service:
        solve_id = service.call("GET", _address(name))["solve"] if name.startswith(PLANS) else name
        solve = service.call("GET", f"v1/solves/{solve_id}")
        if not solve["result"]:
            raise CommandError(f"solve {solve_id} has no schedule: it is {solve['state']}")
        return solve_of(service.request_of(solve_id), solve["result"], f"solve {solve_id}")


def fetch_standing(solve_id: str, url: str, key: str | None) -> Standing | None:
    """None also from a service of an earlier release, or one that has gone: the files are written anyway."""
    with _client(url, key) as client, suppress(httpx.RequestError, ValidationError):
        return Standing.model_validate_json(client.get(f"v1/solves/{solve_id}/standing").content)
    return None


def plan_address(name: str) -> str:
    return f"v1/plans/{quote(name.removeprefix(PLANS), safe='')}"


def _address(name: str) -> str:
    return plan_address(name) if name.startswith(PLANS) else f"v1/solves/{name}"


@contextmanager
def connected(url: str, key: str | None, stop: threading.Event | None = None) -> Iterator["_Service"]:
    with _client(url, key) as client:
        yield _Service(client, stop or threading.Event())


def _client(url: str, key: str | None) -> httpx.Client:
    if key and not (key.isascii() and key.isprintable()):
        raise CommandError("the key holds characters that no key has")
    try:
        address = httpx.URL(url)
    except httpx.InvalidURL:
        address = httpx.URL()
    if address.scheme not in ("http", "https") or not address.host:
        raise CommandError(f"--url must look like http://127.0.0.1:8000, not {url}")
    headers = {"Authorization": f"Bearer {key.strip()}"} if key else {}
    return httpx.Client(base_url=address, headers=headers, timeout=httpx.Timeout(60, connect=5))


def _outcome(solve: dict[str, Any], stop: threading.Event) -> Result:
    if solve["state"] == "failed":
        raise CommandError(f"the service failed: {solve['error']}", Exit.FAILED)
    if not solve["result"]:
        code = Exit.INTERRUPTED if stop.is_set() else Exit.NO_SCHEDULE
        raise CommandError("the solve was cancelled before it had a schedule", code)
    return Result.model_validate(solve["result"])


class _Service:
    def __init__(self, client: httpx.Client, stop: threading.Event) -> None:
        self._client, self._stop = client, stop
        self._contacted = False

    def submit(self, path: str, body: str) -> dict[str, Any]:
        headers = {"Idempotency-Key": str(uuid.uuid4()), "Content-Type": "application/json"}
        solve = self.call("POST", path, content=body, headers=headers)
        address = self._client.base_url.copy_with(userinfo=b"").join(f"v1/solves/{solve['id']}")
        tell(f"Submitted as {address}")
        return solve

    def follow(self, solve: dict[str, Any], on_progress: ShowProgress) -> dict[str, Any]:
        """The solve once it has ended. Ctrl-C cancels it."""
        path = f"v1/solves/{solve['id']}"
        try:
            while solve["state"] not in _ENDED:
                on_progress(Result.model_validate(solve["result"]) if solve["result"] else solve["state"])
                if self._stop.is_set():
                    solve = self.call("POST", f"{path}/cancel")
                else:
                    solve = self.call("GET", path, params={"wait": 1})
        except CommandError as error:
            if not (self._stop.is_set() and solve["result"]):
                raise
            tell(f"{error}; this is the last schedule that it sent", "warning", "yellow")
        return solve

    def request_of(self, solve_id: str) -> dict[str, Any]:
        return self.call("GET", f"v1/solves/{solve_id}/request")

    def call(self, method: str, path: str, **arguments: Any) -> dict[str, Any]:
        """Every call made here is safe to repeat, so each is retried while the service is away or full."""
        started, backoff = time.monotonic(), 0.0
        while True:
            response, trouble = self._attempt(method, path, arguments)
            if response is not None and response.status_code not in _TRY_AGAIN:
                return _answer(response)
            patience = _PATIENCE_SECONDS if self._contacted else _FIRST_CONTACT_SECONDS
            left = started + patience - time.monotonic()
            if left <= 0:
                raise CommandError(f"gave up after {patience} s: {trouble}", Exit.FAILED)
            if not backoff:
                tell(f"{trouble}; trying again", "warning", "yellow")
            backoff = min(2 * backoff or 0.25, 5)
            if self._stop.is_set():
                raise CommandError(f"stopped without a word from the service: {trouble}", Exit.INTERRUPTED)
            self._stop.wait(min(max(backoff, _retry_after(response)), left))

    def _attempt(
        self, method: str, path: str, arguments: dict[str, Any]
    ) -> tuple[httpx.Response | None, str]:
        try:
            response = self._client.request(method, path, **arguments)
        except httpx.RequestError as error:
            self._contacted |= not isinstance(error, httpx.ConnectError | httpx.ConnectTimeout)
            return None, f"no answer from {self._client.base_url.netloc.decode()} ({error})"
        self._contacted = True
        return response, _complaint(response) if response.is_error else ""


def _retry_after(response: httpx.Response | None) -> int:
    seconds = "" if response is None else response.headers.get("Retry-After", "")
    return int(seconds) if seconds.isdecimal() else 0


def _answer(response: httpx.Response) -> dict[str, Any]:
    body = _body(response)
    if response.status_code == httpx.codes.NO_CONTENT or (response.is_success and body.keys() & _OUR_FIELDS):
        return body
    if response.status_code in (413, 422) and body.get("errors"):
        raise InvalidInput([Fault.model_validate(fault) for fault in body["errors"]])
    if response.status_code == httpx.codes.UNAUTHORIZED:
        raise CommandError("the service needs a valid key: set DUEWINDOW_API_KEY or --key", Exit.FAILED)
    raise CommandError(_complaint(response), Exit.BAD_INPUT if response.status_code == 413 else Exit.FAILED)


def _complaint(response: httpx.Response) -> str:
    detail = _body(response).get("detail", "is this the address of a duewindow service?")
    return f"the service answered {response.status_code}: {detail}"


def _body(response: httpx.Response) -> dict[str, Any]:
    try:
        body = response.json()
    except ValueError:
        return {}
    return body if isinstance(body, dict) else {}
