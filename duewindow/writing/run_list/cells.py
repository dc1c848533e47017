"""The run list's cells. Each has its words for the page, and its value and format for a spreadsheet."""

from collections.abc import Sequence
from datetime import date, datetime
from typing import NamedTuple

from duewindow.model import Instance
from duewindow.model.values.timestamps import SECONDS_IN
from duewindow.model.values.zones import repeat_mark
from duewindow.writing.carried import Carried, numbers_in
from duewindow.writing.clock import DateClock, clock_of, day_name, number
from duewindow.writing.workbook import Value

_SHORT_JOB = 300  # seconds; where every job is longer, nobody on the floor needs the seconds of a time
_UNIT_SIGNS = {"second": "s", "minute": "min", "hour": "h"}
_DAYS_WITHOUT_A_YEAR = 180


class Cell(NamedTuple):
    text: str = ""
    value: Value = None
    format: str = "General"


def text_cell(text: str | None) -> Cell:
    return Cell(text, text, "@") if text else Cell()


def number_cell(value: float) -> Cell:
    text = number(value)
    return Cell(text, value, f"#,##{_decimals(text)}")


def carried_cells(column: Sequence[Carried]) -> list[Cell]:
    """No thousands are marked, as a number may well be that of a material."""
    numbers = numbers_in(column) or {}
    values = [*numbers.values(), *(given for given in column if isinstance(given, int | float))]
    style = max((_decimals(number(value)) for value in values), key=len, default="0")

    def cell(given: Carried) -> Cell:
        if given is None or (isinstance(given, str) and given not in numbers):
            return text_cell(given)
        return Cell(str(given), numbers[given] if isinstance(given, str) else given, style)

    return list(map(cell, column))


def _decimals(text: str) -> str:
    return f"0.{'0' * len(text.partition('.')[2])}".rstrip(".")


class Times:
    """Writes an instance's times for the list of one day: by the clock alone if they are on that day."""

    def __init__(self, instance: Instance) -> None:
        self.clock = clock_of(instance)
        self.has_dates = isinstance(self.clock, DateClock)
        self._seconds = SECONDS_IN[instance.time_unit or "second"]
        self._shows_seconds = any(job.processing_time * self._seconds < _SHORT_JOB for job in instance.jobs)
        self.unit_sign = "min" if self.has_dates else _UNIT_SIGNS.get(instance.time_unit or "")

    def length(self, length: float) -> Cell:
        if not self.has_dates:
            return number_cell(length)
        minutes = length * self._seconds / 60
        return number_cell(round(minutes, 2 if self._shows_seconds else 0))._replace(value=round(minutes, 4))

    def moment(self, time: float | None, day: date | None, *, near: int = 6) -> Cell:
        """Up to `near` days away, the weekday says enough."""
        if time is None:
            return Cell()
        if not isinstance(self.clock, DateClock):
            return number_cell(time)
        moment = self.clock.local(time)
        return self._local(moment, day, near) if moment else Cell()

    def _local(self, moment: datetime, day: date | None, near: int) -> Cell:
        text, style = f"{moment:%H:%M}", "hh:mm"
        if self._shows_seconds and moment.second:
            text, style = f"{moment:%H:%M:%S}", "hh:mm:ss"
        days_away = abs((moment.date() - day).days) if day else 0
        if days_away > _DAYS_WITHOUT_A_YEAR:
            text, style = f"{day_name(moment)} {moment.year} {text}", f"ddd d mmm yyyy {style}"
        elif days_away > near:
            text, style = f"{day_name(moment)} {text}", f"ddd d mmm {style}"
        elif days_away:
            text, style = f"{moment:%a} {text}", f"ddd {style}"
        if mark := repeat_mark(moment):
            text, style = text + mark, f'{style}"{mark}"'
        return Cell(text, moment, style)
