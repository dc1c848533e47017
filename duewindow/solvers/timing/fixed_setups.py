"""Times one line's order, once it is known which of its setups are resets."""

import numpy as np

from duewindow.solvers.arrays import NEVER, Flags, Ints
from duewindow.solvers.costs import clock_at, cost_at, next_possible_end, previous_possible_end, setup_of
from duewindow.solvers.curves import COST, START, best_end, cost_by, extend_curve
from duewindow.solvers.kernels import inlined, kernel, routine
from duewindow.solvers.line import Line

TIME = 0  # the columns of an order's setups are this and COST
SOURCE = 3  # a further column of a curve, for the caller's use


@kernel
def time_exactly(line: Line, sequence: Ints, resets: Flags, overrun_cost: int) -> tuple[int, Ints]:
    """The cost and the ends. The cost is NEVER if no timing meets the deadlines."""
    setups = setups_along(line, sequence, resets)
    ends, most = waits_and_ceiling(line, sequence, setups, setups[:, TIME].copy(), overrun_cost)
    curves = [np.zeros((1, SOURCE + 1), np.int64)]
    for position, job in enumerate(sequence):
        curves.append(next_curve(line, job, setups[position], curves[-1], overrun_cost, ends[position], most))
        if not len(curves[-1]):
            return NEVER, ends

    total, limit = best_finish(line, curves[-1])
    for position in range(len(sequence) - 1, -1, -1):
        ends[position] = best_end(curves[position + 1], len(curves[position + 1]), limit)
        limit = ends[position] - line.jobs[sequence[position]].duration - setups[position, TIME]
    return total, ends


@kernel
def setups_along(line: Line, sequence: Ints, resets: Flags) -> Ints:
    """[position, (TIME, COST)]"""
    setups, previous = np.empty((len(sequence), 2), np.int64), line.start_row
    for position, job in enumerate(sequence):
        setups[position, TIME], setups[position, COST] = setup_of(line, previous, job, resets[position])
        previous = job
    return setups


@kernel
def next_curve(
    line: Line, job: int, setup: Ints, before: Ints, overrun_cost: int, not_before: int, most: int
) -> Ints:
    """Without the pieces that cost more than `most`. It has none if the job cannot meet its deadline."""
    room = 2 * (len(before) + 2 * len(line.stops.at) + 2 * line.costs.shape[1] + 2)  # never fills
    after = np.empty((room, SOURCE + 1), np.int64)
    pieces = extend_curve(
        line, job, setup[TIME], setup[COST], before, len(before), after, overrun_cost, not_before, 0
    )
    too_dear = 0
    while too_dear + 1 < pieces and after[too_dear + 1, COST] > most:
        too_dear += 1
    return after[too_dear:pieces].copy()


@kernel
def waits_and_ceiling(
    line: Line, sequence: Ints, setups: Ints, longest: Ints, overrun_cost: int
) -> tuple[Ints, int]:
    """What spares the curves most of their pieces, if no setup takes longer than `longest`.

    That is a time by position before which the job need not end, and a cost that the best does not pass.
    """
    not_before = np.empty(len(sequence), np.int64)
    _find_harmless_waits(line, sequence, longest, not_before, NEVER)
    most = _cost_of_waiting(line, sequence, setups, not_before, overrun_cost)
    if line.finish_rate:  # then no wait at the end is harmless
        _find_harmless_waits(line, sequence, longest, not_before, 0)
    return not_before, most


@routine
def _find_harmless_waits(line: Line, sequence: Ints, setup_times: Ints, not_before: Ints, limit: int) -> None:
    """Each job gains by waiting until then, and no later job loses."""
    for position in range(len(sequence) - 1, -1, -1):
        job = sequence[position]
        data = line.jobs[job]
        latest = previous_possible_end(line, job, min(limit, data.rises_from, data.latest_end))
        not_before[position] = previous_possible_end(line, job, min(latest, data.falls_until))
        limit = latest - data.duration - setup_times[position]


@routine
def _cost_of_waiting(line: Line, sequence: Ints, setups: Ints, not_before: Ints, overrun_cost: int) -> int:
    """Of the timing in which each job ends as early as it can from these times on."""
    total = end = 0
    for position, job in enumerate(sequence):
        data = line.jobs[job]
        end = max(max(end, data.setup_release) + setups[position, TIME] + data.duration, not_before[position])
        end = next_possible_end(line, job, end)
        if end > data.latest_end and not overrun_cost:
            return NEVER
        total += setups[position, COST] + cost_at(line, job, end, overrun_cost)
    return total + line.finish_rate * clock_at(line.stops, end)


@inlined
def best_finish(line: Line, curve: Ints) -> tuple[int, int]:
    """The least cost with the line's finishing cost, and the first time by which that is attained."""
    least, least_at = NEVER, 0
    for piece in range(len(curve)):
        for time in (max(curve[piece, START] - 1, curve[0, START]), curve[piece, START]):
            cost = cost_by(curve, len(curve), time) + line.finish_rate * clock_at(line.stops, time)
            if cost < least:
                least, least_at = cost, time
    return least, least_at


@kernel
def cost_of_shifting(
    line: Line, sequence: Ints, ends: Ints, setups: Ints, shift: int, overrun_cost: int
) -> tuple[int, int]:
    """What the later jobs can gain if the first ends `shift` earlier, and lose if it ends that much later."""
    pulled, pushed = ends[0] - shift, ends[0] + shift
    gain = best_gain = loss = 0
    for position in range(1, len(sequence)):
        job, end = sequence[position], ends[position]
        data = line.jobs[job]
        gap = setups[position, TIME] + data.duration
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
