"""From a file, its answers and the plan's request to a revision."""

import os
import re
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from duewindow.books.answers import BOOK_OPTIONS, split_fields
from duewindow.books.conversion import Fields
from duewindow.books.drafting import draft_revision, known_plan
from duewindow.model import Fault, InvalidInput, Limits, Request, TooLarge, parse_request
from duewindow.model.limits import ALREADY_ADMITTED
from duewindow.reading import Interpretation, RefusedTable, Upload
from duewindow.reading.options import ReadingOptions, as_text
from duewindow.reading.source import Intake, Places, in_job_order
from duewindow.reading.uploads import SIDE_TABLES, load, read_into, require_sizes
from duewindow.revising.next_request import Revised

BOOK_PARTS = ("orders", *SIDE_TABLES)

_Path = str | os.PathLike[str]
_DEFAULT_LIMITS = Limits()
_ORDER = re.compile(r"^/(instance/jobs|file)\b")
_JOB = re.compile(r"/instance/jobs/(\d+)")


@dataclass(frozen=True)
class Book:
    """A revision that was read from a file, and what in the file is probably a mistake."""

    revision: Fields  # as JSON data
    warnings: list[Fault]
    interpretation: Interpretation | None  # for tables
    _places: Places = field(repr=False)  # by pointers into the revision

    @contextmanager
    def locating_faults(self) -> Iterator[None]:
        """Leads each fault of the revision by the sheet, row and column that it is about."""
        try:
            yield
        except InvalidInput as error:
            raise _refusal(error, list(map(self._places.locate, error.faults)), self.interpretation) from None

    def all_warnings(self, revised: Revised) -> list[Fault]:
        """Those about the file, then those of `preview`, each led by its order's row."""
        positions = {order["id"]: k for k, order in enumerate(self.revision["orders"])}

        def locate(warning: Fault) -> Fault:
            job = _JOB.match(warning.pointer)
            if job is None or (k := positions.get(revised.request.instance.jobs[int(job[1])].id)) is None:
                return self._places.locate(warning) if warning.pointer.startswith("/orders") else warning
            in_book = warning.at(f"/orders/{k}{warning.pointer[job.end() :]}")
            return self._places.locate(in_book).at(warning.pointer)

        return [*self.warnings, *map(locate, revised.warnings)]


def read_orders(
    path: _Path,
    request: Request | Mapping[str, Any],
    *,
    now: float | str | None = None,
    setups: _Path | None = None,
    downtime: _Path | None = None,
    shifts: _Path | None = None,
    lines: _Path | None = None,
    campaigns: _Path | None = None,
    limits: Limits = _DEFAULT_LIMITS,
    **options: object,
) -> Fields:
    """The revision that brings the plan of `request` up to date with the open orders in a file.

    `options` are those of `read`, and `like`, `time_zero` and `ignore`. Raises InvalidInput with every
    fault found. What is only doubtful goes to Python's `warnings`.
    """
    if unknown := options.keys() - {*ReadingOptions.model_fields, *BOOK_OPTIONS}:
        raise TypeError(f"read_orders() got an unexpected keyword argument {min(unknown)!r}")
    paths = dict(zip(BOOK_PARTS, (path, setups, downtime, shifts, lines, campaigns), strict=True))
    files = {part: load(path, limits) for part, path in paths.items() if path is not None}
    plan = request if isinstance(request, Request) else parse_request(request, ALREADY_ADMITTED)
    fields = {name: as_text(value) for name, value in (options | {"now": now}).items()}
    book = read_book(files, fields, plan, limits)
    for warning in book.warnings:
        warnings.warn(warning.detail, stacklevel=2)
    return book.revision


def read_book(
    files: Mapping[str, Upload],
    fields: Mapping[str, str],
    plan: Request,
    limits: Limits = _DEFAULT_LIMITS,
    revision: Mapping[str, Any] | None = None,
) -> Book:
    """`files` are named as in BOOK_PARTS.

    `fields` hold, as text, the answers and the revision's other fields. Those in `revision` win.
    """
    require_sizes(files, limits)
    given, answers = split_fields(fields)
    known = known_plan(plan, answers.ignore)
    intake = Intake(plan=known)
    intake.places.values["/instance/jobs"] = files["orders"].name
    try:
        read_into(intake, {"file": files["orders"], **files}, answers.reading, limits)
        made = draft_revision(given | dict(revision or {}), answers, plan, known, intake, limits)
    except InvalidInput as error:
        faults = in_job_order(list(dict.fromkeys([*error.faults, *intake.faults])))
        raise _refusal(error, list(map(_in_revision, faults)), _interpretation(intake, plan)) from None
    places = Places(
        {_ORDER.sub("/orders", pointer): place for pointer, place in intake.places.values.items()}
    )
    return Book(made, list(map(_in_revision, intake.warnings)), _interpretation(intake, plan), places)


def _in_revision(fault: Fault) -> Fault:
    return fault.at(_ORDER.sub("/orders", fault.pointer))


def _interpretation(intake: Intake, plan: Request) -> Interpretation | None:
    """With the questions that came up after the tables were read, and the units that they end up in."""
    if intake.interpretation is None:
        return None
    changes: Fields = {"questions": sorted(intake.questions, key=lambda question: not question.required)}
    changes["questions"] = [type(each).model_validate(each.model_dump()) for each in changes["questions"]]
    if unit := plan.instance.time_unit:
        changes |= {"time_unit": unit, "cost_per": plan.instance.cost_per or unit}
    return intake.interpretation.model_copy(update=changes)


def _refusal(error: InvalidInput, faults: list[Fault], reading: Interpretation | None) -> InvalidInput:
    if isinstance(error, TooLarge):
        return TooLarge(faults)
    return RefusedTable(faults, reading) if reading else InvalidInput(faults)
