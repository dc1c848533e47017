"""The best end times for a fixed order of jobs.

A *curve* gives, for each time, the least cost of the jobs so far if the last has ended by then. It
never rises, and is stored as linear pieces on whole times. Its last piece is flat, and a flat piece
starts at the time that attains its cost.
"""

from typing import NamedTuple

import numpy as np

from duewindow.solvers.costs import cost_piece, next_possible_end
from duewindow.solvers.kernels import inlined, kernel, routine
from duewindow.solvers.problem import NEVER, Ints, Problem

START, COST, SLOPE = range(3)  # the columns of a curve


class Timing(NamedTuple):
    cost: int
    ends: Ints  # by position


def best_timing(problem: Problem, sequence: Ints) -> Timing | None:
    """The earliest of the cheapest timings, or None if none meets the deadlines. Ignores order rules."""
    cost, ends = _time_exactly(problem, np.ascontiguousarray(sequence, np.int64))
    return Timing(cost, ends) if cost < NEVER else None


@kernel
def _time_exactly(problem: Problem, sequence: Ints) -> tuple[int, Ints]:
    size = len(sequence)
    curves = [np.zeros((1, 3), np.int64)]
    gaps = np.empty(size, np.int64)
    previous = len(problem.jobs)
    for position, job in enumerate(sequence):
        gaps[position] = problem.setup_time[previous, job] + problem.jobs[job].duration
        before = curves[-1]
        after = np.empty((2 * (len(before) + 2 * len(problem.stop_at) + 8), 3), np.int64)  # never fills
        pieces = extend_curve(problem, previous, job, before, len(before), after, 0, 0)
        if pieces == 0:
            return NEVER, gaps
        curves.append(after[:pieces].copy())
        previous = job

    ends = np.empty(size, np.int64)
    limit = NEVER
    for position in range(size - 1, -1, -1):
        ends[position] = best_end(curves[position + 1], len(curves[position + 1]), limit)
        limit = ends[position] - gaps[position]
    return curves[-1][-1, COST], ends


@inlined
def best_end(curve: Ints, pieces: int, limit: int) -> int:
    """The earliest end that attains the curve's cost at `limit`."""
    piece = pieces - 1
    while curve[piece, START] > limit:
        piece -= 1
    return limit if curve[piece, SLOPE] < 0 else curve[piece, START]


@routine
def extend_curve(
    problem: Problem,
    previous: int,
    job: int,
    before: Ints,
    pieces_before: int,
    after: Ints,
    overrun_cost: int,
    focus: int,
) -> int:
    """Write the curve that follows from running `job` next, and return its number of pieces.

    With `overrun_cost` 0 the job's latest end is hard, and no pieces means that it cannot be met. Where
    `after` is too short, the pieces around the time `focus` are kept: their costs are still attainable.
    """
    data = problem.jobs[job]
    gap = problem.setup_time[previous, job] + data.duration
    latest = NEVER if overrun_cost else data.latest_end
    is_convex = len(problem.stop_at) == 0
    piece = pieces = 0
    least, least_at = NEVER, 0
    end = next_possible_end(problem, job, before[0, START] + gap)
    while end <= latest:
        while piece + 1 < pieces_before and before[piece + 1, START] + gap <= end:
            piece += 1
        cost, slope, until = cost_piece(problem, job, end, overrun_cost)
        cost += problem.setup_cost[previous, job] + before[piece, COST]
        cost += before[piece, SLOPE] * (end - gap - before[piece, START])
        slope += before[piece, SLOPE]
        until = min(until, latest)
        if piece + 1 < pieces_before:
            until = min(until, before[piece + 1, START] + gap - 1)

        lowest_at = until if slope < 0 else end
        lowest = cost + slope * (lowest_at - end)
        if lowest < least:
            if pieces + 3 > len(after):
                if after[pieces // 2, START] >= focus:
                    break
                pieces = _drop_earliest_two(after, pieces)
            if cost >= least:
                steps = (cost - least) // -slope + 1
                end, cost = end + steps, cost + slope * steps
            if end > least_at + 1:
                pieces = _level_off(after, pieces, least_at, least)
            pieces = _append(after, pieces, end, cost, min(slope, 0))
            least, least_at = lowest, lowest_at

        if slope >= 0 and (is_convex or piece + 1 == pieces_before):
            break  # no later end is cheaper
        end = next_possible_end(problem, job, until + 1)
    return _level_off(after, pieces, least_at, least)


@inlined
def _append(curve: Ints, pieces: int, start: int, cost: int, slope: int) -> int:
    curve[pieces, START], curve[pieces, COST], curve[pieces, SLOPE] = start, cost, slope
    return pieces + 1


@inlined
def _level_off(curve: Ints, pieces: int, start: int, cost: int) -> int:
    is_falling = pieces > 0 and curve[pieces - 1, SLOPE] < 0
    return _append(curve, pieces, start, cost, 0) if is_falling else pieces


@inlined
def _drop_earliest_two(curve: Ints, pieces: int) -> int:
    for piece in range(pieces - 2):
        _append(curve, piece, curve[piece + 2, START], curve[piece + 2, COST], curve[piece + 2, SLOPE])
    return pieces - 2
