"""Runs walk after walk, starting each from a blend of the best orders so far."""

from collections import deque
from collections.abc import Iterator

import numpy as np

from duewindow.solvers.board import Board
from duewindow.solvers.problem import Floats, Ints
from duewindow.solvers.search.landscape import Landscape, build_landscape
from duewindow.solvers.search.starts import blend, completed, due_date_order, respect_precedence
from duewindow.solvers.search.walk import advance, begin_walk, new_walk
from duewindow.solvers.bounds.grid import least_costs
from duewindow.solvers.timing import best_timing
import os

P = lambda k, d: float(os.environ.get(k, d))

NAME = "search"
ELITE_SIZE = int(P("ELITE", 12))


class Searcher:
    def __init__(self, board: Board, landscape: Landscape, seed: list[int]) -> None:
        self.board = board
        self._suggestions: deque[Ints] = deque(maxlen=4)
        self._random = np.random.default_rng(seed)
        self._strictness = 1
        self._landscape = landscape
        self._walk = new_walk(board.problem.size, int(self._random.integers(2**63)))
        self._elite: dict[int, Ints] = {}  # by penalised cost
        self._walk.state.heat = P("HEAT", 0.1)
        self._walk.state.kicks = P("KICKS", 2)
        self._walk.state.span = P("SPAN", 8)

    def suggest(self, path: Ints) -> None:
        """Start a walk from this order soon. It may repeat jobs or lack some."""
        self._suggestions.append(path)

    def marginal_costs(self) -> Floats:
        """By job: what it adds to the best order so far, with the time that it takes from the others."""
        problem, walk = self.board.problem, new_walk(self.board.problem.size, 0)
        if incumbent := self.board.incumbent:
            begin_walk(walk, incumbent.sequence, incumbent.ends)
            advance(self._landscape, walk, 0, 0, self.board.interrupt)
            slots = walk.tour.slots[walk.tour.slot_of[:-1]]
            held = problem.jobs.duration + slots.setup_time
            return slots.job_cost - least_costs(problem) + slots.setup_cost + slots.price * held
        return np.zeros(problem.size)

    def steps(self) -> Iterator[int]:
        """Search without end, yielding every few milliseconds."""
        problem = self.board.problem
        while True:
            yield from self._walk_from(self._next_start(), int(P("PAT", 4) * problem.size))

    def opening(self, steps: Iterator[int]) -> Iterator[int]:
        """The first of these steps: enough for a schedule that bounds can be sized and started from."""
        state, size = self._walk.state[0], self.board.problem.size
        while state.shakes < (min(size, 30) if self.board.incumbent else 10 * size):
            yield next(steps)

    def _next_start(self) -> Ints:
        problem, incumbent = self.board.problem, self.board.incumbent
        if self._suggestions:
            return completed(
                self._suggestions.pop(), incumbent.sequence if incumbent else due_date_order(problem)
            )
        if incumbent and not any(cost <= incumbent.cost for cost in self._elite):
            return incumbent.sequence
        if len(self._elite) < ELITE_SIZE and self._random.random() < 0.9 or len(self._elite) < 2:
            return due_date_order(problem, self._random if self._elite else None)
        first, second = self._random.choice(list(self._elite), 2, replace=False)
        return blend(self._elite[first], self._elite[second], self._random)

    def _walk_from(self, sequence: Ints, patience: int) -> Iterator[int]:
        walk, state, problem = self._walk, self._walk.state[0], self.board.problem
        sequence = respect_precedence(problem, sequence)
        timing = best_timing(problem, sequence)
        begin_walk(walk, sequence, timing.ends if timing else np.cumsum(problem.jobs.duration[sequence]))
        offered = None
        while state.shakes_in_vain < patience:
            advance(self._landscape, walk, min(100, 2 * problem.size), patience, self.board.interrupt)
            if state.best_cost != offered and state.best_cost < self.board.cutoff:
                offered = state.best_cost
                self.board.offer_sequence(walk.best[1:-1, 0], NAME)
            yield min(100, 2 * problem.size) * 500 * problem.size
        self._remember(walk.best[1:-1, 0].copy(), int(state.best_cost))

    def _remember(self, sequence: Ints, cost: int) -> None:
        self._elite[cost] = sequence
        if len(self._elite) > ELITE_SIZE:
            del self._elite[max(self._elite)]
