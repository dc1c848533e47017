"""An instance compiled to the integer arrays that every solver works on.

Times are *open time*: 0 is the moment the machine becomes available and downtime is cut out, so a
setup pauses over a stop by itself. Releases, deadlines, fixed starts and stops then only shape each
job's cost by end time. Times and costs are divided by their common divisors, so that the user's unit
does not affect the work.
"""

import math
from graphlib import CycleError, TopologicalSorter
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from duewindow.model.scaled import Scaled

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Records: TypeAlias = Any  # a structured array; type checkers cannot see its fields

NEVER = 2**62  # later than any time and dearer than any cost

JOB = np.dtype(
    [
        ("duration", np.int64),
        ("window_start", np.int64),  # windows lie on the clock, which runs on through stops
        ("window_end", np.int64),
        ("earliness_cost", np.int64),
        ("tardiness_cost", np.int64),
        ("earliest_end", np.int64),
        ("latest_end", np.int64),
        ("pausable", np.bool_),
    ],
    align=True,
)


class Problem(NamedTuple):
    """In the three setup matrices the row is the previous job, and the last row is the machine's start."""

    jobs: Records
    setup_time: Ints
    setup_cost: Ints
    allowed: Flags  # forbidden changeovers, `frozen`, and what `after` rules out between neighbours
    precedes: Flags  # [i, j]: i comes somewhere before j; transitive
    stop_at: Ints  # the open time of each stop, ascending
    downtime_before: Ints  # [k]: the total length of the first k stops
    horizon: int  # the earliest best timing of any order ends by then
    origin: int  # the instance's time at our 0
    time_step: int  # the instance's grid units in one of ours
    cost_step: int  # the instance's objective units in one of ours

    @property
    def size(self) -> int:
        return len(self.jobs)

    def clock(self, ends: Ints) -> Ints:
        """Open end times with the downtime before them added back."""
        return ends + self.downtime_before[np.searchsorted(self.stop_at, ends)]

    def clock_ends(self, ends: Ints) -> list[int]:
        """Open end times on the instance's own clock and grid."""
        return [self.origin + self.time_step * int(end) for end in self.clock(ends)]

    def open_time(self, clock: Ints) -> Ints:
        return _open_time(clock, self.stop_at, self.downtime_before)

    def keeps_order_rules(self, sequence: Ints) -> bool:
        previous = np.concatenate(([self.size], sequence[:-1]))
        return bool(self.allowed[previous, sequence].all()) and not self.too_late(sequence).any()

    def too_late(self, path: Ints) -> Flags:
        """By job: whether it comes after one that it must precede."""
        position = np.zeros(self.size, np.int64)
        position[path] = np.arange(len(path))
        is_late = np.array(self.precedes.any(axis=1))
        is_late[is_late] = (self.precedes[is_late] & (position[is_late, None] > position)).any(axis=1)
        return is_late

    def cost_ceiling(self) -> int:
        """More than any schedule within the horizon costs."""
        jobs = self.jobs
        earliness = jobs.earliness_cost * np.maximum(jobs.window_start, 0)
        tardiness = jobs.tardiness_cost * np.maximum(self.clock(jobs.latest_end) - jobs.window_end, 0)
        return int(np.maximum(earliness, tardiness).sum() + self.setup_cost.max(axis=0).sum()) + 1


