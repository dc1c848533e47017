"""Which jobs each line works on each day, with what to know of those that run on or pause."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from itertools import pairwise
from typing import NamedTuple

from duewindow.model import Row
from duewindow.model.limits import MAX_DECIMALS
from duewindow.writing.clock import DateClock, NumberClock, Span
from duewindow.writing.timeline import Timeline, Track, Work

_LONGEST_LISTED_DAILY = 31  # days; work that lasts longer is listed on its first and its last


class Pause(NamedTuple):
    of_setup: bool
    start: float
    end: float


@dataclass
class Entry:
    """A job, or the reset before it, on one day. Without dates, the whole plan is the one day None."""

    work: Work
    position: int  # 0 for the job that is running
    day: date | None
    setup_days: list[date | None]
    work_days: list[date | None]
    pauses: list[Pause] = field(default_factory=list)
    """Those that begin on this day."""

    @property
    def is_reset(self) -> bool:
        return bool(self.row.reset) and not self.work_days

    @property
    def row(self) -> Row:
        return self.work.row

    @property
    def span(self) -> Span:
        return self.work.reset_span if self.is_reset else (self.row.start, self.row.end)

    @property
    def work_time(self) -> float:
        return round(sum(end - start for start, end in self.work.parts), MAX_DECIMALS)

    @property
    def begins_setup(self) -> bool:
        return self.setup_days[:1] == [self.day]

    @property
    def begins_work(self) -> bool:
        return self.work_days[:1] == [self.day]


def days_of_line(timeline: Timeline, track: Track) -> dict[date | None, list[Entry]]:
    """A job is listed on every day on which it is set up or runs, from the day of `now` on."""
    clock, now, all_work = timeline.clock, timeline.now, track.open_work
    today = None if now is None else next(_days_in((now, now), clock))
    days = defaultdict(list)
    for position, work in enumerate(all_work, not (all_work and all_work[0].state == "running")):
        pieces = [(work.setup_parts, work.parts)]
        if work.row.reset:
            pieces = [(work.setup_parts or [work.reset_span], []), ([], work.parts)]
        if work.row.reset and work.state == "running":  # whose reset is over
            del pieces[0]
        for entry in (entry for piece in pieces for entry in _entries(work, position, *piece, clock)):
            if not (entry.day and today and entry.day < today):
                days[entry.day].append(entry)
    return days


def _entries(
    work: Work, position: int, setup: list[Span], run: list[Span], clock: NumberClock
) -> list[Entry]:
    setup_days, work_days = (
        list(dict.fromkeys(day for part in parts for day in _days_in(part, clock))) for parts in (setup, run)
    )
    entries = {day: Entry(work, position, day, setup_days, work_days) for day in (*setup_days, *work_days)}
    for parts in (setup, run):
        for before, after in pairwise(parts):
            *_, day = _days_in(before, clock)
            entries[day].pauses.append(Pause(parts is setup, before[1], after[0]))
    return list(entries.values())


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
