"""A request together with its best schedule, and the work that had started before it."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from typing import Any, Literal

from pydantic import ValidationError

from duewindow.model import Fault, InvalidInput, Job, Request, Result, Row, parse_request
from duewindow.model.limits import ALREADY_ADMITTED
from duewindow.model.record import BegunSetup, Imposed, Record
from duewindow.model.values.decimals import MILLION, Number, millionths, unscaled
from duewindow.model.values.kinds import Kind, fields_marked
from duewindow.model.values.timestamps import point_millionths
from duewindow.revising.record import Books, LineId, Run

Data = Mapping[str, Any]
Point = Number | str


class Recorded:
    """A request, with the work that had started before it."""

    def __init__(self, request: Request | Data) -> None:
        self.request = request if isinstance(request, Request) else parse_request(request, ALREADY_ADMITTED)
        self.instance = self.request.instance
        self.clock, self.imposed = self.instance.clock, self.request.imposed or Imposed()
        self._has_campaigns = self.instance.has_campaigns
        self.jobs = {job.id: job for job in self.instance.jobs}
        self.position = {name: j for j, name in enumerate(self.jobs)}
        self._lines = {line.id: line for line in self.instance.lines}

        record = self.request.record or Record()
        self.now = None if record.now is None else millionths(record.now)
        self.books, self.tied = Books(set(record.added), set(record.unlisted)), record.tied
        self.runs = {run.id: run for run in self._still_true(record.jobs) if run.id not in self.jobs}
        self.setups = self.setups_as_begun = {run.line: run for run in self._still_true(record.setups)}
        self.reused = {each.id: millionths(each.end) for each in record.reused}
        self._last_runs = {run.line: run.id for run in self.runs.values()}

    def time(self, point: Point) -> int:
        """In millionths of the time unit."""
        return point_millionths(point, self.clock)

    def point(self, time: int) -> Point:
        """A timestamp where the plan has an origin and the calendar has such a date."""
        with suppress(OverflowError):
            if self.clock:
                return self.clock.timestamp(time, MILLION)
        return unscaled(time, MILLION)

    def knows(self, job: str) -> bool:
        return job in self.jobs or job in self.runs

    def state_of(self, run: Run) -> Literal["done", "running"]:
        return "running" if run.is_running(self.now, self._last_runs[run.line]) else "done"

    def setup_notes(self, notes: Data) -> dict[str, Any]:
        """What the record says of a setup, as a row has it."""
        reset = notes.get("reset") or (False if self._has_campaigns else None)
        return {"reset": reset, "setup_reason": notes.get("setup_reason")}

    def opening(self, line: LineId) -> int:
        return self.time(self._lines[line].machine.available_from)

    def duration(self, job: str, line: LineId) -> int:
        """Where `keep_order` has barred the job from the line, its usual one."""
        return self._lines[line].durations.get(self.position[job], millionths(self.jobs[job].processing_time))

    def earliness(self, job: Job, end: int) -> int:
        return max(self.time(job.window[0]) - end, 0) if job.window else 0

    def tardiness(self, job: Job, end: int) -> int:
        return max(end - self.time(job.window[1]), 0) if job.window else 0

    def _still_true(self, entries: Iterable[BegunSetup]) -> Iterator[Run]:
        """A caller may have edited the request, and taken a line away or opened it earlier."""
        runs = (self._readable(Run.of(entry)) for entry in entries if entry.machine in self._lines)
        return (run for run in runs if run.work.start <= run.work.end <= self.opening(run.line))

    def _readable(self, run: Run) -> Run:
        """Nothing checks a record against its instance, which may have lost its origin."""
        if not run.job:
            return run
        try:
            for name in fields_marked(Job, Kind.POINT):
                self.time(run.job.get(name) or 0)
        except ValueError:
            return run.with_notes({"job": None})
        return run.with_notes({"job": run.job | {"id": run.id}})


class Solved(Recorded):
    def __init__(self, request: Request | Data, result: Result | Data) -> None:
        super().__init__(request)
        self.result = _result_with_a_plan(result)
        self.rows = {row.id: row for row in self.result.schedule}
        self.rows_by_line: dict[LineId, list[Row]] = {line.id: [] for line in self.instance.lines}
        if not self._belongs_together():
            raise refusal("The result does not belong to this request: their jobs or lines differ.")
        for row in self.result.schedule:
            self.rows_by_line[row.machine].append(row)
        # A reset is the setup of whichever job comes next.
        self.setups = {
            line: run._replace(id=rows[0].id) if (rows := self.rows_by_line[line]) and run.is_reset else run
            for line, run in self.setups.items()
        }

    def _belongs_together(self) -> bool:
        rows, skipped = self.result.schedule, self.result.skipped or []
        return (
            sorted([*(row.id for row in rows), *skipped]) == sorted(self.jobs)
            and all(row.machine in self.rows_by_line for row in rows)
            and all(self.jobs[name].skip_cost is not None for name in skipped)
        )


def _result_with_a_plan(given: Result | Data) -> Result:
    try:
        result = Result.model_validate(given)
    except ValidationError:
        raise refusal("The result is not one that a solve gives. Of a solve, pass its result.") from None
    if not result.has_plan:
        raise refusal(f"The result has no schedule, as its status is {result.status}.")
    return result


def refusal(detail: str) -> InvalidInput:
    return InvalidInput([Fault(pointer="", detail=detail)])
