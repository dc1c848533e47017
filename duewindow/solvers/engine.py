"""`auto`: the search and the prover, side by side on threads or in turns on one."""

from collections import deque
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

from duewindow.solvers.board import Board
from duewindow.solvers.bounds.proofs.findings import Findings
from duewindow.solvers.bounds.proofs.prover import Prover
from duewindow.solvers.problem import Plan
from duewindow.solvers.search.searcher import Searcher
from duewindow.solvers.settings import EngineSettings

SMALLEST_FOR_THREADS = 16  # jobs; below that a proof is quicker than starting a thread
SUGGESTIONS_KEPT = 6


def optimise(board: Board, settings: EngineSettings, hint: Plan | None = None) -> None:
    """Work until the board is closed or halted. `hint` is a plan to start from, feasible or not."""
    threads = settings.threads if board.problem.size >= SMALLEST_FOR_THREADS else 1
    suggestions = deque[Plan](maxlen=SUGGESTIONS_KEPT)

    def work(thread: int) -> None:
        try:
            searcher = Searcher(board, [settings.seed, thread], suggestions, hint)
            steps = (
                _search_and_prove(board, settings, searcher, suggestions, threads)
                if thread == 0
                else _search(searcher)
            )
            while not (board.closed or board.halted or board.interrupt[0]):
                next(steps, None)
        finally:
            board.interrupt[0] = True  # also where this thread fails

    with ThreadPoolExecutor(threads, "search") as pool:
        others = [pool.submit(work, thread) for thread in range(1, threads)]
        work(0)
        for other in others:
            other.result()


def _search(searcher: Searcher) -> Iterator[int]:
    yield from searcher.opening()
    while True:
        yield from searcher.steps()


def _search_and_prove(
    board: Board, settings: EngineSettings, searcher: Searcher, suggestions: deque[Plan], threads: int
) -> Iterator[int]:
    """Beside a thread that only searches, this one searches little, unless that gains the most."""
    yield from searcher.opening()
    yield from Prover(
        Findings(board, settings, suggestions.append), searcher, 2 if threads == 1 else 0.3
    ).steps()
