"""Reads a first guess at the prices from the best schedule."""

from typing import NamedTuple

import numpy as np

from duewindow.solvers.arrays import Floats, Ints
from duewindow.solvers.board import Incumbent
from duewindow.solvers.costs import cost_at, setup_cost
from duewindow.solvers.kernels import kernel
from duewindow.solvers.line import Line
from duewindow.solvers.problem import Problem
from duewindow.solvers.timing import cost_of_shifting


class FirstPrices(NamedTuple):
    jobs: Floats  # what each adds to the schedule, with the time that it takes from the others
    of_time: float  # on average


def first_prices(problem: Problem, best: Incumbent | None) -> FirstPrices:
    if best is None:
        return FirstPrices(np.zeros(problem.size), 1.0)
    jobs, of_time = np.where(problem.is_optional, problem.skip_cost, 0.0), np.zeros(problem.size)
    for line, sequence, ends in zip(problem.lines, best.sequences, best.ends, strict=True):
        _price_line(line, sequence, line.rows_before(sequence), ends, jobs, of_time)
    jobs = np.minimum(jobs, problem.skip_cost) - problem.least_costs
    return FirstPrices(jobs, float(of_time.mean()) + 1e-3)


@kernel
def _price_line(line: Line, sequence: Ints, rows: Ints, ends: Ints, jobs: Floats, of_time: Floats) -> None:
    usual_time = usual_cost = 0.0
    for position, job in enumerate(sequence):
        usual_time += line.setup_time[rows[position], job] / len(sequence)
        usual_cost += setup_cost(line, rows[position], job) / len(sequence)
    # A changeover is not its job's alone: a relaxed path would reach that job without it.
    for position, job in enumerate(sequence):
        held = line.jobs[job].duration + min(line.setup_time[rows[position], job], usual_time)
        shift = 1 + int(usual_time) + line.jobs[job].duration
        of_time[job] = cost_of_shifting(line, sequence[position:], ends[position:], shift, 0)[0] / shift
        own = cost_at(line, job, ends[position], 0) + min(setup_cost(line, rows[position], job), usual_cost)
        jobs[job] = own + of_time[job] * held
