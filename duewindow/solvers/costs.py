"""A job's cost by end time: piecewise linear, with holes where it would run into a stop."""

from duewindow.solvers.kernels import inlined, unsigned
from duewindow.solvers.line import AT_ZERO, RATE, UNTIL, Line, Stops


@inlined
def stops_before(stops: Stops, time: int) -> int:
    if len(stops.at) == 1:
        return 0
    bucket = unsigned(min(max(time, 0) >> stops.bucket_bits, len(stops.before_bucket) - 2))
    low: int = stops.before_bucket[bucket]
    high: int = stops.before_bucket[bucket + 1]
    while low < high:
        middle = (low + high) >> 1
        if stops.at[unsigned(middle)] < time:
            low = middle + 1
        else:
            high = middle
    return low


@inlined
def clock_at(stops: Stops, end: int) -> int:
    clock: int = end + stops.downtime_before[unsigned(stops_before(stops, end))]
    return clock


@inlined
def next_possible_end(line: Line, job: int, end: int) -> int:
    """The first end from `end` on that respects the job's release and runs through no stop."""
    data, stops = line.jobs[unsigned(job)], line.stops
    end = max(end, data.earliest_end)
    if not data.pausable:
        stop = stops_before(stops, end - data.duration + 1)
        while stops.at[unsigned(stop)] < end:
            end = stops.at[unsigned(stop)] + data.duration
            stop += 1
    return end


@inlined
def previous_possible_end(line: Line, job: int, end: int) -> int:
    """The last end up to `end` that runs through no stop. It may lie before the job's release."""
    data, stops = line.jobs[unsigned(job)], line.stops
    if not data.pausable:
        stop = stops_before(stops, end) - 1
        while stop >= 0 and stops.at[stop] > end - data.duration:
            end = stops.at[stop]
            stop -= 1
    return end


@inlined
def cost_piece(line: Line, job: int, end: int, overrun_cost: int) -> tuple[int, int, int]:
    """The cost at `end`, its slope from there, and the last end time to which that line holds.

    Each unit past the job's latest end adds `overrun_cost`.
    """
    job, stop = unsigned(job), unsigned(stops_before(line.stops, end))
    downtime = line.stops.downtime_before[stop]
    clock = end + downtime
    # Most costs have three pieces, which need no branch this way.
    piece = unsigned((clock > line.costs[job, 0, UNTIL]) + (clock > line.costs[job, 1, UNTIL]))
    while clock > line.costs[job, piece, UNTIL]:
        piece = unsigned(piece + 1)
    slope = line.costs[job, piece, RATE]
    cost = line.costs[job, piece, AT_ZERO] + slope * clock
    until = min(line.costs[job, piece, UNTIL] - downtime, line.stops.at[stop])
    latest = line.jobs[job].latest_end
    if end > latest:
        return cost + overrun_cost * (end - latest), slope + overrun_cost, until
    return cost, slope, min(until, latest)


@inlined
def cost_at(line: Line, job: int, end: int, overrun_cost: int) -> int:
    return cost_piece(line, job, end, overrun_cost)[0]


@inlined
def setup_of(line: Line, previous: int, job: int, is_reset: bool) -> tuple[int, int]:
    """Its time, and all that it costs."""
    if is_reset:
        time, cost = line.campaign.reset_time, line.campaign.reset_cost
    else:
        previous, job = unsigned(previous), unsigned(job)
        time, cost = line.setup_time[previous, job], line.setup_cost[previous, job]
    return time, cost + line.setup_rate * time
