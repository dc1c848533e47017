"""What a move does to the `after` rules."""

from duewindow.solvers.arrays import NEVER
from duewindow.solvers.kernels import inlined, routine, unsigned
from duewindow.solvers.search.draft import Block, Draft
from duewindow.solvers.search.part import Part


@routine
def newly_broken_links(part: Part, draft: Draft, one: Block, other: Block) -> int:
    """How many more are broken after the move, or NEVER if it puts two jobs of a line in the wrong order.

    A link may be broken between lines for a while, as a chain can only change its line a job at a time.
    """
    skipped, change = len(part.frames), 0
    for block in (one, other):
        for slot in range(block.first, block.stop):
            job = draft.slots[unsigned(block.line), unsigned(slot)].job
            for link in range(part.first_link[unsigned(job)], part.first_link[unsigned(job + 1)]):
                earlier, later = part.links[unsigned(link), 0], part.links[unsigned(link), 1]
                earlier_line, earlier_rank, _ = _place_after(draft, one, other, earlier)
                later_line, later_rank, later_moves = _place_after(draft, one, other, later)
                if job == earlier and later_moves:
                    continue  # it is counted with the later job
                was, had = draft.places[unsigned(earlier)], draft.places[unsigned(later)]
                is_reversed = earlier_line == later_line != skipped and earlier_rank > later_rank
                was_reversed = was.line == had.line != skipped and was.slot > had.slot
                if is_reversed and not was_reversed:
                    return NEVER
                change += is_reversed or skipped != later_line != earlier_line
                change -= was_reversed or skipped != had.line != was.line
    return change


@inlined
def _place_after(draft: Draft, one: Block, other: Block, job: int) -> tuple[int, int, bool]:
    """The job's line after the move, a number that sorts it along that line, and whether it moves."""
    place, room = draft.places[unsigned(job)], len(draft.places)
    for source, target in ((one, other), (other, one)):
        if place.line == source.line and source.first <= place.slot < source.stop:
            return target.line, (target.first - 1) * room + 1 + place.slot - source.first, True
    return place.line, place.slot * room, False
