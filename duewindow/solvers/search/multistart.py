"""Runs walk after walk, and offers what they find."""

from collections import deque
from collections.abc import Iterator

import numpy as np

from duewindow.solvers.board import Board
from duewindow.solvers.bounds.relaxations.grid import least_costs
from duewindow.solvers.problem import NEVER, Floats, Ints
from duewindow.solvers.search.local_search_driver import Walker, back_to_back
from duewindow.solvers.search.penalised import Landscape, build_landscape
from duewindow.solvers.search.starts import blend, completed, due_date_order, respect_precedence
from duewindow.solvers.search.windows import sweep_windows
from duewindow.solvers.timing import best_timing

NAME = "search"
ELITE_SIZE = 12
LONG_ORDER = 250  # jobs; from here on the search goes by windows
MOST_OPENING_WORK = 500_000_000


class Searcher:
    """Its generators yield the work done since the last yield, in about nanoseconds."""

    def __init__(self, board: Board, landscape: Landscape, seed: list[int]) -> None:
        self._board, self._problem = board, board.problem
        self._random = np.random.default_rng(seed)
        self._walker = Walker(landscape, int(self._random.integers(2**63)), board.interrupt)
        self._suggestions: deque[Ints] = deque(maxlen=2)
        self._elite: dict[int, Ints] = {}  # the best orders, by their cost with penalties
        self._offered = NEVER
        self._rounds = 0

    def suggest(self, path: Ints) -> None:
        """Start a walk from this order soon. It may repeat jobs or lack some."""
        self._suggestions.append(path)

    def steps(self) -> Iterator[int]:
        """Never ends."""
        while True:
            for work in self._round():
                self._offer()
                yield work
            self._rounds += 1

    def opening(self, steps: Iterator[int]) -> Iterator[int]:
        """The first of these steps: enough for a schedule that bounds can be sized and started from."""
        board, work_left = self._board, MOST_OPENING_WORK
        while self._rounds < (1 if board.incumbent else 3) and work_left > 0 and not board.closed:
            work = next(steps)
            work_left -= work
            yield work

    def marginal_costs(self) -> Floats:
        """By job: what it adds to the incumbent, with the time that it takes from the others."""
        if (best := self._board.incumbent) is None:
            return np.zeros(self._problem.size)
        walker = Walker(self._walker.landscape, 0, self._board.interrupt)
        slots = walker.place(best.sequence, best.ends)[np.argsort(best.sequence)]
        held = self._problem.jobs.duration + slots.setup_time
        costs: Floats = slots.job_cost - least_costs(self._problem) + slots.setup_cost + slots.price * held
        return costs

    def _round(self) -> Iterator[int]:
        walker, size = self._walker, self._problem.size
        sequence = respect_precedence(self._problem, self._next_start())
        timing = best_timing(self._problem, sequence)
        walker.place(sequence, timing.ends if timing else back_to_back(walker.landscape, sequence))
        if size < LONG_ORDER:
            yield from walker.steps(2 * size if self._rounds else size // 4 + 1)
        else:
            yield from walker.steps(1)
            yield from sweep_windows(walker, self._random, self._board.interrupt)
        self._offer()
        self._elite[walker.cost] = walker.sequence
        if len(self._elite) > ELITE_SIZE:
            del self._elite[max(self._elite)]
        if walker.cost < self._board.cutoff:  # so it breaks a rule, and the penalty is too mild
            self._raise_penalties()

    def _next_start(self) -> Ints:
        problem, random, best = self._problem, self._random, self._board.incumbent
        if self._suggestions:
            return completed(self._suggestions.pop(), best.sequence if best else due_date_order(problem))
        if best and best.cost < min(self._elite, default=NEVER):
            return best.sequence
        if not self._elite:
            return due_date_order(problem)
        if problem.size >= LONG_ORDER and (best or self._rounds % 4):
            return self._elite[min(self._elite)]
        if len(self._elite) < 2 or (len(self._elite) < ELITE_SIZE and random.random() < 0.9):
            return due_date_order(problem, random)
        first, second = random.choice(list(self._elite), 2, replace=False).tolist()
        return blend(self._elite[first], self._elite[second], random)

    def _offer(self) -> None:
        cost = self._walker.cost
        if cost != self._offered and cost < self._board.cutoff:
            self._offered = cost
            self._board.offer_sequence(self._walker.sequence, NAME)

    def _raise_penalties(self) -> None:
        walker = self._walker
        stricter = build_landscape(self._problem, 4 * walker.landscape.overrun_cost)
        if stricter.overrun_cost > walker.landscape.overrun_cost:
            walker.landscape = stricter
            self._elite.clear()
            self.suggest(walker.sequence)
