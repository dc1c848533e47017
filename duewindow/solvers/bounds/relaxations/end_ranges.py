"""When each job can end, in a schedule that is still of interest."""

from typing import NamedTuple

import numpy as np

from duewindow.solvers.arrays import NEVER, Flags, Floats, Ints
from duewindow.solvers.line import Line
from duewindow.solvers.problem import Problem


class EndRanges(NamedTuple):
    """By job, on one line. The first end is after the last where the job cannot run there."""

    first: Ints
    last: Ints

    @property
    def is_open(self) -> Flags:
        return self.first <= self.last

    def within(self, other: "EndRanges") -> "EndRanges":
        return EndRanges(np.maximum(self.first, other.first), np.minimum(self.last, other.last))


def affordable_ends(problem: Problem, line: Line, cutoff: int, least_setups: int = 0) -> EndRanges:
    """Outside these, one job alone makes the schedule cost `cutoff` or more, or a linked job has no room.

    `least_setups` is a bound on what any schedule pays beside the jobs' own costs.
    """
    least = problem.least_costs
    first, last = line.ends_within(cutoff - 1 - least_setups - least.sum() + least)
    ends = EndRanges(first, last).within(EndRanges(line.jobs.earliest_end, line.jobs.latest_end))
    return with_room_for_links(problem, line, ends)


def with_room_for_links(problem: Problem, line: Line, ends: EndRanges) -> EndRanges:
    if not len(problem.after):
        return ends
    first, last, gaps = ends.first.tolist(), ends.last.tolist(), shortest_gaps(line).tolist()
    links = problem.after.tolist()  # the earlier job's own links come before it
    for earlier, later in links:
        first[later] = max(first[later], min(first[earlier] + gaps[later], NEVER // 2))
    for earlier, later in reversed(links):
        if not problem.is_optional[later]:
            last[earlier] = min(last[earlier], max(last[later] - gaps[later], 0))
    return EndRanges(np.array(first), np.array(last))


def shortest_gaps(line: Line) -> Ints:
    """By job: the least time between the end of the job before it and its own."""
    size = len(line.jobs)
    by_a_reset = line.campaign.reset_time if line.campaign.may_reset else NEVER
    changes = line.allowed[:size] & line.may_change[:size]
    setups = line.setup_time[:size].min(axis=0, where=changes, initial=by_a_reset)
    gaps: Ints = line.jobs.duration + np.where(setups < NEVER, setups, 0)
    return gaps


def price_caps(problem: Problem) -> Floats:
    """A job's price above this would have the relaxation skip it. It is rounded down."""
    excess = problem.skip_cost - problem.least_costs
    return np.where(problem.is_optional, excess * (1 - 2.0**-52 * (excess > 2**52)), np.inf)
