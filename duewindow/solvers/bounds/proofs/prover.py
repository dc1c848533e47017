"""Gives the stages their turns, by what each has lately gained, until the bound meets the best schedule."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from duewindow.solvers.board import Board
from duewindow.solvers.bounds.proofs.closing_stages import DynamicProgramStage, SublimationStage
from duewindow.solvers.bounds.proofs.completion import blind_completion, completion_from
from duewindow.solvers.bounds.proofs.findings import Findings, Stage
from duewindow.solvers.bounds.proofs.path_stage import PathStage
from duewindow.solvers.bounds.proofs.setup_stage import SetupStage
from duewindow.solvers.bounds.relaxations.interface import Interrupted
from duewindow.solvers.portfolio import Portfolio

TURN = 2_000_000  # work
SCHEDULES_COUNT_MORE = 10  # than bounds, for the same change in cost


class Prover:
    def __init__(self, findings: Findings, search: Stage | None = None, search_share: float = 1) -> None:
        """`search` takes turns with the stages on this thread, and offers its schedules as `search`."""
        self._findings, self._board = findings, findings.board
        self._paths, self._program = PathStage(findings), DynamicProgramStage(findings)
        self._stages: list[Stage] = [
            SetupStage(findings),
            self._paths,
            self._program,
            SublimationStage(findings),
        ]
        self._stages += [search] if search else []
        self._portfolio = Portfolio([1, 1, 1, 1, search_share][: len(self._stages)])

    def steps(self) -> Iterator[int]:
        """Ends when no stage has anything left to try. Yields the work done, in about nanoseconds."""
        with suppress(Interrupted):
            yield from self._try_few_jobs_at_once()
            attempts: dict[int, Iterator[int]] = {}
            while ready := [k for k, stage in enumerate(self._stages) if k in attempts or stage.has_work()]:
                chosen = self._portfolio.choose(ready)
                attempt = attempts.pop(chosen, None) or self._stages[chosen].steps()
                before, spent = _Standing.of(self._board), 0
                for work in attempt:
                    spent += work
                    yield work
                    if spent >= TURN:
                        attempts[chosen] = attempt
                        break
                self._portfolio.record(chosen, spent + 1000, before.gain(_Standing.of(self._board)))
                yield 0

    def _try_few_jobs_at_once(self) -> Iterator[int]:
        """There, the dynamic program is quicker than improving the first prices."""
        findings, size, settings = self._findings, self._findings.problem.size, self._findings.settings
        if size <= settings.few_jobs // 2:
            yield from self._program.run(
                blind_completion(findings.problem, findings.ends()), settings.first_beam_width
            )
        elif size <= settings.few_jobs and (dense := self._paths.relax_once()) and dense.is_complete:
            yield from self._program.run(
                completion_from(dense, findings.prices), 4 * settings.first_beam_width
            )


class _Standing(NamedTuple):
    bound: int
    cutoff: int
    own_gains: int

    @classmethod
    def of(cls, board: Board) -> "_Standing":
        return cls(board.bound.value, board.cutoff, board.saved_by_this_thread)

    def gain(self, later: "_Standing") -> float:
        """As a share of the gap."""
        gain = later.bound - self.bound + SCHEDULES_COUNT_MORE * (later.own_gains - self.own_gains)
        return min(max(gain, 0) / max(self.cutoff - self.bound, 1), 1)
