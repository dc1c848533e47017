"""What every request passes through, for the sake of proxies, probes and simple clients."""

import asyncio
import contextlib

from starlette.datastructures import Headers
from starlette.responses import RedirectResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_LONGEST_SECONDS = 30
_SILENCE_SECONDS = 5
_MOST_UNANNOUNCED_BYTES = 64 * 2**20  # A body without a length may have no end.


class HeadAsGet:
    """Answers HEAD wherever GET is answered. The server still knows the method, and leaves the body out."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        await self._app({**scope, "method": "GET"} if scope.get("method") == "HEAD" else scope, receive, send)


class UnderPrefix:
    """Lets the service live under a path such as /plan.

    It takes each address with the prefix or without, so a proxy may strip it and a probe need not know it.
    """

    def __init__(self, app: ASGIApp, prefix: str) -> None:
        self._app, self._prefix = app, prefix

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "http":
            if scope["path"] == self._prefix:  # The page's addresses are relative, so they need the slash.
                return await RedirectResponse(f"{self._prefix}/")(scope, receive, send)
            path = scope["path"]
            whole_path = path if path.startswith(f"{self._prefix}/") else self._prefix + path
            scope = {**scope, "root_path": self._prefix, "path": whole_path}
        return await self._app(scope, receive, send)


class Lingering:
    """Sends an early answer whole, but ends it only once the rest of the body has been discarded.

    Closing a socket with bytes unread resets it. A client such as urllib, which reads only once it has sent
    everything, would see that reset and never the answer.
    """

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        unread = _most_to_discard(Headers(scope=scope)) if scope["type"] == "http" else 0
        if not unread:
            return await self._app(scope, receive, send)
        has_more = True

        async def receive_noting_the_end() -> Message:
            nonlocal has_more
            message = await receive()
            has_more = message.get("more_body", False)
            return message

        async def send_and_linger(message: Message) -> None:
            if has_more and message["type"] == "http.response.body" and not message.get("more_body"):
                await send({**message, "more_body": True})
                await _discard(receive, unread)
                message = {"type": "http.response.body"}
            await send(message)

        return await self._app(scope, receive_noting_the_end, send_and_linger)


def _most_to_discard(headers: Headers) -> int:
    return (
        _MOST_UNANNOUNCED_BYTES if "transfer-encoding" in headers else int(headers.get("content-length", 0))
    )


async def _discard(receive: Receive, most_bytes: int) -> None:
    with contextlib.suppress(TimeoutError):
        async with asyncio.timeout(_LONGEST_SECONDS):
            while most_bytes > 0:
                message = await asyncio.wait_for(receive(), _SILENCE_SECONDS)
                if not message.get("more_body"):
                    return
                most_bytes -= len(message["body"])
