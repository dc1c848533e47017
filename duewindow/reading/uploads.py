"""Tells a file's format from its content, reads it, and validates what it says."""

import os
import re
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path

from duewindow.analysis.advice import warnings_for
from duewindow.model import Fault, Instance, InvalidInput, Limits, Request, TooLarge, parse_request
from duewindow.model.values.timestamps import SECONDS_IN
from duewindow.reading.cicirello import is_cicirello, read_cicirello
from duewindow.reading.dat import read_dat
from duewindow.reading.grid.csv_file import csv_table
from duewindow.reading.grid.workbook import Workbook, is_workbook
from duewindow.reading.interpretation import Interpretation, RefusedTable
from duewindow.reading.json_file import read_json
from duewindow.reading.options import TABLE_OPTIONS, ReadingOptions, as_text, split_fields
from duewindow.reading.sequence import is_schedule, sequence_in
from duewindow.reading.source import Intake, Places, Upload, fault_at, in_job_order, refusal
from duewindow.reading.table import Table
from duewindow.reading.tables.settings import apply_options, apply_origin
from duewindow.reading.tables.sheets import tables_by_role, tables_for
from duewindow.reading.tables.steps import read_tables
from duewindow.reading.text import decode_text
from duewindow.reading.values.reader import TimeUnits, Values

SIDE_TABLES = ("setups", "downtime", "shifts", "lines", "campaigns")
FILE_PARTS = ("file", *SIDE_TABLES, "initial_sequence")

_Path = str | os.PathLike[str]
_DEFAULT_LIMITS = Limits()
_JSON_START = re.compile(r"\s*(\{|\[\s*[\[\]{\"\d])")
_DAT_START = re.compile(r"\s*\d+[ \t]*\n\s*\S+([ \t]+[-+.\d]+){5}\s")


@dataclass(frozen=True)
class Reading:
    """The request in a file, and what in the file is probably a mistake."""

    request: Request
    warnings: list[Fault]
    interpretation: Interpretation | None = None  # for tables
    _places: Places = field(default_factory=Places, repr=False)

    def locate(self, fault: Fault) -> Fault:
        """A fault or warning about the request, led by the sheet, row and column that it is about."""
        return self._places.locate(fault)

    def all_warnings(self) -> list[Fault]:
        """Those about the file, then those about the instance in it."""
        return [*self.warnings, *map(self.locate, warnings_for(self.request.instance))]


def read(
    path: _Path,
    *,
    setups: _Path | None = None,
    downtime: _Path | None = None,
    shifts: _Path | None = None,
    lines: _Path | None = None,
    campaigns: _Path | None = None,
    limits: Limits = _DEFAULT_LIMITS,
    **options: object,
) -> Instance:
    """The instance in a JSON, .dat, Cicirello, CSV or xlsx file.

    `options` are the reading options of docs/files.md, such as `time_zone` and `columns`. Raises
    InvalidInput with every fault found. What is only doubtful goes to Python's `warnings`.
    """
    if unknown := options.keys() - ReadingOptions.model_fields.keys():
        raise TypeError(f"read() got an unexpected keyword argument {min(unknown)!r}")
    paths = {
        "file": path,
        **dict(zip(SIDE_TABLES, (setups, downtime, shifts, lines, campaigns), strict=True)),
    }
    files = {part: load(path, limits) for part, path in paths.items() if path is not None}
    reading = read_upload(files, {name: as_text(value) for name, value in options.items()}, limits)
    for warning in reading.warnings:
        warnings.warn(warning.detail, stacklevel=2)
    return reading.request.instance


def load(path: _Path, limits: Limits) -> Upload:
    """A file from disk, read no further than it takes to see that it is too large."""
    with Path(path).open("rb") as file:
        return Upload(Path(path).name, file.read(limits.max_body_bytes + 1))


def read_upload(
    files: Mapping[str, Upload], fields: Mapping[str, str], limits: Limits = _DEFAULT_LIMITS
) -> Reading:
    """The request in some files, which are named as in FILE_PARTS.

    `fields` hold, as text, the request's other fields and the reading options.
    """
    require_sizes(files, limits)
    request_fields, options = split_fields(fields)
    intake = Intake()
    try:
        read_into(intake, files, options, limits)
        if earlier := files.get("initial_sequence"):
            order = intake.request["initial_sequence"] = sequence_in(earlier, limits, "/initial_sequence")
            if intake.interpretation:
                intake.interpretation.initial_sequence = order
        _fit_order_to_one_line(intake, options)
        intake.request |= request_fields
        return Reading(_validated(intake, limits), intake.warnings, intake.interpretation, intake.places)
    except InvalidInput as error:
        if intake.interpretation is None or isinstance(error, TooLarge):
            raise
        faults = dict.fromkeys([*error.faults, *intake.faults])
        raise RefusedTable(faults, intake.interpretation) from None


