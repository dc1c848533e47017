"""Turns an instance into exact integers."""

import math
from fractions import Fraction
from typing import Any, TypeVar

import numpy as np

from duewindow.model.faults import Path
from duewindow.model.integers.campaigns import scaled_limits
from duewindow.model.integers.overflow import Scales, require_room
from duewindow.model.integers.quantities import Quantities, Values, quantities_of
from duewindow.model.integers.scaled import ByJob, Scaled, ScaledCampaign, ScaledLine, Setups
from duewindow.model.integers.setups import scale_of, setups_of
from duewindow.model.integers.stops import LineStops, stops_by_line
from duewindow.model.plant.campaign import Campaign
from duewindow.model.plant.fields import InstanceFields
from duewindow.model.plant.job import Job
from duewindow.model.plant.line import GivenLine, Machine
from duewindow.model.values.decimals import MILLION, Integers, millionths, scale_for
from duewindow.model.values.kinds import Model, kinds_of
from duewindow.model.values.timestamps import SECONDS_IN_RATE_UNIT

_Key = TypeVar("_Key")


def scale(instance: InstanceFields) -> Scaled:
    jobs, arrays, given = instance.jobs, setups_of(instance), quantities_of(instance)
    stops = stops_by_line(instance, given.points, arrays)
    for line, its in zip(instance.lines, stops, strict=True):
        if its.stops and line.machine.shifts:
            given.points[*line.path, "shifts"] = its.stops[-1][1]  # the limits count it as a point in time
    times = [
        *given.points.values(),
        *given.durations.values(),
        *(edge for its in stops for edge in its.edges),
    ]
    time_scale = max(scale_for(times), *(min(scale_of(each.time), MILLION) for each in arrays))
    costs = [*given.rates.values(), *given.amounts.values()]
    decimal_scale = max(scale_for(costs), *(scale_of(each.cost) for each in arrays))
    rates, divisor = _per_time_unit(instance, _rescaled(given.rates, decimal_scale))
    scales = Scales(time_scale, decimal_scale, divisor)
    points, durations = _rescaled(given.points, time_scale), _rescaled(given.durations, time_scale)
    whole = Quantities(
        points, durations, rates, _rescaled(given.amounts, decimal_scale * scales.amount_factor)
    )
    require_room(instance, whole, arrays, scales)

    setups: dict[int, Setups] = {}
    for each in arrays:
        setups |= dict.fromkeys(
            each.lines, each.into_integers(time_scale, decimal_scale, scales.amount_factor)
        )

    numbers = whole.points | whole.durations | whole.rates | whole.amounts
    index = {job.id: j for j, job in enumerate(jobs)}
    return Scaled(
        time_scale=time_scale,
        cost_scale=decimal_scale * divisor,
        rounds_costs=instance.cost_per is not None,
        ids=list(index),
        lines=[
            _scaled_line(line, len(jobs) + k, index, setups[k], stops[k], numbers, scales)
            for k, line in enumerate(instance.lines)
        ],
        has_window=np.array([job.has_window for job in jobs], dtype=np.bool_),
        pausable=np.array([job.pausable for job in jobs], dtype=np.bool_),
        after=[(index[name], j) for j, job in enumerate(jobs) for name in dict.fromkeys(job.after)],
        **_numbers_at((), InstanceFields, numbers),
        **_numbers_of_jobs(len(jobs), numbers),
    )


def _numbers_at(path: Path, model: Model, numbers: Values) -> dict[str, Any]:
    return {name: numbers.get((*path, name), 0) for name in kinds_of(model)}


def _numbers_of_jobs(count: int, numbers: Values) -> dict[str, Any]:
    """Each in the form that `Scaled` declares. One that it lacks is an error, so that none is ignored."""
    by_field = {
        name: {j: numbers["jobs", j, name] for j in range(count) if ("jobs", j, name) in numbers}
        for name in kinds_of(Job)
        if name != "processing_time"  # which each line has
    }
    due_dates = by_field.pop("due_date")
    by_field["window_start"] |= due_dates
    by_field["window_end"] |= due_dates
    forms = Scaled.__annotations__
    return {name: its if forms.get(name) == ByJob else _column(its, count) for name, its in by_field.items()}


def _scaled_line(
    line: GivenLine,
    opening_row: int,
    index: dict[str, int],
    setups: Setups,
    stops: LineStops,
    numbers: Values,
    scales: Scales,
) -> ScaledLine:
    def ticks(time: int) -> int:
        return time * scales.time // MILLION

    durations = line.durations
    if (longest := stops.longest_opening) is not None:
        durations = {j: time for j, time in durations.items() if time <= longest or line.jobs[j].pausable}
    if line.limits:
        durations = {j: time for j, time in durations.items() if not line.limit_passed_by(j)}
    duration = _column(_rescaled(durations, scales.time), len(index))
    money = scales.decimal * scales.amount_factor
    costs = {j: millionths(each.cost) * money // MILLION for j, each in line.placements.items() if each.cost}
    reset = _numbers_at((*line.path, "campaign"), Campaign, numbers)
    campaign = (
        ScaledCampaign(limits=scaled_limits(line, duration > 0), **reset) if line.machine.campaign else None
    )
    return ScaledLine(
        id=line.id,
        duration=duration,
        may_run=duration > 0,
        machine_cost=_column(costs, len(index)),
        setups=setups,
        opening_row=opening_row,
        frozen=[index[name] for name in line.frozen],
        downtime=[(ticks(start), ticks(end)) for start, end in stops.stops],
        longest_opening=longest and ticks(longest),
        last_ends={job: ticks(end) for job, end in stops.last_ends.items()},
        campaign=campaign,
        **_numbers_at(line.path, Machine, numbers),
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
