"""Finds and measures the cuts of a whole problem, one group of alike lines at a time."""

import numpy as np

from duewindow.solvers.arrays import Floats, Records
from duewindow.solvers.bounds.relaxations.cuts import Visits, broken_link_cuts, broken_run_cuts, measure_cuts
from duewindow.solvers.bounds.relaxations.dense import DenseRelaxation
from duewindow.solvers.bounds.relaxations.end_ranges import shortest_gaps
from duewindow.solvers.bounds.relaxations.interface import Relaxed

MOST_LINKS = 5000


class CutFinder:
    def __init__(self, dense: DenseRelaxation) -> None:
        problem = dense.problem
        self._groups = list(zip((group.shape for group in dense.groups), problem.alike, strict=True))
        self._links = problem.after[~dense.left_out[problem.after].any(axis=1)][:MOST_LINKS]
        self._gaps = [shortest_gaps(shape.line) for shape, _ in self._groups if len(self._links)]

    def __bool__(self) -> bool:
        """Whether this problem has any cuts."""
        return bool(len(self._links)) or any(shape.clusters.any() for shape, _ in self._groups)

    def slopes(self, cuts: Records, solutions: list[Relaxed]) -> Floats:
        """[solution, cut]: how its value changes with the cut's weight."""
        slopes = np.zeros((len(solutions), len(cuts)))
        for index, (shape, lines) in enumerate(self._groups):
            for solution, row in zip(solutions, slopes, strict=True):
                measure_cuts(
                    cuts, index, solution.paths[lines[0]], shape.clusters, shape.grid.step, len(lines), row
                )
        return slopes

    def broken_by(self, solutions: list[Relaxed], weights: Floats) -> Records:
        """Cuts that this mix of solutions breaks."""
        found = []
        for index, (shape, lines) in enumerate(self._groups):
            visits = Visits.of(
                [solution.paths[lines[0]] for solution in solutions], weights * len(lines), shape.clusters
            )
            kinds = [broken_run_cuts(visits, shape.clusters, int(shape.line.jobs.duration.mean()))]
            if len(self._links):
                kinds.append(broken_link_cuts(visits, self._links, self._gaps[index], shape.grid.step))
            for cuts in kinds:
                cuts["group"] = index
            found += kinds
        return np.concatenate(found)
