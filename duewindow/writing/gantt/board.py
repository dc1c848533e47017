"""The view with a row for each line, on which its jobs are labelled and coloured bars."""

from xml.etree.ElementTree import Element

from duewindow.writing.clock import Span
from duewindow.writing.gantt.chart import Bar, Chart, Group
from duewindow.writing.gantt.colouring import Colouring
from duewindow.writing.gantt.details import add_job, add_line, verdict
from duewindow.writing.gantt.labels import LABEL_LINE, draw_label, draw_upright, label_width
from duewindow.writing.gantt.marks import COLOURS, INK, MUTED, SMALL, Pen, look_of, sign
from duewindow.writing.gantt.overview import draw_closed, name_of
from duewindow.writing.gantt.profile import Profile
from duewindow.writing.gantt.svg import BOLD, Attribute, add, shorten, text_width
from duewindow.writing.timeline import Work

_ABOVE, _BELOW, _CAP, _LEFT = 14, 14, 8, 14
_LOWEST_BAR, _ID_LETTERS, _VALUE_LETTERS = 46, 18, 12
# All but the shortest tenth of the bars are wide enough for their ids, if the plot can be so wide.
_SHORT_SHARE, _NARROWEST_PLOT, _WIDEST_PLOT = 0.1, 900, 40_000


