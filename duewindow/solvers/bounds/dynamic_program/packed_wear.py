"""The wear of a line's campaign as one number, so that labels stay small and compare in one step.

Each limit has a field of bits, with a guard bit above it. Where the fields would not fit, the widest lose
their last bits. Wear and limit are then rounded down alike, so every real campaign still fits.
"""

from typing import NamedTuple

import numpy as np

from duewindow.solvers.arrays import Ints
from duewindow.solvers.kernels import inlined, unsigned
from duewindow.solvers.line import Line
from duewindow.solvers.problem import Problem

BITS = 63


class PackedWear(NamedTuple):
    """Of one line. All lines have the same fields."""

    amounts: Ints  # by job, and last at the line's start
    fields: Ints  # by limit: its bits
    headroom: int  # added to a wear, it carries into a guard bit just where a limit is passed
    guards: int


def pack_wear(problem: Problem, bits: int = BITS) -> list[PackedWear]:
    """By line."""
    campaigns = [line.campaign for line in problem.lines]
    needed = np.max([[(int(most) + 1).bit_length() for most in own.limits] for own in campaigns], axis=0)
    widths = needed.astype(np.int64)
    while (widths + 1).sum() > bits:
        widths[widths.argmax()] -= 1
    offsets, lost, full = (
        np.cumsum(widths + 1) - widths - 1,
        (needed - widths).astype(np.int64),
        (1 << widths) - 1,
    )
    return [
        PackedWear(
            amounts=(own.wear.amount >> lost[:, None] << offsets[:, None]).sum(axis=0),
            fields=full << offsets,
            headroom=int((full - (own.limits >> lost) << offsets).sum()),
            guards=int((full + 1 << offsets).sum()),
        )
        for own in campaigns
    ]


@inlined
def worn_further(line: Line, packed: PackedWear, wear: int, previous: int, job: int) -> int:
    """After the job has followed without a reset, or -1 if that passes a limit."""
    for limit in range(len(packed.fields)):
        groups = line.campaign.wear[limit]
        if groups[unsigned(previous)].group != groups[unsigned(job)].group:
            wear &= ~packed.fields[limit]
    wear += packed.amounts[unsigned(job)]
    return -1 if (wear + packed.headroom) & packed.guards else wear


@inlined
def is_no_more_worn(one: int, other: int, guards: int) -> bool:
    return ((other | guards) - one) & guards == guards
