"""The path relaxation of a whole problem, kept as tables: one path for each line, with shared prices."""

from typing import NamedTuple

import numpy as np

from duewindow.solvers.arrays import NEVER, Flags, Records
from duewindow.solvers.bounds.relaxations.dense.line_paths import NO_PATH, LinePaths, Shape
from duewindow.solvers.bounds.relaxations.end_ranges import price_caps
from duewindow.solvers.bounds.relaxations.interface import Path, Prices, Relaxed
from duewindow.solvers.bounds.relaxations.units import SATURATED, TOO_DEAR, Units, Values
from duewindow.solvers.problem import Problem

MOST_PARTS = 5


class Charged(NamedTuple):
    """The multipliers in the relaxation's units, and the best path of each group of lines under them."""

    prices: Values
    weights: Values
    values: list[int]
    paths: list[Path]
    total: int  # over all lines, with all prices; NEVER where a line that must have a path has none


class DenseRelaxation:
    """`shapes` has one entry for each group of `Problem.alike`."""

    def __init__(
        self,
        problem: Problem,
        shapes: list[Shape],
        cutoff: int,
        prices: Prices,
        interrupt: Flags,
        *,
        keep_ties: bool = False,
    ) -> None:
        least = problem.least_costs
        self.problem, self.cutoff = problem, cutoff
        self.units = Units.fitting(int(least.sum()), cutoff, prices.multipliers)
        self.groups = [
            LinePaths(shape, least, self.units, interrupt, keep_ties=keep_ties) for shape in shapes
        ]
        self.is_complete = all(group.is_complete for group in self.groups)
        self.may_stay_empty = (
            len(problem.lines) > 1 or bool(problem.is_optional.all()) or not self.is_complete
        )
        self.left_out = np.any([group.too_short for group in self.groups], axis=0)
        self.caps = np.where(self.left_out, 0, price_caps(problem))
        self._work = 0

    @property
    def work(self) -> int:
        self._work = self._work or sum(group.work + 50_000 for group in self.groups)
        return self._work

    def charge(self, prices: Prices) -> Charged:
        """Also brings every group's forward labels up to date."""
        whole, weights = self.units.multipliers(
            np.minimum(prices.jobs, self.caps) * ~self.left_out, prices.cuts["weight"]
        )
        values, paths, total = [], [], int(whole.sum())
        for index, (group, lines) in enumerate(zip(self.groups, self.problem.alike, strict=True)):
            is_own = self._cuts_of(prices.cuts, index)
            group.charge(whole, prices.cuts[is_own], weights[is_own])
            value, path = group.cheapest()
            if value > 0 and self.may_stay_empty:
                value, path = 0, NO_PATH
            values.append(value)
            paths.append(path)
            total = NEVER if value >= TOO_DEAR or total == NEVER else total + len(lines) * value
        return Charged(whole, weights, values, paths, total)

    def solve(self, prices: Prices) -> Relaxed:
        charged, scale, cuts = self.charge(prices), self.units.scale, prices.cuts.copy()
        cuts["weight"] = charged.weights / scale
        bound = NEVER if charged.total == NEVER else self.units.bound(charged.total)
        only_prices = Relaxed(
            Prices(charged.prices / scale, cuts),
            charged.prices.sum() / scale,
            bound,
            1.0 * ~self.left_out,
            [],
            is_saturated=min(charged.values) <= SATURATED,
        )
        groups = range(len(self.groups))
        whole = self._with_paths(only_prices, charged, groups)
        if (count := min(len(groups), MOST_PARTS)) == 1:
            return whole
        share = only_prices._replace(value=only_prices.value / count, slope=only_prices.slope / count)
        parts = (self._with_paths(share, charged, groups[part::count]) for part in range(count))
        return whole._replace(parts=tuple(parts))

    def _with_paths(self, start: Relaxed, charged: Charged, groups: range) -> Relaxed:
        value, slope, paths = start.value, start.slope.copy(), [NO_PATH] * len(self.problem.lines)
        for group in groups:
            lines, path = self.problem.alike[group], charged.paths[group]
            value += len(lines) * charged.values[group] / self.units.scale
            slope -= len(lines) * np.bincount(path.jobs, minlength=len(slope))
            for line in lines:
                paths[line] = path
        return start._replace(value=value, slope=slope * ~self.left_out, paths=paths)

    def prune(self, prices: Prices, cutoff: int) -> None:
        """Drop the nodes through which every path costs `cutoff` or more."""
        if self.is_complete:
            self.cutoff, self._work = min(self.cutoff, cutoff), 0
            charged = self.charge(prices)
            for group, limit in zip(self.groups, self.line_limits(charged, self.cutoff), strict=True):
                group.drop_nodes_above(limit)

    def line_limits(self, charged: Charged, cutoff: int) -> list[int]:
        """By group: the greatest value that one line's path can have in a schedule cheaper than `cutoff`."""
        spare = self.units.path_limit(cutoff, charged.prices) + int(charged.prices.sum()) - charged.total
        return [value + spare for value in charged.values]

    def _cuts_of(self, cuts: Records, group: int) -> Flags:
        """A link cut means nothing where the earlier job is left out."""
        is_own: Flags = (cuts["group"] == group) & ~(self.left_out[cuts["earlier"]] & (cuts["earlier"] >= 0))
        return is_own
