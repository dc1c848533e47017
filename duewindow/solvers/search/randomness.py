"""Random numbers for kernels. The generator's state is the caller's, so a seed fixes it on any thread."""

import numpy as np

from duewindow.solvers.arrays import Records
from duewindow.solvers.kernels import inlined, unsigned

_EXPONENTIAL = -np.log((np.arange(1024) + 0.5) / 1024)


def new_generator(seed: int) -> Records:
    return np.array([seed], np.uint64)


@inlined
def below(random: Records, limit: int) -> int:
    """From a linear congruential generator."""
    random[0] = random[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return int(np.int64(random[0] >> np.uint64(33))) * limit >> 31


@inlined
def spread(random: Records, limit: int) -> int:
    """Below `limit`, or 0; small numbers are much likelier than large ones."""
    return below(random, min(2 << below(random, 7), limit) if below(random, 8) else limit)


@inlined
def exponential(random: Records) -> float:
    value: float = _EXPONENTIAL[unsigned(below(random, len(_EXPONENTIAL)))]
    return value
