"""Setups between jobs as arrays, whether they came as matrices or as rules."""

from typing import NamedTuple

import numpy as np

from duewindow.model.faults import Flaw
from duewindow.model.integers.attribute_setups import add_attribute_setups
from duewindow.model.integers.scaled import Setups
from duewindow.model.limits import MAX_SETUP_CELLS
from duewindow.model.plant.changeovers import NO_RULE
from duewindow.model.plant.fields import InstanceFields
from duewindow.model.plant.line import GivenLine, GivenSetups, rule_table
from duewindow.model.values.base import refuse
from duewindow.model.values.decimals import MILLION, SCALES, Flags, Floats, Integers

Sharers = dict[int, GivenLine]  # lines with the same setups between jobs, by their position

_PRODUCT_SCALES = [*SCALES, *(scale * MILLION for scale in SCALES[1:])]  # of a rate times a difference


class SetupArrays(NamedTuple):
    """Laid out like `Setups`, but in the user's units."""

    lines: Sharers
    time: Floats
    cost: Floats
    allowed: Flags

    def source_of_largest(self, values: Floats) -> tuple[GivenSetups, bool]:
        """The fields that hold the largest of `time` or `cost`, and whether it is that of a first job."""
        line = int(values.max(axis=1, initial=0).argmax()) - values.shape[1]
        return self.lines.get(line, next(iter(self.lines.values()))).setups, line >= 0

    def into_integers(self, time_scale: int, decimal_scale: int, cost_factor: int) -> Setups:
        """Uses these arrays up, as a copy of each would double the memory."""
        time, cost = _rounded_in_place(self.time, time_scale), _rounded_in_place(self.cost, decimal_scale)
        cost *= cost_factor
        return Setups(time, cost, self.allowed)


def _rounded_in_place(values: Floats, scale: int) -> Integers:
    integers = values.view(np.int64)
    for row, target in zip(values, integers, strict=True):
        target[:] = np.rint(row * scale)
    return integers


def setups_of(instance: InstanceFields) -> list[SetupArrays]:
    shape = (len(instance.jobs) + len(instance.lines), len(instance.jobs))
    arrays = []
    for lines in _groups(instance.lines, most=max(MAX_SETUP_CELLS // max(shape[0] * shape[1], 1), 1)):
        time, cost = np.zeros(shape), np.zeros(shape)
        setups = next(iter(lines.values())).setups
        if setups.changeovers:
            _fill_from_changeovers(instance, lines, time, cost)
        else:
            _fill_from_matrices(lines, time, cost)
        if setups.setup_rules:
            add_attribute_setups(lines, time, cost)
        allowed = ~np.isnan(time)
        np.fill_diagonal(allowed[: shape[1]], False)
        time[~allowed] = cost[~allowed] = 0
        arrays.append(SetupArrays(lines, time, cost, allowed))
    return arrays


def _groups(lines: list[GivenLine], most: int) -> list[Sharers]:
    kinds: list[object] = []
    groups: list[Sharers] = []
    for index, line in enumerate(lines):
        if (kind := line.setups.between_jobs) in kinds:
            groups[kinds.index(kind)][index] = line
            continue
        if len(kinds) == most:
            complaint = (
                f"has setups unlike those of every line before it, and with this many jobs there is room for "
                f"{most} different {'kind' if most == 1 else 'kinds'} of setups. Let lines share their "
                "setups, or plan some of the lines by themselves"
            )
            refuse([Flaw(line.path, complaint)])
        kinds.append(kind)
        groups.append({index: line})
    return groups


def _fill_from_matrices(lines: Sharers, time: Floats, cost: Floats) -> None:
    jobs, shared = time.shape[1], next(iter(lines.values())).setups
    for array, rows in ((time, shared.setup_times), (cost, shared.setup_costs)):
        for i, row in enumerate(rows or ()):
            array[i] = row  # null becomes NaN
    for index, line in lines.items():
        time[jobs + index] = line.setups.initial_setup_times or 0
        cost[jobs + index] = line.setups.initial_setup_costs or 0


def _fill_from_changeovers(instance: InstanceFields, lines: Sharers, time: Floats, cost: Floats) -> None:
    table, rules = rule_table(list(lines.values())), next(iter(lines.values())).setups.changeovers or []
    sources = [job.family for job in instance.jobs]
    sources += [line.machine.initial_family if k in lines else None for k, line in enumerate(instance.lines)]
    # The position -1 picks what is added at the end: no rule for no family, and no setup for no rule.
    rule = np.pad(np.where(table.occurs, table.rule, NO_RULE), (0, 1), constant_values=NO_RULE)
    rows = [table.index.get(name or "", -1) for name in sources]
    by_job = rule[:, rows[: len(instance.jobs)]]
    times = np.array([*(np.nan if each.forbidden else each.time for each in rules), 0], dtype=np.float64)
    costs = np.array([*(each.cost for each in rules), 0], dtype=np.float64)
    for array, by_family in ((time, times[by_job]), (cost, costs[by_job])):
        for row, family in zip(array, rows, strict=True):
            row[:] = by_family[family]
    for k, line in lines.items():
        if line.machine.setup_done:
            same = [j for j in line.jobs if line.jobs[j].family == line.machine.initial_family]
            time[len(instance.jobs) + k, same] = cost[len(instance.jobs) + k, same] = 0


def scale_of(values: Floats) -> int:
    """The least power of ten that makes all these exact decimals whole."""
    values = np.concatenate([row[np.rint(row) != row] for row in values])  # by rows, to save memory
    for scale in _PRODUCT_SCALES[:-1]:
        values = values[np.rint(values * scale) / scale != values]
        if not values.size:
            return scale
    return _PRODUCT_SCALES[-1]