def require_sizes(files: Mapping[str, Upload], limits: Limits) -> None:
    for part, upload in files.items():
        if len(upload.content) > limits.max_body_bytes:
            detail = f"the file is larger than the limit of {limits.max_body_bytes:,} bytes"
            raise TooLarge([fault_at(upload.name, f"/{part}", detail)])


def read_into(intake: Intake, files: Mapping[str, Upload], options: ReadingOptions, limits: Limits) -> None:
    """What the files say, before the model has validated it."""
    file = files["file"]
    if is_workbook(file):
        tables = tables_by_role(Workbook(file, "/file", limits), intake)
    elif not _read_as_instance(
        text := decode_text(file, options.encoding, intake), file.name, intake, limits
    ):
        tables = {"jobs": [csv_table(text, file.name, "/file")]}
    else:
        _refuse_what_is_for_tables(files, options)
        _apply_to_instance(options, intake)
        return
    for role in filter(files.__contains__, SIDE_TABLES):
        if own := _side_tables(role, files[role], options, intake, limits):
            if is_schedule(own[0]):
                role = "schedule"
            elif held := [table for table in tables.get(role, ()) if not table.is_spare]:
                raise refusal(own[0].name, f"{held[0].name} holds {role} too; keep one of them", f"/{role}")
            tables[role] = own + tables.get(role, [])
    read_tables(tables, options, intake, limits)


def _fit_order_to_one_line(intake: Intake, options: ReadingOptions) -> None:
    """Yesterday's schedule may have lines where today's tables have only one."""
    order = intake.request.get("initial_sequence")
    if intake.interpretation and isinstance(order, dict) and "machines" not in intake.instance:
        intake.request["initial_sequence"] = order.get(options.line) or list(chain(*order.values()))


def _read_as_instance(text: str, name: str, intake: Intake, limits: Limits) -> bool:
    """Reads a file that holds a whole instance. False for a table."""
    suffix = Path(name).suffix.lower()
    if _JSON_START.match(text) or suffix == ".json":
        read_json(text, name, intake)
    elif is_cicirello(text):
        read_cicirello(text, name, intake, limits)
    elif _DAT_START.match(text) or suffix == ".dat":
        read_dat(text, name, intake, limits)
    else:
        return False
    return True


def _side_tables(
    role: str, file: Upload, options: ReadingOptions, intake: Intake, limits: Limits
) -> list[Table]:
    if is_workbook(file):
        return tables_for(role, Workbook(file, f"/{role}", limits))
    text = decode_text(file, options.encoding, intake, f"/{role}")
    if _JSON_START.match(text) and text.rstrip().endswith(("}", "]")):
        detail = f"this is JSON, which is read only as a whole instance; send the {role} as CSV or xlsx"
        raise refusal(file.name, detail, f"/{role}")
    return [csv_table(text, file.name, f"/{role}")]


def _refuse_what_is_for_tables(files: Mapping[str, Upload], options: ReadingOptions) -> None:
    name = files["file"].name
    for role in filter(files.__contains__, SIDE_TABLES):
        detail = f"{name} holds its own {role}; a {role} file goes with a table of jobs"
        raise refusal(files[role].name, detail, f"/{role}")
    for option in filter(options.model_fields_set.__contains__, TABLE_OPTIONS):
        raise refusal(name, f"this is no table, so the option {option} does not apply to it", f"/{option}")


def _apply_to_instance(options: ReadingOptions, intake: Intake) -> None:
    if isinstance(intake.request["instance"], dict):
        own_unit = str(intake.instance.get("time_unit"))
        unit = options.time_unit or (own_unit if own_unit in SECONDS_IN else None)
        values = Values(options, TimeUnits(unit, unit), intake)
        apply_origin(values)
        apply_options(values)


def _validated(intake: Intake, limits: Limits) -> Request:
    """The request, or the readers' faults and the model's in one list."""
    try:
        request = parse_request(intake.request, limits)
    except InvalidInput as error:
        faults = [intake.places.locate(fault) for fault in error.faults if not intake.may_have_caused(fault)]
        raise (InvalidInput if intake.faults else type(error))(in_job_order(intake.faults + faults)) from None
    if intake.faults:
        raise InvalidInput(intake.faults)
    return request
