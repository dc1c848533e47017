"""Puts a file's times, durations and costs on the plan's clock and into its units."""

import math
from datetime import datetime, timedelta
from fractions import Fraction
from typing import Any

from pydantic import BaseModel

from duewindow.model import Instance, Job, Kind, Placement, kinds_of
from duewindow.model.plant.fields import InstanceFields
from duewindow.model.values.decimals import MILLION, Number, millionths, unscaled
from duewindow.model.values.kinds import Trait, fields_marked
from duewindow.model.values.timestamps import SECONDS_IN, SECONDS_IN_RATE_UNIT

Fields = dict[str, Any]
Point = Number | str

_HUNDREDTHS = 100


def fraction(number: Number) -> Fraction:
    return Fraction(millionths(number), MILLION)


def time_in(instance: InstanceFields, point: Point) -> Fraction:
    """In its units from its time 0. Without a clock a timestamp counts as 0, and the model refuses it."""
    if not isinstance(point, str):
        return fraction(point)
    if (clock := instance.clock) is None:
        return Fraction()
    elapsed = datetime.fromisoformat(point.upper()) - clock.origin
    return Fraction(elapsed // timedelta(microseconds=1), SECONDS_IN[clock.unit] * MILLION)


class Conversion:
    """Where the file or the plan names no unit, its numbers are taken to be in the other's."""

    def __init__(self, file: InstanceFields, plan: Instance, bare_unit: str | None) -> None:
        """`bare_unit` is the one that the file was written in, where it had to be read in a finer one."""
        self.file, self.plan = file, plan
        self.unit = plan.time_unit or (bare_unit if bare_unit in SECONDS_IN_RATE_UNIT else file.time_unit)
        self.zero = Fraction()  # the file's time 0 on the plan's clock
        self.rounded: set[Kind] = set()
        self._length = _ratio(file.time_unit, self.unit)
        self._rate = _ratio(plan.cost_per or self.unit, file.cost_per or file.time_unit)
        # A whole hour would be too much to give away.
        self._steps = max(plan.scaled.time_scale, _HUNDREDTHS if self.unit in ("hour", "day") else 1)

    def needs_zero(self, point: Point) -> bool:
        """Whether it counts from the file's time 0, as all do but a date in a plan that has dates."""
        return not isinstance(point, str) or (self.plan.clock is None and self.file.clock is not None)

    def time(self, point: Point) -> Fraction:
        """A point of the file, exactly, on the plan's clock."""
        if self.needs_zero(point):
            return self.zero + time_in(self.file, point) * self._length
        return time_in(self.plan, point)

    def fields(self, model: type[BaseModel], fields: Fields) -> Fields:
        """The JSON data of a job, a stop or the like."""
        converted, rounds_down = dict(fields), fields_marked(model, Trait.ROUNDS_DOWN)
        for name, kind in kinds_of(model).items():
            if (value := fields.get(name)) is None:
                continue
            if kind is Kind.POINT and self.needs_zero(value):  # A revision rounds the dates itself.
                converted[name] = self._number(self.time(value), kind, rounds_down=name in rounds_down)
            elif kind is Kind.DURATION:
                converted[name] = self.duration(value)
            elif kind is Kind.RATE:
                converted[name] = self.rate(value)
        if model is Job and fields.get("machines"):
            places = fields["machines"]
            converted["machines"] = [self.fields(Placement, p) if isinstance(p, dict) else p for p in places]
        return converted

    def duration(self, length: Number) -> Number:
        if self._length == 1:
            return length
        return self._number(fraction(length) * self._length, Kind.DURATION, rounds_down=False)

    def rate(self, rate: Number) -> Number:
        """It must not round to nothing, or the order would be late for free."""
        exact = fraction(rate) * self._rate * MILLION
        if exact.denominator > 1:
            self.rounded.add(Kind.RATE)
        return unscaled(max(round(exact), 1), MILLION) if rate else 0

    def rounded_up(self, length: Fraction) -> Number:
        return unscaled(math.ceil(length * self._steps), self._steps)

    def _number(self, time: Fraction, kind: Kind, *, rounds_down: bool) -> Number:
        """More decimals than a planner types would make the plan's clock finer, and its search slower."""
        if (time * (MILLION if self._length == 1 else max(self._steps, _HUNDREDTHS))).denominator == 1:
            return unscaled(int(time * MILLION), MILLION)
        self.rounded.add(kind)
        return -self.rounded_up(-time) if rounds_down else self.rounded_up(time)


def _ratio(unit: str | None, to: str | None) -> Fraction:
    return Fraction(SECONDS_IN_RATE_UNIT[unit], SECONDS_IN_RATE_UNIT[to]) if unit and to else Fraction(1)
