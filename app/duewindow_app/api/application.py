"""Builds the FastAPI application and runs it, with the tasks that live beside the routes."""

import asyncio
import contextlib
import gc
import socket
from collections.abc import AsyncIterator

import uvicorn
from fastapi import FastAPI
from fastapi_offline import FastAPIOffline
from redis import RedisError

from duewindow.version import VERSION
from duewindow_app import web
from duewindow_app.api import checks, exports, operations, plans, questions, revisions, solves
from duewindow_app.api.context import Context
from duewindow_app.api.description import DESCRIPTION, complete_schema
from duewindow_app.api.middleware import HeadAsGet, Lingering, UnderPrefix
from duewindow_app.api.plan_views import plan_views
from duewindow_app.api.problems import answer_errors_as_problems
from duewindow_app.settings import Settings
from duewindow_worker.callbacks import deliver_callbacks
from duewindow_worker.store.database import Database
from duewindow_worker.store.sweeping import sweep
from duewindow_worker.store.troubles import TroubleLog


def create_app(settings: Settings) -> FastAPI:
    app = FastAPIOffline(
        title="duewindow",
        version=VERSION,
        description=DESCRIPTION,
        lifespan=_background_tasks,
        redoc_url=None,  # ReDoc fetches a logo from the internet.
        swagger_ui_parameters={"validatorUrl": None},
        generate_unique_id_function=lambda route: route.name,
        redirect_slashes=False,
    )
    app.state.context = Context(settings)
    answer_errors_as_problems(app)
    app.add_middleware(HeadAsGet)
    if settings.url_prefix:
        app.add_middleware(UnderPrefix, prefix=settings.url_prefix)
    app.add_middleware(Lingering)  # The last one added is the outermost, so it sees every answer.
    routers = [routes.router for routes in (solves, revisions, exports, plans, checks, operations)]
    for router in (*routers, questions.router, plan_views(routers)):
        app.include_router(router)
    web.mount(app)
    complete_schema(app)
    return app


def run_api(settings: Settings, listener: socket.socket) -> None:
    app = create_app(settings)

    class Server(uvicorn.Server):
        async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
            app.state.context.waiters.dismiss()  # Otherwise uvicorn waits for them to finish waiting.
            await super().shutdown(sockets)

    config = uvicorn.Config(
        app,
        loop="asyncio",
        ws="none",
        log_config=None,
        access_log=False,
        server_header=False,
        timeout_keep_alive=75,  # Longer than clients and proxies keep idle connections, so they close first.
        timeout_graceful_shutdown=3,
    )
    gc.freeze()  # A full collection over all that is imported would show as a slow poll.
    Server(config).run([listener])


@contextlib.asynccontextmanager
async def _background_tasks(app: FastAPI) -> AsyncIterator[None]:
    context: Context = app.state.context
    work = (_keep_sweeping(context.database), deliver_callbacks(context.database), context.waiters.listen())
    tasks = [asyncio.create_task(coroutine) for coroutine in work]
    yield
    for task in tasks:
        task.cancel()
    await asyncio.wait(tasks, timeout=1)
    context.process_pool.close()


async def _keep_sweeping(database: Database) -> None:
    """Workers sweep too. This sweep keeps states true while there are none."""
    troubles = TroubleLog()
    while True:
        try:
            await asyncio.to_thread(sweep, database)
            troubles.note_recovery()
        except RedisError as error:
            troubles.note(error)
        await asyncio.sleep(database.settings.pulse_seconds)
