"""An instance as the integer arrays that every solver works on.

Times are *open time*: on each line, 0 is the moment at which it becomes available, and downtime is cut
out, so a setup pauses over a stop by itself. The *clock* has the same 0, but runs on through stops.
Times and costs are divided by their common divisors, so that the user's unit does not affect the work.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from duewindow.solvers.arrays import NEVER, Flags, Ints, Records

Plan = Sequence[Ints]  # each line's jobs, in order; a job that is on no line is skipped

JOB = np.dtype(
    [
        ("duration", np.int64),
        ("earliest_end", np.int64),  # after the latest end where the job may not run on this line
        ("latest_end", np.int64),
        ("setup_release", np.int64),
        ("falls_until", np.int64),  # up to this end, each later one is cheaper
        ("rises_from", np.int64),  # up to this end, no later one is dearer
        ("settled_from", np.int64),  # from this end on, no later one is cheaper
        ("pausable", np.bool_),
    ],
    align=True,
)
UNTIL, AT_ZERO, RATE = range(3)  # a piece of a job's cost: up to the clock time UNTIL, AT_ZERO + RATE * time


class Stops(NamedTuple):
    """A line's downtime."""

    at: Ints  # the open time of each stop, ascending, and then NEVER
    downtime_before: Ints  # [k]: the total length of the first k stops
    before_bucket: Ints  # [time >> bucket_bits]: how many stops lie before that stretch of time
    bucket_bits: int

    @classmethod
    def of(cls, downtime: Ints) -> "Stops":
        """From rows of [start, end] on the clock."""
        downtime_before = np.append(0, np.cumsum(downtime[:, 1] - downtime[:, 0]))
        at = downtime[:, 0] - downtime_before[:-1]
        bits = int(at.max(initial=0) // (4 * len(at) + 1)).bit_length()
        buckets = np.arange(4 * len(at) + 2) << bits
        return cls(np.append(at, NEVER), downtime_before, np.searchsorted(at, buckets), bits)

    def clock(self, ends: Ints) -> Ints:
        """Open end times with the downtime before them added back."""
        return ends + self.downtime_before[np.searchsorted(self.at[:-1], ends)]

    def open_time(self, clock: Ints) -> Ints:
        """How much open time has passed at each moment on the clock."""
        reopened = np.searchsorted(self.at[:-1] + self.downtime_before[1:], clock, side="right")
        passed: Ints = np.minimum(clock - self.downtime_before[reopened], self.at[reopened])
        return passed

    def first_end_from(self, clock: Ints) -> Ints:
        """The first open end time that is not before the moment on the clock."""
        return self.open_time(clock - 1) + 1


class Hinge(NamedTuple):
    """By job: a cost for ending beyond an edge on the clock. It is a rate for each unit, and a fee once."""

    is_for_lateness: bool
    edge: Ints
    rate: Ints
    fee: Ints


class Line(NamedTuple):
    """All jobs as they would run on one line. In the setup matrices, the row is the previous job."""

    jobs: Records
    costs: Ints  # [job, piece, (UNTIL, AT_ZERO, RATE)]: all that a job costs by the time of its end
    setup_time: Ints  # lines may share the matrices, which have a row for the start of each
    setup_cost: Ints
    allowed: Flags  # forbidden changeovers, `frozen`, and what `after` rules out between neighbours
    start_row: int
    setup_rate: int  # a cost for each unit of setup time, on top of `setup_cost`
    finish_rate: int  # a cost for each unit on the clock, up to the end of the last job
    stops: Stops
    is_convex: bool  # every job's cost is convex in its open end time, and no end time is barred
    horizon: int  # the earliest best timing of any order of the jobs that may run here ends by then

    @property
    def may_run(self) -> Flags:
        may_run: Flags = self.jobs.earliest_end <= self.jobs.latest_end
        return may_run

    def arcs(self, jobs: Ints | None = None) -> "Arcs":
        """The setups between these jobs, or between all, with the line's start as the last row."""
        jobs = np.arange(len(self.jobs)) if jobs is None else jobs
        cells, may_run = np.ix_(np.append(jobs, self.start_row), jobs), self.may_run[jobs]
        time, allowed = self.setup_time[cells], self.allowed[cells] & may_run
        allowed[:-1] &= may_run[:, None]
        return Arcs(time, self.setup_cost[cells] + self.setup_rate * time, allowed)

    def rows_before(self, sequence: Ints) -> Ints:
        """For each job of the order, the row of the setup matrices that leads to it."""
        return np.append(self.start_row, sequence)[:-1]

    def is_like(self, other: "Line") -> bool:
        """Whether any order has the same timing and cost on both."""
        size = len(self.jobs)
        own = zip((self.jobs, self.costs, *self.stops), (other.jobs, other.costs, *other.stops), strict=True)
        matrices = [
            (self.setup_time, other.setup_time),
            (self.setup_cost, other.setup_cost),
            (self.allowed, other.allowed),
        ]
        return (
            (self.setup_rate, self.finish_rate) == (other.setup_rate, other.finish_rate)
            and all(np.array_equal(mine, its) for mine, its in own)
            and all(np.array_equal(mine[self.start_row], its[other.start_row]) for mine, its in matrices)
            and all(mine is its or np.array_equal(mine[:size], its[:size]) for mine, its in matrices)
        )


class Arcs(NamedTuple):
    time: Ints
    cost: Ints
    allowed: Flags


@dataclass(frozen=True, eq=False)
class Problem:
    lines: list[Line]
    hinges: list[list[Hinge]]  # by line: what its `costs` are the sum of; earliness and tardiness come first
    skip_cost: Ints  # NEVER for a job that must run
    after: Ints  # rows of [earlier, later] on one line, without those that follow from others
    precedes: Flags  # [i, j]: if j runs, i runs somewhere before it on the same line; transitive
    frozen: list[Ints]  # by line: the jobs that open it
    origins: list[int]  # by line: the instance's time at our 0
    time_step: int  # the instance's grid units in one of ours
    cost_step: int  # the instance's objective units in one of ours

    @property
    def size(self) -> int:
        return len(self.skip_cost)

    @cached_property
    def is_optional(self) -> Flags:
        return self.skip_cost < NEVER

    @cached_property
    def alike(self) -> list[list[int]]:
        """The lines, in groups of those that are interchangeable."""
        groups: list[list[int]] = []
        for index, line in enumerate(self.lines):
            group = next((group for group in groups if line.is_like(self.lines[group[0]])), None)
            if group is None:
                groups.append([index])
            else:
                group.append(index)
        return groups

    @cached_property
    def group_of(self) -> Ints:
        """By line: the number of its group in `alike`."""
        groups = np.zeros(len(self.lines), np.int64)
        for group, lines in enumerate(self.alike):
            groups[lines] = group
        return groups

    @property
    def unlike_lines(self) -> list[Line]:
        """One line from each group of `alike`, which stands for the whole group."""
        return [self.lines[group[0]] for group in self.alike]

    def skipped(self, plan: Plan) -> Ints:
        return np.flatnonzero(np.bincount(np.concatenate(plan), minlength=self.size) == 0)

    def broken_links(self, plan: Plan) -> Flags:
        """By row of `after`: whether the later job runs, and the earlier one not before it on its line."""
        line, place = np.full(self.size, -1), np.zeros(self.size, np.int64)
        for index, sequence in enumerate(plan):
            line[sequence], place[sequence] = index, np.arange(len(sequence))
        earlier, later = self.after.T
        broken: Flags = (line[later] >= 0) & (
            (line[earlier] != line[later]) | (place[earlier] > place[later])
        )
        return broken

    def keeps_order_rules(self, plan: Plan) -> bool:
        """Whether the plan keeps every rule that does not depend on its timing."""
        runs = np.bincount(np.concatenate(plan), minlength=self.size)
        return (
            bool(((runs == 1) | ((runs == 0) & self.is_optional)).all())
            and all(
                line.allowed[line.rows_before(sequence), sequence].all()
                for line, sequence in zip(self.lines, plan, strict=True)
            )
            and not self.broken_links(plan).any()
        )

    def origin_of(self, line: int) -> int:
        """When the line's clock starts, on the first line's. That is the clock that all lines share."""
        return (self.origins[line] - self.origins[0]) // self.time_step

    def moments(self, line: int, ends: Ints) -> Ints:
        """Open end times on the clock that all lines share."""
        return self.origin_of(line) + self.lines[line].stops.clock(ends)

    def clock_ends(self, line: int, ends: Ints) -> list[int]:
        """Open end times on the instance's own clock and grid."""
        return [self.origins[line] + self.time_step * int(end) for end in self.lines[line].stops.clock(ends)]
