"""Costs that are paid for each unit of time, all brought to one period."""

from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

from duewindow.model import Kind
from duewindow.model.values.decimals import MILLION
from duewindow.model.values.timestamps import SECONDS_IN, SECONDS_IN_RATE_UNIT
from duewindow.reading.cells.numbers import fraction, plain, split_unit
from duewindow.reading.cells.units import NO_UNIT, Unit
from duewindow.reading.model_fields import of_kind
from duewindow.reading.options import SETTINGS
from duewindow.reading.table import Cell
from duewindow.reading.tables.settings import holders_of, where_set
from duewindow.reading.values.durations import seconds_in
from duewindow.reading.values.reader import SET_TIME_UNIT, CellError, TooCoarseError, UnsettledError, Values


class Cost(NamedTuple):
    amount: Fraction
    period: str | None  # None where nothing has a unit, and for a cost of 0


class CostRates:
    """Each cost gets its number from `settle`, once the periods of all are known."""

    def __init__(self, values: Values) -> None:
        self._values = values
        self._found: list[tuple[dict[str, Any], str, Cost]] = []

    @staticmethod
    def parse(values: Values, cell: Cell, unit: Unit = NO_UNIT) -> Cost:
        number, unit = values.amount(cell, unit)
        if unit.measure:
            raise CellError("is not a cost for some time, such as 50/h")
        return cost_for(values, fraction(number), unit)

    def note(self, holder: dict[str, Any], field: str, cost: Cost | None) -> None:
        if cost:
            self._found.append((holder, field, cost))
            holder[field] = 0  # until it is settled, so that no option takes its place

    def read_options(self) -> None:
        """The costs of the whole instance, and those of the lines that give none themselves."""
        values, instance = self._values, self._values.intake.instance
        for field in filter(partial(getattr, values.options), of_kind(SETTINGS, Kind.RATE)):
            pointer, holders = holders_of(field, instance)
            cost = self._option(field, pointer)
            for holder in (holder for holder in holders if field not in holder):
                self.note(holder, field, cost)

    def settle(self, place: str) -> None:
        values, unit = self._values, self._values.units.instance
        periods = self._periods()
        common = unit if periods <= {unit} else self._common_period(periods)
        if common != unit:
            values.intake.instance["cost_per"] = common
        is_rounded, numbers = False, {}
        for cost in {cost for _, _, cost in self._found}:
            amount, period = cost
            if period and common and period != common:
                amount *= seconds_in(values, common) / seconds_in(values, period)
            is_rounded |= (amount * MILLION).denominator > 1
            numbers[cost] = plain(float(round(amount, 6)))
        for holder, field, cost in self._found:
            holder[field] = numbers[cost]
        if is_rounded:
            per = f" per {common}" if common else ""
            values.intake.warn(place, "/instance/jobs", f"costs{per} are rounded to six decimals")

    def _option(self, name: str, holder: str) -> Cost | None:
        values, text = self._values, getattr(self._values.options, name)
        place, pointer = where_set(name, values.intake, holder)
        cost = values.read(partial(self.parse, values), text, place, pointer)
        is_assumed = not (split_unit(text)[1].time or values.options.cost_per)
        if cost and cost.period and is_assumed and self._periods() - {cost.period}:
            detail = f"this is read as per {cost.period}, unlike other costs; name its time, as in 50/h"
            values.intake.warn(place, pointer, detail)
        return cost

    def _periods(self) -> set[str]:
        return {cost.period for _, _, cost in self._found if cost.period}

    def _common_period(self, periods: set[str]) -> str:
        """A cost for a longer period is a multiple, and so stays exact."""
        if self._values.units.instance not in SECONDS_IN:
            raise TooCoarseError
        longest = max(seconds_in(self._values, period) for period in periods)
        return next((name for name, size in SECONDS_IN_RATE_UNIT.items() if size >= longest), "day")


def cost_for(values: Values, amount: Fraction, unit: Unit) -> Cost:
    if not amount:
        return Cost(amount, None)
    period = unit.time or values.options.cost_per or values.units.bare
    if period is None and values.units.instance:
        raise UnsettledError(
            cost_per="does not say for how much time; set the option cost_per to minute, hour or day"
        )
    if period and values.units.instance is None:
        raise UnsettledError(time_unit=f"is a cost per {period}, but durations name no unit; {SET_TIME_UNIT}")
    if period and period != values.units.instance:
        seconds_in(values, period)  # asks how long a shift is
    return Cost(amount, period)
