"""What has happened by `now`: the old plan as far as it has run, corrected by `progress` and new stops."""

from collections.abc import Iterator

from duewindow.model import Revision
from duewindow.model.faults import Flaw, quoted
from duewindow.model.values.decimals import millionths
from duewindow.revising.line_past import LinePast, Report
from duewindow.revising.news import OUT_OF_RANGE, News
from duewindow.revising.next_instance import NextInstance
from duewindow.revising.record import Run
from duewindow.revising.solved import Solved


class Past(News):
    """Each line's work is retraced by itself. No two pieces of it overlap, or else there is a flaw."""

    def __init__(self, parent: Solved, revision: Revision, instance: NextInstance) -> None:
        super().__init__(parent, revision, instance)
        self.lines = {
            given.id: LinePast(self, given.id, parent.instance.hours(given.machine))
            for given in parent.instance.lines
        }
        self._take_reports()
        for line in self.lines.values():
            line.retrace()
        self.started = {run.id: run for line in self.lines.values() for run in line.runs}
        self.taken_back = [run for name, run in parent.runs.items() if name not in self.started]
        self.reused = dict(parent.reused)

    def is_running(self, run: Run) -> bool:
        return run.is_running(self.now, self.lines[run.line].runs[-1].id)

    def doubts(self) -> Iterator[Flaw]:
        for line in self.lines.values():
            for path, run in line.ignored_stops():
                complaint = (
                    f"does not move job {quoted(run.id)}, which is under way until "
                    f"{self.parent.point(run.work.end)}. If the job must pause for it, say that it interrupts"
                )
                yield Flaw(path, complaint, "stop_hits_job", run.id)

    def _take_reports(self) -> None:
        for entry in self.revision.progress:
            path, recorded = self.reported[entry.id], self.parent.runs.get(entry.id)
            if recorded and not recorded.job:
                self.flaws.append(Flaw(path, "ended too long ago to be corrected"))
            if not entry.has_started:
                continue
            allowed = [recorded.line] if recorded else self.instance.lines_of(entry.id)
            usual = self.parent.rows[entry.id].machine if entry.id in self.parent.rows else allowed[0]
            if entry.machine is None and entry.id not in self.parent.rows and len(allowed) > 1:
                self.flaws.append(Flaw((*path, "machine"), "is required, as the plan skips this job"))
            elif (line := entry.machine or usual) not in allowed or line not in self.lines:
                why = f"but it started on line {quoted(usual)}" if recorded else "where this job may not run"
                self.flaws.append(Flaw((*path, "machine"), f"is {quoted(line)}, {why}"))
            elif entry.remaining is None:
                self.lines[line].report(Report((*path, "end"), entry.id, self.parent.time(entry.end or 0)))
            elif self.said_now is None:
                self.flaws.append(Flaw((*path, "remaining"), "needs now, the time at which so much is left"))
            elif (end := self.lines[line].end_of(self.said_now, millionths(entry.remaining))) is None:
                self.flaws.append(Flaw((*path, "remaining"), OUT_OF_RANGE))
            else:
                self.lines[line].report(Report((*path, "remaining"), entry.id, end))
