"""The routes that put a question to a solve, or to the version in force of a plan."""

from dataclasses import replace
from functools import partial
from typing import Any

from fastapi import APIRouter, Request, Response

from duewindow.questions import ask
from duewindow.reading import decode_json
from duewindow_app.api.context import Context, OwnPlans, OwnStore, Shared
from duewindow_app.api.description import ACCEPTED_HEADERS, QUESTION_BODY
from duewindow_app.api.library_calls import require_allowed_callback
from duewindow_app.api.plans import Name
from duewindow_app.api.problems import problems
from duewindow_app.api.revision_calls import subject_of_plan
from duewindow_app.api.revisions import submit_revision
from duewindow_app.api.scheduled import ScheduledSolve, fetch_scheduled
from duewindow_app.api.solves import IdempotencyKey
from duewindow_app.api.store_calls import promptly
from duewindow_app.settings import Settings
from duewindow_worker.store.records import Solve
from duewindow_worker.store.revisions import pack_within
from duewindow_worker.store.solves import Store
from duewindow_worker.store.submission import Submission, child_fingerprint

router = APIRouter(
    prefix="/v1", tags=["questions"], responses=problems(401, 403, 404, 408, 409, 413, 422, 429, 503)
)
_question_route = partial(
    router.post,
    status_code=202,
    response_model=Solve,
    responses={202: {"headers": ACCEPTED_HEADERS}},
    openapi_extra=QUESTION_BODY,
)


@_question_route("/solves/{id}/questions")
async def ask_solve(
    id: str, request: Request, context: Shared, store: OwnStore, idempotency_key: IdempotencyKey = None
) -> Response:
    """Makes a solve whose result has the `answer`. This one stays as it is."""
    subject = f"{id}/questions"
    prepare = partial(_prepare, context, store, id, subject)
    receiving = context.intake.json(request)
    return await submit_revision(request, context, store, idempotency_key, subject, receiving, prepare)


@_question_route("/plans/{name}/questions")
async def ask_plan(
    name: Name,
    request: Request,
    context: Shared,
    store: OwnStore,
    plans: OwnPlans,
    idempotency_key: IdempotencyKey = None,
) -> Response:
    """Asks the version in force, which stays in force. The new solve's `parent` is the one that was asked."""
    subject = f"{subject_of_plan(name)}/questions"

    async def prepare(body: bytes) -> Submission:
        version = await promptly(plans.in_force, name)
        return replace(await _prepare(context, store, version.shown.solve, subject, body), plan=name)

    receiving = context.intake.json(request)
    return await submit_revision(request, context, store, idempotency_key, subject, receiving, prepare)


async def _prepare(context: Context, store: Store, solve_id: str, subject: str, body: bytes) -> Submission:
    parent = await fetch_scheduled(store, solve_id)
    work = partial(_submission, parent, subject, body, context.settings)
    return await context.process_pool.run(work, size=parent.size + len(body))


def _submission(parent: ScheduledSolve, subject: str, body: bytes, settings: Settings) -> Submission:
    """It is not stored as a revision, so it does not descend from its parent for a release."""
    sent: Any = decode_json(body or b"{}")
    request = ask(*parent.unpacked(), sent, limits=settings.limits)
    require_allowed_callback(request.callback_url, settings)
    submission = pack_within(request, settings.limits, child_fingerprint(subject, sent))
    return replace(submission, parent=parent.summary.id)
