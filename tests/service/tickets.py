"""Takes work from the RQ queue as a worker does."""

from rq import Queue
from rq.serializers import JSONSerializer

from duewindow_worker.store.database import QUEUE_NAME
from duewindow_worker.store.leases import Lease


def take_ticket(database):
    queues = [Queue(QUEUE_NAME, connection=database.redis)]
    job, _ = Queue.dequeue_any(queues, None, connection=database.redis, serializer=JSONSerializer)
    return job.args[0], job.id


def take(database):
    return Lease.claim(database, *take_ticket(database))
