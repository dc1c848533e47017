"""One attempt, as the worker sees it: fork a work-horse, keep its lease alive, and stop it when told to."""

import contextlib
import logging
import math
import os
import select
import signal
import time
from collections.abc import Callable

from redis import RedisError

from duewindow_worker.child_processes import describe_exit
from duewindow_worker.running.horse import run_horse
from duewindow_worker.store.leases import Lease
from duewindow_worker.store.presence import Presence

log = logging.getLogger(__name__)

_LOOK_SECONDS = 0.1
_STOP_GRACE_SECONDS = 1.3  # A cancel frees the worker within two seconds.
_OVERRUN_SECONDS = 60  # The solver keeps the time limit itself; this allows for reading a huge request.


def run_attempt(lease: Lease, presence: Presence, shutting_down: Callable[[], bool]) -> None:
    log.info("solve=%s running: attempt %d", lease.solve_id, lease.attempt)
    horse = _Horse(lease)
    watch = _Watch(horse, lease, presence, shutting_down)
    try:
        cause = watch.until_it_ends()
    finally:
        exit_code = horse.destroy()
    if exit_code != 0 and not horse.asked_to_stop:
        cause = cause or f"the solving process {describe_exit(exit_code)}"
    with contextlib.suppress(RedisError):  # The lease then runs out, to the same effect.
        if watch.is_giving_way:
            lease.give_way()
        else:
            lease.release(cause)


class _Horse:
    """The forked process that solves. It leads a process group, so that CBC goes when it goes."""

    def __init__(self, lease: Lease) -> None:
        orders, self._orders = os.pipe()
        self.is_paused = False
        self._stop_at = math.inf
        self._end_status: int | None = None
        self._pid = os.fork()
        if self._pid == 0:
            os.close(self._orders)
            run_horse(lease, orders)
        os.close(orders)
        with contextlib.suppress(OSError):  # Both sides set the group, as either may run first.
            os.setpgid(self._pid, self._pid)

    @property
    def asked_to_stop(self) -> bool:
        return self._stop_at < math.inf

    def ask_to_stop(self) -> None:
        if not self.asked_to_stop:
            self._stop_at = time.monotonic() + _STOP_GRACE_SECONDS
            with contextlib.suppress(BrokenPipeError):
                os.write(self._orders, b"stop")

    def is_out_of_grace(self) -> bool:
        return time.monotonic() > self._stop_at

    def ends_within(self, seconds: float) -> bool:
        # The pipe breaks as the horse exits, which wakes us at once. A child of the horse may hold it open.
        poll = select.poll()
        poll.register(self._orders, select.POLLERR)
        is_exiting = bool(poll.poll(seconds * 1000))
        changed, status = os.waitpid(
            self._pid, 0 if is_exiting else os.WNOHANG | os.WUNTRACED | os.WCONTINUED
        )
        if changed:
            self.is_paused = os.WIFSTOPPED(status)
            if os.WIFEXITED(status) or os.WIFSIGNALED(status):
                self._end_status = status
        return self._end_status is not None

    def destroy(self) -> int:
        """Kills whatever is left of the group, and returns the horse's exit code."""
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(self._pid, signal.SIGKILL)
        os.close(self._orders)
        if self._end_status is None:
            _, self._end_status = os.waitpid(self._pid, 0)
        return os.waitstatus_to_exitcode(self._end_status)


class _Watch:
    def __init__(
        self, horse: _Horse, lease: Lease, presence: Presence, shutting_down: Callable[[], bool]
    ) -> None:
        self._horse = horse
        self._lease = lease
        self._presence = presence
        self._shutting_down = shutting_down
        self._started_at = self._renewed_at = time.monotonic()
        self.is_giving_way = False
        self._overrun_at = self._started_at + lease.seconds_left() + _OVERRUN_SECONDS

    def until_it_ends(self) -> str | None:
        """Returns when the horse has ended or must be killed, with the cause if that is its own fault."""
        while not self._horse.ends_within(_LOOK_SECONDS) and not self._horse.is_out_of_grace():
            if self._shutting_down():
                self._horse.ask_to_stop()
            try:
                if not self._keep_lease():
                    break
            except RedisError:
                # The horse may be waiting to store its result, which is no overrun.
                self._overrun_at = max(self._overrun_at, time.monotonic() + _OVERRUN_SECONDS)
            if time.monotonic() > self._overrun_at:
                return "the solving process hung past the time limit"
        return None

    def _keep_lease(self) -> bool:
        standing = self._lease.standing()
        if standing in ("cancelling", "outdated"):
            self._horse.ask_to_stop()
        if not self._horse.asked_to_stop:
            self._offer_the_worker()
        pulse_seconds = self._lease.database.settings.pulse_seconds
        if time.monotonic() - self._renewed_at > pulse_seconds and not self._horse.is_paused:
            self._renew()
        self._presence.pulse()
        return standing != "lost"

    def _offer_the_worker(self) -> None:
        if self._lease.must_give_way(time.monotonic() - self._started_at):
            self.is_giving_way = True
            self._horse.ask_to_stop()
            self._renew()  # This notes the time that the attempt has spent.

    def _renew(self) -> None:
        self._lease.renew(time.monotonic() - self._started_at)
        self._renewed_at = time.monotonic()
