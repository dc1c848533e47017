"""Puts a line's resets where its order costs least.

Each campaign that may be under way has a curve of its own. A reset goes on from the lowest of them all.
"""

import numpy as np

from duewindow.solvers.arrays import NEVER, Flags, Ints
from duewindow.solvers.curves import COST, SLOPE, START, best_end, piece_at
from duewindow.solvers.kernels import inlined, kernel
from duewindow.solvers.line import Line
from duewindow.solvers.timing.fixed_setups import (
    SOURCE,
    TIME,
    best_finish,
    next_curve,
    setups_along,
    waits_and_ceiling,
)

IN_FORCE = -1  # a campaign is known by the position of its reset, and this one has none


def best_resets(line: Line, sequence: Ints, overrun_cost: int) -> Flags:
    """By position. Where no choice meets the deadlines, it is one that keeps the limits."""
    if not line.campaign.may_reset:
        return np.zeros(len(sequence), np.bool_)
    # The lowest of several convex curves is not convex.
    return _choose(line._replace(is_convex=False), sequence, overrun_cost)


@kernel
def _choose(line: Line, sequence: Ints, overrun_cost: int) -> Flags:
    size, reach = len(sequence), _reach(line, sequence)
    changes = setups_along(line, sequence, np.zeros(size, np.bool_))
    renewals = setups_along(line, sequence, np.ones(size, np.bool_))
    resets, first = np.zeros(size, np.bool_), IN_FORCE
    while reach[first] < size:
        first = reach[first]
        resets[first] = True
    longest = np.array([max(changes[place, TIME], renewals[place, TIME]) for place in range(size)])
    waits, most = waits_and_ceiling(
        line, sequence, setups_along(line, sequence, resets), longest, overrun_cost
    )

    lowest = [np.array([[0, 0, 0, IN_FORCE]])]  # by position: of the jobs before it
    campaigns, resets_so_far = [(IN_FORCE, lowest[0])], np.zeros(size + 1, np.int64)
    for position, job in enumerate(sequence):
        resets_so_far[position] = resets_so_far[lowest[-1][-1, SOURCE]] + 1
        campaigns.insert(0, (position, lowest[-1]))
        envelope, survivors = lowest[0][:0], campaigns[:0]
        # A later campaign lasts at least as long, so an earlier one that is nowhere lower can be dropped.
        for first, before in campaigns:
            if position < reach[first]:
                setup = renewals[position] if first == position else changes[position]
                curve = next_curve(line, job, setup, before, overrun_cost, waits[position], most)
                curve[:, SOURCE] = first
                envelope, is_lower = _lower_envelope(envelope, curve, resets_so_far)
                if is_lower:
                    survivors.append((first, curve))
        if not survivors:
            return resets
        campaigns = survivors
        lowest.append(envelope)

    resets[:] = False
    stop, limit = size, best_finish(line, lowest[-1])[1]
    while stop > 0:
        at_the_stop = lowest[stop]
        first = at_the_stop[piece_at(at_the_stop, len(at_the_stop), limit), SOURCE]
        if first == IN_FORCE:
            break
        resets[first] = True
        changes[first, TIME], changes[first, COST] = renewals[first, TIME], renewals[first, COST]
        curves = [lowest[first]]
        for position in range(first, stop):
            job, setup = sequence[position], changes[position]
            curves.append(next_curve(line, job, setup, curves[-1], overrun_cost, waits[position], most))
        for position in range(stop - 1, first - 1, -1):
            last = curves.pop()
            limit = best_end(last, len(last), limit)
            limit -= line.jobs[sequence[position]].duration + changes[position, TIME]
        stop = first
    return resets


@kernel
def _reach(line: Line, sequence: Ints) -> Ints:
    """By campaign: the first position that it cannot hold. The wear of the line's start is at -1 too."""
    size, jobs = len(sequence), np.full(len(sequence) + 1, -1)
    reach = np.full(size + 1, size)
    for position in range(size):
        jobs[position] = sequence[position]
    for limit, wear in enumerate(line.campaign.wear):
        total, stop = 0, size
        for first in range(size - 1, IN_FORCE - 1, -1):
            if wear[jobs[first]].group != wear[jobs[first + 1]].group:
                total, stop = 0, first + 1
            total += wear[jobs[first]].amount
            while total > line.campaign.limits[limit] and stop > first + 1:
                stop -= 1
                total -= wear[jobs[stop]].amount
                reach[first] = min(reach[first], stop)
    for first in range(size - 2, IN_FORCE - 1, -1):
        may_go_on = line.may_change[line.start_row if first == IN_FORCE else jobs[first], jobs[first + 1]]
        reach[first] = min(reach[first], reach[first + 1] if may_go_on else first + 1)
    return reach


@kernel
def _lower_envelope(known: Ints, other: Ints, resets_so_far: Ints) -> tuple[Ints, bool]:
    """Also says whether the other curve has a share in it. Fewer resets break a tie."""
    if not (len(known) and len(other)):
        return (known, False) if len(known) else (other, len(other) > 0)
    envelope, count = np.empty((2 * (len(known) + len(other)), SOURCE + 1), np.int64), 0
    ours = theirs = -1
    time, last, has_a_share = min(known[0, START], other[0, START]), (False, -1), False
    while time < NEVER:
        ours, our_cost, our_slope, our_stop = _piece_from(known, ours, time)
        theirs, their_cost, their_slope, their_stop = _piece_from(other, theirs, time)
        wins_a_tie = resets_so_far[other[0, SOURCE]] < resets_so_far[known[ours, SOURCE]]
        lead, closing = our_cost - their_cost + wins_a_tie, their_slope - our_slope  # of the other
        stop = min(our_stop, their_stop)
        if min(ours, theirs) >= 0 and closing and (lead > 0) == (closing > 0):
            stop = min(stop, time + (lead - (lead > 0)) // closing + 1)
        source, piece = (other, theirs) if lead > 0 else (known, ours)
        if (lead > 0, piece) != last:
            envelope[count, START], envelope[count, COST] = time, min(our_cost, their_cost)
            envelope[count, SLOPE], envelope[count, SOURCE] = source[piece, SLOPE], source[piece, SOURCE]
            count += 1
        time, last, has_a_share = stop, (lead > 0, piece), has_a_share or lead > 0
    return (envelope[:count].copy(), True) if has_a_share else (known, False)


@inlined
def _piece_from(curve: Ints, piece: int, time: int) -> tuple[int, int, int, int]:
    """Moves on to the piece at `time`. Returns it, the cost then, its slope, and the start of the next."""
    piece += piece + 1 < len(curve) and curve[piece + 1, START] <= time
    stop = curve[piece + 1, START] if piece + 1 < len(curve) else NEVER
    if piece < 0:
        return piece, NEVER, 0, stop
    return (
        piece,
        curve[piece, COST] + curve[piece, SLOPE] * (time - curve[piece, START]),
        curve[piece, SLOPE],
        stop,
    )
