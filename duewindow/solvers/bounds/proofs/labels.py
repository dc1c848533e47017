"""The exact dynamic program over (jobs done, last job), one job more in each layer.

A label is one falling or flat line: the cost of a partial order by its last job's end. After the line
ends the machine may wait, at no cost. Labels do not depend on the unit of time.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from duewindow.solvers.bounds.relaxations.grid import EndRanges, Grid, cell_of
from duewindow.solvers.costs import cost_piece, next_possible_end
from duewindow.solvers.kernels import inlined, kernel, routine
from duewindow.solvers.problem import NEVER, Flags, Floats, Ints, Problem, Records

LABEL = np.dtype(
    [
        ("parent", np.int32),
        ("job", np.int32),
        ("first", np.int64),
        ("last", np.int64),
        ("cost", np.int64),  # at `first`, above the least costs of the jobs done
        ("slope", np.int64),
        ("bound", np.float64),  # on any schedule that goes on from it, above all least costs
    ]
)


class CompletionBound(NamedTuple):
    """Once a job has ended in a cell, the rest costs at least `after[job, cell]` plus its prices."""

    grid: Grid
    ends: EndRanges
    prices: Floats
    after: Floats  # never falls with time

    @classmethod
    def of(cls, grid: Grid, ends: EndRanges, prices: Floats, after: Floats) -> "CompletionBound":
        return cls(grid, ends, prices, np.minimum.accumulate(after[:, ::-1], axis=1)[:, ::-1].copy())

    @classmethod
    def blind(cls, ends: EndRanges) -> "CompletionBound":
        size = len(ends.first)
        return cls(Grid(np.zeros(1, np.int64), NEVER), ends, np.zeros(size), np.zeros((size, 1)))


class Layer(NamedTuple):
    labels: Records  # those with the same jobs done are next to each other
    done: NDArray[np.uint8]  # [label]: one bit for each job


class Successors(NamedTuple):
    labels: Records
    ceiling: Floats  # one number: labels with a bound from here on are dropped; it sinks when room runs out


@kernel
def expand(
    problem: Problem,
    guide: CompletionBound,
    least: Ints,
    layer: Layer,
    successors: Successors,
    interrupt: Flags,
) -> int:
    """Write the next layer's labels and return their number. At most half the room is used in the end."""
    size = len(problem.jobs)
    is_open = np.empty(size, np.bool_)
    has_predecessors = np.array([problem.precedes[:, job].any() for job in range(size)])
    count = stop = 0
    while stop < len(layer.labels) and not interrupt[0]:
        start, stop = stop, _end_of_group(layer, stop)
        for job in range(size):
            is_open[job] = not layer.done[start, job >> 3] >> (job & 7) & 1
        open_prices, most_urgent, start_by, others_start_by = _survey(problem, guide, is_open)
        for job in range(size):
            if is_open[job] and not (has_predecessors[job] and _must_wait(problem, is_open, job)):
                end_by = min(guide.ends.last[job], others_start_by if job == most_urgent else start_by)
                rivals = count
                for parent in range(start, stop):
                    if 4 * count > 3 * len(successors.labels):
                        count, rivals = _make_room(successors, count, rivals)
                    step = Step(parent, job, end_by, least[job], open_prices - guide.prices[job])
                    count = _extend(problem, guide, layer, step, successors, rivals, count)
    return _make_room(successors, count, 0)[0]


class Step(NamedTuple):
    parent: int
    job: int
    end_by: int
    least_cost: int
    open_prices: float  # of the jobs still open after it


@routine
def _end_of_group(layer: Layer, start: int) -> int:
    for label in range(start + 1, len(layer.labels)):
        for byte in range(layer.done.shape[1]):
            if layer.done[label, byte] != layer.done[start, byte]:
                return label
    return len(layer.labels)


@routine
def _survey(problem: Problem, guide: CompletionBound, is_open: Flags) -> tuple[float, int, int, int]:
    """The open jobs' prices, the one that must start first, by when, and by when the next must."""
    prices, most_urgent, start_by, others_start_by = 0.0, -1, NEVER, NEVER
    for job in range(len(is_open)):
        if is_open[job]:
            prices += guide.prices[job]
            latest_start = guide.ends.last[job] - problem.jobs[job].duration
            others_start_by = min(others_start_by, max(start_by, latest_start))
            if latest_start < start_by:
                most_urgent, start_by = job, latest_start
    return prices, most_urgent, start_by, others_start_by


