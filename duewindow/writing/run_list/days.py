"""Which jobs each line works on each day, with what to know of those that run on or pause."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from itertools import pairwise
from typing import NamedTuple

from duewindow.model import Instance, Row
from duewindow.model.limits import MAX_DECIMALS
from duewindow.writing.clock import DateClock, NumberClock
from duewindow.writing.stops import Span, open_parts, stops_until
from duewindow.writing.under_way import UnderWay

_LONGEST_LISTED_DAILY = 31  # days; work that lasts longer is listed on its first and its last


class Pause(NamedTuple):
    of_setup: bool
    start: float
    end: float


@dataclass
class Entry:
    """A job on one day. Without dates, the whole plan is the one day None."""

    row: Row
    position: int  # 0 for the job that is running
    work_time: float
    day: date | None
    setup_days: list[date | None]
    work_days: list[date | None]
    pauses: list[Pause] = field(default_factory=list)
    """Those that begin on this day."""

    @property
    def begins_setup(self) -> bool:
        return self.setup_days[:1] == [self.day]

    @property
    def begins_work(self) -> bool:
        return self.work_days[0] == self.day


def days_of_line(
    instance: Instance, clock: NumberClock, line: int, schedule: list[Row], under_way: UnderWay
) -> dict[date | None, list[Entry]]:
    """A job is listed on every day on which it is set up or runs, from the day of `now` on."""
    scale, name = instance.scaled.time_scale, instance.lines[line].id
    rows = under_way.rows_on(name, schedule)
    today = None if under_way.now is None else next(_days_in((under_way.now, under_way.now), clock))
    ticks = stops_until(instance, line, round(max((row.end for row in rows), default=0) * scale))
    stops = [*under_way.pauses.get(name, ()), *((start / scale, end / scale) for start, end in ticks)]
    days = defaultdict(list)
    for position, row in enumerate(rows, name not in under_way.rows):
        setup = open_parts(stops, row.setup_start or 0, row.setup_end or 0)
        work = open_parts(stops, row.start, row.end)
        setup_days, work_days = (
            list(dict.fromkeys(day for part in parts for day in _days_in(part, clock)))
            for parts in (setup, work)
        )
        work_time = round(sum(end - start for start, end in work), MAX_DECIMALS)
        entries = {
            day: Entry(row, position, work_time, day, setup_days, work_days)
            for day in (*setup_days, *work_days)
        }
        for parts in (setup, work):
            for before, after in pairwise(parts):
                *_, day = _days_in(before, clock)
                entries[day].pauses.append(Pause(parts is setup, before[1], after[0]))
        for day, entry in entries.items():
            if not (day and today and day < today):
                days[day].append(entry)
    return days


def _days_in(span: Span, clock: NumberClock) -> Iterator[date | None]:
    start, end = map(clock.local, span) if isinstance(clock, DateClock) else (None, None)
    if start is None or end is None:
        yield None
        return
    first, last = start.date(), max(start.date(), _last_day(end))
    length = (last - first).days
    for offset in range(length + 1) if length <= _LONGEST_LISTED_DAILY else (0, length):
        yield first + timedelta(days=offset)


def _last_day(end: datetime) -> date:
    """Work that ends at midnight belongs to the day before."""
    return (end - timedelta(microseconds=1)).date()
