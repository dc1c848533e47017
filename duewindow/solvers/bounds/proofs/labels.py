"""The dynamic program's labels, and when one makes another needless.

A label is one falling or flat line: the cost of a partial plan by the end of its last job. After the line
ends the machine may wait, at no cost. Labels do not depend on the unit of time.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from duewindow.solvers.arrays import NEVER, Flags, Ints, Records
from duewindow.solvers.kernels import inlined, kernel, routine, unsigned
from duewindow.solvers.problem import Arcs

LABEL = np.dtype(
    [
        ("parent", np.int32),
        ("job", np.int32),  # the number of jobs stands for the start of the line
        ("first", np.int64),
        ("last", np.int64),
        ("cost", np.int64),  # at `first`, above the least costs of the jobs done
        ("slope", np.int64),
        ("bound", np.float64),  # on any schedule that goes on from it, above all least costs
    ]
)
HANDICAP = np.dtype([("time", np.int64), ("cost", np.int64)])

JobSets = NDArray[np.uint64]  # [label]: one bit for each job


class Layer(NamedTuple):
    labels: Records
    done: JobSets

    def take(self, chosen: Ints | Flags) -> "Layer":
        return Layer(self.labels[chosen], self.done[chosen])


def first_layer(size: int) -> Layer:
    layer = Layer(np.zeros(1, LABEL), np.zeros((1, -(-size // 64)), np.uint64))
    layer.labels["job"], layer.labels["parent"] = size, -1
    return layer


def joined(layers: list[Layer]) -> Layer:
    return (
        layers[0]
        if len(layers) == 1
        else Layer(*(np.concatenate(part) for part in zip(*layers, strict=True)))
    )


def handicaps_of(arcs: Arcs, has_setup_releases: bool) -> Records:
    """[one, other]: how much longer and dearer the next setup can be after one than after other."""
    handicaps = np.zeros((len(arcs.time),) * 2, HANDICAP)
    _compare_rows(np.where(arcs.allowed, arcs.time, NEVER), np.where(arcs.allowed, arcs.cost, 0), handicaps)
    if has_setup_releases:  # an earlier end does not make up for a longer setup that must wait anyway
        handicaps["time"][handicaps["time"] > 0] = NEVER
    return handicaps


def undominated(layer: Layer, handicaps: Records) -> Layer:
    """Those with the same jobs done come next to each other."""
    order = np.argsort(_set_keys(layer.done))
    return layer.take(order[: _keep_undominated(layer, handicaps, order)])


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


@inlined
def dominates(labels: Records, one: int, other: int, time: int, cost: int) -> bool:
    """Even with this handicap.

    With its wait a label is convex, so it lies under a line if it does at both ends.
    """
    low, high = labels[unsigned(one)], labels[unsigned(other)]
    return bool(
        low.first <= high.first - time
        and low.cost + low.slope * (min(high.first - time, low.last) - low.first) + cost <= high.cost
        and low.cost + low.slope * (min(high.last - time, low.last) - low.first) + cost
        <= high.cost + high.slope * (high.last - high.first)
    )


@kernel
def _compare_rows(time: Ints, cost: Ints, handicaps: Records) -> None:
    for one in range(len(time)):
        for other in range(len(time)):
            longer = dearer = 0
            for job in range(time.shape[1]):
                matters = (time[other, job] < NEVER) & (job != one)
                longer = max(longer, (time[one, job] - time[other, job]) * matters)
                dearer = max(dearer, (cost[one, job] - cost[other, job]) * matters)
            handicaps[one, other].time, handicaps[one, other].cost = longer, dearer


@kernel
def _set_keys(done: JobSets) -> JobSets:
    keys = np.zeros(len(done), np.uint64)
    for label in range(len(done)):
        for word in done[label]:
            keys[label] = (keys[label] ^ keys[label] >> np.uint64(29) ^ word) * np.uint64(0x9E3779B97F4A7C15)
    return keys


@kernel
def _keep_undominated(layer: Layer, handicaps: Records, order: Ints) -> int:
    """Move the labels that stay to the front of `order`, and return their number."""
    count = rivals = 0
    for place in range(len(order)):
        label = order[place]
        if count and not have_same_jobs(layer.done, label, order[count - 1]):
            rivals = count
        if not _is_dominated(layer.labels, handicaps, label, order[rivals:count]):
            kept = rivals
            for rival in order[rivals:count]:
                handicap = handicaps[layer.labels[label].job, layer.labels[rival].job]
                order[kept] = rival
                kept += not dominates(layer.labels, label, rival, handicap.time, handicap.cost)
            order[kept], count = label, kept + 1
    return count


@routine
def _is_dominated(labels: Records, handicaps: Records, label: int, rivals: Ints) -> bool:
    for rival in rivals:
        handicap = handicaps[labels[rival].job, labels[label].job]
        if dominates(labels, rival, label, handicap.time, handicap.cost):
            return True
    return False
