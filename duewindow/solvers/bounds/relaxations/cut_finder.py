"""Finds and measures the cuts of a whole problem, one group of alike lines at a time."""

from collections.abc import Sequence

import numpy as np

from duewindow.solvers.arrays import NEVER, Floats, Records
from duewindow.solvers.bounds.relaxations.cuts import Visits, broken_link_cuts, broken_run_cuts, measure_cuts
from duewindow.solvers.bounds.relaxations.dense import DenseRelaxation
from duewindow.solvers.bounds.relaxations.end_ranges import shortest_gaps
from duewindow.solvers.bounds.relaxations.interface import Relaxed

MOST_LINKS = 5000


class CutFinder:
    def __init__(self, dense: DenseRelaxation) -> None:
        problem = dense.problem
        self._groups = list(zip((group.shape for group in dense.groups), problem.alike, strict=True))
        self._edges = [np.append(group.bucket_starts, NEVER // 2) for group in dense.groups]
        self._links = problem.after[~dense.left_out[problem.after].any(axis=1)][:MOST_LINKS]
        self._gaps = [shortest_gaps(shape.line) for shape, _ in self._groups if len(self._links)]

    def __bool__(self) -> bool:
        """Whether this problem has any cuts."""
        return bool(len(self._links)) or any(shape.clusters.any() for shape, _ in self._groups)

    def slopes(self, cuts: Records, solutions: Sequence[Relaxed]) -> Floats:
        """[solution, cut]: how its value changes with the cut's weight."""
        slopes = np.zeros((len(solutions), len(cuts)))
        for index, (shape, lines) in enumerate(self._groups):
            for solution, row in zip(solutions, slopes, strict=True):
                if len((path := solution.paths[lines[0]]).jobs):
                    measure_cuts(cuts, index, path, shape.clusters, shape.grid.step, len(lines), row)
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
        return self.aligned(np.concatenate(found))

    def aligned(self, cuts: Records) -> Records:
        """Widened to whole buckets. On a part of one a cut has no grip, and its slope would mislead."""
        cuts = cuts.copy()
        for index, edges in enumerate(self._edges):
            own = cuts[cuts["group"] == index]
            is_link, length = own["earlier"] >= 0, own["last"] - own["first"]
            own["last"] = edges[np.searchsorted(edges[:-1], own["last"], "right")] - 1
            first = edges[np.maximum(np.searchsorted(edges[:-1], own["first"], "right") - 1, 0)]
            own["first"] = np.where(is_link, own["last"] - length, first)
            cuts[cuts["group"] == index] = own
        return cuts