def compile_problem(scaled: Scaled) -> Problem:
    origin = scaled.available_from
    window_start, window_end = _windows_that_matter(scaled)
    downtime = np.array(scaled.downtime, np.int64).reshape(-1, 2) - origin
    time_step = _time_step(scaled, window_start, window_end, downtime)
    downtime //= time_step
    downtime_before = np.concatenate(([0], np.cumsum(downtime[:, 1] - downtime[:, 0])))
    stop_at = downtime[:, 0] - downtime_before[:-1]

    earliness_cost, tardiness_cost = scaled.earliness_cost * time_step, scaled.tardiness_cost * time_step
    cost_step = _common_divisor(earliness_cost, tardiness_cost, scaled.setup_cost)
    jobs: Records = np.zeros(len(scaled.ids), JOB).view(np.recarray)
    jobs.duration = scaled.duration // time_step
    jobs.window_start, jobs.window_end = window_start // time_step, window_end // time_step
    jobs.earliness_cost, jobs.tardiness_cost = earliness_cost // cost_step, tardiness_cost // cost_step
    jobs.pausable = scaled.pausable

    allowed, precedes = _order_rules(scaled)
    problem = Problem(
        jobs=jobs,
        setup_time=np.ascontiguousarray(scaled.setup_time // time_step),
        setup_cost=np.ascontiguousarray(scaled.setup_cost // cost_step),
        allowed=allowed,
        precedes=precedes,
        stop_at=stop_at,
        downtime_before=downtime_before,
        horizon=NEVER,
        origin=origin,
        time_step=time_step,
        cost_step=cost_step,
    )
    _limit_end_times(problem, scaled)
    horizon = _horizon(problem)
    jobs.latest_end = np.minimum(jobs.latest_end, horizon)
    return problem._replace(horizon=horizon)


def _windows_that_matter(scaled: Scaled) -> tuple[Ints, Ints]:
    """Windows from the origin. An edge that costs nothing moves to where it lengthens no horizon."""
    start = np.where(scaled.earliness_cost > 0, np.maximum(scaled.window_start - scaled.available_from, 0), 0)
    end = np.where(scaled.tardiness_cost > 0, scaled.window_end - scaled.available_from, start)
    return np.minimum(start, end), end


def _time_step(scaled: Scaled, window_start: Ints, window_end: Ints, downtime: Ints) -> int:
    if len(downtime) and scaled.pausable.any():
        return 1  # a job can gain by leaving one unit of work for after a stop
    moments = [*scaled.release.values(), *scaled.deadline.values(), *scaled.fixed_start.values()]
    limits = np.array(moments, np.int64) - scaled.available_from
    return _common_divisor(scaled.duration, window_start, window_end, downtime, limits, scaled.setup_time)


def _common_divisor(*arrays: Ints) -> int:
    divisor = 0
    for array in arrays:
        if divisor != 1 and array.any():
            divisor = math.gcd(divisor, int(np.gcd.reduce(array, axis=None)))
    return divisor or 1


def _open_time(clock: Ints, stop_at: Ints, downtime_before: Ints) -> Ints:
    """How much open time has passed at each moment on the clock."""
    reopened = np.searchsorted(stop_at + downtime_before[1:], clock, side="right")
    passed: Ints = np.minimum(clock - downtime_before[reopened], np.append(stop_at, NEVER)[reopened])
    return passed


def _limit_end_times(problem: Problem, scaled: Scaled) -> None:
    """Turn releases, deadlines and fixed starts into each job's earliest and latest end."""

    def by_job(moments: dict[int, int]) -> tuple[Ints, Ints]:
        clock = (np.array(list(moments.values()), np.int64) - problem.origin) // problem.time_step
        return np.array(list(moments), np.int64), clock

    jobs = problem.jobs
    jobs.earliest_end, jobs.latest_end = jobs.duration, NEVER
    released, release = by_job(scaled.release)
    jobs.earliest_end[released] += np.maximum(problem.open_time(release), 0)
    due, deadline = by_job(scaled.deadline)
    jobs.latest_end[due] = problem.open_time(deadline)

    fixed, fixed_start = by_job(scaled.fixed_start)
    start = problem.open_time(fixed_start)
    in_a_stop = problem.open_time(fixed_start + 1) == start
    end = start + jobs.duration[fixed]
    jobs.earliest_end[fixed] = np.maximum(jobs.earliest_end[fixed], end)
    jobs.latest_end[fixed] = np.minimum(jobs.latest_end[fixed], end - in_a_stop)


def _horizon(problem: Problem) -> int:
    """Once no job gains by waiting, the rest run back to back, but for the gaps left before stops."""
    jobs = problem.jobs
    settled = int(max(problem.open_time(jobs.window_start).max(), (jobs.earliest_end - jobs.duration).max()))
    horizon = settled + int(jobs.duration.sum() + problem.setup_time.max(axis=0).sum())
    longest_wait = int(jobs.duration[~jobs.pausable].max(initial=1)) - 1
    for stop in problem.stop_at[problem.stop_at > settled].tolist():
        if stop >= horizon:
            break
        horizon += min(longest_wait, stop - settled)
        settled = stop
    return horizon


def _order_rules(scaled: Scaled) -> tuple[Flags, Flags]:
    size = len(scaled.ids)
    allowed = scaled.allowed.copy()
    direct: dict[int, set[int]] = {job: set(scaled.frozen[-1:]) for job in range(size)}
    for previous, job in zip([size, *scaled.frozen], scaled.frozen, strict=False):
        direct[job] = {previous} - {size}
        was_allowed = allowed[previous, job]
        allowed[previous] = allowed[:, job] = False
        allowed[previous, job] = was_allowed
    for earlier, later in scaled.after:
        direct[later].add(earlier)

    follows = np.zeros((size, size), np.bool_)
    try:
        for job in TopologicalSorter(direct).static_order():
            for earlier in direct[job]:
                follows[job] |= follows[earlier]
                follows[job, earlier] = True
    except CycleError:
        allowed[:] = False
    allowed[:size] &= ~follows
    allowed[size] &= ~follows.any(axis=1)
    return allowed, np.ascontiguousarray(follows.T)
