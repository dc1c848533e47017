"""Raises one relaxation's bound by its multipliers, adding cuts and pruning it as the gap closes."""

from collections.abc import Callable, Generator
from typing import NamedTuple

import numpy as np

from duewindow.solvers.arrays import Floats, Records
from duewindow.solvers.board import Board
from duewindow.solvers.bounds.prices.bundle import Bundle
from duewindow.solvers.bounds.relaxations.dense.cuts import CutFinder
from duewindow.solvers.bounds.relaxations.interface import Prices, Relaxation, Relaxed
from duewindow.solvers.problem import Sequences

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
    support: list[Relaxed]  # the solutions, or their parts, that hold the bound down
    weights: Floats

    def rounded(self) -> Sequences:
        """For each line, the jobs by their middle end in these solutions. One path would lack many more."""
        sequences = []
        for paths in zip(*(solution.paths for solution in self.support), strict=True):
            jobs, ends, _ = (np.concatenate(column) for column in zip(*paths, strict=True))
            order = np.lexsort((ends, jobs))
            seen, first, count = np.unique(jobs[order], return_index=True, return_counts=True)
            sequences.append(seen[np.argsort(ends[order][first + count // 2], kind="stable")])
        return sequences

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
    suggest: Callable[[Sequences], None] = lambda sequences: None,
) -> Generator[int, None, Ascent]:
    """Offers each bound. Pruning keeps the schedules that cost less than the board's cutoff plus `spare`."""
    prices = prices._replace(cuts=cuts.aligned(prices.cuts)) if cuts else prices
    # From a saturated start no step would seem to gain. A later trial that saturates is only a miss.
    while (relaxed := relaxation.solve(prices)).is_saturated and prices.jobs.max() >= 1:
        prices = prices._replace(jobs=prices.jobs.clip(max=prices.jobs.max() / 4))
    scales, bundle, planes = _scales(prices.jobs), None, dict[int, Relaxed]()
    best, gap_when_pruned, values = None, np.inf, list[float]()
    while True:
        board.offer_bound(min(relaxed.bound, relaxation.cutoff), NAME)
        sequences, is_schedule = [path.jobs for path in relaxed.paths], _is_schedule(relaxed, relaxation.caps)
        if is_schedule:
            board.offer_sequences(sequences, NAME)
        best = relaxed if best is None or relaxed.value >= best.value else best
        values.append(best.value)
        cutoff, rows, parts = min(relaxation.cutoff, board.cutoff + spare), relaxed.prices.cuts, relaxed.parts
        parts = parts or (relaxed,)
        yield 2 * relaxation.work + len(parts) * (
            300_000 + (1_000_000 + 2000 * len(rows) if len(rows) else 0)
        )

        gap, slopes = cutoff - best.bound, np.array([part.slope for part in parts])
        if cuts and len(rows):
            slopes = np.hstack((slopes, cuts.slopes(rows, parts)))
        has_stalled = (
            len(values) > patience.steps and values[-1] - values[-patience.steps] < patience.share * gap
        )
        if gap <= 0 or has_stalled or (is_schedule and np.allclose(slopes.sum(axis=0), 0)):
            if gap > 0:
                relaxation.prune(best.prices, cutoff)
            support = _support(bundle, planes) if bundle and gap > 0 and has_stalled else ([best], np.ones(1))
            return Ascent(best, len(values), *support)

        scale, part_values = _with_cuts(scales, rows), np.array([part.value for part in parts])
        point = relaxed.prices.multipliers / scale
        bundle = bundle or _bundle_at(point, relaxation.caps / scales, len(parts))
        planes.update(zip(bundle.observe(point, part_values, slopes * scale, gap), parts, strict=True))
        if cuts and len(values) % STEPS_BETWEEN_CUTS == 0:
            rows = _renew_cuts(bundle, cuts, rows, planes, scales)
        prices = Prices.of(bundle.next_trial() * _with_cuts(scales, rows), rows)
        if sequences and len(values) % STEPS_BETWEEN_SUGGESTIONS == 0:
            suggest(sequences)
        is_time_to_prune = len(values) % 10 == 0 or (len(values) == 1 and gap < 0.05 * cutoff)
        if is_time_to_prune and gap < 0.75 * gap_when_pruned:
            relaxation.prune(best.prices, cutoff)
            gap_when_pruned = gap
        relaxed = relaxation.solve(prices)


def _is_schedule(relaxed: Relaxed, caps: Floats) -> bool:
    """Whether it runs each job once, but for those whose price says to skip them."""
    is_skipped = (relaxed.slope == 1) & (relaxed.prices.jobs >= caps - 1)
    return bool(relaxed.paths) and not relaxed.slope[~is_skipped].any()


def _bundle_at(point: Floats, caps: Floats, parts: int) -> Bundle:
    """The jobs' prices come first, and have caps. The cuts' weights are at least 0."""
    lowest, highest = np.zeros(len(point)), np.full(len(point), np.inf)
    lowest[: len(caps)], highest[: len(caps)] = -np.inf, caps
    return Bundle(point, lowest, highest, parts)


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
    slopes = np.zeros((len(bundle.weights), len(found)))
    slopes[list(planes)] = finder.slopes(found, list(planes.values())) * scales[found["job"]]
    bundle.change_multipliers(np.append(np.ones(size, np.bool_), is_kept), slopes)
    return np.concatenate((cuts[is_kept], found))
