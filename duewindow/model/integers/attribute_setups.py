"""Adds the setups from attributes to those between families, exactly."""

from collections import defaultdict

import numpy as np

from duewindow.model.faults import Flaw
from duewindow.model.limits import MAX_DECIMALS, MAX_NUMBER
from duewindow.model.plant.line import GivenLine, GivenSetups, attribute_rules
from duewindow.model.plant.setup_rules import AttributeRules
from duewindow.model.values.base import refuse
from duewindow.model.values.decimals import MILLION, Floats, millionths, scale_for


def add_attribute_setups(lines: dict[int, GivenLine], time: Floats, cost: Floats) -> None:
    """The arrays are laid out like `Setups`, in the user's units, and a forbidden change takes NaN.

    In between they hold whole numbers, with which floats reckon exactly.
    """
    jobs, setups = time.shape[1], next(iter(lines.values())).setups
    attributes = [each for each in attribute_rules(list(lines.values())) if each.values]
    time_scale, cost_scale = (_scale(name, setups, attributes) for name in ("time", "cost"))
    for array, scale in ((time, time_scale), (cost, cost_scale)):
        np.rint(np.multiply(array, scale, out=array), out=array)

    join_times = np.maximum if setups.setup_time_mode == "longest" else np.add
    line_of = {job: line for line in lines.values() for job in line.jobs}
    just_set_up = {jobs + index for index, line in lines.items() if line.machine.setup_done}
    for attribute in attributes:
        _require_in_range(setups, attribute.numbers, f"the values of {attribute.name}")
        targets, rows_by_value = np.zeros(jobs, np.int64), defaultdict(list)
        for job, line in line_of.items():
            targets[job] = value = attribute.index[line.value(attribute.name, job)]
            rows_by_value[value].append(job)
        for index, line in lines.items():
            if (initial := line.value(attribute.name, None)) is not None:
                rows_by_value[attribute.index[initial]].append(jobs + index)
        times, costs = _prices(attribute, "time", time_scale), _prices(attribute, "cost", cost_scale)
        values = np.arange(len(attribute.values))
        for source, rows in rows_by_value.items():
            rule = attribute.between(source, values)
            distance = abs(attribute.numbers - attribute.numbers[source])
            for array, (fixed, rate), join in ((time, times, join_times), (cost, costs, np.add)):
                if (setup := (fixed[rule] + rate[rule] * distance)[targets]).any():
                    for row in rows:
                        own = np.where(targets == source, 0, setup) if row in just_set_up else setup
                        join(array[row], own, out=array[row])

    _drop_what_cannot_occur(lines, time, cost)
    for array, what in ((time, "the setup times"), (cost, "the setup costs")):
        _require_in_range(setups, array, what)
    if time_scale > MILLION and any((row % (time_scale // MILLION) > 0).any() for row in time):
        complaint = (
            f"give a setup time with more than {MAX_DECIMALS} decimals: round time_per_unit or the "
            "attribute's values, or use a finer time_unit"
        )
        refuse([Flaw((*setups.path, "setup_rules"), complaint)])
    time /= time_scale
    cost /= cost_scale


def _scale(name: str, setups: GivenSetups, attributes: list[AttributeRules]) -> int:
    """A power of ten that makes every `time`, or every `cost`, whole."""
    rules = [*(setups.changeovers or ()), *(setups.setup_rules or ())]
    scales = [scale_for(millionths(getattr(rule, name)) for rule in rules)]
    for attribute in attributes:
        rates = [millionths(getattr(rule, f"{name}_per_unit")) for rule in attribute.rules]
        scales += [scale_for(rates) * attribute.scale] if any(rates) else []
    return max(scales)


def _prices(attribute: AttributeRules, name: str, scale: int) -> tuple[Floats, Floats]:
    """By rule, and last for no rule: the fixed part, and that for each unit of the attribute's `numbers`."""
    fixed = [
        np.nan if rule.forbidden else millionths(getattr(rule, name)) * scale // MILLION
        for rule in attribute.rules
    ]
    rates = [
        millionths(getattr(rule, f"{name}_per_unit")) * scale // (MILLION * attribute.scale)
        for rule in attribute.rules
    ]
    return np.array([*fixed, 0], np.float64), np.array([*rates, 0], np.float64)


def _drop_what_cannot_occur(lines: dict[int, GivenLine], time: Floats, cost: Floats) -> None:
    """Jobs that share no line are never neighbours, so their setup must decide no grid and no horizon."""
    jobs, places = time.shape[1], np.zeros(len(time), np.int64)  # a bit for each line
    for index, line in lines.items():
        places[[*line.jobs, jobs + index]] |= 1 << index
    for row, own in enumerate(places):
        apart = places[:jobs] & own == 0
        time[row, apart] = cost[row, apart] = 0


def _require_in_range(setups: GivenSetups, whole: Floats, what: str) -> None:
    if (whole > MAX_NUMBER).any() or (whole < -MAX_NUMBER).any():
        complaint = f"cannot be worked out exactly, as {what} need more than 15 digits: use fewer decimals"
        refuse([Flaw((*setups.path, "setup_rules"), complaint)])
