"""What the prover's stages pass on to each other."""

from collections.abc import Callable, Iterator
from itertools import count, takewhile
from typing import Protocol

import numpy as np

from duewindow.solvers.board import Board
from duewindow.solvers.bounds.prices.first_prices import first_prices
from duewindow.solvers.bounds.relaxations.dense import DenseRelaxation
from duewindow.solvers.bounds.relaxations.end_ranges import EndRanges, affordable_ends
from duewindow.solvers.bounds.relaxations.interface import Prices
from duewindow.solvers.cost_ranges import least_costs
from duewindow.solvers.problem import Plan
from duewindow.solvers.settings import EngineSettings


class Stage(Protocol):
    """One way to narrow the gap."""

    def has_work(self) -> bool:
        """Whether `steps` could get anywhere now. What the other stages find can change that."""

    def steps(self) -> Iterator[int]:
        """One attempt, in short steps. Yields the work done since the last yield, in about nanoseconds."""


class Findings:
    """With `keep_ties`, pruning also keeps every schedule that is as cheap as the incumbent."""

    def __init__(
        self,
        board: Board,
        settings: EngineSettings,
        suggest: Callable[[Plan], None],
        *,
        keep_ties: bool = False,
    ) -> None:
        self.board, self.problem, self.settings = board, board.problem, settings
        self.suggest, self.keep_ties = suggest, keep_ties
        # The board interrupts once it is closed, but the ties are still to be sorted out then.
        self.interrupt = np.zeros(1, np.bool_) if keep_ties else board.interrupt
        job_prices, self.time_price = first_prices(self.problem, board.incumbent)
        self.prices = Prices(job_prices)
        self.least_costs = least_costs(self.problem)
        self.least_setups = 0  # what any schedule pays beside its jobs' costs: setups, finishing and skips
        self.dense: DenseRelaxation | None = None  # the last whose ascent has ended, and `prices` are its
        self.is_refined = False  # no finer relaxation is to come
        self._live_ends: list[EndRanges] | None = None

    @property
    def cutoff(self) -> int:
        return self.board.cutoff + self.keep_ties

    def ends(self) -> list[EndRanges]:
        """By group of alike lines: when each job can still end."""
        problem = self.problem
        ends = [
            affordable_ends(
                problem, problem.lines[lines[0]], self.cutoff, self.least_setups, self.least_costs
            )
            for lines in problem.alike
        ]
        return [own.within(live) for own, live in zip(ends, self._live_ends or ends, strict=True)]

    def publish(self, dense: DenseRelaxation, prices: Prices) -> None:
        self.dense, self.prices = dense, prices
        if dense.is_complete:
            self._live_ends = [group.live_ends() for group in dense.groups]


def growing(first: int, most: int) -> list[int]:
    return [*takewhile(lambda size: size < most, (first * 4**power for power in count())), most]
