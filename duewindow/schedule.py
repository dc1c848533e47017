"""From an order and its end times to the rows, totals and gaps that a user reads."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from duewindow.model import Instance, Result, Row, SolverReport
from duewindow.model.calendar import Calendar
from duewindow.model.decimals import Number, unscaled
from duewindow.model.regular_stops import warning_past_regular_stops
from duewindow.model.result import PlantTotals


class Schedule(NamedTuple):
    """Rows for people, and totals in the exact units of `Scaled`."""

    rows: list[Row]
    earliness_penalty: int
    tardiness_penalty: int
    setup_cost: int

    @property
    def objective(self) -> int:
        return self.earliness_penalty + self.tardiness_penalty + self.setup_cost


def totals_of(instance: Instance, schedule: Schedule | None) -> dict[str, Any]:
    """The figures that results and evaluations share."""
    plant_totals: dict[str, Any] = {}
    if instance.has_plant_totals:
        plant_totals = dict.fromkeys(PlantTotals.model_fields, None if schedule is None else 0) | {
            "skipped": []
        }
    if schedule is None:
        return plant_totals
    names = ("objective", "earliness_penalty", "tardiness_penalty", "setup_cost")
    return {name: instance.scaled.cost(getattr(schedule, name)) for name in names} | plant_totals


def build_result(
    instance: Instance,
    *,
    sequence: Sequence[int] | None,
    ends: Sequence[int] | None,
    lower_bound: int,
    infeasible_reason: str | None,
    solver: SolverReport,
    seconds: float,
) -> Result:
    """`ends` go by position in `sequence`. They and `lower_bound` are in the units of `Scaled`."""
    seconds = round(seconds, 4)
    if sequence is None or ends is None:
        return Result(
            status="unknown" if infeasible_reason is None else "infeasible",
            reason=infeasible_reason,
            solve_seconds=seconds,
            solver=solver,
            schedule=[],
            **totals_of(instance, None),
        )
    schedule, lower_bound = lay_out(instance, sequence, ends), max(int(lower_bound), 0)
    # The exact costs decide what is proved. A bound that falls short is rounded down, so that it stays one.
    is_proved = lower_bound == schedule.objective
    objective = instance.scaled.shown_cost(schedule.objective)
    bound = instance.scaled.shown_cost(lower_bound, round_down=not is_proved)
    if warning := warning_past_regular_stops(instance, int(ends[-1])):
        solver = solver.model_copy(update={"note": f"Warning: {warning} {solver.note or ''}".rstrip()})
    return Result(
        status="optimal" if is_proved else "feasible",
        reason=None,
        lower_bound=unscaled(*bound.as_integer_ratio()),
        gap=_share(objective - bound, objective),
        gap_over_bound=_share(objective - bound, bound),
        solve_seconds=seconds,
        solver=solver,
        schedule=schedule.rows,
        **totals_of(instance, schedule),
    )


def _share(part: Fraction, whole: Fraction) -> Number | None:
    if part == 0:
        return 0
    return unscaled(*(part / whole).as_integer_ratio()) if whole else None


def lay_out(instance: Instance, sequence: Sequence[int], ends: Sequence[int]) -> Schedule:
    scaled, calendar, clock = instance.scaled, Calendar(instance.scaled), instance.clock

    def time(ticks: int | None) -> Number | None:
        return None if ticks is None else scaled.time(ticks)

    def timestamp(ticks: int | None) -> str | None:
        return None if clock is None or ticks is None else clock.timestamp(ticks, scaled.time_scale)

    rows, totals = [], [0, 0, 0]
    previous, free = len(scaled.ids), 0  # `free` and `begun` count open time; the others are on the clock
    for job, end in zip(map(int, sequence), map(int, ends), strict=True):
        begun = calendar.open_time(end) - int(scaled.duration[job])
        start = calendar.start_at(begun)
        setup, setup_cost = int(scaled.setup_time[previous, job]), int(scaled.setup_cost[previous, job])
        setup_start = calendar.start_at(free) if setup else None
        setup_end = calendar.end_at(free + setup) if setup else None
        earliness = max(int(scaled.window_start[job]) - end, 0)
        tardiness = max(end - int(scaled.window_end[job]), 0) if scaled.has_window[job] else 0
        earliness_penalty = earliness * int(scaled.earliness_cost[job])
        tardiness_penalty = tardiness * int(scaled.tardiness_cost[job])
        rows.append(
            Row(
                id=scaled.ids[job],
                setup_start=time(setup_start),
                setup_end=time(setup_end),
                setup_time=scaled.time(setup),
                setup_cost=scaled.cost(setup_cost),
                idle_time=scaled.time(begun - free - setup),
                start=scaled.time(start),
                end=scaled.time(end),
                earliness=scaled.time(earliness),
                tardiness=scaled.time(tardiness),
                earliness_penalty=scaled.cost(earliness_penalty),
                tardiness_penalty=scaled.cost(tardiness_penalty),
                setup_start_at=timestamp(setup_start),
                setup_end_at=timestamp(setup_end),
                start_at=timestamp(start),
                end_at=timestamp(end),
                metadata=instance.jobs[job].metadata,
            )
        )
        totals = [totals[0] + earliness_penalty, totals[1] + tardiness_penalty, totals[2] + setup_cost]
        previous, free = job, calendar.open_time(end)
    return Schedule(rows, *totals)
