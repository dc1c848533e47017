"""One step of the dynamic program over (jobs done, last job): each label runs one more job on its line."""

from typing import NamedTuple

import numpy as np

from duewindow.solvers.arrays import NEVER, Flags, Floats, Ints, Records
from duewindow.solvers.bounds.proofs.completion import LineCompletion
from duewindow.solvers.bounds.proofs.labels import Layer, add_job, dominates, has_job, have_same_jobs
from duewindow.solvers.bounds.relaxations.grid import cell_of
from duewindow.solvers.bounds.relaxations.units import Values
from duewindow.solvers.costs import cost_piece, next_possible_end, setup_cost
from duewindow.solvers.kernels import inlined, kernel, routine, unsigned
from duewindow.solvers.problem import Line


class Leg(NamedTuple):
    """One line's share of the program."""

    line: Line
    completion: LineCompletion
    later_lines: float  # the least that they add, less their jobs' prices
    prices: Floats
    least_costs: Ints
    start_by: Ints  # by job; NEVER if it could still go elsewhere
    skip_by: Ints  # by job: if it has not started by then, it is skipped; or NEVER
    skip_excess: Ints  # above its least cost; NEVER if it must run
    links: Ints
    owed: Floats
    interrupt: Flags
    tolerance: float  # by which a label's bound may be too low, to save time


class Successors(NamedTuple):
    labels: Records
    ceiling: Floats  # one number: labels with a bound from here on are dropped; it sinks when room runs out


class Survey(NamedTuple):
    """Of the labels that have the same jobs done."""

    is_ready: Flags  # by job: it is not done, and all that it comes after are
    pending_prices: Floats  # by job: of all that are still to do once it is done
    done_by_rank: Values


@kernel
def expand(
    leg: Leg, layer: Layer, start: int, stop: int, successors: Successors, count: int
) -> tuple[int, int]:
    """Add the successors of the labels from `start` to about `stop`.

    Returns where it stopped, and the new count.
    """
    size = len(leg.prices)
    survey = Survey(np.empty(size, np.bool_), np.empty(size), np.zeros(size, np.int32))
    while start < min(stop, len(layer.labels)) and not leg.interrupt[0]:
        beyond, earliest = start, NEVER
        while beyond < len(layer.labels) and have_same_jobs(layer.done, start, beyond):
            beyond, earliest = beyond + 1, min(earliest, layer.labels[beyond].first)
        most_urgent, start_by, others_start_by = _survey(leg, layer, start, earliest, survey)
        for job in range(size):
            end_by = min(leg.completion.ends.last[job], others_start_by if job == most_urgent else start_by)
            if survey.is_ready[job] and max(earliest + 1, leg.completion.ends.first[job]) <= end_by:
                if 4 * count > 3 * len(successors.labels):
                    count = make_room(successors, count)
                count = _run_next(leg, survey, layer.labels, start, beyond, job, end_by, successors, count)
        start = beyond
    return start, count


@kernel
def with_jobs_done(leg: Leg, labels: Records, parents: Layer) -> Layer:
    """Optional jobs for which it is too late are paid for at once, so that more labels can be compared."""
    expiring = np.flatnonzero(leg.skip_by < NEVER)
    done = np.empty((len(labels), parents.done.shape[1]), np.uint64)
    for index, label in enumerate(labels):
        for word in range(done.shape[1]):
            done[index, word] = parents.done[label.parent, word]
        add_job(done, index, label.job)
        for job in expiring:
            if leg.skip_by[job] < label.first and not has_job(done, index, int(job)):
                add_job(done, index, int(job))
                label.cost += leg.skip_excess[job]
    return Layer(labels, done)


@kernel
def make_room(successors: Successors, count: int) -> int:
    """Keep the labels with the lowest bounds, in half the room. Returns the new count."""
    labels, room = successors.labels, len(successors.labels) // 2
    if count <= room:
        return count
    bounds = np.array([labels[label].bound for label in range(count)])
    ceiling = np.partition(bounds, room)[room]
    successors.ceiling[0] = min(successors.ceiling[0], ceiling)
    kept, ties_left = 0, room - (bounds < ceiling).sum()
    for label in range(count):
        ties_left -= bounds[label] == ceiling
        if bounds[label] < ceiling or (bounds[label] == ceiling and ties_left >= 0):
            labels[kept] = labels[label]
            kept += 1
    return kept


@routine
def _survey(leg: Leg, layer: Layer, label: int, now: int, survey: Survey) -> tuple[int, int, int]:
    """Also returns the pending job that must start first, by when, and by when the next must."""
    prices, most_urgent, start_by, others_start_by = leg.later_lines, -1, NEVER, NEVER
    for job in range(len(leg.prices)):
        is_pending = not has_job(layer.done, label, job)
        price = leg.prices[job] + (
            _regret(leg, job, now) if is_pending and len(leg.completion.regret) else 0.0
        )
        survey.is_ready[job], survey.pending_prices[job] = is_pending, -price
        survey.done_by_rank[unsigned(leg.completion.ranks[job])] = not is_pending
        if is_pending:
            prices += price
            others_start_by = min(others_start_by, max(start_by, leg.start_by[job]))
            if leg.start_by[job] < start_by:
                most_urgent, start_by = job, leg.start_by[job]
    for link in range(len(leg.links)):
        earlier, later = unsigned(leg.links[link, 0]), unsigned(leg.links[link, 1])
        if not has_job(layer.done, label, earlier):
            survey.is_ready[later] = False
            survey.pending_prices[earlier] -= leg.owed[link]
        elif not has_job(layer.done, label, later):
            prices -= leg.owed[link]
            survey.pending_prices[later] += leg.owed[link]
    for job in range(len(leg.prices)):
        survey.pending_prices[job] += prices
    return most_urgent, start_by, others_start_by


