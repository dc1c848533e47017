"""The jobs: a labelled row for each, and all of them on the machine's one line."""

from xml.etree.ElementTree import Element

from duewindow.writing.gantt.marks import COLOURS, INK, MUTED, Pen, sign
from duewindow.writing.gantt.plan import Bar, Plan
from duewindow.writing.gantt.svg import Attribute, add, shorten, text_width

ROW_HEIGHT, OVERVIEW_HEIGHT = 24, 30
_ID_LEFT, _ID_LETTERS, _FAMILY_LETTERS = 40, 24, 12
_SMALL: dict[str, Attribute] = {"fill": MUTED, "font_size": 11}
# On the one line, bars are too thin for texture; height tells them apart.
_LIFT = {"early": -6, "on-time": 0, "late": 6}


def draw_stripes(parent: Element, rows: int, width: float) -> None:
    for position in range(1, rows, 2):
        add(parent, "rect", y=position * ROW_HEIGHT, width=width, height=ROW_HEIGHT, fill=INK, opacity=0.03)


def draw_downtime(parent: Element, plan: Plan, pen: Pen, height: float) -> None:
    for stop in filter(pen.shows, plan.downtime):
        group = add(parent, "g")
        add(
            group,
            "title",
            plan.downtime_name,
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
        if bar.window:
            pen.box(job, "window", bar.window, y)
        for part in plan.open_parts(bar.free_from if row.setup_end is None else row.setup_end, row.start):
            pen.line(job, "idle", part, y)
        if bar.window and row.earliness:
            pen.line(job, "early", (row.end, bar.window[0]), y)
        if bar.window and row.tardiness:  # Below the bar, which would hide it.
            pen.line(job, "late", (bar.window[1], row.end), y + 8.5)
        _draw_work(job, plan, bar, pen, y)
        if (deadline := bar.limits.get("Deadline")) is not None and pen.shows((deadline, deadline)):
            sign(job, "deadline", pen.x(deadline), y)


def draw_labels(labels: Element, plan: Plan) -> int:
    """Each job's place, id, timing and family. Returns their width; data-narrow ends after the signs."""
    ids = [shorten(bar.row.id, _ID_LETTERS) for bar in plan.bars]
    verdicts = [plan.verdict(bar) for bar in plan.bars]
    families = [shorten(bar.family or "", _FAMILY_LETTERS) for bar in plan.bars]
    sign_x = _ID_LEFT + max(24, *map(text_width, ids)) * 1.08 + 14  # Bold is a little wider.
    family_x = sign_x + 11 + max(map(text_width, verdicts)) + 8
    width = round(family_x + max(map(text_width, families)) + 6)
    labels.set("data-narrow", str(round(sign_x + 10)))
    draw_stripes(labels, len(ids), width)
    for position, bar in enumerate(plan.bars):
        y = position * ROW_HEIGHT + 16
        add(labels, "text", str(position + 1), x=_ID_LEFT - 9, y=y, text_anchor="end", **_SMALL)
        add(labels, "text", ids[position], x=_ID_LEFT, y=y, font_weight=600)
        sign(labels, bar.timing, sign_x, y - 4)
        add(labels, "text", verdicts[position], x=sign_x + 11, y=y, fill=COLOURS[bar.timing])
        if bar.family:
            add(labels, "text", families[position], x=family_x, y=y, **_SMALL)
    return width


def _draw_work(parent: Element, plan: Plan, bar: Bar, pen: Pen, y: float, lift: float = 0) -> None:
    row = bar.row
    if row.setup_start is not None and row.setup_end is not None:
        for part in plan.open_parts(row.setup_start, row.setup_end):
            pen.box(parent, "setup", part, y)
    for part in plan.open_parts(row.start, row.end):
        pen.box(parent, bar.timing, part, y + lift)
