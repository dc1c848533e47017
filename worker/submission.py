"""A valid request in the form in which it is stored, and back."""

import hashlib
import json
import sys
import zlib
from dataclasses import dataclass

from pydantic_core import to_json

from duewindow.model import Limits, Request, parse_request

# What was accepted once stays readable when the operator lowers a limit.
_NO_LIMITS = Limits(max_jobs=sys.maxsize, max_body_bytes=sys.maxsize, max_time_limit=sys.maxsize)


@dataclass(frozen=True)
class Submission:
    packed: bytes
    size: int
    fingerprint: str
    name: str | None
    formulation: str
    time_limit: float
    callback_url: str | None


def pack(request: Request) -> Submission:
    document = request.model_dump(mode="json", exclude_unset=True)
    text = to_json(document)
    return Submission(
        packed=zlib.compress(text, level=1),
        size=len(text),
        # Sorted, so that a repeat counts as the same however its client orders and spaces the fields.
        fingerprint=hashlib.sha256(json.dumps(document, sort_keys=True).encode()).hexdigest(),
        name=request.instance.name,
        formulation=request.formulation,
        time_limit=request.time_limit,
        callback_url=request.callback_url,
    )


def unpack_json(packed: bytes) -> bytes:
    return zlib.decompress(packed)


def unpack(packed: bytes) -> Request:
    return parse_request(json.loads(unpack_json(packed)), _NO_LIMITS)
