"""What the relaxations have in common."""

from typing import NamedTuple, Protocol

import numpy as np

from duewindow.solvers.bounds.relaxations.units import TOO_DEAR, Units, Values
from duewindow.solvers.problem import NEVER, Floats, Ints


class Relaxed(NamedTuple):
    """The best solution of a relaxation at some prices."""

    prices: Floats  # as they were rounded
    value: float  # above the jobs' least costs
    bound: int
    path: Ints  # jobs in order, some perhaps twice or not at all


class Relaxation(Protocol):
    cutoff: int  # it holds every schedule that costs less; its bounds say nothing beyond

    def solve(self, prices: Floats) -> Relaxed: ...

    def prune(self, prices: Floats, cutoff: int) -> None: ...

    @property
    def work(self) -> int:
        """About the nanoseconds of one solve, but counted, so that runs are repeatable."""


def relaxed_path(units: Units, prices: Values, path_value: int, path: Ints) -> Relaxed:
    total = path_value + int(prices.sum(dtype=np.int64))
    bound = NEVER if path_value >= TOO_DEAR else units.bound(total)
    return Relaxed(prices / units.scale, total / units.scale, bound, path)
