"""Sequences for the search to start from: by due date, from a relaxed path, or a caller's with new jobs."""

import numpy as np

from duewindow.solvers.arrays import NEVER, Ints
from duewindow.solvers.problem import Problem, Sequences
from duewindow.solvers.search.candidates import Candidate, Judge

MOST_JOBS_TIMED = 150_000  # over all places tried
FEWEST_PLACES = 10  # for a job; with less time than that, the search does better


def by_due_date(problem: Problem) -> Sequences:
    """Jobs by when they should end, each on the line that is free first."""
    wanted = np.full(problem.size, np.inf)
    for line in problem.unlike_lines:
        jobs = line.jobs
        liked = (jobs.falls_until + np.minimum(jobs.rises_from, jobs.latest_end)) / 2
        wanted = np.minimum(
            wanted, np.clip(liked, jobs.earliest_end, jobs.latest_end) + 1e-6 * liked + NEVER * ~line.may_run
        )
    order = _with_predecessors_first(problem, np.argsort(wanted, kind="stable"))
    return _dispatch(problem, order)


def completed(problem: Problem, paths: Sequences, model: Sequences) -> Sequences:
    """These orders without their repeats, and each missing job near where `model` has it."""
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


def _dispatch(problem: Problem, order: Ints) -> Sequences:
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
    sequences: list[list[int]] = [[] for _ in lines]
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
        sequences[index].append(job)
        free[index], last[index] = ends[index], job
        open_to_group[group[job]] = np.arange(len(lines)) == index
    return [np.array(sequence, np.int64) for sequence in sequences]


def _linked_groups(problem: Problem) -> Ints:
    """By job: the first of the jobs that must run, and that `after` ties to one line with it."""
    group = np.arange(problem.size)
    earlier, later = problem.after[~problem.is_optional[problem.after[:, 1]]].T
    while (group[earlier] != group[later]).any():
        np.minimum.at(group, earlier, group[later])
        np.minimum.at(group, later, group[earlier])
        group = group[group]
    return group


def with_new_jobs(problem: Problem, given: Sequences, model: Sequences) -> Sequences:
    """Each new job starts near where `model` has it. If they are few, each then tries other places."""
    sequences = completed(problem, given, model)
    new = np.setdiff1d(np.concatenate(sequences), np.concatenate([*given, *problem.frozen]))
    places = MOST_JOBS_TIMED // (max(problem.size, 300) * max(len(new), 1))
    if not len(new) or places < FEWEST_PLACES:
        return sequences
    judge = Judge(problem)
    best = judge.candidate(sequences)
    for job in new.tolist():
        best = _at_its_best_place(problem, judge, best, job, places)
    return best.sequences


def _at_its_best_place(problem: Problem, judge: Judge, best: Candidate, job: int, places: int) -> Candidate:
    own = next(line for line, sequence in enumerate(best.sequences) if job in sequence)
    moment = problem.moments(own, best.ends[own][best.sequences[own] == job])
    others = list(best.sequences)
    others[own] = others[own][others[own] != job]
    without = judge.candidate(others, best)
    lines = [index for index, line in enumerate(problem.lines) if line.may_run[job]]
    for line in lines:
        beside = int(np.searchsorted(problem.moments(line, without.ends[line]), moment)[0])
        for place in _nearest(beside, len(problem.frozen[line]), len(others[line]))[
            : places // len(lines) + 1
        ]:
            sequences = [*others[:line], np.insert(others[line], place, job), *others[line + 1 :]]
            best = min(best, judge.candidate(sequences, without), key=lambda candidate: candidate.score)
    return best


def _nearest(middle: int, first: int, last: int) -> Ints:
    places = np.arange(first, last + 1)
    return places[np.argsort(np.abs(places - middle), kind="stable")]
