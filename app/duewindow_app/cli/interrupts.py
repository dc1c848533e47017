"""What Ctrl-C does: it asks a solve to stop, and quits at once where there is nothing to keep."""

import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from duewindow_app.cli.terminal import Exit

_SHOW_CURSOR = b"\x1b[?25h"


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


@contextmanager
def quit_on_interrupt() -> Iterator[None]:
    """Exits without a KeyboardInterrupt, which numba swallows if it lands in its compiler's callbacks."""
    previous = signal.signal(signal.SIGINT, _quit)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)


def _quit(_number: int, _frame: object) -> None:
    if sys.stderr.isatty():
        os.write(sys.stderr.fileno(), _SHOW_CURSOR + b"\n")
    os._exit(Exit.INTERRUPTED)
