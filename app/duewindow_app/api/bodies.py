"""Receives request bodies: none past the size limit, and only a few large ones at a time."""

import asyncio
from collections.abc import AsyncGenerator, AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager

from fastapi import Request

from duewindow.model import Fault
from duewindow_app.api.forms import OF_A_SOLVE, FileParts, Form, read_form
from duewindow_app.api.problems import Refusal

SMALL_BYTES = 256 * 1024
MAX_LARGE_BODIES = 8

_SILENCE_SECONDS = 20
_CLOSE = {"Connection": "close"}  # Otherwise the server would discard the rest of the body, however long.


class Intake:
    """A large body has a place until its `async with` ends. Others wait for one, mostly unread."""

    def __init__(self, limit: int) -> None:
        self._limit = limit
        self._places = asyncio.Semaphore(MAX_LARGE_BODIES)

    @asynccontextmanager
    async def json(self, request: Request) -> AsyncIterator[bytes]:
        async with AsyncExitStack() as held:
            yield b"".join([chunk async for chunk in self._chunks(request, held)])

    @asynccontextmanager
    async def json_or_form(
        self, request: Request, files: FileParts = OF_A_SOLVE
    ) -> AsyncIterator[bytes | Form]:
        """Anything but multipart is taken for JSON, since `curl -d` calls it a form."""
        async with AsyncExitStack() as held:
            if request.headers.get("content-type", "").lower().startswith("multipart/form-data"):
                yield await read_form(request.headers, self._chunks(request, held), self._limit, files)
            else:
                yield await held.enter_async_context(self.json(request))

    async def _chunks(self, request: Request, held: AsyncExitStack) -> AsyncGenerator[bytes]:
        self._require_within_limit(int(request.headers.get("content-length", 0)))
        stream, received = request.stream(), 0
        while chunk := await _next_chunk(stream):
            self._require_within_limit(received + len(chunk))
            if received <= SMALL_BYTES < received + len(chunk):
                await held.enter_async_context(self._places)
            received += len(chunk)
            yield chunk

    def _require_within_limit(self, size: int) -> None:
        if size > self._limit:
            detail = f"The body is larger than the limit of {self._limit:,} bytes."
            raise Refusal(413, detail, [Fault(pointer="", detail=detail, code="too_large")], _CLOSE)


def text_size(body: bytes | Form, beside: int = 0) -> int | None:
    """How much there is to read, with the bytes `beside` it. None if it may be any amount."""
    size = body.text_size if isinstance(body, Form) else len(body)
    return None if size is None else size + beside


async def _next_chunk(stream: AsyncIterator[bytes]) -> bytes:
    """Empty at the end. A client that has gone without a word must not keep its place."""
    try:
        async with asyncio.timeout(_SILENCE_SECONDS):
            return await anext(stream, b"")
    except TimeoutError:
        raise Refusal(408, f"No more of the body came for {_SILENCE_SECONDS} s.", headers=_CLOSE) from None
