"""Crosses two schedules: the child takes a stretch of time whole from one, and the rest from the other.

Each cooling gets the order of the large runs right in some stretches, and two seldom err in the same.
"""

import numpy as np

from duewindow.solvers.arrays import Ints
from duewindow.solvers.problem import Problem, Sequences
from duewindow.solvers.search.candidates import Candidate
from duewindow.solvers.search.starts import completed

SEAM_REACH = 20  # a seam may move by one part in so many of all jobs, to where the parents agree most


def crossed(
    problem: Problem, base: Candidate, donor: Candidate, random: np.random.Generator
) -> Sequences | None:
    """None where the parents hardly differ in the stretch that was drawn."""
    size, ours, theirs = problem.size, _ranks_in_time(problem, base), _ranks_in_time(problem, donor)
    # By rank: how many jobs come before it in one parent, and from it on in the other.
    early, late = np.minimum(ours, theirs), np.maximum(ours, theirs)
    strays = np.cumsum(np.bincount(early + 1, minlength=size + 2) - np.bincount(late + 1, minlength=size + 2))

    def seam_near(rank: int) -> int:
        near = np.clip(rank + np.arange(-size // SEAM_REACH, size // SEAM_REACH + 1), 0, size)
        return int(near[np.argmin(strays[near] + random.random(len(near)))])

    length = int(random.integers(size // 10, size // 2 + 1))
    start = int(random.integers(-length // 2, size - length // 2))
    first, stop = seam_near(start), seam_near(start + length)
    is_given = (first <= theirs) & (theirs < stop)
    if (ours != theirs)[is_given].sum() <= is_given.sum() // 10:
        return None
    before, behind = (ours < first) & ~is_given, (ours >= stop) & ~is_given
    paths = [
        np.concatenate((own[before[own]], other[is_given[other]], own[behind[own]]))
        for own, other in zip(base.sequences, donor.sequences, strict=True)
    ]
    return completed(problem, paths, donor.sequences)


def _ranks_in_time(problem: Problem, candidate: Candidate) -> Ints:
    """By job. All that are skipped come last."""
    jobs = np.concatenate(candidate.sequences)
    moments = np.concatenate([problem.moments(line, ends) for line, ends in enumerate(candidate.ends)])
    ranks = np.full(problem.size, problem.size)
    ranks[jobs[np.argsort(moments, kind="stable")]] = np.arange(len(jobs))
    return ranks
