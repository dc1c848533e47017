"""Works out a formulation's space: from the paper's horizon, or from what the reduction left."""

from dataclasses import replace

import numpy as np

from duewindow.solvers.arrays import NEVER, Flags, Ints
from duewindow.solvers.hinges import Hinge
from duewindow.solvers.line import AT_ZERO
from duewindow.solvers.milp.space import Space
from duewindow.solvers.problem import Problem


def printed_space(problem: Problem) -> Space | None:
    """The set H, less what the plant rules forbid. None if they leave some job no place at all."""
    jobs = problem.lines[0].jobs
    h_inf, h_sup = horizon(problem)
    has_deadline = (jobs.latest_end < problem.lines[0].horizon) | ~problem.lines[0].may_run
    first = np.maximum(_earliest_start(problem), h_inf)
    last = np.minimum(np.where(has_deadline, jobs.latest_end - jobs.duration, h_sup), h_sup)
    starts = list(np.column_stack([first, last]).reshape(-1, 1, 2))
    return _space(problem, starts, problem.lines[0].allowed, zero=h_inf, last_start=h_sup, tightened=False)


def reduced_space(problem: Problem, end_times: list[Ints], arcs: Flags) -> Space | None:
    """What the reduction kept, less the arcs that its times rule out. None if some job has no place."""
    jobs = problem.lines[0].jobs
    limits = np.column_stack([_earliest_start(problem), jobs.latest_end - jobs.duration])
    starts = [
        _intersect(ends - duration, limit[None])
        for ends, duration, limit in zip(end_times, jobs.duration, limits, strict=True)
    ]
    arcs = problem.lines[0].allowed & arcs
    space = _space(problem, starts, arcs, zero=0, last_start=problem.lines[0].horizon, tightened=True)
    if space is None:
        return None
    earliest_end = np.append(space.earliest_start + space.duration, 0)
    return replace(space, arcs=arcs & (earliest_end[:, None] + space.setup <= space.latest_start))


def horizon(problem: Problem) -> tuple[int, int]:
    """Equations 25 and 26, widened for initial setups and plant rules. Some optimum starts within them."""
    line = problem.lines[0]
    if _other_hinges(problem, 0) or line.finish_rate or line.jobs.setup_release.any():
        return 0, line.horizon - int(line.jobs.duration.min())  # the paper's argument does not cover these
    jobs, setup = problem.lines[0].jobs, problem.lines[0].setup_time[:-1]
    window_start, window_end = _windows(problem)
    shortest_job = int(jobs.duration.min())
    shortest_setup = int(setup.min(where=~np.eye(problem.size, dtype=np.bool_), initial=setup.max()))
    all_work = int(jobs.duration.sum() + setup.max(axis=1).sum()) - shortest_setup

    # From `settled` on, no job gains by waiting. Until `pressed`, none loses by it.
    last_window = int(problem.lines[0].stops.open_time(window_start).max())
    settled = max(last_window - shortest_job, int((jobs.earliest_end - jobs.duration).max()))
    window_ends = problem.lines[0].stops.open_time(window_end)[problem.hinges[0][1].rate > 0]
    deadlines = jobs.latest_end[jobs.latest_end < problem.lines[0].horizon]
    pressed = int(np.concatenate([window_ends, deadlines, _stop_times(problem)]).min(initial=NEVER))

    # With very wide windows, equation 25 alone would put the horizon's start after its end.
    h_inf = max(0, min(pressed - all_work, settled))
    if len(_stop_times(problem)):
        return h_inf, problem.lines[0].horizon - shortest_job
    return h_inf, max(settled, int(problem.lines[0].setup_time[-1].max())) + all_work - shortest_job


def _earliest_start(problem: Problem) -> Ints:
    return np.asarray(problem.lines[0].jobs.earliest_end - problem.lines[0].jobs.duration)


