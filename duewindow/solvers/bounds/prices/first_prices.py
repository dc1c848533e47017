"""Reads a first guess at the prices from the best schedule."""

from typing import NamedTuple

import numpy as np

from duewindow.solvers.arrays import Floats, Ints
from duewindow.solvers.board import Incumbent
from duewindow.solvers.costs import cost_at
from duewindow.solvers.curves import COST
from duewindow.solvers.kernels import kernel
from duewindow.solvers.line import Line
from duewindow.solvers.problem import Problem
from duewindow.solvers.timing.fixed_setups import TIME, cost_of_shifting, setups_along


class FirstPrices(NamedTuple):
    jobs: Floats  # what each adds to the schedule, with the time that it takes from the others
    of_time: float  # on average


def first_prices(problem: Problem, best: Incumbent | None) -> FirstPrices:
    if best is None:
        return FirstPrices(np.zeros(problem.size), 1.0)
    jobs, of_time = np.where(problem.is_optional, problem.skip_cost, 0.0), np.zeros(problem.size)
    for line, sequence, ends, resets in zip(
        problem.lines, best.sequences, best.ends, best.resets, strict=True
    ):
        _price_line(line, sequence, setups_along(line, sequence, resets), ends, jobs, of_time)
    jobs = np.minimum(jobs, problem.skip_cost) - problem.least_costs
    return FirstPrices(jobs, float(of_time.mean()) + 1e-3)


@kernel
def _price_line(line: Line, sequence: Ints, setups: Ints, ends: Ints, jobs: Floats, of_time: Floats) -> None:
    usual_time = usual_cost = 0.0
    for setup in setups:
        usual_time += setup[TIME] / len(sequence)
        usual_cost += setup[COST] / len(sequence)
    # A changeover is not its job's alone: a relaxed path would reach that job without it.
    for position, job in enumerate(sequence):
        held = line.jobs[job].duration + min(setups[position, TIME], usual_time)
        shift = 1 + int(usual_time) + line.jobs[job].duration
        gain, _ = cost_of_shifting(line, sequence[position:], ends[position:], setups[position:], shift, 0)
        of_time[job] = gain / shift
        own = cost_at(line, job, ends[position], 0) + min(setups[position, COST], usual_cost)
        jobs[job] = own + of_time[job] * held
