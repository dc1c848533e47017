"""The whole plan at a glance: a strip for each line, with all of its jobs."""

from xml.etree.ElementTree import Element

from duewindow.writing.gantt.marks import MUTED, RULE, Pen
from duewindow.writing.gantt.plan import Plan
from duewindow.writing.gantt.rows import draw_downtime, draw_heading, work_of
from duewindow.writing.gantt.svg import add

# The page keeps the strips in view, so those of many lines are thin, and then have no room for names.
_FULL, _THINNEST, _LEAST_FOR_A_NAME, _ALL_STRIPS = 30, 3, 13, 130
# On a strip, bars are too thin for texture; height tells them apart. These are shares of the strip's.
_LIFT = {"early": -0.2, "late": 0.2}
_SETUP, _WORK = 1 / 6, 0.4


def strip_height(plan: Plan) -> int:
    return min(max(_ALL_STRIPS // len(plan.lines), _THINNEST), _FULL)


def draw_strips(overview: Element, plan: Plan, pen: Pen) -> None:
    height = strip_height(plan)
    for index, line in enumerate(plan.lines):
        top = index * height
        draw_downtime(overview, plan, line, pen, top, height)
        if index:
            add(overview, "line", x2=pen.width, y1=top, y2=top, stroke=RULE)
        for kind, part in (piece for bar in line.bars for piece in work_of(line, bar)):
            y = top + height * (0.5 + _LIFT.get(kind, 0))
            pen.box(overview, kind, part, y, height * (_SETUP if kind == "setup" else _WORK))


def draw_strip_names(names: Element, plan: Plan) -> None:
    height = strip_height(plan)
    if plan.lines[0].name is None:
        add(names, "text", "The whole line", x=14, y=height / 2 + 4, fill=MUTED)
    elif height < _LEAST_FOR_A_NAME:
        add(names, "text", f"All {len(plan.lines)} lines", x=14, y=19, fill=MUTED)
    else:
        for index, line in enumerate(plan.lines):
            draw_heading(names, line, (index + 0.5) * height + 4)
