"""`solve`: from a request to a checked result, with the best so far along the way."""

import math
import threading
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

from duewindow.model import (
    Fault,
    Instance,
    InvalidInput,
    Limits,
    Request,
    Result,
    SolverReport,
    parse_request,
)
from duewindow.model.limits import ALREADY_ADMITTED
from duewindow.resources import budget_that_fits, usable_cores
from duewindow.solvers.kernel_cache import is_compiled
from duewindow.solvers.rehearsal import warm_up
from duewindow.solving.question import solve_question
from duewindow.solving.result import build_result
from duewindow.solving.run import SolveRun

__all__ = ["is_compiled", "solve", "warm_up"]

_WATCH_SECONDS = 0.02
_REPORT_SECONDS = 0.1
_GRACE_SECONDS = 0.5


def solve(
    instance: Instance | Request | Mapping[str, Any],
    *,
    formulation: str | None = None,
    tighten: bool | None = None,
    time_limit: float | None = None,
    gap_limit: float | None = None,
    stall_limit: float | None = None,
    seed: int | None = None,
    initial_sequence: Sequence[str] | Mapping[str, Sequence[str]] | None = None,
    threads: int | None = None,
    memory_mb: int = 2048,
    on_progress: Callable[[Result], None] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """Schedule an instance or a request, given as an object or as its JSON data.

    An option left out has the request's value, or else its default. `on_progress` is called on this
    thread with the best result so far. Setting `stop` ends the solve and keeps that result.
    """
    request = _request_of(
        instance,
        formulation=formulation,
        tighten=tighten,
        time_limit=time_limit,
        gap_limit=gap_limit,
        stall_limit=stall_limit,
        seed=seed,
        initial_sequence=_as_lists(initial_sequence),
    )
    for name, value in (("threads", threads), ("memory_mb", memory_mb)):
        if value is not None and (not isinstance(value, int) or value < 1):
            raise InvalidInput([Fault(pointer=f"/{name}", detail=f"{name} must be a whole number above 0.")])
    warm_up()
    resources = threads or min(2, usable_cores()), budget_that_fits(memory_mb), stop

    def run_to_its_end(
        request: Request, report: Callable[[Result], None] | None = None, **how: Any
    ) -> Result:
        run = SolveRun(request, *resources, **how)
        _watch(run, report)
        return run.result(has_ended=True)

    if request.question:
        result = solve_question(request, request.question, run_to_its_end, stop)
    elif request.instance.jobs:
        result = run_to_its_end(request, on_progress)
    else:
        result = _with_nothing_to_plan(request.instance)
    if on_progress:
        on_progress(result)
    return result


def _with_nothing_to_plan(instance: Instance) -> Result:
    idle: list[list[int]] = [[] for _ in instance.lines]
    solver = SolverReport(stop_reason="proof", note="No job is waiting.")
    return build_result(
        instance, plan=idle, ends=idle, lower_bound=0, infeasible_reason=None, solver=solver, seconds=0
    )


def _as_lists(order: Sequence[str] | Mapping[str, Sequence[str]] | None) -> object:
    if isinstance(order, Mapping):
        return {line: ids if isinstance(ids, str) else _as_lists(ids) for line, ids in order.items()}
    return list(order) if isinstance(order, Iterable) else order


def _request_of(given: Instance | Request | Mapping[str, Any], **options: object) -> Request:
    if isinstance(given, Request):
        fields = {name: getattr(given, name) for name in given.model_fields_set}
    else:
        fields = dict(given) if isinstance(given, Mapping) and "instance" in given else {"instance": given}
    fields |= {name: value for name, value in options.items() if value is not None}
    return parse_request(fields, Limits() if isinstance(given, Mapping) else ALREADY_ADMITTED)


def _watch(run: SolveRun, on_progress: Callable[[Result], None] | None) -> None:
    """The method works on another thread, so that this one can report and keep time."""
    board, pool = run.board, ThreadPoolExecutor(1, "solve")
    method = pool.submit(run.apply_method)
    reported, next_report, give_up_at = (math.inf, 0), 0.0, math.inf
    try:
        while not wait([method], _WATCH_SECONDS).done:
            now = time.monotonic()
            run.interrupt_what_has_halted()
            if board.halted:
                give_up_at = min(give_up_at, now + _GRACE_SECONDS)
            if now > give_up_at and run.may_be_left:
                pool.shutdown(wait=False)  # a long kernel is still running, and ends by itself
                return
            news = (board.incumbent.cost if board.incumbent else math.inf, board.bound.value)
            if on_progress and news != reported and now >= next_report and not board.infeasible:
                on_progress(run.result(has_ended=False))
                reported, next_report = news, now + max(_REPORT_SECONDS, 10 * (time.monotonic() - now))
    except BaseException:
        board.deadline, board.interrupt[0] = -math.inf, True
        pool.shutdown()
        raise
    pool.shutdown()
    method.result()
