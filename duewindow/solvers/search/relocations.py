"""Shortlists moves of a block of jobs to another place. A *target* is the slot that it lands before."""

from typing import NamedTuple

from duewindow.solvers.kernels import inlined, routine
from duewindow.solvers.search.estimates import best_change, curvature, shifted_cost
from duewindow.solvers.search.exchange import Exchange
from duewindow.solvers.search.penalised import Landscape
from duewindow.solvers.search.shortlist import Shortlist, consider
from duewindow.solvers.search.timed_order import Tour

BLOCK_REACH = 60  # slots; single jobs may go anywhere
LENGTH_GROUPS = 4  # one look tries only one group of the lengths above two
NUDGED = 8  # how many neighbours are looked at where idle time takes up a shift


class Block(NamedTuple):
    """Slots [first, stop), with no idle time inside, on their way forward (step 1) or back (step -1)."""

    first: int
    stop: int
    step: int
    start: int
    span: int
    freed_time: float  # where it is taken out
    saved_cost: float


@routine
def shortlist_relocations(
    landscape: Landscape, tour: Tour, slot: int, length_group: int, shortlist: Shortlist
) -> None:
    """Consider the blocks that begin or end with the job in `slot`."""
    for length in range(1, landscape.longest_block + 1):
        if length <= 2 or length % LENGTH_GROUPS == length_group:
            if slot + length < len(tour.slots):
                _scan(landscape, tour, slot, slot + length, shortlist)
            if length > 1 and slot + 1 - length >= landscape.first_free_slot:
                _scan(landscape, tour, slot + 1 - length, slot + 1, shortlist)


@routine
def _scan(landscape: Landscape, tour: Tour, first: int, stop: int, shortlist: Shortlist) -> None:
    slots = tour.slots
    head, tail, following = slots[first], slots[stop - 1], slots[stop]
    if tail.idle_so_far > head.idle_so_far:
        return
    start = head.end - landscape.problem.jobs[head.job].duration
    bridge = landscape.leaving[slots[first - 1].job, following.job]
    freed_time = head.setup_time + tail.end - start + following.setup_time - bridge.time
    saved_cost = head.setup_cost + following.setup_cost - bridge.cost
    reach = len(slots) if stop == first + 1 else BLOCK_REACH
    forward = (1, stop + 1, min(stop + reach, len(slots)))
    back = (-1, first - 1, max(first - reach, landscape.first_free_slot - 1))
    for step, nearest, beyond in (forward, back):
        block = Block(first, stop, step, start, tail.end - start, freed_time, saved_cost)
        past_idle = _scan_packed(landscape, tour, block, nearest, beyond, shortlist)
        for target in range(past_idle, beyond, step):
            _try_past_idle(landscape, tour, block, target, shortlist)


@inlined
def _scan_packed(
    landscape: Landscape, tour: Tour, block: Block, nearest: int, beyond: int, shortlist: Shortlist
) -> int:
    """Try the targets with no idle time on the way, and return the first other one.

    The block's cost is convex in its shift, and the cost of shifting the jobs that it passes only grows.
    So the last figures worked out rule out most of the farther targets in constant time.
    """
    slots, is_forward = tour.slots, block.step > 0
    block_slope = slots[block.first].price - slots[block.stop].price
    idle = slots[block.first - 1 if is_forward else block.stop].idle_so_far
    known_shift, known_cost, known_slope, passed_cost = 0.0, 0.0, block_slope, 0.0
    for target in range(nearest, beyond, block.step):
        if slots[target if is_forward else target - 1].idle_so_far != idle:
            return target
        change, added_time, shift = _insertion(landscape, tour, block, target)
        if is_forward:
            shift -= block.freed_time
        else:
            change -= block_slope * added_time
        bar = shortlist.changes[-1] - change - 0.8 * passed_cost
        if known_cost + known_slope * (shift - known_shift) >= bar:
            continue
        known_shift = shift
        known_cost, known_slope = shifted_cost(landscape, tour, block.first, block.stop, int(shift))
        if known_cost < bar:
            if is_forward:
                passed_cost = curvature(landscape, tour, block.stop, target, 1, -block.freed_time)
            else:
                passed_cost = curvature(landscape, tour, target, block.first, 1, added_time)
            consider(landscape, tour, _move(block, target), change + known_cost + passed_cost, shortlist)
    return beyond


@inlined
def _try_past_idle(landscape: Landscape, tour: Tour, block: Block, target: int, shortlist: Shortlist) -> None:
    """Idle time parts the two places, so the neighbours at the target give way to both sides."""
    slots, end_slot = tour.slots, len(tour.slots) - 1
    left, right, following = slots[target - 1], slots[target], slots[block.stop]
    change, added_time, _ = _insertion(landscape, tour, block, target)
    change -= max(slots[block.first].price - following.price, 0.0) * block.freed_time
    if (
        change - (slots[block.stop - 1].cost_so_far - slots[block.first - 1].cost_so_far)
        >= shortlist.changes[-1]
    ):
        return
    idle = right.idle_so_far - left.idle_so_far
    shift, slack = left.end - block.span - block.start, block.span + idle + int(right.setup_time)
    for slot in range(block.first, block.stop):
        change += best_change(landscape, tour, slot, slots[slot].end + shift, slack)
    if change >= shortlist.changes[-1]:
        return
    push = max(added_time - idle, 0.0) / 2
    lowest, highest, pulled_until = (
        (block.stop, end_slot, target) if block.step > 0 else (1, block.first, end_slot)
    )
    change += curvature(landscape, tour, target - 1, max(lowest, target - NUDGED) - 1, -1, -push)
    change += curvature(landscape, tour, target, min(highest, target + NUDGED), 1, push)
    if following.price > 0:
        pulled_until = min(pulled_until, block.stop + NUDGED)
        change += curvature(landscape, tour, block.stop, pulled_until, 1, -block.freed_time / 2)
    consider(landscape, tour, _move(block, target), change, shortlist)


@inlined
def _insertion(landscape: Landscape, tour: Tour, block: Block, target: int) -> tuple[float, float, float]:
    """The change in setup costs and priced time, the time added at the target, and the block's shift."""
    slots = tour.slots
    left, right = slots[target - 1], slots[target]
    into = landscape.entering[slots[block.first].job, left.job]
    out_of = landscape.leaving[slots[block.stop - 1].job, right.job]
    added_time = into.time + block.span + out_of.time - right.setup_time
    change = into.cost + out_of.cost - right.setup_cost - block.saved_cost
    change += right.price * added_time - slots[block.stop].price * block.freed_time
    return change, added_time, left.end + into.time - block.start


@inlined
def _move(block: Block, target: int) -> Exchange:
    if block.step > 0:
        return Exchange(block.first, block.stop, block.stop, target)
    return Exchange(target, block.first, block.first, block.stop)
