"""The best resets and end times for fixed sequences. Every schedule gets them from `best_timing`."""

from typing import NamedTuple

import numpy as np

from duewindow.solvers.arrays import NEVER, Flags, Ints
from duewindow.solvers.line import Line
from duewindow.solvers.problem import Problem, Sequences
from duewindow.solvers.timing.fixed_setups import time_exactly
from duewindow.solvers.timing.resets import best_resets


class LineTiming(NamedTuple):
    cost: int  # with the price of the overrun
    ends: Ints  # by position
    resets: Flags  # by position: the job's setup is a reset
    overrun: int  # how far its jobs end after their deadlines, in all


class Timing(NamedTuple):
    sequences: Sequences
    lines: list[LineTiming]

    @property
    def cost(self) -> int:
        """Of the jobs that run."""
        return sum(line.cost for line in self.lines)

    @property
    def ends(self) -> list[Ints]:
        return [line.ends for line in self.lines]

    @property
    def resets(self) -> list[Flags]:
        return [line.resets for line in self.lines]

    @property
    def overrun(self) -> int:
        return sum(line.overrun for line in self.lines)


def best_timing(
    problem: Problem, sequences: Sequences, overrun_cost: int = 0, like: Timing | None = None
) -> Timing | None:
    """The earliest of the cheapest timings, or None if none meets the deadlines. It ignores order rules.

    With an `overrun_cost`, a line that cannot meet its deadlines misses them at that price for each unit of
    time. A line whose sequence is the very same as in `like` is not timed again.
    """
    timings = []
    for index, (line, sequence) in enumerate(zip(problem.lines, sequences, strict=True)):
        if like and like.sequences[index] is sequence:
            timings.append(like.lines[index])
            continue
        sequence = np.ascontiguousarray(sequence, np.int64)
        if (timing := _time_line(line, sequence, 0)).cost >= NEVER:
            if not overrun_cost:
                return None
            timing = _time_line(line, sequence, overrun_cost)
            overrun = int(np.maximum(timing.ends - line.jobs.latest_end[sequence], 0).sum())
            timing = timing._replace(overrun=max(overrun, 1))
        timings.append(timing)
    return Timing(sequences, timings)


def _time_line(line: Line, sequence: Ints, overrun_cost: int) -> LineTiming:
    resets = best_resets(line, sequence, overrun_cost)
    return LineTiming(*time_exactly(line, sequence, resets, overrun_cost), resets, 0)
