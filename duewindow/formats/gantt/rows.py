"""The jobs: a labelled row for each, and all of them on the machine's one line."""

from xml.etree.ElementTree import Element

from duewindow.formats.gantt.marks import COLOURS, MUTED, STRIPE, Pen, sign
from duewindow.formats.gantt.plan import Bar, Plan
from duewindow.formats.gantt.svg import add, shorten

ROW_HEIGHT, OVERVIEW_HEIGHT = 24, 30
_ID_LEFT, _ID_LETTERS, _LETTER_WIDTH = 38, 24, 7.4
# On the one line, bars are too thin for texture; height tells them apart.
_LIFT = {"early": -6, "on-time": 0, "late": 6}


def draw_stripes(parent: Element, rows: int, width: float) -> None:
    for position in range(1, rows, 2):
        add(parent, "rect", y=position * ROW_HEIGHT, width=width, height=ROW_HEIGHT, fill=STRIPE)


def draw_downtime(parent: Element, plan: Plan, pen: Pen, height: float) -> None:
    for stop in filter(pen.shows, plan.downtime):
        group = add(parent, "g")
        add(
            group,
            "title",
            "Downtime",
            f"From: {plan.clock.moment(stop[0])}",
            f"To: {plan.clock.moment(stop[1])}",
        )
        pen.box(group, "downtime", stop, height / 2, height)


def draw_overview(overview: Element, plan: Plan, pen: Pen) -> None:
    draw_downtime(overview, plan, pen, OVERVIEW_HEIGHT)
    for bar in plan.bars:
        _draw_work(overview, plan, bar, pen, OVERVIEW_HEIGHT / 2, _LIFT[bar.timing])


def draw_jobs(plot: Element, plan: Plan, pen: Pen) -> None:
    for position, bar in enumerate(plan.bars):
        row, top = bar.row, position * ROW_HEIGHT
        y = top + ROW_HEIGHT / 2
        job = add(plot, "g", class_="job", data_timing=bar.timing)
        add(job, "title", *plan.details(bar))
        add(job, "rect", class_="row", y=top, width=pen.width, height=ROW_HEIGHT, fill="none")
        pen.box(job, "window", bar.window, y)
        for part in plan.open_parts(bar.free_from if row.setup_end is None else row.setup_end, row.start):
            pen.line(job, "idle", part, y)
        if row.earliness:
            pen.line(job, "early", (row.end, bar.window[0]), y)
        if row.tardiness:  # Below the bar, which would hide it.
            pen.line(job, "late", (bar.window[1], row.end), y + 8.5)
        _draw_work(job, plan, bar, pen, y)
        if (deadline := bar.limits.get("Deadline")) is not None and pen.shows((deadline, deadline)):
            sign(job, "deadline", pen.x(deadline), y)


def draw_labels(labels: Element, plan: Plan) -> float:
    """Each job's place, id and timing. Returns their width; data-narrow is the width up to the signs."""
    ids = [shorten(bar.row.id, _ID_LETTERS) for bar in plan.bars]
    verdicts = [plan.verdict(bar) for bar in plan.bars]
    signs = _ID_LEFT + max(3, *map(len, ids)) * _LETTER_WIDTH + 14
    width = round(signs + 18 + max(map(len, verdicts)) * 6.2)
    labels.set("data-narrow", str(round(signs + 10)))
    draw_stripes(labels, len(ids), width)
    for position, (bar, name, verdict) in enumerate(zip(plan.bars, ids, verdicts, strict=True)):
        y = (position + 0.5) * ROW_HEIGHT
        add(
            labels,
            "text",
            str(position + 1),
            x=_ID_LEFT - 8,
            y=y + 4,
            text_anchor="end",
            fill=MUTED,
            font_size=11,
        )
        add(labels, "text", name, x=_ID_LEFT, y=y + 4)
        sign(labels, bar.timing, signs, y)
        add(labels, "text", verdict, x=signs + 11, y=y + 4, fill=COLOURS[bar.timing])
    return width


def _draw_work(parent: Element, plan: Plan, bar: Bar, pen: Pen, y: float, lift: float = 0) -> None:
    row = bar.row
    if row.setup_start is not None and row.setup_end is not None:
        for part in plan.open_parts(row.setup_start, row.setup_end):
            pen.box(parent, "setup", part, y)
    for part in plan.open_parts(row.start, row.end):
        pen.box(parent, bar.timing, part, y + lift)
