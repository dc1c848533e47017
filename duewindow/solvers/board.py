"""What the methods of one solve share: the best schedule, the best bound, and when to stop."""

import logging
import math
import threading
import time
from collections import Counter
from typing import NamedTuple

import numpy as np

from duewindow.solvers.arrays import Flags, Ints
from duewindow.solvers.problem import Problem, Sequences
from duewindow.solvers.timing import best_timing

log = logging.getLogger(__name__)


class Incumbent(NamedTuple):
    sequences: Sequences
    ends: list[Ints]  # by line and position
    resets: list[Flags]
    cost: int
    found_by: str


class Bound(NamedTuple):
    value: int
    proved_by: str | None
    is_ours: bool = True  # CBC's bounds can be false, and are dropped without a word


class Contradiction(NamedTuple):
    """A bound above the cost of a real schedule. That is a bug of ours, never a fault of the input."""

    bound: Bound
    cost: int


class Board:
    """Safe to use from several threads. Costs and times are in the problem's units."""

    def __init__(
        self,
        problem: Problem,
        *,
        deadline: float = math.inf,  # on time.monotonic()
        time_limit: float = math.inf,  # what the deadline was set from, which is the same in every run
        gap_limit: float = 0,
        stall_limit: float = math.inf,
        stop: threading.Event | None = None,
        part_of: "Board | None" = None,  # whose work this one serves, and which alone may interrupt it
    ) -> None:
        self.problem = problem
        self.deadline, self.time_limit = deadline, time_limit
        self.gap_limit = gap_limit
        self.stall_limit = stall_limit
        self.stop = stop or threading.Event()
        self.incumbent: Incumbent | None = None
        self.bound = Bound(0, None)
        self.contradiction: Contradiction | None = None  # once there is one, no bound is believed
        # Long kernels give up once this is set. It is never cleared.
        self.interrupt: Flags = part_of.interrupt if part_of else np.zeros(1, np.bool_)
        self._may_interrupt = part_of is None
        self._improved_at = time.monotonic()
        self._has_stalled = False
        self._saved, self._raised = Counter[int](), Counter[int]()  # by thread
        self._lock = threading.Lock()

    @property
    def cutoff(self) -> int:
        """Only schedules that cost less are still of interest."""
        return self.incumbent.cost if self.incumbent else self.problem.cost_ceiling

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
    def has_stalled(self) -> bool:
        """Once true it stays so, even if a method that is winding up finds one more schedule."""
        if self.incumbent and time.monotonic() - self._improved_at >= self.stall_limit:
            self._has_stalled = True
        return self._has_stalled

    @property
    def seconds_left(self) -> float:
        return self.deadline - time.monotonic()

    @property
    def halted(self) -> bool:
        """The caller wants no more work: time is up, the result is good enough, or it said stop."""
        return self.seconds_left <= 0 or self.stop.is_set() or self.within_gap_limit or self.has_stalled

    def gains_of_this_thread(self) -> tuple[int, int]:
        """By how much it has lowered the cutoff, and raised the bound."""
        return self._saved[threading.get_ident()], self._raised[threading.get_ident()]

    def offer_sequences(self, sequences: Sequences, found_by: str) -> int | None:
        """Time them, and keep them if they are cheaper. Returns the cost, or None if they break a rule."""
        problem, sequences = self.problem, [np.array(order, np.int64) for order in sequences]
        if not problem.keeps_order_rules(sequences) or (timing := best_timing(problem, sequences)) is None:
            return None
        cost = timing.cost + problem.cost_of_skipping(sequences)
        with self._lock:
            if cost < self.cutoff:
                self._improved_at = time.monotonic()
                self._saved[threading.get_ident()] += self.cutoff - cost
                self._drop_a_false_bound(cost)
                self.incumbent = Incumbent(sequences, timing.ends, timing.resets, cost, found_by)
            self._interrupt_if_closed()
        return cost

    def offer_bound(self, value: int, proved_by: str, *, is_ours: bool = True) -> None:
        """No schedule costs less than `value`. Offering `cutoff` with no incumbent proves infeasibility.

        A method that has dropped the schedules from some cost on must not offer more than that cost.
        """
        with self._lock:
            if self.contradiction is None and value > self.bound.value:
                self._raised[threading.get_ident()] += min(value, self.cutoff) - self.bound.value
                self.bound = Bound(value if self.incumbent else min(value, self.cutoff), proved_by, is_ours)
                self._drop_a_false_bound(self.cutoff)
            self._interrupt_if_closed()

    def _drop_a_false_bound(self, cost: int) -> None:
        bound = self.bound
        if bound.value > cost:
            self.bound = Bound(0, None)
            if bound.is_ours:
                log.error("a schedule contradicts the bound of the %s, which is a bug", bound.proved_by)
                self.contradiction = Contradiction(bound, cost)

    def _interrupt_if_closed(self) -> None:
        if self.closed and self._may_interrupt:
            self.interrupt[0] = True
