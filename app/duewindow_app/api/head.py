"""Answers HEAD wherever GET is answered, as load balancers and uptime monitors expect."""

from starlette.types import ASGIApp, Receive, Scope, Send


class HeadAsGet:
    """The server still knows the true method, and leaves the body out."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        await self._app({**scope, "method": "GET"} if scope.get("method") == "HEAD" else scope, receive, send)
