"""The key to the chart's marks."""

from xml.etree.ElementTree import Element

from duewindow.writing.gantt.chart import Chart
from duewindow.writing.gantt.marks import COLOURS, MUTED, Pen, sign
from duewindow.writing.gantt.svg import add, text_width

_SAMPLE, _MIDDLE = 20, 10
_SIGNS_ALONE = ("deadline", "skipped")


def draw_legend(legend: Element, chart: Chart) -> None:
    pen, whole = Pen((0, 1), _SAMPLE), (0, 1)
    left = 0.0
    for kind, name in _entries(chart).items():
        words = 14 if kind in _SIGNS_ALONE else _SAMPLE + (20 if kind in COLOURS else 6)
        width = words + text_width(name)
        entry = add(legend, "g", transform=f"translate({left:g} 0)", data_width=width)
        if kind == "idle":
            pen.line(entry, kind, whole, _MIDDLE)
        elif kind in _SIGNS_ALONE:
            sign(entry, kind, 5, _MIDDLE)
        else:
            pen.box(entry, kind, whole, _MIDDLE)
            if kind in COLOURS:
                sign(entry, kind, _SAMPLE + 11, _MIDDLE)
        add(entry, "text", name, x=words, y=_MIDDLE + 4, fill=MUTED)
        left += width + 16


def _entries(chart: Chart) -> dict[str, str]:
    entries = {"early": "Early", "on-time": "On time", "late": "Late", "window": "Due window"}
    if any(bar.before for bar in chart.bars):
        entries["before"] = "Old place"
    if any(bar.row and bar.row.setup_time for bar in chart.bars):
        entries["setup"] = "Setup"
    if any(row.idle_time for row in chart.rows):
        entries["idle"] = "Idle"
    if any(line.downtime for line in chart.lines):
        entries["downtime"] = chart.downtime_name
    if any("Deadline" in bar.limits for bar in chart.bars):
        entries["deadline"] = "Deadline"
    if any(bar.row is None for bar in chart.bars):
        entries["skipped"] = "Skipped"
    return entries
