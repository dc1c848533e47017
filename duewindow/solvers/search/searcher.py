"""The search: anneals region after region of its schedule, and offers what it finds.

Where that stalls, a new *episode* begins. Every other one starts afresh, as the order of the large runs
seldom changes once it has set. The ones between work on the best schedule, guided by the others' results.
"""

from collections import deque
from collections.abc import Generator, Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from duewindow.solvers.board import Board
from duewindow.solvers.portfolio import Portfolio
from duewindow.solvers.problem import Sequences
from duewindow.solvers.search.candidates import Candidate, Judge
from duewindow.solvers.search.reannealing import WORK_PER_SWEPT_JOB, Cooling, reanneal
from duewindow.solvers.search.regions import Region, draw_region, largest_region, regions_along
from duewindow.solvers.search.starts import by_due_date, completed
from duewindow.solvers.suggestions import Suggestions

NAME = "search"
REGION_SIZES = (32, 64, 250)  # beside the largest
FIRST_HEAT, LEAST_HEAT, MOST_HEAT = 0.06, 0.002, 0.2
FRESH_HEAT = 0.15
HOT_HEAT, HOT_SIZES = (0.12, 0.24), range(33, 251)
HOTTER, COOLER = 1.5, 0.8
MELTED = 1 / 16  # a setback of this share of the first temperature shows that a region has really changed
SWEEPS = (15.0, 200.0)  # the most grows as the solve goes on
LONGEST_SHARE = 0.2  # of all work so far, for one annealing
GUIDED_SHARE, GUIDED_HEAT, GUIDED_SWEEPS = 0.5, 0.3, (10.0, 40.0)
PATIENCE = 2_000_000  # work for each job, without a gain worth the name
WORTH_THE_NAME = 0.001
GUIDES_KEPT = 6
RECAST_HEAT, RECAST_SWEPT_JOBS = 0.1, 60_000


class Tactic(NamedTuple):
    size: int  # of the region
    is_guided: bool = False  # the region starts in the order of another schedule
    is_hot: bool = False  # hot enough for whole runs to change their lines


