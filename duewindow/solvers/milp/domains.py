"""Works out a formulation's space: from the paper's horizon, or from what the reduction left."""

from dataclasses import replace

import numpy as np

from duewindow.solvers.milp.space import Space
from duewindow.solvers.problem import NEVER, Flags, Ints, Problem


def printed_space(problem: Problem) -> Space | None:
    """The set H, less what the plant rules forbid. None if they leave some job no place at all."""
    jobs = problem.jobs
    h_inf, h_sup = horizon(problem)
    has_deadline = jobs.latest_end < problem.horizon
    first = np.maximum(_earliest_start(problem), h_inf)
    last = np.minimum(np.where(has_deadline, jobs.latest_end - jobs.duration, h_sup), h_sup)
    starts = list(np.column_stack([first, last]).reshape(-1, 1, 2))
    return _space(problem, starts, problem.allowed, zero=h_inf, last_start=h_sup, tightened=False)


def reduced_space(problem: Problem, end_times: list[Ints], arcs: Flags) -> Space | None:
    """What the reduction kept, less the arcs that its times rule out. None if some job has no place."""
    jobs = problem.jobs
    limits = np.column_stack([_earliest_start(problem), jobs.latest_end - jobs.duration])
    starts = [
        _intersect(ends - duration, limit[None])
        for ends, duration, limit in zip(end_times, jobs.duration, limits, strict=True)
    ]
    arcs = problem.allowed & arcs
    space = _space(problem, starts, arcs, zero=0, last_start=problem.horizon, tightened=True)
    if space is None:
        return None
    earliest_end = np.append(space.earliest_start + space.duration, 0)
    return replace(space, arcs=arcs & (earliest_end[:, None] + space.setup <= space.latest_start))


def horizon(problem: Problem) -> tuple[int, int]:
    """Equations 25 and 26, widened for initial setups and plant rules. Some optimum starts within them."""
    jobs, setup = problem.jobs, problem.setup_time[:-1]
    shortest_job = int(jobs.duration.min())
    shortest_setup = int(setup.min(where=~np.eye(problem.size, dtype=np.bool_), initial=setup.max()))
    all_work = int(jobs.duration.sum() + setup.max(axis=1).sum()) - shortest_setup

    # From `settled` on, no job gains by waiting. Until `pressed`, none loses by it.
    last_window = int(problem.open_time(jobs.window_start).max())
    settled = max(last_window - shortest_job, int((jobs.earliest_end - jobs.duration).max()))
    window_ends = problem.open_time(jobs.window_end)[jobs.tardiness_cost > 0]
    deadlines = jobs.latest_end[jobs.latest_end < problem.horizon]
    pressed = int(np.concatenate([window_ends, deadlines, problem.stop_at]).min(initial=NEVER))

    # With very wide windows, equation 25 alone would put the horizon's start after its end.
    h_inf = max(0, min(pressed - all_work, settled))
    if len(problem.stop_at):
        return h_inf, problem.horizon - shortest_job
    return h_inf, max(settled, int(problem.setup_time[-1].max())) + all_work - shortest_job


def _earliest_start(problem: Problem) -> Ints:
    return np.asarray(problem.jobs.earliest_end - problem.jobs.duration)


def _space(
    problem: Problem, starts: list[Ints], arcs: Flags, *, zero: int, last_start: int, tightened: bool
) -> Space | None:
    jobs = problem.jobs
    starts = [_between_stops(problem, job, ranges) - zero for job, ranges in enumerate(starts)]
    if not (all(len(ranges) for ranges in starts) and arcs.any(axis=0).all()):
        return None
    setup = problem.setup_time.copy()
    setup[-1] = np.maximum(setup[-1] - zero, 0)
    space = Space(
        tightened=tightened,
        zero=zero,
        duration=np.array(jobs.duration),
        setup=setup,
        setup_cost=problem.setup_cost,
        arcs=arcs,
        precedences=_direct_precedences(problem.precedes),
        starts=starts,
        horizon=last_start - zero,
        window_start=jobs.window_start - zero,
        window_end=jobs.window_end - zero,
        earliness_cost=np.array(jobs.earliness_cost),
        tardiness_cost=np.array(jobs.tardiness_cost),
        stop_at=problem.stop_at - zero,
        downtime_before=problem.downtime_before,
    )
    return _with_windows_in_reach(space)


def _with_windows_in_reach(space: Space) -> Space:
    """An order that is long overdue then costs a constant, and puts no big number in the model."""
    first_end = space.clock_end(space.earliest_start + space.duration)
    last_end = space.clock_end(space.latest_start + space.duration)
    always_early = np.maximum(space.window_start - last_end, 0)
    always_late = np.maximum(first_end - space.window_end, 0)
    return replace(
        space,
        window_start=np.clip(space.window_start, first_end, last_end),
        window_end=np.clip(space.window_end, first_end, last_end),
        unavoidable_cost=int(space.earliness_cost @ always_early + space.tardiness_cost @ always_late),
    )


def _between_stops(problem: Problem, job: int, starts: Ints) -> Ints:
    """The starts from which the job ends before the next stop, unless it may pause."""
    if problem.jobs.pausable[job] or not len(problem.stop_at):
        return starts[starts[:, 0] <= starts[:, 1]]
    first = np.append(0, problem.stop_at)
    last = np.append(problem.stop_at - problem.jobs.duration[job], NEVER)
    return _intersect(starts, np.column_stack([first, last]))


def _intersect(*range_lists: Ints) -> Ints:
    """The times that lie in every list of disjoint, inclusive ranges."""
    ranges = np.concatenate(range_lists)
    ranges = ranges[ranges[:, 0] <= ranges[:, 1]]
    edges = np.concatenate([ranges[:, 1] + 1, ranges[:, 0]])
    order = np.argsort(edges, kind="stable")  # so, at the same time, one range closes before another opens
    depth = np.cumsum(np.repeat([-1, 1], len(ranges))[order])
    inside = np.flatnonzero(depth == len(range_lists))
    return np.column_stack([edges[order][inside], edges[order][inside + 1] - 1])


def _direct_precedences(precedes: Flags) -> list[tuple[int, int]]:
    """The pairs that do not follow from two others."""
    between = precedes.any(axis=0) & precedes.any(axis=1)
    implied = precedes[:, between].astype(np.float32) @ precedes[between].astype(np.float32) > 0
    return [(earlier, later) for earlier, later in np.argwhere(precedes & ~implied).tolist()]
