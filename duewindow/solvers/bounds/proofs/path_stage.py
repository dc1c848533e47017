"""Solves ever stronger path relaxations: from coarse grids to fine ones, and from narrow bands to none."""

from collections.abc import Generator, Iterator

from duewindow.solvers.bounds.prices.dual_ascent import NAME, Ascent, Patience, raise_bound
from duewindow.solvers.bounds.proofs.findings import Findings
from duewindow.solvers.bounds.relaxations.dense.cuts import CutFinder
from duewindow.solvers.bounds.relaxations.dense.line_paths import Shape
from duewindow.solvers.bounds.relaxations.dense.relaxation import DenseRelaxation
from duewindow.solvers.bounds.relaxations.dense.sizing import Sizing, node_bytes, share_outside_bands
from duewindow.solvers.bounds.relaxations.interface import Relaxed
from duewindow.solvers.bounds.relaxations.units import Units

SMALL_GAP = 0.05  # from here on, pruning soon pays for the complete relaxation
FEW_OUTSIDERS = 0.05
GROWTH = 2.5
COMPLETE_IS_WORTH = 1.5  # times the work of a banded relaxation, as it can be pruned and can end in a proof
BANDS_ARE_FEW = 10  # where they would need this many times the first level's work
FAMILIES_AFFORD = 30  # times the first level's work
FIRST_PRICES = 0.9  # too high a price costs the bound more than too low a one
WORTH_GOING_ON = 0.03  # of the gap
WORTH_PRUNING = 0.9  # of the last gap
STEPS, SHARE = 20, 0.04


def first_relaxation(findings: Findings) -> DenseRelaxation | None:
    """On the first grid and at the first prices, if it is complete and quick."""
    if node_bytes(findings.problem, findings.settings) <= 0:
        return None
    sizing = findings.sizing()
    if (
        not sizing.fits_completely(sizing.first_step)
        or sizing.work(sizing.first_step) > findings.settings.first_sweep_work
    ):
        return None
    dense = findings.relaxation(sizing.shapes(sizing.first_step))
    return dense if dense.is_complete else None


