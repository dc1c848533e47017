"""Finds the job prices that make a relaxation's bound highest, by a proximal bundle method.

Each relaxed solution gives a plane above the bound as a function of the prices. The next trial is the
best point under all the planes, with a penalty for going far from the best prices so far.
"""

import numpy as np

from duewindow.solvers.kernels import kernel, routine
from duewindow.solvers.problem import Floats

PLANES = 100
FIRST_GAIN = 0.05  # the share of the gap that the first step aims for
WORTH_MOVING = 0.02  # a trial that gains this share of its promise becomes the new centre
LONGER, SHORTER = 1.4, 0.7  # how the stride changes
MISSES_TO_SHORTEN = 8


class Bundle:
    def __init__(self, prices: Floats) -> None:
        self.trial = self._centre = prices
        self._value = -np.inf  # at the centre
        self._promise = np.inf  # the gain that the planes allow at the trial
        self._stride = 0.0
        self._misses = 0
        self._slopes = np.zeros((PLANES, len(prices)))
        self._products = np.zeros((PLANES, PLANES))
        self._heights = np.full(PLANES, np.inf)  # above the value at the centre
        self._weights = np.zeros(PLANES)

    def observe(self, prices: Floats, value: float, slope: Floats, gap: float) -> None:
        """Take the bound at the trial prices, as they were rounded, and choose the next trial."""
        gain, step = value - self._value, prices - self._centre
        if not self._stride:
            self._stride = FIRST_GAIN * gap / max(float(slope @ slope), 1)
            self._centre, self._value, height = prices, value, 0.0
        elif gain > WORTH_MOVING * self._promise:
            self._heights += np.einsum("pj,j", self._slopes, step) - gain  # `@` would start BLAS threads
            if gain > 0.3 * self._promise or self._misses == 0:
                self._stride *= LONGER
            self._centre, self._value, self._misses, height = prices, value, 0, 0.0
        else:
            height = gain - float(slope @ step)
            self._misses += 1
            if self._misses % MISSES_TO_SHORTEN == 0 and gain < -0.5 * self._promise:
                self._stride *= SHORTER
        _add_plane(self._slopes, self._products, self._heights, self._weights, slope, height)
        self._promise = _weigh_planes(self._products, self._heights, self._weights, self._stride)
        self.trial = self._centre + self._stride * np.einsum("p,pj", self._weights, self._slopes)

    def disagreement(self) -> Floats:
        """By job: how far from exactly once it is in the relaxed solutions that hold the bound down."""
        by_job: Floats = np.einsum("p,pj", self._weights, np.abs(self._slopes))
        return by_job


@kernel
def _add_plane(
    slopes: Floats, products: Floats, heights: Floats, weights: Floats, slope: Floats, height: float
) -> None:
    """Replace the highest unused plane. If all are in use, merge the two lightest to make room."""
    free = lightest = 0
    for plane in range(len(weights)):
        if (weights[plane], -heights[plane]) < (weights[free], -heights[free]):
            free = plane
    if weights[free] > 0:
        lightest = 1 if free == 0 else 0
        for plane in range(len(weights)):
            if plane != free and weights[plane] < weights[lightest]:
                lightest = plane
        weights[lightest] += weights[free]
        share = weights[free] / weights[lightest]
        heights[lightest] += share * (heights[free] - heights[lightest])
        for job in range(len(slope)):
            slopes[lightest, job] += share * (slopes[free, job] - slopes[lightest, job])
        _update_products(slopes, products, lightest)
    weights[free] = 0.0
    if weights.sum() == 0:
        weights[free] = 1.0
    heights[free] = height
    for job in range(len(slope)):
        slopes[free, job] = slope[job]
    _update_products(slopes, products, free)


@routine
def _update_products(slopes: Floats, products: Floats, changed: int) -> None:
    for plane in range(len(slopes)):
        product = 0.0
        for job in range(slopes.shape[1]):
            product += slopes[plane, job] * slopes[changed, job]
        products[plane, changed] = products[changed, plane] = product


@kernel
def _weigh_planes(products: Floats, heights: Floats, weights: Floats, stride: float) -> float:
    """Solve the trial step's dual by moving weight between two planes at a time; return the promised gain."""
    count = len(weights)
    gains = heights.copy()  # of each plane at the trial point
    for plane in range(count):
        if weights[plane] > 0:
            for other in range(count):
                gains[other] += stride * weights[plane] * products[plane, other]
    promise = 0.0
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
    return promise