def _space(
    problem: Problem, starts: list[Ints], arcs: Flags, *, zero: int, last_start: int, tightened: bool
) -> Space | None:
    jobs = problem.lines[0].jobs
    starts = [_between_stops(problem, job, ranges) - zero for job, ranges in enumerate(starts)]
    if not (all(len(ranges) for ranges in starts) and arcs.any(axis=0).all()):
        return None
    setup = problem.lines[0].setup_time.copy()
    setup[-1] = np.maximum(setup[-1] - zero, 0)
    (early, late, *_), (window_start, window_end) = problem.hinges[0], _windows(problem)
    space = Space(
        tightened=tightened,
        zero=zero,
        duration=np.array(jobs.duration),
        setup=setup,
        setup_cost=problem.lines[0].arcs().cost,
        arcs=arcs,
        precedences=_precedences(problem),
        starts=starts,
        horizon=last_start - zero,
        window_start=window_start - zero,
        window_end=window_end - zero,
        earliness_cost=early.rate,
        tardiness_cost=late.rate,
        other_hinges=_other_hinges(problem, zero),
        finish_cost=problem.lines[0].finish_rate,
        setup_release=problem.lines[0].jobs.setup_release - zero,
        unavoidable_cost=_cost_of_the_line(problem),
        stop_at=_stop_times(problem) - zero,
        downtime_before=problem.lines[0].stops.downtime_before,
    )
    return _with_windows_in_reach(space)


def _with_windows_in_reach(space: Space) -> Space:
    """An order that is long overdue then costs a constant, and puts no big number in the model."""
    first_end, last_end = space.first_end, space.last_end
    always_early = np.maximum(space.window_start - last_end, 0)
    always_late = np.maximum(first_end - space.window_end, 0)
    unavoidable = int(space.earliness_cost @ always_early + space.tardiness_cost @ always_late)
    unavoidable += space.unavoidable_cost + space.finish_cost * (int(first_end.max()) + space.zero)
    hinges = []
    for hinge in space.other_hinges:
        nearest = first_end if hinge.is_for_lateness else last_end
        unavoidable += int(hinge.cost(slice(None), nearest).sum())
        fee = hinge.fee * (hinge.beyond(slice(None), nearest) <= 0)
        hinges.append(hinge._replace(edge=np.clip(hinge.edge, first_end, last_end), fee=fee))
    return replace(
        space,
        window_start=np.clip(space.window_start, first_end, last_end),
        window_end=np.clip(space.window_end, first_end, last_end),
        other_hinges=hinges,
        unavoidable_cost=unavoidable,
    )


def _other_hinges(problem: Problem, zero: int) -> list[Hinge]:
    """What the jobs' ends cost beside the paper's earliness and tardiness."""
    early, late, *others = problem.hinges[0]
    fees = [hinge._replace(rate=np.zeros_like(hinge.rate)) for hinge in (early, late)]
    return [hinge._replace(edge=hinge.edge - zero) for hinge in (*fees, *others) if hinge.matters.any()]


def _cost_of_the_line(problem: Problem) -> int:
    """What the jobs pay wherever they end. Their first piece of cost holds that, and all earliness."""
    early = [hinge for hinge in problem.hinges[0] if not hinge.is_for_lateness]
    earliness = sum(int(hinge.rate @ hinge.edge + hinge.fee.sum()) for hinge in early)
    return int(problem.lines[0].costs[:, 0, AT_ZERO].sum()) - earliness


def _between_stops(problem: Problem, job: int, starts: Ints) -> Ints:
    """The starts from which the job ends before the next stop, unless it may pause."""
    if problem.lines[0].jobs.pausable[job] or not len(_stop_times(problem)):
        return starts[starts[:, 0] <= starts[:, 1]]
    first = np.append(0, _stop_times(problem))
    last = np.append(_stop_times(problem) - problem.lines[0].jobs.duration[job], NEVER)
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


def _precedences(problem: Problem) -> list[tuple[int, int]]:
    """The pairs that do not follow from two others.

    The last frozen job precedes all that wait for no free one.
    """
    frozen, links = problem.frozen[0].tolist(), problem.after.tolist()
    waiting = {later for earlier, later in links if earlier not in frozen[:-1]}
    leading = [job for job in range(problem.size) if job not in waiting and job not in frozen]
    return [(earlier, later) for earlier, later in links] + [
        (last, job) for last in frozen[-1:] for job in leading
    ]


def _windows(problem: Problem) -> tuple[Ints, Ints]:
    """An edge that costs nothing lies where it lengthens no horizon."""
    early, late, *_ = problem.hinges[0]
    window_end = np.where(late.rate > 0, late.edge, early.edge)
    return np.minimum(early.edge, window_end), window_end


def _stop_times(problem: Problem) -> Ints:
    return problem.lines[0].stops.at[:-1]
