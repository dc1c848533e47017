"""One solve: applies the request's method to a board, and turns the board into checked results."""

import math
import threading
import time
from functools import partial

import numpy as np

from duewindow.analysis.best_times import steadied
from duewindow.analysis.conflicts import explain, plain_conflict
from duewindow.analysis.layout import Timed, positions_of
from duewindow.check import check
from duewindow.model import Instance, Request, Result, SolverReport, StopReason
from duewindow.solvers.board import Board, Incumbent
from duewindow.solvers.compiler import compile_problem
from duewindow.solvers.engine import optimise
from duewindow.solvers.milp.cbc_solve import MilpReport, is_small_enough, run_milp
from duewindow.solvers.milp.fit import require_fit
from duewindow.solvers.problem import Sequences
from duewindow.solvers.reduction import reduce
from duewindow.solvers.search.starts import by_due_date, with_new_jobs
from duewindow.solvers.settings import EngineSettings
from duewindow.solving.result import build_result

_EXPLAIN_SECONDS = 5.0
_CONTRADICTED = (
    "A schedule contradicted the bound of the {}. That is a bug in duewindow, so no bound is given. "
    "The schedule itself has been checked."
)


class SolveRun:
    def __init__(
        self,
        request: Request,
        threads: int,
        memory_mb: int,
        stop: threading.Event | None,
        *,
        seconds_once_found: float = math.inf,  # an earlier time limit, which holds once there is a schedule
        explains: bool = True,
    ) -> None:
        self._started = time.monotonic()
        self._deadline_once_found, self._explains = self._started + seconds_once_found, explains
        require_fit(request, memory_mb)
        problem, deadline = compile_problem(request.instance.scaled), self._started + request.time_limit
        self.board = Board(
            problem,
            deadline=deadline,
            time_limit=request.time_limit,
            gap_limit=request.gap_limit,
            stall_limit=request.stall_limit or math.inf,
            stop=stop,
        )
        self._request, self._memory_mb = request, memory_mb
        self._settings = EngineSettings.within(memory_mb, problem.size, request.seed, threads)
        self._milp_report = MilpReport()
        self._conflict: str | None = None
        self._trial: Board | None = None  # of a part of the instance, while a conflict is narrowed down

    @property
    def may_be_left(self) -> bool:
        """Whether the board holds the whole result, so that nobody need wait for the method to return."""
        return self._request.formulation == "auto" and self.board.incumbent is not None

    def interrupt_what_has_halted(self) -> None:
        if self.board.incumbent:
            self.board.deadline = min(self.board.deadline, self._deadline_once_found)
        for board in (self.board, self._trial):
            if board and board.halted:
                board.interrupt[0] = True

    def apply_method(self) -> None:
        board, request = self.board, self._request
        self._conflict = plain_conflict(request.instance)
        if self._conflict:
            board.offer_bound(board.cutoff, "rules")
            if request.formulation != "auto":
                self._milp_report = MilpReport(note="CBC did not run: the rules conflict.")
            return
        hint = self._offer_first_plans()
        if request.formulation == "auto":
            optimise(board, self._settings, hint)
        else:
            fits = partial(is_small_enough, board.problem, request.formulation, self._memory_mb)
            reduction = reduce(board, self._settings, hint, fits) if request.tighten else None
            self._milp_report = run_milp(
                board.problem, board, request.formulation, reduction, self._memory_mb
            )
        if board.infeasible and not self._explains:
            self._conflict = "No order of the jobs keeps every rule."
        elif board.infeasible:
            self._conflict = explain(request.instance, self._proves_infeasible, self._explaining_seconds())

    def result(self, *, has_ended: bool) -> Result:
        stop_reason = self._stop_reason() if has_ended else None  # first, as a proof may come in between
        bound, best, problem = self.board.bound, self.board.incumbent, self.board.problem
        solver = SolverReport(
            found_by=best.found_by if best else None,
            proved_by=bound.proved_by,
            stop_reason=stop_reason,
            **self._milp_report._asdict(),
        )
        if contradiction := self.board.contradiction:
            solver.note = " ".join(
                filter(None, (solver.note, _CONTRADICTED.format(contradiction.bound.proved_by)))
            )
        plan, ends, resets = zip(*self._on_the_clock(best, has_ended), strict=True) if best else [None] * 3
        result = build_result(
            self._request.instance,
            plan=plan,
            ends=ends,
            resets=resets,
            lower_bound=bound.value * problem.cost_step,
            infeasible_reason=self._conflict,
            solver=solver,
            seconds=time.monotonic() - self._started,
        )
        check(self._request.instance, result)
        return result

    def _on_the_clock(self, best: Incumbent, has_ended: bool) -> list[Timed]:
        timed = {
            line: Timed(jobs.tolist(), self.board.problem.clock_ends(line, ends), resets.tolist())
            for line, (jobs, ends, resets) in enumerate(
                zip(best.sequences, best.ends, best.resets, strict=True)
            )
        }
        if has_ended:  # it takes too long for every report
            timed = steadied(self._request.instance, timed)
        return list(timed.values())

    def _offer_first_plans(self) -> Sequences | None:
        """The caller's plan goes first, as only a cheaper one replaces it. Returns it, completed."""
        board, request = self.board, self._request
        in_due_order, hint = by_due_date(board.problem), None
        given = request.initial_sequence
        if given or (given is not None and board.problem.is_optional.all()):  # skipping all is a plan too
            known = [np.array(jobs, np.int64) for jobs in positions_of(request.instance, given)]
            hint = with_new_jobs(board.problem, known, in_due_order)
            board.offer_sequences(hint, "initial_sequence")
        if request.formulation == "auto" or request.tighten:
            board.offer_sequences(in_due_order, "search")
        return hint

    def _explaining_seconds(self) -> float:
        return max(0.3, min(_EXPLAIN_SECONDS, self.board.seconds_left))

    def _proves_infeasible(self, part: Instance) -> bool:
        if self.board.stop.is_set():
            return False
        deadline = time.monotonic() + self._explaining_seconds() / 5
        board = Board(compile_problem(part.scaled), deadline=deadline, stop=self.board.stop)
        self._trial = board
        optimise(board, self._settings)
        return board.infeasible

    def _stop_reason(self) -> StopReason:
        board = self.board
        if board.closed:
            return "proof"
        if board.within_gap_limit:
            return "gap_limit"
        if board.stop.is_set():
            return "stopped"
        if board.has_stalled and board.seconds_left > 0:
            return "stall_limit"
        return "time_limit" if board.seconds_left <= 0 else "exhausted"
