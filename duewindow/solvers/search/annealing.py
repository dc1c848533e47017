"""Simulated annealing on a part of a schedule.

It sweeps along each line and draws its moves there, so that only the curves nearby need to be up to date.
"""

from typing import NamedTuple

import numpy as np

from duewindow.solvers.arrays import NEVER, Flags, Floats, Ints, Records
from duewindow.solvers.kernels import inlined, kernel, routine, unsigned
from duewindow.solvers.search.draft import Block, Draft, retime
from duewindow.solvers.search.estimates import estimate_on_one_line, estimate_replacement, skipping_change
from duewindow.solvers.search.links import newly_broken_links
from duewindow.solvers.search.moves import Neighbours, draw_length, draw_move, free_slots, is_possible
from duewindow.solvers.search.part import Part
from duewindow.solvers.search.randomness import below, exponential
from duewindow.solvers.search.rebuilding import Workbench, rebuild
from duewindow.solvers.search.scans import best_partner, best_target
from duewindow.solvers.search.trials import Trial, copy_jobs, put_jobs, try_jobs
from duewindow.solvers.search.wear import most_relief, wear_cost

MOVES_PER_SLOT = 16  # in one sweep
SWAP_SCANS, BLOCK_SCANS = 1, 4  # of twenty moves; the others are drawn at random
SLOTS_PER_REBUILD = 4
TOO_NEAR = 8
DOUBT = 0.05
TIMED_ANYWAY = 256  # one move in so many, in case the estimates are blind to something

PROGRESS = np.dtype(
    [
        ("best_cost", np.int64),
        ("best_excess", np.int64),
        ("usual_error", np.float64),  # of the estimates of the moves that were made
    ]
)


class Annealing(NamedTuple):
    draft: Draft
    near: Neighbours
    bench: Workbench
    random: Records
    scratch: Ints  # two rows of jobs
    best: Ints  # [line, slot]: the jobs of the best orders so far
    progress: Records  # one record


@kernel
def sample_moves(part: Part, annealing: Annealing, estimates: Floats) -> None:
    """Estimate random moves without making them. One that is not possible gives 0."""
    draft, random = annealing.draft, annealing.random
    _note_if_best(part, annealing)
    for sample in range(len(estimates)):
        line = below(random, len(part.frames))
        first, stop = free_slots(part, draft, line)
        one, other = draw_move(
            part, draft, annealing.near, random, line, first + below(random, stop - first + 1)
        )
        estimates[sample] = 0.0
        if is_possible(part, draft, one, other) and newly_broken_links(part, draft, one, other) == 0:
            estimates[sample] = _estimate(part, draft, one, other, np.inf, 0.0)[0]


@kernel
def anneal(part: Part, annealing: Annealing, temperatures: Floats, interrupt: Flags) -> None:
    """One sweep at each temperature."""
    draft = annealing.draft
    for temperature in temperatures:
        for line in range(len(part.frames)):
            slot = free_slots(part, draft, line)[0]
            while slot <= free_slots(part, draft, line)[1] and not interrupt[0]:
                _work_at(part, annealing, line, slot, temperature)
                slot += 1
            retime(part, draft, line)
        _note_if_best(part, annealing)


@inlined
def _work_at(part: Part, annealing: Annealing, line: int, slot: int, temperature: float) -> None:
    draft, random = annealing.draft, annealing.random
    for _ in range(MOVES_PER_SLOT):
        if slot <= free_slots(part, draft, line)[1]:
            _consider_a_move(part, annealing, line, slot, temperature)
    if annealing.bench.is_used and slot <= draft.rows[line].count and below(random, SLOTS_PER_REBUILD) == 0:
        seed, allowed = Block(line, slot, slot + 1), 1.5 * temperature * exponential(random)
        if rebuild(part, draft, annealing.near, annealing.bench, random, seed, allowed):
            _note_if_best(part, annealing)


