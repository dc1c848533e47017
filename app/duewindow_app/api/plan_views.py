"""Offers every route below a solve's address below a plan's too, for the solve that is in force."""

import inspect
from collections.abc import Awaitable, Callable, Iterable
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Response
from fastapi.routing import APIRoute

from duewindow_app.api.context import OwnPlans
from duewindow_app.api.plans import Name
from duewindow_app.api.store_calls import promptly
from duewindow_worker.store.plans import StoredVersion

_SOLVE, _PLAN = "/v1/solves/{id}/", "/v1/plans/{name}/"
_NOT_VIEWS = ("cancel", "revisions")  # The solve in force has ended, and a plan has its own revisions.
_SAME = (
    *("methods", "status_code", "dependencies", "description"),
    *("responses", "response_model", "response_class", "openapi_extra"),
)


def plan_views(routers: Iterable[APIRouter]) -> APIRouter:
    views = APIRouter(tags=["plans"])
    for route in (route for router in routers for route in router.routes if isinstance(route, APIRoute)):
        if route.path.startswith(_SOLVE) and (view := route.path.removeprefix(_SOLVE)) not in _NOT_VIEWS:
            same = {part: getattr(route, part) for part in _SAME}
            views.add_api_route(_PLAN + view, _of_plan(route.endpoint), name=f"{route.name}_of_plan", **same)
    return views


async def _in_force(name: Name, plans: OwnPlans) -> StoredVersion:
    return await promptly(plans.in_force, name)


def _of_plan(endpoint: Callable[..., Awaitable[Any]]) -> Callable[..., Awaitable[Any]]:
    """The same endpoint, with its parameter `id` taken from the plan."""

    async def view(id: StoredVersion, **others: object) -> Any:
        answer = await endpoint(id=id.shown.solve, **others)
        if isinstance(answer, Response):
            answer.headers["ETag"] = id.etag  # so that a client knows which version it has read
        return answer

    signature = inspect.signature(endpoint)
    in_force = Annotated[StoredVersion, Depends(_in_force)]
    parameters = [
        each.replace(annotation=in_force) if each.name == "id" else each
        for each in signature.parameters.values()
    ]
    view.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
    return view
