"""The cells of time that a relaxation works on."""

from typing import NamedTuple

import numpy as np

from duewindow.solvers.arrays import Ints
from duewindow.solvers.bounds.relaxations.end_ranges import EndRanges
from duewindow.solvers.kernels import inlined
from duewindow.solvers.line import UNTIL, Line


class Grid(NamedTuple):
    """Cells of `step` units each. They skip stretches of time that no optimum needs."""

    starts: Ints
    step: int

    def cells_of(self, ends: EndRanges) -> tuple[Ints, Ints]:
        """By job: the first cell that its range touches, and the one after the last."""
        first = np.searchsorted(self.starts + self.step, ends.first, side="right")
        return first, np.where(ends.is_open, np.searchsorted(self.starts, ends.last, side="right"), 0)


def useful_stretches(line: Line, ends: EndRanges) -> Ints:
    """Rows of [first, last] times. Far from every bend in a cost, a run of jobs can slide at no loss."""
    if not (is_open := ends.is_open).any():
        return np.zeros((0, 2), np.int64)
    jobs = line.jobs[is_open]
    gaps = jobs.duration + np.maximum(line.setup_time.max(axis=0)[is_open], line.campaign.reset_time)
    reach = int(gaps.sum()) + 1
    bends = [
        line.stops.open_time(line.costs[is_open, :-1, UNTIL].ravel()),
        line.stops.at[:-1],
        jobs.setup_release,
    ]
    bends += [jobs.earliest_end, jobs.latest_end[jobs.latest_end < line.horizon]]
    anchors = np.unique(np.concatenate(bends))
    padding = int(gaps.max())  # so that a job and its setup always fit into a skip
    breaks = np.flatnonzero(np.diff(anchors) > 2 * (reach + padding))
    first = np.maximum(anchors[np.append(0, breaks + 1)] - reach, ends.first[is_open].min())
    last = np.minimum(anchors[np.append(breaks, -1)] + reach, ends.last[is_open].max())
    stretches: Ints = np.column_stack((first, last))[first <= last]
    stretches[:-1, 1] += padding
    return stretches


def length_of(stretches: Ints) -> int:
    return int((stretches[:, 1] - stretches[:, 0] + 1).sum())


def build_grid(stretches: Ints, step: int) -> Grid:
    """It has at least one cell."""
    aligned = [np.arange(first // step, last // step + 1) for first, last in stretches.tolist() or [(0, 0)]]
    return Grid(np.unique(np.concatenate(aligned)) * step, step)


@inlined
def cell_of(grid: Grid, time: int) -> int:
    """The last cell that starts by `time`, or the first cell."""
    low, high = 0, min(max(time - grid.starts[0], 0) // grid.step, len(grid.starts) - 1)
    if grid.starts[high] <= time:
        return int(high)
    while low < high:
        middle = (low + high + 1) >> 1
        if grid.starts[middle] <= time:
            low = middle
        else:
            high = middle - 1
    return low
