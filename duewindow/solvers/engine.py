"""`auto`: the search and the prover, side by side on threads or in turns on one."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

from duewindow.solvers.board import Board
from duewindow.solvers.bounds.proofs.prover import Prover
from duewindow.solvers.problem import Ints
from duewindow.solvers.search.multistart import Searcher
from duewindow.solvers.search.penalised import build_landscape
from duewindow.solvers.settings import EngineSettings

SMALLEST_FOR_THREADS = 16  # jobs; below that a proof is quicker than starting a thread
PROVERS_HEAD_START = 10_000_000  # work; enough for a small proof


def optimise(board: Board, settings: EngineSettings, hint: Ints | None = None) -> None:
    """Work until the board is closed or halted. `hint` is an order to start from, feasible or not."""
    landscape = build_landscape(board.problem)
    threads = settings.threads if board.problem.size >= SMALLEST_FOR_THREADS else 1
    searchers = [Searcher(board, landscape, [settings.seed, thread]) for thread in range(threads)]
    if hint is not None:
        searchers[0].suggest(hint)
    with ThreadPoolExecutor(threads, "search") as pool:
        others = [pool.submit(_run, board, searcher.steps()) for searcher in searchers[1:]]
        _run(board, _search_and_prove(board, settings, searchers))
        for other in others:
            other.result()


def _run(board: Board, steps: Iterator[int]) -> None:
    """`steps` never ends."""
    try:
        while not (board.closed or board.halted or board.interrupt[0]):
            next(steps)
    finally:
        board.interrupt[0] = True  # also where this thread fails


def _search_and_prove(board: Board, settings: EngineSettings, searchers: list[Searcher]) -> Iterator[int]:
    """Turns go by counted work and not by the clock, so one thread always takes the same way."""
    search = searchers[0].steps()
    yield from searchers[0].opening(search)
    prover = Prover(board, settings, searchers[0].marginal_costs(), searchers[-1].suggest)
    owed = -PROVERS_HEAD_START
    for work in prover.steps():
        yield work
        owed += work // 2 if len(searchers) == 1 else 0
        while owed > 0:
            owed -= next(search)
            yield 0
    yield from search
