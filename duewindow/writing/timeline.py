"""What each line has done, is doing and will do. The chart, the run list and the exports are made of this."""

import re
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

from duewindow.model import Job, Row
from duewindow.model.calendar.open_time import merged, without
from duewindow.model.standing import Standing
from duewindow.model.values.decimals import MILLION, unscaled
from duewindow.revising.record import LineId, Run, Stretch
from duewindow.revising.solved import Solved
from duewindow.writing.clock import Span, clock_of, time_of
from duewindow.writing.loads import stops_until

Timing = Literal["early", "on-time", "late"]


def timing_of(tardiness: float, earliness_penalty: float) -> Timing:
    """An order that is early at no cost is on time."""
    return "late" if tardiness else "early" if earliness_penalty else "on-time"


def natural_order(name: str | None) -> list[tuple[str, int, str]]:
    """A key that sorts L2 before L10."""
    pieces = re.findall(r"([^0-9]*)0*([0-9]*)", (name or "").casefold())
    return [(text, len(digits), digits) for text, digits in pieces]


@dataclass(frozen=True)
class Work:
    """One job on its line."""

    job: Job
    row: Row
    state: Literal["done", "running", "planned"]
    window: Span | None
    setup_parts: list[Span]
    parts: list[Span]
    """Its time without the pauses."""

    @property
    def begins(self) -> float:
        """With its setup."""
        return self.row.start if self.row.setup_start is None else self.row.setup_start

    @property
    def reset_span(self) -> Span:
        """A reset that takes no time is at the job's start."""
        return self.begins, self.row.start if self.row.setup_end is None else self.row.setup_end

    @property
    def timing(self) -> Timing:
        return timing_of(self.row.tardiness, self.row.earliness_penalty)


@dataclass(frozen=True)
class Track:
    """One line, with its work in order."""

    id: LineId
    index: int
    """Among the instance's lines."""
    work: list[Work]

    @property
    def open_work(self) -> list[Work]:
        return [work for work in self.work if work.state != "done"]


class Timeline:
    def __init__(self, plan: Solved, standing: Standing | None = None) -> None:
        self.plan, self.standing = plan, standing
        self.instance, self.result, self.clock = plan.instance, plan.result, clock_of(plan.instance)
        self.now = None if plan.now is None else plan.now / MILLION
        self.stamp = standing.text if standing else None
        self.title = " · ".join(filter(None, (self.stamp, self.instance.name))) or "Schedule"
        self.is_not_in_force = bool(standing and standing.state != "in_force")

    @cached_property
    def tracks(self) -> list[Track]:
        """In the natural order of their names. Jobs that ended long ago are not on them."""
        tracks = []
        for index, line in enumerate(self.instance.lines):
            started = [self._started(run) for run in self._runs_on(line.id)]
            tracks.append(Track(line.id, index, started + self._planned(index, line.id)))
        return sorted(tracks, key=lambda track: natural_order(track.id))

    def window_of(self, job: Job) -> Span | None:
        return job.window and (time_of(self.instance, job.window[0]), time_of(self.instance, job.window[1]))

    def closed(self, track: Track, span: Span) -> tuple[list[Span], list[Span]]:
        """The hours outside a line's shifts, and its stops. Where started work says otherwise, that holds."""
        hours = self.instance.hours(self.instance.lines[track.index].machine)
        # Beyond the span too, so that a weekend at its edge is known whole.
        beyond = 7 * (self.clock.day or 0)
        start, end = round((span[0] - beyond) * MILLION), round((span[1] + beyond) * MILLION)
        off_shift = replace(hours, downtime=[]).stops(start, end)
        runs = [*self._runs_on(track.id), *filter(None, [self.plan.setups.get(track.id)])]
        stretches = [stretch for run in runs for stretch in (run.setup, run.work) if stretch]
        worked = merged(part for each in stretches for part in without([each[:2]], each.pauses))
        pauses = without((pause for stretch in stretches for pause in stretch.pauses), off_shift)
        stops = without(merged([*hours.downtime, *pauses]), worked)
        return _in_time_units(without(off_shift, merged([*stops, *worked]))), _in_time_units(stops)

    def _runs_on(self, line: LineId) -> list[Run]:
        return [run for run in self.plan.runs.values() if run.line == line and run.job]

    def _started(self, run: Run) -> Work:
        """It costs nothing any more, whatever is planned behind it."""
        job, (start, end, _) = Job.model_validate(run.job), run.work
        lengths = {"earliness": self.plan.earliness(job, end), "tardiness": self.plan.tardiness(job, end)}
        row = Row.model_validate(
            {"id": run.id, "machine": run.line, "metadata": job.metadata}
            | dict.fromkeys(("idle_time", "earliness_penalty", "tardiness_penalty"), 0)
            | {
                name: unscaled(time, MILLION)
                for name, time in (lengths | {"start": start, "end": end}).items()
            }
            | _setup_fields(run.setup)
            | self.plan.setup_notes(run.notes)
        )
        return Work(
            job, row, self.plan.state_of(run), self.window_of(job), _parts(run.setup), _parts(run.work)
        )

    def _planned(self, index: int, line: LineId) -> list[Work]:
        rows, scale = self.plan.rows_by_line[line], self.instance.scaled.time_scale
        ticks = stops_until(self.instance, index, round(max((row.end for row in rows), default=0) * scale))
        stops = [(start / scale, end / scale) for start, end in ticks]
        planned = []
        for row in rows:
            job = self.plan.jobs[row.id]
            setup = without([(row.setup_start or 0, row.setup_end or 0)], stops)
            planned.append(
                Work(job, row, "planned", self.window_of(job), setup, without([(row.start, row.end)], stops))
            )
        # The first job may have had its setup before the revision.
        if (
            (begun := self.plan.setups.get(line))
            and rows
            and rows[0].id == begun.id
            and not (rows[0].setup_time or rows[0].reset)
        ):
            row = rows[0].model_copy(update=_setup_fields(begun.work) | self.plan.setup_notes(begun.notes))
            planned[0] = replace(planned[0], row=row, setup_parts=_parts(begun.work))
        return planned


def _setup_fields(setup: Stretch | None) -> dict[str, float | None]:
    return {
        "setup_start": setup and unscaled(setup.start, MILLION),
        "setup_end": setup and unscaled(setup.end, MILLION),
        "setup_time": unscaled(setup.left_at(0), MILLION) if setup else 0,
    }


def _parts(stretch: Stretch | None) -> list[Span]:
    return _in_time_units(without([stretch[:2]], stretch.pauses)) if stretch else []


def _in_time_units(spans: list[tuple[int, int]]) -> list[Span]:
    return [(start / MILLION, end / MILLION) for start, end in spans]
