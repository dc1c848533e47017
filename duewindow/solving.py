"""`solve`: from a request to a checked result, with the best so far along the way."""

import math
import os
import sys
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

import numpy as np

from duewindow.check import check
from duewindow.conflicts import explain, plain_conflict
from duewindow.model import (
    Fault,
    Instance,
    InvalidInput,
    Limits,
    Request,
    Result,
    SolverReport,
    StopReason,
    parse_request,
)
from duewindow.schedule import build_result
from duewindow.solvers.board import Board
from duewindow.solvers.engine import optimise
from duewindow.solvers.kernel_cache import is_compiled
from duewindow.solvers.milp.fit import require_fit
from duewindow.solvers.milp.run import MilpReport, run_milp
from duewindow.solvers.problem import Ints, compile_problem
from duewindow.solvers.reduction import reduce
from duewindow.solvers.rehearsal import warm_up
from duewindow.solvers.search.starts import completed, due_date_order, respect_precedence
from duewindow.solvers.settings import EngineSettings

__all__ = ["is_compiled", "solve", "warm_up"]

_WATCH_SECONDS = 0.02
_REPORT_SECONDS = 0.1
_EXPLAIN_SECONDS = 5.0
_ALREADY_ADMITTED = Limits(
    max_jobs=sys.maxsize, max_time_limit=math.inf
)  # under limits of the caller's choice


def solve(
    instance: Instance | Request | Mapping[str, Any],
    *,
    formulation: str | None = None,
    tighten: bool | None = None,
    time_limit: float | None = None,
    gap_limit: float | None = None,
    seed: int | None = None,
    initial_sequence: Sequence[str] | None = None,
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
        seed=seed,
        initial_sequence=None if initial_sequence is None else list(initial_sequence),
    )
    for name, value in (("threads", threads), ("memory_mb", memory_mb)):
        if value is not None and (not isinstance(value, int) or value < 1):
            raise InvalidInput([Fault(pointer=f"/{name}", detail=f"{name} must be a whole number above 0.")])
    warm_up()
    run = _Run(request, threads or min(2, os.cpu_count() or 1), memory_mb, stop)
    return run.to_the_end(on_progress)


def _request_of(given: Instance | Request | Mapping[str, Any], **options: object) -> Request:
    if isinstance(given, Request):
        fields = {name: getattr(given, name) for name in given.model_fields_set}
    else:
        fields = dict(given) if isinstance(given, Mapping) and "instance" in given else {"instance": given}
    fields |= {name: value for name, value in options.items() if value is not None}
    return parse_request(fields, Limits() if isinstance(given, Mapping) else _ALREADY_ADMITTED)


class _Run:
    """One solve. Its method works on another thread, so that this one can report and keep time."""

    def __init__(self, request: Request, threads: int, memory_mb: int, stop: threading.Event | None) -> None:
        self._started = time.monotonic()
        require_fit(request, memory_mb)
        self._request, self._memory_mb = request, memory_mb
        problem = compile_problem(request.instance.scaled)
        self._settings = EngineSettings.within(memory_mb, problem.size, request.seed, threads)
        self._board = Board(
            problem, deadline=self._started + request.time_limit, gap_limit=request.gap_limit, stop=stop
        )
        self._reason: str | None = None

    def to_the_end(self, on_progress: Callable[[Result], None] | None) -> Result:
        board = self._board
        with ThreadPoolExecutor(1, "solve") as pool:
            method = pool.submit(self._apply_method)
            try:
                reported, next_report = (None, 0), 0.0
                while not wait([method], _WATCH_SECONDS).done:
                    board.interrupt[0] |= board.halted
                    news = (board.incumbent and board.incumbent.cost, board.bound.value)
                    if (
                        on_progress
                        and news != reported
                        and time.monotonic() >= next_report
                        and not board.infeasible
                    ):
                        began = time.monotonic()
                        on_progress(self._result(MilpReport(), None))
                        reported, next_report = (
                            news,
                            began + max(_REPORT_SECONDS, 10 * (time.monotonic() - began)),
                        )
            except BaseException:
                board.deadline, board.interrupt[0] = -math.inf, True
                raise
        result = self._result(method.result(), self._stop_reason())
        if on_progress:
            on_progress(result)
        return result

    def _apply_method(self) -> MilpReport:
        board, request = self._board, self._request
        if reason := plain_conflict(request.instance):
            self._reason = reason
            board.offer_bound(board.cutoff, "rules")
            return MilpReport(
                note=None if request.formulation == "auto" else "CBC did not run: the rules conflict."
            )
        report, hint = MilpReport(), self._offer_first_orders()
        if request.formulation == "auto":
            optimise(board, self._settings, hint)
        else:
            reduction = reduce(board, self._settings, hint) if request.tighten else None
            report = run_milp(board.problem, board, request.formulation, reduction, self._memory_mb)
        if board.infeasible:
            self._reason = explain(request.instance, self._proves_infeasible, self._explaining_seconds())
        return report

    def _offer_first_orders(self) -> Ints | None:
        """The caller's order goes first, as only a cheaper one replaces it. Returns it, completed."""
        board, request = self._board, self._request
        by_due_date, hint = respect_precedence(board.problem, due_date_order(board.problem)), None
        if request.initial_sequence:
            index = {name: job for job, name in enumerate(request.instance.scaled.ids)}
            known = np.array([index[name] for name in request.initial_sequence if name in index], np.int64)
            hint = respect_precedence(board.problem, completed(known, by_due_date))
            board.offer_sequence(hint, "initial_sequence")
        if request.formulation == "auto" or request.tighten:
            board.offer_sequence(by_due_date, "search")
        return hint

    def _explaining_seconds(self) -> float:
        return max(0.3, min(_EXPLAIN_SECONDS, self._board.seconds_left))

    def _proves_infeasible(self, part: Instance) -> bool:
        if self._board.stop.is_set():
            return False
        deadline = time.monotonic() + self._explaining_seconds() / 5
        board = Board(compile_problem(part.scaled), deadline=deadline, stop=self._board.stop)
        optimise(board, self._settings)
        return board.infeasible

    def _stop_reason(self) -> StopReason:
        board = self._board
        if board.closed:
            return "proof"
        if board.within_gap_limit:
            return "gap_limit"
        if board.stop.is_set():
            return "stopped"
        return "time_limit" if board.seconds_left <= 0 else "exhausted"

    def _result(self, report: MilpReport, stop_reason: StopReason | None) -> Result:
        bound, best, problem = self._board.bound, self._board.incumbent, self._board.problem
        result = build_result(
            self._request.instance,
            sequence=best.sequence.tolist() if best else None,
            ends=problem.clock_ends(best.ends) if best else None,
            lower_bound=bound.value * problem.cost_step,
            infeasible_reason=self._reason,
            solver=SolverReport(
                found_by=best and best.found_by,
                proved_by=bound.proved_by,
                stop_reason=stop_reason,
                **report._asdict(),
            ),
            seconds=time.monotonic() - self._started,
        )
        check(self._request.instance, result)
        return result
