"""What the routes share, and how they ask for it."""

from typing import Annotated

from fastapi import Depends, Request, Security
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from duewindow_app.api.access import Gate
from duewindow_app.api.bodies import Intake
from duewindow_app.api.process_pool import ProcessPool
from duewindow_app.api.waiting import Waiters
from duewindow_app.settings import Settings
from duewindow_worker.store.database import Database
from duewindow_worker.store.plans import Plans
from duewindow_worker.store.solves import Store

_bearer = HTTPBearer(auto_error=False, description="Needed where the operator has set DUEWINDOW_API_KEYS.")


class Context:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.database = Database(settings)
        self.gate = Gate(settings)
        self.intake = Intake(settings.max_body_bytes)
        self.process_pool = ProcessPool()
        self.waiters = Waiters(self.database)


async def _context(request: Request) -> Context:
    context: Context = request.app.state.context
    return context


Shared = Annotated[Context, Depends(_context)]


async def admit(
    request: Request,
    context: Shared,
    bearer: Annotated[HTTPAuthorizationCredentials | None, Security(_bearer)],
) -> Store:
    """Refuses strangers, and gives anyone else their own solves."""
    key = bearer.credentials if bearer else None
    return Store(context.database, context.gate.owner(request.headers, key, request.method))


OwnStore = Annotated[Store, Depends(admit)]


async def _own_plans(store: OwnStore) -> Plans:
    return Plans(store)


OwnPlans = Annotated[Plans, Depends(_own_plans)]
