"""The regular round that takes back what dead workers held, and forgets old solves."""

import logging
from datetime import timedelta

from duewindow_worker.store.database import Database, milliseconds
from duewindow_worker.store.leases import take_back

log = logging.getLogger(__name__)


def sweep(database: Database) -> None:
    """Any process may call it, and the one that meets a change logs it."""
    settings = database.settings
    expired, forgotten, step_ms, overdue_count, pause_ms = database.transition(
        "sweep",
        lease_ms=milliseconds(settings.lease_seconds),
        keep_ms=milliseconds(settings.keep_days * 24 * 3600),
    )
    if step_ms < 0:
        log.warning("Redis's clock went back by %s; leases and callbacks follow it", _span(-step_ms))
    if step_ms > 0 and overdue_count:
        log.warning(
            "Redis's clock is %s past the last sweep, as after a stop, a restore or a step of the clock. "
            "Solves that are now past DUEWINDOW_KEEP_DAYS (%d) will be forgotten in %s.",
            *(_span(step_ms), overdue_count, _span(pause_ms)),
        )
    for solve_id in forgotten:
        log.info("solve=%s forgotten: it is past DUEWINDOW_KEEP_DAYS", solve_id.decode())
    for solve_id, ticket in expired:
        take_back(database, solve_id.decode(), ticket.decode())


def _span(span_ms: int) -> timedelta:
    return timedelta(seconds=round(span_ms / 1000))
