"""A revision on its way to a stored request: applied by the API at once, or by a worker at its turn."""

import json
import zlib
from dataclasses import asdict, dataclass, replace
from typing import Any, Self

from duewindow.model import Fault, InvalidInput, Limits, Request, Result, TooLarge, parse_revision
from duewindow.revising import revise
from duewindow.revising.next_request import bookkeeping_bytes
from duewindow.solvers.milp.fit import require_fit
from duewindow_worker.store.formats import Unreadable
from duewindow_worker.store.submission import NO_LIMITS, Submission, pack


def pack_within(revised: Request, limits: Limits, fingerprint: str) -> Submission:
    submission, limit = pack(revised, fingerprint=fingerprint), limits.max_body_bytes
    # Small revisions must not add up to any size, but whatever was accepted can be revised.
    if submission.size > limit and submission.size - bookkeeping_bytes(revised) > limit:
        detail = f"The revised request is larger than the limit of {limit:,} bytes."
        raise TooLarge([Fault(pointer="", detail=detail)])
    return submission


@dataclass(frozen=True)
class Pending:
    """A revision as JSON data, with the limits of the API that accepted it, which a worker does not know."""

    revision: Any
    limits: Limits
    memory_mb: int

    def applied_to(
        self, request: Request, result: Result, fingerprint: str = ""
    ) -> tuple[Request, Submission]:
        """Raises InvalidInput, with pointers into the revision."""
        revised = revise(request, result, self.revision, limits=self.limits)
        require_fit(revised, self.memory_mb)
        return revised, replace(pack_within(revised, self.limits, fingerprint), is_revision=True)

    def packed(self) -> bytes:
        return zlib.compress(json.dumps({**vars(self), "limits": asdict(self.limits)}).encode(), level=1)

    @classmethod
    def unpack(cls, packed: bytes) -> Self:
        stored = json.loads(zlib.decompress(packed))
        try:
            parse_revision(stored["revision"], NO_LIMITS)
            return cls(**stored | {"limits": Limits(**stored["limits"])})
        except (InvalidInput, TypeError):
            raise Unreadable from None
