"""Writes out a line's endless shifts as stops, as far as any plan can reach.

The solvers take the line to be open after the last stop. That changes no order's best timing, because
`reach` shows that it ends before then. Times are in millionths of the time unit, and instants in seconds.
"""

from collections.abc import Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from duewindow.model.calendar.open_time import Span, merged
from duewindow.model.calendar.reach import openings_needed
from duewindow.model.calendar.shifts import WEEK, WeeklyShifts
from duewindow.model.faults import Flaw, Path
from duewindow.model.limits import MAX_DECIMALS
from duewindow.model.values.base import refusal
from duewindow.model.values.decimals import MILLION, Integers
from duewindow.model.values.timestamps import SECONDS_IN, Clock

_Durations = TypeVar("_Durations", int, Integers)


class Workload(NamedTuple):
    """What decides how far a plan can reach."""

    available_from: int
    settled: int  # from then on, no job gains by waiting
    work: int  # all jobs, each with its longest setup
    unpausable: Sequence[int]  # the durations of the jobs that cannot pause
    downtime: Sequence[Span]
    overtime_end: int | None  # of the last one


class ShiftStops(NamedTuple):
    stops: list[Span]
    edges: list[int]  # what the grid must hold: the stops' edges, for at least a week
    longest_opening: int | None  # known only where some job is too long for the usual ones


def shift_stops(shifts: WeeklyShifts, clock: Clock, load: Workload, path: Path) -> ShiftStops:
    """`path` leads to the shifts, for a refusal."""
    seconds, first = SECONDS_IN[clock.unit], clock.second_at(load.available_from)
    weeks = shifts.weeks_followed
    limit = first + weeks * WEEK
    longest = None
    if (
        not shifts.never_close
        and max(load.unpausable, default=0) * seconds > shifts.usual_longest_opening * MILLION
    ):
        longest = shifts.longest_opening(first) * MILLION // seconds
        # A job that fits no opening cannot run on this line, so its calendar need not hold it.
        hopeless = sum(duration for duration in load.unpausable if duration > longest)
        fitting = [duration for duration in load.unpausable if duration <= longest]
        load = load._replace(work=load.work - hopeless, unpausable=fitting)
        if load.overtime_end is not None:
            # Unless it begins in overtime, and takes up the opening that follows.
            load = load._replace(settled=max(load.settled, load.overtime_end + longest))

    last = _last_instant(shifts, clock, load, limit)
    if last is None:
        complaint = (
            f"can be followed for {weeks:,} weeks, and these jobs may need longer. Look for a date far in "
            "the future, a duration in the wrong unit, or jobs that cannot pause and fit only an opening "
            "that a clock change lengthens"
        )
        raise refusal([Flaw(path, complaint)])
    instants = shifts.stops(first, max(last, first + WEEK)).tolist()
    stops = [
        (load.available_from if start <= first else _time_at(clock, start, path), _time_at(clock, end, path))
        for start, end in instants
    ]
    needed = sum(start <= last for start, _ in instants)
    return ShiftStops(stops[:needed], [edge for stop in stops for edge in stop], longest)


def _last_instant(shifts: WeeklyShifts, clock: Clock, load: Workload, limit: int) -> int | None:
    """When every order is done, or None if that may be after `limit`. All rounding is towards later."""

    def whole_seconds(duration: _Durations) -> _Durations:
        return -(-duration * SECONDS_IN[clock.unit] // MILLION)

    settled, work = clock.second_at(load.settled) + 1, whole_seconds(load.work)
    if settled + work > limit:
        return None
    if shifts.never_close:
        return settled + work
    unpausable = whole_seconds(np.array(load.unpausable, dtype=np.int64))  # `work` is more, so they fit
    listed = [(clock.second_at(start), clock.second_at(end - 1) + 1) for start, end in merged(load.downtime)]
    last = settled
    while last < limit:
        last = min(last + max(last - settled, work, WEEK), limit)
        closed = [*map(tuple, shifts.stops(settled, last).tolist()), *listed]
        stops = merged((max(start, settled), min(end, last + 1)) for start, end in closed)
        starts, ends = np.array(stops, dtype=np.int64).reshape(-1, 2).T
        if count := openings_needed(starts - np.append(settled, ends[:-1]), work, unpausable):
            return int(starts[count - 1])
    return None


def _time_at(clock: Clock, instant: int, path: Path) -> int:
    time, rest = divmod(clock.microseconds_to(instant), SECONDS_IN[clock.unit])
    if rest:
        complaint = (
            f"start or end between two representable times: not every shift is a number of {clock.unit}s "
            f"after origin with at most {MAX_DECIMALS} decimals. Use a finer time_unit, or an origin on a "
            "whole minute"
        )
        raise refusal([Flaw(path, complaint)])
    return time
