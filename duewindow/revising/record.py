"""The work that has started, as a revision reads it from one request and writes it into the next."""

from collections.abc import Collection, Iterable
from typing import Any, NamedTuple, Self

from duewindow.model import record
from duewindow.model.calendar.hours import Hours
from duewindow.model.calendar.open_time import Span, clipped, merged
from duewindow.model.values.decimals import MILLION, millionths, unscaled

Fields = dict[str, Any]
LineId = str | None  # None for the plain `machine`
OwnLines = dict[str, list[LineId | Fields] | None]  # the `machines` that tied jobs had

_MOST_IN_FULL = 100  # done jobs that keep their fields, and so can still be corrected
_MOST_NEVER_BOOKED = 1_000  # done jobs that came by `add`, which a book may yet list


class Stretch(NamedTuple):
    """Work on a line, in millionths of the time unit."""

    start: int
    end: int
    pauses: list[Span]

    @classmethod
    def of(cls, given: record.Stretch) -> Self:
        pauses = merged((millionths(pause.start), millionths(pause.end)) for pause in given.pauses)
        return cls(millionths(given.start), millionths(given.end), pauses)

    @classmethod
    def between(cls, start: int, end: int, hours: Hours) -> Self:
        """Work that is said to end in closed time has gone on through that."""
        return cls(start, end, [stop for stop in hours.stops(start, end) if stop[1] < end])

    def left_at(self, time: int) -> int:
        time = max(time, self.start)
        return max(self.end - time, 0) - sum(
            end - start for start, end in clipped(self.pauses, time, self.end)
        )

    def resumed(self, time: int, work: int, hours: Hours) -> "Stretch | None":
        """As it was up to `time`, and then so much work in these hours. None if they never let it end."""
        if (end := hours.end_of(time, work)) is None:
            return None
        return Stretch(
            self.start, end, merged([*clipped(self.pauses, self.start, time), *hours.stops(time, end)])
        )

    def as_data(self) -> Fields:
        fields = _period(self.start, self.end)
        return fields | {"pauses": [_period(*pause) for pause in self.pauses]} if self.pauses else fields


class Run(NamedTuple):
    """A job that is done or running, or the begun setup of one that is neither."""

    id: str
    line: LineId
    work: Stretch
    setup: Stretch | None
    notes: Fields  # the other fields of its entry in the record

    @classmethod
    def of(cls, entry: record.BegunSetup) -> Self:
        setup = getattr(entry, "setup", None)
        notes = entry.model_dump(exclude_unset=True, exclude={"id", "machine", "setup", *Stretch._fields})
        return cls(entry.id, entry.machine, Stretch.of(entry), setup and Stretch.of(setup), notes)

    @property
    def job(self) -> Fields | None:
        return self.notes.get("job")

    @property
    def is_reset(self) -> bool:
        return bool(self.notes.get("reset"))

    def with_notes(self, notes: Fields) -> Self:
        return self._replace(notes=self.notes | notes)

    def is_running(self, now: int | None, last_on_its_line: str) -> bool:
        return self.id == last_on_its_line and (now is None or self.work.end > now)

    def as_data(self) -> Fields:
        fields = {"id": self.id, "machine": self.line, **self.work.as_data(), **self.notes}
        fields["setup"] = self.setup and self.setup.as_data()
        return {
            name: value
            for name, value in fields.items()
            if value not in (None, [], {}) and value is not False
        }


class Books(NamedTuple):
    """The ids of which the last book of orders knew nothing. The first request counts as a book."""

    added: set[str]
    unlisted: set[str]


def record_data(
    now: int | None,
    runs: list[Run],
    setups: Iterable[Run],
    books: Books,
    waiting: Collection[str],
    own_lines: OwnLines,
    reused: dict[str, int],
) -> Fields:
    """It cannot grow without bound: only ids that a book may name, and a fixed number of others, stay."""
    last_on_line = {run.line: run.id for run in runs}.values()
    newest = sorted((run for run in runs if run.id not in last_on_line), key=lambda run: -run.work.end)
    old = {run.id for run in newest[_MOST_IN_FULL:]}
    never_booked = [run.id for run in newest if run.id in books.added]
    forgotten = old & {*books.unlisted, *never_booked[_MOST_NEVER_BOOKED:]}
    shortened = (_in_short(run, waiting) if run.id in old else run for run in runs)
    # A book may name a job in `after` for as long as its follower waits.
    kept = [run for run in shortened if run.id not in forgotten or run.notes["followers"]]
    known = {*waiting, *(run.id for run in kept)}
    may_be_planned = {*waiting, *(run.id for run in kept if run.job)}
    fields = {
        "jobs": [run.as_data() for run in kept],
        "setups": [setup.as_data() for setup in setups],
        "added": sorted(books.added & known),
        "unlisted": sorted(books.unlisted & known),
        "reused": [
            {"id": name, "end": unscaled(end, MILLION)} for name, end in reused.items() if name in known
        ],
        "tied": [
            {"id": name, "machines": lines} for name, lines in own_lines.items() if name in may_be_planned
        ],
    }
    return ({} if now is None else {"now": unscaled(now, MILLION)}) | {k: v for k, v in fields.items() if v}


def _in_short(run: Run, waiting: Collection[str]) -> Run:
    followers = [name for name in run.notes.get("followers", ()) if name in waiting]
    return Run(
        run.id, run.line, run.work._replace(pauses=[]), None, {"followers": followers, "reset": run.is_reset}
    )


def _period(start: int, end: int) -> Fields:
    return {"start": unscaled(start, MILLION), "end": unscaled(end, MILLION)}
