"""A line's planned campaigns, and how far each of their jobs wears it."""

from collections.abc import Iterator
from typing import NamedTuple

from duewindow.model.plant.campaign import CampaignLimit
from duewindow.model.plant.line import GivenLine
from duewindow.model.values.decimals import MILLION, Number, millionths, unscaled
from duewindow.writing.clock import NumberClock, number
from duewindow.writing.timeline import Timeline, Track, Work


class Gauge(NamedTuple):
    """One limit of a line, in words."""

    limit: CampaignLimit
    clock: NumberClock

    @property
    def name(self) -> str:
        name = "run time" if self.limit.of == "processing_time" else self.limit.of
        return f"{name} at one {self.limit.while_same}" if self.limit.while_same else name

    def amount(self, wear: Number) -> str:
        return self.clock.duration(wear) if self.limit.of == "processing_time" and wear else number(wear)

    def reading(self, wear: Number) -> str:
        return f"{self.name} {self.amount(wear)} of {self.amount(self.limit.max)}"


class Campaign(NamedTuple):
    """The first of a line may have begun before the plan."""

    number: int
    work: list[Work]
    wear: list[tuple[Gauge, list[Number]]]
    """Each limit's sum after each job."""

    @property
    def readings(self) -> str:
        """The highest that each sum reaches."""
        return ", ".join(gauge.reading(max(sums)) for gauge, sums in self.wear)


def campaigns_of(timeline: Timeline, track: Track) -> list[Campaign]:
    line, planned = (
        timeline.instance.lines[track.index],
        [work for work in track.work if work.state == "planned"],
    )
    if not (planned and line.machine.campaign):
        return []
    wear = [
        (Gauge(limit, timeline.clock), list(_sums(timeline, line, limit, planned))) for limit in line.limits
    ]
    firsts = [place for place, work in enumerate(planned) if work.row.reset or not place]
    return [
        Campaign(count, planned[first:end], [(gauge, sums[first:end]) for gauge, sums in wear])
        for count, (first, end) in enumerate(zip(firsts, [*firsts[1:], None], strict=True), 1)
    ]


def _sums(timeline: Timeline, line: GivenLine, limit: CampaignLimit, planned: list[Work]) -> Iterator[Number]:
    total, previous = millionths(limit.used), None
    for work in planned:
        job, same = timeline.plan.position[work.job.id], limit.while_same
        # `used` comes after a reset that has begun, which only the record knows.
        if timeline.plan.rows[work.job.id].reset or (
            same and line.value(same, previous) != line.value(same, job)
        ):
            total = 0
        total, previous = total + millionths(line.wear(limit, job)), job
        yield unscaled(total, MILLION)
