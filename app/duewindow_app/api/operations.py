"""The routes for operators and their probes. They need no key, and say nothing about any one solve."""

from typing import Literal

from fastapi import APIRouter, Request, Response
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4
from pydantic import BaseModel
from redis import RedisError

from duewindow_app.api.context import Shared
from duewindow_app.api.description import file_of
from duewindow_app.api.metrics import exposition
from duewindow_app.api.problems import problems, unavailable
from duewindow_app.api.store_calls import promptly
from duewindow_worker.store.census import take_census

router = APIRouter(tags=["operations"])


class Health(BaseModel):
    status: Literal["alive"]


class Readiness(BaseModel):
    status: Literal["ready"]
    workers: int


@router.get("/healthz")
async def get_health() -> Health:
    """The API is alive, whatever the state of Redis and the workers."""
    return Health(status="alive")


@router.get("/readyz", responses=problems(503))
async def get_readiness(context: Shared) -> Readiness:
    """Redis takes solves, and there is a worker for each. Otherwise `detail` says what is missing."""
    await promptly(context.database.transition, "probe")
    census = await promptly(take_census, context.database)
    if census.workers_ready and census.unreadable:
        raise unavailable(
            f"No worker can read {census.unreadable} of the queued solves, which need a newer release. "
            "They wait until a worker is upgraded, and the others are solved."
        )
    if census.workers_ready:
        return Readiness(status="ready", workers=census.workers_ready)
    if census.workers_compiling:
        raise unavailable(
            "No worker is ready: the solver is compiling, which takes a minute or two, once a machine. "
            "Solves are accepted and wait."
        )
    raise unavailable("No worker is present. Solves are accepted and wait.")


@router.get("/metrics", response_class=Response, responses={**file_of("text/plain"), **problems(403)})
async def get_metrics(request: Request, context: Shared) -> Response:
    """Prometheus metrics of the whole service: every API gives the same."""
    context.gate.refuse_other_sites(request.headers)
    try:
        census = await promptly(take_census, context.database)
    except RedisError:
        census = None
    return Response(exposition(census), media_type=CONTENT_TYPE_PLAIN_0_0_4)
