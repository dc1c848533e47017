"""The regular round: it agrees on the shared settings, takes back what dead workers held, and forgets."""

import json
import logging
from datetime import timedelta

from duewindow_worker.settings import SHARED_SETTINGS, WorkerSettings
from duewindow_worker.store.database import Database
from duewindow_worker.store.leases import take_back
from duewindow_worker.store.solves import classify

log = logging.getLogger(__name__)

_DEFAULTS = {name: WorkerSettings.model_fields[name].default for name in SHARED_SETTINGS}


def sweep(database: Database, *, forgets: bool = True) -> None:
    """Any process may call it, and the one that meets a change logs it."""
    agreed, expired, step_back_ms, forgetting = database.transition(
        "sweep",
        own_settings=database.own_settings.model_dump(include=set(SHARED_SETTINGS), exclude_unset=True),
        default_settings=_DEFAULTS,
        forgets=forgets,
    )
    _follow(database, json.loads(agreed))
    if step_back_ms:
        log.warning("Redis's clock went back by %s; leases and callbacks follow it", _span(step_back_ms))
    unclassified, *figures = forgetting
    _log_forgetting(*figures)
    for owner, solve_id in unclassified:
        classify(database, owner, solve_id)
    for solve_id, ticket in expired:
        take_back(database, solve_id.decode(), ticket.decode())


def _follow(database: Database, agreed: dict[str, float]) -> None:
    changed = {name: agreed[name] for name in _DEFAULTS if agreed[name] != getattr(database.settings, name)}
    for name, value in changed.items():
        own = database.own_settings
        is_overruled = name in own.model_fields_set and value != getattr(own, name)
        level = logging.WARNING if is_overruled else logging.INFO
        log.log(level, "DUEWINDOW_%s is %g: the highest that a process has set.", name.upper(), value)
    if changed:
        database.settings = database.settings.model_copy(update=changed)


def _log_forgetting(forgotten: list[bytes], gap_ms: int, overdue_count: int, pause_ms: int) -> None:
    if overdue_count:
        log.warning(
            "Redis's clock is %s past the last sweep, as after a stop, a restore or a step of the clock. "
            "Solves that are now past DUEWINDOW_KEEP_DAYS (%d) will be forgotten in %s.",
            *(_span(gap_ms), overdue_count, _span(pause_ms)),
        )
    for solve_id in forgotten:
        log.info("solve=%s forgotten: it is past DUEWINDOW_KEEP_DAYS", solve_id.decode())


def _span(span_ms: int) -> timedelta:
    return timedelta(seconds=round(span_ms / 1000))
