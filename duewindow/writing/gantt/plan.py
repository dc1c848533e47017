"""What the chart shows of an instance and its schedule, before any drawing."""

from bisect import bisect_right
from dataclasses import dataclass
from typing import Literal

from duewindow.model import Instance, Result, Row
from duewindow.model.calendar import merged
from duewindow.model.decimals import MILLION
from duewindow.model.timestamps import SECONDS_IN
from duewindow.writing.gantt.clock import DateClock, NumberClock, number

Span = tuple[float, float]
Timing = Literal["early", "on-time", "late"]

# A window farther off than this share of the schedule's length is cut, lest it squeeze the bars to nothing.
_REACH = 0.3


@dataclass(frozen=True)
class Bar:
    """One job in its place."""

    row: Row
    family: str | None
    window: Span | None
    free_from: float
    """When the machine had finished the job before."""
    limits: dict[str, float]
    """The job's hard times, by the name that they are shown under."""
    frozen: bool

    @property
    def timing(self) -> Timing:
        return "late" if self.row.tardiness else "early" if self.row.earliness else "on-time"


class Plan:
    def __init__(self, instance: Instance, result: Result) -> None:
        scaled = instance.scaled
        self.clock = _clock(instance)
        self.opens = scaled.available_from / scaled.time_scale
        self.bars = _bars(instance, result.schedule, self.opens)
        self.downtime = _stops(instance, until=self.horizon()[1]) if self.bars else []
        self.downtime_name = "Closed" if instance.machine.shifts else "Downtime"

    def horizon(self) -> Span:
        """The stretch of time to draw: all the work, and the windows and opening time that are near it."""
        first, last = self.bars[0].row.start, self.bars[-1].row.end
        reach = (last - first) * (_REACH if len(self.bars) > 5 else 3)
        times = [self.opens, *(time for bar in self.bars for time in bar.window or ())]
        near = [first, last, *(time for time in times if first - reach <= time <= last + reach)]
        margin = (max(near) - min(near)) * 0.015
        return min(near) - margin, max(near) + margin

    def open_parts(self, start: float, end: float) -> list[Span]:
        """What is left of a stretch of time once the downtime is cut out."""
        parts = []
        for index in range(bisect_right(self.downtime, start, key=lambda stop: stop[1]), len(self.downtime)):
            closes, reopens = self.downtime[index]
            if closes >= end:
                break
            parts.append((start, closes))
            start = reopens
        return [(start, end) for start, end in (*parts, (start, end)) if start < end]

    def verdict(self, bar: Bar) -> str:
        if bar.window is None:
            return "no due date"
        miss = bar.row.tardiness or bar.row.earliness
        return f"{self.clock.duration(miss)} {bar.timing}" if miss else "on time"

    def details(self, bar: Bar) -> list[str]:
        """The job's id, then lines of "name: value"."""
        row, moment, duration = bar.row, self.clock.moment, self.clock.duration
        opens, closes = map(moment, bar.window) if bar.window else (None, None)
        facts = {
            "Finishes": bar.window and self.verdict(bar),
            "Penalty": number(row.earliness_penalty + row.tardiness_penalty),
            "Family": bar.family,
            "Starts": moment(row.start),
            "Ends": moment(row.end),
            **({"Due": opens} if opens == closes else {"Due from": opens, "Due by": closes}),
            **{name: moment(time) for name, time in bar.limits.items()},
            "Setup": row.setup_time and duration(row.setup_time),
            "Setup cost": row.setup_cost and number(row.setup_cost),
            "Idle before": row.idle_time and duration(row.idle_time),
            "Frozen": bar.frozen and "keeps its place in the order",
        }
        return [row.id, *(f"{name}: {value}" for name, value in facts.items() if value)]


def _clock(instance: Instance) -> NumberClock:
    clock = instance.clock
    return DateClock(clock.unit, clock) if clock else NumberClock(instance.time_unit)


def _stops(instance: Instance, until: float) -> list[Span]:
    """The solvers' stops, and those between the shifts that the chart shows beyond any plan's reach."""
    scaled, shifts, clock = instance.scaled, instance.weekly_shifts, instance.clock
    stops, tick = scaled.downtime, MILLION // scaled.time_scale
    if shifts and clock:
        instants = shifts.stops(
            clock.second_at(scaled.available_from * tick), clock.second_at(round(until * MILLION))
        )
        ticks = [
            [clock.microseconds_to(edge) // SECONDS_IN[clock.unit] // tick for edge in stop]
            for stop in instants.tolist()
        ]
        stops = merged([*stops, *((max(start, scaled.available_from), end) for start, end in ticks)])
    return [(start / scaled.time_scale, end / scaled.time_scale) for start, end in stops]


def _bars(instance: Instance, rows: list[Row], opens: float) -> list[Bar]:
    scaled = instance.scaled
    scale = scaled.time_scale
    index_of = {job_id: index for index, job_id in enumerate(scaled.ids)}
    limits = {"Release": scaled.release, "Fixed start": scaled.fixed_start, "Deadline": scaled.deadline}
    bars = []
    for row, free_from in zip(rows, [opens, *(row.end for row in rows)], strict=False):
        job = index_of[row.id]
        window = (int(scaled.window_start[job]) / scale, int(scaled.window_end[job]) / scale)
        bar = Bar(
            row=row,
            family=instance.jobs[job].family,
            window=window if scaled.has_window[job] else None,
            free_from=free_from,
            limits={name: times[job] / scale for name, times in limits.items() if job in times},
            frozen=job in scaled.frozen,
        )
        bars.append(bar)
    return bars
