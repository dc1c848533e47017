"""Receives a request's body, as JSON or as a form, and no more of it than the limit allows."""

from collections.abc import AsyncGenerator
from dataclasses import dataclass

from fastapi import Request
from starlette.datastructures import FormData
from starlette.formparsers import MultiPartException, MultiPartParser

from app.api.problems import Refusal
from duewindow.formats import Upload
from duewindow.formats.tables.workbook import is_workbook
from duewindow.model import Fault, InvalidInput
from duewindow.model.faults import pointer_to

_FILE_PARTS = ("file", "setups")


@dataclass(frozen=True)
class Form:
    file: Upload
    setups: Upload | None
    fields: dict[str, str]


def text_size(body: bytes | Form) -> int | None:
    """How much there is to read, or None for a workbook, which may unpack to any size."""
    if isinstance(body, bytes):
        return len(body)
    uploads = [body.file, body.setups] if body.setups else [body.file]
    if any(map(is_workbook, uploads)):
        return None
    return sum(len(upload.content) for upload in uploads) + sum(map(len, body.fields.values()))


async def receive_json_or_form(request: Request, limit: int) -> bytes | Form:
    """Anything but multipart is taken for JSON, since `curl -d` calls it a form."""
    if not request.headers.get("content-type", "").lower().startswith("multipart/form-data"):
        return await receive_json(request, limit)
    parser = MultiPartParser(
        request.headers, _chunks(request, limit), max_files=64, max_fields=64, max_part_size=limit
    )
    try:
        parts = await parser.parse()
    except (MultiPartException, ValueError) as error:
        raise InvalidInput([Fault(pointer="", detail=f"The multipart body is broken: {error}")]) from None
    try:
        return await _form(parts)
    finally:
        await parts.close()


async def receive_json(request: Request, limit: int) -> bytes:
    return b"".join([chunk async for chunk in _chunks(request, limit)])


async def _chunks(request: Request, limit: int) -> AsyncGenerator[bytes]:
    fault = Fault(pointer="", detail=f"The body is larger than the limit of {limit:,} bytes.")
    # On a connection that stays open, the server would read the rest of the body to discard it.
    too_large = Refusal(413, fault.detail, [fault], {"Connection": "close"})
    if int(request.headers.get("content-length", 0)) > limit:
        raise too_large
    received = 0
    async for chunk in request.stream():
        received += len(chunk)
        if received > limit:
            raise too_large
        yield chunk


async def _form(parts: FormData) -> Form:
    uploads, fields, faults = {}, {}, []
    for name, part in parts.items():
        if len(parts.getlist(name)) > 1:
            faults.append(Fault(pointer=pointer_to((name,)), detail="This part is given more than once."))
        elif name not in _FILE_PARTS:
            fields[name] = part if isinstance(part, str) else (await part.read()).decode(errors="replace")
        elif isinstance(part, str):
            if part:
                uploads[name] = Upload(name, part.encode(errors="replace"))
        elif part.filename or part.size:  # A browser sends an empty part where no file was chosen.
            uploads[name] = Upload(part.filename or name, await part.read())
    if "file" not in uploads and len(parts.getlist("file")) < 2:
        faults.append(Fault(pointer="/file", detail="The form needs a part named file, with the jobs."))
    if faults:
        raise InvalidInput(faults)
    return Form(uploads["file"], uploads.get("setups"), fields)
