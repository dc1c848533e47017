"""Plays the API and the workers on a real store, one step at a time."""

from rq import Queue
from rq.serializers import JSONSerializer

from duewindow.model import parse_request
from duewindow_worker.store.database import QUEUE_NAMES
from duewindow_worker.store.leases import Lease
from duewindow_worker.store.submission import pack
from duewindow_worker.store.sweeping import sweep
from tests.service.samples import TINY


def submit(store, key=None, request=TINY):
    return store.submit(pack(parse_request(request)), key)[1].summary.id


def run_out(database, solve_id):
    for leases in ("duewindow:leases", "duewindow:leases-2", "duewindow:leases-3"):
        database.redis.zadd(leases, {solve_id: 0}, xx=True)
    sweep(database)


def take_ticket(database):
    queues = [Queue(name, connection=database.redis) for name in QUEUE_NAMES]
    job, _ = Queue.dequeue_any(queues, None, connection=database.redis, serializer=JSONSerializer)
    return job.args[0], job.id


def take(database):
    return Lease.claim(database, *take_ticket(database))