class Searcher:
    """Its generators yield the work done since the last yield, in about nanoseconds."""

    def __init__(
        self, board: Board, seed: list[int], suggestions: Suggestions, hint: Sequences | None = None
    ) -> None:
        problem = self._problem = board.problem
        self._board, self._suggestions, self._results = (
            board,
            suggestions,
            deque[Sequences](maxlen=GUIDES_KEPT),
        )
        self.should_recast = False  # its next step begins with a long, hot annealing of the whole schedule
        self.share = 1.0  # beside the prover's stages
        self._random, self._judge = np.random.default_rng(seed), Judge(problem)
        self._penalties = self._judge.penalties
        self._current = self._judge.candidate(
            board.incumbent.sequences if board.incumbent else by_due_date(problem)
        )
        largest = largest_region(problem)
        sizes = [*(size for size in REGION_SIZES if 1.4 * size < largest), largest]
        self._tactics = [Tactic(size, is_guided) for is_guided, size in product((False, True), sizes)]
        if len(problem.lines) > 1:
            self._tactics += [Tactic(size, is_hot=True) for size in sizes if size in HOT_SIZES]
        self._portfolio = Portfolio(len(self._tactics))
        self._heats = {size: max(LEAST_HEAT, FIRST_HEAT * min(1, 100 / size) ** 2) for size in sizes}
        self._is_fresh = False  # the episode keeps apart from the best schedule
        self._episode_work = self._idle_work = 0
        if hint is not None:
            self._keep_the_best_of(self._judge.candidate(hint))

    def opening(self) -> Iterator[int]:
        """A quick pass over all jobs, for a schedule that the bounds can start from."""
        size = self._problem.size
        sweeps = int(np.clip(min(size // 2, 4000 // size), 4, 30))
        yield from self._pass_over_all(Cooling(self._heats[largest_region(self._problem)], sweeps))
        for _ in range(3 + size // 20):
            if self._current.score.excess:
                yield from self.steps()

    def has_work(self) -> bool:
        return True

    def steps(self) -> Iterator[int]:
        """Anneal one region, or begin an episode."""
        if self._idle_work > max(PATIENCE * self._problem.size, self._episode_work / 2):
            yield from self._begin_an_episode()
        if self.should_recast:
            self.should_recast = False
            yield from self._pass_over_all(Cooling(RECAST_HEAT, RECAST_SWEPT_JOBS // self._problem.size))
        if sequences := self._suggestions.take_one_to_polish():
            yield from self._polish(sequences)
        theirs = self._board.incumbent
        if theirs and not self._is_fresh and (0, theirs.cost) < self._current.score:
            self._keep_the_best_of(self._judge.candidate(theirs.sequences))
        guides = [*self._suggestions.paths, *self._results]
        chosen = self._portfolio.choose(
            [k for k, tactic in enumerate(self._tactics) if guides or not tactic.is_guided]
        )
        before = self._current.score
        work = yield from self._apply(self._tactics[chosen], guides)
        after = self._current.score
        gain = 1.0 if after.excess < before.excess else (before.cost - after.cost) / max(after.cost, 1)
        self._portfolio.record(chosen, work, gain, GUIDED_SHARE if self._tactics[chosen].is_guided else 1)
        self._episode_work += work
        self._idle_work = (
            0 if gain > WORTH_THE_NAME * 100 / max(self._problem.size, 100) else self._idle_work + work
        )

    def _apply(self, tactic: Tactic, guides: list[Sequences]) -> Generator[int, None, int]:
        random, start = self._random, self._current
        region = draw_region(self._problem, start, tactic.size, random)
        heat = self._heats[tactic.size] * random.lognormal(0, 0.5)
        if tactic.is_guided:
            start, region = self._in_the_order_of(guides[random.integers(len(guides))], region)
            cooling = Cooling(GUIDED_HEAT * heat, self._draw_sweeps(*GUIDED_SWEEPS, tactic.size))
            return (yield from self._improve(start, region, cooling))[0]
        most = self._most_sweeps(max(tactic.size, self._problem.size // 3))
        if tactic.is_hot:
            cooling = Cooling(random.uniform(*HOT_HEAT), self._draw_sweeps(most, 2 * most, tactic.size))
            return (yield from self._improve(start, region, cooling))[0]
        cooling = Cooling(
            min(heat, MOST_HEAT), self._draw_sweeps(max(SWEEPS[0], most / 6), most, tactic.size)
        )
        work, setback = yield from self._improve(start, region, cooling)
        if setback >= 0:  # the best heat is one that only just melts the region
            heat = self._heats[tactic.size] * (COOLER if setback > MELTED else HOTTER)
            self._heats[tactic.size] = min(max(heat, LEAST_HEAT), MOST_HEAT)
        return work

    def _most_sweeps(self, size: int) -> float:
        """Long coolings pay only in a long solve."""
        work = self._portfolio.work
        return max(
            SWEEPS[0], min(LONGEST_SHARE * work / (WORK_PER_SWEPT_JOB * size), SWEEPS[1] * max(1, work / 3e9))
        )

    def _draw_sweeps(self, fewest: float, most: float, size: int) -> int:
        """A large region gets fewer, as each of its moves has more jobs to time."""
        return max(4, int(fewest * (most / fewest) ** self._random.random() * min(1, 200 / size)))

    def _begin_an_episode(self) -> Iterator[int]:
        problem, random = self._problem, self._random
        self._results.append(self._current.sequences)
        self._is_fresh = not (self._is_fresh and self._board.incumbent)
        self._episode_work = self._idle_work = 0
        if not self._is_fresh:
            return
        is_suggested = bool(self._suggestions.paths) and random.random() < 0.5
        sequences = (
            completed(problem, self._suggestions.paths[-1], self._current.sequences)
            if is_suggested
            else by_due_date(problem, random)
        )
        self._current = self._judge.candidate(sequences)
        heat = self._heats[largest_region(problem)] / 2 if is_suggested else FRESH_HEAT
        yield from self._pass_over_all(Cooling(heat, int(self._most_sweeps(problem.size) / 2) + 2))

    def _polish(self, sequences: Sequences) -> Iterator[int]:
        own = self._current
        self._current = self._judge.candidate(completed(self._problem, sequences, own.sequences))
        yield from self._pass_over_all(
            Cooling(
                GUIDED_HEAT * self._heats[largest_region(self._problem)] / 2,
                self._draw_sweeps(20, 20, self._problem.size),
            )
        )
        self._results.append(self._current.sequences)
        self._keep_the_best_of(own)

    def _pass_over_all(self, cooling: Cooling) -> Iterator[int]:
        for region in regions_along(self._problem, lambda: self._current, self._random):
            self._episode_work += (yield from self._improve(self._current, region, cooling))[0]

    def _in_the_order_of(self, guide: Sequences, region: Region) -> tuple[Candidate, Region]:
        problem, current = self._problem, self._current
        model = completed(problem, guide, current.sequences)
        start = self._judge.candidate(model)
        if start.score < current.score:  # in a long schedule, a path can be far ahead of the search
            self._keep_the_best_of(start)
            return self._current, draw_region(problem, self._current, max(region.free_jobs, 1), self._random)
        if region.is_everything(problem):
            return start, draw_region(problem, start, problem.size, self._random)
        return self._judge.candidate(region.reordered(problem, current.sequences, model), current), region

    def _improve(
        self, start: Candidate, region: Region, cooling: Cooling
    ) -> Generator[int, None, tuple[int, float]]:
        """Returns the work, and by how many first temperatures the result is worse than the start."""
        outcome = yield from reanneal(
            self._problem, start, region, cooling, self._penalties, self._random, self._board.interrupt
        )
        self._penalties = self._judge.adjusted(self._penalties, outcome.kept_the_rules)
        result = self._judge.candidate(outcome.sequences, start)
        self._keep_the_best_of(result)
        is_comparable = result.score.excess == start.score.excess
        return outcome.work, (result.score.cost - start.score.cost) / outcome.hottest if is_comparable else -1

    def _keep_the_best_of(self, other: Candidate) -> None:
        """Of equals the newcomer stays, so that the search drifts across plateaus."""
        base, donor = (other, self._current) if other.score <= self._current.score else (self._current, other)
        self._current = self._judge.combined(base, donor)
        if self._current.score < (0, self._board.cutoff):
            self._board.offer_sequences(self._current.sequences, NAME)
