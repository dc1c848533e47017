"""Under a line's bars: an attribute along its sequence, and the wear of each campaign against its limits."""

import math
from itertools import accumulate, groupby, pairwise
from xml.etree.ElementTree import Element

from duewindow.model import Job
from duewindow.model.faults import listing
from duewindow.revising.solved import refusal
from duewindow.writing.campaigns import Campaign
from duewindow.writing.clock import NumberClock, Span, counted, number
from duewindow.writing.gantt.chart import Chart, Group
from duewindow.writing.gantt.marks import INK, RULE, SMALL, Pen
from duewindow.writing.gantt.svg import Attribute, add, shorten, text_width

# In pixels. Each panel has its name in the room above its scale.
_PROFILE, _WEAR, _HEADROOM, _FOOT, _LEFT = 114, 47, 18, 8, 14
_MOST_STEPS, _NAME_LETTERS = 4, 26


def profile_choices(jobs: list[Job]) -> list[str]:
    """The attributes that have only numbers."""
    values = [each for job in jobs for each in (job.attributes or {}).items()]
    texts = {name for name, value in values if isinstance(value, str)}
    return [name for name in dict(values) if name not in texts]


class Profile:
    """All lines have one scale, so that they can be compared."""

    def __init__(self, chart: Chart, name: str) -> None:
        if name not in (choices := profile_choices(chart.jobs)):
            advice = f"choose from {listing(choices)}" if choices else "the jobs have none"
            raise refusal(f"A profile needs an attribute with numbers, and {name} is none: {advice}.")
        self.name = name
        self._values = {
            job.id: float(job.attributes[name])
            for job in chart.jobs
            if job.attributes and name in job.attributes
        }
        self._ticks = _round_values(min(self._values.values()), max(self._values.values()))
        self._gauges = {
            line.number: [gauge for gauge, _ in line.campaigns[0].wear]
            for line in chart.lines
            if line.campaigns
        }
        self.height = _PROFILE + _WEAR * max(map(len, self._gauges.values()), default=0)
        names = [self.name, *(gauge.name for gauges in self._gauges.values() for gauge in gauges)]
        self.labels_width = _LEFT + max(text_width(shorten(name, _NAME_LETTERS)) for name in names) + 6

    def draw_labels(self, labels: Element, line: Group, top: float, width: float) -> None:
        def name(text: str, y: float) -> None:
            add(
                labels, "text", shorten(text, _NAME_LETTERS), x=_LEFT, y=y + 11, font_size=11, font_weight=600
            )

        def tick(text: str, y: float) -> None:
            add(labels, "text", text, x=_LEFT, y=y + 4, **SMALL)
            add(labels, "line", x1=_LEFT + text_width(text) + 4, x2=width, y1=y, y2=y, stroke=RULE)

        name(self.name, top)
        for value in self._ticks:
            tick(number(value), self._y(value, top))
        for place, gauge in enumerate(self._gauges.get(line.number, ())):
            panel = top + _PROFILE + place * _WEAR
            name(gauge.name, panel)
            tick(f"at most {gauge.amount(gauge.limit.max)}", panel + _HEADROOM + 2)

    def draw(self, plot: Element, line: Group, pen: Pen, top: float) -> None:
        marks = add(plot, "g", class_="profile", pointer_events="none")
        for value in self._ticks:
            pen.line(marks, "rule", pen.horizon, self._y(value, top))
        self._draw_values(marks, line, pen, top)
        for work in line.work:
            if work.row.reset and pen.shows(work.reset_span):
                pen.box(marks, "reset-band", work.reset_span, top + self.height / 2, self.height)
        for campaign in line.campaigns:
            span = campaign.work[0].row.start, campaign.work[-1].row.end
            words = f"Campaign {campaign.number}", counted(len(campaign.work), "order")
            _write(marks, [words[0], ", ".join(words)], span, pen, top + 11, font_weight=600, fill=INK)
        for place in range(len(self._gauges.get(line.number, ()))):
            _draw_wear(marks, place, line.campaigns, pen, top + _PROFILE + place * _WEAR)

    def _y(self, value: float, top: float) -> float:
        low, high = self._ticks[0], self._ticks[-1]
        return top + _PROFILE - _FOOT - (value - low) / (high - low) * (_PROFILE - _FOOT - _HEADROOM - 12)

    def _draw_values(self, marks: Element, line: Group, pen: Pen, top: float) -> None:
        """A step for each job. The steps of one campaign are joined."""
        foot = top + _PROFILE - _FOOT
        steps = [
            (work, self._y(self._values[work.job.id], top))
            for work in line.work
            if work.job.id in self._values
        ]
        for work, y in steps:
            for part in filter(pen.overlaps, work.parts):
                pen.box(marks, "value-area", part, (y + foot) / 2, max(foot - y, 0.01))
                pen.line(marks, "value", part, y)
        for (before, y_before), (work, y) in pairwise(steps):
            if not work.row.reset and pen.shows(gap := (before.row.end, work.row.start)):
                pen.line(marks, "step", gap, y_before, y)
        resets = accumulate(int(bool(work.row.reset)) for work, _ in steps)
        for (_, y), group in groupby(zip(resets, steps, strict=True), lambda each: (each[0], each[1][1])):
            same = [work for _, (work, _) in group]
            span = same[0].row.start, same[-1].row.end
            _write(marks, [number(self._values[same[0].job.id])], span, pen, y - 4, fill=INK)


def _draw_wear(marks: Element, place: int, campaigns: list[Campaign], pen: Pen, top: float) -> None:
    foot, full = top + _WEAR - 2, _WEAR - _HEADROOM - 4
    pen.line(marks, "rule", pen.horizon, foot)
    for campaign in campaigns:
        gauge, sums = campaign.wear[place]
        for work, wear in zip(campaign.work, sums, strict=True):
            height = max(full * wear / gauge.limit.max if wear else 0, 0.01)
            for part in filter(pen.overlaps, work.parts):
                pen.box(marks, "wear", part, foot - height / 2, height)
        span, most = (campaign.work[0].row.start, campaign.work[-1].row.end), gauge.amount(max(sums))
        words = [most, f"{most} of {gauge.amount(gauge.limit.max)}"]
        _write(marks, words, span, pen, foot - full - 4, fill=INK)
    pen.line(marks, "limit", pen.horizon, foot - full)


def _write(marks: Element, texts: list[str], span: Span, pen: Pen, y: float, **look: Attribute) -> None:
    """The longest of the texts that has room, in the middle of the span."""
    if not pen.overlaps(span):
        return
    span, widths = pen.visible(span), [text_width(text) * 0.9 + 2 for text in texts]
    for text, least, most in zip(texts, widths, [*widths[1:], None], strict=True):
        label = pen.fitting(marks, span, least, most)
        add(label, "text", text, x=pen.x(sum(span) / 2), y=y, text_anchor="middle", font_size=10, **look)


def _round_values(low: float, high: float) -> list[float]:
    """A few, from below the lowest value to the highest or above."""
    spread = (high - low) or abs(high) or 1
    step = next(step for step in NumberClock(None).steps() if spread / step <= _MOST_STEPS)
    return [index * step for index in range(math.ceil(low / step) - 1, math.ceil(high / step) + 1)]
