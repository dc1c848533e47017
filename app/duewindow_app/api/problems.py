"""Every error as RFC 9457 problem+json, from one type that also feeds OpenAPI."""

import logging
from collections.abc import Mapping, Sequence
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel, Field
from redis import RedisError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect
from starlette.routing import compile_path
from starlette.types import ASGIApp, Receive, Scope, Send

from duewindow.model import Fault, InvalidInput, TooLarge
from duewindow.model.values.base import is_absent
from duewindow.reading import Interpretation, RefusedTable
from duewindow_worker.logs import describe_error
from duewindow_worker.store.formats import Unreadable
from duewindow_worker.store.plans import StaleVersion
from duewindow_worker.store.records import Damaged
from duewindow_worker.store.solves import Conflict, NoSuchPlan, NoSuchSolve, NotApplied
from duewindow_worker.store.troubles import trouble_behind

log = logging.getLogger(__name__)

PROBLEM_JSON = "application/problem+json"
_MEANINGS = {
    401: "The key is missing or not known.",
    403: "The key is read-only; or there are no keys, and the request comes from another site.",
    404: "You have no such solve or plan.",
    408: "The body stopped arriving.",
    409: "The solve has no schedule, is in force, or does not descend from the one in force.",
    412: "`If-Match` does not name the version in force.",
    413: "Past a size limit.",
    422: "Bad content. `errors` lists every fault.",
    429: "Your queue is full. See `Retry-After`.",
    503: "Redis is away, or something else is missing. See `Retry-After`.",
}


class Problem(BaseModel):
    """An error, as RFC 9457 describes."""

    type: str = "about:blank"
    title: str
    status: int
    detail: str
    errors: list[Fault] = Field(description="Every fault found in the input, up to a cap.")
    reading: Interpretation | None = Field(
        default=None,
        exclude_if=is_absent,
        description="Where a table is refused: how far it was understood, and what is to be answered.",
    )


class Refusal(Exception):  # noqa: N818
    def __init__(
        self, status: int, detail: str, faults: Sequence[Fault] = (), headers: Mapping[str, str] | None = None
    ) -> None:
        super().__init__(detail)
        self.problem = Problem(
            title=HTTPStatus(status).phrase, status=status, detail=detail, errors=[*faults]
        )
        self.headers = headers

    def response(self) -> Response:
        return Response(self.problem.model_dump_json(), self.problem.status, self.headers, PROBLEM_JSON)


def unavailable(detail: str) -> Refusal:
    return Refusal(503, detail, headers={"Retry-After": "2"})


def problems(*statuses: int) -> dict[int | str, dict[str, Any]]:
    """The `responses` of a route that may refuse in these ways."""
    content = {PROBLEM_JSON: {"schema": {"$ref": "#/components/schemas/Problem"}}}
    return {status: {"description": _MEANINGS[status], "content": content} for status in statuses}


def answer_errors_as_problems(app: FastAPI) -> None:
    async def answer(request: Request, error: Exception) -> Response:
        return _refusal_for(error, request).response()

    for kind in (HTTPException, RequestValidationError):
        app.add_exception_handler(kind, answer)
    app.add_middleware(_CatchErrors)


class _CatchErrors:
    """Starlette's own last resort would log the error's message, which may quote an instance."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        try:
            await self._app(scope, receive, send)
        except Exception as error:
            if scope["type"] != "http":
                raise
            await _refusal_for(error, Request(scope)).response()(scope, receive, send)


def _refusal_for(error: Exception, request: Request) -> Refusal:
    match error:
        case Refusal():
            return error
        case RefusedTable():
            refusal = _bad_input(422, error.faults)
            refusal.problem.reading = error.interpretation
            return refusal
        case InvalidInput():
            return _bad_input(413 if isinstance(error, TooLarge) else 422, error.faults)
        case RequestValidationError():
            names = ((fault["loc"][-1], fault["msg"]) for fault in error.errors())
            return _bad_input(
                422,
                [Fault(pointer=f"/{name}", detail=f"{name}: {why}", code="invalid") for name, why in names],
            )
        case NoSuchSolve():
            return Refusal(404, "You have no solve with this id. It may have been deleted, or have expired.")
        case NoSuchPlan():
            return Refusal(404, "You have no plan of this name.")
        case Conflict():
            return Refusal(409, str(error))
        case NotApplied():
            return Refusal(409, "There is no request: this revision has not been applied to a version.")
        case StaleVersion():
            return Refusal(412, "If-Match does not name the version in force. Read the plan again.")
        case Damaged():
            log.error("%s", error)
            return Refusal(500, f"{error} Delete it, or have the operator restore a backup.")
        case Unreadable():
            return unavailable("A newer release stored this solve, and this API cannot read it yet.")
        case RedisError():
            return unavailable(trouble_behind(error))
        case HTTPException(status_code=405):
            allowed = _allowed_methods(request) or (error.headers or {}).get("Allow", "GET")
            return Refusal(405, f"This address takes {allowed}.", headers={"Allow": allowed})
        case HTTPException():
            return Refusal(error.status_code, error.detail, headers=error.headers)
        case ClientDisconnect():
            return Refusal(400, "The connection closed before the body was complete.")
    log.error("a request failed: %s", describe_error(error))
    return Refusal(500, "The service failed. Its log says where.")


def _bad_input(status: int, faults: list[Fault]) -> Refusal:
    more = f" (and {len(faults) - 1} more)" if len(faults) > 1 else ""
    return Refusal(status, f"{faults[0].detail}{more}" if faults else "The input is refused.", faults)


def _allowed_methods(request: Request) -> str:
    """Starlette names the methods of only the first route that has this path."""
    route_path = request.scope["path"].removeprefix(request.scope["root_path"])
    for path, operations in request.app.openapi()["paths"].items():
        if compile_path(path)[0].match(route_path):
            return ", ".join(sorted(map(str.upper, operations)))
    return ""
