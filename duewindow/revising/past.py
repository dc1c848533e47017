"""What has happened by `now`: the old plan as far as it has run, corrected by `progress`."""

from collections.abc import Iterator
from typing import NamedTuple

from duewindow.model import Revision, Row
from duewindow.model.faults import Flaw, quoted
from duewindow.model.values.decimals import millionths
from duewindow.revising.next_instance import NextInstance
from duewindow.revising.solved import LineId, Point, Solved


class Run(NamedTuple):
    """A job that is done or running."""

    id: str
    line: LineId
    end: Point


class Past:
    def __init__(self, parent: Solved, revision: Revision, instance: NextInstance) -> None:
        self._parent, self._progress = parent, revision.progress
        self.now = None if revision.now is None else parent.time(revision.now)
        self.reported = {entry.id: k for k, entry in enumerate(revision.progress)}
        self._allowed = {name: instance.lines_of(name) for name in self.reported}
        self.as_planned = [
            row for row in parent.rows.values() if self.has_come(row.start) and row.id not in self.reported
        ]
        runs = {row.id: Run(row.id, row.machine, row.end_at or row.end) for row in self.as_planned}
        for entry in revision.progress:
            if entry.end is not None:
                runs[entry.id] = Run(entry.id, entry.machine or self._usual_line(entry.id), entry.end)
        # Jobs that are said to end together are taken in the plan's order.
        self.started = {name: runs[name] for name in [*parent.rows, *runs] if name in runs}
        self.last = {run.line: run for run in sorted(self.started.values(), key=lambda r: parent.time(r.end))}

    def has_come(self, point: Point) -> bool:
        return self.now is not None and self._parent.time(point) < self.now

    def is_ahead(self, point: Point) -> bool:
        return self.now is not None and self._parent.time(point) > self.now

    def setup_due(self, line: LineId) -> Row | None:
        """The waiting job whose setup the plan has begun, unless the line's real past rules that out."""
        rows, last = self._parent.rows_by_line[line], self.last.get(line)
        k = sum(self.has_come(row.start) for row in rows)
        if k == len(rows) or rows[k].id in self.reported:
            return None
        begin = rows[k].setup_start
        if begin is None or not self.has_come(begin):
            return None
        if last is None:
            return None if k else rows[k]
        was_free = k and last.id == rows[k - 1].id and self._parent.time(last.end) <= millionths(begin)
        return rows[k] if was_free else None

    def flaws(self) -> Iterator[Flaw]:
        for k, entry in enumerate(self._progress):
            if (run := self.started.get(entry.id)) is None:
                continue
            if run.line in self._allowed[run.id]:
                yield from self._jobs_in_the_way(k, run)
            elif entry.machine is None:
                yield Flaw(("progress", k, "machine"), "is required, as the plan skips this job")
            else:
                yield Flaw(("progress", k, "machine"), f"is {quoted(run.line)}, where this job may not run")

    def _usual_line(self, job: str) -> LineId:
        if job in self._parent.rows:
            return self._parent.rows[job].machine
        return self._allowed[job][0] if len(self._allowed[job]) == 1 else None

    def _jobs_in_the_way(self, k: int, run: Run) -> Iterator[Flaw]:
        """Those that would leave as started, although this job still holds their line."""
        if not self.is_ahead(run.end):
            return
        parent, planned = self._parent, self._parent.rows.get(run.id)
        latest_start = parent.time(run.end) - millionths(parent.jobs[run.id].processing_time)
        for row in (row for row in self.as_planned if row.machine == run.line):
            comes_later = planned and planned.machine == run.line and planned.start < row.start
            if comes_later or (self.is_ahead(row.end) and millionths(row.end) > latest_start):
                yield Flaw(
                    ("progress", k, "end"),
                    f"is after now, so this job still holds its line, where the plan has also started job "
                    f"{quoted(row.id)}. Give that job's progress too: its end, or null if it has not started",
                )
