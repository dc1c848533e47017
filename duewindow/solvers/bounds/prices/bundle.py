"""Finds the multipliers that make a relaxation's bound highest, by a proximal bundle method.

Each relaxed solution gives a plane above the bound as a function of the multipliers. The next trial is the
best point under all the planes, with a penalty for going far from the best point so far. Limits on the
multipliers are met by turns with that step, as in Kiwiel's alternating linearization.
"""

import numpy as np

from duewindow.solvers.arrays import Flags, Floats
from duewindow.solvers.kernels import kernel, routine

PLANES = 100
FIRST_GAIN = 0.05  # the share of the gap that the first step aims for
WORTH_MOVING = 0.02  # a trial that gains this share of its promise becomes the new centre
LONGER, SHORTER = 1.4, 0.7  # how the stride changes
MISSES_TO_SHORTEN = 8


class Bundle:
    def __init__(self, start: Floats, lowest: Floats, highest: Floats) -> None:
        self.centre = start
        self.weights = np.zeros(PLANES)  # of the planes that hold the bound down
        self.slopes = np.zeros((PLANES, len(start)))
        self._limits = np.vstack((lowest, highest))
        self._blocked = np.zeros(len(start))  # how far the last step wanted to go beyond them
        self._value = -np.inf  # at the centre
        self._promise = np.inf  # the gain that the planes allow at the trial
        self._stride = 0.0
        self._misses = 0
        self._products = np.zeros((PLANES, PLANES))
        self._heights = np.full(PLANES, np.inf)  # above the value at the centre

    def observe(self, point: Floats, value: float, slope: Floats, gap: float) -> int:
        """Take the bound at the trial point, as it was rounded. Returns the number of its plane."""
        gain, step = value - self._value, point - self.centre
        if not self._stride:
            self._stride = FIRST_GAIN * gap / max(float(slope @ slope), 1)
            self.centre, self._value, height = point, value, 0.0
        elif gain > WORTH_MOVING * self._promise:
            self._heights += np.einsum("pj,j", self.slopes, step) - gain  # `@` would start BLAS threads
            if gain > 0.3 * self._promise or self._misses == 0:
                self._stride = min(LONGER * self._stride, 1e30)
            self.centre, self._value, self._misses, height = point, value, 0, 0.0
        else:
            height = gain - float(slope @ step)
            self._misses += 1
            if self._misses % MISSES_TO_SHORTEN == 0 and gain < -0.5 * self._promise:
                self._stride *= SHORTER
        return _add_plane(self.slopes, self._products, self._heights, self.weights, slope, height)

    def next_trial(self) -> Floats:
        self._promise, trial = _step(
            self.slopes,
            self._products,
            self._heights,
            self.weights,
            self._stride,
            self.centre,
            self._limits,
            self._blocked,
        )
        return trial

    def change_multipliers(self, is_kept: Flags, new_slopes: Floats) -> None:
        """Drop some, and add others that start at 0 and stay at least 0. `new_slopes` is [plane, new one]."""
        dropped, count = self.slopes[:, ~is_kept], new_slopes.shape[1]
        self._products += np.einsum("pj,qj", new_slopes, new_slopes) - np.einsum("pj,qj", dropped, dropped)
        self.slopes = np.ascontiguousarray(np.hstack((self.slopes[:, is_kept], new_slopes)))
        self.centre, self._blocked = (
            np.append(old[is_kept], np.zeros(count)) for old in (self.centre, self._blocked)
        )
        self._limits = np.ascontiguousarray(
            np.hstack((self._limits[:, is_kept], np.tile([[0], [np.inf]], count)))
        )


@kernel
def _add_plane(
    slopes: Floats, products: Floats, heights: Floats, weights: Floats, slope: Floats, height: float
) -> int:
    """Replace the highest unused plane, or else the lightest."""
    free = 0
    for plane in range(len(weights)):
        if (weights[plane], -heights[plane]) < (weights[free], -heights[free]):
            free = plane
    weights[free] = 0.0
    if weights.sum() == 0:
        weights[free] = 1.0
    total = weights.sum()
    heights[free] = height
    for place in range(len(slope)):
        slopes[free, place] = slope[place]
    for plane in range(len(weights)):
        weights[plane] /= total
        products[plane, free] = products[free, plane] = _dot(slopes[plane], slope)
    return free


@kernel
def _step(
    slopes: Floats,
    products: Floats,
    heights: Floats,
    weights: Floats,
    stride: float,
    centre: Floats,
    limits: Floats,
    blocked: Floats,
) -> tuple[float, Floats]:
    """Returns the promised gain and the trial point."""
    gains, step = np.empty(len(weights)), np.empty(len(centre))
    for _ in range(2):
        was_blocked = blocked.any()
        for plane in range(len(weights)):
            gains[plane] = heights[plane] - (_dot(slopes[plane], blocked) if was_blocked else 0.0)
        _weigh_planes(products, gains, weights, stride)
        step.fill(0.0)
        for plane, weight in enumerate(weights):
            for place in range(len(step) if weight else 0):
                step[place] += stride * weight * slopes[plane, place]
        for place in range(len(step)):
            allowed = min(
                max(step[place], limits[0, place] - centre[place]), limits[1, place] - centre[place]
            )
            step[place], blocked[place] = allowed, step[place] - allowed
        if not blocked.any():
            break
    promise = 0.0
    for plane, weight in enumerate(weights):
        promise += weight * (heights[plane] + _dot(slopes[plane], step)) if weight else 0.0
    for place in range(len(step)):
        step[place] = max(centre[place] + step[place], limits[0, place])
    return promise, step


@routine
def _dot(one: Floats, other: Floats) -> float:
    """Four sums side by side, as the compiler may not reorder one."""
    first = second = third = fourth = 0.0
    whole = len(one) // 4 * 4
    for place in range(0, whole, 4):
        first, second = first + one[place] * other[place], second + one[place + 1] * other[place + 1]
        third, fourth = third + one[place + 2] * other[place + 2], fourth + one[place + 3] * other[place + 3]
    for place in range(whole, len(one)):
        first += one[place] * other[place]
    return first + second + third + fourth


@routine
def _weigh_planes(products: Floats, gains: Floats, weights: Floats, stride: float) -> None:
    """Solve the step's dual by moving weight between two planes at a time.

    `gains` starts as their heights.
    """
    count = len(weights)
    for plane in range(count):
        if weights[plane] > 0:
            for other in range(count):
                gains[other] += stride * weights[plane] * products[plane, other]
    for _ in range(5 * count):
        lowest = highest = -1
        promise = 0.0
        for plane in range(count):
            if lowest < 0 or gains[plane] < gains[lowest]:
                lowest = plane
            if weights[plane] > 0:
                promise += weights[plane] * gains[plane]
                if highest < 0 or gains[plane] > gains[highest]:
                    highest = plane
        spread = gains[highest] - gains[lowest]
        if spread <= 0.1 * abs(promise):
            break
        distance = products[lowest, lowest] + products[highest, highest] - 2 * products[lowest, highest]
        moved = min(weights[highest], spread / (stride * max(distance, 1e-12)))
        weights[highest] -= moved
        weights[lowest] += moved
        for plane in range(count):
            gains[plane] += stride * moved * (products[lowest, plane] - products[highest, plane])
