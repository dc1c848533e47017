"""The 32-bit integers that the path relaxations compute in, so that no rounding can void a bound.

Costs are rounded down, and all multipliers are whole numbers whose absolute sum is below RANGE. Every part of
a schedule below the cutoff then has a value strictly between LOWEST and TOO_DEAR. A kernel may
therefore raise a value to the one and call a path dead at the other without losing such a schedule.
"""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from duewindow.solvers.arrays import Floats, Ints

Values = NDArray[np.int32]

RANGE = 2**28
TOO_DEAR = 2**29
DEAD = 2**30 - 1  # two of them still add up within 32 bits
LOWEST = TOO_DEAR - DEAD  # so that a dead arc is too dear after any path
SATURATED = LOWEST + RANGE  # with its closing cost, a path that was raised to LOWEST is worth at most this


@dataclass(frozen=True)
class Units:
    base: int  # the sum of the jobs' least costs, which is left out
    bits: int  # one unit of cost is 2**bits here

    @classmethod
    def fitting(cls, base: int, cutoff: int, multipliers: Floats) -> "Units":
        largest = max(16.0 * (cutoff - base), 4 * float(np.abs(multipliers).sum()), 1024)
        return cls(base, math.floor(math.log2(RANGE / largest)))

    @property
    def scale(self) -> float:
        return 2.0**self.bits

    def costs(self, excess: Ints) -> Values:
        affordable = excess < RANGE / self.scale
        excess = np.where(affordable, excess, 0)
        scaled = excess << self.bits if self.bits >= 0 else excess >> -self.bits
        return np.where(affordable, scaled, DEAD).astype(np.int32)

    def multipliers(self, prices: Floats, cut_weights: Floats, reserved: int = 0) -> tuple[Values, Values]:
        """Rounded down, so that a price stays within its cap, and scaled down where they would not fit."""
        total = float(np.abs(prices).sum() + cut_weights.sum()) * self.scale
        scale = self.scale * min(1.0, (0.9 * RANGE - reserved) / (total + 1))
        return np.floor(prices * scale).astype(np.int32), (cut_weights * scale).astype(np.int32)

    def path_limit(self, cutoff: int, prices: Values) -> int:
        """The greatest value that the path of a schedule cheaper than `cutoff` can have."""
        return math.floor((cutoff - 1 - self.base) * Fraction(2) ** self.bits) - int(prices.sum())

    def bound(self, value: int) -> int:
        """The cost below which there is no schedule, given the least path value plus all prices."""
        return self.base + (-(-value >> self.bits) if self.bits >= 0 else value << -self.bits)
