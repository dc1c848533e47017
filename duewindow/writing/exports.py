"""A schedule as a CSV file or a workbook. Users' text stays text in both."""

import csv
import io
from collections import Counter
from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal
from typing import Any

from duewindow.model import Instance, Row
from duewindow.writing.campaigns import campaigns_of
from duewindow.writing.carried import carried_columns
from duewindow.writing.loads import Load, loads
from duewindow.writing.run_list import RunList
from duewindow.writing.run_list.sheet import add_run_list
from duewindow.writing.timeline import Timeline
from duewindow.writing.workbook import Book, Value, new_book

_FIGURES = (
    *("setup_start", "setup_end", "setup_time", "idle_time", "start", "end", "window_start", "window_end"),
    *("earliness", "tardiness", "earliness_penalty", "tardiness_penalty", "setup_cost"),
)
_DATES = ("setup_start_at", "setup_end_at", "start_at", "end_at", "window_start_at", "window_end_at")
_TOTALS = ("objective", "earliness_penalty", "tardiness_penalty", "setup_cost", "lower_bound", "gap")
_PLANT_FIGURES = ("machine_cost", "move_penalty", "skipped", "skip_cost")
_PLANT_TOTALS = ("machine_cost", "skip_cost", "move_penalty", "finish_penalty")
_FORMULA_STARTS = ("=", "+", "-", "@")


def schedule_csv(timeline: Timeline) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows([_csv_cell(value) for value in row] for row in _table(timeline))
    # Excel needs the mark to see UTF-8. Programs are spared it where it makes no difference.
    return text.getvalue().encode("ascii" if text.getvalue().isascii() else "utf-8-sig")


def schedule_xlsx(timeline: Timeline) -> bytes:
    """Programs find its sheets by name, by place or as the active one, so none may be put before them."""
    buffer = io.BytesIO()
    with new_book(buffer, timeline.stamp) as book:
        _add_tables(book, timeline)
    return buffer.getvalue()


def run_list_xlsx(timeline: Timeline, run_list: RunList) -> bytes:
    """The same workbook for people: it opens on the run list."""
    buffer = io.BytesIO()
    with new_book(buffer, timeline.stamp) as book:
        add_run_list(book, run_list)
        _add_tables(book, timeline)
    return buffer.getvalue()


def _add_tables(book: Book, timeline: Timeline) -> None:
    instance, result = timeline.instance, timeline.result
    book.add_table("schedule", _table(timeline), filters=True)
    book.add_table("summary", _summary(timeline))
    if instance.machines:
        by_line = [[*load, round(load.share, 4)] for load in loads(instance, result.schedule)]
        book.add_table("loads", [[*Load._fields, "load"], *by_line])
    if instance.has_campaigns:
        book.add_table("campaigns", _campaigns(timeline))


def schedule_records(
    instance: Instance, rows: list[Row], skipped: Sequence[str] = ()
) -> list[dict[str, Any]]:
    """Each row's fields, with its position on its line, family and window, and its timestamps as datetimes.

    The skipped jobs follow, with only what they have without a place.
    """
    scaled, counts = instance.scaled, Counter[str | None]()
    index_of = {job_id: index for index, job_id in enumerate(scaled.ids)}
    blank = dict.fromkeys([*Row.model_fields, "position", *_PLANT_FIGURES])
    placed: list[dict[str, Any]] = []
    for row in rows:
        counts[row.machine] += 1
        placed.append(
            blank | dict(row) | {"position": counts[row.machine], "reset": "yes" if row.reset else None}
        )
    for name in skipped:
        given = instance.jobs[index_of[name]]
        placed.append(
            blank | {"id": name, "metadata": given.metadata, "skipped": "yes", "skip_cost": given.skip_cost}
        )
    records = []
    for record in placed:
        job = index_of[record["id"]]
        record["family"] = instance.jobs[job].family
        for name, times in (("window_start", scaled.window_start), ("window_end", scaled.window_end)):
            record[name] = scaled.time(times[job]) if scaled.has_window[job] else None
            record[f"{name}_at"] = _timestamp(instance, int(times[job])) if scaled.has_window[job] else None
        records.append(
            record | {name: record[name] and datetime.fromisoformat(record[name]) for name in _DATES}
        )
    return records


