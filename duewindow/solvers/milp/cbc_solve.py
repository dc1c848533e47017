"""Has CBC solve a formulation, and passes on to the board as much of its answer as can be trusted."""

import math
from contextlib import closing
from typing import NamedTuple

import numpy as np

from duewindow.solvers.board import Board
from duewindow.solvers.milp.domains import printed_space, reduced_space
from duewindow.solvers.milp.estimate import LARGEST_TRUSTED_OBJECTIVE, estimate
from duewindow.solvers.milp.messages import Bounded, Failed, Finished, Found, Message, Solved, Started, Task
from duewindow.solvers.milp.process import run_cbc
from duewindow.solvers.milp.space import Space
from duewindow.solvers.problem import Problem
from duewindow.solvers.reduction import Reduction

_METHOD = "cbc"
_OUT_OF_TIME = "CBC did not run: the solve ended before the model was built."


class MilpReport(NamedTuple):
    cbc_ran: bool = False
    cbc_status: str | None = None
    variables: int | None = None
    constraints: int | None = None
    note: str | None = None


def run_milp(
    problem: Problem, board: Board, formulation: str, reduction: Reduction | None, memory_mb: int
) -> MilpReport:
    """Blocks until CBC ends or the board halts. Without a reduction, the model is as printed."""
    if board.halted:
        return MilpReport(note=_OUT_OF_TIME)
    space = printed_space(problem) if reduction is None else reduced_space(problem, *reduction)
    if space is None:
        if board.incumbent is None:
            board.offer_bound(board.cutoff, "rules")
        return MilpReport(note="CBC did not run: some job has no time or place left in the model.")
    if objection := estimate(formulation, space).objection(memory_mb):
        return MilpReport(note=f"CBC did not run, as the model is too large: {objection}.")

    referee = Referee(board, space.unavoidable_cost)
    task = Task(formulation, space, _warm_start(board, space), memory_mb)
    with closing(run_cbc(task, lambda: board.halted)) as messages:
        for message in messages:
            referee.hear(message)
    return referee.report


def is_small_enough(problem: Problem, formulation: str, memory_mb: int, reduction: Reduction) -> bool:
    space = reduced_space(problem, *reduction)
    return space is None or not estimate(formulation, space).objection(memory_mb)


def _warm_start(board: Board, space: Space) -> tuple[list[int], list[int]] | None:
    if (best := board.incumbent) is None:
        return None
    (sequence,), (ends,) = best.sequences, best.ends
    return sequence.tolist(), (ends - space.duration[sequence] - space.zero).tolist()


class Referee:
    """Believes CBC's bounds until a known schedule contradicts one, and from then on none of them."""

    def __init__(self, board: Board, unavoidable_cost: int) -> None:
        self.report = MilpReport(note=_OUT_OF_TIME)
        self._board, self._constant = board, unavoidable_cost
        self._bound_before = board.bound
        self._highest_claim = 0
        self._trusted = True

    def hear(self, message: Message) -> None:
        match message:
            case Started(variables, constraints):
                self.report = MilpReport(True, "STOPPED", variables, constraints)
            case Found(sequence):
                self._board.offer_sequences([np.array(sequence)], _METHOD)
                self._cross_check()
            case Bounded(bound) if abs(bound) <= LARGEST_TRUSTED_OBJECTIVE:  # CBC says 1e308 for "none"
                self._claim(math.ceil(bound - 0.05 - 1e-6 * abs(bound)) + self._constant, is_final=False)
            case Solved(objective):
                self._conclude("OPTIMAL", objective)
            case Finished(status, objective):
                self.report = self.report._replace(cbc_status=status)
                self._conclude(status, objective)
            case Failed(cause):
                note = f"CBC failed: {cause}. The schedule and bound are the best known before that."
                self.report = self.report._replace(cbc_status="ERROR", note=note)

    def _conclude(self, status: str, objective: float | None) -> None:
        """The bound that comes with any other status can be false."""
        if status == "OPTIMAL" and objective is not None:
            self._claim(math.ceil(objective - 0.95) + self._constant, is_final=True)  # CBC's gap is 0.9
        elif status == "INFEASIBLE":
            self._claim(self._board.cutoff + (self._board.incumbent is not None), is_final=True)

    def _claim(self, bound: int, *, is_final: bool) -> None:
        self._highest_claim = max(self._highest_claim, bound)
        self._cross_check()
        if self._trusted and (is_final or bound < self._board.cutoff):
            self._board.offer_bound(bound, _METHOD, is_ours=False)

    def _cross_check(self) -> None:
        if self._trusted and self._board.incumbent and self._highest_claim > self._board.cutoff:
            self._trusted = False
            if self._board.bound.proved_by in (_METHOD, None):
                self._board.bound = self._bound_before
            note = "A known schedule contradicts a claim of CBC's, so none of its bounds is used."
            self.report = self.report._replace(note=note)
