"""What the campaigns' limits add to a draft's excess, and what a move does to that.

A *stint* is the jobs over which one limit's sum runs: it ends at a reset, and where the group changes.
"""

from collections.abc import Sequence

from duewindow.solvers.arrays import Ints
from duewindow.solvers.kernels import inlined, routine, unsigned
from duewindow.solvers.line import Line
from duewindow.solvers.search.draft import Block, Draft
from duewindow.solvers.search.part import Part, line_of


@inlined
def has_limits(draft: Draft) -> bool:
    return bool(draft.stints.shape[1] > 0)


@routine
def tally_wear(part: Part, draft: Draft, index: int) -> None:
    """Bring the line's stints up to date, and with them the draft's totals."""
    line, slots, row, worn = line_of(part, index), draft.slots[index], draft.rows[index], 0
    for limit, stints in enumerate(draft.stints[index]):
        wear, first, total, earlier = line.campaign.wear[limit], 0, 0, 0
        for slot in range(row.count + 1):
            job = unsigned(slots[unsigned(slot)].job)
            total += wear[job].amount
            stints[unsigned(slot)].so_far = total
            if _ends_a_stint(line, limit, job, slots[unsigned(slot + 1)].job):
                excess, before = _excess(part, line, limit, total), 0
                for member in stints[first : slot + 1]:
                    member.to_come, member.earlier_excess, member.excess = total - before, earlier, excess
                    before = member.so_far
                first, total, earlier = slot + 1, 0, earlier + excess
        stints[first].to_come, stints[first].earlier_excess, stints[first].excess = 0, earlier, 0
        worn += earlier
    draft.totals[0].excess += worn - row.worn
    draft.totals[0].cost += (worn - row.worn) * part.penalties.overrun_cost
    row.worn = worn


@inlined
def wear_cost(part: Part, draft: Draft, block: Block, jobs: Sequence[int] | Ints) -> int:
    """What the limits' penalty grows by, with these jobs in place of the block."""
    if not has_limits(draft) or block.line == len(part.frames):
        return 0
    line, slots, change = line_of(part, block.line), draft.slots[unsigned(block.line)], 0
    for limit in range(draft.stints.shape[1]):
        stints, previous = draft.stints[unsigned(block.line), limit], slots[unsigned(block.first - 1)].job
        before, after = stints[unsigned(block.first - 1)], stints[unsigned(block.stop)]
        total = before.so_far
        for place in range(len(jobs) + 1):
            job = jobs[place] if place < len(jobs) else slots[unsigned(block.stop)].job
            if _ends_a_stint(line, limit, previous, job):
                change, total = change + _excess(part, line, limit, total), 0
            total += line.campaign.wear[limit, unsigned(job)].amount if place < len(jobs) else after.to_come
            previous = job
        change += (
            _excess(part, line, limit, total) - after.excess - after.earlier_excess + before.earlier_excess
        )
    return change * part.penalties.overrun_cost


@inlined
def most_relief(part: Part, draft: Draft, block: Block) -> int:
    """The penalty of the stints at the block's two ends, which a move of it might save."""
    excess = 0
    for limit in range(draft.stints.shape[1] if block.line < len(part.frames) else 0):
        stints = draft.stints[unsigned(block.line), limit]
        excess += max(stints[unsigned(block.first - 1)].excess, stints[unsigned(block.stop)].excess)
    return excess * part.penalties.overrun_cost


@inlined
def _ends_a_stint(line: Line, limit: int, previous: int, job: int) -> bool:
    wear, previous, job = line.campaign.wear[unsigned(limit)], unsigned(previous), unsigned(job)
    return bool(wear[previous].group != wear[job].group or not line.may_change[previous, job])


@inlined
def _excess(part: Part, line: Line, limit: int, total: int) -> int:
    """A breach for the reset that would mend it, and a gentle slope that leads back to the limit."""
    most = line.campaign.limits[unsigned(limit)]
    return int(total / max(most, 1) * part.penalties.breach_length) + 1 if total > most else 0
