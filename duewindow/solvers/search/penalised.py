"""The problem as the search sees it: broken deadlines and changeovers are dear, not impossible."""

from typing import NamedTuple

import numpy as np

from duewindow.solvers.problem import Flags, Problem, Records

SETUP = np.dtype([("time", np.float32), ("cost", np.float32)])  # only for estimates, and kind to the cache
LONGEST_BLOCK = 12


class Landscape(NamedTuple):
    problem: Problem  # with the penalty of a forbidden changeover in its setup cost
    overrun_cost: int  # per unit past a latest end
    leaving: Records  # [job, next]; job n stands for the machine's start and end
    entering: Records  # [job, previous]
    first_free_slot: int  # the jobs before it are frozen
    is_ordered: Flags  # by job: an `after` rule ties it to another free job
    longest_block: int
    curvature_share: float  # how much of a rigid shift's extra cost remains after timing the order anew


def build_landscape(problem: Problem, overrun_cost: int = 0) -> Landscape:
    """By default, overrunning by one unit costs more than shifting every job by one could gain."""
    size, jobs = problem.size, problem.jobs
    affordable = max(1, 2**60 // (size * 4 * problem.horizon))
    steepest = max(int(jobs.tardiness_cost.max()), int(jobs.earliness_cost.max()), 1)
    mean_duration = int(jobs.duration.mean()) + 1
    dearest_setup = int(problem.setup_cost.max()) // mean_duration
    overrun_cost = min(overrun_cost or steepest * size + dearest_setup, affordable)
    setup_cost = np.where(problem.allowed, problem.setup_cost, 2 * overrun_cost * mean_duration)

    leaving = np.zeros((size + 1, size + 1), SETUP).view(np.recarray)
    leaving.time[:, :size], leaving.cost[:, :size] = problem.setup_time, setup_cost
    successors = np.sort(problem.precedes.sum(axis=1))[::-1]
    frozen = int(np.cumprod(successors == np.arange(size - 1, -1, -1)).sum())
    among_free = problem.precedes & (problem.precedes.sum(axis=1) < size - frozen)[:, None]
    has_setups = problem.setup_time.any() or problem.setup_cost.any()
    return Landscape(
        problem=problem._replace(setup_cost=setup_cost),
        overrun_cost=overrun_cost,
        leaving=leaving,
        entering=leaving.view(np.int64).T.copy().view(SETUP).view(np.recarray),
        first_free_slot=frozen + 1,
        is_ordered=among_free.any(axis=0) | among_free.any(axis=1),
        longest_block=LONGEST_BLOCK if has_setups else 2,
        curvature_share=0.9 if jobs.earliness_cost.any() else 1.0,
    )
