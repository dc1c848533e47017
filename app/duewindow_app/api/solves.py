"""The routes that submit, follow, list, cancel and forget solves."""

import logging
from dataclasses import replace
from functools import partial
from typing import Annotated

from fastapi import APIRouter, Header, Query, Request, Response
from fastapi.responses import StreamingResponse
from pydantic import AfterValidator, BaseModel, BeforeValidator, Field

from duewindow.model import Fault, InvalidInput
from duewindow_app.api.bodies import text_size
from duewindow_app.api.context import OwnStore, Shared
from duewindow_app.api.description import ACCEPTED_HEADERS, REQUEST_BODY, json_of
from duewindow_app.api.library_calls import prepare_submission
from duewindow_app.api.problems import Refusal, problems
from duewindow_app.api.store_calls import promptly
from duewindow_worker.store.idempotency import LONGEST_KEY, require_short_key
from duewindow_worker.store.records import OPEN_STATES, Solve, SolveSummary, State, StoredSolve
from duewindow_worker.store.solves import Admission
from duewindow_worker.store.submission import child_fingerprint, json_pieces

log = logging.getLogger(__name__)
router = APIRouter(prefix="/v1/solves", tags=["solves"], responses=problems(401, 403, 422, 503))

_CANCEL_SECONDS = 1.5
PRIVATE = {"Cache-Control": "no-store"}
BlankIsNone = BeforeValidator(lambda text: text or None)  # HTTP clients write a null as `?cursor=`.
IdempotencyKey = Annotated[
    str | None,
    Header(
        alias="Idempotency-Key",
        description=f"A repeat gets the same solve. Up to {LONGEST_KEY} characters, bare or in quotes.",
    ),
    AfterValidator(require_short_key),
]
Cursor = Annotated[str | None, Query(pattern=r"^[0-9]{1,15}$", description="A `next_cursor`."), BlankIsNone]
PageSize = Annotated[int, Query(ge=1, le=1000)]
NextCursor = Annotated[
    str | None, Field(description="Pass it as `cursor` for the next page. Null on the last.")
]


class SolvePage(BaseModel):
    items: list[SolveSummary]
    next_cursor: NextCursor


@router.post(
    "",
    status_code=202,
    response_model=Solve,
    responses={202: {"headers": ACCEPTED_HEADERS}, **problems(404, 408, 413, 429)},
    openapi_extra=REQUEST_BODY,
)
async def submit_solve(
    request: Request,
    context: Shared,
    store: OwnStore,
    idempotency_key: IdempotencyKey = None,
    parent: Annotated[
        str | None,
        Query(description="A solve of yours to record as `parent`. Nothing is taken from it."),
        BlankIsNone,
    ] = None,
) -> Response:
    """Validates, stores and queues a request. Once it is answered with 202, the solve is never lost."""
    async with context.intake.json_or_form(request) as body:
        submission = await context.process_pool.run(
            partial(prepare_submission, body, context.settings), size=text_size(body)
        )
        if parent:
            fingerprint = child_fingerprint(parent, submission.fingerprints[0])
            submission = replace(submission, parent=parent, fingerprints=[fingerprint])
        admission, solve = await promptly(store.submit, submission, idempotency_key)
    return answer_submission(request, admission, solve, size=submission.size)


@router.get("", responses=problems(404))
async def list_solves(
    store: OwnStore,
    state: Annotated[State | None, BlankIsNone] = None,
    cursor: Cursor = None,
    limit: PageSize = 50,
    parent: Annotated[str | None, Query(description="Only those with this `parent`."), BlankIsNone] = None,
) -> SolvePage:
    """Your solves, newest first."""
    items, before = await promptly(store.page, state, int(cursor) if cursor else None, limit, parent)
    return SolvePage(items=items, next_cursor=None if before is None else str(before))


@router.get("/{id}", response_model=Solve, responses=problems(404))
async def get_solve(
    id: str,
    context: Shared,
    store: OwnStore,
    wait: Annotated[float, Query(ge=0, le=60, description="Seconds to wait for the solve to end.")] = 0,
) -> Response:
    """The solve, with its best result so far."""
    if wait:
        await context.waiters.wait(store, id, wait)
    return _answer(await promptly(store.get, id))


@router.post("/{id}/cancel", response_model=Solve, responses=problems(404))
async def cancel_solve(id: str, context: Shared, store: OwnStore) -> Response:
    """Stops the solve and keeps its best result so far. A solve that has ended stays as it is."""
    if await promptly(store.cancel, id) and not await context.waiters.wait(store, id, _CANCEL_SECONDS):
        await promptly(store.cancel, id, at_once=True)
    solve = await promptly(store.get, id)
    log.info("solve=%s %s: its owner asked to cancel", id, solve.summary.state)
    return _answer(solve)


@router.delete("/{id}", status_code=204, responses=problems(404, 409))
async def delete_solve(id: str, store: OwnStore) -> None:
    """Stops the solve and forgets it, with its request and its Idempotency-Key, unless it is in force."""
    await promptly(store.delete, id)
    log.info("solve=%s deleted", id)


@router.get("/{id}/request", responses={200: {"content": json_of("Request")}, **problems(404, 409)})
async def get_request(id: str, store: OwnStore) -> Response:
    """What was submitted, as JSON that is ready to edit and submit again."""
    pieces = json_pieces(await promptly(store.packed_request, id))
    return StreamingResponse(pieces, headers=PRIVATE, media_type="application/json")


def answer_submission(
    request: Request, admission: Admission, solve: StoredSolve | None, *, size: int
) -> Response:
    if solve is None:
        raise Refusal(429, "Your queue is full. Try again later.", headers={"Retry-After": "5"})
    if admission == "conflict":
        detail = "This Idempotency-Key was used with another request. Use a new key for a new request."
        raise InvalidInput([Fault(pointer="", detail=detail)])
    log.info("solve=%s %s: %d bytes", solve.summary.id, admission, size)
    location = f"{request.scope.get('root_path', '')}{router.prefix}/{solve.summary.id}"
    return _answer(solve, 202, {"Location": location, "Retry-After": "1"})


def _answer(solve: StoredSolve, status: int = 200, headers: dict[str, str] | None = None) -> Response:
    response = Response(solve.to_json(), status, headers, "application/json")
    response.headers.update(PRIVATE)
    if solve.summary.state in OPEN_STATES:
        response.headers["Retry-After"] = "1"
    return response
