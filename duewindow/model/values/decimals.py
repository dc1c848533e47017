"""Numbers as people write them, and the exact integers that they stand for."""

import math
from collections.abc import Iterable
from decimal import Decimal
from numbers import Integral, Real

import numpy as np
from numpy.typing import NDArray

from duewindow.model.faults import quoted
from duewindow.model.limits import MAX_DECIMALS, MAX_NUMBER

Number = int | float
Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]
Floats = NDArray[np.float64]

MILLION: int = 10**MAX_DECIMALS
SCALES: list[int] = [10**places for places in range(MAX_DECIMALS + 1)]


def finite(value: object) -> Number:
    """Any real number in range as an int or a float. A boolean is not one."""
    if isinstance(value, bool) or not isinstance(value, Real):
        raise ValueError(f"must be a number, not {quoted(value)}")
    number = int(value) if isinstance(value, Integral) else float(value)
    if isinstance(number, float) and not math.isfinite(number):
        raise ValueError(f"must be a finite number, not {quoted(number)}")
    if abs(number) > MAX_NUMBER:
        raise ValueError(f"is out of range: numbers end at ±{MAX_NUMBER:,}")
    return number


def exact(value: object) -> Number:
    """The decimal that `value` stands for, without binary noise. Whole numbers become ints."""
    if type(value) is int and abs(value) <= MAX_NUMBER:  # the usual case, and there may be many
        return value
    if type(value) is float and abs(value) < MILLION and round(value * MILLION) / MILLION == value:
        return int(value) if value.is_integer() else value  # it has no noise
    number = finite(value)
    if number == int(number):
        return int(number)
    noise = float(_noise(np.float64(number)))
    for scale in SCALES:
        digits = round(number * scale)
        if abs(digits / scale - number) <= noise:
            return unscaled(digits, scale)
    raise ValueError(f"has more than {MAX_DECIMALS} decimals ({number!r}): round it, or use a finer unit")


def denoised(values: NDArray[np.float64]) -> NDArray[np.float64]:
    """`exact` for many values at once, with NaN for those that have too many decimals."""
    clean, noise = np.full_like(values, np.nan), _noise(values)
    for scale in SCALES:
        rounded = np.rint(values * scale) / scale
        np.copyto(clean, rounded, where=np.isnan(clean) & (np.abs(rounded - values) <= noise))
        if not np.isnan(clean).any():
            break
    return clean


def _noise(values: NDArray[np.float64] | np.float64) -> NDArray[np.float64]:
    """How far arithmetic may have moved a value.

    Sums and differences disturb the fourteenth digit. In a large value that digit is a decimal
    that somebody may mean, so there only the last two bits count as noise.
    """
    size = np.abs(values)
    return np.asarray(np.maximum(np.minimum(size * 1e-13, 5e-11), size * 4e-16))


def millionths(number: Number) -> int:
    """An exact number in the finest unit that any instance has."""
    if isinstance(number, int):
        return number * MILLION
    if abs(number) < MILLION:  # a float's product is then off by far less than 1
        return round(number * MILLION)
    return int(Decimal(repr(number)).scaleb(MAX_DECIMALS))


def scale_for(values: Iterable[int]) -> int:
    """The least power of ten that makes all these millionths whole."""
    divisor = math.gcd(*values)
    return next(scale for scale in SCALES if divisor * scale % MILLION == 0)


def unscaled(value: int, scale: int) -> Number:
    """`value / scale`, as an int where it is whole."""
    whole, rest = divmod(value, scale)
    return value / scale if rest else whole
