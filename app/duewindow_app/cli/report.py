"""A schedule and its totals as text: aligned, in colour on a terminal and plain in a pipe."""

from collections import Counter
from datetime import datetime
from itertools import islice
from typing import Any

import typer

from duewindow.analysis.regular_stops import warning_past_regular_stops
from duewindow.model import Evaluation, Instance, Result, Row
from duewindow.model.faults import listing
from duewindow.model.result import WholeSchedule
from duewindow.model.values.timestamps import Clock
from duewindow.model.values.zones import repeat_mark
from duewindow.writing.exports import schedule_records
from duewindow.writing.loads import loads
from duewindow.writing.timeline import timing_of
from duewindow_app.cli.table import aligned
from duewindow_app.cli.terminal import figure, percent, printable, say

_STATUS_COLOURS = {"optimal": "green", "feasible": "yellow", "infeasible": "red", "unknown": "red"}
_OTHER_COSTS = {
    "setups": "setup_cost",
    "lines": "machine_cost",
    "skipping": "skip_cost",
    "moves": "move_penalty",
    "finishing": "finish_penalty",
}
_ROW_COSTS = ("earliness_penalty", "tardiness_penalty", "setup_cost", "machine_cost", "move_penalty")
_STOP_REASONS = {
    "gap_limit": "the gap limit was reached",
    "time_limit": "the time limit was reached",
    "stall_limit": "no better schedule came within the stall limit",
    "stopped": "it was stopped",
    "exhausted": "the method had nothing more to try",
}


def print_result(instance: Instance, result: Result) -> None:
    _print_schedule(instance, result.schedule)
    print_fact(
        "Status", typer.style(result.status, fg=_STATUS_COLOURS[result.status], bold=True) + _why(result)
    )
    if result.reason:
        print_fact("Reason", printable(result.reason))
    if result.has_plan:
        _print_totals(result)
        print_fact("Bound", f"{figure(result.lower_bound or 0)} (gap {percent(result.gap or 0)})")
    solver = result.solver
    credits = (("found by", solver.found_by), ("bound by", solver.proved_by), ("CBC:", solver.cbc_status))
    methods = "".join(f", {what} {who}" for what, who in credits if who)
    print_fact("Took", printable(f"{result.solve_seconds:.2f} s{methods}"))
    if solver.note:
        _print_note(solver.note)


def print_evaluation(instance: Instance, evaluation: Evaluation) -> None:
    _print_schedule(instance, evaluation.schedule)
    _print_totals(evaluation)
    for violation in evaluation.violations:
        print_fact("Breaks", typer.style(printable(violation.detail), fg="red"))
    if not evaluation.violations:
        print_fact("Breaks", "no rule")
    if warning := warning_past_regular_stops(instance, evaluation.schedule):
        _print_note(f"Warning: {warning}")


def print_whole_schedule(instance: Instance, whole: WholeSchedule) -> None:
    cells = [
        {
            "line": printable(row.machine or ""),
            "job": printable(row.id),
            "state": row.state,
            "start": _moment(row.start, row.start_at, instance.clock),
            "end": _moment(row.end, row.end_at, instance.clock),
            "late by": figure(row.tardiness) if row.tardiness else "",
        }
        for row in whole.rows
    ]
    for line in [*aligned(cells), ""] if cells else ():
        say(line)
    print_units(instance)
    if whole.now is not None:
        print_fact("Now", _moment(whole.now, whole.now_at, instance.clock))
    if whole.skipped:
        print_fact("Skipped", printable(listing(whole.skipped, most=len(whole.skipped))))


def print_running(instance: Instance, whole: WholeSchedule) -> None:
    for row in (row for row in whole.rows if row.state == "running"):
        where = f" on {row.machine}" if row.machine else ""
        print_fact(
            "Running", printable(f"{row.id}{where}, until {_moment(row.end, row.end_at, instance.clock)}")
        )


def _print_note(note: str) -> None:
    print_fact("Note", typer.style(printable(note), fg="yellow" if note.startswith("Warning:") else None))


def _why(result: Result) -> str:
    if result.status in ("optimal", "infeasible"):
        return " (proved)"
    outcome = "not proved optimal" if result.has_plan else "no schedule found"
    reason = _STOP_REASONS.get(result.solver.stop_reason or "")
    return f" ({outcome}: {reason})" if reason else f" ({outcome})"


def _print_totals(outcome: Result | Evaluation) -> None:
    parts = {"earliness": outcome.earliness_penalty, "tardiness": outcome.tardiness_penalty}
    parts |= {name: cost for name, field in _OTHER_COSTS.items() if (cost := getattr(outcome, field))}
    split = ", ".join(f"{name} {figure(cost or 0)}" for name, cost in parts.items())
    print_fact("Cost", f"{typer.style(figure(outcome.objective or 0), bold=True)} ({split})")
    jobs = Counter(timing_of(row.tardiness, row.earliness_penalty) for row in outcome.schedule)
    print_fact("Jobs", f"{jobs['on-time']} on time, {jobs['early']} early, {jobs['late']} late")
    if outcome.skipped:
        print_fact("Skipped", printable(listing(outcome.skipped, most=len(outcome.skipped))))


def print_fact(name: str, text: str) -> None:
    say(f"{name:<7} {text}")


def _print_schedule(instance: Instance, rows: list[Row]) -> None:
    if instance.name:
        say(typer.style(printable(instance.name), bold=True))
    if not rows:
        return
    headings, *lines = aligned(cells_of(instance, rows))
    remaining = iter(lines)
    for load in loads(instance, rows):
        if load.machine is not None:
            say(f"{typer.style(printable(load.machine), bold=True)}: {load}")
        if load.jobs:
            say(headings)
        for line in islice(remaining, load.jobs):
            say(line)
        say("")
    print_units(instance)


def print_units(instance: Instance) -> None:
    if clock := instance.clock:
        print_fact("Times", f"dates in {clock.zone_name}, durations in {clock.unit}s")


def cells_of(instance: Instance, rows: list[Row]) -> list[dict[str, str]]:
    return [_cells(record, instance.clock) for record in schedule_records(instance, rows)]


def _moment(time: float | None, date: datetime | str | None, clock: Clock | None) -> str:
    if date is None or clock is None:
        return "" if time is None else figure(time)
    date = datetime.fromisoformat(date) if isinstance(date, str) else date
    of_day = f"{date:%H:%M:%S}" if date.second else f"{date:%H:%M}"
    return f"{date.day} {date:%b} {of_day}{repeat_mark(clock.local(date))}"


def _cells(record: dict[str, Any], clock: Clock | None) -> dict[str, str]:
    def moment(name: str) -> str:
        return _moment(record[name], record[f"{name}_at"], clock)

    timing = timing_of(record["tardiness"], record["earliness_penalty"])
    miss = {"late": record["tardiness"], "early": record["earliness"]}.get(timing)
    in_time = "no due date" if record["window_end"] is None else "on time"
    return {
        "#": str(record["position"]),
        "job": printable(record["id"]),
        "family": printable(record["family"] or ""),
        "setup": figure(record["setup_time"]),
        "setup for": printable(record["setup_reason"] or ""),
        "start": moment("start"),
        "end": moment("end"),
        "due from": moment("window_start"),
        "due by": moment("window_end"),
        "finishes": f"{figure(miss)} {timing}" if miss else in_time,
        "cost": figure(round(sum(record[name] or 0 for name in _ROW_COSTS), 9)),
    }
