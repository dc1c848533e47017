"""The Python side of a walk: starts it, and steps it in slices short enough to stop between."""

from collections.abc import Iterator

import numpy as np

from duewindow.solvers.problem import NEVER, Flags, Ints, Records
from duewindow.solvers.search.local_search import advance, new_walk
from duewindow.solvers.search.penalised import Landscape

LOOKS_PER_SLICE = 200


class Walker:
    def __init__(self, landscape: Landscape, seed: int, interrupt: Flags) -> None:
        self.landscape, self._interrupt = landscape, interrupt
        self._walk = new_walk(landscape.problem.size, seed)

    @property
    def cost(self) -> int:
        """Of the best order since `place`, penalties included."""
        return int(self._walk.state["best_cost"][0])

    @property
    def sequence(self) -> Ints:
        return self._walk.best[1:-1, 0].copy()

    @property
    def ends(self) -> Ints:
        return self._walk.best[1:-1, 1].copy()

    def place(self, sequence: Ints, rough_ends: Ints) -> Records:
        """Start anew from an order that keeps `after` and `frozen`. Returns its timed and priced slots."""
        slots, state = self._walk.tour.slots, self._walk.state
        slots["job"][1:-1], slots["end"][1:-1] = sequence, rough_ends
        state["home_cost"] = state["best_cost"] = NEVER
        advance(self.landscape, self._walk, 0, 0, self._interrupt)
        return slots[1:-1]

    def steps(self, patience: int) -> Iterator[int]:
        """Walk until `patience` local optima in a row are no better. Yields the work done."""
        size = self.landscape.problem.size
        looks = min(LOOKS_PER_SLICE, 3 * size)
        while not advance(self.landscape, self._walk, looks, patience, self._interrupt):
            yield looks * size * 200
        yield looks * size * 100


def back_to_back(landscape: Landscape, sequence: Ints) -> Ints:
    """Rough end times for an order that has no timing yet."""
    problem = landscape.problem
    gaps = (
        problem.jobs.duration[sequence] + problem.setup_time[np.append(problem.size, sequence[:-1]), sequence]
    )
    return np.cumsum(gaps)
