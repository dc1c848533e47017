"""The numbers that a formulation is built from: which starts and which neighbours each job may have."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from duewindow.solvers.arrays import Flags, Ints
from duewindow.solvers.hinges import Hinge


@dataclass(frozen=True)
class Space:
    """Times count open time, from the horizon's start. Row n of a matrix is the machine's initial state."""

    tightened: bool
    zero: int  # the horizon's start, in the problem's open time
    duration: Ints
    setup: Ints
    setup_cost: Ints
    arcs: Flags
    precedences: list[tuple[int, int]]
    starts: list[Ints]  # per job, inclusive ranges, in order and never empty
    horizon: int  # the last start that any job needs
    window_start: Ints  # on the clock, and within reach of the job
    window_end: Ints
    earliness_cost: Ints
    tardiness_cost: Ints
    other_hinges: list[Hinge]  # all costs by end time but the paper's, with their edges within reach
    finish_cost: int
    setup_release: Ints
    stop_at: Ints
    downtime_before: Ints  # [k]: the total length of the first k stops
    unavoidable_cost: int  # what every schedule pays, and the model leaves out

    @property
    def jobs(self) -> range:
        return range(len(self.duration))

    @cached_property
    def earliest_start(self) -> Ints:
        return np.array([ranges[0, 0] for ranges in self.starts])

    @cached_property
    def latest_start(self) -> Ints:
        return np.array([ranges[-1, 1] for ranges in self.starts])

    @cached_property
    def first_end(self) -> Ints:
        """On the clock."""
        return self.clock_end(self.earliest_start + self.duration)

    @cached_property
    def last_end(self) -> Ints:
        return self.clock_end(self.latest_start + self.duration)

    @cached_property
    def origin(self) -> Ints:
        """Where each job's variables count from. With its own origin, a far window needs no big number."""
        return self.earliest_start if self.tightened else np.zeros_like(self.duration)

    @cached_property
    def sure_setups(self) -> tuple[Ints, Ints]:
        """Per job, a share of the setup before it and of the one after it, whoever its neighbours are."""
        setup, arcs, longest = self.setup[:-1], self.arcs[:-1], self.setup.max()
        after = setup.min(axis=1, where=arcs, initial=longest)
        return (setup - after[:, None]).min(axis=0, where=arcs, initial=longest), after

    def start_times(self, job: int) -> Ints:
        return np.concatenate([np.arange(first, last + 1) for first, last in self.starts[job]])

    def clock_end(self, open_end: Ints) -> Ints:
        return open_end + self.downtime_before[np.searchsorted(self.stop_at, open_end)]

    def penalty(self, job: int | slice, start: Ints) -> Ints:
        end = self.clock_end(start + self.duration[job])
        early, late = np.maximum(self.window_start[job] - end, 0), np.maximum(end - self.window_end[job], 0)
        others = sum(hinge.cost(job, end) for hinge in self.other_hinges)
        return np.asarray(self.earliness_cost[job] * early + self.tardiness_cost[job] * late + others)
