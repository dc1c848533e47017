"""Finds the best place for a block on its own line, by one pass over the others.

A random move seldom hits the one far place where a block fits. A pass tries each in a few nanoseconds.
"""

from duewindow.solvers.arrays import Records
from duewindow.solvers.costs import cost_at, cost_piece
from duewindow.solvers.kernels import inlined, routine, unsigned
from duewindow.solvers.line import Line
from duewindow.solvers.search.draft import Block, Draft
from duewindow.solvers.search.moves import free_slots
from duewindow.solvers.search.part import Part, line_of


@routine
def best_target(part: Part, draft: Draft, block: Block, too_near: int, enough: float) -> int:
    """The slot before which the block costs least, or 0 if it costs more than `enough` everywhere.

    The nearest `too_near` places are left out, as moves to them are common anyway, and would always win.
    """
    line, slots, overrun_cost = (
        line_of(part, block.line),
        draft.slots[block.line],
        part.penalties.overrun_cost,
    )
    before, front, back, following = (
        slots[block.first - 1],
        slots[block.first],
        slots[block.stop - 1],
        slots[block.stop],
    )
    first_job, last_job, span = unsigned(front.job), unsigned(back.job), back.end - front.start
    freed = span + line.setup_time[before.job, first_job] + line.setup_time[last_job, following.job]
    freed -= line.setup_time[before.job, following.job]
    saved = front.setup_cost + following.setup_cost - line.setup_cost[before.job, following.job]
    most_gain = saved + following.price * max(freed, 0)
    own_costs = 0
    for slot in range(block.first, block.stop):
        own_costs += slots[unsigned(slot)].own_cost

    lowest, highest = _reach(part, draft, block)
    least, best = enough, 0
    for step, nearest, beyond in ((1, block.stop + 1, highest + 1), (-1, block.first - 1, lowest - 1)):
        # The jobs that the block passes shift by `pushed`. `bend` is what that costs beyond their prices.
        pushed, bend = -freed if step > 0 else span, 0.0
        known_shift, known_cost, known_slope = 0, float(-own_costs), 0.0
        for target in range(nearest, beyond, step):
            left, right = slots[unsigned(target - 1)], slots[unsigned(target)]
            passed = left if step > 0 else right
            if step > 0 and passed.price == 0:
                pushed = 0  # nothing from here on gains by moving up
            bend += (
                cost_at(line, passed.job, passed.end + pushed, overrun_cost)
                - passed.own_cost
                - passed.slope * pushed
            )
            into, out_of = (
                line.setup_time[unsigned(left.job), first_job],
                line.setup_time[last_job, unsigned(right.job)],
            )
            added = into + span + out_of - line.setup_time[unsigned(left.job), unsigned(right.job)]
            change = (
                line.setup_cost[unsigned(left.job), first_job]
                + line.setup_cost[last_job, unsigned(right.job)]
            )
            change += max(bend, 0.0) - right.setup_cost - most_gain + right.price * added
            shift = left.end + into - front.start + min(pushed, 0)
            if step < 0:
                change -= max(front.price - following.price, 0.0) * added * (right.price > 0)
            if (
                change + known_cost + known_slope * (shift - known_shift) < least
                and (target - nearest) * step >= too_near
            ):
                known_shift = shift
                known_cost, known_slope = _shifted_cost(line, slots, block, shift, overrun_cost)
                known_cost -= own_costs
                if change + known_cost < least:
                    least, best = change + known_cost, target
            hopeless = (
                known_cost + known_slope * (shift - known_shift) if known_slope * step > 0 else -own_costs
            )
            if hopeless + bend - most_gain > least:
                break
            if step < 0 and right.start - left.end > span + into:
                bend = 0.0  # this idle time takes up a push from further left
    return best


@routine
def best_partner(part: Part, draft: Draft, index: int, slot: int, enough: float) -> int:
    """The slot of the job with which this one had best swap, or 0 if every swap costs more than `enough`."""
    line, slots, overrun_cost = line_of(part, index), draft.slots[index], part.penalties.overrun_cost
    lowest, highest = _reach(part, draft, Block(index, slot, slot + 1))
    least, best = enough, 0
    for other in range(lowest, highest):
        early, late = unsigned(min(slot, other)), unsigned(max(slot, other))
        if late - early < 2:
            continue
        first, second = slots[early], slots[late]
        first_end, first_growth, change = _replacement(line, slots, early, second.job)
        second_end, second_growth, more = _replacement(line, slots, late, first.job)
        change += more + slots[early + 1].price * first_growth + slots[late + 1].price * second_growth
        change -= (
            first.own_cost + second.own_cost + max(second.price - slots[late + 1].price, 0.0) * first_growth
        )
        if change < least:
            first_end = max(first_end, line.jobs[unsigned(second.job)].earliest_end)
            change += cost_at(line, first.job, second_end + first_growth * (second.price > 0), overrun_cost)
            change += cost_at(line, second.job, first_end, overrun_cost) if change < least else 0
            if change < least:
                least, best = change, other
    return best


@inlined
def _replacement(line: Line, slots: Records, slot: int, job: int) -> tuple[int, int, float]:
    """With `job` in the slot: its end, how much longer the line gets, and the added setup cost."""
    before, here, after = slots[unsigned(slot - 1)], slots[slot], slots[unsigned(slot + 1)]
    previous, old, new, following = (
        unsigned(before.job),
        unsigned(here.job),
        unsigned(job),
        unsigned(after.job),
    )
    later = (
        line.setup_time[previous, new]
        + line.jobs[new].duration
        - line.setup_time[previous, old]
        - (here.end - here.start)
    )
    growth = later + line.setup_time[new, following] - line.setup_time[old, following]
    cost = (
        line.setup_cost[previous, new] + line.setup_cost[new, following] - here.setup_cost - after.setup_cost
    )
    return here.end + later, growth, float(cost)


@inlined
def _shifted_cost(
    line: Line, slots: Records, block: Block, shift: int, overrun_cost: int
) -> tuple[float, float]:
    """With its slope. A job that has to wait for its release holds up the line."""
    total = total_slope = 0
    for slot in range(block.first, block.stop):
        here = slots[unsigned(slot)]
        too_early = max(line.jobs[unsigned(here.job)].earliest_end - here.end - shift, 0)
        cost, slope, _ = cost_piece(line, here.job, here.end + shift + too_early, overrun_cost)
        total += cost + int(here.price * too_early)
        total_slope += 0 if too_early else slope
    return float(total), float(total_slope)


@inlined
def _reach(part: Part, draft: Draft, block: Block) -> tuple[int, int]:
    """The first and last slot before which the block may go."""
    lowest, highest = free_slots(part, draft, block.line)
    for slot in range(block.first, block.stop if len(part.links) else 0):
        job = draft.slots[block.line, slot].job
        for link in range(part.first_link[job], part.first_link[job + 1]):
            earlier, later = draft.places[part.links[link, 0]], draft.places[part.links[link, 1]]
            if earlier.line == later.line and earlier.slot < block.first:
                lowest = max(lowest, earlier.slot + 1)
            if earlier.line == later.line and later.slot >= block.stop:
                highest = min(highest, later.slot)
    return lowest, highest
