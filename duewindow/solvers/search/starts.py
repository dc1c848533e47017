"""Plans for the search to start from."""

import numpy as np

from duewindow.solvers.arrays import NEVER, Ints
from duewindow.solvers.problem import Plan, Problem


def due_date_plan(problem: Problem, random: np.random.Generator | None = None) -> Plan:
    """Jobs by when they should end, each on the line that is free first. `random` shuffles them a little."""
    wanted = np.full(problem.size, np.inf)
    for line in problem.unlike_lines:
        jobs = line.jobs
        liked = (jobs.falls_until + np.minimum(jobs.rises_from, jobs.latest_end)) / 2
        if random is not None:
            liked += random.normal(0, jobs.duration.sum() / 8 / len(problem.lines), problem.size)
        wanted = np.minimum(
            wanted, np.clip(liked, jobs.earliest_end, jobs.latest_end) + 1e-6 * liked + NEVER * ~line.may_run
        )
    order = _with_predecessors_first(problem, np.argsort(wanted, kind="stable"))
    return _dispatch(problem, order)


def completed(problem: Problem, paths: Plan, model: Plan) -> Plan:
    """These orders without their repeats, and each missing job near where the plan `model` has it."""
    line_of, rank = np.full(problem.size, -1), np.full(problem.size, np.nan)
    for index, sequence in enumerate(model):
        line_of[sequence] = index
    for index, path in reversed(list(enumerate(paths))):
        path = path[problem.lines[index].may_run[path]]
        line_of[path], rank[path[::-1]] = index, np.arange(len(path))[::-1]
    is_placed = ~np.isnan(rank)
    line_of[problem.is_optional & ~is_placed] = -1
    for index, sequence in enumerate(model):
        sequence = sequence[line_of[sequence] == index]
        known = np.flatnonzero(is_placed[sequence])
        places = np.arange(len(sequence))
        rank[sequence] = np.interp(places, known, rank[sequence[known]]) if len(known) else 0
        rank[sequence] += 1e-6 * places * ~is_placed[sequence]
    for index, frozen in enumerate(problem.frozen):
        line_of[frozen], rank[frozen] = index, np.arange(-len(frozen), 0)
    order = _with_predecessors_first(problem, np.argsort(rank, kind="stable"))
    return [order[line_of[order] == index] for index in range(len(problem.lines))]


def _with_predecessors_first(problem: Problem, order: Ints) -> Ints:
    """The same order, but frozen jobs lead, and each job's predecessors are pulled ahead of it."""
    if len(problem.after):
        position = np.argsort(order)
        needed_by = np.minimum(position, np.where(problem.precedes, position, len(order)).min(axis=1))
        order = np.lexsort((position, problem.precedes.sum(axis=0), needed_by))
    frozen = np.concatenate(problem.frozen)
    return np.append(frozen, order[~np.isin(order, frozen)]) if len(frozen) else order


def _dispatch(problem: Problem, order: Ints) -> Plan:
    """Linked jobs go to one line. An optional job is skipped if it is linked, or would break a rule."""
    lines = problem.lines
    if len(lines) == 1 and not problem.is_optional.any():
        return [order]
    group = _linked_groups(problem)
    is_linked = np.isin(np.arange(problem.size), problem.after)
    jobs = np.stack([line.jobs for line in lines], axis=1).view(np.recarray)
    may_run = jobs.earliest_end <= jobs.latest_end
    open_to_group = np.ones_like(may_run)
    np.logical_and.at(open_to_group, group[~problem.is_optional], may_run[~problem.is_optional])

    frozen_on = {job: index for index, frozen in enumerate(problem.frozen) for job in frozen.tolist()}
    plan: list[list[int]] = [[] for _ in lines]
    free, last = np.zeros(len(lines), np.int64), [line.start_row for line in lines]
    duration, earliest, latest = jobs.duration, jobs.earliest_end, jobs.latest_end
    for job in order.tolist():
        setups = [line.setup_time[previous, job] for line, previous in zip(lines, last, strict=True)]
        ends = np.maximum(free + setups + duration[job], earliest[job])
        is_forbidden = ~np.array(
            [line.allowed[previous, job] for line, previous in zip(lines, last, strict=True)]
        )
        flaws = is_forbidden + 2 * ~open_to_group[group[job]] + 4 * ~may_run[job]
        index = frozen_on.get(job, int(np.lexsort((ends, flaws))[0]))
        if problem.is_optional[job] and (is_linked[job] or flaws[index] or ends[index] > latest[job, index]):
            continue
        plan[index].append(job)
        free[index], last[index] = ends[index], job
        open_to_group[group[job]] = np.arange(len(lines)) == index
    return [np.array(sequence, np.int64) for sequence in plan]


def _linked_groups(problem: Problem) -> Ints:
    """By job: the first of the jobs that must run, and that `after` ties to one line with it."""
    group = np.arange(problem.size)
    earlier, later = problem.after[~problem.is_optional[problem.after[:, 1]]].T
    while (group[earlier] != group[later]).any():
        np.minimum.at(group, earlier, group[later])
        np.minimum.at(group, later, group[earlier])
        group = group[group]
    return group
