"""What one annealing works on: a stretch of each of a few lines, and some skipped jobs.

Its lines are the problem's, cut down to its jobs so that they fit the processor's cache. In it, a missed
deadline, a forbidden changeover and a broken `after` are dear, not impossible, and so is wear past a limit.

A reset takes the place of every changeover that is forbidden or no better. Any other reset is a job of no
length that may be skipped for nothing, and the setup that follows it is the reset's own.
"""

from typing import NamedTuple

import numpy as np

from duewindow.solvers.arrays import NEVER, Flags, Ints, Records
from duewindow.solvers.kernels import inlined, unsigned
from duewindow.solvers.line import UNTIL, Line
from duewindow.solvers.problem import Problem, Sequences
from duewindow.solvers.search.stacks import Stack, line_in, stack
from duewindow.solvers.timing import LineTiming, Timing
from duewindow.solvers.timing.fixed_setups import cost_of_shifting, setups_along

RESET = -1  # in the place of a job
JOBS_PER_SPARE_RESET = 25
FRAME = [
    ("first_free", np.int64),  # the slots before it stay as they are
    ("pinned_tail", np.int64),  # and so do this many at the end
    ("closing_end", np.int64),  # where the line's stretch ends now
    ("closing_gain", np.float64),  # what the jobs after it gain for each unit that it ends earlier
    ("closing_loss", np.float64),  # and lose for each unit that it ends later
    ("origin", np.int64),  # in our units, to compare the clocks of two lines
]


class Penalties(NamedTuple):
    overrun_cost: int  # for each unit of time past a deadline
    breach_length: int  # any other broken rule counts as an overrun this long


class Stretch(NamedTuple):
    """The positions [first, stop) of a line's order, of which only [first_free, stop_free) may change."""

    line: int
    first: int
    first_free: int
    stop_free: int
    stop: int


class Part(NamedTuple):
    """The job after the last stands for a line's start and its end."""

    lines: Stack  # `line_of` gives each; its setup costs include its setup rate and the penalties
    frames: Records  # by line: `FRAME`, and the numbers that go with the stack
    skip_cost: Ints
    may_skip: bool
    links: Ints  # rows of [earlier, later], once for each of the two jobs, and sorted by that job
    first_link: Ints  # by job
    penalties: Penalties
    typical_length: int  # of a job with its setup


@inlined
def line_of(part: Part, index: int) -> Line:
    """Only for routines: a kernel would release the arrays, to which no reference is counted here."""
    line: Line = line_in(part.lines, unsigned(index), part.frames[unsigned(index)].numbers)
    return line


@inlined
def may_run(part: Part, index: int, job: int) -> bool:
    data = line_of(part, index).jobs[unsigned(job)]
    return bool(data.earliest_end <= data.latest_end)


class Excerpt(NamedTuple):
    """A part, and how it stands in the schedule."""

    part: Part
    rows: list[Ints]  # its jobs by their numbers in the problem: of each stretch, and then the skipped ones
    ends: Ints  # of those that run


