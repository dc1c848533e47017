"""Chooses grids and bands for the path relaxation that fit the budgets of time and memory."""

import numpy as np

from duewindow.solvers.arrays import NEVER, Floats, Ints
from duewindow.solvers.board import Incumbent
from duewindow.solvers.bounds.relaxations.dense.line_paths import Shape, sweep_work
from duewindow.solvers.bounds.relaxations.end_ranges import EndRanges, shortest_gaps
from duewindow.solvers.bounds.relaxations.grid import build_grid, length_of, useful_stretches
from duewindow.solvers.bounds.relaxations.interface import Relaxed
from duewindow.solvers.problem import Problem
from duewindow.solvers.settings import EngineSettings

TEMPTING = 1.2  # times a job's price
BYTES_PER_NODE = 110
BYTES_PER_CLUSTER_CELL = 45
BYTES_PER_PAIR = 60  # of jobs
MOST_CELLS_PER_JOB = 2000  # a finer grid adds next to nothing to the bound


def node_bytes(problem: Problem, settings: EngineSettings) -> int:
    """What is left for the nodes, once the arcs are paid for."""
    return settings.memory_bytes // 2 - BYTES_PER_PAIR * problem.size**2 * len(problem.alike)


class Sizing:
    def __init__(
        self, problem: Problem, ends: list[EndRanges], clusters: list[Ints], settings: EngineSettings
    ) -> None:
        self._problem, self._ends, self._settings = problem, ends, settings
        self._lines = problem.unlike_lines
        self._stretches = [useful_stretches(line, own) for line, own in zip(self._lines, ends, strict=True)]
        gaps = np.concatenate(
            [shortest_gaps(line)[own.is_open] for line, own in zip(self._lines, ends, strict=True)]
        )
        self._shortest_gap, usual_gap = int(gaps.min(initial=NEVER)), int(gaps.sum()) // max(len(gaps), 1)
        self._node_bytes = node_bytes(problem, settings)

        self._clusters, cluster_count = clusters, max(int(own.max()) + 1 for own in clusters)
        self.has_clusters = cluster_count > 1
        length = sum(map(length_of, self._stretches))
        most_cells = min(
            settings.most_cells, self._node_bytes // 2 // (BYTES_PER_CLUSTER_CELL * cluster_count)
        )
        fewest_steps = max(1, -(-length // max(most_cells, 1)))
        self.finest_step = max(
            fewest_steps, min(length // (MOST_CELLS_PER_JOB * problem.size * len(ends)), self._shortest_gap)
        )
        coarse = usual_gap // settings.coarsest_cells_per_job
        self.first_step = max(self.finest_step, min(coarse, self._shortest_gap))

    def work(self, step: int, bands: list[EndRanges] | None = None) -> int:
        return sum(sweep_work(*cells) for cells in self._cells(step, bands))

    def fits_completely(self, step: int) -> bool:
        relief_bytes = (
            4 * self._problem.size * sum(map(length_of, self._stretches)) // step
        )  # see `Completion`
        return relief_bytes <= self._node_bytes // 2 and self._fits(
            step, None, self._settings.most_sweep_work
        )

    def shapes(self, step: int, bands: list[EndRanges] | None = None) -> list[Shape]:
        return [
            Shape(
                line,
                build_grid(self._stretches[group], step),
                self._ends[group],
                bands[group] if bands else None,
                self._clusters[group],
            )
            for group, line in enumerate(self._lines)
        ]

    def bands(
        self, step: int, budget: int, prices: Floats, best: Incumbent | None, solutions: list[Relaxed]
    ) -> list[EndRanges]:
        """As wide as the budget allows, around the ends in the best schedule and in these solutions."""
        if best is None or self._fits(step, tempting := self.tempting_ends(prices), budget):
            return tempting if best else self.no_bands()
        cores = []
        for lines, ends in zip(self._problem.alike, tempting, strict=True):
            visits = [solution.paths[lines[0]][:2] for solution in solutions]
            visits += [(best.sequences[line], best.ends[line]) for line in lines]
            jobs, times = (np.concatenate(column) for column in zip(*visits, strict=True))
            cores.append(_spread_by_job(jobs, times, ends))

        def widened(margin: float) -> list[EndRanges]:
            """It takes in a job's spread by and by, as the margin grows."""
            return [
                EndRanges(
                    (np.maximum(first, middle - 3 * margin) - margin).astype(np.int64),
                    (np.minimum(last, middle + 3 * margin) + margin).astype(np.int64),
                ).within(ends)
                for (first, middle, last), ends in zip(cores, tempting, strict=True)
            ]

        low, high = 0.0, np.log2(2 + max(line.horizon for line in self._lines))
        for _ in range(10):
            middle = (low + high) / 2
            low, high = (middle, high) if self._fits(step, widened(2**middle), budget) else (low, middle)
        return widened(2**low) if low else self.no_bands()

    def no_bands(self) -> list[EndRanges]:
        return [EndRanges(ends.first, 0 * ends.last) for ends in self._ends]

    def tempting_ends(self, prices: Floats) -> list[EndRanges]:
        """Elsewhere a job costs well more than its price, so a path would hardly run it."""
        prices = np.maximum(prices, 0)
        budget = self._problem.least_costs + np.minimum(TEMPTING * prices + prices.mean(), 2.0**59).astype(
            np.int64
        )
        return [
            EndRanges(*line.ends_within(budget)).within(own)
            for line, own in zip(self._lines, self._ends, strict=True)
        ]

    def finest_step_for(self, bands: list[EndRanges], budget: int, coarsest: int) -> int:
        step = coarsest
        while step > self.finest_step and self._fits(
            finer := max(self.finest_step, step * 3 // 4), bands, budget
        ):
            step = finer
        return step

    def _fits(self, step: int, bands: list[EndRanges] | None, work: int) -> bool:
        cells = self._cells(step, bands)
        nodes = sum(int(np.maximum(stop - first, 0).sum()) for first, stop in cells)
        return nodes * BYTES_PER_NODE <= self._node_bytes and sum(sweep_work(*own) for own in cells) <= work

    def _cells(self, step: int, bands: list[EndRanges] | None) -> list[tuple[Ints, Ints]]:
        """About each job's first cell and the one after its last, without building the grids."""
        cells = []
        for stretches, ends, band in zip(self._stretches, self._ends, bands or self._ends, strict=True):
            edges = np.append(0, stretches.ravel())
            passed = np.cumsum(np.diff(edges, prepend=0) * (np.arange(len(edges)) % 2 == 0))
            first, last = (
                np.interp(times, edges, passed).astype(np.int64) // step for times in ends.within(band)
            )
            cells.append((first, np.where(ends.within(band).is_open, last + 1, first)))
        return cells


def share_outside_bands(problem: Problem, shapes: list[Shape], solutions: list[Relaxed]) -> float:
    """How many of the jobs in these solutions are outsiders."""
    outside = total = 0
    for shape, lines in zip(shapes, problem.alike, strict=True):
        for jobs, ends, _ in (solution.paths[lines[0]] for solution in solutions if shape.bands):
            bands = shape.bands or shape.ends
            outside += int(((ends + shape.grid.step <= bands.first[jobs]) | (ends > bands.last[jobs])).sum())
            total += len(jobs)
    return outside / max(total, 1)


def _spread_by_job(jobs: Ints, times: Ints, ends: EndRanges) -> Ints:
    """Three rows: each job's first time, its middle one and its last. One with none gets its whole range."""
    size, order = len(ends.first), np.lexsort((times, jobs))
    first, stop = np.searchsorted(jobs[order], [np.arange(size), np.arange(size) + 1])
    places = np.array([first, (first + stop) // 2, stop - 1])
    return np.where(
        first < stop,
        np.append(times[order], 0)[places],
        [ends.first, (ends.first + ends.last) // 2, ends.last],
    )
