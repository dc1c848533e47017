"""Solves ever stronger path relaxations: from coarse grids to fine ones, and from narrow bands to none."""

from collections.abc import Generator, Iterator
from functools import cached_property

from duewindow.solvers.arrays import Ints
from duewindow.solvers.bounds.prices.dual_ascent import NAME, Ascent, Patience, raise_bound
from duewindow.solvers.bounds.proofs.findings import Findings
from duewindow.solvers.bounds.relaxations.clusters import find_clusters
from duewindow.solvers.bounds.relaxations.cut_finder import CutFinder
from duewindow.solvers.bounds.relaxations.dense import DenseRelaxation
from duewindow.solvers.bounds.relaxations.line_paths import Shape
from duewindow.solvers.bounds.relaxations.sizing import Sizing, share_outside_bands
from duewindow.solvers.bounds.relaxations.units import Units
from duewindow.solvers.cost_ranges import least_costs

SMALL_GAP = 0.05  # from here on, pruning soon pays for the complete relaxation
FEW_OUTSIDERS = 0.05
BAND_GROWTH = 2.5


class PathStage:
    def __init__(self, findings: Findings) -> None:
        self._findings, self._board, self._problem = findings, findings.board, findings.problem
        self._patience: Patience | None = None  # of the last ascent, while a longer one may still gain

    def has_work(self) -> bool:
        return not self._findings.is_refined or self._has_outgrown_units() or self._patience is not None

    def steps(self) -> Iterator[int]:
        findings, board = self._findings, self._board
        board.offer_bound(int(least_costs(self._problem).sum()), NAME)
        if self._patience and findings.dense and not self._has_outgrown_units():
            yield from self._go_on(findings.dense, self._patience)
            return
        findings.is_refined = False
        if Sizing(self._problem, findings.ends(), findings.settings).is_possible:
            yield from self._refine()
        findings.is_refined = True

    def relax_once(self) -> DenseRelaxation | None:
        """On the first grid, if a complete relaxation fits there. It is left at the first prices."""
        sizing = Sizing(self._problem, self._findings.ends(), self._findings.settings)
        fits = sizing.is_possible and sizing.fits_completely(sizing.first_step)
        return self._build(sizing.shapes(sizing.first_step, self._clusters)) if fits else None

    def _refine(self) -> Iterator[int]:
        findings, settings, size = self._findings, self._findings.settings, self._problem.size
        sizing = Sizing(self._problem, findings.ends(), settings)
        step, budget, ascent = sizing.first_step, settings.first_band_work, None
        while True:
            gap = 1 - self._board.bound.value / max(self._board.cutoff, 1)
            is_cheap = sizing.work(step) <= (settings.quick_sweep_work if ascent is None else 8 * budget)
            if sizing.fits_completely(step) and (is_cheap or (ascent and gap < SMALL_GAP)):
                shapes, patience = (
                    sizing.shapes(step, self._clusters),
                    Patience(30 + min(size // 2, 50), 0.03),
                )
            else:
                bands = sizing.bands(step, budget, self._board.incumbent, ascent.support if ascent else [])
                shapes, patience = (
                    sizing.shapes(step, self._clusters, bands),
                    Patience(30, 0.03 if ascent else 0.1),
                )
            is_first = ascent is None
            findings.dense = None  # frees the coarser tables first
            dense = self._build(shapes)
            yield 4 * dense.work + 20 * size**2 * len(shapes)
            ascent = yield from self._ascend(dense, patience)

            sizing = Sizing(self._problem, findings.ends(), settings)
            finer = max(sizing.finest_step, step // (6 if dense.is_complete else 2))
            outside = share_outside_bands(self._problem, shapes, ascent.support)
            if shapes[0].bands is None:
                if 2 * finer > step or not sizing.fits_completely(finer):
                    break
                step, budget = finer, settings.most_sweep_work
            elif budget >= settings.most_sweep_work or self._board.incumbent is None:
                break
            elif not is_first:
                step, budget = (
                    step if outside > FEW_OUTSIDERS else min(step, finer),
                    int(BAND_GROWTH * budget),
                )
        self._patience = patience if CutFinder(dense) or not dense.is_complete else None

    def _go_on(self, dense: DenseRelaxation, patience: Patience) -> Iterator[int]:
        """Cuts keep gaining for long."""
        before, patience = self._board.bound.value, Patience(2 * patience.steps, patience.share / 2)
        self._patience = None
        yield from self._ascend(dense, patience)
        if self._board.bound.value > before and patience.steps < 1000:
            self._patience = patience

    def _build(self, shapes: list[Shape]) -> DenseRelaxation:
        findings = self._findings
        return DenseRelaxation(
            self._problem,
            shapes,
            findings.cutoff,
            findings.prices,
            findings.interrupt,
            keep_ties=findings.keep_ties,
        )

    def _ascend(self, dense: DenseRelaxation, patience: Patience) -> Generator[int, None, Ascent]:
        findings = self._findings
        ascent = yield from raise_bound(
            self._board,
            dense,
            findings.prices,
            patience,
            spare=findings.keep_ties,
            cuts=CutFinder(dense),
            suggest=findings.suggest,
        )
        findings.publish(dense, ascent.best.prices)
        for solution in ascent.support[-3:]:
            findings.suggest([path.jobs for path in solution.paths])
        return ascent

    @cached_property
    def _clusters(self) -> list[Ints]:
        lines = self._problem.lines
        return [
            find_clusters(lines[group[0]].arcs(), self._findings.time_price) for group in self._problem.alike
        ]

    def _has_outgrown_units(self) -> bool:
        """Units that were chosen for a far dearer schedule, or for none, round too much away."""
        findings = self._findings
        if findings.dense is None or findings.dense.units.bits >= 0:
            return False
        units = findings.dense.units
        return Units.fitting(units.base, findings.cutoff, findings.prices.multipliers).bits >= units.bits + 4
