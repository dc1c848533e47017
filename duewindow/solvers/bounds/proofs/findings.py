"""What the prover's stages pass on to each other."""

from collections.abc import Iterator
from functools import cached_property
from itertools import count, takewhile
from typing import Protocol

import numpy as np

from duewindow.solvers.arrays import Ints
from duewindow.solvers.board import Board
from duewindow.solvers.bounds.dynamic_program.completion import Completion, completion_from
from duewindow.solvers.bounds.dynamic_program.label_dominance import Handicaps, handicaps_of
from duewindow.solvers.bounds.prices.first_prices import FirstPrices, first_prices
from duewindow.solvers.bounds.relaxations.dense.clusters import find_clusters
from duewindow.solvers.bounds.relaxations.dense.line_paths import Shape
from duewindow.solvers.bounds.relaxations.dense.relaxation import DenseRelaxation
from duewindow.solvers.bounds.relaxations.dense.sizing import Sizing
from duewindow.solvers.bounds.relaxations.end_ranges import EndRanges, affordable_ends
from duewindow.solvers.bounds.relaxations.interface import Prices
from duewindow.solvers.settings import EngineSettings
from duewindow.solvers.suggestions import Suggestions

MOST_COMPARISONS = 300_000_000  # to find the handicaps
SMALL_PROBLEM = 40  # jobs


class Stage(Protocol):
    """One way to narrow the gap."""

    @property
    def share(self) -> float:
        """Of its thread's work, beside other stages that gain as much."""

    def has_work(self) -> bool:
        """Whether `steps` could get anywhere now. What the other stages find can change that."""

    def steps(self) -> Iterator[int]:
        """One attempt, in short steps. Yields the work done since the last yield, in about nanoseconds."""


class Findings:
    """With `keep_ties`, pruning also keeps every schedule that is as cheap as the incumbent.

    Only one thread may use `dense` and `prices`. The rest is replaced, never changed, so any may read it.
    """

    def __init__(self, board: Board, settings: EngineSettings, *, keep_ties: bool = False) -> None:
        self.board, self.problem, self.settings, self.keep_ties = board, board.problem, settings, keep_ties
        # The board interrupts once it is closed, but the ties are still to be sorted out then.
        self.interrupt = np.zeros(1, np.bool_) if keep_ties else board.interrupt
        self.suggestions = Suggestions()
        self.least_setups = 0  # what any schedule pays beside its jobs' costs: setups, finishing and skips
        self.is_bounding_setups = False
        self.dense: DenseRelaxation | None = None  # the last whose ascent has ended, and `prices` are its
        self.completion: Completion | None = None  # from the last complete one
        self.ascent_work = 0
        self.is_refined = False  # no finer relaxation is to come
        self._live_ends: list[EndRanges] | None = None

    @property
    def cutoff(self) -> int:
        return self.board.cutoff + self.keep_ties

    @property
    def gap(self) -> float:
        return 1 - self.board.bound.value / max(self.board.cutoff, 1)

    @property
    def awaits_the_setups(self) -> bool:
        """With few jobs their bound comes at once, and may narrow every job's ends a great deal."""
        return self.is_bounding_setups and self.problem.size <= SMALL_PROBLEM

    @property
    def can_run_beams(self) -> bool:
        return self.problem.size**3 * len(self.problem.alike) <= MOST_COMPARISONS

    @cached_property
    def prices(self) -> Prices:
        return Prices(self._first_prices.jobs)

    @cached_property
    def handicaps(self) -> Handicaps:
        return handicaps_of(self.problem)

    def ends(self) -> list[EndRanges]:
        """By group of alike lines: when each job can still end."""
        ends = [
            affordable_ends(self.problem, line, self.cutoff, self.least_setups)
            for line in self.problem.unlike_lines
        ]
        return [own.within(live) for own, live in zip(ends, self._live_ends or ends, strict=True)]

    def sizing(self) -> Sizing:
        return Sizing(self.problem, self.ends(), self._clusters, self.settings)

    def relaxation(self, shapes: list[Shape]) -> DenseRelaxation:
        return DenseRelaxation(
            self.problem, shapes, self.cutoff, self.prices, self.interrupt, keep_ties=self.keep_ties
        )

    def publish(self, dense: DenseRelaxation, prices: Prices) -> None:
        self.dense, self.prices = dense, prices
        if dense.is_complete:
            self._live_ends = [group.live_ends() for group in dense.groups]
            if self.can_run_beams and not (self.keep_ties or self.board.closed):
                self.completion = completion_from(dense, prices)

    @cached_property
    def _first_prices(self) -> FirstPrices:
        return first_prices(self.problem, self.board.incumbent)

    @cached_property
    def _clusters(self) -> list[Ints]:
        return [find_clusters(line, self._first_prices.of_time) for line in self.problem.unlike_lines]


def growing(first: int, most: int, factor: int) -> list[int]:
    return [*takewhile(lambda size: size < most, (first * factor**power for power in count())), most]
