"""A solve that has a schedule, together with its request, for the routes that need both."""

from dataclasses import dataclass

from duewindow.model import Request, Result
from duewindow_app.api.problems import Refusal
from duewindow_app.api.store_calls import promptly
from duewindow_worker.store.records import SolveSummary, read_result
from duewindow_worker.store.solves import NoSuchSolve, Store
from duewindow_worker.store.submission import unpack


@dataclass(frozen=True)
class ScheduledSolve:
    """It stays bytes until it has reached the process that works on it."""

    summary: SolveSummary
    packed_request: bytes
    result: bytes

    @property
    def size(self) -> int:
        return len(self.packed_request) + len(self.result)

    def unpacked(self) -> tuple[Request, Result]:
        return unpack(self.packed_request), read_result(self.result)


async def fetch_scheduled(store: Store, solve_id: str, called: str = "the solve") -> ScheduledSolve:
    solve = await promptly(store.get, solve_id)
    summary = solve.summary
    if solve.result is None or summary.objective is None:
        status = f" with status {summary.status}" if summary.status else ""
        raise Refusal(409, f"There is no schedule: {called} is {summary.state}{status}.")
    return ScheduledSolve(summary, await promptly(store.packed_request, solve_id), solve.result)


async def fetch_earlier(store: Store, solve_id: str) -> ScheduledSolve:
    """The solve to compare with. A refusal says that it is about this one of the two solves."""
    try:
        return await fetch_scheduled(store, solve_id, "the solve to compare with")
    except NoSuchSolve:
        detail = "You have no such solve to compare with. It may have been deleted, or have expired."
        raise Refusal(404, detail) from None
