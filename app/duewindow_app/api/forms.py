"""Reads a multipart body into its files and its other fields."""

from collections.abc import AsyncGenerator, Mapping
from dataclasses import dataclass

from starlette.datastructures import FormData, Headers
from starlette.formparsers import MultiPartException, MultiPartParser

from duewindow.books import BOOK_PARTS
from duewindow.model import Fault, InvalidInput
from duewindow.model.faults import pointer_to
from duewindow.reading import FILE_PARTS, Upload
from duewindow.reading.grid.workbook import is_workbook

_MAX_PARTS = 64

# For each part that holds a file, the name under which it is read. The first is required.
FileParts = Mapping[str, str]
OF_A_SOLVE: FileParts = {name: name for name in FILE_PARTS}
OF_A_REVISION: FileParts = {name: name for name in BOOK_PARTS} | {"file": "orders"}


@dataclass(frozen=True)
class Form:
    files: dict[str, Upload]
    fields: dict[str, str]

    @property
    def text_size(self) -> int | None:
        """How much there is to read, or None for a workbook, which may unpack to any size."""
        uploads = self.files.values()
        if any(map(is_workbook, uploads)):
            return None
        return sum(len(upload.content) for upload in uploads) + sum(map(len, self.fields.values()))


class _Parser(MultiPartParser):
    """Starlette's own takes a body that breaks off for a whole one, and drops its last part."""

    spool_max_size = 0  # No file goes to disk, which may be full.
    is_complete = False

    def on_end(self) -> None:
        self.is_complete = True


async def read_form(headers: Headers, chunks: AsyncGenerator[bytes], limit: int, files: FileParts) -> Form:
    parser = _Parser(headers, chunks, max_files=_MAX_PARTS, max_fields=_MAX_PARTS, max_part_size=limit)
    try:
        parts = await parser.parse()
    except (MultiPartException, ValueError) as error:
        raise _broken(str(error)) from None
    try:
        if not parser.is_complete:
            raise _broken("it ends before its closing boundary.")
        return await _form(parts, files)
    finally:
        await parts.close()


def _broken(how: str) -> InvalidInput:
    return InvalidInput([Fault(pointer="", detail=f"The multipart body is broken: {how}")])


async def _form(parts: FormData, files: FileParts) -> Form:
    uploads, fields, faults = {}, {}, []
    for name, part in parts.items():
        if len(parts.getlist(name)) > 1 or files.get(name) in uploads:
            faults.append(Fault(pointer=pointer_to((name,)), detail="This part is given more than once."))
        elif name not in files:
            fields[name] = part if isinstance(part, str) else (await part.read()).decode(errors="replace")
        elif isinstance(part, str):
            if part.strip():
                uploads[files[name]] = Upload(name, part.encode(errors="replace"))
        elif part.filename or part.size:  # A browser sends an empty part where no file was chosen.
            uploads[files[name]] = Upload(part.filename or name, await part.read())
    if (main := next(iter(files))) not in uploads and len(parts.getlist(main)) < 2:
        faults.append(Fault(pointer=f"/{main}", detail=f"The form needs a part named {main}, with the jobs."))
    if faults:
        raise InvalidInput(faults)
    return Form(uploads, fields)
