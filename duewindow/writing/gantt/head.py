"""What stands above the chart: its title, a summary, and the key to its marks."""

from collections.abc import Iterator
from decimal import ROUND_FLOOR, ROUND_HALF_EVEN, Decimal
from xml.etree.ElementTree import Element

from duewindow.writing.clock import counted, number
from duewindow.writing.gantt.chart import Chart
from duewindow.writing.gantt.colouring import Colouring
from duewindow.writing.gantt.marks import COLOURS, INK, MUTED, Pen, sign
from duewindow.writing.gantt.svg import add, shorten, text_width

MARGIN = 20
_LEGEND_TOP, _LEGEND_LINE, _SAMPLE, _MIDDLE = 62, 20, 20, 10
_SIGNS_ALONE = ("deadline", "skipped")
_VALUE_LETTERS = 24


def draw_head(parent: Element, chart: Chart, colouring: Colouring | None, width: float) -> int:
    """Returns its height."""
    ink = COLOURS["late"] if chart.timeline.is_not_in_force else INK
    title = chart.timeline.title
    title = title if len(title) <= 120 else f"{title[:119]}…"  # the version comes first
    size = min(17, 12 * (width - 6 * MARGIN) / (text_width(title) * 1.1))
    add(parent, "text", title, x=MARGIN, y=32, font_size=size, font_weight="bold", fill=ink)
    add(parent, "text", _summary(chart), x=MARGIN, y=52, fill=MUTED)
    legend = add(parent, "g", id="gantt-legend", transform=f"translate({MARGIN} {_LEGEND_TOP})")
    left, top = 0.0, 0
    for entry, entry_width in (*_colour_entries(legend, colouring), *_mark_entries(legend, chart)):
        if left and left + entry_width > width - 2 * MARGIN:
            left, top = 0, top + _LEGEND_LINE
        entry.attrib |= {"transform": f"translate({left:g} {top})", "data-width": f"{entry_width:g}"}
        left += entry_width + 14
    return _LEGEND_TOP + top + _LEGEND_LINE


def _summary(chart: Chart) -> str:
    result, rows = chart.timeline.result, chart.timeline.result.schedule
    extent = "No order runs"
    if rows:
        first, last = map(chart.clock.moment, (min(row.start for row in rows), max(row.end for row in rows)))
        lines = f" on {len(chart.lines)} lines" if len(chart.lines) > 1 else ""
        extent = f"{counted(len(rows), 'order')}{lines} from {first} to {last}"
    late = sum(bool(row.tardiness) for row in rows)
    parts = (
        extent,
        late and f"{late:,} late",
        result.resets and counted(result.resets, "reset"),
        result.skipped and f"{len(result.skipped):,} skipped",
        f"total cost {_money(result.objective, ROUND_HALF_EVEN)}",
        "proved optimal"
        if result.status == "optimal"
        else f"lower bound {_money(result.lower_bound, ROUND_FLOOR)}",
    )
    return " · ".join(str(part) for part in parts if part)


def _money(cost: float | None, rounding: str) -> str:
    """A cost from a rate per hour seldom comes out even, and its last decimals say nothing."""
    exact = Decimal(str(cost or 0))
    return number(float(exact if exact < 10 else exact.quantize(Decimal("0.01"), rounding)))


def _colour_entries(legend: Element, colouring: Colouring | None) -> Iterator[tuple[Element, float]]:
    if colouring and colouring.name:
        entry, name = add(legend, "g"), f"{shorten(colouring.name, _VALUE_LETTERS)}:"
        add(entry, "text", name, y=_MIDDLE + 4, fill=INK)
        yield entry, text_width(name)
        for value, colour in colouring.key.items():
            entry = add(legend, "g")
            Pen((0, 1), 12).box(entry, "bar", (0, 1), _MIDDLE, fill=colour)
            yield _named(entry, shorten(value, _VALUE_LETTERS), 17)


def _mark_entries(legend: Element, chart: Chart) -> Iterator[tuple[Element, float]]:
    pen, whole = Pen((0, 1), _SAMPLE), (0, 1)
    for kind, name in _marks_shown(chart).items():
        entry, words = add(legend, "g"), _SAMPLE + 6
        if kind == "idle":
            pen.line(entry, kind, whole, _MIDDLE)
        elif kind in _SIGNS_ALONE:
            sign(entry, kind, 5, _MIDDLE)
            words = 14
        else:
            pen.box(entry, kind, whole, _MIDDLE)
            if kind in (*COLOURS, "reset"):
                sign(entry, kind, _SAMPLE + 11, _MIDDLE)
                words += 14
        yield _named(entry, name, words)


def _named(entry: Element, name: str, left: float) -> tuple[Element, float]:
    add(entry, "text", name, x=left, y=_MIDDLE + 4, fill=MUTED)
    return entry, left + text_width(name)


def _marks_shown(chart: Chart) -> dict[str, str]:
    bars, lines, pen = chart.bars, chart.lines, Pen(chart.horizon, 1)
    all_work = [work for line in lines for work in line.work]
    timings, states = {bar.timing for bar in bars}, {bar.state for bar in bars}
    on_board, in_rows = chart.is_board, not chart.is_board
    marks = {
        "early": ("Early, at a cost", in_rows and "early" in timings),
        "on-time": ("On time", in_rows),
        "late": ("Late", in_rows),
        "late-cap": ("Late", on_board),
        "early-foot": ("Early, at a cost", on_board and "early" in timings),
        "running": ("Running", on_board and "running" in states),
        "done": ("Done", "done" in states),
        "window": ("Due window", in_rows),
        "before": ("Old place", any(bar.before for bar in bars)),
        "setup": ("Setup", any(work.setup_parts and not work.row.reset for work in all_work)),
        "reset": ("Reset", any(work.row.reset for work in all_work)),
        "idle": ("Idle", in_rows and any(row.idle_time for row in chart.timeline.result.schedule)),
        "closed": ("Closed", any(pen.shows(span) for line in lines for span in line.closed)),
        "stop": ("Stop", any(pen.shows(span) for line in lines for span in line.stops)),
        "deadline": ("Deadline", in_rows and any("Deadline" in bar.limits for bar in bars)),
        "skipped": ("Skipped", in_rows and "skipped" in timings),
    }
    return {kind: name for kind, (name, is_shown) in marks.items() if is_shown}
