"""The two stages that can end a proof. Each tries again with four times the room, up to the memory budget."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from duewindow.solvers.arrays import Ints, Records
from duewindow.solvers.bounds.prices.dual_ascent import Ascent, Patience, raise_bound
from duewindow.solvers.bounds.proofs.beam import Beam, handicaps_by_line, widest_beam
from duewindow.solvers.bounds.proofs.completion import Completion, blind_completion, completion_from
from duewindow.solvers.bounds.proofs.findings import Findings, growing
from duewindow.solvers.bounds.relaxations.dense import DenseRelaxation
from duewindow.solvers.bounds.relaxations.interface import Prices
from duewindow.solvers.bounds.relaxations.sparse import BYTES_PER_ARC, SparseRelaxation

BLIND_JOBS = 40  # beyond this the dynamic program proves no optimum without a relaxation
MOST_COMPARISONS = 300_000_000  # to find the handicaps
TRACKED_AT_ONCE = 3


class DynamicProgramStage:
    def __init__(self, findings: Findings) -> None:
        self._findings, problem, settings = findings, findings.problem, findings.settings
        self._widest = widest_beam(problem, settings.memory_bytes // 2)
        is_affordable = problem.size**3 * len(problem.alike) <= MOST_COMPARISONS
        self._widths = growing(settings.first_beam_width, self._widest) if is_affordable else []
        self._last_cutoff = -1

    def has_work(self) -> bool:
        findings = self._findings
        if not self._widths and findings.board.cutoff < self._last_cutoff:  # a better schedule prunes more
            self._widths = [self._widest]
        is_worth_it = (
            findings.problem.size <= BLIND_JOBS
            or findings.board.incumbent is None
            or self._dense() is not None
        )
        return bool(self._widths) and findings.is_refined and is_worth_it

    def steps(self) -> Iterator[int]:
        findings, dense = self._findings, self._dense()
        self._last_cutoff = findings.board.cutoff
        if dense:
            dense.prune(findings.prices, findings.cutoff)
        completion = (
            completion_from(dense, findings.prices)
            if dense
            else blind_completion(findings.problem, findings.ends())
        )
        yield 5 * dense.work if dense else 0
        yield from self.run(completion, self._widths.pop(0))

    def run(self, completion: Completion, width: int) -> Iterator[int]:
        return Beam(self._findings.board, completion, width, self._handicaps).steps()

    def _dense(self) -> DenseRelaxation | None:
        dense = self._findings.dense
        return dense if dense and dense.is_complete else None

    @cached_property
    def _handicaps(self) -> list[Records]:
        return handicaps_by_line(self._findings.problem)


class SublimationStage:
    def __init__(self, findings: Findings) -> None:
        self._findings = findings
        self._largest = findings.settings.memory_bytes // 3 // BYTES_PER_ARC
        self._rooms = growing(findings.settings.first_graph_arcs, self._largest)
        self._last_cutoff = -1
        self.graph: SparseRelaxation | None = None  # of the attempt under way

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
            findings.suggest([path.jobs for path in ascent.best.paths])
            work = graph.work
            graph.track(jobs, prices, ascent.best.bound)
            yield 10 * max(work, graph.work)

    def _most_in_doubt(self, ascent: Ascent, graph: SparseRelaxation) -> Ints:
        problem, is_wrong = self._findings.problem, ascent.best.slope != 0
        is_wrong[problem.after[problem.broken_links([path.jobs for path in ascent.best.paths])]] = True
        doubt = (ascent.disagreement() + 0.01 * (is_wrong + graph.has_cuts)) * ~graph.is_tracked
        return np.argsort(-doubt, kind="stable")[: min(TRACKED_AT_ONCE, np.count_nonzero(doubt))]
