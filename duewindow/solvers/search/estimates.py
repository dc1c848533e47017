"""Picks the exchanges around one job that are likely to pay, in about constant time each.

A move changes the length of the schedule at two places, which costs the tour's price of time there.
It also carries a few jobs far, and those are costed where they land. The estimate is optimistic, so
the shortlist is timed properly before any move is made.
"""

from typing import NamedTuple

from duewindow.solvers.costs import cost_at, cost_piece
from duewindow.solvers.kernels import inlined, routine
from duewindow.solvers.problem import Floats, Ints
from duewindow.solvers.search.exchange import Exchange, keeps_order
from duewindow.solvers.search.landscape import Landscape
from duewindow.solvers.search.tour import Tour

BLOCK_REACH = 60  # slots; single jobs may go anywhere
NO_GAIN = -0.5


class Shortlist(NamedTuple):
    changes: Floats  # ascending; NO_GAIN marks an empty place
    moves: Ints  # a row for each, as in Exchange


@routine
def shortlist_moves(landscape: Landscape, tour: Tour, slot: int, long_block: int, shortlist: Shortlist) -> None:
    """Consider the blocks that begin or end with the job in `slot`, and its swaps."""
    shortlist.changes[:] = NO_GAIN
    end_slot = len(tour.slots) - 1
    for length in range(1, landscape.longest_block + 1):
        if length > landscape.short_block and (length - long_block) % 4:
            continue
        reach = end_slot if length == 1 else BLOCK_REACH
        if slot + length <= end_slot:
            _relocations(landscape, tour, slot, slot + length, reach, shortlist)
        if length > 1 and slot + 1 - length >= landscape.first_free_slot:
            _relocations(landscape, tour, slot + 1 - length, slot + 1, reach, shortlist)
    for other in range(landscape.first_free_slot, end_slot):
        if abs(other - slot) > 1:
            _swap(landscape, tour, min(slot, other), max(slot, other), shortlist)


@routine
def _relocations(
    landscape: Landscape, tour: Tour, first: int, stop: int, reach: int, shortlist: Shortlist
) -> None:
    slots = tour.slots
    head, tail, following = slots[first], slots[stop - 1], slots[stop]
    if tail.idle_so_far > head.idle_so_far:
        return
    start = head.end - landscape.problem.jobs[head.job].duration
    span = tail.end - start
    bridge = landscape.leaving[slots[first - 1].job, following.job]
    freed = head.setup_time + span + following.setup_time - bridge.time
    saved = head.setup_cost + following.setup_cost - bridge.cost
    into_head, from_tail = landscape.entering[head.job], landscape.leaving[tail.job]
    block_slope = head.price - following.price

    for direction in (1, -1):
        # The block's cost is convex in its shift, so the last tangent rules most places out.
        tangent_shift, tangent_cost, tangent_slope = 0.0, 0.0, block_slope
        curvature = 0.0  # grows with the distance, so the last one found will do for farther places
        nearest = stop + 1 if direction > 0 else first - 1
        beyond = (
            min(stop + reach, len(slots))
            if direction > 0
            else max(first - reach, landscape.first_free_slot - 1)
        )
        for target in range(nearest, beyond, direction):
            left, right = slots[target - 1], slots[target]
            added = into_head[left.job].time + span + from_tail[right.job].time - right.setup_time
            change = into_head[left.job].cost + from_tail[right.job].cost - right.setup_cost - saved
            change += right.price * added - following.price * freed
            shift = left.end + into_head[left.job].time - start
            if direction > 0:
                shift -= freed
                is_packed = right.idle_so_far == slots[first - 1].idle_so_far
            else:
                is_packed = left.idle_so_far == following.idle_so_far
            if is_packed:
                change -= block_slope * added if direction < 0 else 0.0
                if change + curvature + tangent_cost + tangent_slope * (shift - tangent_shift) >= shortlist.changes[-1]:
                    continue
                tangent_shift = shift
                tangent_cost, tangent_slope = _shifted_cost(landscape, tour, first, stop, int(shift))
                change += tangent_cost
            else:
                change -= max(head.price - following.price, 0.0) * freed
                if change - (tail.cost_so_far - slots[first - 1].cost_so_far) >= shortlist.changes[-1]:
                    continue
                earliest = left.end - span - start
                slack = span + right.idle_so_far - left.idle_so_far + int(right.setup_time)
                for slot in range(first, stop):
                    change += _best_change(landscape, tour, slot, slots[slot].end + earliest, slack)
            if change + (curvature if is_packed else 0.0) >= shortlist.changes[-1]:
                continue
            if not is_packed:
                push = max(added - (right.idle_so_far - left.idle_so_far), 0.0) / 2
                lowest, highest = (stop, len(slots) - 1) if direction > 0 else (1, first)
                change += _curvature(landscape, tour, target - 1, max(lowest, target - 8) - 1, -1, -push)
                change += _curvature(landscape, tour, target, min(highest, target + 8), 1, push)
                if following.price > 0:
                    change += _curvature(landscape, tour, stop, min(target if direction > 0 else len(slots) - 1, stop + 8), 1, -freed / 2)
            else:
                if direction > 0:
                    curvature = _curvature(landscape, tour, stop, target, 1, -freed)
                else:
                    curvature = _curvature(landscape, tour, target, first, 1, added)
                change += curvature
                curvature *= 0.8
            move = Exchange(first, stop, stop, target) if direction > 0 else Exchange(target, first, first, stop)
            _consider(landscape, tour, move, change, shortlist)


