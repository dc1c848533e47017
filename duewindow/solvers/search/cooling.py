"""Cools one region of a schedule: briefly and alone, or for long and as a population.

Both yield the work done, in about nanoseconds.
"""

from collections.abc import Callable, Iterator

import numpy as np

from duewindow.solvers.arrays import NEVER, Flags, Floats
from duewindow.solvers.problem import Problem, Sequences
from duewindow.solvers.search import tuning
from duewindow.solvers.search.annealing import PROGRESS, Annealing, anneal, sample_moves
from duewindow.solvers.search.candidates import Candidate
from duewindow.solvers.search.draft import Draft, new_draft
from duewindow.solvers.search.neighbours import find_neighbours
from duewindow.solvers.search.part import RESET, Penalties, cut_part
from duewindow.solvers.search.randomness import new_generator
from duewindow.solvers.search.rebuilding import new_workbench
from duewindow.solvers.search.regions import Region

MOST_SAMPLES = 2000
WORK_TO_CUT = 1_500_000
WORK_PER_SLICE = 15_000_000
WORK_PER_STEP = 1_500_000  # for each draft between two selections, which costs little beside that
WORK_PER_SWEPT_JOB = 9000


def work_per_sweep(jobs: int) -> int:
    return WORK_PER_SWEPT_JOB * (jobs + 1) * max(1, jobs // 100)


class Melt:
    """A region that has been cut out to be annealed."""

    def __init__(
        self,
        problem: Problem,
        start: Candidate,
        region: Region,
        penalties: Penalties,
        random: np.random.Generator,
        interrupt: Flags,
        rebuilds: bool,
    ) -> None:
        self.start, self._region, self._random, self._interrupt = start, region, random, interrupt
        part, rows, ends = cut_part(problem, start.timing, *region, penalties)
        members, draft = np.concatenate(rows), new_draft(part, [len(row) for row in rows], ends)
        self._part, self._members = part, members
        self._annealing = Annealing(
            draft=draft,
            near=find_neighbours(part, draft, random),
            bench=new_workbench(draft, is_used=rebuilds),
            random=new_generator(int(random.integers(2**63))),
            scratch=np.zeros((2, len(members)), np.int64),
            best=np.zeros(draft.slots.shape, np.int64),
            progress=np.zeros(1, PROGRESS),
        )
        self._forget_the_best()
        estimates = np.zeros(min(MOST_SAMPLES, 40 * len(members)))
        sample_moves(part, self._annealing, estimates)
        self._uphill = np.sort(estimates[estimates > 0.5]) if (estimates > 0.5).any() else np.ones(1)
        self._work_per_sweep = work_per_sweep(region.free_jobs)
        self.work = WORK_TO_CUT + 100 * len(members) ** 2 * len(rows) + 1000 * problem.size

    @property
    def best(self) -> Sequences:
        members = self._members
        rows = [members[row[1 : 1 + np.argmax(row[1:] == len(members))]] for row in self._annealing.best[:-1]]
        return self._region.replaced(self.start.sequences, [row[row != RESET] for row in rows])

    @property
    def best_score(self) -> tuple[int, int]:
        progress = self._annealing.progress[0]
        return int(progress["best_excess"]), int(progress["best_cost"])

    @property
    def keeps_the_rules(self) -> bool:
        """At the end of a cooling, this shows whether the penalties are high enough."""
        return not self._annealing.draft.totals["excess"][0]

    def temperature_at(self, heat: float) -> float:
        uphill = self._uphill
        return float(
            np.interp(heat * len(uphill), np.arange(len(uphill) + 1), np.append(uphill[0] / 8, uphill))
        )

    def melting_point(self, cost: int) -> float:
        """At about the cost of one job in a good schedule, its large runs dissolve."""
        coldest, hottest = (self.temperature_at(heat) for heat in tuning.MELTING_HEATS)
        return min(max(cost / len(self._members), coldest), hottest)

    def cool(self, hottest: float, sweeps: int) -> Iterator[int]:
        """Most sweeps are near the hottest, where runs still form and dissolve. The last is at 0."""
        self._annealing.progress["usual_error"] = hottest
        falls = np.interp(np.linspace(0, 1, sweeps - 1), [0, 0.75, 1], np.log([1, 8, 80]))
        temperatures = np.append(hottest * np.exp(-falls), 0.0)
        yield self.work
        slices = min(len(temperatures), 2 + len(temperatures) * self._work_per_sweep // WORK_PER_SLICE)
        for index, piece in enumerate(np.array_split(temperatures, slices)):
            if index == slices // 2:
                self._forget_the_best()
            yield self._sweep(self._annealing, piece)

    def cool_a_population(self, hottest: float, size: int, progress: Callable[[], float]) -> Iterator[int]:
        """Population annealing, until `progress` reaches 1: dear drafts give way to copies of cheap ones."""
        self._annealing.progress["usual_error"] = last = hottest
        population, is_new = [self._annealing, *(_copy(self._annealing) for _ in range(size - 1))], True
        plain = self._annealing.bench._replace(is_used=False)
        stages, falls = [0, tuning.WARM_SHARE, 1], np.log([1, tuning.WARM_SPAN, 10 * tuning.WARM_SPAN])
        yield self.work
        while (done := progress()) < 1:
            temperature = hottest * float(np.exp(-np.interp(done, stages, falls)))
            if is_new and done > tuning.REBUILDING_FROM:
                self._forget_the_best()
                is_new = False
            survivors = size if done < tuning.WARM_SHARE else 1
            population = self._resampled(
                population, survivors, tuning.SELECTION * (1 / temperature - 1 / last)
            )
            last, self._annealing = temperature, population[0]
            sweeps = np.full(max(WORK_PER_STEP // self._work_per_sweep, 1), temperature)
            for member in population:
                yield self._sweep(
                    member if done > tuning.REBUILDING_FROM else member._replace(bench=plain), sweeps
                )
        yield self._sweep(self._annealing, np.zeros(2))

    def _resampled(self, population: list[Annealing], size: int, coldness: float) -> list[Annealing]:
        """By Boltzmann's weights, with one draw for all so that no draft is lost by chance alone."""
        costs = np.array([member.draft.totals["cost"][0] for member in population])
        if size == 1:
            return [population[int(costs.argmin())]]
        weights = np.cumsum(np.exp(-coldness * (costs - costs.min())))
        drawn = np.searchsorted(weights, weights[-1] * (self._random.random() + np.arange(size)) / size)
        repeats = np.append(False, drawn[1:] == drawn[:-1])
        return [
            _copy(population[k]) if again else population[k] for k, again in zip(drawn, repeats, strict=True)
        ]

    def _sweep(self, annealing: Annealing, temperatures: Floats) -> int:
        anneal(self._part, annealing, temperatures, self._interrupt)
        self.work += (work := self._work_per_sweep * len(temperatures))
        return work

    def _forget_the_best(self) -> None:
        """The start is known, and another good order is worth more than that."""
        self._annealing.progress["best_cost"] = self._annealing.progress["best_excess"] = NEVER


def _copy(annealing: Annealing) -> Annealing:
    """The copies share all but their drafts, and so also the best that any has seen."""
    return annealing._replace(draft=Draft(*(array.copy() for array in annealing.draft)))
