"""The paper's triangle inequality (24), without which IT is not valid."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

_BLOCK = 64  # rows at a time, so that the work stays in the processor's cache


class Shortcut(NamedTuple):
    """Running `middle` between `before` and `after` is quicker than the setup between those two."""

    before: int  # n stands for the machine's initial state
    middle: int
    after: int


def find_shortcut(duration: NDArray[np.int64], setup: NDArray[np.int64]) -> Shortcut | None:
    """A triple with S[i,k] > S[i,j] + P[j] + S[j,k]. `setup` has a zero diagonal and the initial row last."""
    longest = int(setup.max())
    helpful = np.flatnonzero(duration < longest)
    if not len(helpful):
        return None
    narrow = np.min_scalar_type(3 * longest)
    setup_, duration_ = setup.astype(narrow), np.minimum(duration, longest).astype(narrow)
    jobs = _shortest_of_each_kind(duration_, setup_)
    rows = np.append(jobs, len(duration))
    found = _search(duration_[jobs], setup_[np.ix_(rows, jobs)])
    return found and Shortcut(*(int(rows[index]) for index in found))


def _shortest_of_each_kind(duration: NDArray[Any], setup: NDArray[Any]) -> NDArray[np.intp]:
    """Jobs with the same setups in and out, as in a product family, need checking only once."""
    incoming = np.ascontiguousarray(setup.T)
    kinds: dict[bytes, int] = {}
    for job in np.argsort(duration, kind="stable").tolist():
        kinds.setdefault(setup[job].tobytes() + incoming[job].tobytes(), job)
    return np.array(sorted(kinds.values()))


def _search(duration: NDArray[Any], setup: NDArray[Any]) -> Shortcut | None:
    """Tries each middle job on the rows whose longest setup exceeds the quickest way through it."""
    longest_out = setup.max(axis=1)
    for middle in range(len(duration)):
        through, onward = setup[:, middle] + duration[middle], setup[middle]
        quickest_onward = np.delete(onward, middle).min(initial=longest_out[middle])
        suspects = np.flatnonzero(through + quickest_onward < longest_out)
        for at in range(0, len(suspects), _BLOCK):
            rows = suspects[at : at + _BLOCK]
            quicker = through[rows, None] + onward < setup[rows]
            if quicker.any():
                row, after = np.argwhere(quicker)[0]
                return Shortcut(rows[row], middle, after)
    return None
