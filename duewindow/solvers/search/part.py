"""What one annealing works on: a stretch of each of a few lines, and some skipped jobs.

Its lines are the problem's, cut down to its jobs so that they fit the processor's cache. In it, a missed
deadline, a forbidden changeover and a broken `after` are dear, not impossible.
"""

from typing import NamedTuple

import numpy as np

from duewindow.solvers.arrays import NEVER, Ints, Records
from duewindow.solvers.kernels import inlined, unsigned
from duewindow.solvers.line import Line
from duewindow.solvers.problem import Problem, Sequences
from duewindow.solvers.search.stacks import Stack, line_in, stack
from duewindow.solvers.timing import cost_of_shifting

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


def cut_part(
    problem: Problem,
    sequences: Sequences,
    ends: list[Ints],
    stretches: list[Stretch],
    members: Ints,
    penalties: Penalties,
) -> Part:
    """`members` are the jobs of the stretches, in their order, and then the skipped ones."""
    lines = [_among(members, problem.lines[stretch.line]) for stretch in stretches]
    frames = []
    typical_length, first_member = max(int(np.mean([line.jobs.duration for line in lines])), 1), 0
    for index, stretch in enumerate(stretches):
        whole, sequence, times = problem.lines[stretch.line], sequences[stretch.line], ends[stretch.line]
        if stretch.first > 0:
            _begin_with(lines[index], first_member, times[stretch.first])
        if stretch.stop < len(sequence):  # the frame's closing fields hold the finishing cost
            lines[index] = lines[index]._replace(finish_rate=0)
        frame = (
            1 + stretch.first_free - stretch.first,
            stretch.stop - stretch.stop_free,
            *_closing(whole, sequence, times, stretch.stop, typical_length, penalties.overrun_cost),
            problem.origin_of(stretch.line),
        )
        frames.append(frame)
        first_member += stretch.stop - stretch.first
    stacked, numbers = stack(lines)
    stacked.setup_cost[~stacked.allowed] += penalties.overrun_cost * penalties.breach_length

    skip_cost = problem.skip_cost[members]
    links = _links_inside(problem, sequences, stretches, members, stacked.jobs, skip_cost)
    owners = links.T.ravel()
    by_owner = np.argsort(owners, kind="stable")
    return Part(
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


def _among(members: Ints, line: Line) -> Line:
    """The line as if there were no other jobs. Its matrices get a last column, for its end."""
    time, cost, allowed = line.arcs(members)
    ending = np.zeros((len(time), 1), np.bool_)
    return line._replace(
        jobs=line.jobs[members],
        costs=line.costs[members],
        setup_time=np.hstack((time, ending)),
        setup_cost=np.hstack((cost, ending)),
        allowed=np.hstack((allowed, ~ending)),
        start_row=len(members),
        setup_rate=0,
    )


def _begin_with(line: Line, job: int, end: int) -> None:
    """The job stands for all before it, which stay where they are."""
    line.setup_time[-1], line.allowed[-1] = 0, True
    data = line.jobs[job]
    data.earliest_end, data.setup_release, data.latest_end = end, 0, max(data.latest_end, end)


def _closing(
    line: Line, sequence: Ints, ends: Ints, stop: int, shift: int, overrun_cost: int
) -> tuple[int, float, float]:
    """The frame's closing fields, from the cost of moving the later jobs by `shift` either way."""
    if stop == len(sequence):
        return 0, 0.0, 0.0
    gain, loss = cost_of_shifting(line, sequence[stop - 1 :], ends[stop - 1 :], shift, overrun_cost)
    return int(ends[stop - 1]), gain / shift, max(loss, gain) / shift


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
    local, line_by_job = np.full(problem.size, -1), np.full(problem.size, -1)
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
