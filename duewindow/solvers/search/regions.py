"""Chooses the region of a schedule to work on next: the jobs around one moment, on a few of the lines."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from duewindow.solvers.arrays import Ints
from duewindow.solvers.problem import Problem, Sequences
from duewindow.solvers.search.candidates import Candidate
from duewindow.solvers.search.part import Stretch

CONTEXT = 6  # jobs on either side that keep their order, but may shift in time
MOST_CELLS = 1_200_000  # in a part's setup matrices


class Region(NamedTuple):
    stretches: list[Stretch]
    skipped: Ints

    @property
    def free_jobs(self) -> int:
        return len(self.skipped) + sum(stretch.stop_free - stretch.first_free for stretch in self.stretches)

    def is_everything(self, problem: Problem) -> bool:
        return (
            len(self.stretches) == len(problem.lines)
            and self.free_jobs + sum(map(len, problem.frozen)) == problem.size
        )

    def reordered(self, problem: Problem, sequences: Sequences, model: Sequences) -> Sequences:
        """The free jobs of each stretch in the order that they have in the model."""
        changed, rank = list(sequences), np.full(problem.size, np.nan)
        for line, _, first, stop, _ in self.stretches:
            rank[:], rank[model[line]] = np.nan, np.arange(len(model[line]))
            changed[line] = sequences[line].copy()
            jobs = changed[line][first:stop]
            places = np.flatnonzero(~np.isnan(rank[jobs]))
            jobs[places] = jobs[places][np.argsort(rank[jobs[places]])]
        return changed

    def rows(self, sequences: Sequences) -> list[Ints]:
        return [
            *(sequences[stretch.line][stretch.first : stretch.stop] for stretch in self.stretches),
            self.skipped,
        ]

    def replaced(self, sequences: Sequences, rows: list[Ints]) -> Sequences:
        changed = list(sequences)
        for (line, first, _, _, stop), row in zip(self.stretches, rows, strict=False):
            changed[line] = np.concatenate((sequences[line][:first], row, sequences[line][stop:]))
        return changed


def largest_region(problem: Problem) -> int:
    return min(problem.size, int((MOST_CELLS / min(len(problem.lines), 8)) ** 0.5))


def regions_along(
    problem: Problem, newest: Callable[[], Candidate], random: np.random.Generator
) -> Iterator[Region]:
    """Large regions that together hold nearly every job. Each is cut from the newest schedule."""
    size, is_seen = largest_region(problem), np.zeros(problem.size, np.bool_)
    while is_seen.mean() < 0.9:
        job = int(random.choice(np.flatnonzero(~is_seen)))
        region = draw_region(problem, newest(), size, random, job)
        is_seen[np.concatenate([[job], *region.rows(newest().sequences)])] = True
        yield region


def draw_region(
    problem: Problem, candidate: Candidate, size: int, random: np.random.Generator, job: int | None = None
) -> Region:
    """About `size` jobs around this one.

    While rules are broken, it is by default mostly one that breaks them.
    """
    sequences, skipped = candidate.sequences, problem.skipped(candidate.sequences)
    if size >= problem.size and len(sequences) * size**2 <= 2 * MOST_CELLS:
        return Region(
            [_stretch(problem, sequences, line, 0, len(sequences[line])) for line in range(len(sequences))],
            skipped,
        )
    job = _draw_job(problem, candidate, random) if job is None else job
    lines = _draw_lines(problem, sequences, job, size, random)
    moments = [problem.moments(line, candidate.ends[line]) for line in lines]
    jobs = np.concatenate([*(sequences[line] for line in lines), skipped])
    times = np.concatenate([*moments, _wanted_times(problem, lines[0], skipped, moments[0], random)])

    by_time = np.argsort(times, kind="stable")
    first = int(np.flatnonzero(jobs[by_time] == job)[0]) - int(random.integers(size))
    inside = by_time[np.clip(first, 0, max(len(jobs) - size, 0)) :][:size]
    opens, closes = times[inside[0]], times[inside[-1]]
    stretches = [
        _stretch(
            problem,
            sequences,
            line,
            int(np.searchsorted(ends, opens)),
            int(np.searchsorted(ends, closes, "right")),
        )
        for line, ends in zip(lines, moments, strict=True)
    ]
    return Region(stretches, jobs[inside[inside >= len(jobs) - len(skipped)]])


def _stretch(problem: Problem, sequences: Sequences, line: int, first: int, stop: int) -> Stretch:
    first = max(first, len(problem.frozen[line]))
    stop = max(stop, first)
    return Stretch(line, max(first - CONTEXT, 0), first, stop, min(stop + CONTEXT, len(sequences[line])))


def _draw_job(problem: Problem, candidate: Candidate, random: np.random.Generator) -> int:
    if candidate.score.excess and random.random() < 0.8:
        culprits = [problem.after[problem.broken_links(candidate.sequences)].ravel()]
        for line, sequence, ends in zip(problem.lines, candidate.sequences, candidate.ends, strict=True):
            culprits.append(
                sequence[line.forbidden_setups(sequence) | (ends > line.jobs.latest_end[sequence])]
            )
        if len(jobs := np.concatenate(culprits)):
            return int(random.choice(jobs))
    return int(random.integers(problem.size))


def _draw_lines(
    problem: Problem, sequences: Sequences, job: int, size: int, random: np.random.Generator
) -> list[int]:
    """The job's own line comes first, then those of jobs linked to it, then those where it may run."""
    if len(sequences) == 1:
        return [0]
    linked = problem.precedes[job] | problem.precedes[:, job]
    merit = [
        8 * (job in sequence) + linked[sequence].any() + line.may_run[job]
        for line, sequence in zip(problem.lines, sequences, strict=True)
    ]
    count = int(random.integers(2, max(2, min(size // 8, 8)) + 1))
    return list(np.argsort(-(merit + 1.5 * random.random(len(sequences))))[:count].tolist())


def _wanted_times(
    problem: Problem, line: int, skipped: Ints, busy: Ints, random: np.random.Generator
) -> Ints:
    """For each skipped job, a random moment at which it could end, mostly one at which it costs little."""
    if not len(skipped):
        return skipped
    jobs = problem.lines[line].jobs[skipped]
    last = np.minimum(jobs.latest_end, jobs.rises_from if random.random() < 0.7 else jobs.latest_end)
    earliest, latest = (problem.moments(line, ends) for ends in (jobs.earliest_end, last))
    latest = np.minimum(latest, busy.max(initial=0))
    return random.integers(earliest, np.maximum(earliest, latest) + 1)
