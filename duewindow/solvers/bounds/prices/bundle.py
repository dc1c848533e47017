"""Finds the multipliers that make a relaxation's bound highest, by a proximal bundle method.

Each relaxed solution gives a plane above the bound as a function of the multipliers. The next trial is the
best point under all the planes, with a penalty for going far from the best point so far. Limits on the
multipliers are met by turns with that step, as in Kiwiel's alternating linearization.

Where the bound is a sum of parts, each part has planes of its own. They then stand for every mix of one
line's path with another's, and far fewer steps are needed.
"""

import numpy as np

from duewindow.solvers.arrays import Flags, Floats
from duewindow.solvers.kernels import kernel, routine

PLANES = 100  # for each part
FIRST_GAIN = 0.05  # the share of the gap that the first step aims for
WORTH_MOVING = 0.02  # a trial that gains this share of its promise becomes the new centre
LONGER, SHORTER = 1.4, 0.7  # how the stride changes
MISSES_TO_SHORTEN = 8
GOOD_GAIN, BAD_LOSS = 0.3, 0.5  # as shares of the promise


class Bundle:
    def __init__(self, start: Floats, lowest: Floats, highest: Floats, parts: int) -> None:
        self.centre = start
        self.weights = np.zeros(parts * PLANES)  # of the planes that hold the bound down; 1 for each part
        self.slopes = np.zeros((parts * PLANES, len(start)))
        self._limits = np.vstack((lowest, highest))
        self._blocked = np.zeros(len(start))  # how far the last step wanted to go beyond them
        self._values = np.zeros(parts)  # at the centre
        self._promise = np.inf  # the gain that the planes allow at the trial
        self._stride = 0.0
        self._misses = 0
        self._products = np.zeros((parts * PLANES, parts * PLANES))
        self._heights = np.full(parts * PLANES, np.inf)  # above their part's value at the centre

    def observe(self, point: Floats, values: Floats, slopes: Floats, gap: float) -> list[int]:
        """Take each part's value and slope at the trial point, as it was rounded.

        Returns the numbers of their planes.
        """
        gains, step, heights = values - self._values, point - self.centre, np.zeros(len(values))
        gain = gains.sum()
        if not self._stride:
            self._stride = FIRST_GAIN * gap / max(float((slopes.sum(axis=0) ** 2).sum()), 1)
            self.centre, self._values = point, values
        elif gain > WORTH_MOVING * max(self._promise, 0):
            # `@` would start BLAS threads.
            self._heights += np.einsum("pj,j", self.slopes, step) - np.repeat(gains, PLANES)
            if gain > GOOD_GAIN * self._promise or self._misses == 0:
                self._stride = min(LONGER * self._stride, 1e30)
            self.centre, self._values, self._misses = point, values, 0
        else:
            heights = gains - np.einsum("pj,j", slopes, step)
            self._misses += 1
            if self._misses % MISSES_TO_SHORTEN == 0 and gain < -BAD_LOSS * self._promise:
                self._stride *= SHORTER
        # A slope may be a little off. A plane that it puts below the centre would block every step.
        np.maximum(self._heights, 0, out=self._heights)
        heights = np.maximum(heights, 0)
        return [
            _add_plane(self.slopes, self._products, self._heights, self.weights, part, slope, height)
            for part, (slope, height) in enumerate(zip(slopes, heights, strict=True))
        ]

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
    slopes: Floats,
    products: Floats,
    heights: Floats,
    weights: Floats,
    part: int,
    slope: Floats,
    height: float,
) -> int:
    """Replace the part's highest unused plane, or else its lightest."""
    free = first = part * PLANES
    for plane in range(first, first + PLANES):
        if (weights[plane], -heights[plane]) < (weights[free], -heights[free]):
            free = plane
    own, weights[free] = weights[first : first + PLANES], 0.0
    if own.sum() == 0:
        weights[free] = 1.0
    total = own.sum()
    for plane in range(PLANES):
        own[plane] /= total
    heights[free] = height
    for place in range(len(slope)):
        slopes[free, place] = slope[place]
    for plane in range(len(weights)):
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
    """Solve the step's dual by moving weight between two planes of one part at a time.

    `gains` starts as their heights.
    """
    count = len(weights)
    for plane in range(count):
        if weights[plane] > 0:
            for other in range(count):
                gains[other] += stride * weights[plane] * products[plane, other]
    parts, part, settled = count // PLANES, 0, 0
    for _ in range(5 * count):
        part = (part + 1) % parts
        lowest = highest = -1
        for plane in range(part * PLANES, (part + 1) * PLANES):
            if lowest < 0 or gains[plane] < gains[lowest]:
                lowest = plane
            if weights[plane] > 0 and (highest < 0 or gains[plane] > gains[highest]):
                highest = plane
        promise = 0.0
        for plane in range(count):
            promise += weights[plane] * gains[plane] if weights[plane] > 0 else 0.0
        spread = gains[highest] - gains[lowest]
        settled = settled + 1 if spread <= 0.1 * abs(promise) / parts else 0
        if settled == parts:
            break
        distance = products[lowest, lowest] + products[highest, highest] - 2 * products[lowest, highest]
        moved = min(weights[highest], spread / (stride * max(distance, 1e-12)))
        weights[highest] -= moved
        weights[lowest] += moved
        for plane in range(count):
            gains[plane] += stride * moved * (products[lowest, plane] - products[highest, plane])
