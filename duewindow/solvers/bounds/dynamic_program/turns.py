"""How the lines take turns in the dynamic program: the one that is free first runs a job next, or closes.

So the jobs done are about those of the first stretch of time, and many labels have the same.
"""

from typing import NamedTuple

import numpy as np

from duewindow.solvers.arrays import NEVER, Ints, Records
from duewindow.solvers.bounds.dynamic_program.completion import Completion
from duewindow.solvers.bounds.dynamic_program.labels import LABEL, PARKED, Layer, add_job, has_job
from duewindow.solvers.bounds.dynamic_program.packed_wear import PackedWear
from duewindow.solvers.kernels import inlined, kernel
from duewindow.solvers.problem import Problem


class Rules(NamedTuple):
    """What the program must know of the jobs on all lines at once."""

    latest_start: Ints  # [line, job]; -1 where it cannot run there
    skip_excess: Ints  # above its least cost; NEVER if it must run
    expiring: Ints  # the optional jobs that no other needs
    links: Ints
    # Unless it is 0, the bit `(line + 1) * tie_stride + job` says that the job has run on that line, and that
    # one which comes after it is still to do.
    tie_stride: int
    group_of: Ints  # by line; those of one group may trade their tips


def rules_of(problem: Problem, completion: Completion) -> Rules:
    has_ties = len(problem.lines) > 1 and len(problem.after) > 0
    latest_start = [
        np.where(own.ends.is_open, own.ends.last - line.jobs.duration, -1)
        for line, own in zip(problem.lines, completion.lines, strict=True)
    ]
    return Rules(
        latest_start=np.array(latest_start),
        skip_excess=np.where(problem.is_optional, problem.skip_cost - problem.least_costs, NEVER),
        expiring=np.flatnonzero(problem.is_optional & ~problem.precedes.any(axis=1)),
        links=problem.after,
        tie_stride=_bits_for(problem.size) * has_ties,
        group_of=np.arange(len(problem.lines)) if has_ties else problem.group_of,
    )


def first_layer(problem: Problem, completion: Completion, rules: Rules, wear: list[PackedWear]) -> Layer:
    lines = len(problem.lines)
    tips = np.zeros((1, lines), PARKED)
    tips["job"], tips["line"], tips["rest"] = problem.size, np.arange(lines), completion.least_by_line
    tips["moment"] = [problem.moments(line, np.array(0)) for line in range(lines)]
    tips["wear"] = [own.amounts[-1] for own in wear]
    labels = np.zeros(1, LABEL)
    labels["wear"] = wear[0].amounts[-1]
    labels["parent"], labels["job"], labels["rest"] = -1, problem.size, completion.least_by_line[0]
    labels["bound"] = completion.prices.sum() + sum(completion.least_by_line)
    words = (_bits_for(problem.size) + lines * rules.tie_stride) // 64
    return passed_on(problem, rules, Layer(labels, np.zeros((1, words), np.uint64), tips[:, 1:].copy()))


def passed_on(problem: Problem, rules: Rules, layer: Layer) -> Layer:
    """Gives each label's turn to its line that is free first, in place."""
    if layer.parked.shape[1]:
        labels, moments = layer.labels, np.full(len(layer.labels), NEVER)
        for line in np.unique(labels["line"]).tolist():
            is_own = (labels["line"] == line) & (labels["first"] < NEVER)
            moments[is_own] = problem.moments(line, labels["last"][is_own])
        _pass_on(layer, moments, rules.group_of)
    return layer


def closed(problem: Problem, rules: Rules, layer: Layer, ceiling: float) -> Layer:
    """The labels that stay below the ceiling if the line whose turn it is runs no more jobs.

    Where that was the last open line, `first` is NEVER and the cost is that of the whole schedule.
    """
    labels = layer.labels
    finishing = labels["slope"] * (labels["last"] - labels["first"])  # with the best end of the last job
    for index, line in enumerate(problem.lines):
        if line.finish_rate:
            is_own = labels["line"] == index
            at_first, at_last = (line.stops.clock(labels[end][is_own]) for end in ("first", "last"))
            finishing[is_own] = np.minimum(
                line.finish_rate * at_first, line.finish_rate * at_last + finishing[is_own]
            )
    is_cheap = labels["bound"] - labels["rest"] + finishing < ceiling
    layer, finishing = layer.take(is_cheap), finishing[is_cheap]
    labels, skipping = layer.labels, _cost_of_the_stranded(rules, layer)
    labels["cost"] += finishing + skipping * (layer.parked["first"] == NEVER).all(axis=1)
    labels["bound"] += finishing - labels["rest"]
    labels["first"], labels["last"], labels["slope"], labels["rest"] = NEVER, NEVER, 0, 0
    return passed_on(problem, rules, layer.take(skipping < NEVER))


