"""How far into a calendar a plan can reach, whatever the order of its jobs.

Once every release, fixed start and window that is worth waiting for has come, no job gains by waiting.
So the earliest of an order's best timings ends no later than that order would if it began only then,
and ran each job as soon as it could. Such a run fills the open time with jobs and setups, except where
a job that cannot pause waits for an opening that is long enough. That job leaves unused

- the rest of the opening that it found, which is shorter than the job, and
- a run of whole openings, each of which is shorter than the job.

Each job waits at most once, and only one job waits at each stop.
"""

import numpy as np

from duewindow.model.values.decimals import Integers


def openings_needed(lengths: Integers, work: int, unpausable: Integers) -> int | None:
    """How many of these openings are enough for every order, or None if all of them may not be.

    `work` counts all jobs and setups, and `unpausable` holds the durations of the jobs that cannot pause.
    """
    longest_first = np.sort(unpausable)[::-1][: len(lengths)]
    rests = np.cumsum(np.pad(longest_first, (0, len(lengths) - len(longest_first))))
    too_short = np.cumsum(np.where(lengths < unpausable.max(initial=0), lengths, 0))
    passed_over = np.minimum(too_short, _most_passed_over(lengths, unpausable))
    enough = np.flatnonzero(np.cumsum(lengths) - rests - passed_over >= work)
    return int(enough[0]) + 1 if enough.size else None


def _most_passed_over(lengths: Integers, unpausable: Integers) -> int:
    """The open time that is lost if each job meets the longest run of openings that are too short for it."""
    passed, distinct, total = np.cumsum(lengths), np.unique(lengths), 0
    # Jobs for which the same openings are too short are counted together.
    for shorter, jobs in zip(
        *np.unique(np.searchsorted(distinct, unpausable), return_counts=True), strict=True
    ):
        if shorter:
            run_began = np.maximum.accumulate(np.where(lengths > distinct[shorter - 1], passed, 0))
            total += int(jobs) * int((passed - run_began).max())
    return total
