"""The best end times for fixed sequences. Every schedule gets its times and its cost from `best_timing`."""

from typing import NamedTuple

import numpy as np

from duewindow.solvers.arrays import NEVER, Ints
from duewindow.solvers.costs import clock_at, cost_at, next_possible_end, previous_possible_end, setup_cost
from duewindow.solvers.curves import COST, START, best_end, cost_by, extend_curve
from duewindow.solvers.kernels import inlined, kernel, routine
from duewindow.solvers.line import Line
from duewindow.solvers.problem import Problem, Sequences


class LineTiming(NamedTuple):
    cost: int  # with the price of the overrun
    ends: Ints  # by position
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
        sequence, overrun = np.ascontiguousarray(sequence, np.int64), 0
        cost, ends = _time_exactly(line, sequence, 0)
        if cost >= NEVER:
            if not overrun_cost:
                return None
            cost, ends = _time_exactly(line, sequence, overrun_cost)
            overrun = max(int(np.maximum(ends - line.jobs.latest_end[sequence], 0).sum()), 1)
        timings.append(LineTiming(cost, ends, overrun))
    return Timing(sequences, timings)


@kernel
def _time_exactly(line: Line, sequence: Ints, overrun_cost: int) -> tuple[int, Ints]:
    size = len(sequence)
    setups = np.empty(size, np.int64)
    previous = line.start_row
    for position, job in enumerate(sequence):
        setups[position], previous = line.setup_time[previous, job], job
    ends = np.empty(size, np.int64)
    _find_harmless_waits(line, sequence, setups, ends, NEVER)
    most = _cost_of_waiting(line, sequence, setups, ends, overrun_cost)
    if line.finish_rate:  # then no wait at the end is harmless
        _find_harmless_waits(line, sequence, setups, ends, 0)

    curves = [np.zeros((1, 3), np.int64)]
    previous = line.start_row
    for position, job in enumerate(sequence):
        before, cost = curves[-1], setup_cost(line, previous, job)
        room = 2 * (len(before) + 2 * len(line.stops.at) + 2 * line.costs.shape[1] + 2)  # never fills
        after = np.empty((room, 3), np.int64)
        pieces = extend_curve(
            line, job, setups[position], cost, before, len(before), after, overrun_cost, ends[position], 0
        )
        if pieces == 0:
            return NEVER, ends
        too_dear = 0
        while too_dear + 1 < pieces and after[too_dear + 1, COST] > most:
            too_dear += 1
        curves.append(after[too_dear:pieces].copy())
        previous = job

    total, limit = best_finish(line, curves[-1], len(curves[-1]))
    for position in range(size - 1, -1, -1):
        ends[position] = best_end(curves[position + 1], len(curves[position + 1]), limit)
        limit = ends[position] - line.jobs[sequence[position]].duration - setups[position]
    return total, ends


@routine
def _find_harmless_waits(line: Line, sequence: Ints, setups: Ints, not_before: Ints, limit: int) -> None:
    """Each job gains by waiting until then, and no later job loses. This spares the curves many stops."""
    for position in range(len(sequence) - 1, -1, -1):
        job = sequence[position]
        data = line.jobs[job]
        latest = previous_possible_end(line, job, min(limit, data.rises_from, data.latest_end))
        not_before[position] = previous_possible_end(line, job, min(latest, data.falls_until))
        limit = latest - data.duration - setups[position]


@routine
def _cost_of_waiting(line: Line, sequence: Ints, setups: Ints, not_before: Ints, overrun_cost: int) -> int:
    """Of the timing in which each job ends as early as it can from these times on. The best costs no more."""
    total, end, previous = 0, 0, line.start_row
    for position, job in enumerate(sequence):
        data = line.jobs[job]
        end = max(max(end, data.setup_release) + setups[position] + data.duration, not_before[position])
        end = next_possible_end(line, job, end)
        total += setup_cost(line, previous, job) + cost_at(line, job, end, overrun_cost)
        previous = job
    return total + line.finish_rate * clock_at(line.stops, end)


@inlined
def best_finish(line: Line, curve: Ints, pieces: int) -> tuple[int, int]:
    """The least cost with the line's finishing cost, and the first time by which that is attained."""
    least, least_at = NEVER, 0
    for piece in range(pieces):
        for time in (max(curve[piece, START] - 1, curve[0, START]), curve[piece, START]):
            cost = cost_by(curve, pieces, time) + line.finish_rate * clock_at(line.stops, time)
            if cost < least:
                least, least_at = cost, time
    return least, least_at


@kernel
def cost_of_shifting(
    line: Line, sequence: Ints, ends: Ints, shift: int, overrun_cost: int
) -> tuple[int, int]:
    """What the later jobs can gain if the first ends `shift` earlier, and lose if it ends that much later."""
    pulled, pushed = ends[0] - shift, ends[0] + shift
    gain = best_gain = loss = 0
    for position in range(1, len(sequence)):
        job, end = sequence[position], ends[position]
        data = line.jobs[job]
        gap = line.setup_time[sequence[position - 1], job] + data.duration
        pulled = min(next_possible_end(line, job, max(pulled, data.setup_release) + gap), end)
        pushed = max(next_possible_end(line, job, pushed + gap), end)
        if pulled == end == pushed:
            return best_gain, loss
        cost = cost_at(line, job, end, overrun_cost)
        gain += cost - cost_at(line, job, pulled, overrun_cost)
        loss += cost_at(line, job, pushed, overrun_cost) - cost
        best_gain = max(best_gain, gain)
    finish = clock_at(line.stops, ends[-1])
    gain += line.finish_rate * (finish - clock_at(line.stops, pulled))
    return max(best_gain, gain), loss + line.finish_rate * (clock_at(line.stops, pushed) - finish)
