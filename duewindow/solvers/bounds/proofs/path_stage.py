"""Solves ever stronger path relaxations: from coarse grids to fine ones, and from narrow bands to none."""

from collections.abc import Generator, Iterator

from duewindow.solvers.bounds.prices.dual_ascent import NAME, Ascent, Patience, raise_bound
from duewindow.solvers.bounds.proofs.findings import Findings
from duewindow.solvers.bounds.relaxations.cut_finder import CutFinder
from duewindow.solvers.bounds.relaxations.dense import DenseRelaxation
from duewindow.solvers.bounds.relaxations.interface import Relaxed
from duewindow.solvers.bounds.relaxations.line_paths import Shape
from duewindow.solvers.bounds.relaxations.sizing import Sizing, node_bytes, share_outside_bands
from duewindow.solvers.bounds.relaxations.units import Units

SMALL_GAP = 0.05  # from here on, pruning soon pays for the complete relaxation
FEW_OUTSIDERS = 0.05
GROWTH = 2.5
COMPLETE_IS_WORTH = 1.5  # times the work of a banded relaxation, as it can be pruned and can end in a proof
BANDS_ARE_FEW = 10  # where they would need this many times the first level's work
FIRST_PRICES = 0.9  # too high a price costs the bound more than too low a one
WORTH_GOING_ON = 0.03  # of the gap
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

    def has_work(self) -> bool:
        is_unfinished = (
            not self._findings.is_refined or self._has_outgrown_units() or self._patience is not None
        )
        return is_unfinished and not self._findings.awaits_the_setups

    def steps(self) -> Iterator[int]:
        findings, board = self._findings, self._board
        board.offer_bound(int(findings.least_costs.sum()), NAME)
        if self._patience and findings.dense and not self._has_outgrown_units():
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
        if sizing.work(step) > COMPLETE_IS_WORTH * budget:
            findings.prices = findings.prices._replace(jobs=findings.prices.jobs * FIRST_PRICES)
        if sizing.work(step, sizing.tempting_ends(findings.prices.jobs)) > BANDS_ARE_FEW * budget:
            # Narrow bands would hardly be used, and finding the first prices is much quicker with none.
            dense = findings.relaxation(sizing.shapes(step, sizing.no_bands()))
            support = (
                yield from self._ascend(dense, Patience(STEPS + self._problem.size // 10, 0.02))
            ).support
            budget *= BANDS_ARE_FEW
        while True:
            shapes = self._next_shapes(sizing, step, budget, support)
            step, is_banded = shapes[0].grid.step, shapes[0].bands is not None
            dense = findings.relaxation(shapes)
            yield 4 * dense.work + 20 * self._problem.size**2 * len(shapes)
            is_last = step == sizing.finest_step and not is_banded
            patience = (
                Patience(30 + min(self._problem.size // 2, 50), 0.03) if is_last else Patience(STEPS, SHARE)
            )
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
        self._patience = patience if CutFinder(dense) or is_banded else None

    def _next_shapes(self, sizing: Sizing, step: int, budget: int, support: list[Relaxed]) -> list[Shape]:
        """On a grid at least this fine.

        Without bands if that is nearly as quick, or if pruning will make it so.
        """
        findings, board = self._findings, self._board
        is_close = findings.gap < SMALL_GAP or board.incumbent is None
        if sizing.fits_completely(step) and (is_close or sizing.work(step) <= COMPLETE_IS_WORTH * budget):
            return sizing.shapes(sizing.finest_step_for(findings.ends(), budget, step))
        step = sizing.finest_step_for(sizing.tempting_ends(findings.prices.jobs), budget, step)
        return sizing.shapes(step, sizing.bands(step, budget, findings.prices.jobs, board.incumbent, support))

    def _go_on(self, dense: DenseRelaxation, patience: Patience) -> Iterator[int]:
        """Cuts keep gaining for long."""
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
        findings.ascent_work += ascent.steps * dense.work
        for solution in [ascent.best] if ascent.best.parts else ascent.support[-3:]:
            findings.suggestions.paths.append([path.jobs for path in solution.paths])
        if len(self._problem.lines) == 1 and not findings.can_run_beams:
            findings.suggestions.plans.append(ascent.rounded())
        return ascent

    def _has_outgrown_units(self) -> bool:
        """Units that were chosen for a far dearer schedule, or for none, round too much away."""
        findings = self._findings
        if findings.dense is None or findings.dense.units.bits >= 0:
            return False
        units = findings.dense.units
        return Units.fitting(units.base, findings.cutoff, findings.prices.multipliers).bits >= units.bits + 4
