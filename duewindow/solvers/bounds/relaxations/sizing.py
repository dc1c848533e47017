"""Chooses grids and bands for the path relaxation that fit the budgets of time and memory."""

import numpy as np

from duewindow.solvers.arrays import NEVER, Ints
from duewindow.solvers.board import Incumbent
from duewindow.solvers.bounds.relaxations.end_ranges import EndRanges, shortest_gaps
from duewindow.solvers.bounds.relaxations.grid import build_grid, length_of, useful_stretches
from duewindow.solvers.bounds.relaxations.interface import Relaxed
from duewindow.solvers.bounds.relaxations.line_paths import Shape, sweep_work
from duewindow.solvers.problem import Problem
from duewindow.solvers.settings import EngineSettings

BYTES_PER_NODE = 110
BYTES_PER_PAIR = 60  # of jobs
MOST_CELLS_PER_JOB = 2000  # a finer grid adds next to nothing to the bound


class Sizing:
    def __init__(self, problem: Problem, ends: list[EndRanges], settings: EngineSettings) -> None:
        self._problem, self._ends, self._settings = problem, ends, settings
        self._lines = [problem.lines[group[0]] for group in problem.alike]
        self._stretches = [useful_stretches(line, own) for line, own in zip(self._lines, ends, strict=True)]
        gaps = np.concatenate(
            [shortest_gaps(line)[own.is_open] for line, own in zip(self._lines, ends, strict=True)]
        )
        self._shortest_gap, usual_gap = int(gaps.min(initial=NEVER)), int(gaps.sum()) // max(len(gaps), 1)
        self._node_bytes = settings.memory_bytes // 2 - BYTES_PER_PAIR * problem.size**2 * len(ends)
        self.is_possible = self._node_bytes > 0

        length = sum(map(length_of, self._stretches))
        fewest_steps = max(1, -(-length // settings.most_cells))
        self.finest_step = max(
            fewest_steps, min(length // (MOST_CELLS_PER_JOB * problem.size * len(ends)), self._shortest_gap)
        )
        coarse = min(
            usual_gap // settings.coarsest_cells_per_job,
            length // (4 * settings.coarsest_cells_per_job * problem.size),
        )
        self.first_step = max(self.finest_step, min(coarse, self._shortest_gap))

    def work(self, step: int, bands: list[EndRanges] | None = None) -> int:
        return sum(sweep_work(*cells) for cells in self._cells(step, bands))

    def fits_completely(self, step: int) -> bool:
        return self._fits(step, None, self._settings.most_sweep_work)

    def shapes(self, step: int, clusters: list[Ints], bands: list[EndRanges] | None = None) -> list[Shape]:
        return [
            Shape(
                line,
                build_grid(self._stretches[group], step),
                self._ends[group],
                bands[group] if bands else None,
                clusters[group],
            )
            for group, line in enumerate(self._lines)
        ]

    def bands(
        self, step: int, budget: int, best: Incumbent | None, solutions: list[Relaxed]
    ) -> list[EndRanges]:
        """Around each job's ends in these solutions and the best schedule, as wide as the budget allows."""
        size, nothing = self._problem.size, EndRanges(*np.repeat([[1], [0]], self._problem.size, axis=1))
        if best is None or not solutions:
            return [nothing] * len(self._lines)
        cores = []
        for lines in self._problem.alike:
            visits = [solution.paths[lines[0]][:2] for solution in solutions]
            visits += [(best.plan[line], best.ends[line]) for line in lines]
            jobs, ends = (np.concatenate(column) for column in zip(*visits, strict=True))
            cores.append(_spread_by_job(jobs, ends, size))

        def widened(extent: float) -> list[EndRanges]:
            """Below 1, a share of each job's spread; beyond it, a margin too."""
            share, margin = min(extent, 1), max(extent - 1, 0) * self._shortest_gap + extent * step
            return [
                EndRanges(
                    (middle - share * (middle - first) - margin).astype(np.int64),
                    (middle + share * (last - middle) + margin).astype(np.int64) * (last > 0),
                )
                for first, middle, last in cores
            ]

        low, high = -12.0, np.log2(2 + max(line.horizon for line in self._lines))
        for _ in range(12):
            middle = (low + high) / 2
            low, high = (middle, high) if self._fits(step, widened(2**middle), budget) else (low, middle)
        return widened(2**low)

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


def _spread_by_job(jobs: Ints, ends: Ints, size: int) -> Ints:
    """Three rows: each job's first end, its middle one and its last; 0 for a job that has none."""
    order = np.lexsort((ends, jobs))
    first, stop = np.searchsorted(jobs[order], [np.arange(size), np.arange(size) + 1])
    places = np.array([first, (first + stop) // 2, stop - 1])
    return np.where(first < stop, np.append(ends[order], 0)[places], 0)
