"""Turns an instance into exact integers, and refuses one whose arithmetic could overflow."""

import math
from collections.abc import Iterable
from fractions import Fraction

import numpy as np

from duewindow.model.base import refuse
from duewindow.model.calendar import merged
from duewindow.model.decimals import MILLION, millionths, scale_for, unscaled
from duewindow.model.faults import Flaw, Path
from duewindow.model.instance_fields import InstanceFields
from duewindow.model.limits import MAX_NUMBER, MAX_OBJECTIVE
from duewindow.model.relations import JOB_POINTS
from duewindow.model.scaled import Integers, Scaled
from duewindow.model.setups import Setups, scale_of, setups_of
from duewindow.model.shift_stops import ShiftStops, Span, Workload, shift_stops
from duewindow.model.timestamps import SECONDS_IN_RATE_UNIT, Clock, point_millionths

Values = dict[Path, int]  # by their place in the instance, so that a refusal can point at the largest


def scale(instance: InstanceFields) -> Scaled:
    jobs, setups = instance.jobs, setups_of(instance)
    points, durations = _points(instance), _of_jobs(instance, "processing_time")
    rates = _of_jobs(instance, "earliness_cost") | _of_jobs(instance, "tardiness_cost")
    off_shift = _off_shift(instance, points, durations, setups)
    stops = merged([*_downtime(instance, points), *off_shift.stops])
    if off_shift.stops:
        points["machine", "shifts"] = off_shift.stops[-1][1]  # the limits count it as a point in time
    time_scale = max(
        scale_for([*points.values(), *durations.values(), *off_shift.edges]), scale_of(setups.time)
    )
    decimal_scale = max(scale_for(rates.values()), scale_of(setups.cost))
    points, durations = _rescaled(points, time_scale), _rescaled(durations, time_scale)
    rates, divisor = _per_time_unit(instance, _rescaled(rates, decimal_scale))

    horizon = _horizon(instance, points, durations, setups, time_scale)
    _require_dates(instance.clock, horizon, time_scale)
    _require_small_objective(instance, rates, setups, horizon, time_scale, decimal_scale, divisor)

    def ticks(time: int) -> int:
        return time * time_scale // MILLION

    def by_job(values: Values, name: str) -> dict[int, int]:
        return {j: values["jobs", j, name] for j in range(len(jobs)) if ("jobs", j, name) in values}

    def column(values: dict[int, int]) -> Integers:
        return np.array([values.get(j, 0) for j in range(len(jobs))], dtype=np.int64)

    index = {job.id: j for j, job in enumerate(jobs)}
    return Scaled(
        time_scale=time_scale,
        cost_scale=decimal_scale * divisor,
        rounds_costs=instance.cost_per is not None,
        ids=list(index),
        duration=column(by_job(durations, "processing_time")),
        has_window=np.array([job.has_window for job in jobs], dtype=np.bool_),
        window_start=column(by_job(points, "window_start") | by_job(points, "due_date")),
        window_end=column(by_job(points, "window_end") | by_job(points, "due_date")),
        earliness_cost=column(by_job(rates, "earliness_cost")),
        tardiness_cost=column(by_job(rates, "tardiness_cost")),
        pausable=np.array([job.pausable for job in jobs], dtype=np.bool_),
        release=by_job(points, "release"),
        deadline=by_job(points, "deadline"),
        fixed_start=by_job(points, "fixed_start"),
        after=[(index[name], j) for j, job in enumerate(jobs) for name in dict.fromkeys(job.after)],
        frozen=[index[name] for name in instance.frozen],
        setup_time=np.rint(setups.time * time_scale).astype(np.int64),
        setup_cost=np.rint(setups.cost * decimal_scale).astype(np.int64) * (time_scale * divisor),
        allowed=setups.allowed,
        available_from=points["machine", "available_from"],
        downtime=[(ticks(start), ticks(end)) for start, end in stops],
        longest_opening=off_shift.longest_opening and ticks(off_shift.longest_opening),
    )


def _points(instance: InstanceFields) -> Values:
    parts: list[tuple[Path, object, Iterable[str]]] = [(("machine",), instance.machine, ["available_from"])]
    parts += [(("jobs", j), job, JOB_POINTS) for j, job in enumerate(instance.jobs)]
    parts += [
        (("machine", "downtime", k), s, ["start", "end"]) for k, s in enumerate(instance.machine.downtime)
    ]
    clock = instance.clock
    return {
        (*path, name): point_millionths(point, clock)
        for path, part, names in parts
        for name in names
        if (point := getattr(part, name)) is not None
    }


