"""The whole plan at a glance: a strip for each line, with its name, its closed time and all of its jobs."""

from xml.etree.ElementTree import Element

from duewindow.writing.gantt.chart import Chart, Group
from duewindow.writing.gantt.marks import MUTED, RULE, SMALL, Pen
from duewindow.writing.gantt.svg import BOLD, add, shorten, text_width

# The page keeps the strips in view, so those of many lines are thin, and then have no room for names.
_FULL, _ABOVE_A_BOARD, _THINNEST, _LEAST_FOR_A_NAME, _ALL_STRIPS = 30, 16, 3, 13, 130
# On a strip, bars are too thin for texture; height tells them apart. These are shares of the strip's.
_LIFT = {"early": -0.2, "late": 0.2}
_SETUP, _WORK, _RESET = 1 / 6, 0.4, 0.7
_HEADING_LEFT, _NAME_LETTERS = 14, 24


def strip_height(chart: Chart) -> int:
    return min(max(_ALL_STRIPS // len(chart.lines), _THINNEST), _ABOVE_A_BOARD if chart.is_board else _FULL)


def draw_strips(overview: Element, chart: Chart, pen: Pen) -> None:
    height = strip_height(chart)
    for index, line in enumerate(chart.lines):
        top = index * height
        draw_closed(overview, chart, line, pen, top, height)
        if index:
            add(overview, "line", x2=pen.width, y1=top, y2=top, stroke=RULE)
        for work in line.work:
            pen.setup(overview, work, top + height / 2, (height * _SETUP, height * _RESET))
            for part in work.parts:
                pen.box(
                    overview,
                    work.timing,
                    part,
                    top + height * (0.5 + _LIFT.get(work.timing, 0)),
                    height * _WORK,
                )


def draw_strip_names(names: Element, chart: Chart) -> None:
    height = strip_height(chart)
    if chart.lines[0].name is None:
        add(names, "text", "The whole line", x=_HEADING_LEFT, y=height / 2 + 4, fill=MUTED)
    elif height < _LEAST_FOR_A_NAME:
        add(names, "text", f"All {len(chart.lines)} lines", x=_HEADING_LEFT, y=19, fill=MUTED)
    else:
        for index, line in enumerate(chart.lines):
            y = (index + 0.5) * height + 4
            if chart.is_board:  # whose rows give the loads
                add(names, "text", name_of(line), x=_HEADING_LEFT, y=y, **SMALL)
            else:
                draw_heading(names, line, y)


def draw_closed(parent: Element, chart: Chart, line: Group, pen: Pen, top: float, height: float) -> None:
    for kind, spans in (("closed", line.closed), ("stop", line.stops)) if height else ():
        for start, end in filter(pen.shows, spans):
            group, place = add(parent, "g"), "" if line.name is None else f" on {line.name}"
            times = f"From: {chart.clock.moment(start)}", f"To: {chart.clock.moment(end)}"
            add(group, "title", kind.capitalize() + place, *times)
            pen.box(group, kind, (start, end), top + height / 2, height, class_="downtime")


def draw_heading(parent: Element, group: Group, y: float) -> None:
    if group.name is not None:
        add(parent, "text", name_of(group), x=_HEADING_LEFT, y=y, font_weight="bold")
        add(parent, "text", group.summary, class_="load", x=_summary_x(group), y=y, **SMALL)


def heading_width(group: Group) -> float:
    return 0 if group.name is None else _summary_x(group) + text_width(group.summary)


def name_of(group: Group) -> str:
    return shorten(group.name or "", _NAME_LETTERS)


def _summary_x(group: Group) -> float:
    return _HEADING_LEFT + text_width(name_of(group)) * BOLD + 10
