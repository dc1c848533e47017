"""Plays the API and the workers of an earlier release on a real Redis, with that release's own script."""

import hashlib
import json
import secrets
from pathlib import Path

from rq import Queue
from rq.serializers import JSONSerializer

from duewindow.model import parse_request
from duewindow_worker.store.solves import owner_as_stored
from duewindow_worker.store.submission import pack

STORED = Path(__file__).parent / "stored"
LEASE_MS = 60_000
DAY_MS = 24 * 3600 * 1000


class FirstRelease:
    RECORDED = STORED / "release-0.1.0"
    QUEUES = ("duewindow",)
    WORKER = "ready:host:1:0a0a0a0a"

    def __init__(self, database, owner):
        self._redis, self._owner = database.redis, owner_as_stored(owner)
        self._queues = [Queue(name, self._redis, serializer=JSONSerializer) for name in self.QUEUES]
        self._script = self._redis.register_script((self.RECORDED / "transitions.lua").read_text())

    def submit(self, request, key=None, fingerprint=None, **more_fields):
        submission, solve_id = pack(parse_request(request)), secrets.token_hex(12)
        names = ("size", "formulation", "time_limit", "callback_url")
        fields = {name: value for name in names if (value := getattr(submission, name))} | more_fields
        fields |= {
            "id": solve_id,
            "owner": self._owner,
            "fingerprint": fingerprint or submission.fingerprints[0],
        }
        if key:
            fields["idempotency_key"] = hashlib.sha256(key.encode()).hexdigest()[:32]
        arguments = {
            "max_queued": 1000,
            "max_queued_bytes": 2**30,
            "key_spellings": [],
            "answer_with": ["id"],
        }
        self._run_with_ticket("submit", solve_id, submission.packed, fields=fields, **arguments)
        return solve_id

    def take(self):
        """Returns the id and the ticket of the solve that a worker would run, if there is one."""
        taken = Queue.dequeue_any(self._queues, None, connection=self._redis, serializer=JSONSerializer)
        return taken and self._claim({"id": taken[0].args[0], "ticket": taken[0].id})

    def succeed(self, held, result):
        fields = {"status": result.status, "objective": str(result.objective)}
        self._run("save", result.model_dump_json(), fields=fields, spent_ms=1, final=True, **held)

    def fail(self, held):
        self._run("fail", cause="The solver was out of order.", **held)

    def cancel(self, solve_id):
        self._run("cancel", id=solve_id, owner=self._owner, at_once=True)

    def delete(self, solve_id):
        self._run("delete", id=solve_id, owner=self._owner)

    def announce_worker(self):
        self._run("announce", worker=self.WORKER, lease_ms=LEASE_MS)

    def sweep(self, keep_ms=30 * DAY_MS):
        """With leases of no length, so that it takes at once whatever it would take."""
        for solve_id, ticket in self._expired(self._run("sweep", lease_ms=0, keep_ms=keep_ms)):
            held = {"id": solve_id.decode(), "ticket": ticket.decode()}
            self._run_with_ticket(
                "release", held["id"], cause="lost", counter="retries", max_attempts=3, **held
            )

    def _claim(self, held):
        return held if self._run("claim", lease_ms=LEASE_MS, **held) else None

    def _expired(self, swept):
        return swept

    def _run_with_ticket(self, name, solve_id, *values, **arguments):
        job = self._queues[0].create_job("worker.attempt.run_attempt", args=[solve_id])
        job_fields = [part for field in job.to_dict().items() for part in field]
        return self._run(name, *values, *job_fields, new_ticket=job.id, **arguments)

    def _run(self, name, *values, **arguments):
        return self._script(args=[name, json.dumps(arguments), *values])


class SecondRelease(FirstRelease):
    RECORDED = STORED / "release-0.2.0"
    QUEUES = ("duewindow", "duewindow-2")
    READER = "0b0b0b0b0b0b"
    WORKER = f"ready:host:2:0b0b0b0b:reader={READER}"

    def submit(self, request, key=None, fingerprint=None, **more_fields):
        return super().submit(request, key, fingerprint, format=2, result_bytes=16_000, **more_fields)

    def _claim(self, held):
        ticket = secrets.token_hex(12)
        claimed = self._run("claim", lease_ms=LEASE_MS, reader=self.READER, new_ticket=ticket, **held)
        return claimed and {"id": claimed[0].decode(), "ticket": ticket}

    def _expired(self, swept):
        return swept[0]
