"""The relaxation for instances too large for arcs: each job holds the machine for its shortest setup.

One pass takes time in proportion to jobs times cells.
"""

import math
from typing import NamedTuple

import numpy as np

from duewindow.solvers.bounds.relaxations.grid import EndRanges, Grid, least_costs
from duewindow.solvers.bounds.relaxations.interface import Relaxed
from duewindow.solvers.kernels import inlined, kernel
from duewindow.solvers.problem import NEVER, Floats, Ints, Problem, Records

CHUNK = 256  # cells whose values stay in the cache together


class Claims(NamedTuple):
    """Jobs that hold the machine equally long form a group."""

    jobs: Records
    first_cell: Ints  # by job
    stop_cell: Ints
    group: Ints  # -1 for a job shorter than a cell, which is left out
    lengths: Ints  # by group, in cells
    earliest: Floats  # by cell, on the clock
    latest: Floats


class CapacityRelaxation:
    def __init__(self, problem: Problem, grid: Grid, ends: EndRanges, cutoff: int) -> None:
        self.cutoff = cutoff
        between = problem.allowed[:-1]
        setup_time = problem.setup_time[:-1].min(axis=0, initial=NEVER, where=between) * between.any(axis=0)
        setup_cost = problem.setup_cost[:-1].min(axis=0, initial=NEVER, where=between) * between.any(axis=0)
        self._setup_costs = int(setup_cost.sum() - setup_cost.max())  # the first job may pay none
        self._least = least_costs(problem)
        cells = np.minimum((problem.jobs.duration + setup_time) // grid.step, len(grid.starts))
        lengths = np.unique(cells[cells > 0])
        self._claims = Claims(
            jobs=problem.jobs,
            first_cell=np.searchsorted(grid.starts + grid.step, ends.first, side="right"),
            stop_cell=np.searchsorted(grid.starts, ends.last, side="right"),
            group=np.where(cells > 0, np.searchsorted(lengths, cells), -1),
            lengths=lengths,
            earliest=problem.clock(grid.starts).astype(float),
            latest=problem.clock(grid.starts + grid.step - 1).astype(float),
        )

    @property
    def work(self) -> int:
        return len(self._claims.earliest) * (len(self._claims.jobs) // 4 + len(self._claims.lengths))

    def solve(self, prices: Floats) -> Relaxed:
        left_out = self._claims.group < 0
        prices = np.where(left_out, 0, prices)
        full_prices = prices + self._least
        path_value, path = _cheapest_path(self._claims, full_prices)
        value = path_value + float(prices.sum()) + self._setup_costs
        noise = 1e-9 * (
            abs(path_value) + (len(path) + 1) * float(np.abs(full_prices).max()) + self._setup_costs
        )
        bound = int(self._least.sum()) + math.ceil(value - noise)
        return Relaxed(prices, value, bound, np.append(path, np.flatnonzero(left_out)))

    def prune(self, prices: Floats, cutoff: int) -> None:
        """The gaps that this relaxation leaves are too wide to rule anything out."""


@inlined
def _value(claims: Claims, job: int, cell: int, price: float) -> float:
    data = claims.jobs[job]
    early = float(data.earliness_cost) * (float(data.window_start) - claims.latest[cell])
    late = float(data.tardiness_cost) * (claims.earliest[cell] - float(data.window_end))
    value: float = max(early, late, 0.0) - price
    return value


@kernel
def _cheapest_path(claims: Claims, prices: Floats) -> tuple[float, Ints]:
    cells, groups = len(claims.earliest), len(claims.lengths)
    best = np.zeros(cells + 1)  # [cell + 1]: the cheapest path that ends by the cell
    chosen = np.full(cells, -1)
    by_group = np.empty((groups, CHUNK))
    for start in range(0, cells, CHUNK):
        stop = min(start + CHUNK, cells)
        by_group[:] = 0.0
        for job, group in enumerate(claims.group):
            first, last = max(start, claims.first_cell[job]), min(stop, claims.stop_cell[job])
            if group >= 0 and first < last:
                _lower_envelope(claims, job, prices[job], first, last, by_group[group, first - start :])
        for cell in range(start, stop):
            value, choice = best[cell], -1
            for group in range(groups):
                candidate = best[max(cell + 1 - claims.lengths[group], 0)] + by_group[group, cell - start]
                if candidate < value:
                    value, choice = candidate, group
            best[cell + 1], chosen[cell] = value, choice

    path = []
    cell = cells - 1
    while cell >= 0:
        if chosen[cell] < 0:
            cell -= 1
        else:
            path.append(_best_in_group(claims, prices, chosen[cell], cell))
            cell -= claims.lengths[chosen[cell]]
    return best[cells], np.array(path, np.int64)[::-1].copy()


@inlined
def _lower_envelope(claims: Claims, job: int, price: float, first: int, stop: int, envelope: Floats) -> None:
    data = claims.jobs[job]
    window_start, window_end = float(data.window_start), float(data.window_end)
    earliness_cost, tardiness_cost = float(data.earliness_cost), float(data.tardiness_cost)
    earliest, latest = claims.earliest[first:stop], claims.latest[first:stop]
    if max(earliness_cost * (window_start - latest[-1]), tardiness_cost * (earliest[0] - window_end)) < price:
        for cell in range(stop - first):
            cost = max(
                earliness_cost * (window_start - latest[cell]),
                tardiness_cost * (earliest[cell] - window_end),
                0.0,
            )
            envelope[cell] = min(envelope[cell], cost - price)


@inlined
def _best_in_group(claims: Claims, prices: Floats, group: int, cell: int) -> int:
    best, best_job = np.inf, 0
    for job in range(len(prices)):
        fits = claims.group[job] == group and claims.first_cell[job] <= cell < claims.stop_cell[job]
        if fits and _value(claims, job, cell, prices[job]) < best:
            best, best_job = _value(claims, job, cell, prices[job]), job
    return best_job
