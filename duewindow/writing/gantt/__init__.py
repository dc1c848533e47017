"""A plan as a chart in SVG: with a row for each job, or as a board with a row for each line.

The file stands alone, and it is also what the web page shows: the page takes the groups named legend,
lines, overview, axis, labels and plot apart, and stretches their x coordinates to zoom.
"""

import json
from xml.etree.ElementTree import Element, tostring

from duewindow.writing.gantt.axis import AXIS_HEIGHT, draw_axis
from duewindow.writing.gantt.board import Board
from duewindow.writing.gantt.chart import Chart
from duewindow.writing.gantt.colouring import Colouring, colour_choices
from duewindow.writing.gantt.head import MARGIN, draw_head
from duewindow.writing.gantt.marks import INK, MUTED, Pen, define_marks
from duewindow.writing.gantt.overview import draw_strip_names, draw_strips, strip_height
from duewindow.writing.gantt.profile import Profile, profile_choices
from duewindow.writing.gantt.rows import JobRows
from duewindow.writing.gantt.sheets import SHEET_HEIGHT, SHEET_WIDTH, draw_sheets
from duewindow.writing.gantt.svg import add, writable

_FONTS = "-apple-system, 'Segoe UI', Roboto, Arial, sans-serif"
_ROWS_BETWEEN_AXES = 30
_ONE_PAGE_WIDE = "@media print { svg:root { width: 100%; height: auto } }"
_A_PAGE_FOR_EACH_SHEET = f"@page {{ size: {SHEET_WIDTH}px {SHEET_HEIGHT}px; margin: 0 }}"


def jobs_svg(chart: Chart) -> str:
    """A row for each job against its due window: line by line in their order, and then those skipped."""
    root, view = _new_drawing(chart, _ONE_PAGE_WIDE), JobRows(chart)
    size = _draw_whole(root, chart, view)
    # A file has no header that stays in view, so a long chart repeats its axis.
    for row in range(_ROWS_BETWEEN_AXES, chart.groups[-1].bottom, _ROWS_BETWEEN_AXES):
        add(root, "use", href="#gantt-axis", y=row * view.row_height, opacity=0.55, pointer_events="none")
    return _finished(root, *size)


def board_svg(chart: Chart, colour: str | None, profile: str | None, *, wrap: bool) -> str:
    """A row for each line: in sheets for paper, or in one piece."""
    root = _new_drawing(chart, _A_PAGE_FOR_EACH_SHEET if wrap else _ONE_PAGE_WIDE)
    board = Board(chart, Colouring(chart.jobs, colour), None if profile is None else Profile(chart, profile))
    if board.colouring.name:
        root.set("data-colour", writable(board.colouring.name))
    return _finished(root, *(draw_sheets(root, board) if wrap else _draw_whole(root, chart, board)))


def _new_drawing(chart: Chart, style: str) -> Element:
    root = Element("svg", {"xmlns": "http://www.w3.org/2000/svg", "font-family": _FONTS, "font-size": "12"})
    root.set("data-view", "board" if chart.is_board else "jobs")
    root.set("data-colours", json.dumps(colour_choices(chart.jobs)))
    root.set("data-profiles", json.dumps(profile_choices(chart.jobs)))
    add(root, "title", chart.timeline.title)
    add(root, "style", style)
    define_marks(root)
    add(root, "rect", width="100%", height="100%", fill="#fff")
    return root


def _finished(root: Element, width: int, height: int) -> str:
    root.attrib |= {"width": str(width), "height": str(height), "viewBox": f"0 0 {width} {height}"}
    return tostring(root, encoding="unicode")


def _draw_whole(root: Element, chart: Chart, view: JobRows | Board) -> tuple[int, int]:
    pen, left = Pen(chart.horizon, view.plot_width), MARGIN + view.labels_width
    width, rows = round(left + pen.width + 3 * MARGIN), chart.groups[-1].bottom
    height, strips = rows * view.row_height, strip_height(chart) * len(chart.lines)
    strips_top = draw_head(root, chart, view.colouring, min(width, 1600)) + 12
    axis_top = strips_top + strips + 6
    rows_top = axis_top + AXIS_HEIGHT

    def part(name: str, left: float, top: float, **size: float) -> Element:
        data = {f"data_{side}": length for side, length in size.items()}
        return add(root, "g", id=f"gantt-{name}", transform=f"translate({left} {top})", fill=INK, **data)

    widths = {"width": view.labels_width, "narrow": view.narrow_width}
    view.draw_labels(part("labels", MARGIN, rows_top, height=height, rows=rows, **widths), chart.groups)
    draw_strip_names(part("lines", MARGIN, strips_top, height=strips, count=len(chart.lines)), chart)
    add(root, "text", chart.clock.caption, id="gantt-caption", x=MARGIN, y=rows_top - 6, fill=MUTED)
    draw_strips(part("overview", left, strips_top, width=pen.width, height=strips), chart, pen)

    axis = part("axis", left, axis_top, width=pen.width, height=AXIS_HEIGHT)
    plot = part("plot", left, rows_top, width=pen.width, height=height, **view.plot_data)
    plot.attrib |= {"data-from": repr(chart.horizon[0]), "data-to": repr(chart.horizon[1])}
    view.draw_ground(plot, chart.groups, pen)
    longest = max(len(line.bars) for line in chart.lines)
    draw_axis(axis, plot, chart.clock, pen, height, most_ticks=min(max(100, 4 * longest), 1000))
    pen.now(plot, chart.timeline.now, height)  # behind the bars, whose labels it would hide
    view.draw_bars(plot, chart.groups, pen)
    return width, rows_top + height + MARGIN
