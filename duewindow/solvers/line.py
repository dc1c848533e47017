"""One line as the integer arrays that every solver works on.

Times are *open time*: on each line, 0 is the moment at which it becomes available, and downtime is cut
out, so a setup pauses over a stop by itself. The *clock* has the same 0, but runs on through stops.
Times and costs are divided by their common divisors, so that the user's unit does not affect the work.
"""

from typing import NamedTuple

import numpy as np

from duewindow.solvers.arrays import NEVER, Flags, Ints, Records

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
MATRICES = ("setup_time", "setup_cost", "may_change", "allowed")  # they go by [previous job, job]
WEAR = np.dtype([("amount", np.int64), ("group", np.int64)])  # a sum starts again where the group changes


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


class Campaign(NamedTuple):
    """A reset may take the place of any setup. Between two of them, the wear must keep every limit."""

    may_reset: bool
    reset_time: int
    reset_cost: int
    limits: Ints
    wear: Records  # [limit, job], and last the line's start, which may be one above the limit


class Line(NamedTuple):
    """All jobs as they would run on one line. It is the solvers' only description of a line.

    What goes by job belongs in `JOB`. Any other field is a whole number, an array, or a tuple of these.
    """

    jobs: Records
    costs: Ints  # [job, piece, (UNTIL, AT_ZERO, RATE)]: all that a job costs by the time of its end
    setup_time: Ints  # lines may share the matrices, which have a row for the start of each
    setup_cost: Ints
    may_change: Flags  # the changeover is not forbidden
    allowed: Flags  # it or a reset is possible, and neither `frozen` nor `after` rules out these neighbours
    start_row: int
    setup_rate: int  # a cost for each unit of setup time, on top of `setup_cost`
    finish_rate: int  # a cost for each unit on the clock, up to the end of the last job
    stops: Stops
    campaign: Campaign
    is_convex: bool  # every job's cost is convex in its open end time, and no end time is barred
    horizon: int  # the earliest best timing of any order of the jobs that may run here ends by then

    @property
    def may_run(self) -> Flags:
        may_run: Flags = self.jobs.earliest_end <= self.jobs.latest_end
        return may_run

    def changes(self, jobs: Ints | None = None) -> tuple["Arcs", Flags]:
        """The setups between these jobs, or between all, with the line's start as the last row.

        Where the changeover is forbidden or in no way better, it is a reset. The flags say where.
        """
        jobs = np.arange(len(self.jobs)) if jobs is None else jobs
        cells, may_run = np.ix_(np.append(jobs, self.start_row), jobs), self.may_run[jobs]
        time, allowed = self.setup_time[cells], self.allowed[cells] & may_run
        allowed[:-1] &= may_run[:, None]
        cost, is_reset = self.setup_cost[cells] + self.setup_rate * time, np.zeros_like(allowed)
        if self.campaign.may_reset:
            reset_time, reset_cost = self.reset
            is_reset = ~self.may_change[cells] | ((reset_time <= time) & (reset_cost <= cost))
            time[is_reset], cost[is_reset] = reset_time, reset_cost
        return Arcs(time, cost, allowed), is_reset

    def arcs(self, jobs: Ints | None = None) -> "Arcs":
        """As `changes`, for the bounds: each has the less of changeover and reset, in time and in cost."""
        arcs, _ = self.changes(jobs)
        for matrix, of_a_reset in zip(arcs, self.reset if self.campaign.may_reset else (), strict=False):
            np.minimum(matrix, of_a_reset, out=matrix)
        return arcs

    @property
    def reset(self) -> tuple[int, int]:
        """Its time, and all that it costs. Both are 0 without a campaign."""
        return self.campaign.reset_time, self.campaign.reset_cost + self.setup_rate * self.campaign.reset_time

    def rows_before(self, sequence: Ints) -> Ints:
        """For each job of the order, the row of the setup matrices that leads to it."""
        return np.append(self.start_row, sequence)[:-1]

    def forbidden_setups(self, sequence: Ints) -> Flags:
        """For each job of the order, whether it may not follow the one before."""
        forbidden: Flags = ~self.allowed[self.rows_before(sequence), sequence]
        return forbidden

    def cost_range(self) -> tuple[Ints, Ints]:
        """By job: the least and the most that its end can cost. NEVER and 0 where it cannot run."""
        first, last = self._pieces_on_the_clock()
        at_the_ends = self.costs[..., AT_ZERO] + self.costs[..., RATE] * np.array([first, last])
        return (
            at_the_ends.min(axis=(0, 2), where=first <= last, initial=NEVER),
            at_the_ends.max(axis=(0, 2), where=first <= last, initial=0),
        )

    def ends_within(self, budget: Ints) -> tuple[Ints, Ints]:
        """Each job's first and last end that costs at most its budget. The first is later if none does."""
        first, last = self._pieces_on_the_clock()
        room, rate = budget[:, None] - self.costs[..., AT_ZERO], self.costs[..., RATE]
        crossing = room // np.maximum(np.abs(rate), 1)
        first = np.where(rate < 0, np.maximum(first, -crossing), first)
        last = np.where(rate > 0, np.minimum(last, crossing), last)
        is_affordable = (first <= last) & ((rate != 0) | (room >= 0))
        return (
            self.stops.first_end_from(first.min(axis=1, where=is_affordable, initial=NEVER // 2)),
            self.stops.open_time(last.max(axis=1, where=is_affordable, initial=0)),
        )

    def is_like(self, other: "Line") -> bool:
        """Whether any order has the same timing and cost on both. Every field counts, a new one too."""

        def is_same(name: str) -> bool:
            mine, its, size = getattr(self, name), getattr(other, name), len(self.jobs)
            if name in MATRICES:
                has_same_start = np.array_equal(mine[self.start_row], its[other.start_row])
                return has_same_start and (mine is its or np.array_equal(mine[:size], its[:size]))
            return (
                all(map(np.array_equal, mine, its)) if isinstance(mine, tuple) else np.array_equal(mine, its)
            )

        return all(is_same(name) for name in self._fields if name != "start_row")

    def _pieces_on_the_clock(self) -> tuple[Ints, Ints]:
        """[job, piece]: the first and last moment of the piece at which the job can end."""
        until = self.costs[..., UNTIL]
        earliest = self.stops.clock(self.jobs.earliest_end)[:, None]
        latest = self.stops.clock(self.jobs.latest_end)[:, None]
        first = np.maximum(np.hstack((earliest, until[:, :-1] + 1)), earliest)
        return first, np.minimum(until, latest)


class Arcs(NamedTuple):
    time: Ints
    cost: Ints
    allowed: Flags
