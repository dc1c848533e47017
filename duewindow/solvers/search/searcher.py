"""The search: anneals window after window of its plan, and offers what it finds."""

from collections import deque
from collections.abc import Generator, Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from duewindow.solvers.board import Board
from duewindow.solvers.portfolio import Portfolio
from duewindow.solvers.problem import Plan
from duewindow.solvers.search.annealing import MOVES_PER_SLOT
from duewindow.solvers.search.candidates import Candidate, Judge
from duewindow.solvers.search.reannealing import WORK_PER_MOVE, Cooling, reanneal
from duewindow.solvers.search.starts import completed, due_date_plan
from duewindow.solvers.search.windows import Window, draw_window, largest_window, windows_along

NAME = "search"
WINDOW_SIZES = (24, 45, 90)
HEATS = (0.03, 0.1, 0.2)
SWEEPS = (15.0, 150.0)
LONGEST_SHARE = 1 / 8  # of all work so far, for one annealing
GUIDED_HEAT = 0.04
GUIDED_SWEEPS = (10.0, 40.0)


class Tactic(NamedTuple):
    size: int  # of the window
    heat: float
    is_guided: bool  # the window starts in a suggested order


class Searcher:
    """Its generators yield the work done since the last yield, in about nanoseconds."""

    def __init__(
        self, board: Board, seed: list[int], suggestions: deque[Plan], hint: Plan | None = None
    ) -> None:
        """`suggestions` is shared with those who make them. Each may repeat jobs, or lack some."""
        self._board, self._problem, self._suggestions = board, board.problem, suggestions
        self._random = np.random.default_rng(seed)
        self._judge = Judge(board.problem)
        self._penalties = self._judge.penalties
        self._best = self._judge.candidate(
            board.incumbent.plan if board.incumbent else due_date_plan(board.problem)
        )
        largest = largest_window(board.problem)
        sizes = [*(size for size in WINDOW_SIZES if 1.4 * size < largest), largest]
        self._tactics = [Tactic(size, heat, False) for size, heat in product(sizes, HEATS)]
        self._tactics += [Tactic(size, GUIDED_HEAT, True) for size in sizes]
        self._portfolio = Portfolio(1 for _ in self._tactics)
        if hint is not None:
            self._keep_the_best_of(self._judge.candidate(hint))

    def opening(self) -> Iterator[int]:
        """A quick pass over the whole plan, for a schedule that the bounds can start from."""
        size = self._problem.size
        sweeps = int(np.clip(min(size // 2, 6000 // size), 4, 40))
        for window in windows_along(self._problem, lambda: self._best, self._random):
            yield from self._improve(self._best, window, Cooling(0.1, sweeps))
        for _ in range(3 + size // 20):
            if self._best.score.excess:
                yield from self.steps()

    def has_work(self) -> bool:
        return True

    def steps(self) -> Iterator[int]:
        """Anneal one window."""
        random, theirs = self._random, self._board.incumbent
        if theirs and (0, theirs.cost) < self._best.score:
            self._keep_the_best_of(self._judge.candidate(theirs.plan))
        ready = [k for k, tactic in enumerate(self._tactics) if self._suggestions or not tactic.is_guided]
        chosen = self._portfolio.choose(ready)
        tactic, before = self._tactics[chosen], self._best.score
        window = draw_window(self._problem, self._best, tactic.size, random)
        start, (fewest, most) = self._best, GUIDED_SWEEPS if tactic.is_guided else SWEEPS
        if tactic.is_guided:
            start, window = self._in_a_suggested_order(window)
        else:  # long coolings pay only in a long solve
            affordable = self._portfolio.work * LONGEST_SHARE / (WORK_PER_MOVE * MOVES_PER_SLOT * tactic.size)
            most = max(fewest, min(affordable, most * max(1, self._portfolio.work / 2e9)))
            fewest = max(fewest, most / 6)
        sweeps = int(fewest * (most / fewest) ** random.random())
        work = yield from self._improve(start, window, Cooling(tactic.heat, sweeps))
        after = self._best.score
        gain = before.cost - after.cost if before.excess == after.excess else 0
        self._portfolio.record(chosen, work, gain / max(after.cost, 1) + (after.excess < before.excess))

    def _in_a_suggested_order(self, window: Window) -> tuple[Candidate, Window]:
        problem, best = self._problem, self._best
        suggestions = list(self._suggestions)
        donor = completed(problem, suggestions[self._random.integers(len(suggestions))], best.plan)
        if window.is_everything(problem):
            start = self._judge.candidate(donor)
            return start, draw_window(problem, start, problem.size, self._random)
        return self._judge.candidate(window.reordered(problem, best.plan, donor), best), window

    def _improve(self, start: Candidate, window: Window, cooling: Cooling) -> Generator[int, None, int]:
        total, steps = (
            0,
            reanneal(
                self._problem, start, window, cooling, self._penalties, self._random, self._board.interrupt
            ),
        )
        try:
            while True:
                total += (work := next(steps))
                yield work
        except StopIteration as ended:
            plan, kept_the_rules = ended.value
        overrun_cost = self._penalties.overrun_cost * (0.9 if kept_the_rules else 2)
        floor = self._judge.penalties.overrun_cost / 16
        overrun_cost = int(np.clip(overrun_cost, floor + 1, self._judge.highest_overrun_cost))
        self._penalties = self._penalties._replace(overrun_cost=overrun_cost)
        self._keep_the_best_of(self._judge.candidate(plan, start))
        return total

    def _keep_the_best_of(self, other: Candidate) -> None:
        """Of equals the newcomer stays, so that the search drifts across plateaus."""
        base, donor = (other, self._best) if other.score <= self._best.score else (self._best, other)
        self._best = self._judge.combined(base, donor)
        if self._best.score < (0, self._board.cutoff):
            self._board.offer_plan(self._best.plan, NAME)
