"""The piece of a plan that one annealing works on: a stretch of each of a few lines, and some skipped jobs.

It has jobs, lines and matrices of its own, which are small enough for the processor's cache. In it, a missed
deadline, a forbidden changeover and a broken `after` are dear, not impossible.
"""

from typing import NamedTuple

import numpy as np

from duewindow.solvers.arrays import NEVER, Flags, Ints, Records
from duewindow.solvers.kernels import inlined, unsigned
from duewindow.solvers.problem import Line, Plan, Problem, Stops
from duewindow.solvers.timing import cost_of_shifting

FRAME = np.dtype(
    [
        ("first_free", np.int64),  # the slots before it stay as they are
        ("pinned_tail", np.int64),  # and so do this many at the end
        ("closing_end", np.int64),  # where the line's stretch ends now
        ("closing_gain", np.float64),  # what the jobs after it gain for each unit that it ends earlier
        ("closing_loss", np.float64),  # and lose for each unit that it ends later
        ("finish_rate", np.int64),
        ("origin", np.int64),  # in our units, to compare the clocks of two lines
        ("stop_count", np.int64),
        ("bucket_bits", np.int64),
        ("is_convex", np.bool_),
    ],
    align=True,
)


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
    """Most arrays are a `Line`'s, stacked. The job after the last stands for a line's start and its end."""

    jobs: Records
    costs: Ints
    setup_time: Ints
    setup_cost: Ints  # with the line's setup rate, and the penalty where it is forbidden
    allowed: Flags
    stop_at: Ints
    downtime_before: Ints
    stops_before_bucket: Ints
    frames: Records
    skip_cost: Ints
    may_skip: bool
    links: Ints  # rows of [earlier, later], once for each of the two jobs, and sorted by that job
    first_link: Ints  # by job
    penalties: Penalties
    typical_length: int  # of a job with its setup


@inlined
def line_of(part: Part, index: int) -> Line:
    """Only for routines: a kernel would release the arrays, to which no reference is counted here."""
    at = unsigned(index)
    frame = part.frames[at]
    stops = Stops(
        part.stop_at[at, : frame.stop_count + 1],
        part.downtime_before[at],
        part.stops_before_bucket[at],
        frame.bucket_bits,
    )
    return Line(
        part.jobs[at],
        part.costs[at],
        part.setup_time[at],
        part.setup_cost[at],
        part.allowed[at],
        len(part.skip_cost),
        0,
        frame.finish_rate,
        stops,
        frame.is_convex,
        NEVER,
    )


def cut_part(
    problem: Problem,
    plan: Plan,
    ends: list[Ints],
    stretches: list[Stretch],
    members: Ints,
    penalties: Penalties,
) -> Part:
    """`members` are the jobs of the stretches, in their order, and then the skipped ones."""
    lines, size = [problem.lines[stretch.line] for stretch in stretches], len(members)
    jobs = np.stack([line.jobs[members] for line in lines]).view(np.recarray)
    setup_time, setup_cost = np.zeros((2, len(lines), size + 1, size + 1), np.int64)
    allowed = np.ones(setup_time.shape, np.bool_)
    frames = np.zeros(len(lines), FRAME).view(np.recarray)
    typical_length, first_member = max(int(jobs.duration.mean()), 1), 0
    for index, (line, stretch) in enumerate(zip(lines, stretches, strict=True)):
        setup_time[index, :, :-1], setup_cost[index, :, :-1], allowed[index, :, :-1] = line.arcs(members)
        sequence, times = plan[stretch.line], ends[stretch.line]
        if stretch.first > 0:  # the first job stands for all before it, which stay where they are
            setup_time[index, -1], allowed[index, -1] = 0, True
            head = jobs[index, first_member]
            head.earliest_end, head.setup_release = times[stretch.first], 0
            head.latest_end = max(head.latest_end, head.earliest_end)
        closing = _closing(line, sequence, times, stretch.stop, typical_length, penalties.overrun_cost)
        frames[index] = (
            1 + stretch.first_free - stretch.first,
            stretch.stop - stretch.stop_free,
            *closing,
            line.finish_rate if stretch.stop == len(sequence) else 0,
            problem.origin_of(stretch.line),
            len(line.stops.at) - 1,
            line.stops.bucket_bits,
            line.is_convex,
        )
        first_member += stretch.stop - stretch.first
    setup_cost[~allowed] += penalties.overrun_cost * penalties.breach_length

    skip_cost = problem.skip_cost[members]
    links = _links_inside(problem, plan, stretches, members, jobs, skip_cost)
    owners = links.T.ravel()
    by_owner = np.argsort(owners, kind="stable")
    return Part(
        jobs=jobs,
        costs=np.stack([line.costs[members] for line in lines]),
        setup_time=setup_time,
        setup_cost=setup_cost,
        allowed=allowed,
        stop_at=_stacked([line.stops.at for line in lines]),
        downtime_before=_stacked([line.stops.downtime_before for line in lines]),
        stops_before_bucket=_stacked([line.stops.before_bucket for line in lines]),
        frames=frames,
        skip_cost=skip_cost,
        may_skip=bool((skip_cost < NEVER).any()),
        links=np.vstack((links, links))[by_owner],
        first_link=np.searchsorted(owners[by_owner], np.arange(size + 1)),
        penalties=penalties,
        typical_length=typical_length,
    )


def _stacked(rows: list[Ints]) -> Ints:
    """Shorter rows repeat their last entry."""
    places = np.arange(max(map(len, rows)))
    return np.stack([row.take(places, mode="clip") for row in rows])


def _closing(
    line: Line, sequence: Ints, ends: Ints, stop: int, shift: int, overrun_cost: int
) -> tuple[int, float, float]:
    """The frame's closing fields, from the cost of moving the later jobs by `shift` either way."""
    if stop == len(sequence):
        return 0, 0.0, 0.0
    gain, loss = cost_of_shifting(line, sequence[stop - 1 :], ends[stop - 1 :], shift, overrun_cost)
    return int(ends[stop - 1]), gain / shift, max(loss, gain) / shift


def _links_inside(
    problem: Problem, plan: Plan, stretches: list[Stretch], members: Ints, jobs: Records, skip_cost: Ints
) -> Ints:
    """The `after` rules among the members. One with a job outside ties the member to that job's line."""
    if not len(problem.after):
        return problem.after
    local, line_by_job = np.full(problem.size, -1), np.full(problem.size, -1)
    local[members] = np.arange(len(members))
    for index, sequence in enumerate(plan):
        line_by_job[sequence] = index
    lines = np.array([stretch.line for stretch in stretches])[:, None]
    earlier, later = problem.after.T
    needed = (local[earlier] >= 0) & (local[later] < 0) & (line_by_job[later] >= 0)
    waiting = (local[later] >= 0) & (local[earlier] < 0)
    skip_cost[local[earlier[needed & (line_by_job[earlier] >= 0)]]] = NEVER
    tied = np.append(earlier[needed], later[waiting])
    anchors = np.append(later[needed], earlier[waiting])
    rows, columns = np.nonzero((lines != line_by_job[anchors]) & (lines != line_by_job[tied]))
    jobs.latest_end[rows, local[tied[columns]]] = 0
    links: Ints = local[problem.after[(local[problem.after] >= 0).all(axis=1)]]
    return links
