"""What the chart shows of an instance and its schedule, before any drawing."""

from dataclasses import dataclass, field
from typing import Literal

from duewindow.model import Instance, Job, Result, Row
from duewindow.model.plant.job import WINDOW_FIELDS
from duewindow.model.values.kinds import Kind, fields_marked
from duewindow.writing.carried import as_cell
from duewindow.writing.clock import clock_of, number, time_of
from duewindow.writing.gantt.earlier import Place
from duewindow.writing.gantt.svg import shorten
from duewindow.writing.loads import Load, loads
from duewindow.writing.stops import Span, open_parts, stops_until
from duewindow.writing.under_way import UnderWay

Timing = Literal["early", "on-time", "late", "skipped"]

# A window farther off than this share of the schedule's length is cut, lest it squeeze the bars to nothing.
_REACH = 0.3
_LIMITS = [name for name in fields_marked(Job, Kind.POINT) if name not in WINDOW_FIELDS]
_CARRIED_SHOWN, _CARRIED_LETTERS = 12, 60


@dataclass(frozen=True)
class Bar:
    """One job in its place."""

    job: Job
    row: Row | None
    """None for a job that is skipped."""
    window: Span | None
    limits: dict[str, float]
    """The job's other times, by the name that they are shown under."""
    free_from: float = 0
    """When the line had finished the job before."""
    frozen: bool = False
    is_running: bool = False
    before: Place | None = None
    """Its place in the earlier plan, if that was another."""

    @property
    def timing(self) -> Timing:
        if self.row is None:
            return "skipped"
        return "late" if self.row.tardiness else "early" if self.row.earliness else "on-time"


@dataclass
class Group:
    """The jobs of one line, or those that are skipped."""

    name: str | None
    """None where the chart is of one plain machine, and needs no heading."""
    summary: str
    bars: list[Bar]
    downtime: list[Span] = field(default_factory=list)
    top: int = 0
    """The number of its first row in the chart, which is its heading if it has one."""

    @property
    def first_row(self) -> int:
        return self.top + (self.name is not None)

    @property
    def bottom(self) -> int:
        return self.first_row + len(self.bars)

    def open_parts(self, start: float, end: float) -> list[Span]:
        return open_parts(self.downtime, start, end)


