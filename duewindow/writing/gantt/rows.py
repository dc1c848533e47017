"""The jobs: a labelled row for each, under a heading for its line."""

from xml.etree.ElementTree import Element

from duewindow.writing.gantt.chart import Bar, Chart, Group
from duewindow.writing.gantt.marks import COLOURS, INK, MUTED, Pen, sign
from duewindow.writing.gantt.svg import Attribute, add, shorten, text_width
from duewindow.writing.stops import Span

ROW_HEIGHT = 24
_SMALL: dict[str, Attribute] = {"fill": MUTED, "font_size": 11}
_ID_LEFT, _ID_LETTERS, _FAMILY_LETTERS, _HEADING_LEFT = 40, 24, 12, 14
_BOLD = 1.08  # Bold text is this much wider.


def draw_stripes(parent: Element, chart: Chart, width: float) -> None:
    for group in chart.groups:
        for row in range(group.first_row + 1, group.bottom, 2):
            add(parent, "rect", y=row * ROW_HEIGHT, width=width, height=ROW_HEIGHT, fill=INK, opacity=0.03)
        if group.name is not None:
            add(parent, "rect", y=group.top * ROW_HEIGHT, width=width, height=ROW_HEIGHT, fill="#dde3ea")


def draw_downtime(parent: Element, chart: Chart, line: Group, pen: Pen, top: float, height: float) -> None:
    for stop in filter(pen.shows, line.downtime if height else ()):
        group = add(parent, "g")
        add(
            group,
            "title",
            chart.downtime_name if line.name is None else f"{chart.downtime_name} on {line.name}",
            f"From: {chart.clock.moment(stop[0])}",
            f"To: {chart.clock.moment(stop[1])}",
        )
        pen.box(group, "downtime", stop, top + height / 2, height)


def draw_jobs(plot: Element, chart: Chart, pen: Pen) -> None:
    for number, group in enumerate(chart.groups):
        for position, bar in enumerate(group.bars, group.first_row):
            kind = "running" if bar.is_running else "job"  # only a planned job can be picked and moved
            job = add(plot, "g", class_=kind, data_timing=bar.timing, data_row=position, data_group=number)
            add(job, "title", *chart.details(bar))
            top = position * ROW_HEIGHT
            add(job, "rect", class_="row", y=top, width=pen.width, height=ROW_HEIGHT, fill="none")
            _draw_job(job, group, bar, pen, top + ROW_HEIGHT / 2)


def _draw_job(job: Element, line: Group, bar: Bar, pen: Pen, y: float) -> None:
    if bar.window:
        pen.box(job, "window", bar.window, y)
    if bar.before:
        pen.box(job, "before", (bar.before.start, bar.before.end), y)
    if row := bar.row:
        waits = [(bar.free_from, row.start)]
        if row.setup_start is not None and row.setup_end is not None:
            waits = [(bar.free_from, row.setup_start), (row.setup_end, row.start)]
        for part in (part for wait in waits for part in line.open_parts(*wait)):
            pen.line(job, "idle", part, y)
        if bar.window and row.earliness:
            pen.line(job, "early", (row.end, bar.window[0]), y)
        if bar.window and row.tardiness:  # Below the bar, which would hide it.
            pen.line(job, "late", (bar.window[1], row.end), y + 8.5)
        for kind, part in work_of(line, bar):
            pen.box(job, kind, part, y)
    if (deadline := bar.limits.get("Deadline")) is not None and pen.shows((deadline, deadline)):
        sign(job, "deadline", pen.x(deadline), y)


def work_of(line: Group, bar: Bar) -> list[tuple[str, Span]]:
    """The kind of mark and the time of each piece of the job's setup and of the job."""
    pieces: list[tuple[str, Span]] = []
    if row := bar.row:
        if row.setup_start is not None and row.setup_end is not None:
            pieces += [("setup", part) for part in line.open_parts(row.setup_start, row.setup_end)]
        pieces += [(bar.timing, part) for part in line.open_parts(row.start, row.end)]
    return pieces


def draw_labels(labels: Element, chart: Chart) -> int:
    """Each job's place, id, timing and family. Returns their width; data-narrow ends after the signs."""
    sign_x = _ID_LEFT + max(24, *(text_width(_id_of(bar)) for bar in chart.bars)) * _BOLD + 14
    family_x = sign_x + 11 + max(text_width(chart.verdict(bar)) for bar in chart.bars) + 8
    ends = [family_x + text_width(_family_of(bar)) for bar in chart.bars]
    ends += [
        _summary_x(group) + text_width(group.summary) for group in chart.groups if group.name is not None
    ]
    width = round(max(ends) + 6)
    labels.set("data-narrow", str(round(sign_x + 10)))
    draw_stripes(labels, chart, width)
    for group in chart.groups:
        draw_heading(labels, group, group.top * ROW_HEIGHT + 16)
        for place, bar in enumerate(group.bars):
            y = (group.first_row + place) * ROW_HEIGHT + 16
            if bar.row and not bar.is_running:
                number = place + 1 - group.bars[0].is_running
                add(labels, "text", str(number), x=_ID_LEFT - 9, y=y, text_anchor="end", **_SMALL)
            add(labels, "text", _id_of(bar), x=_ID_LEFT, y=y, font_weight=600)
            sign(labels, bar.timing, sign_x, y - 4)
            add(labels, "text", chart.verdict(bar), x=sign_x + 11, y=y, fill=COLOURS[bar.timing])
            if bar.job.family:
                add(labels, "text", _family_of(bar), x=family_x, y=y, **_SMALL)
    return width


def draw_heading(parent: Element, group: Group, y: float) -> None:
    if group.name is not None:
        add(parent, "text", shorten(group.name, _ID_LETTERS), x=_HEADING_LEFT, y=y, font_weight="bold")
        add(parent, "text", group.summary, class_="load", x=_summary_x(group), y=y, **_SMALL)


def _summary_x(group: Group) -> float:
    return _HEADING_LEFT + text_width(shorten(group.name or "", _ID_LETTERS)) * _BOLD + 10


def _id_of(bar: Bar) -> str:
    return shorten(bar.job.id, _ID_LETTERS)


def _family_of(bar: Bar) -> str:
    return shorten(bar.job.family or "", _FAMILY_LETTERS)
