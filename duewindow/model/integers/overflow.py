"""Refuses an instance whose arithmetic could overflow, and points at the number that is most to blame."""

from typing import NamedTuple

import numpy as np

from duewindow.model.faults import Flaw, Path
from duewindow.model.integers.quantities import Quantities, Values, sum_apart_from_jobs, sum_over_jobs
from duewindow.model.integers.setups import SetupArrays
from duewindow.model.limits import MAX_NUMBER, MAX_OBJECTIVE
from duewindow.model.plant.fields import InstanceFields
from duewindow.model.values.base import refuse
from duewindow.model.values.decimals import unscaled
from duewindow.model.values.timestamps import Clock


class Scales(NamedTuple):
    time: int
    decimal: int  # makes every cost whole
    divisor: int  # makes every rate whole after `cost_per`

    @property
    def amount_factor(self) -> int:
        """From an amount of money that `decimal` made whole to units of the objective."""
        return self.time * self.divisor


def require_room(
    instance: InstanceFields, whole: Quantities, setups: list[SetupArrays], scales: Scales
) -> None:
    """`whole` is in the units of `Scaled`."""
    horizon = _horizon(whole, setups, scales.time)
    _require_dates(instance.clock, horizon, scales.time)
    _require_small_objective(instance, whole, setups, horizon, scales)


def _horizon(whole: Quantities, setups: list[SetupArrays], time_scale: int) -> int:
    by_kind = np.array([each.time.max(axis=0) for each in setups])
    longest_setups = [round(time * time_scale) for time in by_kind.max(axis=0).tolist()]
    longest_reset = max(
        (time for path, time in whole.durations.items() if path[-1] == "reset_time"), default=0
    )
    last_point = max(map(abs, whole.points.values())) + sum_apart_from_jobs(whole.durations)
    work = sum_over_jobs(whole.durations) + sum(max(time, longest_reset) for time in longest_setups)
    horizon: int = last_point + work
    if horizon > MAX_NUMBER:
        slowest = setups[int(by_kind.max(axis=1, initial=0).argmax())]
        given, is_first = slowest.source_of_largest(slowest.time)
        source = given.path_to("initial_setup_times" if is_first else "setup_times")
        _refuse_largest(
            whole.points | whole.durations | {source: max(longest_setups, default=0)},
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
    instance: InstanceFields, whole: Quantities, setups: list[SetupArrays], horizon: int, scales: Scales
) -> None:
    rates: Values = dict(whole.rates)
    if ("move_cost",) in rates:
        rates["move_cost",] *= max(sum(job.planned_end is not None for job in instance.jobs), 1)
    # No job is both early and late.
    never_due = sum(
        min(rates["jobs", j, "earliness_cost"], rates["jobs", j, "tardiness_cost"])
        for j in range(len(instance.jobs))
    )
    steepest = sum_over_jobs(rates) - never_due + sum_apart_from_jobs(rates)
    once = sum_over_jobs(whole.amounts) + len(instance.jobs) * sum_apart_from_jobs(whole.amounts)
    source, dearest = _dearest_setup(setups, scales.decimal)
    setup_total = len(instance.jobs) * dearest * scales.amount_factor
    if dearest > MAX_NUMBER or steepest * 2 * horizon + once + setup_total > MAX_OBJECTIVE:
        shares = {path: rate * 2 * horizon for path, rate in rates.items()}
        _refuse_largest(
            shares | whole.amounts | {source: setup_total},
            f"is out of range: over a horizon of {horizon // scales.time:,}, the costs could add up to more "
            "than can be counted exactly. Use fewer decimals, smaller costs or smaller times",
        )


def _dearest_setup(setups: list[SetupArrays], decimal_scale: int) -> tuple[Path, int]:
    dearest = max(setups, key=lambda each: float(each.cost.max(initial=0)))
    given, is_first = dearest.source_of_largest(dearest.cost)
    source = given.path_to("initial_setup_costs" if is_first else "setup_costs")
    return source, round(float(dearest.cost.max(initial=0)) * decimal_scale)


def _refuse_largest(values: Values, complaint: str) -> None:
    refuse([Flaw(max(values, key=lambda path: abs(values[path])), complaint)])