@inlined
def _regret(leg: Leg, job: int, now: int) -> float:
    """If one more job like it runs first."""
    completion, ends = leg.completion, leg.completion.ends
    end = min(now + 2 * leg.line.jobs[job].duration, ends.last[job])
    if end <= ends.first[job] or leg.start_by[job] == NEVER:
        return 0.0
    return float(completion.regret[completion.offsets[job] + cell_of(completion.grid, end)])


@inlined
def _run_next(
    leg: Leg,
    survey: Survey,
    parents: Records,
    start: int,
    stop: int,
    job: int,
    end_by: int,
    successors: Successors,
    count: int,
) -> int:
    """Add a label for each linear piece of running the job after each of these parents."""
    line, data, rivals = leg.line, leg.line.jobs[job], count
    survey.done_by_rank[leg.completion.ranks[job]] = 1
    for index in range(start, stop):
        parent = parents[unsigned(index)]
        row = unsigned(parent.job if parent.job < len(line.jobs) else line.start_row)
        gap, extra = (
            line.setup_time[row, job] + data.duration,
            setup_cost(line, row, job) - leg.least_costs[job],
        )
        end = max(max(parent.first, data.setup_release) + gap, leg.completion.ends.first[job])
        end = next_possible_end(line, job, end) if line.allowed[row, job] else NEVER
        while end <= end_by and not leg.interrupt[0]:
            if count == len(successors.labels):
                successors.ceiling[0] = -np.inf  # one set's pieces filled the room: this pass proves nothing
                break
            cost, slope, until = cost_piece(line, job, end, 0)
            cost += extra + parent.cost + parent.slope * (min(end - gap, parent.last) - parent.first)
            parent_has_ended = end - gap >= parent.last
            if not parent_has_ended:
                slope, until = slope + parent.slope, min(until, parent.last + gap - 1)
            label = successors.labels[unsigned(count)]
            label.parent, label.job, label.cost, label.slope = index, job, cost, min(slope, 0)
            label.first, label.last = end, min(until, end_by) if slope < 0 else end
            if _trim(leg, survey, successors, count):
                count = _keep_if_undominated(successors.labels, rivals, count)
            if until >= end_by or (
                slope >= 0 and (line.is_convex or (parent_has_ended and end >= data.settled_from))
            ):
                break
            end = next_possible_end(line, job, until + 1)
    survey.done_by_rank[leg.completion.ranks[job]] = 0
    return count


@inlined
def _trim(leg: Leg, survey: Survey, successors: Successors, index: int) -> bool:
    """Cut the label to the times from which it can still pay. False if there are none."""
    label, completion, ceiling = successors.labels[unsigned(index)], leg.completion, successors.ceiling[0]
    job, grid = unsigned(label.job), completion.grid
    first, last, label.bound = NEVER, label.first, np.inf
    start = label.first
    while start <= label.last:
        cell = cell_of(grid, start)
        bound = label.cost + label.slope * (start - label.first) + survey.pending_prices[job]
        bound += completion.after[unsigned(completion.offsets[job] + cell)]
        if len(completion.relief) and bound + label.slope * (label.last - start) < ceiling:
            relief = 0
            for rank in range(completion.kin[job, 0], completion.kin[job, 1]):
                relief += (
                    completion.relief[unsigned(cell), unsigned(rank)] * survey.done_by_rank[unsigned(rank)]
                )
            bound += relief * completion.unit
        if bound + label.slope * (label.last - start) >= ceiling:
            break
        # The completion never falls with time, so only the label's own slope can lower the bound further on.
        stop = grid.starts[unsigned(cell + 1)] if cell + 1 < len(grid.starts) else NEVER
        if label.slope:
            stop = max(
                stop, start + int(min((max(bound - ceiling, 0) + leg.tolerance) / -label.slope, NEVER // 4))
            )
        stop = min(stop, label.last + 1)
        bound += label.slope * (stop - 1 - start)
        if bound < ceiling:
            first, last, label.bound = min(first, start), stop - 1, min(label.bound, bound)
        start = stop
    if first == NEVER:
        return False
    label.cost += label.slope * (first - label.first)
    label.first, label.last = first, last
    return True


@inlined
def _keep_if_undominated(labels: Records, rivals: int, newest: int) -> int:
    """Weigh the newest label against those from `rivals` on, which have the same state. Returns the count."""
    for rival in range(rivals, newest):
        if dominates(labels, rival, newest, 0, 0):
            return newest
    count = rivals
    for label in range(rivals, newest + 1):
        if label == newest or not dominates(labels, newest, label, 0, 0):
            labels[unsigned(count)] = labels[unsigned(label)]
            count += 1
    return count
