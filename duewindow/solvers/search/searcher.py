"""The search. A long cooling of the whole schedule settles the order of the large runs, and then the best
schedule is refined, a region at a time, until that stalls and the next cooling begins.
"""

from collections.abc import Generator, Iterator
from typing import Literal, NamedTuple

import numpy as np

from duewindow.solvers.board import Board
from duewindow.solvers.portfolio import Portfolio
from duewindow.solvers.problem import Sequences
from duewindow.solvers.search import tuning
from duewindow.solvers.search.candidates import Candidate, Judge
from duewindow.solvers.search.cooling import WORK_PER_SWEPT_JOB, Melt
from duewindow.solvers.search.crossing import crossed
from duewindow.solvers.search.pacing import LongCooling, Pace
from duewindow.solvers.search.regions import Region, draw_region, largest_region, regions_along
from duewindow.solvers.search.starts import by_due_date, completed
from duewindow.solvers.suggestions import Suggestions

NAME = "search"
WORK_TO_CROSS = 2000  # for each job


class Tactic(NamedTuple):
    kind: Literal["plain", "guided", "crossing"]
    size: int  # of the region
    share: float = 1


class Searcher:
    """Its generators yield the work done since the last yield."""

    def __init__(
        self,
        board: Board,
        seed: list[int],
        suggestions: Suggestions,
        hint: Sequences | None = None,
        *,
        is_alone: bool = True,
    ) -> None:
        problem = self._problem = board.problem
        self._board, self._suggestions, self._pace = board, suggestions, Pace(board, is_alone=is_alone)
        self.cools_first = False  # it goes from its opening straight to long coolings
        self.share = 1.0  # beside the prover's stages
        self._random, self._judge = np.random.default_rng(seed), Judge(problem)
        self._penalties = self._judge.penalties
        self._current = self._judge.candidate(
            board.incumbent.sequences if board.incumbent else by_due_date(problem)
        )
        largest = self._largest = largest_region(problem)
        sizes = [*(size for size in tuning.REGION_SIZES if 1.4 * size < largest), largest]
        self._tactics = [Tactic("plain", size) for size in sizes]
        self._tactics += [Tactic("guided", size, tuning.GUIDED_SHARE) for size in sizes]
        self._tactics += [Tactic("crossing", largest, tuning.CROSSING_SHARE)]
        self._portfolio = Portfolio(len(self._tactics))
        self._heats = {
            size: max(tuning.LEAST_HEAT, tuning.FIRST_HEAT * min(1, 100 / size) ** 2) for size in sizes
        }
        self._refining_work = self._idle_work = 0  # since the last long cooling, and the last gain
        self._has_paid = True  # the last long cooling came near the best schedule
        if hint is not None:
            self._keep_the_best_of(self._judge.candidate(hint))

    def opening(self) -> Iterator[int]:
        """A quick pass over all jobs, for a schedule that the bounds can start from."""
        size = self._problem.size
        sweeps = int(np.clip(min(size // 2, 4000 // size), 4, 30))
        yield from self._pass_over_all(self._heats[self._largest], sweeps)
        for _ in range(3 + size // 20):
            if self._current.score.excess:
                yield from self.steps()

    def has_work(self) -> bool:
        return True

    def steps(self) -> Iterator[int]:
        if cooling := self._cooling_due():
            yield from self._cool_the_whole(cooling)
        if sequences := self._suggestions.take_one_to_polish():
            yield from self._polish(sequences)
        if (theirs := self._board.incumbent) and (0, theirs.cost) < self._current.score:
            self._keep_the_best_of(self._judge.candidate(theirs.sequences))
        yield from self._refine()

    def _cooling_due(self) -> LongCooling | None:
        size = self._problem.size
        # With a small share it stays free to polish what the relaxations beside it suggest.
        if size > self._largest or self.share < 1:
            return None
        if self.cools_first and (cooling := self._pace.first_cooling()):
            return cooling
        self.cools_first = False
        has_stalled = self._idle_work > max(tuning.PATIENCE * size, self._refining_work / 2)
        return self._pace.later_cooling(has_paid=self._has_paid) if has_stalled else None

    def _cool_the_whole(self, cooling: LongCooling) -> Iterator[int]:
        melt = self._melt(self._current, self._whole(self._current), rebuilds=True)
        for work in melt.cool_a_population(melt.melting_point(self._current.score.cost), *cooling):
            self._pace.work += work
            if melt.best_score < (0, self._board.cutoff):  # the solve may be stopped at any moment
                self._board.offer_sequences(melt.best, NAME)
            yield work
        result = self._take_from(melt)
        self._suggestions.coolings.append(result.sequences)
        self._has_paid = result.score < (0, self._board.cutoff * (1 + tuning.NEAR_THE_BEST))
        self._refining_work = self._idle_work = 0

    def _refine(self) -> Iterator[int]:
        coolings = [*self._suggestions.coolings]
        guides = {"guided": [*self._suggestions.paths, *coolings], "crossing": coolings * (len(coolings) > 1)}
        chosen = self._portfolio.choose(
            [k for k, tactic in enumerate(self._tactics) if guides.get(tactic.kind, True)]
        )
        tactic, before = self._tactics[chosen], self._current.score
        if tactic.kind == "plain":
            work = yield from self._anneal_a_region(tactic.size)
        else:
            guide = guides[tactic.kind][self._random.integers(len(guides[tactic.kind]))]
            work = (
                yield from self._follow(guide, tactic.size) if tactic.kind == "guided" else self._cross(guide)
            )
        after = self._current.score
        gain = 1.0 if after.excess < before.excess else (before.cost - after.cost) / max(after.cost, 1)
        self._portfolio.record(chosen, work, gain, tactic.share)
        self._refining_work += work
        has_gained = gain > tuning.WORTH_THE_NAME * 100 / max(self._problem.size, 100)
        self._idle_work = 0 if has_gained else self._idle_work + work

    def _anneal_a_region(self, size: int) -> Generator[int, None, int]:
        start, work = self._current, self._pace.work
        fewest, usual_most = tuning.REGION_SWEEPS
        affordable = tuning.LONGEST_SHARE * work / (WORK_PER_SWEPT_JOB * max(size, self._problem.size // 3))
        most = max(fewest, min(affordable, usual_most * max(1, work / 3e9)))  # long ones pay in a long solve
        melt = self._melt(start, draw_region(self._problem, start, size, self._random))
        hottest = melt.temperature_at(min(self._draw_heat(size), tuning.MOST_HEAT))
        result = yield from self._cool(melt, hottest, self._draw_sweeps(max(fewest, most / 6), most, size))
        if result.score.excess == start.score.excess and result.score.cost >= start.score.cost:
            has_melted = result.score.cost - start.score.cost > tuning.MELTED * hottest
            heat = self._heats[size] * (tuning.COOLER if has_melted else tuning.HOTTER)
            self._heats[size] = min(max(heat, tuning.LEAST_HEAT), tuning.MOST_HEAT)
        return melt.work

    def _follow(self, guide: Sequences, size: int) -> Generator[int, None, int]:
        """Anneal a region that starts in the order of another schedule, or of a relaxed path."""
        problem, current = self._problem, self._current
        model = self._judge.candidate(completed(problem, guide, current.sequences))
        if model.score < current.score:  # in a long schedule, a path can be far ahead of the search
            self._keep_the_best_of(model)
            current = self._current
        region = draw_region(problem, current, size, self._random)
        if region.is_everything(problem):
            melt = self._melt(model, self._whole(model))
        else:
            reordered = region.reordered(problem, current.sequences, model.sequences)
            melt = self._melt(self._judge.candidate(reordered, current), region)
        hottest = melt.temperature_at(tuning.GUIDED_HEAT * self._draw_heat(size))
        yield from self._cool(melt, hottest, self._draw_sweeps(*tuning.GUIDED_SWEEPS, size))
        return melt.work

    def _cross(self, donor: Sequences) -> Generator[int, None, int]:
        yield (work := WORK_TO_CROSS * self._problem.size)
        if (
            sequences := crossed(self._problem, self._current, self._judge.candidate(donor), self._random)
        ) is None:
            return work
        child = self._judge.candidate(sequences)
        melt = self._melt(child, self._whole(child))
        hottest = tuning.CROSSING_WARMTH * melt.melting_point(self._current.score.cost)
        yield from self._cool(melt, hottest, tuning.CROSSING_SWEEPS)
        return work + melt.work

    def _polish(self, sequences: Sequences) -> Iterator[int]:
        own, size = self._current, self._problem.size
        self._current = self._judge.candidate(completed(self._problem, sequences, own.sequences))
        heat = tuning.GUIDED_HEAT * self._heats[self._largest] / 2
        yield from self._pass_over_all(heat, self._draw_sweeps(20, 20, size))
        self._suggestions.paths.append(self._current.sequences)
        self._keep_the_best_of(own)

    def _pass_over_all(self, heat: float, sweeps: int) -> Iterator[int]:
        for region in regions_along(self._problem, lambda: self._current, self._random):
            melt = self._melt(self._current, region)
            yield from self._cool(melt, melt.temperature_at(heat), sweeps)

    def _draw_heat(self, size: int) -> float:
        return self._heats[size] * self._random.lognormal(0, 0.5)

    def _draw_sweeps(self, fewest: float, most: float, size: int) -> int:
        """A large region gets fewer, as each of its moves has more jobs to time."""
        return max(4, int(fewest * (most / fewest) ** self._random.random() * min(1, 200 / size)))

    def _whole(self, candidate: Candidate) -> Region:
        return draw_region(self._problem, candidate, self._problem.size, self._random)

    def _melt(self, start: Candidate, region: Region, *, rebuilds: bool = False) -> Melt:
        rebuilds |= sum(map(len, region.rows(start.sequences))) <= tuning.MOST_JOBS_TO_REBUILD * len(
            region.stretches
        )
        return Melt(
            self._problem, start, region, self._penalties, self._random, self._board.interrupt, rebuilds
        )

    def _cool(self, melt: Melt, hottest: float, sweeps: int) -> Generator[int, None, Candidate]:
        yield from melt.cool(hottest, sweeps)
        self._pace.work += melt.work
        return self._take_from(melt)

    def _take_from(self, melt: Melt) -> Candidate:
        self._penalties = self._judge.adjusted(self._penalties, melt.keeps_the_rules)
        result = self._judge.candidate(melt.best, melt.start)
        self._keep_the_best_of(result)
        return result

    def _keep_the_best_of(self, other: Candidate) -> None:
        """Of equals the newcomer stays, so that the search drifts across plateaus."""
        base, donor = (other, self._current) if other.score <= self._current.score else (self._current, other)
        self._current = self._judge.combined(base, donor)
        if self._current.score < (0, self._board.cutoff):
            self._board.offer_sequences(self._current.sequences, NAME)
