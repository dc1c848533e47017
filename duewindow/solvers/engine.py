"""`auto`: the search and the prover's stages, side by side on threads or in turns on one."""

import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import accumulate

from duewindow.solvers.board import Board
from duewindow.solvers.bounds.proofs.closing_stages import DynamicProgramStage
from duewindow.solvers.bounds.proofs.findings import SMALL_PROBLEM, Findings, Stage
from duewindow.solvers.bounds.proofs.prover import all_stages, relaxing_stages, take_turns
from duewindow.solvers.milp.trail_stage import TrailStage
from duewindow.solvers.problem import Sequences
from duewindow.solvers.search.searcher import Searcher
from duewindow.solvers.search.tuning import MANY_JOBS
from duewindow.solvers.settings import EngineSettings

SMALLEST_FOR_THREADS = 16  # jobs; below that a proof is quicker than starting a thread
WORK_ALONE = 60_000_000  # work; a small proof is mostly Python, which a second thread would hold up
SEARCH_BESIDE_RELAXATIONS = 0.15  # its share on their thread, where another thread searches too


def optimise(board: Board, settings: EngineSettings, hint: Sequences | None = None) -> None:
    """Work until the board is closed or halted. `hint` holds sequences to start from, feasible or not.

    The first thread has the relaxations, and the second the dynamic program. Every thread also searches.
    """
    threads = settings.threads if board.problem.size >= SMALLEST_FOR_THREADS else 1
    findings, all_may_start = Findings(board, settings), threading.Event()

    def steps_of(thread: int) -> Iterator[int]:
        searcher = Searcher(board, [settings.seed, thread], findings.suggestions, hint, is_alone=threads == 1)
        yield from searcher.opening()
        searcher.cools_first = thread == threads - 1 and hint is None and board.problem.size >= MANY_JOBS
        stages: list[Stage] = []
        if threads == 1:
            stages = all_stages(findings)
        elif thread == 0:
            stages, searcher.share = (
                [*relaxing_stages(findings), TrailStage(findings)],
                SEARCH_BESIDE_RELAXATIONS,
            )
        elif thread == 1:
            stages = [DynamicProgramStage(findings)]
        yield from take_turns(board, [*stages, searcher])

    def work(thread: int) -> None:
        try:
            if thread:
                all_may_start.wait()
                if board.interrupt[0]:
                    return
            for done in accumulate(steps_of(thread)):
                if board.closed or board.halted or board.interrupt[0]:
                    break
                if done >= WORK_ALONE or findings.is_refined or board.problem.size > SMALL_PROBLEM:
                    all_may_start.set()
        finally:
            board.interrupt[0] = True  # also where this thread fails
            all_may_start.set()

    with ThreadPoolExecutor(threads, "search") as pool:
        others = [pool.submit(work, thread) for thread in range(1, threads)]
        work(0)
        for other in others:
            other.result()
