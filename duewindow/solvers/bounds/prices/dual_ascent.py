"""Drives the ascent on one relaxation, pruning it as the gap closes."""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from duewindow.solvers.board import Board
from duewindow.solvers.bounds.prices.bundle import Bundle
from duewindow.solvers.bounds.relaxations.interface import Relaxation, Relaxed
from duewindow.solvers.problem import Floats

NAME = "relaxation"


class Patience(NamedTuple):
    """Climb until this many steps together close less than this share of the gap."""

    steps: int
    share: float


class BestPrices(NamedTuple):
    best: Relaxed
    disagreement: Floats  # see Bundle


def raise_bound(
    board: Board, relaxation: Relaxation, prices: Floats, patience: Patience, spare: int = 0
) -> Generator[int, None, BestPrices]:
    """Offers each bound. Pruning keeps the schedules that cost less than the board's cutoff plus `spare`."""
    ascent, best, gap_when_pruned = Bundle(prices), None, np.inf
    values: list[float] = []
    while True:
        relaxed = relaxation.solve(ascent.trial)
        board.offer_bound(min(relaxed.bound, relaxation.cutoff), NAME)
        slope = 1 - np.bincount(relaxed.path, minlength=len(prices)).astype(np.float64)
        if is_sequence := not slope.any():
            board.offer_sequence(relaxed.path, NAME)
        best = relaxed if best is None or relaxed.value >= best.value else best
        values.append(best.value)
        cutoff = min(relaxation.cutoff, board.cutoff + spare)
        yield relaxation.work + 100_000

        gap = cutoff - best.bound
        has_stalled = (
            len(values) > patience.steps and values[-1] - values[-patience.steps] < patience.share * gap
        )
        if gap <= 0 or is_sequence or has_stalled:
            relaxation.prune(best.prices, cutoff)
            return BestPrices(best, ascent.disagreement())
        ascent.observe(relaxed.prices, relaxed.value, slope, gap)
        if len(values) % 10 == 0 and gap < 0.75 * gap_when_pruned:
            relaxation.prune(best.prices, cutoff)
            gap_when_pruned = gap
