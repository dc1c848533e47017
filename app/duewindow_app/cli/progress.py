"""A live line on the terminal while a solve runs."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

from duewindow.model import Result
from duewindow_app.cli.terminal import figure, percent

ShowProgress = Callable[[Result | str], None]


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
