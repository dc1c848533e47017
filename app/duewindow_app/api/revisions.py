"""The routes that revise a solve, and say what has changed between two schedules."""

from collections.abc import Awaitable, Callable
from contextlib import AbstractAsyncContextManager
from functools import partial
from typing import Annotated, TypeVar

from fastapi import APIRouter, Query, Response
from fastapi import Request as HttpRequest
from pydantic import BaseModel

from duewindow.model import Changes, Fault, InvalidInput
from duewindow.model.result import WholeSchedule
from duewindow.revising import compare, whole_schedule
from duewindow.writing.delivery import Delivery, delivery
from duewindow_app.api.bodies import text_size
from duewindow_app.api.context import Context, OwnStore, Shared
from duewindow_app.api.description import ACCEPTED_HEADERS, REVISION_BODY, json_of
from duewindow_app.api.forms import OF_A_REVISION
from duewindow_app.api.problems import problems
from duewindow_app.api.revision_bodies import Body
from duewindow_app.api.revision_calls import prepare_revision, revision_check_json, revision_fingerprint
from duewindow_app.api.scheduled import ScheduledSolve, fetch_earlier, fetch_scheduled
from duewindow_app.api.solves import PRIVATE, BlankIsNone, IdempotencyKey, answer_submission
from duewindow_app.api.store_calls import promptly
from duewindow_worker.store.records import Solve
from duewindow_worker.store.solves import Admission, Store
from duewindow_worker.store.submission import Submission

_Body = TypeVar("_Body", bound=Body)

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

    async def prepare(body: Body) -> Submission:
        parent = await fetch_scheduled(store, id)
        work = partial(prepare_revision, parent, body, context.settings)
        return await context.process_pool.run(work, size=text_size(body, parent.size))

    receiving = context.intake.json_or_form(request, OF_A_REVISION)
    return await submit_revision(request, context, store, idempotency_key, id, receiving, prepare)


async def submit_revision(
    request: HttpRequest,
    context: Context,
    store: Store,
    idempotency_key: str | None,
    subject: str,
    receiving: AbstractAsyncContextManager[_Body],
    prepare: Callable[[_Body], Awaitable[Submission]],
) -> Response:
    """`subject` is what a repeat must share beside the body: the solve's id, or a plan's address."""
    async with receiving as body:
        # The key comes before the parent, which may have moved on or gone since the first try.
        if earlier := await promptly(store.submitted_under, idempotency_key):
            sent = await context.process_pool.run(
                partial(revision_fingerprint, subject, body), size=text_size(body)
            )
            admission: Admission = "repeated" if sent == earlier[0] else "conflict"
            return answer_submission(request, admission, earlier[1], size=text_size(body) or 0)
        submission = await prepare(body)
        admission, solve = await promptly(store.submit, submission, idempotency_key)
    return answer_submission(request, admission, solve, size=submission.size)


@router.post(
    "/checks",
    responses={200: {"content": json_of("Check")}, **problems(408, 413)},
    openapi_extra=REVISION_BODY,
)
async def check_revision(
    id: str,
    request: HttpRequest,
    context: Shared,
    store: OwnStore,
    started: Annotated[bool, Query(description="Also list what is then done and running.")] = False,
) -> Response:
    """Answers as `/v1/checks` does for the request that this revision would make, and queues nothing."""
    async with context.intake.json_or_form(request, OF_A_REVISION) as body:
        parent = await fetch_scheduled(store, id)
        work = partial(revision_check_json, parent, body, context.settings, lists_started=started)
        check = await context.process_pool.run(work, size=text_size(body, parent.size))
    return Response(check, headers=PRIVATE, media_type="application/json")


@router.get("/schedule", response_model=WholeSchedule)
async def get_whole_schedule(id: str, context: Shared, store: OwnStore) -> Response:
    """What is done, running and planned, with the best schedule so far."""
    return await _view(context, whole_schedule, await fetch_scheduled(store, id))


@router.get("/delivery", response_model=Delivery)
async def get_delivery(id: str, context: Shared, store: OwnStore) -> Response:
    """The orders on time, the delays, the setup time and each line's load, with the best schedule so far."""
    return await _view(context, delivery, await fetch_scheduled(store, id))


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
    return await _view(context, compare, await fetch_earlier(store, earlier_id), new)


async def _view(context: Context, view: Callable[..., BaseModel], *solves: ScheduledSolve) -> Response:
    """`view` takes the request and the result of each solve."""
    size = sum(solve.size for solve in solves)
    content = await context.process_pool.run(partial(_view_json, view, solves), size=size)
    return Response(content, headers=PRIVATE, media_type="application/json")


def _view_json(view: Callable[..., BaseModel], solves: tuple[ScheduledSolve, ...]) -> str:
    return view(*(part for solve in solves for part in solve.unpacked())).model_dump_json()