def _timestamp(instance: Instance, time: int) -> str | None:
    try:
        return instance.clock.timestamp(time, instance.scaled.time_scale) if instance.clock else None
    except OverflowError:  # a window that is open for ever
        return None


def _table(timeline: Timeline) -> list[list[Value]]:
    instance, result, standing = timeline.instance, timeline.result, _standing(timeline)
    family = ["family"] if any(job.family for job in instance.jobs) else []
    columns = ["position", "id", *family, *(_DATES if instance.origin else ()), *_FIGURES]
    # Newer columns come after the metadata, so that no older one moves.
    newer = [
        *(["machine"] if instance.machines else ()),
        *(_PLANT_FIGURES if instance.has_plant_totals else ()),
        *(["setup_reason"] if instance.has_setup_reasons else ()),
        *(["reset"] if instance.has_campaigns else ()),
        *standing,
    ]
    records = [
        record | standing for record in schedule_records(instance, result.schedule, result.skipped or ())
    ]
    carried = carried_columns([timeline.plan.jobs[record["id"]] for record in records])
    taken = {*columns, *newer, *(["machine"] if newer else ())}
    headings = [f"metadata.{key}" if key in taken else key for key in carried]
    rows: list[list[Value]] = [[*columns, *headings, *newer]]
    for record, *metadata in zip(records, *carried.values(), strict=True):
        rows.append([*(record[name] for name in columns), *metadata, *(record[name] for name in newer)])
    return rows


def _campaigns(timeline: Timeline) -> list[list[Value]]:
    """A row for each, with the reset that opens it and the highest that each limit's sum reaches."""
    has_dates, records = bool(timeline.instance.origin), list[dict[str, Value]]()

    def when(row: Row, name: str) -> Value:
        time = getattr(row, f"{name}_at" if has_dates else name)
        return datetime.fromisoformat(time) if isinstance(time, str) else time

    for track in timeline.tracks:
        for campaign in campaigns_of(timeline, track):
            first, last = campaign.work[0].row, campaign.work[-1].row
            record: dict[str, Value] = {
                "machine": track.id,
                "campaign": campaign.number,
                "reset": "yes" if first.reset else None,
                "reset_start": when(first, "setup_start") if first.reset else None,
                "start": when(first, "start"),
                "end": when(last, "end"),
                "first_job": first.id,
                "last_job": last.id,
                "jobs": len(campaign.work),
            }
            for gauge, sums in campaign.wear:
                record |= {f"used: {gauge.name}": max(sums), f"limit: {gauge.name}": gauge.limit.max}
            records.append(record)
    names = list(dict.fromkeys(name for record in records for name in record)) or ["campaign"]
    return [[*names], *([record.get(name) for name in names] for record in records)]


def _standing(timeline: Timeline) -> dict[str, Value]:
    if not (standing := timeline.standing):
        return {}
    return {"plan": standing.plan, "plan_version": standing.version, "plan_state": standing.state}


def _summary(timeline: Timeline) -> list[list[Value]]:
    instance, result = timeline.instance, timeline.result
    facts: dict[str, Value] = {
        "name": instance.name,
        "status": result.status,
        "reason": result.reason,
        **{name: getattr(result, name) for name in _TOTALS},
        "time_unit": instance.time_unit,
        "origin": instance.moment(0) if instance.time_zone else instance.origin,
        "dates are in": instance.clock.zone_name if instance.clock else None,
        "cost_per": instance.cost_per,
        "note": result.solver.note,
        **{name: getattr(result, name) for name in _PLANT_TOTALS},
        "skipped": None if result.skipped is None else len(result.skipped),
        "resets": result.resets,
        **_standing(timeline),
    }
    return [[name, value] for name, value in {"item": "value", **facts}.items() if value is not None]


def _csv_cell(value: Value) -> str:
    if isinstance(value, str):
        # A spreadsheet would run such text as a formula. The apostrophe is its own mark for text.
        is_risky = value.lstrip().startswith(_FORMULA_STARTS) or value.startswith(("\t", "\r", "\n"))
        return f"'{value}" if is_risky else value
    if isinstance(value, datetime):
        return value.isoformat().replace("+00:00", "Z")
    return "" if value is None else f"{Decimal(str(value)):f}"
