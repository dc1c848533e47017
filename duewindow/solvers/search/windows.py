"""Improves a long order a stretch at a time, as a step of a walk takes time in proportion to its length."""

from collections.abc import Iterator

import numpy as np

from duewindow.solvers.problem import Flags, Problem, Records
from duewindow.solvers.search.local_search_driver import Walker
from duewindow.solvers.search.penalised import build_landscape

WINDOW = 60  # jobs
PATIENCE = 40
MOST_PRICE = 2**58  # times the horizon, so that no cost overflows


def sweep_windows(walker: Walker, random: np.random.Generator, interrupt: Flags) -> Iterator[int]:
    """Search overlapping stretches of the walker's best order, and place it on each improvement."""
    problem, stride = walker.landscape.problem, WINDOW * 2 // 3
    for start in random.permutation(np.arange(-random.integers(stride), problem.size - 2, stride)).tolist():
        sequence, ends = walker.sequence, walker.ends
        slots, cost = walker.place(sequence, ends), walker.cost
        window = slice(max(start, 0), start + WINDOW)
        part = _stretch_as_problem(problem, slots, window)
        inner = Walker(
            build_landscape(part, walker.landscape.overrun_cost), int(random.integers(2**63)), interrupt
        )
        inner.place(np.arange(part.size), ends[window])
        yield from inner.steps(PATIENCE)
        changed, changed_ends = sequence.copy(), ends.copy()
        changed[window], changed_ends[window] = sequence[window][inner.sequence], inner.ends
        walker.place(changed, changed_ends)
        if walker.cost > cost:
            walker.place(sequence, ends)


def _stretch_as_problem(problem: Problem, slots: Records, window: slice) -> Problem:
    """The first job stands for those before it, which stay put; the last for the rest, at their price."""
    members, (first, last) = slots.job[window], slots[window][[0, -1]]
    rows = np.append(members, problem.size)
    jobs = problem.jobs[members]
    precedes = problem.precedes[np.ix_(members, members)]
    setup_time, setup_cost = (
        problem.setup_time[np.ix_(rows, members)],
        problem.setup_cost[np.ix_(rows, members)],
    )
    allowed = problem.allowed[np.ix_(rows, members)]
    if window.start > 0:
        precedes[0, 1:] = allowed[-1, 0] = True
        setup_time[-1, 0] = 0
        jobs[0].earliest_end, jobs[0].earliness_cost = first.end, 0
    if window.stop < problem.size:
        precedes[:-1, -1] = True
        gain_from = last.end - (jobs.duration.max() if last.price else 0)
        jobs[-1].window_start = jobs[-1].window_end = problem.clock(gain_from)
        jobs[-1].earliness_cost, jobs[-1].tardiness_cost = (
            0,
            min(last.price or jobs[-1].tardiness_cost, MOST_PRICE // problem.horizon),
        )
    return problem._replace(
        jobs=jobs, setup_time=setup_time, setup_cost=setup_cost, allowed=allowed, precedes=precedes
    )