class Board:
    """`groups` may be any run of the chart's, and are drawn from the top of their parent."""

    def __init__(self, chart: Chart, colouring: Colouring, profile: Profile | None) -> None:
        self.chart, self.colouring, self.profile = chart, colouring, profile
        upright = (text for bar in chart.bars for text in self._label_lines(bar)[:2])
        longest = max(map(label_width, upright), default=0)
        self._bar_height = max(round(longest) + 10, _LOWEST_BAR)
        self._below_bars = _ABOVE + self._bar_height + _BELOW
        self.row_height = self._below_bars + (profile.height if profile else 0)
        self.plot_data = {"bar_top": _ABOVE, "bar_height": self._bar_height}
        names = max(text_width(name_of(group)) * BOLD for group in chart.groups)
        others = [chart.clock.caption, *(group.summary for group in chart.groups)]
        self.narrow_width = round(_LEFT + max(names, 44) + 6)
        self.labels_width = max(
            round(_LEFT + max(map(text_width, others))),
            self.narrow_width,
            round(profile.labels_width) if profile else 0,
        )
        lengths = sorted(
            _length(max(work.parts, key=_length)) for line in chart.lines for work in line.work if work.parts
        )
        short = lengths[int(len(lengths) * _SHORT_SHARE)] if lengths else _length(chart.horizon)
        wanted = _length(chart.horizon) / short * (LABEL_LINE + 1)
        self.plot_width = round(min(max(wanted, _NARROWEST_PLOT), _WIDEST_PLOT))

    def draw_labels(self, labels: Element, groups: list[Group], *, with_figures: bool = True) -> None:
        for top, group in self._tops(groups):
            line, y = add_line(labels, group), top + _ABOVE + 12
            self._draw_rule(line, top, self.labels_width)
            if self.profile and group.track:
                self.profile.draw_labels(labels, group, top + self._below_bars, self.labels_width)
            if group.name is not None:
                add(line, "text", name_of(group), x=_LEFT, y=y, font_weight="bold")
                y += 16
            if group.track and not with_figures:
                continue
            add(line, "text", group.summary, class_="load", x=_LEFT, y=y, **SMALL)
            if late := sum(bar.timing == "late" and bar.state != "done" for bar in group.bars):
                add(line, "text", f"{late:,} late", x=_LEFT, y=y + 16, font_size=11, fill=COLOURS["late"])

    def draw_ground(self, plot: Element, groups: list[Group], pen: Pen) -> None:
        for top, group in self._tops(groups):
            draw_closed(plot, self.chart, group, pen, top, self.row_height)
            self._draw_rule(plot, top, pen.width)

    def draw_bars(self, plot: Element, groups: list[Group], pen: Pen) -> None:
        tops = {group.name: top for top, group in self._tops(groups) if group.track}
        for top, group in self._tops(groups):
            if self.profile and group.track:
                self.profile.draw(plot, group, pen, top + self._below_bars)
            places = [] if group.track else _side_by_side(group.bars, pen, self.chart.timeline.now)
            for place, bar in enumerate(group.bars):
                parts = bar.work.parts if bar.work else [places[place]]
                span = (bar.work.begins, bar.work.row.end) if bar.work else parts[0]
                old = bar.before if bar.before and bar.before.machine in tops else None
                if not (pen.overlaps(span) or (old and pen.overlaps(old[1:]))):
                    continue
                job = add_job(plot, self.chart, group, bar, group.first_row)
                if old:
                    pen.box(job, "before", old[1:], tops[old.machine] + _ABOVE + self._bar_height + 9, 5)
                self._draw_bar(job, bar, list(filter(pen.overlaps, parts)), pen, top + _ABOVE)

    def _tops(self, groups: list[Group]) -> list[tuple[int, Group]]:
        return [(place * self.row_height, group) for place, group in enumerate(groups)]

    def _draw_rule(self, parent: Element, top: float, width: float) -> None:
        y = top + self.row_height - 0.5
        add(parent, "line", x2=width, y1=y, y2=y, stroke="#b9c2cb")

    def _draw_bar(self, job: Element, bar: Bar, parts: list[Span], pen: Pen, top: float) -> None:
        height, middle = self._bar_height, top + self._bar_height / 2
        if bar.work:
            self._draw_setup(job, bar.work, pen, middle)
        look = {"fill": self.colouring.colour_of(bar.job), **_outline(bar)}
        lines, ink = self._label_lines(bar), MUTED if bar.state == "done" else INK
        for part in parts:
            pen.box(job, "bar", part, middle, height, class_=bar.timing, **look)
            if bar.timing == "late":
                pen.box(job, "late-cap", part, top - _CAP / 2, _CAP)
            elif bar.timing == "early":
                pen.box(job, "early-foot", part, top + height + 2.5)
            draw_label(job, lines, pen.visible(part), pen, middle, ink)
        if parts:
            pen.box(job, "row", (parts[0][0], parts[-1][1]), middle, height)

    def _draw_setup(self, job: Element, work: Work, pen: Pen, middle: float) -> None:
        pen.setup(job, work, middle, (self._bar_height / 3, self._bar_height))
        if work.row.reset and pen.overlaps(work.reset_span):
            span = pen.visible(
                max(filter(pen.overlaps, work.setup_parts), key=_length, default=work.reset_span)
            )
            sign(job, "reset", pen.x(sum(span) / 2), middle - self._bar_height / 2 - 7)
            if work.setup_parts:
                draw_upright(job, "reset", span, pen, middle, "#fff")

    def _label_lines(self, bar: Bar) -> list[str]:
        is_notable = bar.timing in ("late", "early") or bar.state != "planned"
        value = shorten(self.colouring.text_of(bar.job), _VALUE_LETTERS)
        return [_name(bar), value, verdict(self.chart, bar) if is_notable else ""]


def _name(bar: Bar) -> str:
    return shorten(bar.job.id, _ID_LETTERS)


def _outline(bar: Bar) -> dict[str, Attribute]:
    if bar.state != "planned":
        return {name: value for name, value in look_of(bar.state).items() if name != "fill"}
    if bar.work is None:
        return {"stroke": COLOURS["skipped"], "stroke_dasharray": "3 2"}
    return {"stroke": COLOURS["late"], "stroke_width": 1.5} if bar.timing == "late" else {}


def _side_by_side(skipped: list[Bar], pen: Pen, now: float | None) -> list[Span]:
    """Skipped jobs have no time, so each gets room for its id, as far as there is any."""
    widths = [label_width(_name(bar)) + 30 for bar in skipped]
    pixel = _length(pen.horizon) / max(pen.width, sum(widths))
    places, left = [], max(pen.horizon[0], min(now or 0, pen.horizon[1] - sum(widths) * pixel))
    for width in widths:
        places.append((left + 0.1 * width * pixel, left + width * pixel))
        left += width * pixel
    return places


def _length(span: Span) -> float:
    return span[1] - span[0]
