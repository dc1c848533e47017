"""From each line's jobs and their end times to the rows and totals that a user reads, and back."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, TypeVar

from duewindow.analysis.setup_reasons import setup_reasons
from duewindow.model import Instance, Row
from duewindow.model.integers.scaled import Scaled, ScaledLine
from duewindow.model.result import PlantTotals
from duewindow.model.validation.sequences import Ids
from duewindow.model.values.decimals import Number

ByLine = Sequence[Sequence[int]]  # a number for each job of each line, in running order
_Time = TypeVar("_Time", int, Fraction)  # A job that has run may have ended between two steps.

_TOTALS: tuple[str, ...] = ("earliness_penalty", "tardiness_penalty", "setup_cost")
_PLANT_TOTALS = tuple(name for name in PlantTotals.model_fields if name != "skipped")


class Timed(NamedTuple):
    """One line's jobs in running order."""

    jobs: Sequence[int]
    ends: Sequence[int]
    resets: Sequence[int]  # flags the jobs whose setup is one


class Schedule(NamedTuple):
    """Rows for people, and totals in the exact units of `Scaled`."""

    rows: list[Row]
    skipped: list[str]
    totals: dict[str, int]

    @property
    def objective(self) -> int:
        return sum(self.totals.values())

    def figures(self, instance: Instance) -> dict[str, Any]:
        """The fields that results and evaluations share."""
        names, cost = _TOTALS, instance.scaled.cost
        fields: dict[str, Any] = {"objective": cost(self.objective), "schedule": self.rows}
        if instance.has_plant_totals:
            names, fields["skipped"] = (*names, *_PLANT_TOTALS), self.skipped
        if instance.has_campaigns:
            fields["resets"] = sum(bool(row.reset) for row in self.rows)
        return fields | {name: cost(self.totals[name]) for name in names}


def lay_out(instance: Instance, plan: Sequence[Timed]) -> Schedule:
    """A job that is on no line is skipped."""
    scaled, rows, totals = instance.scaled, [], dict.fromkeys(_TOTALS + _PLANT_TOTALS, 0)
    shown = _TOTALS + (("machine_cost", "move_penalty") if instance.has_plant_totals else ())
    for line, timed in zip(scaled.lines, plan, strict=True):
        for fields, costs in _line_rows(instance, line, timed):
            rows.append(Row(**fields, **{name: scaled.cost(costs[name]) for name in shown}))
            for name, cost in costs.items():
                totals[name] += cost
        totals["finish_penalty"] += _finish_penalty(line, timed.ends)
    if instance.has_setup_reasons:
        for row, reason in zip(rows, setup_reasons(instance, rows), strict=True):
            row.setup_reason = reason
    skipped = sorted(set(range(len(scaled.ids))).difference(*(timed.jobs for timed in plan)))
    totals["skip_cost"] = sum(scaled.skip_cost[job] for job in skipped)
    return Schedule(rows, [scaled.ids[job] for job in skipped], totals)


def line_cost(instance: Instance, line: ScaledLine, timed: Timed) -> int:
    """In the exact units of `Scaled`."""
    rows = _line_rows(instance, line, timed)
    return sum(sum(costs.values()) for _, costs in rows) + _finish_penalty(line, timed.ends)


def _finish_penalty(line: ScaledLine, ends: Sequence[int]) -> int:
    return line.finish_cost * (int(ends[-1]) - line.available_from) if len(ends) else 0


def window_figures(scaled: Scaled, job: int, end: _Time) -> tuple[dict[str, _Time], dict[str, _Time]]:
    """How far a job that ends then misses its window, and what it pays for that, in the units of `Scaled`."""
    none = end * 0
    early = max(int(scaled.window_start[job]) - end, none)
    late = max(end - int(scaled.window_end[job]), none) if scaled.has_window[job] else none
    penalties = {
        "earliness_penalty": early * int(scaled.earliness_cost[job]),
        "tardiness_penalty": late * int(scaled.tardiness_cost[job])
        + (int(scaled.late_fee[job]) if late else 0),
    }
    return {"earliness": early, "tardiness": late}, penalties


def _line_rows(
    instance: Instance, line: ScaledLine, timed: Timed
) -> Iterator[tuple[dict[str, Any], dict[str, int]]]:
    """For each job: the fields of its row other than costs, and its exact costs."""
    scaled, calendar, clock = instance.scaled, line.calendar, instance.clock

    def time(ticks: int | None) -> Number | None:
        return None if ticks is None else scaled.time(ticks)

    def timestamp(ticks: int | None) -> str | None:
        return None if clock is None or ticks is None else clock.timestamp(ticks, scaled.time_scale)

    previous, free = line.opening_row, 0  # `free`, `ready` and `begun` count open time
    has_campaigns = instance.has_campaigns
    for job, end, is_reset in zip(
        map(int, timed.jobs), map(int, timed.ends), map(bool, timed.resets), strict=True
    ):
        setup, setup_cost = line.setup(previous, job, is_reset)
        ready = max(free, calendar.open_time(scaled.setup_release.get(job, 0)))
        begun = calendar.open_time(end) - int(line.duration[job])
        moments = {
            "setup_start": calendar.start_at(ready) if setup else None,
            "setup_end": calendar.end_at(ready + setup) if setup else None,
            "start": calendar.start_at(begun),
            "end": end,
        }
        misses, penalties = window_figures(scaled, job, end)
        moved = max(abs(end - scaled.planned_end.get(job, end)) - scaled.move_tolerance, 0)
        lengths = {"setup_time": setup, "idle_time": begun - free - setup, **misses}
        fields: dict[str, Any] = {
            "id": scaled.ids[job],
            "machine": line.id,
            "metadata": instance.jobs[job].metadata,
            "reset": is_reset if has_campaigns else None,
        }
        fields |= {name: time(ticks) for name, ticks in (moments | lengths).items()}
        fields |= {f"{name}_at": timestamp(ticks) for name, ticks in moments.items()}
        costs = {
            **penalties,
            "setup_cost": setup_cost,
            "machine_cost": int(line.machine_cost[job]),
            "move_penalty": moved * scaled.move_cost,
        }
        yield fields, costs
        previous, free = job, calendar.open_time(end)


def sequence_of(instance: Instance, rows: list[Row]) -> Ids:
    """A schedule's order, in the form that `initial_sequence` and an evaluation take."""
    if instance.machines is None:
        return [row.id for row in rows]
    return {line.id: [row.id for row in rows if row.machine == line.id] for line in instance.machines}


def positions_of(instance: Instance, sequence: Ids) -> list[list[int]]:
    """The positions of these jobs, by line. Unknown jobs and lines are dropped."""
    position = {name: job for job, name in enumerate(instance.scaled.ids)}
    orders = (
        [sequence]
        if isinstance(sequence, list)
        else [sequence.get(m.id, []) for m in instance.machines or ()]
    )
    return [[position[name] for name in order if name in position] for order in orders]
