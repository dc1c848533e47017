"""A line's campaign limits in the smallest whole numbers that allow the very same campaigns."""

import math

import numpy as np

from duewindow.model.faults import Flaw
from duewindow.model.integers.scaled import ScaledLimit
from duewindow.model.limits import MAX_NUMBER
from duewindow.model.plant.line import GivenLine
from duewindow.model.values.base import refuse
from duewindow.model.values.decimals import Flags, millionths


def scaled_limits(line: GivenLine, may_run: Flags) -> list[ScaledLimit]:
    jobs, scaled = np.flatnonzero(may_run).tolist(), []
    for k, limit in enumerate(line.limits):
        given = [millionths(line.wear(limit, job)) for job in jobs]
        unit = math.gcd(*given) or 1
        if (total := sum(given) // unit) > MAX_NUMBER:
            complaint = "is out of range: its sum cannot be counted exactly. Use fewer decimals"
            refuse([Flaw((*line.path, "campaign", "limits", k, "of"), complaint)])
        most = max(min(millionths(limit.max) // unit, total), 1)  # more room than all jobs need is of no use
        room = (millionths(limit.max) - millionths(limit.used)) // unit

        wear, group = np.zeros((2, len(may_run)), np.int64)
        wear[jobs] = [each // unit for each in given]
        opening_group = 0
        if name := limit.while_same:
            groups: dict[object, int] = {}
            group[jobs] = [groups.setdefault(line.value(name, job), len(groups)) for job in jobs]
            opening_group = groups.get(line.value(name, None), -1)
        scaled.append(ScaledLimit(wear, most, most - max(min(room, most), -1), group, opening_group))
    return scaled
