"""Lets the service live under a path such as /plan, behind a proxy."""

from starlette.responses import RedirectResponse
from starlette.types import ASGIApp, Receive, Scope, Send


class UnderPrefix:
    """Takes each address with the prefix or without, so a proxy may strip it and a probe need not know it."""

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