class PathStage:
    share = 1.0

    def __init__(self, findings: Findings) -> None:
        self._findings, self._board, self._problem = findings, findings.board, findings.problem
        self._patience: Patience | None = None  # of the last ascent, while a longer one may still gain
        self._bound = self._cutoff = 0  # when the last ascent ended

    def has_work(self) -> bool:
        is_unfinished = (
            not self._findings.is_refined or self._has_outgrown_units() or self._patience is not None
        )
        return (is_unfinished or self._can_prune_more()) and not self._findings.awaits_the_setups

    def steps(self) -> Iterator[int]:
        findings, board = self._findings, self._board
        board.offer_bound(int(self._problem.least_costs.sum()), NAME)
        if findings.is_refined and findings.dense and not self._has_outgrown_units():
            if self._can_prune_more():
                findings.dense.prune(findings.prices, findings.cutoff)
                yield from self._ascend(findings.dense, Patience(STEPS // 2, SHARE))
            elif self._patience:
                yield from self._go_on(findings.dense, self._patience)
            return
        findings.is_refined = False
        if node_bytes(self._problem, findings.settings) > 0:
            yield from self._refine()
        findings.is_refined = True

    def _refine(self) -> Iterator[int]:
        """Each level may take a few times as long for a sweep as the one before."""
        findings, settings = self._findings, self._findings.settings
        sizing = findings.sizing()
        step, budget, support = sizing.first_step, settings.first_sweep_work, list[Relaxed]()
        size, lines = self._problem.size, len(self._problem.lines)
        if not self._is_quick_without_bands(sizing, step, budget):
            findings.prices = findings.prices._replace(jobs=findings.prices.jobs * FIRST_PRICES)
            # With no bands a step is much quicker. That pays where narrow bands would hardly be used, and
            # where the prices need many steps, as they do for sharing the jobs among lines.
            work_in_bands = sizing.work(step, sizing.tempting_ends(findings.prices.jobs))
            are_bands_few = work_in_bands > BANDS_ARE_FEW * budget
            if are_bands_few or lines > 1:
                support = (yield from self._ascend_without_bands(sizing, are_bands_few)).support
            budget *= BANDS_ARE_FEW if are_bands_few else 1
        while True:
            shapes = self._next_shapes(sizing, step, budget, support)
            step, is_banded = shapes[0].grid.step, shapes[0].bands is not None
            dense = findings.relaxation(shapes)
            yield 4 * dense.work + 20 * size**2 * len(shapes)
            is_last = step == sizing.finest_step and not is_banded
            patience = Patience(30 + min(size // 2, 50) // lines, 0.03) if is_last else Patience(STEPS, SHARE)
            if is_banded and sizing.has_clusters:  # thousands of cuts take long to find and to weigh
                patience = Patience(max(STEPS, min(size // 6, 60) // lines), 0.03)
            support = (yield from self._ascend(dense, patience)).support

            sizing = findings.sizing()
            finer = max(sizing.finest_step, step // (2 if is_banded else 4))
            if is_banded and (budget >= settings.most_sweep_work or self._board.incumbent is None):
                break
            if not is_banded and (finer >= step or not sizing.fits_completely(finer)):
                break
            if share_outside_bands(self._problem, shapes, support) <= FEW_OUTSIDERS:
                step = min(step, finer)
            budget = max(int(GROWTH * budget), 1)
        self._patience = patience if CutFinder(dense) or is_banded or lines > 1 else None

    def _ascend_without_bands(self, sizing: Sizing, are_bands_few: bool) -> Generator[int, None, Ascent]:
        dense = self._findings.relaxation(sizing.shapes(sizing.first_step, sizing.no_bands()))
        patience = Patience(STEPS * min(len(self._problem.lines), 2) + self._problem.size // 10, 0.02)
        if CutFinder(dense) and not are_bands_few:  # outsiders alone are a poor model of families
            patience = Patience(STEPS, SHARE)
        return (yield from self._ascend(dense, patience))

    def _next_shapes(self, sizing: Sizing, step: int, budget: int, support: list[Relaxed]) -> list[Shape]:
        """On a grid at least this fine.

        Without bands if that is nearly as quick, or if pruning will make it so.
        """
        findings, board = self._findings, self._board
        is_close = findings.gap < SMALL_GAP or board.incumbent is None
        if sizing.fits_completely(step) and (is_close or self._is_quick_without_bands(sizing, step, budget)):
            return sizing.shapes(sizing.finest_step_for(findings.ends(), budget, step))
        step = sizing.finest_step_for(sizing.tempting_ends(findings.prices.jobs), budget, step)
        return sizing.shapes(step, sizing.bands(step, budget, findings.prices.jobs, board.incumbent, support))

    def _is_quick_without_bands(self, sizing: Sizing, step: int, budget: int) -> bool:
        """Families can afford more, as outsiders keep no order among twins, and so go round in a family."""
        has_families = sizing.has_clusters and len(self._problem.lines) == 1
        for_families = has_families * FAMILIES_AFFORD * self._findings.settings.first_sweep_work
        return sizing.work(step) <= max(COMPLETE_IS_WORTH * budget, for_families)

    def _go_on(self, dense: DenseRelaxation, patience: Patience) -> Iterator[int]:
        """With cuts or with several lines, the prices keep gaining for long."""
        before, patience = (
            dense.solve(self._findings.prices).bound,
            Patience(2 * patience.steps, patience.share / 2),
        )
        self._patience = None
        ascent = yield from self._ascend(dense, patience)
        if ascent.best.bound - before > WORTH_GOING_ON * (self._board.cutoff - before):
            self._patience = patience

    def _ascend(self, dense: DenseRelaxation, patience: Patience) -> Generator[int, None, Ascent]:
        findings = self._findings
        ascent = yield from raise_bound(
            self._board,
            dense,
            findings.prices,
            patience,
            spare=findings.keep_ties,
            cuts=CutFinder(dense),
            suggest=findings.suggestions.paths.append,
        )
        findings.publish(dense, ascent.best.prices)
        self._bound, self._cutoff = ascent.best.bound, findings.cutoff
        findings.ascent_work += ascent.steps * dense.work
        for solution in [ascent.best] if ascent.best.parts else ascent.support[-3:]:
            findings.suggestions.paths.append([path.jobs for path in solution.paths])
        if len(self._problem.lines) == 1 and not findings.can_run_beams:
            findings.suggestions.to_polish.append(ascent.rounded())
        return ascent

    def _can_prune_more(self) -> bool:
        """A better schedule narrows the jobs' ends, and the dynamic program gains much by that."""
        findings = self._findings
        has_narrowed = 0 < findings.cutoff - self._bound < WORTH_PRUNING * (self._cutoff - self._bound)
        return has_narrowed and findings.dense is not None and findings.dense.is_complete

    def _has_outgrown_units(self) -> bool:
        """Units that were chosen for a far dearer schedule, or for none, round too much away."""
        findings = self._findings
        if findings.dense is None or findings.dense.units.bits >= 0:
            return False
        units = findings.dense.units
        return Units.fitting(units.base, findings.cutoff, findings.prices.multipliers).bits >= units.bits + 4
