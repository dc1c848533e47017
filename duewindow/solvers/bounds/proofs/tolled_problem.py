"""Lets the prover's other stages profit by rules on the changeovers that they cannot see themselves."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from duewindow.solvers.arrays import Ints
from duewindow.solvers.board import Board
from duewindow.solvers.bounds.proofs.findings import Findings
from duewindow.solvers.bounds.proofs.prover import all_stages, take_turns

MEMORY_SHARE = 4  # one part in so many


def bound_with_tolls(findings: Findings, tolls: Ints, most_paid: int) -> Iterator[int]:
    """Bounds the problem in which each changeover costs its toll more, and takes off what a schedule can pay.

    `tolls` is [previous job, job], with a last row for any line's start. A reset pays none.
    """
    board, problem = findings.board, findings.problem
    by_row = tolls[np.minimum(np.arange(problem.size + len(problem.lines)), problem.size)]
    costs = {id(line.setup_cost): line.setup_cost + by_row for line in problem.lines}
    lines = [line._replace(setup_cost=costs[id(line.setup_cost)]) for line in problem.lines]
    tolled, best = Board(replace(problem, lines=lines), part_of=board), None
    settings = replace(findings.settings, memory_bytes=findings.settings.memory_bytes // MEMORY_SHARE)
    steps = take_turns(tolled, all_stages(Findings(tolled, settings)))
    while not (tolled.closed or tolled.contradiction):
        if board.incumbent and board.incumbent is not best:
            best = board.incumbent
            tolled.offer_sequences(best.sequences, best.found_by)
        if (work := next(steps, None)) is None:
            return
        if tolled.bound.proved_by:
            board.offer_bound(tolled.bound.value - most_paid, tolled.bound.proved_by)
        yield work
