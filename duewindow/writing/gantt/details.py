"""What the chart says about each job: a word or two beside it, and its details."""

from xml.etree.ElementTree import Element

from duewindow.model import Job
from duewindow.writing.carried import as_cell, carried_by
from duewindow.writing.clock import number
from duewindow.writing.gantt.chart import Bar, Chart, Group
from duewindow.writing.gantt.svg import Attribute, add, shorten

_CARRIED_SHOWN, _CARRIED_LETTERS = 12, 60


def add_job(plot: Element, chart: Chart, group: Group, bar: Bar, row: int) -> Element:
    """The element that holds a job's marks. Only one of the class "job" can be picked and moved."""
    data: dict[str, Attribute] = {"data_id": bar.job.id, "data_timing": bar.timing}
    data |= {"data_row": row, "data_group": group.number, **line_of(group)}
    if bar.work:
        data |= {"data_start": str(bar.work.row.start), "data_end": str(bar.work.row.end)}
    job = add(plot, "g", class_="job" if bar.state == "planned" else bar.state, **data)
    add(job, "title", *_details(chart, bar))
    return job


def add_line(labels: Element, group: Group) -> Element:
    """The element that holds a line's name, and tells the page which rows are the line's."""
    rows = {"data_group": group.number, "data_row": group.first_row, "data_rows": group.rows}
    return add(
        labels, "g", class_="line", **rows, **(line_of(group) if group.track else {"data_skipped": ""})
    )


def line_of(group: Group) -> dict[str, Attribute]:
    return {"data_line": group.name} if group.track and group.name is not None else {}


def verdict(chart: Chart, bar: Bar) -> str:
    if bar.work is None:
        return "skipped"
    miss = {"late": bar.work.row.tardiness, "early": bar.work.row.earliness}.get(bar.timing)
    timing = f"{chart.clock.duration(miss)} {bar.timing}" if miss else None
    if bar.state != "planned":
        return f"{bar.state}, {timing}" if timing else bar.state
    return timing or ("on time" if bar.window else "no due date")


def _details(chart: Chart, bar: Bar) -> list[str]:
    """The job's id, then lines of "name: value"."""
    moment, duration = chart.clock.moment, chart.clock.duration
    opens, closes = map(moment, bar.window) if bar.window else (None, None)
    times = {"Due": opens} if opens == closes else {"Due from": opens, "Due by": closes}
    times |= {name: moment(time) for name, time in bar.limits.items()}
    facts: dict[str, object]
    if bar.work is None:
        facts = {"Skipped at a cost of": number(bar.job.skip_cost or 0), "Family": bar.job.family, **times}
    else:
        row, is_planned = bar.work.row, bar.state == "planned"
        facts = {
            "State": not is_planned and verdict(chart, bar),
            "Finishes": is_planned and bar.window and verdict(chart, bar),
            "Penalty": is_planned and number(row.earliness_penalty + row.tardiness_penalty),
            "Line": row.machine,
            "Family": bar.job.family,
            "Starts": moment(row.start),
            "Ends": moment(row.end),
            **times,
            "Reset before": row.reset and (duration(row.setup_time) if row.setup_time else "takes no time"),
            "Setup": not row.reset and row.setup_time and duration(row.setup_time),
            "Setup for": not row.reset and row.setup_reason,
            "Setup cost": row.setup_cost and number(row.setup_cost),
            "Wear after it": chart.wear.get(row.id),
            "Cost of this line": row.machine_cost and number(row.machine_cost),
            "Cost of moving": row.move_penalty and number(row.move_penalty),
            "Idle before": row.idle_time and duration(row.idle_time),
            "Frozen": bar.frozen and "keeps its place in the order",
        }
    named = [(name, value) for name, value in (facts | _history(chart, bar)).items() if value]
    return [bar.job.id, *(f"{name}: {value}" for name, value in (*_carried(bar.job), *named))]


def _history(chart: Chart, bar: Bar) -> dict[str, object]:
    before, row = bar.before, bar.work.row if bar.work else None
    if before is None:
        if chart.earlier is None or chart.earlier.get(bar.job.id) or bar.state != "planned":
            return {}
        return {"Before": "skipped" if bar.job.id in chart.earlier else "not in the plan"}
    shift = round(row.end - before.end, 6) if row else 0
    return {
        "Old line": (row is None or row.machine != before.machine) and before.machine,
        "Old start": chart.clock.moment(before.start),
        "Old end": chart.clock.moment(before.end),
        "Moved": shift and f"{chart.clock.duration(abs(shift))} {'later' if shift > 0 else 'earlier'}",
    }


def _carried(job: Job) -> list[tuple[str, str]]:
    cells = [(name, as_cell(value)) for name, value in carried_by(job).items()]
    return [
        (shorten(name.replace(": ", " "), _CARRIED_LETTERS // 2), shorten(str(cell), _CARRIED_LETTERS))
        for name, cell in cells
        if cell not in (None, "")
    ][:_CARRIED_SHOWN]
