"""The view with a labelled row for each job, under a heading for its line."""

from xml.etree.ElementTree import Element

from duewindow.model.calendar.open_time import without
from duewindow.writing.clock import Span
from duewindow.writing.gantt.chart import Bar, Chart, Group
from duewindow.writing.gantt.details import add_job, add_line, verdict
from duewindow.writing.gantt.marks import COLOURS, INK, SMALL, Pen, sign
from duewindow.writing.gantt.overview import draw_closed, draw_heading, heading_width
from duewindow.writing.gantt.svg import BOLD, add, shorten, text_width

_ID_LEFT, _ID_LETTERS, _FAMILY_LETTERS = 40, 24, 12


class JobRows:
    row_height, colouring = 24, None

    def __init__(self, chart: Chart) -> None:
        self._chart, bars = chart, chart.bars
        self._sign_x = _ID_LEFT + max([24, *(text_width(_id_of(bar)) for bar in bars)]) * BOLD + 14
        self._family_x = (
            self._sign_x + 11 + max((text_width(verdict(chart, bar)) for bar in bars), default=0) + 8
        )
        ends = [self._family_x + text_width(_family_of(bar)) for bar in bars]
        self.labels_width = round(max(self._family_x, *ends, *map(heading_width, chart.groups)) + 6)
        self.narrow_width = round(self._sign_x + 10)
        self.plot_width = min(max(900, 8 * max(len(line.bars) for line in chart.lines)), 4000)
        self.plot_data: dict[str, float] = {}

    def draw_labels(self, labels: Element, groups: list[Group]) -> None:
        """Each job's place, id, timing and family."""
        self._draw_stripes(labels, groups, self.labels_width)
        for group in groups:
            draw_heading(add_line(labels, group), group, (group.first_row - 1) * self.row_height + 16)
            for place, bar in enumerate(group.bars):
                y = (group.first_row + place) * self.row_height + 16
                if bar.work and bar.state == "planned":
                    number = place + (group.bars[0].state == "planned")
                    add(labels, "text", str(number), x=_ID_LEFT - 9, y=y, text_anchor="end", **SMALL)
                add(labels, "text", _id_of(bar), x=_ID_LEFT, y=y, font_weight=600)
                sign(labels, bar.timing, self._sign_x, y - 4)
                words = verdict(self._chart, bar)
                add(labels, "text", words, x=self._sign_x + 11, y=y, fill=COLOURS[bar.timing])
                if bar.job.family:
                    add(labels, "text", _family_of(bar), x=self._family_x, y=y, **SMALL)

    def draw_ground(self, plot: Element, groups: list[Group], pen: Pen) -> None:
        self._draw_stripes(plot, groups, pen.width)
        for line in groups:
            draw_closed(
                plot, self._chart, line, pen, line.first_row * self.row_height, line.rows * self.row_height
            )

    def draw_bars(self, plot: Element, groups: list[Group], pen: Pen) -> None:
        for group in groups:
            closed = sorted([*group.closed, *group.stops])
            for row, bar in enumerate(group.bars, group.first_row):
                job, top = add_job(plot, self._chart, group, bar, row), row * self.row_height
                add(job, "rect", class_="row", y=top, width=pen.width, height=self.row_height, fill="none")
                _draw_job(job, bar, closed, pen, top + self.row_height / 2)

    def _draw_stripes(self, parent: Element, groups: list[Group], width: float) -> None:
        height = self.row_height
        for group in groups:
            for row in range(group.first_row + 1, group.bottom, 2):
                add(parent, "rect", y=row * height, width=width, height=height, fill=INK, opacity=0.03)
            if group.name is not None:
                add(
                    parent,
                    "rect",
                    y=(group.first_row - 1) * height,
                    width=width,
                    height=height,
                    fill="#dde3ea",
                )


def _draw_job(job: Element, bar: Bar, closed: list[Span], pen: Pen, y: float) -> None:
    if bar.window:
        pen.box(job, "window", bar.window, y)
    if bar.before:
        pen.box(job, "before", (bar.before.start, bar.before.end), y)
    if work := bar.work:
        row = work.row
        for part in without(without([(bar.free_from, row.start)], work.setup_parts), closed):
            pen.line(job, "idle", part, y)
        if bar.window and bar.timing == "early":
            pen.line(job, "early", (row.end, bar.window[0]), y)
        if bar.window and bar.timing == "late":  # Below the bar, which would hide it.
            pen.line(job, "late", (bar.window[1], row.end), y + 8.5)
        for part in work.parts:
            pen.box(job, bar.timing, part, y)
        pen.setup(job, work, y, (5, 18))
        if row.reset:
            sign(job, "reset", pen.x(work.begins), y, shift=-9)
    if (deadline := bar.limits.get("Deadline")) is not None and pen.shows((deadline, deadline)):
        sign(job, "deadline", pen.x(deadline), y)


def _id_of(bar: Bar) -> str:
    return shorten(bar.job.id, _ID_LETTERS)


def _family_of(bar: Bar) -> str:
    return shorten(bar.job.family or "", _FAMILY_LETTERS)
