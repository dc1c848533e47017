"""What it costs to be early or late: from columns or options, and all brought to one period of time."""

from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

from duewindow.model.decimals import MILLION
from duewindow.model.timestamps import SECONDS_IN, SECONDS_IN_RATE_UNIT
from duewindow.reading.cells.numbers import fraction, plain
from duewindow.reading.cells.units import NO_UNIT, Unit
from duewindow.reading.questions import QUESTION_FOR, optional
from duewindow.reading.table import DASHES, Cell, Row
from duewindow.reading.tables.keyed import KeyedOption
from duewindow.reading.tables.rows import RowReader
from duewindow.reading.tables.run_times import quantity_in
from duewindow.reading.values.durations import seconds_in
from duewindow.reading.values.reader import SET_TIME_UNIT, CellError, TooCoarseError, UnsettledError, Values

_BEING = {"earliness_cost": "early", "tardiness_cost": "late"}


class _Cost(NamedTuple):
    amount: Fraction
    period: str | None  # None where nothing has a unit, and for a cost of 0


class Costs:
    def __init__(self, reader: RowReader) -> None:
        self._reader, self._values = reader, reader.values
        self._options = {
            field: KeyedOption(field, getattr(reader.values.options, field), reader.layout, "priority")
            for field in _BEING
        }
        self._is_earliness_free = not (
            reader.layout.of("earliness_cost") or reader.values.options.earliness_cost
        )
        self._found: list[tuple[dict[str, Any], str, _Cost]] = []

    def read(self, row: Row, job: dict[str, Any], pointer: str) -> None:
        """The job gets its costs from `settle`, once the periods of all costs are known."""
        for field in _BEING:
            if cost := self._cost(row, field, f"{pointer}/{field}"):
                self._found.append((job, field, cost))

    def settle(self) -> None:
        self._ask_for_missing()
        values, unit = self._values, self._values.units.instance
        periods = {cost.period for _, _, cost in self._found if cost.period}
        common = unit if periods <= {unit} else self._common_period(periods)
        if common != unit:
            values.draft.instance["cost_per"] = common
        is_rounded = False
        for job, field, (amount, period) in self._found:
            if period and common and period != common:
                amount *= seconds_in(values, common) / seconds_in(values, period)
            is_rounded |= (amount * MILLION).denominator > 1
            job[field] = plain(float(round(amount, 6)))
        if is_rounded:
            per = f" per {common}" if common else ""
            values.draft.warn(
                self._reader.layout.place(), "/instance/jobs", f"costs{per} are rounded to six decimals"
            )

    def _common_period(self, periods: set[str]) -> str:
        """A cost for a longer period is a multiple, and so stays exact."""
        if self._values.units.instance not in SECONDS_IN:
            raise TooCoarseError
        longest = max(seconds_in(self._values, period) for period in periods)
        return next((name for name, size in SECONDS_IN_RATE_UNIT.items() if size >= longest), "day")

    def _cost(self, row: Row, field: str, pointer: str) -> _Cost | None:
        cell, parse = self._reader.cell(row, field), partial(self._parse, row)
        if cell != "" and cell not in DASHES:
            cost: _Cost | None = self._reader.measured(row, field, parse, pointer)
            return cost
        if field == "earliness_cost" and self._is_earliness_free:
            return _Cost(Fraction(), None)
        if (given := self._options[field].amount_for(row, pointer, self._values.draft)) is None:
            return None
        return self._values.read(
            partial(parse, self._values, unit=NO_UNIT), given, f"The option {field}", pointer
        )

    def _parse(self, row: Row, values: Values, cell: Cell, unit: Unit) -> _Cost:
        number, unit = values.amount(cell, unit)
        amount = fraction(number)
        if not amount:
            return _Cost(amount, None)
        if unit.measure:
            amount *= self._quantity(row, unit)
        period = unit.time or values.options.cost_per or values.units.bare
        if period is None and values.units.instance:
            raise UnsettledError(
                cost_per="does not say for how much time; set the option cost_per to minute, hour or day"
            )
        if period and values.units.instance is None:
            raise UnsettledError(
                time_unit=f"is a cost per {period}, but durations name no unit; {SET_TIME_UNIT}"
            )
        if period and period != values.units.instance:
            seconds_in(values, period)  # asks how long a shift is
        return _Cost(amount, period)

    def _quantity(self, row: Row, unit: Unit) -> Fraction:
        """A cost per tonne and day is paid for each tonne of the order."""
        column = self._reader.layout.of("quantity")
        if column is None or not unit.per_measure:
            raise CellError(
                f"is a cost for each {unit.measure}, which needs a column with the order's quantity"
            )
        try:
            amount = quantity_in(self._values, row.cell(column.index), column.unit_in(row), unit.measure)
        except CellError as error:
            raise CellError(f"is a cost for each {unit.measure}, but the order's quantity {error}") from None
        return amount / unit.per_measure

    def _ask_for_missing(self) -> None:
        values, layout = self._values, self._reader.layout
        period = values.options.cost_per or values.units.bare
        unit = f"per {period}" if period else None
        for field, option in self._options.items():
            each = " of each priority" if option.key_column else ""
            question = option.question(f"What does it cost when an order{each} is {_BEING[field]}?", unit)
            if option.lacking:
                example = f"the cost of being {_BEING[field]} {unit or 'for some time, such as 500/day'}"
                option.ask(question, field, example, values.draft)
        if self._options["tardiness_cost"].lacking and not layout.of("tardiness_cost"):
            # These two belong on the same form as the question above. A refusal shows no warnings.
            if not values.options.cost_per and values.units.instance:
                per = QUESTION_FOR["cost_per"].model_copy(update={"proposal": period, "required": not period})
                values.draft.questions.append(per)
            if self._is_earliness_free:
                early = self._options["earliness_cost"].question(
                    "What does it cost when an order is early?", unit
                )
                values.draft.questions.append(
                    optional(early).model_copy(update={"proposal": "0", "column": None})
                )
