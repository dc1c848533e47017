"""What the campaigns' limits say of the number of resets, whichever line runs which job."""

import math
from typing import NamedTuple

import numpy as np

from duewindow.solvers.arrays import NEVER, Floats, Ints
from duewindow.solvers.problem import Problem

NOISE = 1e-9  # far above the error of a sum of shares


class WearShares(NamedTuple):
    """The jobs of one group that run without a break have shares of at most 1 in all."""

    shares: Floats  # by job: the least on any line, and 0 if it may be skipped
    groups: Ints
    room: float  # of the campaigns in force, on all lines together

    @property
    def resets_needed(self) -> int:
        return 0 if self.groups.any() else max(math.ceil(self.shares.sum() - self.room - NOISE), 0)


def wear_shares(problem: Problem) -> list[WearShares]:
    """For each line's first limit, its second, and so on, where their groups are the same on all lines."""
    lines, found = problem.lines, []
    may_run = np.array([line.may_run for line in lines])
    for limit in range(len(lines[0].campaign.limits)):
        wear = np.array([line.campaign.wear[limit] for line in lines])
        fractions = wear["amount"] / np.array([[max(line.campaign.limits[limit], 1)] for line in lines])
        shares = fractions[:, :-1].min(axis=0, where=may_run, initial=1) * ~problem.is_optional
        is_limited = fractions[:, :-1].any(axis=1)
        groups = wear["group"][is_limited]
        if shares.any() and len(groups) and (groups[:, :-1] == groups[0, :-1]).all():
            used = fractions[is_limited, -1] * ~groups.any(axis=1)
            found.append(WearShares(shares, groups[0, :-1], float(np.maximum(1 - used, 0).sum())))
    return found


def reset_costs(problem: Problem) -> Ints:
    """By job: the least that a reset before it costs, counted as in `timeless_costs`. NEVER if none can."""
    costs = np.full(problem.size, NEVER)
    for line in (line for line in problem.unlike_lines if line.campaign.may_reset):
        time, cost = line.reset
        np.minimum(
            costs, cost + line.finish_rate * (time + line.jobs.duration), out=costs, where=line.may_run
        )
    return costs