class Chart:
    def __init__(
        self, instance: Instance, result: Result, earlier: dict[str, Place | None] | None, under_way: UnderWay
    ) -> None:
        self._earlier, self._under_way = earlier, under_way
        self._instance, self._scale = instance, instance.scaled.time_scale
        self._jobs = {job.id: job for job in instance.jobs} | under_way.jobs
        self.clock = clock_of(instance)
        self.rows = result.schedule
        self.downtime_name = "Closed" if any(line.machine.shifts for line in instance.lines) else "Downtime"
        self.lines = [self._line(index, load) for index, load in enumerate(loads(instance, self.rows))]
        self.groups = list(self.lines)
        if skipped := [self._bar(name, None) for name in result.skipped or ()]:
            summary = f"{len(skipped):,} job{'s' * (len(skipped) != 1)}, cost {number(result.skip_cost or 0)}"
            self.groups.append(Group("Skipped", summary, skipped))
        for above, group in zip(self.groups, self.groups[1:], strict=False):
            group.top = above.bottom
        self.bars = [bar for group in self.groups for bar in group.bars]
        self.horizon = self._horizon()
        for index, line in enumerate(self.lines):
            stops = stops_until(instance, index, round(self.horizon[1] * self._scale))
            line.downtime = [*under_way.pauses.get(line.name, ())]
            line.downtime += [(start / self._scale, end / self._scale) for start, end in stops]

    def _line(self, index: int, load: Load) -> Group:
        line = self._instance.scaled.lines[index]
        bars, free_from = [], line.available_from / self._scale
        frozen = {self._instance.scaled.ids[job] for job in line.frozen}
        for row in self._under_way.rows_on(line.id, self.rows):
            begins = row.start if row.setup_start is None else row.setup_start
            bars.append(self._bar(row.id, row, min(free_from, begins), row.id in frozen))
            free_from = max(free_from, row.end)
        return Group(line.id, str(load), bars)

    def _bar(self, name: str, row: Row | None, free_from: float = 0, frozen: bool = False) -> Bar:
        instance, job, before = self._instance, self._jobs[name], (self._earlier or {}).get(name)
        has_stayed = row and before == Place(row.machine, round(row.start, 6), round(row.end, 6))
        return Bar(
            job=job,
            row=row,
            window=job.window and (time_of(instance, job.window[0]), time_of(instance, job.window[1])),
            limits={
                name.replace("_", " ").capitalize(): time_of(instance, point)
                for name in _LIMITS
                if (point := getattr(job, name)) is not None
            },
            free_from=free_from,
            frozen=frozen,
            is_running=name in self._under_way.jobs,
            before=None if has_stayed else before,
        )

    def _horizon(self) -> Span:
        """The stretch of time to draw: all the work, and the windows, openings and old places near it."""
        openings = [line.available_from / self._scale for line in self._instance.scaled.lines]
        work = [time for bar in self.bars if bar.row for time in (bar.row.start, bar.row.end)]
        work += [
            bar.free_from
            for bar in self.bars
            if bar.row and bar.row.setup_start == bar.free_from < min(openings)
        ]
        work = work or [min(openings), min(openings) + sum(bar.job.processing_time for bar in self.bars) or 1]
        first, last = min(work), max(work)
        reach = (last - first) * (_REACH if len(self.bars) > 5 else 3)
        times = [*openings, *(time for bar in self.bars for time in bar.window or ())]
        times += [time for bar in self.bars if bar.before for time in (bar.before.start, bar.before.end)]
        near = [first, last, *(time for time in times if first - reach <= time <= last + reach)]
        margin = (max(near) - min(near)) * 0.015
        return min(near) - margin, max(near) + margin

    def verdict(self, bar: Bar) -> str:
        if bar.row is None:
            return "skipped"
        if bar.is_running:
            return (
                f"running, {self.clock.duration(bar.row.tardiness)} late" if bar.row.tardiness else "running"
            )
        if bar.window is None:
            return "no due date"
        miss = bar.row.tardiness or bar.row.earliness
        return f"{self.clock.duration(miss)} {bar.timing}" if miss else "on time"

    def details(self, bar: Bar) -> list[str]:
        """The job's id, then lines of "name: value"."""
        row, moment, duration = bar.row, self.clock.moment, self.clock.duration
        opens, closes = map(moment, bar.window) if bar.window else (None, None)
        times = {"Due": opens} if opens == closes else {"Due from": opens, "Due by": closes}
        times |= {name: moment(time) for name, time in bar.limits.items()}
        facts: dict[str, object]
        if row is None:
            facts = {
                "Skipped at a cost of": number(bar.job.skip_cost or 0),
                "Family": bar.job.family,
                **times,
            }
        else:
            facts = {
                "State" if bar.is_running else "Finishes": (bar.is_running or bar.window)
                and self.verdict(bar),
                "Penalty": not bar.is_running and number(row.earliness_penalty + row.tardiness_penalty),
                "Line": row.machine,
                "Family": bar.job.family,
                "Starts": moment(row.start),
                "Ends": moment(row.end),
                **times,
                "Setup": row.setup_time and duration(row.setup_time),
                "Setup cost": row.setup_cost and number(row.setup_cost),
                "Cost of this line": row.machine_cost and number(row.machine_cost),
                "Cost of moving": row.move_penalty and number(row.move_penalty),
                "Idle before": row.idle_time and duration(row.idle_time),
                "Frozen": bar.frozen and "keeps its place in the order",
            }
        named = [(name, value) for name, value in (facts | self._history(bar)).items() if value]
        return [bar.job.id, *(f"{name}: {value}" for name, value in (*_carried(bar.job), *named))]

    def _history(self, bar: Bar) -> dict[str, object]:
        before, row = bar.before, bar.row
        if before is None:
            if self._earlier is None or self._earlier.get(bar.job.id) or bar.is_running:
                return {}
            return {"Before": "skipped" if bar.job.id in self._earlier else "not in the plan"}
        shift = round(row.end - before.end, 6) if row else 0
        return {
            "Old line": (row is None or row.machine != before.machine) and before.machine,
            "Old start": self.clock.moment(before.start),
            "Old end": self.clock.moment(before.end),
            "Moved": shift and f"{self.clock.duration(abs(shift))} {'later' if shift > 0 else 'earlier'}",
        }


def _carried(job: Job) -> list[tuple[str, str]]:
    cells = [(name, as_cell(value)) for name, value in (job.metadata or {}).items()]
    return [
        (shorten(name.replace(": ", " "), _CARRIED_LETTERS // 2), shorten(str(cell), _CARRIED_LETTERS))
        for name, cell in cells
        if cell not in (None, "")
    ][:_CARRIED_SHOWN]
