"""The routes of a named plan: release a solve, follow and revise the version in force, list and forget."""

import logging
import re
from functools import partial
from typing import Annotated

from fastapi import APIRouter, Depends, Header, Path, Query, Request, Response
from pydantic import BaseModel

from duewindow_app.api.bodies import text_size
from duewindow_app.api.context import OwnPlans, OwnStore, Shared
from duewindow_app.api.description import ACCEPTED_HEADERS, ETAG, PLAN_REVISION_BODY, RELEASE_BODY
from duewindow_app.api.forms import OF_A_REVISION
from duewindow_app.api.library_calls import read_release
from duewindow_app.api.problems import problems
from duewindow_app.api.revision_bodies import Body
from duewindow_app.api.revision_calls import InForce, prepare_plan_revision, subject_of_plan
from duewindow_app.api.revisions import submit_revision
from duewindow_app.api.scheduled import fetch_scheduled
from duewindow_app.api.solves import PRIVATE, BlankIsNone, Cursor, IdempotencyKey, NextCursor, PageSize
from duewindow_app.api.store_calls import promptly
from duewindow_worker.store.plans import KEEP, PlanVersion, StoredVersion
from duewindow_worker.store.records import Solve
from duewindow_worker.store.submission import Submission

log = logging.getLogger(__name__)
router = APIRouter(prefix="/v1/plans", tags=["plans"], responses=problems(401, 403, 422, 503))

Name = Annotated[str, Path(pattern=r"^[A-Za-z0-9_-]{1,64}$", description="1 to 64 letters, digits, - and _.")]


async def _matching_versions(
    if_match: Annotated[
        str | None, Header(alias="If-Match", description="The `ETag` of the version that must be in force.")
    ] = None,
) -> list[str] | None:
    """A proxy that compresses turns a tag into a weak one, which still names its version."""
    return None if if_match is None else re.findall(r'[^\s,"]+', if_match.replace("W/", ""))


IfMatch = Annotated[list[str] | None, Depends(_matching_versions)]


class PlanPage(BaseModel):
    items: list[PlanVersion]
    next_cursor: NextCursor


@router.get("")
async def list_plans(plans: OwnPlans, cursor: Cursor = None, limit: PageSize = 50) -> PlanPage:
    """The version in force of each of your plans, the newest plan first."""
    return _page(*await promptly(plans.page, int(cursor) if cursor else None, limit))


@router.put(
    "/{name}",
    response_model=PlanVersion,
    responses={
        200: {"headers": ETAG},
        201: {"model": PlanVersion, "description": "The plan is new.", "headers": ETAG},
        **problems(404, 408, 409, 412, 413),
    },
    openapi_extra=RELEASE_BODY,
)
async def release_solve(
    name: Name, request: Request, context: Shared, store: OwnStore, plans: OwnPlans, if_match: IfMatch
) -> Response:
    """Makes a solve the plan's next version. One that still runs is stopped, if it is released."""
    async with context.intake.json(request) as body:
        wish = await context.process_pool.run(partial(read_release, body, context.settings), size=len(body))
    await fetch_scheduled(store, wish.solve)  # A plant must not be given a solve that is damaged.
    callback_url = wish.callback_url if "callback_url" in wish.model_fields_set else KEEP
    outcome, version = await promptly(
        plans.release, name, wish.solve, force=wish.force, if_match=if_match, callback_url=callback_url
    )
    log.info("solve=%s is in force as version %d of a plan: %s", wish.solve, version.shown.version, outcome)
    return _answer(version, 201 if outcome == "created" else 200)


@router.get("/{name}", response_model=PlanVersion, responses={200: {"headers": ETAG}, **problems(404)})
async def get_plan(
    name: Name,
    context: Shared,
    plans: OwnPlans,
    after: Annotated[int | None, Query(ge=0, description="The version that you have."), BlankIsNone] = None,
    wait: Annotated[float, Query(ge=0, le=60, description="Seconds to wait for a later version.")] = 0,
) -> Response:
    """The version in force."""
    if wait and after is not None:
        await context.waiters.until(
            lambda: plans.in_force(name).shown.version > after, plans.topic(name), wait
        )
    return _answer(await promptly(plans.in_force, name))


@router.delete("/{name}", status_code=204, responses=problems(404, 412))
async def delete_plan(name: Name, plans: OwnPlans, if_match: IfMatch) -> None:
    """Forgets the name and its versions, and cancels the revisions that were to be released. Solves stay."""
    await promptly(plans.delete, name, if_match)
    log.info("a plan was deleted")


@router.get("/{name}/versions", responses=problems(404))
async def list_versions(name: Name, plans: OwnPlans, cursor: Cursor = None, limit: PageSize = 50) -> PlanPage:
    """The plan's versions, newest first."""
    return _page(*await promptly(plans.versions, name, int(cursor) if cursor else None, limit))


@router.post(
    "/{name}/revisions",
    status_code=202,
    response_model=Solve,
    responses={202: {"headers": ACCEPTED_HEADERS}, **problems(404, 408, 409, 413, 429)},
    openapi_extra=PLAN_REVISION_BODY,
)
async def revise_plan(
    name: Name,
    request: Request,
    context: Shared,
    store: OwnStore,
    plans: OwnPlans,
    idempotency_key: IdempotencyKey = None,
) -> Response:
    """Makes a new solve from the version in force. With `release`, that becomes the next version."""

    async def prepare(body: Body) -> Submission:
        version, backlog = await promptly(plans.with_backlog, name)
        parent, plan = (
            await fetch_scheduled(store, version.shown.solve),
            InForce(name, version.id, backlog > 0),
        )
        work = partial(prepare_plan_revision, plan, parent, body, context.settings)
        return await context.process_pool.run(work, size=text_size(body, parent.size))

    subject, receiving = subject_of_plan(name), context.intake.json_or_form(request, OF_A_REVISION)
    return await submit_revision(request, context, store, idempotency_key, subject, receiving, prepare)


def _answer(version: StoredVersion, status: int = 200) -> Response:
    headers = {"ETag": version.etag, **PRIVATE}
    return Response(version.shown.model_dump_json(), status, headers, "application/json")


def _page(items: list[PlanVersion], before: int | None) -> PlanPage:
    return PlanPage(items=items, next_cursor=None if before is None else str(before))
