"""Runs child processes, restarts those that die, and leaves none behind."""

import contextlib
import functools
import logging
import os
import signal
import subprocess
import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from types import TracebackType
from typing import Self

from duewindow_worker.child_processes import describe_exit, die_with_parent

log = logging.getLogger(__name__)

_STOP_SECONDS = 5
_STEADY_SECONDS = 5  # A child that lived this long is restarted at once.
_LONGEST_PAUSE_SECONDS = 2


@dataclass
class Child:
    name: str
    command: list[str]
    environment: dict[str, str] | None = field(default=None, repr=False)
    shared_files: tuple[int, ...] = ()
    _process: subprocess.Popen[bytes] | None = None
    _started_at: float = 0.0
    _restart_at: float = 0.0
    _pause: float = 0.0

    def keep_running(self) -> None:
        if self._process is not None and (exit_code := self._process.poll()) is not None:
            log.warning("%s %s; restarting it", self.name, describe_exit(exit_code))
            steady = time.monotonic() - self._started_at > _STEADY_SECONDS
            self._pause = 0 if steady else min(2 * self._pause + 0.1, _LONGEST_PAUSE_SECONDS)
            self._process, self._restart_at = None, time.monotonic() + self._pause
        if self._process is None and time.monotonic() >= self._restart_at:
            self._start()

    def ask_to_stop(self) -> None:
        if self._process is not None:
            self._process.terminate()
            self._process.send_signal(signal.SIGCONT)

    def wait_or_kill(self, deadline: float) -> None:
        if self._process is not None:
            with contextlib.suppress(subprocess.TimeoutExpired):
                self._process.wait(max(deadline - time.monotonic(), 0))
            self._process.kill()
            self._process.wait()

    def _start(self) -> None:
        self._started_at = time.monotonic()
        try:
            self._process = subprocess.Popen(
                self.command,
                env=self.environment,
                pass_fds=self.shared_files,
                stdin=subprocess.DEVNULL,
                # Ctrl-C then reaches the supervisor alone, which stops the children in order.
                start_new_session=True,
                preexec_fn=functools.partial(die_with_parent, os.getpid()),
            )
        except OSError as error:
            log.error("%s could not be started: %s", self.name, error)
            self._restart_at = time.monotonic() + _LONGEST_PAUSE_SECONDS


class Supervisor:
    """Children are added in tiers and stopped in reverse, so that workers hand back while Redis is up."""

    def __init__(self) -> None:
        self._tiers: list[Sequence[Child]] = []
        self.stopping = False

    def __enter__(self) -> Self:
        for stop_signal in (signal.SIGINT, signal.SIGTERM):
            signal.signal(stop_signal, self._note_stop)
        if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # nohup
            signal.signal(signal.SIGHUP, self._note_stop)
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        for tier in reversed(self._tiers):
            for child in tier:
                child.ask_to_stop()
            deadline = time.monotonic() + _STOP_SECONDS
            for child in tier:
                child.wait_or_kill(deadline)

    def add_tier(self, children: Sequence[Child]) -> None:
        self._tiers.append(children)

    def tend(self) -> None:
        """Starts whatever is not running, then pauses briefly."""
        for tier in self._tiers:
            for child in tier:
                child.keep_running()
        time.sleep(0.05)

    def _note_stop(self, *_: object) -> None:
        self.stopping = True
