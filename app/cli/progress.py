"""A live line on the terminal while a solve runs, and Ctrl-C as a request to stop."""

import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

from app.cli.terminal import Exit, figure, percent, tell
from duewindow.model import Result

ShowProgress = Callable[[Result | str], None]
_SHOW_CURSOR = b"\x1b[?25h"


@contextmanager
def live_progress() -> Iterator[ShowProgress]:
    """Gives a function that shows the best result so far, or a few words. Piped, it shows nothing."""
    columns = SpinnerColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
    console = Console(stderr=True)
    with Progress(*columns, console=console, transient=True, disable=not sys.stderr.isatty()) as progress:
        task = progress.add_task("starting", total=None)
        yield lambda news: progress.update(
            task, description=news if isinstance(news, str) else _figures(news)
        )


def _figures(result: Result) -> str:
    if result.objective is None or result.lower_bound is None or result.gap is None:
        return "looking for a first schedule"
    figures = (
        f"cost {figure(result.objective)}  bound {figure(result.lower_bound)}  gap {percent(result.gap)}"
    )
    return f"{figures}  (Ctrl-C keeps this)"


@contextmanager
def stop_on_interrupt() -> Iterator[threading.Event]:
    """The first Ctrl-C or SIGTERM sets the event, so that the best so far is kept. A second one quits."""
    stop = threading.Event()

    def on_signal(_number: int, _frame: object) -> None:
        if stop.is_set():
            raise KeyboardInterrupt
        stop.set()

    previous = {number: signal.signal(number, on_signal) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield stop
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


def load_solver(show: ShowProgress) -> Callable[..., Result]:
    """Says why a first run is slow. There is nothing to keep yet, so Ctrl-C quits at once."""
    from duewindow.solvers.kernel_cache import is_compiled

    if not is_compiled():
        tell("First run: compiling the solver, which takes about a minute. Later runs start at once.")
        show("compiling")
    # numba swallows a KeyboardInterrupt that lands in a callback from its compiler.
    previous = signal.signal(signal.SIGINT, _quit)
    try:
        from duewindow.solving import solve, warm_up

        warm_up()
    finally:
        signal.signal(signal.SIGINT, previous)
    return solve


def _quit(_number: int, _frame: object) -> None:
    if sys.stderr.isatty():
        os.write(sys.stderr.fileno(), _SHOW_CURSOR + b"\n")
    os._exit(Exit.INTERRUPTED)
