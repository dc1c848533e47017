"""The arguments that name an instance's files and say how to read them."""

import dataclasses
import inspect
import math
import os
import re
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TypeVar

import typer

from duewindow_app.cli.interpretation import print_interpretation
from duewindow_app.cli.terminal import CommandError, warn_of

if TYPE_CHECKING:
    from duewindow.model import Limits
    from duewindow.reading import Reading, Upload

Command = TypeVar("Command", bound=Callable[..., None])

File = Annotated[
    Path,
    typer.Argument(
        metavar="FILE", help="JSON, CSV, xlsx, .dat or Cicirello's format; - reads standard input."
    ),
]
Setups = Annotated[Path | None, typer.Option(metavar="FILE", help="The setups for a table of jobs.")]

_SIDE_TABLES = ("downtime", "shifts", "lines", "campaigns")
_READING_OPTIONS = {
    "downtime": ("FILE", "The stops for a table of jobs."),
    "shifts": ("FILE", "The weekly or dated shifts for a table of jobs."),
    "lines": ("FILE", "The lines for a table of jobs."),
    "campaigns": ("FILE", "The resets and their limits for a table of jobs."),
    "answers": ("FILE", "Any of the options below as one JSON object, as the page saves them."),
    "origin": ("DATE", "The instant of time 0, such as '2026-03-02 06:00'."),
    "time_unit": ("UNIT", "second, minute or hour."),
    "time_zone": ("ZONE", "The zone of dates without an offset, such as Europe/Lisbon."),
    "date_order": ("ORDER", "dmy or mdy, for 03/04/2026."),
    "time_of_day": ("HH:MM", "When a due date without a time falls due."),
    "repeated_time": ("WHICH", "first or second, where the clocks go back."),
    "decimal": ("MARK", "point or comma, for 1.234."),
    "encoding": ("NAME", "The code page of a file that is not Unicode, such as cp1250."),
    "available_from": ("TIME", "When the machine opens."),
    "initial_family": ("FAMILY", "What the machine is set up for."),
    "name": ("TEXT", "The plan's name."),
    "columns": ("JSON", 'What columns hold, as in \'{"Run": "processing_time"}\'.'),
    "setup_columns": ("JSON", "The same for the setups."),
    "downtime_columns": ("JSON", "The same for the downtime."),
    "shift_columns": ("JSON", "The same for the shifts."),
    "line_columns": ("JSON", "The same for the lines."),
    "campaign_columns": ("JSON", "The same for the campaigns."),
    "id_columns": ("LIST", "The headings that make up an id, where an order has several rows."),
    "attributes": ("JSON", 'The column that a rule means, as in \'{"width": "Breite"}\'.'),
    "initial_attributes": ("JSON", "What the lines are set up for, as in '{\"width\": 1500}'."),
    "blank_from": ("WHAT", "any or above, for a setup whose first side is blank."),
    "blank_line": ("WHAT", "any or above, for an order whose line is blank."),
    "earliness_cost": ("COST", "For jobs that have none: 5, 500/day, or JSON by priority."),
    "tardiness_cost": ("COST", "The same for being late."),
    "cost_per": ("UNIT", "second, minute, hour or day, for costs that do not say."),
    "rate": ("RATE", "The quantity made in an hour: 48, or JSON by material."),
    "statuses": ("LIST", "The statuses to plan, between commas."),
    "other_statuses": ("LIST", "The statuses that count in the other tables."),
    "date_words": ("JSON", 'What words mean in place of dates, as in \'{"ASAP": "start"}\'.'),
    "due_weekday": ("DAY", "mon to sun: when an order is due in its calendar week."),
    "pausable": ("YES|NO", "Whether orders may pause while their line is closed."),
    "breaks": ("JSON", "Which rows of shifts are breaks, as in '{\"Tea\": true}'."),
    "line": ("NAME", "The one line to plan, each for all side by side, or * for all rows on one."),
    "shift_length": ("HOURS", "For a cost, rate or duration that counts in shifts."),
    "last_day": ("STATE", "closed or open: the date on which a stop ends."),
    "move_cost": ("COST", "For moving a job from its planned end, such as 20/h."),
    "move_tolerance": ("TIME", "How far a job may move at no cost."),
    "setup_time_cost": ("COST", "For the time that setups take, such as 90/h."),
    "setup_time_mode": ("MODE", "sum or longest: how the setup times of several attributes combine."),
    "finish_cost": ("COST", "For the time until a line's last job ends."),
}


