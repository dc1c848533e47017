"""Chooses the part of a plan to work on next: the jobs around one moment, on a few of the lines."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from duewindow.solvers.arrays import Ints
from duewindow.solvers.problem import Plan, Problem
from duewindow.solvers.search.candidates import Candidate
from duewindow.solvers.search.part import Stretch

CONTEXT = 6  # jobs on either side that keep their order, but may shift in time
MOST_CELLS = 1_200_000  # in a part's setup matrices


class Window(NamedTuple):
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

    def reordered(self, problem: Problem, plan: Plan, model: Plan) -> Plan:
        """The free jobs of each stretch in the order that they have in the model."""
        changed, rank = list(plan), np.full(problem.size, np.nan)
        for line, _, first, stop, _ in self.stretches:
            rank[:], rank[model[line]] = np.nan, np.arange(len(model[line]))
            changed[line] = plan[line].copy()
            jobs = changed[line][first:stop]
            places = np.flatnonzero(~np.isnan(rank[jobs]))
            jobs[places] = jobs[places][np.argsort(rank[jobs[places]])]
        return changed

    def rows(self, plan: Plan) -> list[Ints]:
        return [
            *(plan[stretch.line][stretch.first : stretch.stop] for stretch in self.stretches),
            self.skipped,
        ]

    def replaced(self, plan: Plan, rows: list[Ints]) -> Plan:
        changed = list(plan)
        for (line, first, _, _, stop), row in zip(self.stretches, rows, strict=False):
            changed[line] = np.concatenate((plan[line][:first], row, plan[line][stop:]))
        return changed


def largest_window(problem: Problem) -> int:
    return min(problem.size, int((MOST_CELLS / min(len(problem.lines), 8)) ** 0.5))


def windows_along(
    problem: Problem, newest: Callable[[], Candidate], random: np.random.Generator
) -> Iterator[Window]:
    """Large windows that together hold nearly every job. Each is cut from the newest plan."""
    size, is_seen = largest_window(problem), np.zeros(problem.size, np.bool_)
    while is_seen.mean() < 0.9:
        job = int(random.choice(np.flatnonzero(~is_seen)))
        window = draw_window(problem, newest(), size, random, job)
        is_seen[np.concatenate([[job], *window.rows(newest().plan)])] = True
        yield window


def draw_window(
    problem: Problem, candidate: Candidate, size: int, random: np.random.Generator, job: int | None = None
) -> Window:
    """About `size` jobs around this one.

    While rules are broken, it is by default mostly one that breaks them.
    """
    plan, skipped = candidate.plan, problem.skipped(candidate.plan)
    if size >= problem.size and len(plan) * size**2 <= 2 * MOST_CELLS:
        return Window(
            [_stretch(problem, plan, line, 0, len(plan[line])) for line in range(len(plan))], skipped
        )
    job = _draw_job(problem, candidate, random) if job is None else job
    lines = _draw_lines(problem, plan, job, size, random)
    moments = [problem.moments(line, candidate.ends[line]) for line in lines]
    jobs = np.concatenate([*(plan[line] for line in lines), skipped])
    times = np.concatenate([*moments, _wanted_times(problem, lines[0], skipped, moments[0], random)])

    by_time = np.argsort(times, kind="stable")
    first = int(np.flatnonzero(jobs[by_time] == job)[0]) - int(random.integers(size))
    inside = by_time[np.clip(first, 0, max(len(jobs) - size, 0)) :][:size]
    opens, closes = times[inside[0]], times[inside[-1]]
    stretches = [
        _stretch(
            problem,
            plan,
            line,
            int(np.searchsorted(ends, opens)),
            int(np.searchsorted(ends, closes, "right")),
        )
        for line, ends in zip(lines, moments, strict=True)
    ]
    return Window(stretches, jobs[inside[inside >= len(jobs) - len(skipped)]])


def _stretch(problem: Problem, plan: Plan, line: int, first: int, stop: int) -> Stretch:
    first = max(first, len(problem.frozen[line]))
    stop = max(stop, first)
    return Stretch(line, max(first - CONTEXT, 0), first, stop, min(stop + CONTEXT, len(plan[line])))


def _draw_job(problem: Problem, candidate: Candidate, random: np.random.Generator) -> int:
    if candidate.score.excess and random.random() < 0.8:
        culprits = [problem.after[problem.broken_links(candidate.plan)].ravel()]
        for line, sequence, ends in zip(problem.lines, candidate.plan, candidate.ends, strict=True):
            culprits.append(
                sequence[line.forbidden_setups(sequence) | (ends > line.jobs.latest_end[sequence])]
            )
        if len(jobs := np.concatenate(culprits)):
            return int(random.choice(jobs))
    return int(random.integers(problem.size))


def _draw_lines(problem: Problem, plan: Plan, job: int, size: int, random: np.random.Generator) -> list[int]:
    """The job's own line comes first, then those of jobs linked to it, then those where it may run."""
    if len(plan) == 1:
        return [0]
    linked = problem.precedes[job] | problem.precedes[:, job]
    merit = [
        8 * (job in sequence) + linked[sequence].any() + line.may_run[job]
        for line, sequence in zip(problem.lines, plan, strict=True)
    ]
    count = int(random.integers(2, max(2, min(size // 8, 8)) + 1))
    return list(np.argsort(-(merit + 1.5 * random.random(len(plan))))[:count].tolist())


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
