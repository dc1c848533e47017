"""Retraces the work of one line, so that no two pieces of it overlap."""

from typing import NamedTuple

from duewindow.model import Row
from duewindow.model.calendar.hours import Hours
from duewindow.model.calendar.open_time import Span, merged
from duewindow.model.faults import Flaw, Path, quoted
from duewindow.model.values.decimals import millionths
from duewindow.revising.news import OUT_OF_RANGE, News
from duewindow.revising.record import Fields, LineId, Run, Stretch


class Report(NamedTuple):
    """An entry of `progress` for a job that has started."""

    path: Path
    id: str
    end: int


class LinePast:
    """After `retrace`, `runs` holds the jobs that have started, in order, and `setup` any begun since."""

    def __init__(self, news: News, line: LineId, old_hours: Hours) -> None:
        self._news, self._parent, self._line = news, news.parent, line
        self._stops = [
            (("downtime", k), (news.parent.time(stop.start), news.parent.time(stop.end)), stop.interrupts)
            for k, stop in enumerate(news.revision.downtime)
            if stop.machine in (line, None)
        ]
        self._interruptions = merged(span for _, span, interrupts in self._stops if interrupts)
        self._old_hours = old_hours
        self.hours = old_hours.with_stops(span for _, span, _ in self._stops)
        self._rows = news.parent.rows_by_line[line]
        self._recorded = [run for run in news.parent.runs.values() if run.line == line]
        self._recorded_setup = news.parent.setups.get(line)
        names = [*(run.id for run in self._recorded), *(row.id for row in self._rows)]
        self._place = {name: k for k, name in enumerate(names)}
        self._reports: dict[str, Report] = {}
        self._begun = sum(news.has_come(millionths(row.start)) for row in self._rows)  # unless held up
        self.runs: list[Run] = []
        self.setup: Run | None = None
        self._has_new_setup = False

    @property
    def last_work(self) -> Run | None:
        return self.setup or (self.runs[-1] if self.runs else None)

    @property
    def recorded_last_work(self) -> Run | None:
        return self._recorded_setup or (self._recorded[-1] if self._recorded else None)

    @property
    def recorded_work(self) -> list[Run]:
        return [*self._recorded, *filter(None, [self._recorded_setup])]

    @property
    def confirmed(self) -> int:
        """How many pieces of `recorded_work` have taken place in that order."""
        pairs = list(zip(self.runs, self._recorded, strict=False))
        count = next((k for k, (new, old) in enumerate(pairs) if new.id != old.id), len(pairs))
        if count < len(self._recorded) or not (begun := self._recorded_setup):
            return count
        was_free = not count or self.runs[count - 1].work.end <= begun.work.start
        return count + (was_free and all(run.work.end > begun.work.end for run in self.runs[count:]))

    @property
    def has_new_last_work(self) -> bool:
        if self.setup or self._recorded_setup:
            return self._has_new_setup or not self.setup
        return [run.id for run in self.runs[-1:]] != [run.id for run in self._recorded[-1:]]

    def reaches(self, time: int) -> bool:
        """Whether the calendar can be followed from the line's opening to this time."""
        return self.hours.reaches(*sorted((self._parent.opening(self._line), time)))

    def end_of(self, start: int, work: int) -> int | None:
        return self.hours.end_of(start, work) if self.reaches(start) else None

    def report(self, report: Report) -> None:
        if self.reaches(report.end):
            self._reports[report.id] = report
        else:
            self._news.flaws.append(Flaw(report.path, OUT_OF_RANGE))

    def retrace(self) -> None:
        held_up: Run | None = None
        for step in self._in_order():
            if isinstance(step, Report):
                self.runs.append(self._as_reported(step))
            elif held_up is None and self._is_held_up(step):
                held_up = step
            elif held_up is None:
                self.runs.append(self._as_expected(step))
        if held_up:
            self._begun = max(self._place[held_up.id] - len(self._recorded), 0)
        new_setup = self._new_setup()
        self.setup, self._has_new_setup = new_setup or self._setup_on_record(), new_setup is not None
        for k, run in enumerate(self.runs):
            if run.id not in self._parent.runs:
                self.runs[k] = run.with_notes(self._setup_notes(run.id, self.runs[k - 1].id if k else None))

    def _in_order(self) -> list[Run | Report]:
        """By their ends. A job without a report stays behind those that the plan has before it."""
        expected = [*self._recorded, *map(self._planned, self._rows[: self._begun])]
        steps: list[tuple[int, int, Run | Report]] = [
            (report.end, self._place.get(name, len(self._place)), report)
            for name, report in self._reports.items()
        ]
        latest = None
        for run in expected:
            if report := self._reports.get(run.id):
                latest = report.end if latest is None else max(latest, report.end)
            elif run.id not in self._news.reported:
                steps.append((max(run.work.end, latest or run.work.end), self._place[run.id], run))
        return [step for *_, step in sorted(steps, key=lambda step: step[:2])]

    def _planned(self, row: Row) -> Run:
        work = Stretch.between(millionths(row.start), millionths(row.end), self._old_hours)
        return Run(row.id, self._line, work, self._planned_setup(row), self._notes_on(row.id))

    def _planned_setup(self, row: Row) -> Stretch | None:
        if row.setup_start is not None and row.setup_end is not None:
            return Stretch.between(millionths(row.setup_start), millionths(row.setup_end), self._old_hours)
        begun = self._recorded_setup
        return begun.work if begun and begun.id == row.id == self._rows[0].id else None

    def _notes_on(self, name: str) -> Fields:
        """What it takes to show the job, and to plan it again if it turns out not to have started."""
        instance = self._news.instance
        return {
            "job": {field: value for field, value in instance.jobs[name].items() if field != "after"},
            "followers": self._news.followers.get(name, []),
            "frozen": name in instance.lines[self._line].get("frozen", ()),
        }

    def _setup_notes(self, name: str, previous: str | None) -> Fields:
        """A planned reset counts only if no job has jumped the queue, as it may have come before that one."""
        row = self._parent.rows.get(name)
        if row is None or name not in self._place:
            return {}
        distance = self._place[name] - (self._place.get(previous, len(self._place)) if previous else -1)
        is_as_planned = distance > 0 if row.reset else distance == 1
        return {"reset": row.reset, "setup_reason": row.setup_reason} if is_as_planned else {}

    def _is_held_up(self, run: Run) -> bool:
        """Whether the line cannot have begun this job yet. If it can, but not as planned, we must ask."""
        ready = self._ready_for(run)
        if ready is not None and ready <= run.work.start:
            return False
        before = self.runs[-1].id if self.runs else None
        is_in_turn = before is None or self._place.get(before, len(self._place)) < self._place[run.id]
        if not (
            is_in_turn and run.id in self._parent.rows and (ready is None or not self._news.has_come(ready))
        ):
            self._ask_about(
                run.id, self._reports[before].path if before in self._reports else self._stop_in(run)
            )
        return True

    def _ready_for(self, run: Run) -> int | None:
        """When the line can have been free, open and set up for it."""
        begin, work = (run.setup.start, run.setup.left_at(0)) if run.setup else (run.work.start, 0)
        free = max(self.runs[-1].work.end, begin) if self.runs else begin
        is_news = run.id in self._parent.rows or self._parent.state_of(run) == "running"
        if free == begin and not (is_news and self._is_interrupted(begin, run.work.start + 1)):
            return run.work.start
        # The first moment of the job itself needs an open line too.
        end = self._old_hours.with_stops(self._interruptions).end_of(free, work + 1)
        return None if end is None else end - 1

    def _as_expected(self, run: Run) -> Run:
        if run.setup and self.runs and (free := self.runs[-1].work.end) > run.setup.start:
            later = Stretch(free, free, []).resumed(free, run.setup.left_at(0), self._old_hours)
            run = run._replace(setup=later if later and later.end <= run.work.start else None)
        if run.id in self._parent.rows:
            self._refuse_plain_stops(run)
        elif self._parent.state_of(run) == "done":
            return run
        return self._paused(run, self._interruptions)

    def _as_reported(self, report: Report) -> Run:
        news, recorded, row = self._news, self._parent.runs.get(report.id), self._parent.rows.get(report.id)
        old = recorded or (self._planned(row) if row and report.id in self._place else None)
        duration = self._parent.duration(report.id, self._line) if old is None else old.work.left_at(0)
        before = self.runs[-1] if self.runs else None
        if before and before.id not in self._reports:
            # A job that the plan does not have here must have had room for all of its work.
            if before.work.end > report.end - (duration if old is None else 1) or self._still_runs(before):
                self._ask_about(before.id, report.path)
        elif before and self._still_runs(before):
            complaint = (
                f"is after now, as is that of job {quoted(before.id)}, but a line runs one job at a time. "
                "Give the one that has not started an end of null"
            )
            news.flaws.append(Flaw(report.path, complaint, "progress_needed", before.id))

        work, setup = self._estimate(report.end, duration, old, is_on_record=recorded is not None)
        notes = recorded.notes if recorded else self._notes_on(report.id)
        return Run(report.id, self._line, work, setup, notes)

    def _estimate(
        self, end: int, duration: int, old: Run | None, *, is_on_record: bool
    ) -> tuple[Stretch, Stretch | None]:
        """A report has no start. The job began as planned, or earlier if it ended early, or once it could."""
        latest = end if self._news.said_now is None else min(end, self._news.now or 0)
        free = 0 if self.recorded_last_work else min(self._parent.opening(self._line), latest)
        free = self.runs[-1].work.end if self.runs else free
        start = min(end - duration, old.work.start) if old else end - duration
        if old and is_on_record and old.work.start < end:
            start = old.work.start
        setup = old.setup if old else None
        if setup and not (free <= setup.start and setup.end <= latest and setup.end < end):
            setup = None
        start = min(max(min(start, latest), setup.end if setup else free), end)
        return Stretch.between(start, end, self.hours), setup

    def _still_runs(self, run: Run) -> bool:
        return self._news.said_now is not None and self._news.is_ahead(run.work.end)

    def _new_setup(self) -> Run | None:
        """The next setup of the plan, if it has begun and the line's real past does not rule that out."""
        expected = [*(run.id for run in self._recorded), *(row.id for row in self._rows[: self._begun])]
        row = next(iter(self._rows[self._begun :]), None)
        if (
            row is None
            or row.id in self._news.reported
            or [run.id for run in self.runs[-1:]] != expected[-1:]
        ):
            return None
        setup = None if row.setup_start is None else self._planned_setup(row)
        if not setup or (self.runs and self.runs[-1].work.end > setup.start):
            return None
        if not self._news.has_come(setup.start):
            return None
        notes = {"reset": row.reset, "setup_reason": row.setup_reason}
        # Unlike a job, a setup that has just begun pauses over every new stop.
        run = self._paused(Run(row.id, self._line, setup, None, notes), [span for _, span, _ in self._stops])
        return run if self._news.has_come(run.work.start) else None

    def _setup_on_record(self) -> Run | None:
        if not (begun := self._recorded_setup) or not self._may_have_begun(begun):
            return None
        return self._paused(begun, self._interruptions) if begun.work.end > (self._parent.now or 0) else begun

    def _paused(self, run: Run, stops: list[Span]) -> Run:
        """It goes on after the first of these stops that hits it, in the line's open time."""
        hits = [max(start, run.work.start) for start, end in stops if _hits((start, end), run.work)]
        if not hits:
            return run
        work = run.work.resumed(min(hits), run.work.left_at(min(hits)), self.hours)
        if work is None:
            self._news.flaws.append(Flaw(("downtime",), OUT_OF_RANGE))
            return run
        if work.pauses and work.pauses[0][0] == work.start == min(hits) and not run.job:
            work = Stretch(work.pauses[0][1], work.end, work.pauses[1:])
        return run._replace(work=work)

    def _refuse_plain_stops(self, run: Run) -> None:
        """A job cannot end as planned if a stop hits it while it runs, or has held it up until now."""
        for path, span, interrupts in self._stops:
            matters = self._news.is_ahead(span[1]) or self._news.is_ahead(run.work.end)
            if matters and not interrupts and _hits(span, run.work):
                complaint = (
                    f"hits job {quoted(run.id)}, which has started. Give that job's progress: when it ends, "
                    "or null if it is to run again. Or say that the stop interrupts it"
                )
                self._news.flaws.append(Flaw(path, complaint, "stop_hits_job", run.id))

    def ignored_stops(self) -> list[tuple[Path, Run]]:
        """Those that hit work on record without `interrupts`, which is how a client may report an overrun."""
        run = self.last_work
        if not run or not self.recorded_last_work or run.id != self.recorded_last_work.id:
            return []
        is_unmoved = run.id not in self._reports and self._news.is_ahead(run.work.end)
        return [(path, run) for path, span, _ in self._stops if is_unmoved and _hits(span, run.work)]

    def _may_have_begun(self, begun: Run) -> bool:
        """Whether the runs so far still leave this setup on record its place behind them."""
        is_latest = [run.id for run in self.runs[-1:]] == [run.id for run in self._recorded[-1:]]
        return is_latest and (not self.runs or self.runs[-1].work.end <= begun.work.start)

    def _is_interrupted(self, start: int, end: int) -> bool:
        return any(closes < end and opens > start for closes, opens in self._interruptions)

    def _stop_in(self, run: Run) -> Path:
        """The stop that has held it up, or the job before it."""
        earlier = (path for path, span, interrupts in self._stops if interrupts and span[0] <= run.work.start)
        return next(earlier, ("progress",))

    def _ask_about(self, name: str, cause: Path) -> None:
        complaint = (
            f"leaves no room on its line for job {quoted(name)}, which the plan takes for started. Give that "
            "job's progress too: its end, or null if it has not started"
        )
        self._news.flaws.append(Flaw(cause, complaint, "progress_needed", name))


def _hits(stop: Span, work: Stretch) -> bool:
    return work.left_at(stop[0]) > work.left_at(stop[1])