def cut_part(
    problem: Problem, timing: Timing, stretches: list[Stretch], skipped: Ints, penalties: Penalties
) -> Excerpt:
    renewals = [_chosen_resets(problem.lines[own.line], timing, own) for own in stretches]
    rows, ends = [], []
    for (number, first, _, _, stop), is_reset in zip(stretches, renewals, strict=True):
        rows.append(np.insert(timing.sequences[number][first:stop], np.flatnonzero(is_reset), RESET))
        ends.append(np.repeat(timing.lines[number].ends[first:stop], 1 + is_reset))
    may_reset = any(problem.lines[stretch.line].campaign.may_reset for stretch in stretches)
    spares = may_reset * (2 + sum(map(len, rows)) // JOBS_PER_SPARE_RESET)
    rows.append(np.append(skipped, np.full(spares, RESET)))
    members = np.concatenate(rows)

    lines = [_among(members, problem.lines[stretch.line]) for stretch in stretches]
    typical_length = max(int(np.mean([line.jobs.duration for line in lines])), 1)
    frames, first_member = [], 0
    for index, (number, first, first_free, stop_free, stop) in enumerate(stretches):
        whole, sequence, timed = problem.lines[number], timing.sequences[number], timing.lines[number]
        line, is_reset, closing = lines[index], renewals[index], (0, 0.0, 0.0)
        amounts = line.campaign.wear.amount  # the jobs at the edges carry the wear of those beyond them
        if first > 0:
            _begin_with(line, first_member, timed.ends[first])
            amounts[:, first_member] += _wear_beside(whole, sequence, timed.resets, first)[0]
        first_member += len(rows[index])
        if stop < len(sequence):  # the frame's closing fields hold the finishing cost
            lines[index] = line._replace(finish_rate=0)
            closing = _closing(whole, sequence, timed, stop, typical_length, penalties.overrun_cost)
            amounts[:, first_member - 1] += _wear_beside(whole, sequence, timed.resets, stop - 1)[1]
        pinned_head = first_free - first + is_reset[: first_free - first].sum()
        pinned_tail = stop - stop_free + is_reset[stop_free - first + 1 :].sum()
        frames.append((1 + pinned_head, pinned_tail, *closing, problem.origin_of(number)))
    stacked, numbers = stack(lines)
    stacked.setup_cost[~stacked.allowed] += penalties.overrun_cost * penalties.breach_length

    skip_cost = np.append(problem.skip_cost, 0)[members]
    links = _links_inside(problem, timing.sequences, stretches, members, stacked.jobs, skip_cost)
    owners = links.T.ravel()
    by_owner = np.argsort(owners, kind="stable")
    part = Part(
        lines=stacked,
        frames=np.array(
            [(*frame, own) for frame, own in zip(frames, numbers, strict=True)],
            [*FRAME, ("numbers", np.int64, numbers.shape[1:])],
        ),
        skip_cost=skip_cost,
        may_skip=bool((skip_cost < NEVER).any()),
        links=np.vstack((links, links))[by_owner],
        first_link=np.searchsorted(owners[by_owner], np.arange(len(members) + 1)),
        penalties=penalties,
        typical_length=typical_length,
    )
    return Excerpt(part, rows, np.concatenate(ends))


def _chosen_resets(line: Line, timing: Timing, stretch: Stretch) -> Flags:
    """By position in the stretch: a reset stands there although the changeover is allowed."""
    sequence = timing.sequences[stretch.line]
    is_chosen: Flags = (
        timing.lines[stretch.line].resets & line.may_change[line.rows_before(sequence), sequence]
    )
    is_chosen[1 : stretch.first + 1] = False
    return is_chosen[stretch.first : stretch.stop]


def _among(members: Ints, line: Line) -> Line:
    """The line as if there were no other jobs. Its matrices get a last column, for its end."""
    (time, cost, allowed), is_reset = line.changes(members)
    jobs, costs, campaign = line.jobs[members], line.costs[members], line.campaign
    wear = campaign.wear.take(np.append(members, -1), axis=1)
    if len(resets := np.flatnonzero(members == RESET)):
        jobs[resets], costs[resets], wear[:, resets] = 0, 0, 0
        jobs.pausable[resets], costs[resets, :, UNTIL] = True, NEVER
        jobs.latest_end[resets] = NEVER // 2 if campaign.may_reset else -1
        time[resets], cost[resets] = line.reset
        time[:, resets] = cost[:, resets] = 0
        allowed[resets] = allowed[:, resets] = is_reset[resets] = is_reset[:, resets] = True
    for limit, own in zip(campaign.limits, wear, strict=True):
        if own.amount[-1] > limit:  # no move could mend that, but a job that would add to it needs a reset
            own.amount[-1], needs_it = 0, (own.group[:-1] == own.group[-1]) & (members != RESET)
            (time[-1, needs_it], cost[-1, needs_it]), is_reset[-1, needs_it] = line.reset, True
    ending = np.zeros((len(time), 1), np.bool_)
    return line._replace(
        jobs=jobs,
        costs=costs,
        setup_time=np.hstack((time, ending)),
        setup_cost=np.hstack((cost, ending)),
        may_change=np.hstack((~is_reset, ending)),
        allowed=np.hstack((allowed, ~ending)),
        start_row=len(members),
        setup_rate=0,
        campaign=campaign._replace(wear=wear),
    )


def _wear_beside(line: Line, sequence: Ints, resets: Flags, position: int) -> Ints:
    """[(before, after), limit]: what the other jobs add to the sum that this one is in."""
    wear = line.campaign.wear[:, np.append(-1, sequence)]
    stints = np.cumsum((np.diff(wear.group, prepend=-2) != 0) | np.append(False, resets), axis=1)
    amounts = wear.amount * (stints == stints[:, position + 1, None])
    return np.array([amounts[:, : position + 1].sum(axis=1), amounts[:, position + 2 :].sum(axis=1)])


def _begin_with(line: Line, job: int, end: int) -> None:
    """The job stands for all before it, which stay where they are."""
    line.setup_time[-1], line.allowed[-1], line.may_change[-1] = 0, True, False
    data = line.jobs[job]
    data.earliest_end, data.setup_release, data.latest_end = end, 0, max(data.latest_end, end)


def _closing(
    line: Line, sequence: Ints, timed: LineTiming, stop: int, shift: int, overrun_cost: int
) -> tuple[int, float, float]:
    """The frame's closing fields, from the cost of moving the later jobs by `shift` either way."""
    later, setups = slice(stop - 1, None), setups_along(line, sequence, timed.resets)
    gain, loss = cost_of_shifting(
        line, sequence[later], timed.ends[later], setups[later], shift, overrun_cost
    )
    return int(timed.ends[stop - 1]), gain / shift, max(loss, gain) / shift


def _links_inside(
    problem: Problem,
    sequences: Sequences,
    stretches: list[Stretch],
    members: Ints,
    jobs: Records,
    skip_cost: Ints,
) -> Ints:
    """The `after` rules among the members. One with a job outside ties the member to that job's line."""
    if not len(problem.after):
        return problem.after
    local, line_by_job = np.full(problem.size + 1, -1), np.full(problem.size, -1)
    local[members] = np.arange(len(members))
    for index, sequence in enumerate(sequences):
        line_by_job[sequence] = index
    lines = np.array([stretch.line for stretch in stretches])[:, None]
    earlier, later = problem.after.T
    needed = (local[earlier] >= 0) & (local[later] < 0) & (line_by_job[later] >= 0)
    waiting = (local[later] >= 0) & (local[earlier] < 0)
    skip_cost[local[earlier[needed & (line_by_job[earlier] >= 0)]]] = NEVER
    tied = np.append(earlier[needed], later[waiting])
    anchors = np.append(later[needed], earlier[waiting])
    rows, columns = np.nonzero((lines != line_by_job[anchors]) & (lines != line_by_job[tied]))
    jobs["latest_end"][rows, local[tied[columns]]] = 0
    links: Ints = local[problem.after[(local[problem.after] >= 0).all(axis=1)]]
    return links
