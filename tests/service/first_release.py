"""Plays the API and the workers of release 0.1.0 on a real Redis, with that release's own script."""

import hashlib
import json
import secrets
from pathlib import Path

from rq import Queue
from rq.serializers import JSONSerializer

from duewindow.model import parse_request
from duewindow_worker.store.solves import owner_as_stored
from duewindow_worker.store.submission import pack

RECORDED = Path(__file__).parent / "stored" / "release-0.1.0"
LEASE_MS = 60_000


class FirstRelease:
    def __init__(self, database, owner):
        self._redis, self._owner = database.redis, owner_as_stored(owner)
        self._queue = Queue("duewindow", connection=self._redis, serializer=JSONSerializer)
        self._script = self._redis.register_script((RECORDED / "transitions.lua").read_text())

    def submit(self, request, key=None, fingerprint=None):
        submission, solve_id = pack(parse_request(request)), secrets.token_hex(12)
        names = ("size", "formulation", "time_limit", "callback_url")
        fields = {name: value for name in names if (value := getattr(submission, name))}
        fields |= {
            "id": solve_id,
            "owner": self._owner,
            "fingerprint": fingerprint or submission.fingerprints[0],
        }
        if key:
            fields["idempotency_key"] = hashlib.sha256(key.encode()).hexdigest()[:32]
        limits = {"max_queued": 1000, "max_queued_bytes": 2**30}
        self._run_with_ticket(
            "submit", solve_id, submission.packed, fields=fields, answer_with=["id"], **limits
        )
        return solve_id

    def take(self):
        """Returns the id and the ticket of the solve that a worker would run, if there is one."""
        taken = Queue.dequeue_any([self._queue], None, connection=self._redis, serializer=JSONSerializer)
        held = taken and {"id": taken[0].args[0], "ticket": taken[0].id}
        return held if held and self._run("claim", lease_ms=LEASE_MS, **held) else None

    def fail(self, held):
        self._run("fail", cause="The solver was out of order.", **held)

    def cancel(self, solve_id):
        self._run("cancel", id=solve_id, owner=self._owner, at_once=True)

    def delete(self, solve_id):
        self._run("delete", id=solve_id, owner=self._owner)

    def announce_worker(self):
        self._run("announce", worker="ready:host:1:0a0a0a0a", lease_ms=LEASE_MS)

    def sweep(self):
        """With leases of no length, so that it takes at once whatever it would take."""
        for solve_id, ticket in self._run("sweep", lease_ms=0, keep_ms=10**9):
            held = {"id": solve_id.decode(), "ticket": ticket.decode()}
            self._run_with_ticket("release", held["id"], cause="lost", max_attempts=3, **held)

    def _run_with_ticket(self, name, solve_id, *values, **arguments):
        job = self._queue.create_job("worker.attempt.run_attempt", args=[solve_id])
        job_fields = [part for field in job.to_dict().items() for part in field]
        return self._run(name, *values, *job_fields, new_ticket=job.id, **arguments)

    def _run(self, name, *values, **arguments):
        return self._script(args=[name, json.dumps(arguments), *values])
