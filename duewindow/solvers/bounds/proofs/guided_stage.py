"""Looks for schedules by a narrow beam that the relaxation guides.

It sees what local changes miss: the order of the large runs, and how jobs fit between the stops.
"""

from collections.abc import Iterator

from duewindow.solvers.bounds.dynamic_program.beam import Beam, widest_beam
from duewindow.solvers.bounds.dynamic_program.completion import completion_from
from duewindow.solvers.bounds.proofs.findings import Findings
from duewindow.solvers.bounds.relaxations.dense.relaxation import DenseRelaxation

FIRST_WIDTH = 300
WIDEST = 100_000
SMALL_GAP = 0.02  # below it, the exact passes are guided well enough
MANY_JOBS = 60  # with more, they can stall on a schedule that a narrow pass still improves
NARROW = 1000


class GuidedBeamStage:
    share = 0.6

    def __init__(self, findings: Findings) -> None:
        self._findings, self._width = findings, FIRST_WIDTH
        self._widest = min(WIDEST, widest_beam(findings.problem, findings.settings.memory_bytes // 8))
        self._guide: DenseRelaxation | None = None  # of the last pass

    def has_work(self) -> bool:
        findings, dense = self._findings, self._findings.dense
        if dense is None or dense.left_out.any() or not findings.can_run_beams or self._width > self._widest:
            return False
        if not findings.is_refined:
            return dense is not self._guide and findings.gap > 4 * SMALL_GAP
        if findings.problem.size > MANY_JOBS and (self._width <= NARROW or len(findings.problem.lines) > 1):
            return True
        return findings.gap > SMALL_GAP

    def steps(self) -> Iterator[int]:
        findings, dense = self._findings, self._findings.dense
        assert dense is not None
        width, self._width, self._guide = self._width, 3 * self._width, dense
        completion = completion_from(dense, findings.prices, with_regrets=True)
        yield 4 * dense.work
        beam = Beam(findings.board, completion, width, findings.handicaps)
        yield from beam.steps()
        if beam.sequences:
            findings.suggestions.to_polish.append(beam.sequences)
