"""The cost of the first jobs of an order, by the time at which the last of them has ended.

A *curve* never rises, as the line may wait. It is stored as linear pieces on whole times. Its last piece
is flat, and a flat piece starts at the time that attains its cost.
"""

from duewindow.solvers.arrays import NEVER, Ints
from duewindow.solvers.costs import cost_piece, next_possible_end
from duewindow.solvers.kernels import inlined, unsigned
from duewindow.solvers.line import Line

START, COST, SLOPE = range(3)  # the columns of a curve


@inlined
def piece_at(curve: Ints, pieces: int, time: int) -> int:
    """`time` must not lie before the curve's start."""
    piece = pieces - 1
    while curve[unsigned(piece), START] > time:
        piece -= 1
    return unsigned(piece)


@inlined
def cost_by(curve: Ints, pieces: int, time: int) -> int:
    piece = piece_at(curve, pieces, time)
    cost: int = curve[piece, COST] + curve[piece, SLOPE] * (time - curve[piece, START])
    return cost


@inlined
def best_end(curve: Ints, pieces: int, limit: int) -> int:
    """The earliest end that attains the curve's cost at `limit`."""
    piece = piece_at(curve, pieces, limit)
    return limit if curve[piece, SLOPE] < 0 else curve[piece, START]


@inlined
def extend_curve(
    line: Line,
    job: int,
    setup_time: int,
    setup_cost: int,
    before: Ints,
    pieces_before: int,
    after: Ints,
    overrun_cost: int,
    not_before: int,
    focus: int,
) -> int:
    """Write the curve that follows from running `job` next, and return its number of pieces.

    With `overrun_cost` 0 the job's latest end is hard, and no pieces means that it cannot be met. Where
    `after` is too short, the pieces around the time `focus` are kept: their costs are still attainable.
    """
    data = line.jobs[unsigned(job)]
    gap = setup_time + data.duration
    end = next_possible_end(line, job, max(max(before[0, START], data.setup_release) + gap, not_before))
    latest = NEVER if overrun_cost else data.latest_end
    floor = before[unsigned(pieces_before - 1), COST] + setup_cost
    if pieces_before == 1 and data.settled_from <= end <= latest:  # by far the most common case
        return _append(after, 0, end, floor + cost_piece(line, job, end, overrun_cost)[0], 0)

    piece = pieces = 0
    least, least_at = NEVER, 0
    while end <= latest:
        while piece + 1 < pieces_before and before[unsigned(piece + 1), START] + gap <= end:
            piece += 1
        own_cost, slope, until = cost_piece(line, job, end, overrun_cost)
        if end >= data.settled_from and floor + own_cost >= least:
            break
        start, cost, rate = (
            before[unsigned(piece), START],
            before[unsigned(piece), COST],
            before[unsigned(piece), SLOPE],
        )
        cost += setup_cost + own_cost + rate * (end - gap - start)
        slope += rate
        if piece + 1 < pieces_before:
            until = min(until, before[unsigned(piece + 1), START] + gap - 1)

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

        if slope >= 0 and (line.is_convex or (piece + 1 == pieces_before and end >= data.settled_from)):
            break  # no later end is cheaper
        end = next_possible_end(line, job, until + 1)
    return _level_off(after, pieces, least_at, least)


@inlined
def _append(curve: Ints, pieces: int, start: int, cost: int, slope: int) -> int:
    piece = unsigned(pieces)
    curve[piece, START], curve[piece, COST], curve[piece, SLOPE] = start, cost, slope
    return pieces + 1


@inlined
def _level_off(curve: Ints, pieces: int, start: int, cost: int) -> int:
    is_falling = pieces > 0 and curve[unsigned(pieces - 1), SLOPE] < 0
    return _append(curve, pieces, start, cost, 0) if is_falling else pieces


@inlined
def _drop_earliest_two(curve: Ints, pieces: int) -> int:
    for piece in range(pieces - 2):
        _append(curve, piece, curve[piece + 2, START], curve[piece + 2, COST], curve[piece + 2, SLOPE])
    return pieces - 2
