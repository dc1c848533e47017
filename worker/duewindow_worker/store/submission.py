"""A valid request in the form in which it is stored, and back."""

import hashlib
import json
import sys
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from pydantic_core import from_json, to_json

from duewindow.model import InvalidInput, Limits, Request, parse_request
from duewindow_worker.store.formats import Unreadable, format_of

# What was accepted once stays readable when the operator lowers a limit.
NO_LIMITS = Limits(max_jobs=sys.maxsize, max_body_bytes=sys.maxsize, max_time_limit=sys.maxsize)
_PIECE_BYTES = 2**20
_ROW_BYTES = 600  # a row with timestamps and long figures
_BYTES_BESIDE_ROWS = 12_000  # the progress, the totals and the stored fields


@dataclass(frozen=True)
class Submission:
    packed: bytes
    format: int
    size: int
    result_bytes: int  # what to keep free in Redis until the solve has ended
    fingerprints: list[str]  # its own, then any that an earlier release made of the same submission
    name: str | None
    formulation: str
    time_limit: float
    callback_url: str | None
    parent: str | None = None
    is_revision: bool = False  # Otherwise it is a whole request, which takes nothing from its parent.
    grandparent: str | None = None  # the parent's parent when the revision was made of it
    plan: str | None = None
    # The rest is for a revision that the service is to release.
    revision: bytes | None = None
    applies_to: str | None = None  # the id of the version from which `packed` was made, if it has been
    own_time_limit: float | None = None


def pack(request: Request, *, is_upload: bool = False, fingerprint: str | None = None) -> Submission:
    document = request.model_dump(mode="json", exclude_unset=True)
    text, documents = to_json(document), [document]
    if is_upload and request.instance.time_zone:  # Release 0.1.0 read the option, but did not keep it.
        instance = {name: value for name, value in document["instance"].items() if name != "time_zone"}
        documents.append({**document, "instance": instance})
    return Submission(
        packed=zlib.compress(text, level=1),
        format=format_of(document),
        size=len(text),
        result_bytes=_result_bytes(request),
        fingerprints=[fingerprint] if fingerprint is not None else [_fingerprint(each) for each in documents],
        name=request.instance.name,
        formulation=request.formulation,
        time_limit=request.time_limit,
        callback_url=request.callback_url,
    )


def child_fingerprint(parent: str, sent: object) -> str:
    """Of what was sent, as the request that a revision makes changes with the parent's best schedule."""
    return _fingerprint({"parent": parent, "sent": sent})


def was_sent_whole(packed: bytes, parent: str, fingerprint: str) -> bool:
    """For a solve of release 0.2.0, where only the fingerprint tells a revision from a whole request."""
    return fingerprint == child_fingerprint(parent, _fingerprint(json.loads(zlib.decompress(packed))))


def _fingerprint(document: dict[str, Any]) -> str:
    """Of the given fields only, so that new defaults change nothing, and whatever their order and spacing."""
    return hashlib.sha256(json.dumps(document, sort_keys=True).encode()).hexdigest()


def _result_bytes(request: Request) -> int:
    jobs = request.instance.jobs
    own_text = len(to_json([(job.id, job.metadata) for job in jobs]))
    if request.instance.has_setup_reasons:  # A job's values may be named in its own setup and in the next.
        own_text += 2 * len(to_json([(job.family, job.attributes) for job in jobs]))
    if request.question:  # The answer repeats the revision, and may name each job in four lists.
        own_text += len(to_json([request.question, [job.id * 4 for job in jobs]])) + _ROW_BYTES * len(jobs)
    return bytes_for_result(len(jobs), own_text)


def bytes_for_result(rows: int, own_text_bytes: int) -> int:
    # Redis rounds a large value up by as much as a quarter.
    return (_BYTES_BESIDE_ROWS + _ROW_BYTES * rows + own_text_bytes) * 5 // 4


def unpack(packed: bytes) -> Request:
    try:
        return parse_request(from_json(zlib.decompress(packed)), NO_LIMITS)
    except InvalidInput:
        raise Unreadable from None


def json_pieces(packed: bytes) -> Iterator[bytes]:
    """The request as JSON, a piece at a time, so that a slow reader holds little memory."""
    inflater = zlib.decompressobj()
    while piece := inflater.decompress(packed, _PIECE_BYTES):
        yield piece
        packed = inflater.unconsumed_tail


def is_whole(packed: bytes) -> bool:
    """Every release has packed requests with zlib, which ends with a checksum."""
    inflater = zlib.decompressobj()
    try:
        while inflater.decompress(packed, _PIECE_BYTES):
            packed = inflater.unconsumed_tail
    except zlib.error:
        return False
    return inflater.eof
