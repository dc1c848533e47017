"""One attempt, as the work-horse sees it: read the request, solve, and store what comes of it."""

import contextlib
import logging
import os
import signal
import threading
import time
from collections.abc import Callable
from functools import partial
from typing import NoReturn, TypeVar

from redis import RedisError

from duewindow.analysis.layout import sequence_of
from duewindow.check import CheckFailed
from duewindow.model import InvalidInput, Request, Result
from duewindow.model.validation.sequences import Ids
from duewindow.solving import solve
from duewindow_worker.logs import describe_error
from duewindow_worker.running.applying import NotApplicable, request_of
from duewindow_worker.running.progress import Progress
from duewindow_worker.store.formats import Unreadable
from duewindow_worker.store.leases import Lease
from duewindow_worker.store.records import PROGRESS, Damaged, ProgressPoint, read_result
from duewindow_worker.store.solves import NoSuchSolve, read_solve

log = logging.getLogger(__name__)
T = TypeVar("T")

_SAVE_SECONDS = 0.2


def run_horse(lease: Lease, orders: int) -> NoReturn:
    """Runs in the forked process. Exit code 0 with the solve still running hands the solve back."""
    exit_code = 1
    try:
        os.setpgid(0, 0)
        stop = threading.Event()
        for stop_signal in (signal.SIGTERM, signal.SIGINT):
            signal.signal(stop_signal, lambda *_: stop.set())
        threading.Thread(target=_obey, args=(orders, stop), daemon=True).start()
        with contextlib.suppress(NoSuchSolve):  # Deleted meanwhile.
            _attempt(lease, stop)
        exit_code = 0
    except BaseException as error:
        log.error("solve=%s crashed: %s", lease.solve_id, describe_error(error))
        lease.release(f"the solver raised {type(error).__name__}")
    finally:
        os._exit(exit_code)


def _obey(orders: int, stop: threading.Event) -> None:
    while os.read(orders, 16):
        stop.set()
    os.killpg(0, signal.SIGKILL)  # The worker is dead, so nobody renews the lease.


def _attempt(lease: Lease, stop: threading.Event) -> None:
    try:
        progress = _solve(lease, stop)
    except Unreadable:
        _until_redis_answers(lease.leave_unread)
        return
    except NotApplicable as refusal:
        if _until_redis_answers(partial(lease.refuse, refusal.reason, refusal.faults)):
            log.info("solve=%s cancelled: it cannot be applied to the version in force", lease.solve_id)
        return
    except Damaged as damage:
        cause = str(damage)
        if _until_redis_answers(lambda: lease.fail(cause)):
            log.error("solve=%s failed: %s", lease.solve_id, cause)
        return
    except (CheckFailed, InvalidInput) as error:  # Another attempt would end the same way.
        what = "The result failed its check" if isinstance(error, CheckFailed) else "The request was refused"
        cause = f"{what}: {error}"
        if _until_redis_answers(lambda: lease.fail(cause)):
            log.error("solve=%s failed: %s", lease.solve_id, describe_error(error))
        return
    result, points = progress.snapshot()
    assert result is not None
    final = result.solver.stop_reason != "stopped"
    state = _until_redis_answers(lambda: lease.save(result, points, final=final))
    if state not in (None, "running"):
        log.info("solve=%s %s: %s after %.2f s", lease.solve_id, state, result.status, result.solve_seconds)


def _solve(lease: Lease, stop: threading.Event) -> Progress:
    settings, started = lease.database.settings, time.monotonic()
    request = _until_redis_answers(lambda: request_of(lease))
    earlier, points = _best_so_far(lease)
    progress = Progress(request, earlier, points, lease.spent_seconds)

    def record(result: Result) -> None:
        if progress.record(result):
            stop.set()

    solved = threading.Event()
    saver = threading.Thread(target=_keep_saving, args=(lease, progress, solved), daemon=True)
    saver.start()
    try:
        result = solve(
            request,
            time_limit=lease.seconds_left(time.monotonic() - started),  # Reading the request counts.
            initial_sequence=_starting_order(request, earlier),
            threads=settings.threads,
            memory_mb=settings.memory_mb,
            on_progress=record,
            stop=stop,
        )
    finally:
        solved.set()
        saver.join()
    record(result)
    return progress


def _best_so_far(lease: Lease) -> tuple[Result | None, list[ProgressPoint]]:
    try:
        stored = _until_redis_answers(lambda: read_solve(lease.database, lease.solve_id))
    except Damaged as damage:
        log.error("%s It is solved afresh.", damage)
        return None, []
    return read_result(stored.result) if stored.result else None, PROGRESS.validate_json(stored.progress)


def _starting_order(request: Request, earlier: Result | None) -> Ids | None:
    if earlier and earlier.has_plan:
        return sequence_of(request.instance, earlier.schedule)
    return request.initial_sequence


def _keep_saving(lease: Lease, progress: Progress, solved: threading.Event) -> None:
    """Stores the best so far from a thread of its own, so that a slow Redis never holds up the solver."""
    saved = None
    while not solved.wait(_SAVE_SECONDS):
        result, points = progress.snapshot()
        if result is not None and result is not saved:
            with contextlib.suppress(RedisError):
                lease.save(result, points, final=False)
                saved = result


def _until_redis_answers(command: Callable[[], T]) -> T:
    while True:
        try:
            return command()
        except RedisError:
            time.sleep(0.25)
