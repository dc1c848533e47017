"""The search's main move, in which two blocks of jobs trade places, and how one is drawn.

Either block may be empty, so this covers moving a job, a run of a family or any stretch: along a line, to
another line, and into or out of the skipped jobs.
"""

from typing import NamedTuple

from duewindow.solvers.arrays import NEVER, Flags, Ints, Records
from duewindow.solvers.costs import clock_at
from duewindow.solvers.kernels import inlined, unsigned
from duewindow.solvers.search.draft import Block, Draft
from duewindow.solvers.search.part import Part, line_of, may_run
from duewindow.solvers.search.randomness import below, spread

LONGEST_RUN = 24


class Neighbours(NamedTuple):
    """Which jobs go well together."""

    successors: Ints  # [job, rank]
    predecessors: Ints
    is_changeover: Flags  # [previous, job]: the setup is a large one, which ends a run


@inlined
def free_slots(part: Part, draft: Draft, line: int) -> tuple[int, int]:
    """The first slot that may change, and the one after the last."""
    stop = draft.rows[unsigned(line)].count + 1
    if line == len(part.frames):
        return 1, stop
    frame = part.frames[unsigned(line)]
    return frame.first_free, stop - frame.pinned_tail


@inlined
def draw_move(
    part: Part, draft: Draft, near: Neighbours, random: Records, line: int, slot: int
) -> tuple[Block, Block]:
    """A block that starts in the slot, and the one that it trades places with. See `is_possible`."""
    slots = draft.slots[unsigned(line)]
    kind = below(random, 16)
    is_swap, takes_only = kind < 4, kind == 4
    length = 0 if takes_only else draw_length(draft, near, random, line, slot)
    if kind == 0 and line_of(part, line).campaign.may_reset:
        return _trade_of_campaigns(part, draft, near, random, line, slot)
    mine = Block(line, slot, min(slot + length, free_slots(part, draft, line)[1]))

    way = below(random, 8)
    if way < 4:
        if is_swap or takes_only:
            partner, offset = _one_of(near.successors, slots[unsigned(slot - 1)].job, random), 0
        elif way < 2:
            partner, offset = _one_of(near.successors, slots[unsigned(mine.stop - 1)].job, random), 0
        else:
            partner, offset = _one_of(near.predecessors, slots[unsigned(slot)].job, random), 1
        place = draft.places[unsigned(partner)]
        other_line, target = place.line, place.slot + offset
    else:
        other_line, target = _draw_place(part, draft, random, mine)
        if (
            way == 7
            and other_line < len(part.frames)
            and 0 < target <= draft.rows[unsigned(other_line)].count
        ):
            target += _run_length(draft, near, other_line, target)

    lowest, highest = free_slots(part, draft, other_line)
    target = min(max(target, lowest), highest)
    if other_line != line and other_line < len(part.frames) and below(random, 2):
        return _even_trade(part, draft, random, mine, other_line, target)
    length = draw_length(draft, near, random, other_line, target) if is_swap or takes_only else 0
    theirs = Block(other_line, target, min(target + length, highest))
    return (theirs, mine) if other_line == line and target < slot else (mine, theirs)


@inlined
def _trade_of_campaigns(
    part: Part, draft: Draft, near: Neighbours, random: Records, line: int, slot: int
) -> tuple[Block, Block]:
    """Two campaigns swap what is left of them."""
    place = draft.places[unsigned(_one_of(near.successors, draft.slots[line, slot - 1].job, random))]
    mine, theirs = (
        _up_to_a_reset(part, draft, line, slot),
        _up_to_a_reset(part, draft, place.line, place.slot),
    )
    return (theirs, mine) if theirs.line == line and theirs.first < slot else (mine, theirs)


@inlined
def _up_to_a_reset(part: Part, draft: Draft, line: int, slot: int) -> Block:
    lowest, highest = free_slots(part, draft, line)
    first = stop = min(max(slot, lowest), highest)
    slots, may_change = draft.slots[line], line_of(part, min(line, len(part.frames) - 1)).may_change
    while stop < highest and (stop == first or may_change[slots[stop - 1].job, slots[stop].job]):
        stop += 1
    return Block(line, first, stop)