@inlined
def _swap(landscape: Landscape, tour: Tour, early: int, late: int, shortlist: Shortlist) -> None:
    slots, jobs = tour.slots, landscape.problem.jobs
    early_end, early_growth, early_cost = _replacement(landscape, tour, early, slots[late].job)
    late_end, late_growth, late_cost = _replacement(landscape, tour, late, slots[early].job)
    change = (
        early_cost + late_cost + slots[early + 1].price * early_growth + slots[late + 1].price * late_growth
    )
    is_packed = slots[late + 1].idle_so_far == slots[early - 1].idle_so_far
    if is_packed:
        change -= (slots[late].price - slots[late + 1].price) * early_growth
        change += _best_change(landscape, tour, late, early_end, 0)
        change += _best_change(landscape, tour, early, late_end + int(early_growth), 0)
    else:
        for slot, mover in ((early, late), (late, early)):
            duration = jobs[slots[mover].job].duration
            room = slots[slot + 1].idle_so_far - slots[slot - 1].idle_so_far + jobs[slots[slot].job].duration
            change += _best_change(
                landscape, tour, mover, slots[slot - 1].end + duration // 2, room + duration
            )
    if change < shortlist.changes[-1]:
        change += _curvature(landscape, tour, early + 1, late, 1, early_growth) if is_packed else 0.0
        _consider(landscape, tour, Exchange(early, early + 1, late, late + 1), change, shortlist)


@inlined
def _replacement(landscape: Landscape, tour: Tour, slot: int, job: int) -> tuple[int, float, float]:
    """With `job` in the slot: its end, how much longer the tour gets, and the added setup cost."""
    before, here, after = tour.slots[slot - 1], tour.slots[slot], tour.slots[slot + 1]
    jobs = landscape.problem.jobs
    into, out_of = landscape.entering[job, before.job], landscape.leaving[job, after.job]
    growth = into.time + jobs[job].duration + out_of.time
    growth -= here.setup_time + jobs[here.job].duration + after.setup_time
    cost = into.cost + out_of.cost - here.setup_cost - after.setup_cost
    return before.end + int(into.time) + jobs[job].duration, growth, cost


@inlined
def _shifted_cost(landscape: Landscape, tour: Tour, first: int, stop: int, shift: int) -> tuple[float, float]:
    """The change in the block's cost if it moves as one piece, and the slope there."""
    change = total_slope = 0
    for slot in range(first, stop):
        here = tour.slots[slot]
        end = max(here.end + shift, landscape.problem.jobs[here.job].earliest_end)
        cost, slope, _ = cost_piece(landscape.problem, here.job, end, landscape.overrun_cost)
        change += cost - here.job_cost
        total_slope += slope
    return float(change), float(total_slope)


@inlined
def _best_change(landscape: Landscape, tour: Tour, slot: int, earliest: int, slack: int) -> int:
    """The change in a job's cost if it may end anywhere in the `slack` units from `earliest`."""
    here = tour.slots[slot]
    data = landscape.problem.jobs[here.job]
    end = max(earliest, min(data.window_start, data.latest_end, earliest + slack), data.earliest_end)
    change: int = cost_at(landscape.problem, here.job, end, landscape.overrun_cost) - here.job_cost
    return change


@routine
def _curvature(landscape: Landscape, tour: Tour, first: int, stop: int, step: int, shift: float) -> float:
    """What shifting these slots costs beyond the prices, as jobs cross the edges of their windows.

    Idle time on the way takes up a push, and ends a pull.
    """
    slots, extra, moved = tour.slots, 0.0, int(shift)
    for slot in range(first, stop, step):
        here, idle = slots[slot], abs(slots[slot].idle_so_far - slots[first].idle_so_far)
        if idle:
            moved = step * max(step * int(shift) - idle, 0)
            if moved == 0:
                break
        extra += cost_at(landscape.problem, here.job, here.end + moved, landscape.overrun_cost) - here.job_cost
        extra -= (here.price - slots[slot + 1].price) * moved
    return landscape.curvature_share * max(extra, 0.0)


@routine
def _consider(landscape: Landscape, tour: Tour, move: Exchange, change: float, shortlist: Shortlist) -> None:
    if change >= shortlist.changes[-1] or not keeps_order(landscape, tour, move):
        return
    place = len(shortlist.changes) - 1
    while place > 0 and shortlist.changes[place - 1] > change:
        shortlist.changes[place] = shortlist.changes[place - 1]
        for column in range(4):
            shortlist.moves[place, column] = shortlist.moves[place - 1, column]
        place -= 1
    shortlist.changes[place] = change
    for column in range(4):
        shortlist.moves[place, column] = move[column]
