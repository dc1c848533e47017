"""The request of an attempt. For a revision that waited for its turn, it is made now."""

from duewindow.model import Fault, InvalidInput, Request
from duewindow_worker.store.leases import Lease
from duewindow_worker.store.records import read_result
from duewindow_worker.store.revisions import Pending
from duewindow_worker.store.solves import (
    NoSuchSolve,
    NotApplied,
    read_packed_request,
    read_revision,
    read_solve,
)
from duewindow_worker.store.submission import unpack


class NotApplicable(Exception):  # noqa: N818
    def __init__(self, reason: str, faults: list[Fault]) -> None:
        super().__init__(reason)
        self.reason, self.faults = reason, faults


def request_of(lease: Lease) -> Request:
    try:
        return unpack(read_packed_request(lease.database, lease.solve_id))
    except NotApplied:
        return _applied(lease)


def _applied(lease: Lease) -> Request:
    parent_id, packed = read_revision(lease.database, lease.solve_id)
    pending = Pending.unpack(packed)
    try:
        result = read_result(read_solve(lease.database, parent_id).result or b"")
        request, submission = pending.applied_to(
            unpack(read_packed_request(lease.database, parent_id)), result
        )
    except NoSuchSolve:  # An API of an earlier release does not know that it must keep it.
        raise NotApplicable("The solve in force has been deleted.", []) from None
    except InvalidInput as error:
        reason = f"It cannot be applied to the version in force. {error.faults[0].detail}"
        raise NotApplicable(reason, error.faults) from None
    lease.save_request(submission)
    return request