@routine
def _must_wait(problem: Problem, is_open: Flags, job: int) -> bool:
    for other in range(len(is_open)):  # noqa: SIM110 (numba has no generator expressions)
        if is_open[other] and problem.precedes[other, job]:
            return True
    return False


@inlined
def _extend(
    problem: Problem,
    guide: CompletionBound,
    layer: Layer,
    step: Step,
    successors: Successors,
    rivals: int,
    count: int,
) -> int:
    """Add a label for each linear piece of running the job after the parent."""
    parent, job = layer.labels[step.parent], step.job
    if not problem.allowed[parent.job, job]:
        return count
    gap = problem.setup_time[parent.job, job] + problem.jobs[job].duration
    end = next_possible_end(problem, job, max(parent.first + gap, guide.ends.first[job]))
    while end <= step.end_by:
        cost, slope, until = cost_piece(problem, job, end, 0)
        cost += parent.cost + parent.slope * (min(end - gap, parent.last) - parent.first)
        cost += problem.setup_cost[parent.job, job] - step.least_cost
        parent_has_ended = end - gap >= parent.last
        if not parent_has_ended:
            slope, until = slope + parent.slope, min(until, parent.last + gap - 1)
        until = min(until, step.end_by)
        if count == len(successors.labels):
            successors.ceiling[0] = -np.inf  # one label's pieces filled the room: this pass proves nothing
            return count
        label = successors.labels[count]
        label.parent, label.job, label.cost, label.slope = step.parent, job, cost, min(slope, 0)
        label.first, label.last = end, until if slope < 0 else end
        if _trim(guide, successors, count, step.open_prices):
            count = _keep_if_undominated(successors.labels, rivals, count)
        if slope >= 0 and (parent_has_ended or len(problem.stop_at) == 0):
            break
        end = next_possible_end(problem, job, until + 1)
    return count


@inlined
def _trim(guide: CompletionBound, successors: Successors, index: int, open_prices: float) -> bool:
    """Cut the label to the cells from which it can still pay. False if there are none."""
    label, grid = successors.labels[index], guide.grid
    first, last, label.bound = NEVER, label.first, np.inf
    cell, start = cell_of(grid, label.first), label.first
    while start <= label.last:
        stop = min(label.last + 1, grid.starts[cell + 1] if cell + 1 < len(grid.starts) else NEVER)
        bound = (
            label.cost + label.slope * (stop - 1 - label.first) + open_prices + guide.after[label.job, cell]
        )
        if bound < successors.ceiling[0]:
            first, last, label.bound = min(first, start), stop - 1, min(label.bound, bound)
        cell, start = cell + 1, stop
    if first == NEVER:
        return False
    label.cost += label.slope * (first - label.first)
    label.first, label.last = first, last
    return True


@routine
def _keep_if_undominated(labels: Records, rivals: int, newest: int) -> int:
    """Weigh the newest label against those from `rivals` on, which have the same state. Returns the count."""
    for rival in range(rivals, newest):
        if _dominates(labels, rival, newest):
            return newest
    count = rivals
    for label in range(rivals, newest + 1):
        if label == newest or not _dominates(labels, newest, label):
            labels[count] = labels[label]
            count += 1
    return count


@inlined
def _dominates(labels: Records, one: int, other: int) -> bool:
    """With its wait a label is convex, so it lies under a line if it does at both ends."""
    low, high = labels[one], labels[other]
    return bool(
        low.first <= high.first
        and low.cost + low.slope * (min(high.first, low.last) - low.first) <= high.cost
        and low.cost + low.slope * (min(high.last, low.last) - low.first)
        <= high.cost + high.slope * (high.last - high.first)
    )


@kernel
def _make_room(successors: Successors, count: int, rivals: int) -> tuple[int, int]:
    """Keep the labels with the lowest bounds, in half the room. Returns the new `count` and `rivals`."""
    labels, room = successors.labels, len(successors.labels) // 2
    if count <= room:
        return count, rivals
    bounds = np.array([labels[label].bound for label in range(count)])
    ceiling = np.partition(bounds, room)[room]
    successors.ceiling[0] = min(successors.ceiling[0], ceiling)
    ties_left = room - (bounds < ceiling).sum()
    kept = kept_before_rivals = 0
    for label in range(count):
        ties_left -= bounds[label] == ceiling
        if bounds[label] < ceiling or (bounds[label] == ceiling and ties_left >= 0):
            labels[kept] = labels[label]
            kept += 1
            kept_before_rivals += label < rivals
    return kept, kept_before_rivals
