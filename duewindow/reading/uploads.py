"""Tells a file's format from its content, reads it, and validates what it says."""

import os
import re
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from duewindow.analysis.advice import warnings_for
from duewindow.model import Fault, Instance, InvalidInput, Limits, Request, TooLarge, parse_request
from duewindow.reading.cells.values import Values
from duewindow.reading.cicirello import is_cicirello, read_cicirello
from duewindow.reading.dat import read_dat
from duewindow.reading.grid.csv_file import csv_table
from duewindow.reading.grid.workbook import Workbook, is_workbook
from duewindow.reading.json_file import read_json
from duewindow.reading.options import ReadingOptions, split_fields
from duewindow.reading.source import Draft, Places, Upload, fault_at, in_job_order, refusal
from duewindow.reading.tables.machine import apply_options
from duewindow.reading.tables.plan import read_plan
from duewindow.reading.tables.sheets import tables_by_role
from duewindow.reading.text import decode_text

_DEFAULT_LIMITS = Limits()
_JSON_START = re.compile(r"\s*(\{|\[\s*[\[\]{\"\d])")
_DAT_START = re.compile(r"\s*\d+[ \t]*\n\s*\S+([ \t]+[-+.\d]+){5}\s")


@dataclass(frozen=True)
class Reading:
    """The request in a file, and what in the file is probably a mistake."""

    request: Request
    warnings: list[Fault]
    _places: Places = field(default_factory=Places, repr=False)

    def locate(self, fault: Fault) -> Fault:
        """A fault or warning about the request, led by the sheet, row and column that it is about."""
        return self._places.locate(fault)

    def all_warnings(self) -> list[Fault]:
        """Those about the file, then those about the plan in it."""
        return [*self.warnings, *map(self.locate, warnings_for(self.request.instance))]


def read(
    path: str | os.PathLike[str],
    *,
    setups: str | os.PathLike[str] | None = None,
    limits: Limits = _DEFAULT_LIMITS,
    **options: object,
) -> Instance:
    """The instance in a JSON, .dat, Cicirello, CSV or xlsx file.

    `options` are the reading options of docs/files.md, such as `time_zone` and `decimal`. Raises
    InvalidInput with every fault found. What is only doubtful goes to Python's `warnings`.
    """
    if unknown := options.keys() - ReadingOptions.model_fields.keys():
        raise TypeError(f"read() got an unexpected keyword argument {min(unknown)!r}")
    fields = {name: str(value) for name, value in options.items() if value is not None}
    reading = read_upload(
        load(path, limits), None if setups is None else load(setups, limits), fields, limits
    )
    for warning in reading.warnings:
        warnings.warn(warning.detail, stacklevel=2)
    return reading.request.instance


def load(path: str | os.PathLike[str], limits: Limits) -> Upload:
    """A file from disk, read no further than it takes to see that it is too large."""
    with Path(path).open("rb") as file:
        return Upload(Path(path).name, file.read(limits.max_body_bytes + 1))


def read_upload(
    file: Upload, setups: Upload | None, fields: Mapping[str, str], limits: Limits = _DEFAULT_LIMITS
) -> Reading:
    """The request in a file. `fields` hold, as text, the request's other fields and the reading options."""
    for upload, pointer in ((file, "/file"), (setups, "/setups")):
        if upload and len(upload.content) > limits.max_body_bytes:
            detail = f"the file is larger than the limit of {limits.max_body_bytes:,} bytes"
            raise TooLarge([fault_at(upload.name, pointer, detail)])
    request_fields, options = split_fields(fields)
    draft = Draft()
    _read_into(draft, file, setups, options, limits)
    draft.request |= request_fields
    return Reading(_validated(draft, limits), draft.warnings, draft.places)


def _read_into(
    draft: Draft, file: Upload, setups: Upload | None, options: ReadingOptions, limits: Limits
) -> None:
    if is_workbook(file):
        read_plan(tables_by_role(Workbook(file, "/file", limits), draft), setups, options, draft, limits)
        return
    text = decode_text(file, options.encoding, draft)
    suffix = Path(file.name).suffix.lower()
    if _JSON_START.match(text) or suffix == ".json":
        read_json(text, file.name, draft)
    elif is_cicirello(text):
        read_cicirello(text, file.name, draft, limits)
    elif _DAT_START.match(text) or suffix == ".dat":
        read_dat(text, file.name, draft, limits)
    else:
        read_plan({"jobs": csv_table(text, file.name, "/file")}, setups, options, draft, limits)
        return
    if setups:
        detail = f"{file.name} holds its own setups; a setups file goes with a table of jobs"
        raise refusal(setups.name, detail, "/setups")
    apply_options(Values(options, draft))


def _validated(draft: Draft, limits: Limits) -> Request:
    """The request, or the readers' faults and the model's in one list."""
    try:
        request = parse_request(draft.request, limits)
    except InvalidInput as error:
        faults = [draft.places.locate(fault) for fault in error.faults if not draft.may_have_caused(fault)]
        raise (InvalidInput if draft.faults else type(error))(in_job_order(draft.faults + faults)) from None
    if draft.faults:
        raise InvalidInput(draft.faults)
    return request