@inlined
def _even_trade(
    part: Part, draft: Draft, random: Records, mine: Block, line: int, target: int
) -> tuple[Block, Block]:
    """Between two lines, a move that hardly shifts later jobs: of blocks about as long, or of both tails."""
    lowest, highest = free_slots(part, draft, line)
    if below(random, 4) == 0:
        beside = min(max(slot_beside(part, draft, mine, line), lowest), highest)
        return Block(mine.line, mine.first, free_slots(part, draft, mine.line)[1]), Block(
            line, beside, highest
        )
    slots, others, stop = draft.slots[unsigned(mine.line)], draft.slots[unsigned(line)], target
    end = others[target - 1].end + slots[mine.stop - 1].end - slots[mine.first - 1].end
    while stop < highest and others[unsigned(stop)].start + others[unsigned(stop)].end < 2 * end:
        stop += 1
    return mine, Block(line, target, stop)


@inlined
def is_possible(part: Part, draft: Draft, one: Block, other: Block) -> bool:
    """Whether the move changes anything, and takes no job to where it may not go."""
    if one.line == other.line:
        moved = (one.first < one.stop) + (other.first < other.stop)
        return one.stop <= other.first and moved + (one.stop < other.first) >= 2
    for block, line in ((one, other.line), (other, one.line)):
        for slot in range(block.first, block.stop):
            job = unsigned(draft.slots[unsigned(block.line), unsigned(slot)].job)
            if line == len(part.frames):
                if part.skip_cost[job] == NEVER:
                    return False
            elif not may_run(part, line, job):
                return False
    return one.first < one.stop or other.first < other.stop


@inlined
def _one_of(lists: Ints, job: int, random: Records) -> int:
    """Early ranks are likelier."""
    width = lists.shape[1]
    chosen: int = lists[unsigned(job), unsigned(below(random, 1 + below(random, width)))]
    return chosen


@inlined
def draw_length(draft: Draft, near: Neighbours, random: Records, line: int, slot: int) -> int:
    kind = below(random, 16)
    if kind < 7 or slot > draft.rows[unsigned(line)].count:
        return 1
    if kind < 10:
        return 2 + below(random, 2)
    if kind < 13:
        return _run_length(draft, near, line, slot)
    if kind < 15:  # up to a job that would follow well on the one before the block
        before = draft.slots[unsigned(line), unsigned(slot - 1)].job
        place = draft.places[unsigned(_one_of(near.successors, before, random))]
        return place.slot - slot if place.line == line and place.slot > slot else 1
    return 1 + spread(random, draft.rows[unsigned(line)].count + 1 - slot)


@inlined
def _run_length(draft: Draft, near: Neighbours, line: int, slot: int) -> int:
    """How many jobs run from the slot on without a changeover."""
    slots, length = draft.slots[unsigned(line)], 1
    while length < LONGEST_RUN:
        previous, job = slots[unsigned(slot + length - 1)].job, slots[unsigned(slot + length)].job
        if near.is_changeover[unsigned(previous), unsigned(job)]:
            break
        length += 1
    return length


@inlined
def _draw_place(part: Part, draft: Draft, random: Records, block: Block) -> tuple[int, int]:
    """A line and a slot, more likely near the block in time than far from it."""
    lines = len(part.frames)
    choices = lines + part.may_skip
    line = block.line if choices == 1 or below(random, 3) == 0 else below(random, choices)
    count = draft.rows[unsigned(line)].count
    if line == lines:
        return line, 1 + below(random, count + 1)
    is_forward = below(random, 2)
    if line == block.line:
        if is_forward:
            return line, block.stop + 1 + spread(random, count + 1 - block.stop)
        return line, block.first - 1 - spread(random, block.first - 1)
    distance = spread(random, count + 1) * below(random, 2)
    return line, slot_beside(part, draft, block, line) + (distance if is_forward else -distance)


@inlined
def slot_beside(part: Part, draft: Draft, block: Block, line: int) -> int:
    """The first slot of the other line whose job is not half done when the block starts."""
    start = draft.slots[block.line, block.first].start
    moment = clock_at(line_of(part, block.line).stops, start) + part.frames[block.line].origin
    low, high, stops = 1, draft.rows[line].count + 1, line_of(part, line).stops
    while low < high:
        middle = (low + high) >> 1
        there = draft.slots[unsigned(line), unsigned(middle)]
        if clock_at(stops, (there.start + there.end) >> 1) + part.frames[line].origin < moment:
            low = middle + 1
        else:
            high = middle
    return low
