"""An instance as exact integers, on the real clock."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from duewindow.model.decimals import Number, unscaled

Integers = NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class Scaled:
    """A time t is `t * time_scale` here, and an objective z is `z * time_scale * cost_scale`.

    Jobs are known by their position. The setup arrays have one more row, the machine's initial
    state; their diagonal and forbidden pairs hold 0 and False.

    The horizon (the largest point in time, all durations and each job's longest setup) is at most
    10**15, and no schedule within it costs more than 2**60.
    """

    time_scale: int
    cost_scale: int
    ids: list[str]
    duration: Integers
    window_start: Integers
    window_end: Integers
    earliness_cost: Integers  # rates, times cost_scale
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

    def time(self, ticks: int | np.int64) -> Number:
        """A time in the user's unit."""
        return unscaled(int(ticks), self.time_scale)

    def cost(self, units: int | np.int64) -> Number:
        """An objective in the user's unit."""
        return unscaled(int(units), self.time_scale * self.cost_scale)
