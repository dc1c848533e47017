"""A schedule as a Gantt chart in SVG.

The file stands alone, and it is also what the web page shows: the page takes the groups named legend,
lines, overview, axis, labels and plot apart, and stretches their x coordinates to zoom.
"""

from xml.etree.ElementTree import Element, tostring

from duewindow.model import Instance, Result
from duewindow.writing.clock import number
from duewindow.writing.gantt import rows
from duewindow.writing.gantt.axis import AXIS_HEIGHT, draw_axis
from duewindow.writing.gantt.chart import Chart
from duewindow.writing.gantt.earlier import earlier_places
from duewindow.writing.gantt.legend import draw_legend
from duewindow.writing.gantt.marks import INK, MUTED, Pen, define_marks
from duewindow.writing.gantt.overview import draw_strip_names, draw_strips, strip_height
from duewindow.writing.gantt.svg import add, shorten
from duewindow.writing.under_way import NOTHING, UnderWay

__all__ = ["gantt_svg"]

_FONTS = "-apple-system, 'Segoe UI', Roboto, Arial, sans-serif"
_MARGIN, _LEGEND_TOP, _OVERVIEW_TOP = 20, 66, 98
_ROWS_BETWEEN_AXES = 30
_ONE_PAGE_WIDE = "@media print { svg:root { width: 100%; height: auto } }"


def gantt_svg(
    instance: Instance,
    result: Result,
    earlier: tuple[Instance, Result] | None = None,
    under_way: UnderWay = NOTHING,
) -> str:
    """A row for each job against its due window: line by line in their order, and then those skipped.

    Where the `earlier` plan had a job elsewhere, that place is drawn behind its bar.
    """
    title = instance.name or "Schedule"
    root = Element("svg", {"xmlns": "http://www.w3.org/2000/svg", "font-family": _FONTS, "font-size": "12"})
    add(root, "title", title)
    add(root, "style", _ONE_PAGE_WIDE)
    define_marks(root)
    add(root, "rect", width="100%", height="100%", fill="#fff")
    add(root, "text", shorten(title, 90), x=_MARGIN, y=32, font_size=17, font_weight="bold", fill=INK)
    chart = Chart(instance, result, earlier_places(instance, *earlier) if earlier else None, under_way)
    add(root, "text", _summary(chart, result), x=_MARGIN, y=52, fill=MUTED)
    width, height = _draw_chart(root, chart) if chart.bars else (900, 72)
    root.attrib |= {"width": str(width), "height": str(height), "viewBox": f"0 0 {width} {height}"}
    return tostring(root, encoding="unicode")


def _summary(chart: Chart, result: Result) -> str:
    if result.objective is None:
        return (
            "No schedule can meet the rules." if result.status == "infeasible" else "No schedule was found."
        )
    proof = (
        "proved optimal" if result.status == "optimal" else f"lower bound {number(result.lower_bound or 0)}"
    )
    cost = f"total cost {number(result.objective)}"
    skipped = f" · {len(result.skipped):,} skipped" if result.skipped else ""
    return f"{_extent(chart)}{skipped} · {cost} · {proof}"


def _extent(chart: Chart) -> str:
    if not (jobs := len(chart.rows)):
        return "No job runs"
    first, last = map(
        chart.clock.moment, (min(row.start for row in chart.rows), max(row.end for row in chart.rows))
    )
    lines = f" on {len(chart.lines)} lines" if len(chart.lines) > 1 else ""
    return f"{jobs:,} job{'s' * (jobs != 1)}{lines} from {first} to {last}"


def _draw_chart(root: Element, chart: Chart) -> tuple[int, int]:
    longest, row_count = max(len(line.bars) for line in chart.lines), chart.groups[-1].bottom
    pen = Pen(chart.horizon, width=min(max(900, 8 * longest), 4000))
    height, strips = row_count * rows.ROW_HEIGHT, strip_height(chart) * len(chart.lines)
    axis_top = _OVERVIEW_TOP + strips + 6
    rows_top = axis_top + AXIS_HEIGHT

    def part(name: str, left: float, top: float, **size: float) -> Element:
        data = {f"data_{side}": length for side, length in size.items()}
        return add(root, "g", id=f"gantt-{name}", transform=f"translate({left} {top})", fill=INK, **data)

    draw_legend(part("legend", _MARGIN, _LEGEND_TOP), chart)
    labels = part("labels", _MARGIN, rows_top, height=height, rows=row_count)
    labels_width = rows.draw_labels(labels, chart)
    labels.set("data-width", str(labels_width))
    left = _MARGIN + labels_width
    draw_strip_names(part("lines", _MARGIN, _OVERVIEW_TOP, height=strips, count=len(chart.lines)), chart)
    add(root, "text", chart.clock.caption, id="gantt-caption", x=_MARGIN, y=rows_top - 6, fill=MUTED)
    draw_strips(part("overview", left, _OVERVIEW_TOP, width=pen.width, height=strips), chart, pen)

    axis = part("axis", left, axis_top, width=pen.width, height=AXIS_HEIGHT)
    plot = part("plot", left, rows_top, width=pen.width, height=height)
    rows.draw_stripes(plot, chart, pen.width)
    for line in chart.lines:
        rows.draw_downtime(
            plot, chart, line, pen, line.first_row * rows.ROW_HEIGHT, len(line.bars) * rows.ROW_HEIGHT
        )
    draw_axis(axis, plot, chart.clock, pen, height, most_ticks=min(max(100, 4 * longest), 1000))
    rows.draw_jobs(plot, chart, pen)

    # A file has no header that stays in view, so a long chart repeats its axis.
    for row in range(_ROWS_BETWEEN_AXES, row_count, _ROWS_BETWEEN_AXES):
        add(root, "use", href="#gantt-axis", y=row * rows.ROW_HEIGHT, opacity=0.55, pointer_events="none")

    return round(left + pen.width + 3 * _MARGIN), rows_top + height + _MARGIN
