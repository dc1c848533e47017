"""Turns each line's campaign into arrays."""

import numpy as np

from duewindow.model.integers.scaled import Scaled, ScaledLine
from duewindow.solvers.line import WEAR, Campaign


def compile_campaign(scaled: Scaled, line: ScaledLine, time_step: int, cost_step: int) -> Campaign:
    """Idle limits are added so that all lines have as many."""
    count = max(len(own.campaign.limits) if own.campaign else 0 for own in scaled.lines)
    limits = np.ones(count, np.int64)
    wear = np.zeros((count, len(scaled.ids) + 1), WEAR).view(np.recarray)
    if (given := line.campaign) is None:
        return Campaign(False, 0, 0, limits, wear)
    for index, limit in enumerate(given.limits):
        limits[index] = limit.most
        wear.amount[index] = np.append(limit.wear, limit.used)
        wear.group[index] = np.append(limit.group, limit.opening_group)
    return Campaign(True, given.reset_time // time_step, given.reset_cost // cost_step, limits, wear)
