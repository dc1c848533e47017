"""Gives the stages their turns, by what each has lately gained, until the bound meets the best schedule."""

from collections.abc import Iterator
from contextlib import suppress

from duewindow.solvers.board import Board
from duewindow.solvers.bounds.proofs.closing_stages import DynamicProgramStage, SublimationStage
from duewindow.solvers.bounds.proofs.findings import Findings, Stage
from duewindow.solvers.bounds.proofs.guided_stage import GuidedBeamStage
from duewindow.solvers.bounds.proofs.path_stage import PathStage
from duewindow.solvers.bounds.proofs.setup_stage import LoadStage, SetupStage
from duewindow.solvers.bounds.relaxations.interface import Interrupted
from duewindow.solvers.portfolio import Portfolio

TURN = 5_000_000  # work
FIRST_TURN = 60_000_000  # enough for a small proof
NEGLIGIBLE = 0.2  # of the gap
SCHEDULES_COUNT_MORE = 10  # than bounds, for the same change in cost


def relaxing_stages(findings: Findings) -> list[Stage]:
    """They share the relaxation's tables, so they must run on one thread."""
    return [
        stage(findings) for stage in (SetupStage, PathStage, LoadStage, GuidedBeamStage, SublimationStage)
    ]


def all_stages(findings: Findings) -> list[Stage]:
    return [DynamicProgramStage(findings), *relaxing_stages(findings)]


def take_turns(board: Board, stages: list[Stage]) -> Iterator[int]:
    """Ends when no stage has anything left to try. Yields the work done, in about nanoseconds."""
    portfolio, attempts = Portfolio(len(stages), NEGLIGIBLE), dict[int, Iterator[int]]()
    with suppress(Interrupted):
        while ready := [k for k, stage in enumerate(stages) if k in attempts or stage.has_work()]:
            chosen = portfolio.choose(ready)
            attempt = attempts.pop(chosen, None) or stages[chosen].steps()
            gap, before, spent = board.cutoff - board.bound.value, _progress(board), 0
            for work in attempt:
                spent += work
                yield work
                if spent >= (TURN if portfolio.work else FIRST_TURN):
                    attempts[chosen] = attempt
                    break
            gain = min((_progress(board) - before) / max(gap, 1), 1)
            portfolio.record(chosen, spent + 1000, gain, stages[chosen].share)
            yield 0


def _progress(board: Board) -> int:
    saved, raised = board.gains_of_this_thread()
    return SCHEDULES_COUNT_MORE * saved + raised
