"""What the methods of one solve share: the best schedule, the best bound, and when to stop."""

import math
import threading
import time
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from duewindow.solvers.problem import Ints, Problem
from duewindow.solvers.timing import best_timing


class Incumbent(NamedTuple):
    sequence: Ints
    ends: Ints  # by position
    cost: int
    found_by: str


class Bound(NamedTuple):
    value: int
    proved_by: str | None


class Board:
    """Safe to use from several threads. Costs and times are in the problem's units."""

    def __init__(
        self,
        problem: Problem,
        *,
        deadline: float = math.inf,  # on time.monotonic()
        gap_limit: float = 0,
        stop: threading.Event | None = None,
    ) -> None:
        self.problem = problem
        self.deadline = deadline
        self.gap_limit = gap_limit
        self.stop = stop or threading.Event()
        self.incumbent: Incumbent | None = None
        self.bound = Bound(0, None)
        self.interrupt = np.zeros(1, np.bool_)  # long kernels give up once this is set; it is never cleared
        self._ceiling = problem.cost_ceiling()
        self._lock = threading.Lock()

    @property
    def cutoff(self) -> int:
        """Only schedules that cost less are still of interest."""
        return self.incumbent.cost if self.incumbent else self._ceiling

    @property
    def closed(self) -> bool:
        """The incumbent is proved optimal, or it is proved that there is no schedule."""
        return self.bound.value >= self.cutoff

    @property
    def infeasible(self) -> bool:
        return self.incumbent is None and self.closed

    @property
    def within_gap_limit(self) -> bool:
        return (
            self.incumbent is not None and 0 < self.cutoff - self.bound.value <= self.gap_limit * self.cutoff
        )

    @property
    def seconds_left(self) -> float:
        return self.deadline - time.monotonic()

    @property
    def halted(self) -> bool:
        """The caller wants no more work: time is up, the gap is small enough, or it said stop."""
        return self.seconds_left <= 0 or self.stop.is_set() or self.within_gap_limit

    def offer_sequence(self, sequence: Sequence[int] | Ints, found_by: str) -> int | None:
        """Time the order and keep it if it is cheaper. Returns its cost, or None if it breaks a rule."""
        order = np.array(sequence, np.int64)
        is_complete = np.array_equal(np.sort(order), np.arange(self.problem.size))
        if not is_complete or not self.problem.keeps_order_rules(order):
            return None
        timing = best_timing(self.problem, order)
        if timing is None:
            return None
        with self._lock:
            if timing.cost < self.cutoff:
                self.incumbent = Incumbent(order, timing.ends, timing.cost, found_by)
                if self.bound.value > timing.cost:  # a claim that a schedule contradicts is void
                    self.bound = Bound(0, None)
            self._interrupt_if_closed()
        return timing.cost

    def offer_bound(self, value: int, proved_by: str) -> None:
        """No schedule costs less than `value`. Offering `cutoff` with no incumbent proves infeasibility."""
        with self._lock:
            value = min(value, self.cutoff)
            if value > self.bound.value:
                self.bound = Bound(value, proved_by)
            self._interrupt_if_closed()

    def _interrupt_if_closed(self) -> None:
        if self.closed:
            self.interrupt[0] = True
