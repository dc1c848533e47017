"""Raises one relaxation's bound by its multipliers, adding cuts and pruning it as the gap closes."""

from collections.abc import Callable, Generator
from typing import NamedTuple

import numpy as np

from duewindow.solvers.arrays import Floats, Records
from duewindow.solvers.board import Board
from duewindow.solvers.bounds.prices.bundle import PLANES, Bundle
from duewindow.solvers.bounds.relaxations.cut_finder import CutFinder
from duewindow.solvers.bounds.relaxations.interface import Prices, Relaxation, Relaxed
from duewindow.solvers.problem import Plan

NAME = "relaxation"
SCALING = 0.35  # the power of a price's size that its steps grow with
STEPS_BETWEEN_CUTS = 10
STEPS_BETWEEN_SUGGESTIONS = 10


class Patience(NamedTuple):
    """Go on until this many steps together close less than this share of the gap."""

    steps: int
    share: float


class Ascent(NamedTuple):
    """Where an ascent ended."""

    best: Relaxed
    steps: int
    support: list[Relaxed]  # the solutions that hold the bound down
    weights: Floats

    def rounded(self) -> Plan:
        """For each line, the jobs by their middle end in these solutions. One path would lack many more."""
        plan = []
        for paths in zip(*(solution.paths for solution in self.support), strict=True):
            jobs, ends, _ = (np.concatenate(column) for column in zip(*paths, strict=True))
            order = np.lexsort((ends, jobs))
            seen, first, count = np.unique(jobs[order], return_index=True, return_counts=True)
            plan.append(seen[np.argsort(ends[order][first + count // 2], kind="stable")])
        return plan

    def disagreement(self) -> Floats:
        """By job: how far from exactly once it is run in them."""
        return np.asarray(
            np.einsum("p,pj", self.weights, np.abs([solution.slope for solution in self.support]))
        )


def raise_bound(
    board: Board,
    relaxation: Relaxation,
    prices: Prices,
    patience: Patience,
    *,
    spare: int = 0,
    cuts: CutFinder | None = None,
    suggest: Callable[[Plan], None] = lambda plan: None,
) -> Generator[int, None, Ascent]:
    """Offers each bound. Pruning keeps the schedules that cost less than the board's cutoff plus `spare`."""
    size, cut_count = len(prices.jobs), len(prices.cuts)
    lowest = np.append(np.full(size, -np.inf), np.zeros(cut_count))
    scales = _scales(prices.jobs)
    highest = np.append(relaxation.caps / scales, np.full(cut_count, np.inf))
    bundle = Bundle(prices.multipliers / _with_cuts(scales, prices.cuts), lowest, highest)
    planes: dict[int, Relaxed] = {}
    best, gap_when_pruned, values = None, np.inf, list[float]()
    while True:
        relaxed = relaxation.solve(prices)
        board.offer_bound(min(relaxed.bound, relaxation.cutoff), NAME)
        plan, slope = [path.jobs for path in relaxed.paths], relaxed.slope
        if (
            is_plan := bool(plan)
            and not slope[(slope != 1) | (relaxed.prices.jobs < relaxation.caps - 1)].any()
        ):
            board.offer_plan(plan, NAME)
        best = relaxed if best is None or relaxed.value >= best.value else best
        values.append(best.value)
        cutoff = min(relaxation.cutoff, board.cutoff + spare)
        yield 2 * relaxation.work + 300_000 + (1_000_000 + 2000 * len(prices.cuts) if len(prices.cuts) else 0)

        gap = cutoff - best.bound
        has_stalled = (
            len(values) > patience.steps and values[-1] - values[-patience.steps] < patience.share * gap
        )
        if cuts and len(prices.cuts):
            slope = np.append(slope, cuts.slopes(prices.cuts, [relaxed])[0])
        if gap <= 0 or has_stalled or (is_plan and not slope.any()):
            if gap > 0:
                relaxation.prune(best.prices, cutoff)
            return Ascent(
                best,
                len(values),
                *(_support(bundle, planes) if gap > 0 and has_stalled else ([best], np.ones(1))),
            )
        rows = relaxed.prices.cuts
        scale = _with_cuts(scales, rows)
        planes[bundle.observe(relaxed.prices.multipliers / scale, relaxed.value, slope * scale, gap)] = (
            relaxed
        )
        if cuts and len(values) % STEPS_BETWEEN_CUTS == 0:
            rows = _renew_cuts(bundle, cuts, rows, planes, scales)
        prices = Prices.of(bundle.next_trial() * _with_cuts(scales, rows), rows)
        if plan and len(values) % STEPS_BETWEEN_SUGGESTIONS == 0:
            suggest(plan)
        if len(values) % 10 == 0 and gap < 0.75 * gap_when_pruned:
            relaxation.prune(best.prices, cutoff)
            gap_when_pruned = gap


def _scales(prices: Floats) -> Floats:
    """The bundle works in these units, so that a high price takes longer steps than a low one."""
    sizes = np.abs(prices) + np.median(np.abs(prices)) + 1
    return np.asarray((sizes / sizes.mean()) ** SCALING)


def _with_cuts(scales: Floats, cuts: Records) -> Floats:
    return np.append(scales, scales[cuts["job"]])


def _support(bundle: Bundle, planes: dict[int, Relaxed]) -> tuple[list[Relaxed], Floats]:
    used = np.flatnonzero(bundle.weights)
    return [planes[plane] for plane in used.tolist()], bundle.weights[used]


def _renew_cuts(
    bundle: Bundle, finder: CutFinder, cuts: Records, planes: dict[int, Relaxed], scales: Floats
) -> Records:
    """Drop the cuts that have no weight, and add those that the bundle's mix of solutions breaks."""
    size = len(bundle.centre) - len(cuts)
    is_kept = (bundle.centre[size:] > 0) | (cuts["weight"] > 0)
    found = finder.broken_by(*_support(bundle, planes))
    if is_kept.all() and not len(found):
        return cuts
    slopes = np.zeros((PLANES, len(found)))
    slopes[list(planes)] = finder.slopes(found, list(planes.values())) * scales[found["job"]]
    bundle.change_multipliers(np.append(np.ones(size, np.bool_), is_kept), slopes)
    return np.concatenate((cuts[is_kept], found))
