"""Bounds the setups with no regard to when they happen: by an assignment, and then by arborescences."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from duewindow.solvers.arrays import NEVER
from duewindow.solvers.board import Board
from duewindow.solvers.bounds.prices.dual_ascent import NAME, Patience, raise_bound
from duewindow.solvers.bounds.proofs.findings import Findings
from duewindow.solvers.bounds.relaxations.interface import Prices
from duewindow.solvers.bounds.relaxations.timeless import (
    ArborescenceRelaxation,
    Assignment,
    assign_rows,
    prepay_resets,
    timeless_costs,
)
from duewindow.solvers.line import UNTIL

CELLS_PER_SLICE = 20_000_000
BYTES_PER_CELL = 60


class SetupStage:
    share = 1.0

    def __init__(self, findings: Findings) -> None:
        self._findings, problem = findings, findings.problem
        lines = problem.unlike_lines
        fits = BYTES_PER_CELL * problem.size**2 * len(lines) <= findings.settings.memory_bytes
        findings.is_bounding_setups = fits and any(
            line.finish_rate or line.setup_rate or line.setup_cost.any() or line.campaign.reset_cost
            for line in lines
        )

    def has_work(self) -> bool:
        return self._findings.is_bounding_setups

    def steps(self) -> Iterator[int]:
        yield from self._bound()
        self._findings.is_bounding_setups = False

    def _bound(self) -> Iterator[int]:
        findings, board, problem = self._findings, self._findings.board, self._findings.problem
        base, costs = int(problem.least_costs.sum()), timeless_costs(problem)
        lines, prepaid = prepay_resets(problem, costs)
        assignment = Assignment.begun(costs, lines)
        size = len(assignment.costs)
        rows_at_once = 1 + CELLS_PER_SLICE // size**2
        for first in range(0, size, rows_at_once):
            looks = assign_rows(assignment, first, min(first + rows_at_once, size))
            findings.least_setups = prepaid + assignment.bound if looks >= 0 else 0
            board.offer_bound(base + findings.least_setups if looks >= 0 else NEVER, NAME)
            yield 3 * max(looks, 0) + 100_000
            if looks < 0:
                return

        prices = Prices(-assignment.row_prices[: problem.size + 1].astype(np.float64))
        del assignment
        relaxation = ArborescenceRelaxation(costs, lines, base + prepaid, NEVER)
        ascent = yield from raise_bound(board, relaxation, prices, Patience(40 + problem.size // 4, 0.01))
        findings.least_setups = max(findings.least_setups, min(ascent.best.bound, findings.cutoff) - base)


class LoadStage:
    """Proves that there is no schedule, where jobs and setups do not fit before the last deadlines."""

    share = 1.0

    def __init__(self, findings: Findings) -> None:
        self._findings, lines = findings, findings.problem.lines
        self._room = sum(int(line.jobs.latest_end.max()) for line in lines)
        self._is_due = self._room < sum(line.horizon for line in lines)

    def has_work(self) -> bool:
        return self._is_due and self._findings.board.incumbent is None

    def steps(self) -> Iterator[int]:
        board, problem, self._is_due = self._findings.board, self._findings.problem, False
        no_costs = np.zeros_like(problem.lines[0].costs)
        no_costs[..., UNTIL], no_setup_costs = NEVER, np.zeros_like(problem.lines[0].setup_cost)
        lines = [
            line._replace(
                costs=no_costs,
                setup_cost=no_setup_costs,
                setup_rate=0,
                finish_rate=1,
                campaign=line.campaign._replace(reset_cost=0),
            )
            for line in problem.lines
        ]
        load = Board(replace(problem, lines=lines, skip_cost=NEVER * ~problem.is_optional), part_of=board)
        stage = SetupStage(Findings(load, self._findings.settings))
        for work in stage.steps() if stage.has_work() else ():
            if load.bound.value > self._room:
                board.offer_bound(NEVER, NAME)
            yield work
            if board.incumbent or board.closed:
                return
