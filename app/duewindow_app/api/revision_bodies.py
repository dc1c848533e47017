"""The body of a revision: JSON, or a form with the book of orders as a file."""

import hashlib
import re
from contextlib import AbstractContextManager, nullcontext
from typing import Any, NamedTuple

from duewindow.books import Book, read_book
from duewindow.model import Limits, Request
from duewindow.reading import decode_json
from duewindow.reading.options import TRUTHS
from duewindow_app.api.forms import Form

Body = bytes | Form

_JSON_LIST = re.compile(rb"\s*\[\s*[{\]]")  # The part downtime holds a table, or the revision's own field.


class Sent(NamedTuple):
    revision: Any  # as JSON data
    original: object  # as `as_sent` gives it
    book: Book | None = None

    def locating_faults(self) -> AbstractContextManager[None]:
        return self.book.locating_faults() if self.book else nullcontext()


def read_revision(body: Body, parent: Request, limits: Limits) -> Sent:
    if not isinstance(body, Form):
        revision = _json_in(body)
        return Sent(revision, revision)
    fields = dict(body.fields)
    release = fields.pop("release", "").strip()  # This is the service's field, and not the library's.
    files = dict(body.files)
    if "downtime" in files and _JSON_LIST.match(files["downtime"].content):
        fields["downtime"] = files.pop("downtime").content.decode(errors="replace")
    book = read_book(files, fields, parent, limits)
    own = {"release": TRUTHS.get(release.lower(), release)} if release else {}
    return Sent(book.revision | own, as_sent(body), book)


def as_sent(body: Body) -> object:
    """What a repeat must share. The revision that a file makes would change with the plan."""
    if not isinstance(body, Form):
        return _json_in(body)
    digests = {part: hashlib.sha256(upload.content).hexdigest() for part, upload in body.files.items()}
    return ["form", digests, {name: text.strip() for name, text in body.fields.items() if text.strip()}]


def _json_in(body: bytes) -> Any:
    """Every field is optional, and so is the body."""
    return decode_json(body or b"{}")
