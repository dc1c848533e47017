"""An instance as exact integers, on the real clock."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from duewindow.model.decimals import MILLION, Number, unscaled

Integers = NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class Scaled:
    """A time t is `t * time_scale` here, and an objective z is `z * time_scale * cost_scale`.

    Jobs are known by their position. The setup arrays have one more row, the machine's initial
    state; their diagonal and forbidden pairs hold 0 and False.

    The horizon (the largest point in time, all durations and each job's longest setup) is at most
    10**15, and no schedule within it costs more than 2**60.

    Shifts are written out in `downtime` so far that the earliest best timing of every order ends before
    their last stop. Beyond it the line only seems to be open.
    """

    time_scale: int
    cost_scale: int
    rounds_costs: bool  # with `cost_per`, a cost need not be a decimal
    ids: list[str]
    duration: Integers
    has_window: NDArray[np.bool_]  # without one, a job's window and rates are 0
    window_start: Integers
    window_end: Integers
    earliness_cost: Integers  # rates per time unit, times cost_scale
    tardiness_cost: Integers
    pausable: NDArray[np.bool_]
    release: dict[int, int]
    deadline: dict[int, int]
    fixed_start: dict[int, int]
    after: list[tuple[int, int]]  # (earlier, later)
    frozen: list[int]
    setup_time: Integers
    setup_cost: Integers  # in units of the objective
    allowed: NDArray[np.bool_]
    available_from: int
    downtime: list[tuple[int, int]]  # merged, sorted, and from available_from on
    longest_opening: int | None  # of the shifts, where it may be too short for a job

    @property
    def jobs_without_opening(self) -> list[int]:
        """Those that cannot pause and fit no opening of the shifts. With one, there is no schedule."""
        if self.longest_opening is None:
            return []
        return list(np.flatnonzero(~self.pausable & (self.duration > self.longest_opening)).tolist())

    def time(self, ticks: int | np.int64) -> Number:
        """A time in the user's unit."""
        return unscaled(int(ticks), self.time_scale)

    def cost(self, units: int | np.int64) -> Number:
        """An objective in the user's unit."""
        cost = self.shown_cost(units)
        return unscaled(cost.numerator, cost.denominator)

    def shown_cost(self, units: int | np.int64, *, round_down: bool = False) -> Fraction:
        """The exact value of the figure that the user reads."""
        cost = Fraction(int(units), self.time_scale * self.cost_scale)
        if not self.rounds_costs:
            return cost
        return Fraction(cost * MILLION // 1 if round_down else round(cost * MILLION), MILLION)