def with_reading_options(command: Command) -> Command:
    """Declares each reading option as a flag of a command that takes them as `**reading_options`.

    A parameter of the command's own takes the place of the option of its name.
    """
    signature = inspect.signature(command)
    *own, _ = signature.parameters.values()
    flags = [
        inspect.Parameter(
            name,
            inspect.Parameter.KEYWORD_ONLY,
            default=None,
            annotation=Annotated[
                str | None,
                typer.Option(f"--{name.replace('_', '-')}", metavar=metavar, help=text),
            ],
        )
        for name, (metavar, text) in _READING_OPTIONS.items()
        if name not in signature.parameters
    ]
    command.__signature__ = signature.replace(parameters=[*own, *flags])  # type: ignore[attr-defined]
    return command


def read_request(
    file: Path, setups: Path | None, fields: Mapping[str, object], *, for_service: bool = False
) -> "Reading":
    """Reads the files as the service would, and tells how they were understood and what is doubtful."""
    from duewindow.reading import read_upload

    files, texts = open_tables({"file": file}, {"setups": setups, **fields})
    with showing_refused_tables():
        reading = read_upload(files, texts, limits(for_service=for_service))
    print_interpretation(reading.interpretation)
    warn_of(reading.all_warnings())
    return reading


def open_tables(
    main: Mapping[str, Path], fields: Mapping[str, object]
) -> "tuple[dict[str, Upload], dict[str, str]]":
    """The files by their parts, and the other fields as text, as a form would send them."""
    texts = {name: str(value) for name, value in fields.items() if value is not None}
    sides = {name: Path(path) for name in ("setups", *_SIDE_TABLES) if (path := texts.pop(name, None))}
    files = {part: open_upload(path) for part, path in {**main, **sides}.items()}
    if answers := texts.get("answers"):
        texts["answers"] = open_upload(Path(answers)).content.decode(errors="replace")
    return files, texts


@contextmanager
def showing_refused_tables() -> Iterator[None]:
    from duewindow.reading import RefusedTable

    try:
        yield
    except RefusedTable as error:
        print_interpretation(error.interpretation)
        raise


def input_files(file: Path, setups: Path | None, options: Mapping[str, str | None]) -> list[Path | None]:
    """Every file that is read, none of which may be overwritten."""
    return [file, setups, *(Path(path) for name in (*_SIDE_TABLES, "answers") if (path := options.get(name)))]


def read_sequence(text: str) -> list[str] | dict[str, list[str]]:
    """Ids between commas, JSON by line, or the order in a file such as an earlier schedule."""
    from duewindow.reading.sequence import sequence_in, sequence_in_text

    if text.lower().endswith((".csv", ".xlsx", ".json", ".txt")):
        return sequence_in(open_upload(Path(text)), limits())
    return sequence_in_text(text)


def read_json_object(path: Path) -> dict[str, Any]:
    from duewindow.model import InvalidInput
    from duewindow.reading import decode_json

    name, content = open_upload(path)
    if len(content) > (most := limits().max_body_bytes):
        raise CommandError(f"{name} is larger than the limit of {most:,} bytes")
    try:
        data = decode_json(content)
    except InvalidInput as error:
        raise CommandError(f"{name}: {error}") from None
    if not isinstance(data, dict):
        raise CommandError(f"{name} must hold a JSON object")
    return data


def open_upload(path: Path) -> "Upload":
    from duewindow.reading import Upload
    from duewindow.reading.uploads import load

    if str(path) == "-":
        return Upload("standard input", sys.stdin.buffer.read(limits().max_body_bytes + 1))
    try:
        return load(path, limits())
    except OSError as error:
        raise CommandError(f"cannot read {path}: {error.strerror}") from None


def limits(*, for_service: bool = False) -> "Limits":
    """The same DUEWINDOW_* variables set them here as in the service."""
    from duewindow.model import Limits

    chosen = {}
    for limit in dataclasses.fields(Limits):
        if text := os.environ.get(variable := f"DUEWINDOW_{limit.name.upper()}"):
            if not re.fullmatch(r"[1-9]\d{0,17}(\.\d+)?", text.strip()):
                raise CommandError(f"{variable} must be a number, 1 or more, not {text}")
            chosen[limit.name] = int(float(text))
    if for_service:  # It applies its own limits, which may be wider.
        return dataclasses.replace(Limits(**chosen), max_jobs=10**6, max_time_limit=math.inf)
    return Limits(**chosen)
