"""Holds the workers' memory budgets against the limit of the container that they share."""

import logging

from duewindow.resources import PROCESS_MB, budget_that_fits, memory_limit_mb
from duewindow_app.settings import Settings

log = logging.getLogger(__name__)


def within_memory_limit(settings: Settings, workers: int, *, with_api: bool) -> Settings:
    """Lowers the default budget to what fits. One that the operator chose only gets a warning."""
    if not workers:
        return settings
    fitting = budget_that_fits(settings.memory_mb, solves=workers, reserved_mb=PROCESS_MB if with_api else 0)
    if fitting == settings.memory_mb:
        return settings
    shortage = (
        f"The container's {memory_limit_mb()} MB do not hold {workers} x {settings.memory_mb} MB for solves, "
        "with CBC and the service's own processes."
    )
    if "memory_mb" in settings.model_fields_set:
        log.warning(
            "%s Solves may be killed: set DUEWINDOW_MEMORY_MB to %d, or allow more.", shortage, fitting
        )
        return settings
    log.warning("%s The budget of a solve is lowered to %d MB.", shortage, fitting)
    return settings.model_copy(update={"memory_mb": fitting})