def _downtime(instance: InstanceFields, points: Values) -> list[Span]:
    opening = points["machine", "available_from"]
    return [
        (max(points["machine", "downtime", k, "start"], opening), points["machine", "downtime", k, "end"])
        for k in range(len(instance.machine.downtime))
    ]


def _off_shift(instance: InstanceFields, points: Values, durations: Values, setups: Setups) -> ShiftStops:
    shifts, clock, opening = instance.weekly_shifts, instance.clock, points["machine", "available_from"]
    if shifts is None or clock is None:
        return ShiftStops([], [], None)
    worth_waiting_for = [
        points.get(("jobs", j, name), opening)
        for j, job in enumerate(instance.jobs)
        for name in ("release", "fixed_start", *(("window_start", "due_date") if job.earliness_cost else ()))
    ]
    longest_setups = sum(math.ceil(time * MILLION) for time in setups.time.max(axis=0).tolist())
    load = Workload(
        available_from=opening,
        settled=max(opening, *worth_waiting_for),
        work=sum(durations.values()) + longest_setups,
        unpausable=[
            time for job, time in zip(instance.jobs, durations.values(), strict=True) if not job.pausable
        ],
        downtime=_downtime(instance, points),
    )
    return shift_stops(shifts, clock, load)


def _per_time_unit(instance: InstanceFields, rates: Values) -> tuple[Values, int]:
    """The rates per time unit as whole numbers, and the divisor that they all share."""
    if instance.cost_per is None or instance.time_unit is None:
        return rates, 1
    share = Fraction(SECONDS_IN_RATE_UNIT[instance.time_unit], SECONDS_IN_RATE_UNIT[instance.cost_per])
    common = math.gcd(share.denominator, *rates.values())
    converted = {path: rate * share.numerator // common for path, rate in rates.items()}
    return converted, share.denominator // common


def _of_jobs(instance: InstanceFields, name: str) -> Values:
    return {("jobs", j, name): millionths(getattr(job, name)) for j, job in enumerate(instance.jobs)}


def _rescaled(values: Values, scale: int) -> Values:
    return {path: value * scale // MILLION for path, value in values.items()}


def _horizon(
    instance: InstanceFields, points: Values, durations: Values, setups: Setups, time_scale: int
) -> int:
    longest_setups = [round(time * time_scale) for time in setups.time.max(axis=0).tolist()]
    horizon: int = max(map(abs, points.values())) + sum(durations.values()) + sum(longest_setups)
    if horizon > MAX_NUMBER:
        first = setups.time[-1].max() == setups.time.max()
        source = _setup_field(instance, "initial_setup_times" if first else "setup_times")
        _refuse_largest(
            points | durations | {source: max(longest_setups)},
            f"is out of range: in steps of {unscaled(1, time_scale):g}, the largest time plus all work and "
            f"setups must stay within {MAX_NUMBER // time_scale:,}. Use fewer decimals or smaller times",
        )
    return horizon


def _require_dates(clock: Clock | None, horizon: int, time_scale: int) -> None:
    if clock is None:
        return
    try:
        clock.timestamp(horizon, time_scale)
        clock.timestamp(-horizon, time_scale)
    except OverflowError:
        reach = f"{horizon // time_scale:,} {clock.unit}s"
        refuse([Flaw(("origin",), f"and times that reach {reach} from it leave the years 1 to 9999")])


def _require_small_objective(
    instance: InstanceFields,
    rates: Values,
    setups: Setups,
    horizon: int,
    time_scale: int,
    decimal_scale: int,
    divisor: int,
) -> None:
    steepest = sum(
        max(rates["jobs", j, "earliness_cost"], rates["jobs", j, "tardiness_cost"])
        for j in range(len(instance.jobs))
    )
    dearest = round(float(setups.cost.max()) * decimal_scale)
    setup_total = len(instance.jobs) * dearest * time_scale * divisor
    if dearest > MAX_NUMBER or steepest * 2 * horizon + setup_total > MAX_OBJECTIVE:
        shares = {path: rate * 2 * horizon for path, rate in rates.items()}
        _refuse_largest(
            shares | {_setup_field(instance, "setup_costs"): setup_total},
            f"is out of range: over a horizon of {horizon // time_scale:,}, the costs could add up to more "
            "than can be counted exactly. Use fewer decimals, smaller costs or smaller times",
        )


def _setup_field(instance: InstanceFields, matrix: str) -> Path:
    return (matrix if instance.changeovers is None else "changeovers",)


def _refuse_largest(values: Values, complaint: str) -> None:
    refuse([Flaw(max(values, key=lambda path: abs(values[path])), complaint)])
