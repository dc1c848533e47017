"""The time axis and its grid lines, at the scale of the file and at finer and coarser ones for zooming."""

from xml.etree.ElementTree import Element

from duewindow.writing.clock import NumberClock, Tick
from duewindow.writing.gantt.marks import INK, MUTED, RULE, Pen
from duewindow.writing.gantt.svg import Attribute, add, text_width

AXIS_HEIGHT = 36


def draw_axis(
    axis: Element, grid: Element, clock: NumberClock, pen: Pen, height: float, most_ticks: int
) -> None:
    """Draw every scale from `most_ticks` down, and show only the finest whose labels have room.

    A scale's data-min-width is the width of the plot from which on they have.
    """
    start, end = pen.horizon
    shown = False
    for step in clock.steps():
        if (end - start) / step > most_ticks:
            continue
        ticks = clock.ticks(start, end, step)
        widest = max((text_width(text) for tick in ticks for text in (tick.label, tick.above)), default=0)
        min_width = (end - start) / step * max(56, widest + 16)
        scale: dict[str, Attribute] = {"class_": "scale", "data_min_width": min_width}
        if not shown and min_width <= pen.width:
            shown = True
        else:
            scale["display"] = "none"
        _draw_scale(add(axis, "g", **scale), add(grid, "g", **scale), ticks, pen, height)
        if shown and len(ticks) <= 2:
            return


def _draw_scale(labels: Element, lines: Element, ticks: list[Tick], pen: Pen, height: float) -> None:
    for tick in ticks:
        x = pen.x(tick.time)
        add(lines, "line", x1=x, x2=x, y2=height, stroke="#b9c2cb" if tick.starts_day else RULE)
        add(labels, "line", x1=x, x2=x, y1=4 if tick.above else 18, y2=AXIS_HEIGHT, stroke="#b9c2cb")
        add(labels, "text", tick.label, x=x, dx=4, y=30, fill=INK)
        if tick.starts_day:
            add(labels, "text", tick.above, x=x, dx=4, y=15, fill=INK, font_weight="bold")
        elif tick.above:
            add(labels, "text", tick.above, x=x, dx=4, y=15, fill=MUTED)
