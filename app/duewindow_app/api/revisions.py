"""The routes that revise a solve, and say what has changed between two schedules."""

from dataclasses import replace
from functools import partial
from typing import Annotated, Any

from fastapi import APIRouter, Query, Response
from fastapi import Request as HttpRequest

from duewindow.model import Changes, Fault, InvalidInput, Request, TooLarge
from duewindow.reading import Reading, decode_json
from duewindow.revising import compare, revise
from duewindow.solvers.milp.fit import require_fit
from duewindow_app.api.context import OwnStore, Shared
from duewindow_app.api.description import ACCEPTED_HEADERS, REVISION_BODY, json_of
from duewindow_app.api.library_calls import findings_json, require_allowed_callback
from duewindow_app.api.problems import problems
from duewindow_app.api.scheduled import ScheduledSolve, fetch_earlier, fetch_scheduled
from duewindow_app.api.solves import PRIVATE, BlankIsNone, IdempotencyKey, answer_repeat, answer_submission
from duewindow_app.api.store_calls import promptly
from duewindow_app.settings import Settings
from duewindow_worker.store.records import Solve
from duewindow_worker.store.submission import Submission, child_fingerprint, pack

router = APIRouter(
    prefix="/v1/solves/{id}", tags=["revisions"], responses=problems(401, 403, 404, 409, 422, 503)
)


@router.post(
    "/revisions",
    status_code=202,
    response_model=Solve,
    responses={202: {"headers": ACCEPTED_HEADERS}, **problems(408, 413, 429)},
    openapi_extra=REVISION_BODY,
)
async def revise_solve(
    id: str, request: HttpRequest, context: Shared, store: OwnStore, idempotency_key: IdempotencyKey = None
) -> Response:
    """Makes a new solve from this one's request and its best schedule so far. This one stays as it is."""
    async with context.intake.json(request) as body:
        # The key comes before the parent, which may have moved on or gone since the first try.
        if earlier := await promptly(store.submitted_under, idempotency_key):
            fingerprint = await context.process_pool.run(partial(_fingerprint, id, body), size=len(body))
            return answer_repeat(request, *earlier, fingerprint, size=len(body))
        parent = await fetch_scheduled(store, id)
        submission = await context.process_pool.run(
            partial(_prepare, parent, body, context.settings), size=parent.size + len(body)
        )
        admission, solve = await promptly(store.submit, submission, idempotency_key)
    return answer_submission(request, admission, solve, size=submission.size)


@router.post(
    "/checks",
    responses={200: {"content": json_of("Check")}, **problems(408, 413)},
    openapi_extra=REVISION_BODY,
)
async def check_revision(id: str, request: HttpRequest, context: Shared, store: OwnStore) -> Response:
    """Answers as `/v1/checks` does for the request that this revision would make, and queues nothing."""
    async with context.intake.json(request) as body:
        parent = await fetch_scheduled(store, id)
        check = await context.process_pool.run(
            partial(_check_json, parent, body, context.settings), size=parent.size + len(body)
        )
    return Response(check, headers=PRIVATE, media_type="application/json")


@router.get("/changes", response_model=Changes)
async def get_changes(
    id: str,
    context: Shared,
    store: OwnStore,
    earlier_id: Annotated[
        str | None,
        Query(alias="from", description="The solve to compare with. Left out, it is the parent."),
        BlankIsNone,
    ] = None,
) -> Response:
    """How this solve's best schedule so far differs from another's."""
    new = await fetch_scheduled(store, id)
    if (earlier_id := earlier_id or new.summary.parent) is None:
        detail = "This solve has no parent. Name the solve to compare it with, as in ?from=ID."
        raise InvalidInput([Fault(pointer="/from", detail=detail)])
    old = await fetch_earlier(store, earlier_id)
    changes = await context.process_pool.run(partial(_changes_json, old, new), size=old.size + new.size)
    return Response(changes, headers=PRIVATE, media_type="application/json")


def _revision_in(body: bytes) -> object:
    """Every field is optional, and so is the body."""
    return decode_json(body or b"{}")


def _fingerprint(parent_id: str, body: bytes) -> str:
    return child_fingerprint(parent_id, _revision_in(body))


def _revised(parent: ScheduledSolve, revision: Any, settings: Settings) -> Request:
    request = revise(*parent.unpacked(), revision, limits=settings.limits)
    require_allowed_callback(request, settings)
    return request


def _check_json(parent: ScheduledSolve, body: bytes, settings: Settings) -> str:
    return findings_json(Reading(_revised(parent, _revision_in(body), settings), []), settings)


def _prepare(parent: ScheduledSolve, body: bytes, settings: Settings) -> Submission:
    revision, parent_id = _revision_in(body), parent.summary.id
    request = _revised(parent, revision, settings)
    require_fit(request, settings.memory_mb)
    submission = pack(request)
    if submission.size > settings.max_body_bytes:  # Otherwise small revisions could add up to any size.
        detail = f"The revised request is larger than the limit of {settings.max_body_bytes:,} bytes."
        raise TooLarge([Fault(pointer="", detail=detail)])
    return replace(submission, parent=parent_id, fingerprints=[child_fingerprint(parent_id, revision)])


def _changes_json(old: ScheduledSolve, new: ScheduledSolve) -> str:
    return compare(*old.unpacked(), *new.unpacked()).model_dump_json()
