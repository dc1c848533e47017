"""Turns an instance into exact integers."""

import math
from fractions import Fraction
from typing import TypeVar

import numpy as np

from duewindow.model.calendar.shift_stops import ShiftStops
from duewindow.model.integers.overflow import Scales, require_room
from duewindow.model.integers.quantities import Quantities, Values, quantities_of
from duewindow.model.integers.scaled import Scaled, ScaledLine, Setups
from duewindow.model.integers.setups import scale_of, setups_of
from duewindow.model.integers.stops import stops_by_line
from duewindow.model.plant.fields import InstanceFields
from duewindow.model.plant.line import GivenLine
from duewindow.model.values.decimals import MILLION, Integers, millionths, scale_for
from duewindow.model.values.timestamps import SECONDS_IN_RATE_UNIT

_Key = TypeVar("_Key")


def scale(instance: InstanceFields) -> Scaled:
    jobs, arrays, given = instance.jobs, setups_of(instance), quantities_of(instance)
    stops = stops_by_line(instance, given.points, arrays)
    for line, its in zip(instance.lines, stops, strict=True):
        if its.stops and line.machine.shifts:
            given.points[*line.path, "shifts"] = its.stops[-1][1]  # the limits count it as a point in time
    times = [*given.points.values(), *given.lengths.values(), *(edge for its in stops for edge in its.edges)]
    time_scale = max(scale_for(times), *(scale_of(each.time) for each in arrays))
    costs = [*given.rates.values(), *given.amounts.values()]
    decimal_scale = max(scale_for(costs), *(scale_of(each.cost) for each in arrays))
    rates, divisor = _per_time_unit(instance, _rescaled(given.rates, decimal_scale))
    scales = Scales(time_scale, decimal_scale, divisor)
    points, lengths = _rescaled(given.points, time_scale), _rescaled(given.lengths, time_scale)
    whole = Quantities(points, lengths, rates, _rescaled(given.amounts, decimal_scale * scales.amount_factor))
    require_room(instance, whole, arrays, scales)

    setups: dict[int, Setups] = {}
    for each in arrays:
        setups |= dict.fromkeys(
            each.lines, each.into_integers(time_scale, decimal_scale, scales.amount_factor)
        )

    def by_job(values: Values, name: str) -> dict[int, int]:
        return {j: values["jobs", j, name] for j in range(len(jobs)) if ("jobs", j, name) in values}

    index = {job.id: j for j, job in enumerate(jobs)}
    return Scaled(
        time_scale=time_scale,
        cost_scale=decimal_scale * divisor,
        rounds_costs=instance.cost_per is not None,
        ids=list(index),
        lines=[
            _scaled_line(line, len(jobs) + k, index, setups[k], stops[k], whole, scales)
            for k, line in enumerate(instance.lines)
        ],
        has_window=np.array([job.has_window for job in jobs], dtype=np.bool_),
        window_start=_column(by_job(points, "window_start") | by_job(points, "due_date"), len(jobs)),
        window_end=_column(by_job(points, "window_end") | by_job(points, "due_date"), len(jobs)),
        earliness_cost=_column(by_job(rates, "earliness_cost"), len(jobs)),
        tardiness_cost=_column(by_job(rates, "tardiness_cost"), len(jobs)),
        late_fee=_column(by_job(whole.amounts, "late_fee"), len(jobs)),
        skip_cost=by_job(whole.amounts, "skip_cost"),
        pausable=np.array([job.pausable for job in jobs], dtype=np.bool_),
        release=by_job(points, "release"),
        setup_release=by_job(points, "setup_release"),
        deadline=by_job(points, "deadline"),
        fixed_start=by_job(points, "fixed_start"),
        after=[(index[name], j) for j, job in enumerate(jobs) for name in dict.fromkeys(job.after)],
        planned_end=by_job(points, "planned_end"),
        move_cost=rates.get(("move_cost",), 0),
        move_tolerance=lengths.get(("move_tolerance",), 0),
    )


def _scaled_line(
    line: GivenLine,
    opening_row: int,
    index: dict[str, int],
    setups: Setups,
    stops: ShiftStops,
    whole: Quantities,
    scales: Scales,
) -> ScaledLine:
    def ticks(time: int) -> int:
        return time * scales.time // MILLION

    durations = line.durations
    if (longest := stops.longest_opening) is not None:
        durations = {j: time for j, time in durations.items() if time <= longest or line.jobs[j].pausable}
    duration = _column(_rescaled(durations, scales.time), len(index))
    money = scales.decimal * scales.amount_factor
    costs = {j: millionths(each.cost) * money // MILLION for j, each in line.placements.items() if each.cost}
    return ScaledLine(
        id=line.id,
        duration=duration,
        may_run=duration > 0,
        machine_cost=_column(costs, len(index)),
        setups=setups,
        opening_row=opening_row,
        frozen=[index[name] for name in line.frozen],
        available_from=whole.points[*line.path, "available_from"],
        downtime=[(ticks(start), ticks(end)) for start, end in stops.stops],
        longest_opening=longest and ticks(longest),
        setup_time_cost=whole.rates.get((*line.path, "setup_time_cost"), 0),
        finish_cost=whole.rates.get((*line.path, "finish_cost"), 0),
    )


def _per_time_unit(instance: InstanceFields, rates: Values) -> tuple[Values, int]:
    """The rates per time unit as whole numbers, and the divisor that they all share."""
    if instance.cost_per is None or instance.time_unit is None:
        return rates, 1
    share = Fraction(SECONDS_IN_RATE_UNIT[instance.time_unit], SECONDS_IN_RATE_UNIT[instance.cost_per])
    common = math.gcd(share.denominator, *rates.values())
    converted = {path: rate * share.numerator // common for path, rate in rates.items()}
    return converted, share.denominator // common


def _rescaled(values: dict[_Key, int], scale: int) -> dict[_Key, int]:
    return {key: value * scale // MILLION for key, value in values.items()}


def _column(values: dict[int, int], jobs: int) -> Integers:
    column = np.zeros(jobs, dtype=np.int64)
    column[list(values)] = list(values.values())
    return column
