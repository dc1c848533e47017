"""What putting a job off is likely to cost, as a guide for a narrow beam.

Without it, such a beam fills up with labels that have put off an awkward job. It is a guess, and no bound.
"""

from typing import NamedTuple

import numpy as np

from duewindow.solvers.arrays import Floats, Ints, Records
from duewindow.solvers.bounds.relaxations.dense.line_paths import LinePaths
from duewindow.solvers.bounds.relaxations.dense.relaxation import DenseRelaxation
from duewindow.solvers.bounds.relaxations.sweeps.network import ARRIVAL, MARGIN
from duewindow.solvers.bounds.relaxations.units import TOO_DEAR, Values
from duewindow.solvers.kernels import kernel
from duewindow.solvers.problem import Problem

MOMENTS_PER_JOB = 6


class Regrets(NamedTuple):
    """How much dearer the best path gets if, from some moment on, one more job like this one runs first."""

    moments: Ints  # ascending, on the clock that all lines share
    by_job: Floats  # [number of those moments that have passed, job]


def no_regrets(problem: Problem) -> Regrets:
    return Regrets(np.zeros(0, np.int64), np.zeros((1, problem.size)))


def regrets_of(dense: DenseRelaxation, onward: list[Values], values: list[int]) -> Regrets:
    """The lists go by group of alike lines, and are of its last sweeps."""
    problem, firsts = dense.problem, [lines[0] for lines in dense.problem.alike]
    groups = list(zip(firsts, dense.groups, onward, values, strict=True))
    moments = np.unique(
        np.concatenate([problem.moments(line, paths.shape.grid.starts) for line, paths, _, _ in groups])
    )
    moments = moments[:: 1 + len(moments) // (MOMENTS_PER_JOB * problem.size)].copy()
    excess = np.full((1 + len(moments), problem.size), np.inf)
    for line, paths, its_onward, value in groups:
        times = problem.lines[line].stops.open_time(np.maximum(moments - problem.origin_of(line), 0))
        ends = np.vstack(
            (np.zeros(problem.size, np.int64), times[:, None] + 2 * paths.shape.line.jobs.duration)
        )
        np.minimum(excess, _best_paths_from(paths, its_onward, ends) - value, out=excess)
    # With more lines there are more chances to catch up.
    weights = ~problem.is_optional / (dense.units.scale * len(problem.lines))
    return Regrets(moments, (excess - excess[0]) * weights)


def _best_paths_from(paths: LinePaths, onward: Values, ends: Ints) -> Floats:
    """[row, job]: the value of the best path that ends the job then or later, or as late as it can."""
    states, live = paths.forward.states[: ends.shape[1]], paths.live_ends()
    least = np.full(len(onward), float(TOO_DEAR))
    _least_from_each_cell(states, paths.labels[ARRIVAL], paths.tolls.nodes, onward, least)
    cells = np.searchsorted(paths.shape.grid.starts, np.clip(ends, live.first, live.last), "right") - 1
    return np.where(live.is_open, least.take(states.offset + MARGIN + cells, mode="clip"), TOO_DEAR)


@kernel
def _least_from_each_cell(
    states: Records, arrival: Values, own: Values, onward: Values, least: Floats
) -> None:
    for state in states:
        best = float(TOO_DEAR)
        for node in range(state.offset + state.stop - 1, state.offset + state.first - 1, -1):
            if max(arrival[node], own[node], onward[node]) < TOO_DEAR:
                best = min(best, arrival[node] + own[node] + onward[node])
            least[node] = best
