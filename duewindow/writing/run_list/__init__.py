"""The run list: for each line and day, the jobs in their order, as the shop floor needs them."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from typing import Literal

from duewindow.model import Job
from duewindow.model.faults import listing
from duewindow.revising.solved import refusal
from duewindow.writing.campaigns import campaigns_of
from duewindow.writing.carried import carried_columns
from duewindow.writing.clock import day_name
from duewindow.writing.run_list.cells import Cell, Times, carried_cells, number_cell, text_cell
from duewindow.writing.run_list.days import Entry, days_of_line
from duewindow.writing.run_list.notes import note_on
from duewindow.writing.timeline import Timeline

Mark = Literal["running", "late", "reset"]

_PAGE_LETTERS = 185  # what a landscape page holds across, in type that can still be read at the line
_WIDEST = 28  # letters; longer text is wrapped
_MOST_WANTED = re.compile(
    r"(?!.*(descri|text|bezeichnung))"
    r".*(customer|client|kunde|material|produ[ck]?t|arti[ck]|item|sku|quanti|qty|menge|cantidad|unit)",
    re.IGNORECASE,
)


@dataclass
class Column:
    name: str
    cell: Callable[[Entry], Cell]
    numeric: bool = False
    """Set to the right, as numbers and times are."""
    carried: bool = False
    printed: bool = True
    width: int = 0


@dataclass(frozen=True)
class Section:
    line: str | None
    day: date | None
    rows: list[list[Cell]]
    marks: list[list[Mark]]
    """For each row."""

    @property
    def heading(self) -> str:
        day = f"{day_name(self.day)} {self.day.year}" if self.day else None
        return " · ".join(filter(None, (self.line, day))) or "All jobs"


class RunList:
    """Carried columns for which a page has no room come last, and are not `printed`."""

    def __init__(self, timeline: Timeline, line: str | None = None) -> None:
        """With a `line`, it has that line's jobs alone."""
        instance, times = timeline.instance, Times(timeline.instance)
        self.title, self.standing = timeline.title, timeline.standing
        self.caption = times.clock.caption if instance.time_unit else ""
        self.lines = [track.id for track in timeline.tracks if track.id is not None]
        if line is not None and line not in self.lines:
            known = f"its lines are {listing(self.lines)}" if self.lines else "its one line has no name"
            raise refusal(f"The plan has no line {line}: {known}.")
        self.skipped = (line is None and timeline.result.skipped) or []
        tracks = [track for track in timeline.tracks if line in (None, track.id)]
        days = [(track.id, *each) for track in tracks for each in days_of_line(timeline, track).items()]
        running = [work.job for track in tracks for work in track.work if work.state == "running"]
        worn_before = {
            following.work[0].job.id: campaign.readings
            for track in tracks
            for campaign, following in pairwise(campaigns_of(timeline, track))
        }
        columns = _columns(times, [*instance.jobs, *running], worn_before)
        cells = [[list(map(column.cell, entries)) for *_, entries in days] for column in columns]
        for column, by_day in zip(columns, cells, strict=True):
            column.width = _width(column.name, [cell for day in by_day for cell in day])
        _choose_printed(columns)
        kept = sorted(
            (k for k, column in enumerate(columns) if column.width), key=lambda k: not columns[k].printed
        )
        self.columns = [columns[k] for k in kept]
        self.sections = [
            Section(
                name,
                day,
                [list(row) for row in zip(*(cells[k][index] for k in kept), strict=True)],
                [_marks(entry) for entry in entries],
            )
            for index, (name, day, entries) in enumerate(days)
        ]


def _marks(entry: Entry) -> list[Mark]:
    holds: dict[Mark, bool] = {"running": entry.work.state == "running", "late": entry.work.timing == "late"}
    return ["reset"] if entry.is_reset else [mark for mark, is_so in holds.items() if is_so]


def _columns(times: Times, jobs: list[Job], worn_before: dict[str, str]) -> list[Column]:
    """A length stands only on the day on which it begins, so that a column's sum counts it once."""
    unit = f" ({times.unit_sign})" if times.unit_sign else ""
    index_of = {job.id: index for index, job in enumerate(jobs)}

    def setup_start(entry: Entry) -> Cell:
        return times.moment(entry.row.setup_start, entry.day) if entry.day in entry.setup_days else Cell()

    def setup_time(entry: Entry) -> Cell:
        return times.length(entry.row.setup_time) if entry.begins_setup else Cell()

    def setup_reason(entry: Entry) -> Cell:
        """A change may cost something and take no time."""
        is_due = entry.day in entry.setup_days if entry.setup_days else entry.begins_work
        return text_cell(entry.row.setup_reason) if is_due and not entry.row.reset else Cell()

    def run_time(entry: Entry) -> Cell:
        return times.length(entry.work_time) if entry.begins_work else Cell()

    def due(entry: Entry) -> Cell:
        return times.moment(entry.work.window and entry.work.window[1], entry.day, near=0)

    def late_by(entry: Entry) -> Cell:
        return text_cell(times.clock.duration(entry.row.tardiness)) if entry.row.tardiness else Cell()

    def of_the_job(cell: Callable[[Entry], Cell]) -> Callable[[Entry], Cell]:
        return lambda entry: Cell() if entry.is_reset else cell(entry)

    def carried(name: str, cells: list[Cell]) -> Column:
        numeric = not any(isinstance(cell.value, str) for cell in cells)
        return Column(name, of_the_job(lambda entry: cells[index_of[entry.row.id]]), numeric, carried=True)

    return [
        Column(
            "No.",
            of_the_job(lambda entry: number_cell(entry.position) if entry.position else Cell()),
            numeric=True,
        ),
        Column("Job", lambda entry: text_cell("RESET" if entry.is_reset else entry.row.id)),
        Column("Family", of_the_job(lambda entry: text_cell(entry.work.job.family))),
        *(carried(name, carried_cells(values)) for name, values in carried_columns(jobs).items()),
        Column("Setup at", of_the_job(setup_start), numeric=True),
        Column(f"Setup{unit}", setup_time, numeric=True),
        Column("Setup for", setup_reason),
        Column("Start", lambda entry: times.moment(entry.span[0], entry.day), numeric=True),
        Column("End", lambda entry: times.moment(entry.span[1], entry.day), numeric=True),
        Column(f"Run{unit}", run_time, numeric=True),
        Column("Due", of_the_job(due), numeric=True),
        Column("Note", lambda entry: text_cell(note_on(entry, times, worn_before.get(entry.row.id)))),
        Column("Late by", of_the_job(late_by), numeric=True),
    ]


def _width(name: str, cells: list[Cell]) -> int:
    """In letters, with a margin, and 0 for an empty column. A heading may wrap between its words."""
    longest = max((len(cell.text) for cell in cells), default=0)
    return longest and min(max([longest, *map(len, name.split())]), _WIDEST) + 2


def _choose_printed(columns: list[Column]) -> None:
    """The most wanted carried columns get room first, from the narrowest on, and then the others."""
    room = _PAGE_LETTERS - sum(column.width for column in columns if not column.carried)
    carried = [column for column in columns if column.carried]
    for column in sorted(
        carried, key=lambda column: column.width if _MOST_WANTED.match(column.name) else math.inf
    ):
        column.printed = column.width <= room
        room -= column.width * column.printed
