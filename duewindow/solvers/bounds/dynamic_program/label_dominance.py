"""When one label of the dynamic program makes another needless."""

from typing import NamedTuple

import numpy as np

from duewindow.solvers.arrays import NEVER, Ints, Records
from duewindow.solvers.bounds.dynamic_program.labels import JobSets, Layer, have_same_jobs
from duewindow.solvers.bounds.dynamic_program.packed_wear import is_no_more_worn, pack_wear
from duewindow.solvers.kernels import inlined, kernel, routine, unsigned
from duewindow.solvers.problem import Problem

HANDICAP = np.dtype([("time", np.int64), ("cost", np.int64)])
MOST_RIVALS = 40  # with several lines, thousands of labels can have the same jobs done
MIXER = 0x9E3779B97F4A7C15


class Handicaps(NamedTuple):
    """How much longer and dearer the next setup can be after one job than after another."""

    tables: Records  # [table, one, other]
    table_of: Ints  # by line
    guards: int  # of the packed wear


def handicaps_of(problem: Problem) -> Handicaps:
    tables = np.zeros((len(problem.alike), problem.size + 1, problem.size + 1), HANDICAP)
    for table, line in zip(tables, problem.unlike_lines, strict=True):
        arcs, _ = line.changes()
        _compare_rows(np.where(arcs.allowed, arcs.time, NEVER), np.where(arcs.allowed, arcs.cost, 0), table)
        if line.jobs.setup_release.any():  # an earlier end does not make up for a longer setup that must wait
            table["time"][table["time"] > 0] = NEVER
        for groups in line.campaign.wear.group:  # the next job might add to the one's sum alone
            table["time"][groups[:, None] != groups] = NEVER
    return Handicaps(tables, problem.group_of, pack_wear(problem)[0].guards)


def undominated(layer: Layer, handicaps: Handicaps, group_of: Ints) -> Layer:
    """Ordered by the group of the line whose turn it is. Those with the same jobs done come together."""
    order = np.argsort(_sort_keys(layer, group_of))
    return layer.take(order[: _keep_undominated(layer, handicaps, group_of, order)])


@inlined
def dominates(labels: Records, one: int, other: int, time: int, cost: int, guards: int) -> bool:
    """Even with this handicap, and with no regard to parked lines.

    With its wait a tip is convex, so it lies under a line if it does at both ends.
    """
    low, high = labels[unsigned(one)], labels[unsigned(other)]
    return bool(
        low.first <= high.first - time
        and low.cost + _most_above(low, high, time) + cost <= high.cost
        and is_no_more_worn(low.wear, high.wear, guards)
    )


@inlined
def _most_above(low: np.record, high: np.record, lead: int) -> int:
    """By how much one tip's slope can add more than another's, if it must end earlier by `lead`."""
    at_first = low.slope * (min(high.first - lead, low.last) - low.first)
    at_last = low.slope * (min(high.last - lead, low.last) - low.first) - high.slope * (
        high.last - high.first
    )
    most: int = max(at_first, at_last)
    return most


@inlined
def _parked_handicap(handicaps: Handicaps, low: np.record, high: np.record) -> int:
    """The most that going on from the one tip can cost above going on from the other, or NEVER."""
    if low.first == NEVER or high.first == NEVER:
        return 0 if low.first == high.first else NEVER
    handicap = handicaps.tables[handicaps.table_of[low.line], low.job, high.job]
    if low.first > high.first - handicap.time or not is_no_more_worn(low.wear, high.wear, handicaps.guards):
        return NEVER
    most: int = _most_above(low, high, handicap.time) + handicap.cost
    return most


@inlined
def _absorbs(layer: Layer, handicaps: Handicaps, one: int, other: int) -> bool:
    """Whether the one makes the other needless. If so, its bounds from then on hold for both."""
    labels, parked = layer.labels, layer.parked
    handicap = handicaps.tables[handicaps.table_of[labels[one].line], labels[one].job, labels[other].job]
    cost = handicap.cost
    for slot in range(parked.shape[1]):
        extra = _parked_handicap(handicaps, parked[one, slot], parked[other, slot])
        if extra == NEVER:
            return False
        cost += extra
    if not dominates(labels, one, other, handicap.time, cost, handicaps.guards):
        return False
    # The rule for twins may have closed the arc from its own last job to the other's best next one.
    for slot in range(parked.shape[1]):
        low, high = parked[one, slot], parked[other, slot]
        low.rest = min(low.rest, high.rest + _parked_handicap(handicaps, low, high))
    return True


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
def _sort_keys(layer: Layer, group_of: Ints) -> JobSets:
    """From the highest bits down: the group, a hash of the jobs done, and a hash of the parked times."""
    keys = np.empty(len(layer.labels), np.uint64)
    for label in range(len(keys)):
        jobs = times = np.uint64(0)
        for word in layer.done[label]:
            jobs = _mixed(jobs, word)
        for tip in layer.parked[label]:
            times = _mixed(times, np.uint64(tip.first))
        group = np.uint64(group_of[layer.labels[label].line])
        keys[label] = group << np.uint64(58) | jobs >> np.uint64(26) << np.uint64(20) | times >> np.uint64(44)
    return keys


@inlined
def _mixed(key: np.uint64, word: np.uint64) -> np.uint64:
    return (key ^ key >> np.uint64(29) ^ word) * np.uint64(MIXER)


@kernel
def _keep_undominated(layer: Layer, handicaps: Handicaps, group_of: Ints, order: Ints) -> int:
    """Move the labels that stay to the front of `order`, and return their number."""
    count = rivals = 0
    for place in range(len(order)):
        label, previous = order[place], order[max(count - 1, 0)]
        is_same_turn = group_of[layer.labels[label].line] == group_of[layer.labels[previous].line]
        if not (is_same_turn and have_same_jobs(layer.done, label, previous)):
            rivals = count
        if layer.parked.shape[1]:
            rivals = max(rivals, count - MOST_RIVALS)
        if not _is_absorbed(layer, handicaps, label, order[rivals:count]):
            kept = rivals
            for rival in order[rivals:count]:
                order[kept] = rival
                kept += not _absorbs(layer, handicaps, label, rival)
            order[kept], count = label, kept + 1
    return count


@routine
def _is_absorbed(layer: Layer, handicaps: Handicaps, label: int, rivals: Ints) -> bool:
    for place in range(len(rivals) - 1, -1, -1):  # noqa: SIM110, as numba compiles no generators
        if _absorbs(layer, handicaps, rivals[place], label):
            return True
    return False
