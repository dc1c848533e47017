"""What the chart shows of a plan, before any drawing."""

from dataclasses import dataclass, field
from typing import Literal

from duewindow.model import Job
from duewindow.model.plant.job import WINDOW_FIELDS
from duewindow.model.values.kinds import Kind, fields_marked
from duewindow.revising.comparison import Place, old_places
from duewindow.revising.solved import Solved
from duewindow.writing.campaigns import Campaign, campaigns_of
from duewindow.writing.clock import Span, counted, number, time_of
from duewindow.writing.loads import loads
from duewindow.writing.timeline import Timeline, Timing, Track, Work

# What lies farther off than this share of the schedule's length is cut, lest it squeeze the bars to nothing.
_REACH = 0.3
_LIMITS = [name for name in fields_marked(Job, Kind.POINT) if name not in WINDOW_FIELDS]


@dataclass(frozen=True)
class Bar:
    """One job in its place."""

    job: Job
    work: Work | None
    """None for a job that is skipped."""
    window: Span | None
    limits: dict[str, float]
    """The job's other times, by the name that they are shown under."""
    free_from: float = 0
    """When the line had finished the job before."""
    frozen: bool = False
    before: Place | None = None
    """Its place in the earlier plan, if that was another."""

    @property
    def timing(self) -> Timing | Literal["skipped"]:
        return self.work.timing if self.work else "skipped"

    @property
    def state(self) -> str:
        return self.work.state if self.work else "planned"


@dataclass
class Group:
    """The jobs of one line, or those that are skipped."""

    name: str | None
    """None where the chart is of one plain machine."""
    summary: str
    bars: list[Bar]
    track: Track | None = None
    campaigns: list[Campaign] = field(default_factory=list)
    closed: list[Span] = field(default_factory=list)
    """The hours outside its shifts."""
    stops: list[Span] = field(default_factory=list)
    number: int = 0
    first_row: int = 0
    """That of its first job. A heading may stand above it."""
    rows: int = 1

    @property
    def bottom(self) -> int:
        return self.first_row + self.rows

    @property
    def work(self) -> list[Work]:
        return [bar.work for bar in self.bars if bar.work]


class Chart:
    def __init__(self, timeline: Timeline, earlier: Solved | None, *, is_board: bool) -> None:
        self.timeline, self.clock, self.is_board = timeline, timeline.clock, is_board
        self.earlier = old_places(earlier, timeline.plan) if earlier else None
        self._instance, result = timeline.instance, timeline.result
        self._loads = loads(self._instance, result.schedule)
        self._openings = [
            timeline.instance.scaled.time(line.available_from) for line in self._instance.scaled.lines
        ]
        since = self._done_shown_since()
        self.lines = [self._line(track, since) for track in timeline.tracks]
        self.groups = list(self.lines)
        if skipped := [self._bar(timeline.plan.jobs[name], None) for name in result.skipped or ()]:
            summary = f"{counted(len(skipped), 'order')}, cost {number(result.skip_cost or 0)}"
            self.groups.append(Group("Skipped", summary, skipped))
        self._number_rows()
        self.bars = [bar for group in self.groups for bar in group.bars]
        self.jobs = [bar.job for bar in self.bars]
        self.wear = {
            work.job.id: ", ".join(gauge.reading(sums[place]) for gauge, sums in campaign.wear)
            for line in self.lines
            for campaign in line.campaigns
            for place, work in enumerate(campaign.work)
        }
        self.horizon = self._horizon()
        for line, track in zip(self.lines, timeline.tracks, strict=True):
            line.closed, line.stops = timeline.closed(track, self.horizon)

    def _done_shown_since(self) -> float | None:
        """The board looks back for a share of what lies ahead, and at least for a day."""
        if not self.is_board:
            return None
        ends = [work.row.end for track in self.timeline.tracks for work in track.work]
        done = [work.row.end for track in self.timeline.tracks for work in track.work if work.state == "done"]
        last_done = max(done, default=0)
        ahead = max(ends, default=0) - last_done
        return last_done - (max(ahead * _REACH, self.clock.day) if self.clock.day else ahead)

    def _line(self, track: Track, since: float | None) -> Group:
        scaled = self._instance.scaled
        frozen = {scaled.ids[job] for job in scaled.lines[track.index].frozen}
        bars, free_from = [], self._openings[track.index]
        for work in track.work:
            if work.state != "done" or (since is not None and work.row.end >= since):
                bars.append(self._bar(work.job, work, min(free_from, work.begins), work.job.id in frozen))
                free_from = max(free_from, work.row.end)
        load = self._loads[track.index]
        return Group(
            track.id,
            f"{counted(load.jobs, 'order')}, {load.share:.0%} load",
            bars,
            track,
            campaigns_of(self.timeline, track),
        )

    def _bar(self, job: Job, work: Work | None, free_from: float = 0, frozen: bool = False) -> Bar:
        before = (self.earlier or {}).get(job.id)
        has_stayed = work and before == Place(work.row.machine, work.row.start, work.row.end)
        return Bar(
            job=job,
            work=work,
            window=self.timeline.window_of(job),
            limits={
                name.replace("_", " ").capitalize(): time_of(self._instance, point)
                for name in _LIMITS
                if (point := getattr(job, name)) is not None
            },
            free_from=free_from,
            frozen=frozen,
            before=None if has_stayed else before,
        )

    def _number_rows(self) -> None:
        row = 0
        for place, group in enumerate(self.groups):
            group.number, group.first_row = place, row
            if not self.is_board:
                group.first_row, group.rows = row + (group.name is not None), len(group.bars)
            row = group.bottom

    def _horizon(self) -> Span:
        """The stretch of time to draw: all the work, and what else lies near it."""
        opening, all_work = min(self._openings), [work for line in self.lines for work in line.work]
        times = [time for work in all_work for time in (work.row.start, work.row.end)]
        times += [work.begins for work in all_work if self.is_board or work.begins < opening]
        times = times or [opening, opening + (sum(job.processing_time for job in self.jobs) or 1)]
        first, last = min(times), max(times)
        reach = (last - first) * (_REACH if len(self.bars) > 5 else 3)
        others = [*self._openings, *([] if self.timeline.now is None else [self.timeline.now])]
        others += [time for bar in self.bars if bar.before for time in (bar.before.start, bar.before.end)]
        if not self.is_board:
            others += [time for bar in self.bars for time in bar.window or ()]
        near = [first, last, *(time for time in others if first - reach <= time <= last + reach)]
        if self.is_board and self.timeline.now is not None:
            near.append(self.timeline.now)
        margin = (max(near) - min(near)) * min(0.015, 1 / max(len(self.bars), 1) if self.is_board else 1)
        return min(near) - margin, max(near) + margin
