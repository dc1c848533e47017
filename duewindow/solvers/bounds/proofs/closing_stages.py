"""The two stages that can end a proof.

Each tries again with several times the room, up to the memory budget.
"""

from collections.abc import Iterator

import numpy as np

from duewindow.solvers.arrays import Ints
from duewindow.solvers.bounds.dynamic_program.beam import Beam, widest_beam
from duewindow.solvers.bounds.dynamic_program.completion import blind_completion, completion_from
from duewindow.solvers.bounds.prices.dual_ascent import Ascent, Patience, raise_bound
from duewindow.solvers.bounds.proofs.findings import SMALL_PROBLEM, Findings, growing
from duewindow.solvers.bounds.proofs.path_stage import first_relaxation
from duewindow.solvers.bounds.relaxations.interface import Prices
from duewindow.solvers.bounds.relaxations.sparse.relaxation import BYTES_PER_ARC, SparseRelaxation

WITHIN_REACH = 60  # jobs
SMALL_GAP = 0.03
EARLY_WORK_PER_LABEL = 2000  # before the last relaxation, a pass must be quick beside the ascent so far
TRACKED_AT_ONCE = 3


class DynamicProgramStage:
    def __init__(self, findings: Findings) -> None:
        self._findings, settings = findings, findings.settings
        self._widest = widest_beam(findings.problem, settings.memory_bytes // 2)
        self._widths = growing(settings.first_beam_width, self._widest, 7) if findings.can_run_beams else []
        self._last_cutoff = -1

    @property
    def share(self) -> float:
        """With many jobs and a wide gap, a proof is out of reach, and the search needs the time."""
        findings = self._findings
        return 4 if findings.problem.size <= WITHIN_REACH or findings.gap < SMALL_GAP else 0.2

    def has_work(self) -> bool:
        findings, size = self._findings, self._findings.problem.size
        if not self._widths and findings.board.cutoff < self._last_cutoff:  # a better schedule prunes more
            self._widths = [self._widest]
        if not self._widths or findings.awaits_the_setups:
            return False
        if findings.is_refined:
            return (
                findings.completion is not None or size <= SMALL_PROBLEM or findings.board.incumbent is None
            )
        is_quick = self._widths[0] * size * EARLY_WORK_PER_LABEL < findings.ascent_work
        return self._is_first_for_few_jobs() or (is_quick and findings.completion is not None)

    def steps(self) -> Iterator[int]:
        findings, completion, width = self._findings, self._findings.completion, self._widths.pop(0)
        is_worth_a_guide = (
            self._is_first_for_few_jobs() and findings.problem.size > findings.settings.few_jobs // 2
        )
        if completion is None and is_worth_a_guide and (dense := first_relaxation(findings)):
            completion, width = completion_from(dense, findings.prices), 4 * width
        self._last_cutoff = findings.board.cutoff
        completion = completion or blind_completion(findings.problem, findings.ends())
        yield from Beam(findings.board, completion, width, findings.handicaps).steps()

    def _is_first_for_few_jobs(self) -> bool:
        """There, a pass is quicker than improving the first prices."""
        return self._last_cutoff < 0 and self._findings.problem.size <= self._findings.settings.few_jobs


class SublimationStage:
    def __init__(self, findings: Findings) -> None:
        self._findings = findings
        self._largest = findings.settings.memory_bytes // 3 // BYTES_PER_ARC
        self._rooms = growing(findings.settings.first_graph_arcs, self._largest, 4)
        self._last_cutoff = -1
        self.graph: SparseRelaxation | None = None  # of the attempt under way

    @property
    def share(self) -> float:
        """It lays the lines end to end, so with several it seldom beats the dynamic program."""
        findings = self._findings
        return 1 if findings.gap < 2 * SMALL_GAP and len(findings.problem.lines) == 1 else 0.3

    def has_work(self) -> bool:
        findings = self._findings
        if not self._rooms and findings.cutoff < self._last_cutoff:  # a better schedule prunes more
            self._rooms = [self._largest]
        return (
            bool(self._rooms)
            and findings.is_refined
            and findings.dense is not None
            and findings.dense.is_complete
        )

    def steps(self) -> Iterator[int]:
        """Track the jobs that are most often repeated or skipped, until the best path is a schedule."""
        findings, dense, self.graph = self._findings, self._findings.dense, None
        assert dense is not None
        self._last_cutoff, prices = findings.cutoff, Prices(findings.prices.jobs)
        dense.prune(findings.prices, findings.cutoff)
        graph = self.graph = SparseRelaxation(
            dense, findings.prices, findings.cutoff, self._rooms.pop(0), findings.interrupt
        )
        yield 20 * dense.work + 10 * graph.work
        while True:
            ascent = yield from raise_bound(
                findings.board, graph, prices, Patience(10, 0.02), spare=findings.keep_ties
            )
            jobs, prices = self._most_in_doubt(ascent, graph), ascent.best.prices
            if ascent.best.bound >= graph.cutoff or not len(jobs):
                return
            findings.suggestions.paths.append([path.jobs for path in ascent.best.paths])
            work = graph.work
            graph.track(jobs, prices, ascent.best.bound)
            yield 10 * max(work, graph.work)

    def _most_in_doubt(self, ascent: Ascent, graph: SparseRelaxation) -> Ints:
        problem, is_wrong = self._findings.problem, ascent.best.slope != 0
        is_wrong[problem.after[problem.broken_links([path.jobs for path in ascent.best.paths])]] = True
        doubt = (ascent.disagreement() + 0.01 * (is_wrong + graph.has_cuts)) * ~graph.is_tracked
        return np.argsort(-doubt, kind="stable")[: min(TRACKED_AT_ONCE, np.count_nonzero(doubt))]
