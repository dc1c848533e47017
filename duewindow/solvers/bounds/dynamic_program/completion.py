"""Bounds on what the rest of a schedule costs, for the dynamic program."""

from typing import NamedTuple, TypeVar

import numpy as np

from duewindow.solvers.arrays import NEVER, Floats, Ints, Records
from duewindow.solvers.bounds.dynamic_program.regrets import Regrets, no_regrets, regrets_of
from duewindow.solvers.bounds.relaxations.dense.line_paths import LinePaths
from duewindow.solvers.bounds.relaxations.dense.relaxation import DenseRelaxation
from duewindow.solvers.bounds.relaxations.end_ranges import EndRanges
from duewindow.solvers.bounds.relaxations.grid import Grid
from duewindow.solvers.bounds.relaxations.interface import Prices
from duewindow.solvers.bounds.relaxations.sweeps.network import MARGIN
from duewindow.solvers.bounds.relaxations.units import TOO_DEAR, Values
from duewindow.solvers.kernels import kernel
from duewindow.solvers.problem import Problem

T = TypeVar("T")


class LineCompletion(NamedTuple):
    """Once a job has ended in a cell, the rest of its line costs at least `after`, plus its jobs' prices.

    That counts the run that the job is in as a new one, which earns every cut of its cluster. Those of the
    jobs that are done need not be earned, so their `relief` is added.
    """

    grid: Grid
    ends: EndRanges
    offsets: Ints  # by job: its cell c is at `offset + c` in `after`
    after: Floats  # with the relief, it never falls with time
    relief: Values  # [cell, job's rank]; it has no rows where there are no cuts
    unit: float  # of the relief
    ranks: Ints  # by job; those of one cluster are next to each other
    kin: Ints  # by job: the first rank of its cluster, and the one after the last


class Completion(NamedTuple):
    lines: list[LineCompletion]
    least_by_line: list[float]  # of a whole line's cost less its jobs' prices
    prices: Floats
    owed: Floats  # by link: what to take off while only its earlier job is done
    regrets: Regrets


def blind_completion(problem: Problem, ends: list[EndRanges]) -> Completion:
    """`ends` goes by group of alike lines."""
    zeros, grid = np.zeros(problem.size, np.int64), Grid(np.zeros(1, np.int64), NEVER)
    no_relief, no_kin = np.zeros((0, 0), np.int32), np.zeros((problem.size, 2), np.int64)
    groups = [LineCompletion(grid, own, zeros, np.zeros(1), no_relief, 1.0, zeros, no_kin) for own in ends]
    by_line = _by_line(problem, groups)
    return Completion(
        by_line,
        [0.0] * len(by_line),
        np.zeros(problem.size),
        np.zeros(len(problem.after)),
        no_regrets(problem),
    )


def completion_from(dense: DenseRelaxation, prices: Prices, *, with_regrets: bool = False) -> Completion:
    """With regrets it is only a guess that guides a search, and then the relaxation may have bands."""
    assert dense.is_complete or with_regrets
    problem, charged, unit = dense.problem, dense.charge(prices), 1 / dense.units.scale
    cuts, groups, onward = prices.cuts, [], [paths.onward_values() for paths in dense.groups]
    for index, paths in enumerate(dense.groups):
        is_own = (cuts["group"] == index) & (cuts["earlier"] < 0) & (charged.weights > 0)
        groups.append(_line_completion(paths, onward[index], cuts[is_own], charged.weights[is_own], unit))
    owed, links = np.zeros(len(problem.after)), cuts["earlier"] >= 0
    if links.any():
        keys = problem.after @ [problem.size, 1]
        order = np.argsort(keys)
        link = order[np.searchsorted(keys[order], cuts["earlier"][links] * problem.size + cuts["job"][links])]
        np.add.at(owed, link, charged.weights[links] * unit)
    least = _by_line(problem, [value * unit for value in charged.values])
    regrets = regrets_of(dense, onward, charged.values) if with_regrets else no_regrets(problem)
    return Completion(
        _by_line(problem, groups),
        least,
        charged.prices.astype(np.float64) * unit,
        owed,
        regrets,
    )


def _by_line(problem: Problem, by_group: list[T]) -> list[T]:
    return [by_group[group] for group in problem.group_of]


def _line_completion(
    paths: LinePaths, onward: Values, cuts: Records, weights: Values, unit: float
) -> LineCompletion:
    grid, clusters = paths.shape.grid, paths.shape.clusters
    states, after = paths.forward.states[: len(clusters)], np.empty(len(onward))
    _look_ahead(states, paths.tolls.nodes, onward, paths.tolls.entering, unit, after)
    ranks = np.argsort(np.argsort(clusters, kind="stable"))
    edges = np.append(0, np.cumsum(np.bincount(clusters)))
    relief = np.zeros((len(grid.starts) + 1 if len(cuts) else 0, len(clusters)), np.int32)
    np.add.at(relief, (np.searchsorted(grid.starts, cuts["first"]), ranks[cuts["job"]]), weights)
    np.add.at(relief, (np.searchsorted(grid.starts, cuts["last"] + 1), ranks[cuts["job"]]), -weights)
    np.cumsum(relief, axis=0, out=relief)
    kin = np.column_stack((edges[clusters], edges[clusters + 1]))
    return LineCompletion(grid, paths.live_ends(), states.offset + MARGIN, after, relief, unit, ranks, kin)


@kernel
def _look_ahead(
    states: Records, own: Values, onward: Values, entering: Values, unit: float, after: Floats
) -> None:
    """A label may wait, so each cell takes the best of the live cells from it on."""
    for state in states:
        least = np.inf
        for column in range(state.stop - 1, state.first - 1, -1):
            node = state.offset + column
            if max(own[node], onward[node]) < TOO_DEAR:
                least = min(least, onward[node])
            after[node] = (least + entering[state.cluster, column]) * unit
