"""What the relaxations have in common."""

from typing import NamedTuple, Protocol

import numpy as np

from duewindow.solvers.arrays import Floats, Ints, Records

CUT = np.dtype(
    [
        ("group", np.int64),  # of alike lines
        ("job", np.int64),
        ("earlier", np.int64),  # for a link cut, the job that must come first; -1 for a run cut
        (
            "first",
            np.int64,
        ),  # a run cut holds for the times [first, last]; a link cut has `last - first` between its jobs
        ("last", np.int64),
        ("weight", np.float64),
    ]
)


class Interrupted(Exception):  # noqa: N818
    """The solve is over, and a step was left unfinished."""


class Prices(NamedTuple):
    """The multipliers: a price for running each job, above its least cost, and the weighted cuts."""

    jobs: Floats
    cuts: Records = np.zeros(0, CUT)

    @classmethod
    def of(cls, multipliers: Floats, cuts: Records) -> "Prices":
        size, cuts = len(multipliers) - len(cuts), cuts.copy()
        cuts["weight"] = multipliers[size:]
        return cls(multipliers[:size], cuts)

    @property
    def multipliers(self) -> Floats:
        return np.append(self.jobs, self.cuts["weight"])


class Path(NamedTuple):
    """Jobs in order on one line, some perhaps twice or not at all. Times are the starts of their cells."""

    jobs: Ints
    ends: Ints
    departures: Ints  # when the wait after each job is over


class Relaxed(NamedTuple):
    """The best solution of a relaxation at some prices."""

    prices: Prices  # as they were rounded
    value: float  # above the jobs' least costs
    bound: int
    slope: Floats  # by job: how the value changes with its price, which is 1 less the times that it is run
    paths: list[Path]  # by line
    # Where lines differ, each part is the best for some of them. Their values and slopes add up to the whole.
    parts: tuple["Relaxed", ...] = ()
    is_saturated: bool = False  # a path earns more than the units hold, so the value hides any gain


class Relaxation(Protocol):
    cutoff: int  # it holds the chosen optimum if that costs less; its bounds say nothing beyond
    caps: Floats  # by job: the highest price that can help

    def solve(self, prices: Prices) -> Relaxed: ...

    def prune(self, prices: Prices, cutoff: int) -> None: ...

    @property
    def work(self) -> int:
        """About the nanoseconds of one solve, but counted, so that runs are repeatable."""
