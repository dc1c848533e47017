"""What a job costs if it is early, late or left out: from its columns, or from options."""

from fractions import Fraction
from functools import partial
from typing import Any

from duewindow.reading.answers import ANY
from duewindow.reading.cells.numbers import fraction
from duewindow.reading.cells.units import NO_UNIT, Unit
from duewindow.reading.questions import QUESTION_FOR, optional
from duewindow.reading.table import DASHES, Cell, Row, text_of
from duewindow.reading.tables.cost_rates import Cost, CostRates, cost_for
from duewindow.reading.tables.jobs.keyed import KeyedOption
from duewindow.reading.tables.jobs.run_times import quantity_in
from duewindow.reading.tables.rows import RowReader
from duewindow.reading.values.by_type import Measure
from duewindow.reading.values.reader import CellError, Values

_BEING = {"earliness_cost": "early", "tardiness_cost": "late"}
COST_FIELDS = (*_BEING, "late_fee", "skip_cost")  # each has a rule of its own here


class Costs:
    def __init__(self, reader: RowReader, rates: CostRates) -> None:
        self._reader, self._values, self._rates = reader, reader.values, rates
        self._options = {
            field: KeyedOption(field, getattr(reader.values.options, field), reader.layout, "priority")
            for field in _BEING
        }
        self._is_earliness_free = not (
            reader.layout.of("earliness_cost") or reader.values.options.earliness_cost
        )

    def read(self, row: Row, job: dict[str, Any], pointer: str, *, has_window: bool) -> None:
        self._read_sum(row, job, "skip_cost", _skip_cost, pointer)
        if has_window:
            self._read_sum(row, job, "late_fee", Values.money, pointer)
            for field in _BEING:
                self._rates.note(job, field, self._cost(row, field, f"{pointer}/{field}"))

    def _read_sum(self, row: Row, job: dict[str, Any], field: str, parse: Measure, pointer: str) -> None:
        if self._is_filled(row, field):
            amount = self._reader.measured(row, field, parse, f"{pointer}/{field}")
            job |= {} if amount is None else {field: amount}

    def _is_filled(self, row: Row, field: str) -> bool:
        return (cell := self._reader.cell(row, field)) != "" and cell not in DASHES

    def _cost(self, row: Row, field: str, pointer: str) -> Cost | None:
        parse = partial(self._parse, row)
        if self._is_filled(row, field):
            cost: Cost | None = self._reader.measured(row, field, parse, pointer)
            return cost
        if self._stays_as_planned(row, field):
            return None
        if field == "earliness_cost" and self._is_earliness_free:
            return Cost(Fraction(), None)
        has_fee = field == "tardiness_cost" and self._is_filled(row, "late_fee")
        if has_fee and self._options[field].key_for(row) is None:
            return None
        if (given := self._options[field].amount_for(row, pointer, self._values.intake)) is None:
            return None
        return self._values.read(
            partial(parse, self._values, unit=NO_UNIT), given, f"The option {field}", pointer
        )

    def _stays_as_planned(self, row: Row, field: str) -> bool:
        """One cost for all says nothing of an order that has its own. One for its priority does."""
        plan, id = self._values.intake.plan, text_of(self._reader.cell(row, "id"))
        if plan is None or self._reader.layout.of(field) or not (plan.has_window(id) or id in plan.started):
            return False
        option = self._options[field]
        if option.key_for(row) is not None:
            return set(getattr(self._values.options, field)) == {ANY}
        if field == "earliness_cost" or not option.key_column or plan.has_one_late_cost or id in plan.started:
            return True
        priority = text_of(row.cell(option.key_column.index))
        [heading] = plan.spellings([option.key_column.heading]).values()
        return bool((plan.orders[id].get("metadata") or {}).get(heading, priority) == priority)

    def _parse(self, row: Row, values: Values, cell: Cell, unit: Unit) -> Cost:
        number, unit = values.amount(cell, unit)
        amount = fraction(number)
        if amount and unit.measure:
            amount *= self._quantity(row, unit)
        return cost_for(values, amount, unit)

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

    def ask_for_missing(self) -> None:
        values, layout = self._values, self._reader.layout
        period = values.options.cost_per or values.units.bare
        unit = f"per {period}" if period else None
        for field, option in self._options.items():
            each = " of each priority" if option.key_column else ""
            question = option.question(f"What does it cost when an order{each} is {_BEING[field]}?", unit)
            if option.lacking:
                example = f"the cost of being {_BEING[field]} {unit or 'for some time, such as 500/day'}"
                option.ask(question, field, example, values.intake)
        if self._options["tardiness_cost"].lacking and not layout.of("tardiness_cost"):
            # These two belong on the same form as the question above. A refusal shows no warnings.
            if not values.options.cost_per and values.units.instance:
                per = QUESTION_FOR["cost_per"].model_copy(update={"proposal": period, "required": not period})
                values.intake.questions.append(per)
            if self._is_earliness_free:
                early = self._options["earliness_cost"].question(
                    "What does it cost when an order is early?", unit
                )
                values.intake.questions.append(
                    optional(early).model_copy(update={"proposal": "0", "column": None})
                )


def _skip_cost(values: Values, cell: Cell, unit: Unit) -> int | float:
    if not (amount := values.money(cell, unit)):
        values.doubt(
            "skip_cost", "lets this job be left out for nothing; leave the cell blank if it must run"
        )
    return amount