@inlined
def _consider_a_move(part: Part, annealing: Annealing, line: int, slot: int, temperature: float) -> None:
    draft, random, progress = annealing.draft, annealing.random, annealing.progress[0]
    allowed, boldness = temperature * exponential(random), exponential(random)
    margin = boldness * progress.usual_error
    kind = below(random, 20)
    if kind < SWAP_SCANS:
        is_job = slot < free_slots(part, draft, line)[1]
        partner = best_partner(part, draft, line, slot, allowed + margin) if is_job else 0
        if partner == 0:
            return
        early, late = min(slot, partner), max(slot, partner)
        one, other = Block(line, early, early + 1), Block(line, late, late + 1)
    elif kind < SWAP_SCANS + BLOCK_SCANS:
        stop = min(
            slot + draw_length(draft, annealing.near, random, line, slot), free_slots(part, draft, line)[1]
        )
        block = Block(line, slot, stop)
        target = (
            best_target(part, draft, block, below(random, TOO_NEAR), allowed + margin) if slot < stop else 0
        )
        if target == 0:
            return
        one, other = (
            (block, Block(line, target, target)) if target > slot else (Block(line, target, target), block)
        )
    else:
        one, other = draw_move(part, draft, annealing.near, random, line, slot)
        margin = margin if below(random, TIMED_ANYWAY) else np.inf
        if not is_possible(part, draft, one, other):
            return
    has_links = len(part.links) > 0
    broken = newly_broken_links(part, draft, one, other) if has_links and draft.totals[0].excess else 0
    if broken == NEVER:
        return
    breach_cost = part.penalties.breach_length * part.penalties.overrun_cost
    enough = allowed + margin - broken * breach_cost
    if draft.totals[0].excess:
        enough += most_relief(part, draft, one) + most_relief(part, draft, other)
    estimate, leeway, others_share = _estimate(part, draft, one, other, enough, boldness * DOUBT)
    margin += leeway
    if estimate > enough + leeway:
        return
    if has_links and not draft.totals[0].excess:  # then the move can mend no link, so this check could wait
        broken = newly_broken_links(part, draft, one, other)
        if broken == NEVER:
            return
    change = _try_move(
        part, annealing, one, other, allowed - broken * breach_cost, margin, estimate, others_share
    )
    if change < NEVER:
        draft.totals[0].cost += broken * breach_cost
        draft.totals[0].excess += broken * part.penalties.breach_length
        error = min(abs(estimate - change), 10 * progress.usual_error + temperature + 1)
        progress.usual_error += 0.02 * (error - progress.usual_error)
        if draft.totals[0].cost < progress.best_cost or draft.totals[0].excess < progress.best_excess:
            _note_if_best(part, annealing)


@inlined
def _estimate(
    part: Part, draft: Draft, one: Block, other: Block, enough: float, doubt: float
) -> tuple[float, float, float]:
    """The change in cost, how much less it may well be, and the share of the other block's line."""
    if one.line == other.line:
        estimate, leeway = estimate_on_one_line(part, draft, one, other, enough, doubt)
        return estimate, leeway, 0.0
    share = total = 0.0
    for leaving, coming in ((one, other), (other, one)):
        if leaving.line == len(part.frames):
            share = float(skipping_change(part, draft, leaving, coming))
        else:
            jobs = draft.slots[unsigned(coming.line)].job[unsigned(coming.first) : unsigned(coming.stop)]
            share, own = estimate_replacement(part, draft, leaving, jobs, np.inf)
            share += own
        total += share
    return total, 0.0, share


@inlined
def _try_move(
    part: Part,
    annealing: Annealing,
    one: Block,
    other: Block,
    allowed: float,
    margin: float,
    estimate: float,
    others_share: float,
) -> int:
    """Make the move if it costs at most `allowed`.

    Returns the change in cost but for the wear, or NEVER if it was not made.
    """
    draft, coming, going = annealing.draft, annealing.scratch[0], annealing.scratch[1]
    count = copy_jobs(draft, other, coming, 0)
    if one.line == other.line:
        count = copy_jobs(draft, Block(one.line, one.stop, other.first), coming, count)
        count = copy_jobs(draft, one, coming, count)
        one = Block(one.line, one.first, other.stop)
    else:
        going = going[: copy_jobs(draft, one, going, 0)]
        allowed -= wear_cost(part, draft, other, going)
    allowed -= wear_cost(part, draft, one, coming[:count])
    if estimate > allowed + margin:
        return NEVER
    trial = try_jobs(part, draft, one, coming[:count], allowed + margin - others_share)
    change = trial.change
    if one.line != other.line and change <= allowed + margin - others_share:
        if other.line == len(part.frames):
            others = Trial(skipping_change(part, draft, other, one), 0, 0)
        else:
            others = try_jobs(part, draft, other, going, allowed + margin - change)
        if others.change == NEVER or change + others.change > allowed:
            return NEVER
        change += others.change
        draft.totals[0].cost += others.change if other.line == len(part.frames) else 0
        put_jobs(part, draft, other, going, others)
    elif one.line != other.line or change > allowed:
        return NEVER
    put_jobs(part, draft, one, coming[:count], trial)
    return change


@routine
def _note_if_best(part: Part, annealing: Annealing) -> None:
    """Keeping the rules comes before the cost."""
    draft, progress = annealing.draft, annealing.progress[0]
    totals = draft.totals[0]
    if (totals.excess, totals.cost) < (progress.best_excess, progress.best_cost):
        progress.best_excess, progress.best_cost = totals.excess, totals.cost
        for line in range(len(draft.rows)):
            for slot in range(draft.rows[line].count + 2):
                annealing.best[line, slot] = draft.slots[line, slot].job
