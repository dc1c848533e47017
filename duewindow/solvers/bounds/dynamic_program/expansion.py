"""One step of the dynamic program: each label runs one more job, on the line whose turn it is."""

from typing import NamedTuple

import numpy as np

from duewindow.solvers.arrays import NEVER, Flags, Floats, Ints, Records
from duewindow.solvers.bounds.dynamic_program.completion import LineCompletion
from duewindow.solvers.bounds.dynamic_program.label_dominance import dominates
from duewindow.solvers.bounds.dynamic_program.labels import Layer, has_job, have_same_jobs
from duewindow.solvers.bounds.dynamic_program.packed_wear import PackedWear, worn_further
from duewindow.solvers.bounds.dynamic_program.regrets import Regrets
from duewindow.solvers.bounds.dynamic_program.turns import Rules, fits_a_parked_line
from duewindow.solvers.bounds.relaxations.grid import cell_of
from duewindow.solvers.bounds.relaxations.units import Values
from duewindow.solvers.costs import clock_at, cost_piece, next_possible_end, setup_of
from duewindow.solvers.kernels import inlined, kernel, routine, unsigned
from duewindow.solvers.line import Line


class Leg(NamedTuple):
    """What it takes to run one more job on a line, or on any that is like it."""

    line: Line
    completion: LineCompletion
    rules: Rules
    wear: PackedWear
    prices: Floats
    least_costs: Ints
    owed: Floats
    regrets: Regrets
    origin: int  # of the line's clock, on the one that all lines share
    interrupt: Flags
    tolerance: float  # by which a label's bound may be too low, to save time


class Successors(NamedTuple):
    labels: Records
    ceiling: Floats  # one number: labels with a bound from here on are dropped; it sinks when room runs out


class Survey(NamedTuple):
    """Of the labels that have the same jobs done."""

    is_ready: Flags  # by job: it is not done, and all that it comes after are
    pending_prices: (
        Floats  # by job: of all that are still to do once it is done, with the parked lines' rests
    )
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
        beyond, earliest = start + 1, layer.labels[start].first
        is_alone = (
            layer.parked.shape[1] > 0
        )  # it shares a survey only with labels that differ in nothing else
        while not is_alone and beyond < len(layer.labels) and have_same_jobs(layer.done, start, beyond):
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
    """Also returns the pending job that must start first on this line, by when, and by when the next must."""
    rules, line = leg.rules, layer.labels[label].line
    prices, most_urgent, start_by, others_start_by = 0.0, -1, NEVER, NEVER
    for tip in layer.parked[label]:
        prices += tip.rest
    moment = np.searchsorted(leg.regrets.moments, leg.origin + clock_at(leg.line.stops, now), "right")
    regrets = leg.regrets.by_job[moment]
    for job in range(len(leg.prices)):
        is_pending, price = not has_job(layer.done, label, job), leg.prices[job] + regrets[job]
        survey.is_ready[job], survey.pending_prices[job] = is_pending, -price
        survey.done_by_rank[unsigned(leg.completion.ranks[job])] = not is_pending
        if is_pending:
            prices += price
            latest = rules.latest_start[line, job]
            is_urgent = latest < others_start_by and rules.skip_excess[job] == NEVER
            if is_urgent and not fits_a_parked_line(rules, layer.parked, label, job):
                others_start_by = max(start_by, latest)
                if latest < start_by:
                    most_urgent, start_by = job, latest
    for link in range(len(rules.links)):
        earlier, later = rules.links[link, 0], rules.links[link, 1]
        if not has_job(layer.done, label, earlier):
            survey.is_ready[unsigned(later)] = False
            survey.pending_prices[unsigned(earlier)] -= leg.owed[link]
        elif not has_job(layer.done, label, later):
            survey.is_ready[later] &= has_job(layer.done, label, (line + 1) * rules.tie_stride + earlier)
            prices -= leg.owed[link]
            survey.pending_prices[later] += leg.owed[link]
    for job in range(len(leg.prices)):
        survey.pending_prices[job] += prices
    return most_urgent, start_by, others_start_by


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
    """Add a label for each linear piece of running the job after each parent, with a reset or without."""
    line, data, rivals = leg.line, leg.line.jobs[job], count
    survey.done_by_rank[leg.completion.ranks[job]] = 1
    ways = int(line.campaign.may_reset)  # as a shift: each parent is taken once or twice
    for way in range(start << ways, stop << ways):
        index, is_reset = way >> ways, bool(way & ways)
        parent = parents[unsigned(index)]
        row = unsigned(parent.job if parent.job < len(line.jobs) else line.start_row)
        wear = (
            leg.wear.amounts[job] if is_reset else worn_further(line, leg.wear, parent.wear, parent.job, job)
        )
        if wear < 0 or not (line.allowed[row, job] and (is_reset or line.may_change[row, job])):
            continue
        setup_time, setup_cost = setup_of(line, row, job, is_reset)
        gap, extra = setup_time + data.duration, setup_cost - leg.least_costs[job]
        end = max(max(parent.first, data.setup_release) + gap, leg.completion.ends.first[job])
        end = next_possible_end(line, job, end)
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
            label.parent, label.job, label.cost, label.slope, label.wear = (
                index,
                job,
                cost,
                min(slope, 0),
                wear,
            )
            label.line, label.first, label.last = parent.line, end, min(until, end_by) if slope < 0 else end
            if _trim(leg, survey, successors, count):
                count = _keep_if_undominated(successors.labels, rivals, count, leg.wear.guards)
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
    label.rest = label.bound - label.cost - survey.pending_prices[job]
    return True


@inlined
def _keep_if_undominated(labels: Records, rivals: int, newest: int, guards: int) -> int:
    """Weigh the newest label against those from `rivals` on, which have the same state. Returns the count."""
    for rival in range(rivals, newest):
        if dominates(labels, rival, newest, 0, 0, guards):
            return newest
    count = rivals
    for label in range(rivals, newest + 1):
        if label == newest or not dominates(labels, newest, label, 0, 0, guards):
            labels[unsigned(count)] = labels[unsigned(label)]
            count += 1
    return count
