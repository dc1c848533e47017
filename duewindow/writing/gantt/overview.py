"""The whole plan at a glance: a strip for each line, with all of its jobs."""

from xml.etree.ElementTree import Element

from duewindow.writing.gantt.chart import Chart
from duewindow.writing.gantt.marks import MUTED, RULE, Pen
from duewindow.writing.gantt.rows import draw_downtime, draw_heading, work_of
from duewindow.writing.gantt.svg import add

# The page keeps the strips in view, so those of many lines are thin, and then have no room for names.
_FULL, _THINNEST, _LEAST_FOR_A_NAME, _ALL_STRIPS = 30, 3, 13, 130
# On a strip, bars are too thin for texture; height tells them apart. These are shares of the strip's.
_LIFT = {"early": -0.2, "late": 0.2}
_SETUP, _WORK = 1 / 6, 0.4


def strip_height(chart: Chart) -> int:
    return min(max(_ALL_STRIPS // len(chart.lines), _THINNEST), _FULL)


def draw_strips(overview: Element, chart: Chart, pen: Pen) -> None:
    height = strip_height(chart)
    for index, line in enumerate(chart.lines):
        top = index * height
        draw_downtime(overview, chart, line, pen, top, height)
        if index:
            add(overview, "line", x2=pen.width, y1=top, y2=top, stroke=RULE)
        for kind, part in (piece for bar in line.bars for piece in work_of(line, bar)):
            y = top + height * (0.5 + _LIFT.get(kind, 0))
            pen.box(overview, kind, part, y, height * (_SETUP if kind == "setup" else _WORK))


def draw_strip_names(names: Element, chart: Chart) -> None:
    height = strip_height(chart)
    if chart.lines[0].name is None:
        add(names, "text", "The whole line", x=14, y=height / 2 + 4, fill=MUTED)
    elif height < _LEAST_FOR_A_NAME:
        add(names, "text", f"All {len(chart.lines)} lines", x=14, y=19, fill=MUTED)
    else:
        for index, line in enumerate(chart.lines):
            draw_heading(names, line, (index + 0.5) * height + 4)
