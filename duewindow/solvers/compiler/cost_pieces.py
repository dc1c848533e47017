"""Adds hinges up to linear pieces, and reads from those all that the solvers assume of a cost's shape."""

from typing import NamedTuple

import numpy as np

from duewindow.solvers.arrays import NEVER, Ints
from duewindow.solvers.hinges import Hinge
from duewindow.solvers.line import AT_ZERO, RATE, UNTIL


class CostShape(NamedTuple):
    """By job, on the clock. `JOB` says what the three moments mean."""

    falls_until: Ints
    rises_from: Ints
    settled_from: Ints
    is_convex: bool  # for all jobs


def cost_pieces(hinges: list[Hinge], constant: Ints) -> Ints:
    """As `Line.costs`. Where edges coincide, the empty pieces repeat the one before them."""
    # A fee for being early is last due one unit before its edge.
    bends = [edge - (fee != 0) * (not is_late) for is_late, edge, _, fee in hinges]
    pieces = np.zeros((len(constant), len(hinges) + 1, 3), np.int64)
    until = pieces[..., UNTIL]
    until[:, :-1], until[:, -1] = np.sort(bends, axis=0).T, NEVER
    pieces[..., AT_ZERO] = constant[:, None]
    for (is_late, edge, rate, fee), bend in zip(hinges, bends, strict=True):
        applies, slope = (until > bend[:, None]) == is_late, rate if is_late else -rate
        pieces[..., RATE] += applies * slope[:, None]
        pieces[..., AT_ZERO] += applies * (fee - slope * edge)[:, None]
    _require_no_gains(pieces)
    return pieces


def shape_of(pieces: Ints) -> CostShape:
    """A *step* is the change in cost from one moment to the next.

    From the first moment of a piece on, the steps are its rate. From its last, the step includes any jump.
    """
    until, at_zero, rate = np.moveaxis(pieces, 2, 0)
    first, bends = _first_moments(pieces, 0), until[:, :-1]
    is_used = first <= until
    across = np.diff(at_zero) + np.diff(rate) * bends + rate[:, 1:]
    steps, since, stop = _by_turns(rate, across), _by_turns(first, bends), _by_turns(until, bends + 1)
    counts = _by_turns(is_used, is_used[:, 1:] & (bends >= 0))
    is_taken = counts & (since < stop)
    # The kernels trust even the rate of a piece of one moment, so it must be in order too.
    steepest = np.maximum.accumulate(np.where(counts, steps, -NEVER), axis=1)
    return CostShape(
        falls_until=since.min(axis=1, where=is_taken & (steps >= 0), initial=NEVER // 2),
        rises_from=since.min(axis=1, where=is_taken & (steps > 0), initial=NEVER // 2),
        settled_from=stop.max(axis=1, where=is_taken & (steps < 0), initial=0),
        is_convex=bool((steps == steepest).all(where=counts)),
    )


def _require_no_gains(pieces: Ints) -> None:
    """Every bound starts from 0, and a cost that fell for ever would have no best timing."""
    until, at_zero, rate = np.moveaxis(pieces, 2, 0)
    first = _first_moments(pieces, 1)
    cheapest = at_zero + rate * np.where(rate < 0, until, first)
    if (rate[:, -1] < 0).any() or (cheapest < 0).any(where=first <= until):
        raise ValueError("a rule makes a job's cost negative at some end time, which no solver allows")


def _first_moments(pieces: Ints, start: int) -> Ints:
    """[job, piece], from `start` on."""
    first = np.full(pieces.shape[:2], start)
    first[:, 1:] = np.maximum(pieces[:, :-1, UNTIL] + 1, start)
    return first


def _by_turns(of_pieces: np.ndarray, of_bends: np.ndarray) -> np.ndarray:
    merged = np.repeat(of_pieces, 2, axis=1)[:, :-1]
    merged[:, 1::2] = of_bends
    return merged
