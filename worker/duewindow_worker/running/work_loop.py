"""A worker process: warms the kernels, then takes tickets from the RQ queue until it is told to stop."""

import contextlib
import gc
import logging
import signal
import sys
import time
from collections.abc import Callable
from types import FrameType
from typing import ParamSpec

from redis import RedisError
from redis.client import Pipeline
from rq import Queue, Worker
from rq.exceptions import DequeueTimeout
from rq.job import Job
from rq.serializers import JSONSerializer

from duewindow_worker.logs import describe_error
from duewindow_worker.running.attempt import run_attempt
from duewindow_worker.running.warming import warm_kernels
from duewindow_worker.settings import WorkerSettings
from duewindow_worker.store.database import QUEUE_NAMES, TIMEOUT_SECONDS, Database, connect
from duewindow_worker.store.leases import Lease, decline
from duewindow_worker.store.presence import Presence
from duewindow_worker.store.troubles import Trouble, TroubleLog, trouble_behind

log = logging.getLogger(__name__)
P = ParamSpec("P")

_PAUSE_SECONDS = 0.5


def _skipped_at_maxmemory(step: Callable[P, None]) -> Callable[P, None]:
    """RQ's notes on its workers are not worth leaving accepted solves unsolved."""

    def try_step(*arguments: P.args, **keywords: P.kwargs) -> None:
        try:
            step(*arguments, **keywords)
        except RedisError as error:
            if trouble_behind(error) != Trouble.MEMORY:
                raise

    return try_step


class SolveWorker(Worker):
    """RQ's queue and work loop, with leases in place of its registries, which notice a death too late."""

    max_connection_wait_time = 1.0
    connection_timeout = TIMEOUT_SECONDS  # RQ's own 11 s would keep an idle worker on a dead primary.

    bootstrap = _skipped_at_maxmemory(Worker.bootstrap)
    check_for_suspension = _skipped_at_maxmemory(Worker.check_for_suspension)
    teardown = _skipped_at_maxmemory(Worker.teardown)

    def __init__(self, database: Database, presence: Presence, troubles: TroubleLog) -> None:
        # A fresh client each time, as a worker is built again after any trouble with Redis.
        super().__init__(
            QUEUE_NAMES, connection=connect(database.settings), serializer=JSONSerializer, worker_ttl=16
        )
        self._database = database
        self._presence = presence
        self._troubles = troubles
        self._next_heartbeat = 0.0
        self.shutting_down = False

    def execute_job(self, job: Job, queue: Queue) -> None:
        """Only the solve's id is taken from the job, so nothing in Redis can name code to run."""
        if self.shutting_down:
            decline(self._database, job.args[0], job.id)
            return
        lease = Lease.claim(self._database, job.args[0], job.id)
        if lease is None:
            time.sleep(_PAUSE_SECONDS)  # The ticket may be back in the queue, for a worker that can read it.
            return
        try:
            run_attempt(lease, self._presence, lambda: self.shutting_down)
        except Exception as error:  # such as no memory to fork in
            log.error("solve=%s could not be run: %s", lease.solve_id, describe_error(error))
            lease.release(f"its worker raised {type(error).__name__}")

    def request_stop(self, signum: int, frame: FrameType | None) -> None:
        self.shutting_down = True

    @_skipped_at_maxmemory
    def heartbeat(self, timeout: int | None = None, pipeline: Pipeline | None = None) -> None:
        """Called each second while idle and after each job. It seldom writes, as that flushes the disk."""
        self._presence.pulse()
        if time.monotonic() > self._next_heartbeat:
            super().heartbeat(timeout, pipeline)
            self._next_heartbeat = time.monotonic() + self.worker_ttl

    def dequeue_job_and_maintain_ttl(
        self, timeout: int | None, max_idle_time: int | None = None
    ) -> tuple[Job, Queue] | None:
        """Waits a second at a time, and lets Redis errors through, where RQ would not notice a stop."""
        while not self.shutting_down:
            try:
                self.heartbeat()
                return self.queue_class.dequeue_any(
                    self.queues, 1, connection=self.connection, serializer=self.serializer
                )
            except DequeueTimeout:
                self._troubles.note_recovery()
            except RedisError as error:
                self._troubles.note(error)  # RQ ends its loop, and keeps the error to itself.
                raise
        return None

    def run_maintenance_tasks(self) -> None:
        """RQ's registries stay empty, and the sweep finds the tickets that get lost."""

    def subscribe(self) -> None:
        """RQ's commands are not used, and their thread would make forking unsafe."""


def run_worker(settings: WorkerSettings) -> None:
    database = Database(settings)
    warm_kernels(database)
    gc.freeze()  # Keeps the collector in each work-horse from copying the pages that it shares.
    logging.getLogger("rq").propagate = False
    logging.getLogger("rq").addHandler(logging.NullHandler())
    presence = Presence(database, "ready")
    log.info("ready for solves")
    troubles = TroubleLog()
    while not _work(database, presence, troubles):
        time.sleep(_PAUSE_SECONDS)
    with contextlib.suppress(RedisError):
        presence.withdraw()


def _work(database: Database, presence: Presence, troubles: TroubleLog) -> bool:
    """Works until told to stop, which gives True, or until Redis fails."""
    worker = None
    try:
        worker = SolveWorker(database, presence, troubles)
        worker.work(logging_level="CRITICAL")
    except RedisError as error:
        troubles.note(error)
    # With no solve in hand, there is nothing to finish first.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    return worker is not None and worker.shutting_down