def _bits_for(jobs: int) -> int:
    return -(-jobs // 64) * 64


@kernel
def with_jobs_done(rules: Rules, labels: Records, parents: Layer) -> Layer:
    """Optional jobs for which it is too late are paid for at once, so that more labels can be compared."""
    done = np.empty((len(labels), parents.done.shape[1]), np.uint64)
    parked = np.empty((len(labels), parents.parked.shape[1]), parents.parked.dtype)
    for index, label in enumerate(labels):
        for word in range(done.shape[1]):
            done[index, word] = parents.done[label.parent, word]
        for slot in range(parked.shape[1]):
            parked[index, slot] = parents.parked[label.parent, slot]
        add_job(done, index, label.job)
        for job in rules.expiring:
            is_too_late = rules.latest_start[label.line, job] < label.first
            if is_too_late and not (
                has_job(done, index, job) or fits_a_parked_line(rules, parked, index, job)
            ):
                add_job(done, index, job)
                label.cost += rules.skip_excess[job]
        if rules.tie_stride:
            ties = (label.line + 1) * rules.tie_stride
            done[index, ties // 64 : (ties + rules.tie_stride) // 64] = 0
            for link in range(len(rules.links)):
                earlier, later = rules.links[link, 0], rules.links[link, 1]
                is_here = earlier == label.job or has_job(parents.done, label.parent, ties + earlier)
                if is_here and not has_job(done, index, later):
                    add_job(done, index, ties + earlier)
    return Layer(labels, done, parked)


@inlined
def fits_a_parked_line(rules: Rules, parked: Records, label: int, job: int) -> bool:
    for slot in range(parked.shape[1]):
        if parked[label, slot].first <= rules.latest_start[parked[label, slot].line, job]:
            return True
    return False


@kernel
def _cost_of_the_stranded(rules: Rules, layer: Layer) -> Ints:
    """By label: of skipping the jobs that no parked line can take, or NEVER if one of them must run."""
    costs = np.zeros(len(layer.labels), np.int64)
    for label in range(len(costs)):
        for job, excess in enumerate(rules.skip_excess):
            if not (has_job(layer.done, label, job) or fits_a_parked_line(rules, layer.parked, label, job)):
                costs[label] = min(costs[label] + excess, NEVER)
                if costs[label] == NEVER:
                    break
    return costs


@kernel
def _pass_on(layer: Layer, moments: Ints, group_of: Ints) -> None:
    spare = np.empty(1, layer.parked.dtype)
    for index, label in enumerate(layer.labels):
        parked, earliest = layer.parked[index], 0
        for slot in range(len(parked)):
            earliest = slot if parked[slot].moment < parked[earliest].moment else earliest
        if parked[earliest].moment < moments[index]:
            spare[0] = parked[earliest]
            _copy_tip(label, parked[earliest])
            _copy_tip(spare[0], label)
            parked[earliest].moment = moments[index]
        for unsorted in range(1, len(parked)):
            spare[0], slot = parked[unsorted], unsorted
            rank = (group_of[spare[0].line], spare[0].moment)
            while slot and rank < (group_of[parked[slot - 1].line], parked[slot - 1].moment):
                parked[slot] = parked[slot - 1]
                slot -= 1
            parked[slot] = spare[0]


@inlined
def _copy_tip(source: np.record, target: np.record) -> None:
    target.job, target.line, target.rest = source.job, source.line, source.rest
    target.first, target.last, target.slope, target.wear = (
        source.first,
        source.last,
        source.slope,
        source.wear,
    )
