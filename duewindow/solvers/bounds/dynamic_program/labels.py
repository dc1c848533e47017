"""The dynamic program's labels: the beginnings of schedules.

A line's *tip* is its last job, with one falling or flat line of cost by that job's end. After that the
machine may wait, at no cost. So labels do not depend on the unit of time.

A label holds the tip of the line whose turn it is. The tips of any other lines are *parked* beside it.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from duewindow.solvers.arrays import Flags, Ints, Records
from duewindow.solvers.kernels import inlined, unsigned

_TIP = [
    ("job", np.int16),  # the number of jobs stands for the start of the line
    ("line", np.int16),
    ("first", np.int64),  # NEVER once the line is closed
    ("last", np.int64),
    ("slope", np.int64),
    ("wear", np.int64),  # as `PackedWear` holds it
    ("rest", np.float64),  # the least that the slope and the line's further jobs add, less their prices
]
PARKED = np.dtype([*_TIP, ("moment", np.int64)], align=True)  # `last`, on a clock that all lines share
LABEL = np.dtype(
    [
        ("parent", np.int32),
        *_TIP,
        ("cost", np.int64),  # with every tip at its `first`, above the least costs of the jobs done
        ("bound", np.float64),  # on any schedule that goes on from it, above all least costs
    ]
)

JobSets = NDArray[np.uint64]  # [label]: one bit for each job


class Layer(NamedTuple):
    """Where `after` ties jobs to one of several lines, `done` has further bits; see `Rules.tie_stride`."""

    labels: Records
    done: JobSets
    parked: Records  # [label, other line], ordered so that interchangeable lines can be compared

    def take(self, chosen: Ints | Flags) -> "Layer":
        return Layer(
            *(part.take(np.flatnonzero(chosen) if chosen.dtype == bool else chosen, 0) for part in self)
        )


def joined(layers: list[Layer]) -> Layer:
    return (
        layers[0]
        if len(layers) == 1
        else Layer(*(np.concatenate(part) for part in zip(*layers, strict=True)))
    )


@inlined
def has_job(done: JobSets, label: int, job: int) -> bool:
    return bool(done[unsigned(label), unsigned(job >> 6)] >> np.uint64(job & 63) & np.uint64(1))


@inlined
def add_job(done: JobSets, label: int, job: int) -> None:
    done[label, job >> 6] |= np.uint64(1) << np.uint64(job & 63)


@inlined
def have_same_jobs(done: JobSets, one: int, other: int) -> bool:
    differing = np.uint64(0)
    for word in range(done.shape[1]):
        differing |= done[unsigned(one), word] ^ done[unsigned(other), word]
    return bool(differing == 0)
