"""Orders for the search to start from."""

import numpy as np

from duewindow.solvers.problem import Ints, Problem


def due_date_order(problem: Problem, random: np.random.Generator | None = None) -> Ints:
    """Jobs by when they should end; with `random`, give or take a good part of the horizon."""
    jobs = problem.jobs
    wanted = problem.open_time((jobs.window_start + jobs.window_end) // 2).astype(float)
    if random is not None:
        wanted += random.normal(0, jobs.duration.sum() / 4, problem.size)
    return np.argsort(np.clip(wanted, jobs.earliest_end, jobs.latest_end) + 1e-6 * wanted, kind="stable")


def blend(first: Ints, second: Ints, random: np.random.Generator) -> Ints:
    """A stretch of the first order stays in place, and the other jobs fill up in the second's order."""
    size = len(first)
    length = random.integers(size // 4, 3 * size // 4 + 1)
    start = random.integers(size - length + 1)
    kept = first[start : start + length]
    rest = second[~np.isin(second, kept)]
    return np.concatenate((rest[:start], kept, rest[start:]))


def respect_precedence(problem: Problem, sequence: Ints) -> Ints:
    """The same order, but each job's predecessors are pulled ahead of it."""
    if not problem.precedes.any():
        return sequence
    position = np.argsort(sequence)
    needed_by = np.minimum(position, np.where(problem.precedes, position, len(sequence)).min(axis=1))
    return np.lexsort((position, problem.precedes.sum(axis=0), needed_by))


def completed(path: Ints, model: Ints) -> Ints:
    """`path` without its repeats, and with each missing job where the complete order `model` has it."""
    rank = np.full(len(model), np.nan)
    rank[path[::-1]] = np.arange(len(path))[::-1]
    ranks = rank[model]
    known = np.flatnonzero(~np.isnan(ranks))
    if not len(known):
        return model
    rank[model] = np.interp(np.arange(len(model)), known, ranks[known])
    return model[np.argsort(rank[model], kind="stable")]
