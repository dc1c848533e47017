"""Reads cells by the options and by their neighbours. What could mean two things is never picked silently."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import TypeVar

from duewindow.model.faults import quoted
from duewindow.model.limits import MAX_NUMBER
from duewindow.reading.cells.contents import is_bare_number
from duewindow.reading.cells.dates import compact_dates_in, date_readings, is_dotted
from duewindow.reading.cells.keywords import NO, YES
from duewindow.reading.cells.numbers import number_readings, plain, split_unit
from duewindow.reading.cells.units import NO_UNIT, Unit
from duewindow.reading.options import ReadingOptions
from duewindow.reading.questions import QUESTION_FOR, optional
from duewindow.reading.source import Intake
from duewindow.reading.table import UNCOMPUTED, Cell, Table, folded, text_of

Value = TypeVar("Value")
_FORMULA_ERROR = re.compile(
    r"#(N/[AD]|NV|(¡?(REF|VALUE|VALOR|DIV/0|NUM|NULL|SPILL|CALC)|WERT|BEZUG|ZAHL)!|(N[AO]ME|¿NOMBRE)\?)"
)
_DECIMALS = re.compile(r"[.,](\d+)$")
SET_TIME_UNIT = "set the option time_unit to second, minute or hour, whichever durations and costs count in"


class CellError(Exception):
    """What is wrong with a cell, in words that follow its value."""


class UnsettledError(Exception):
    """A cell that needs options: for each one, why. One message serves all the cells that need it."""

    def __init__(self, **reasons: str) -> None:
        self.reasons = reasons


class TooCoarseError(Exception):
    """A time has no exact value in the instance's unit, so the tables must be read again in a finer one."""


@dataclass(frozen=True)
class TimeUnits:
    bare: str | None  # what a number counts in that names no unit
    instance: str | None  # what the instance counts in
    can_be_finer: bool = False


class Values:
    """Reads the cells of one upload, and notes their faults, doubts and questions in its intake."""

    def __init__(self, options: ReadingOptions, units: TimeUnits, intake: Intake) -> None:
        self.options = options
        self.units = units
        self.intake = intake
        self.origin: datetime | None = None
        self.has_converted = False  # so the instance must name its time unit
        self.date_orders_seen: set[str] = set()
        self.has_dotted_month_first = False  # as 03.25.2026 would show
        self._marks_seen: set[str] = set()
        self._out_of_style: set[str] = set()
        self._comma_separated = False
        self._currency: str | None = None
        self._doubts: dict[str, tuple[str, str]] = {}  # by topic, each with its advice
        self._reported: set[str] = set()

    def survey(self, table: Table, columns: Iterable[Iterable[Cell]]) -> None:
        """Starts on a table: its 2,5 shows the decimal mark, and its 25/03/2026 the order of dates."""
        self._comma_separated = table.delimiter == ","
        self._marks_seen = set()
        numbers = [{split_unit(cell)[0] for cell in cells if isinstance(cell, str)} for cells in columns]
        self._out_of_style = _out_of_style(numbers)
        for text in set().union(*numbers):
            if len(marks := number_readings(text)) == 1:
                self._marks_seen.update(marks)
            elif len(orders := compact_dates_in(text) if marks else date_readings(text)) == 1:
                self.date_orders_seen.update(orders)
                self.has_dotted_month_first |= "mdy" in orders and is_dotted(text)

    def read(self, parse: Callable[[Cell], Value], cell: Cell, place: str, pointer: str) -> Value | None:
        """The cell's value, or None after noting its fault in the intake."""
        self._doubts = {}
        self.intake.places.values[pointer] = place
        try:
            value = parse(_computed(cell))
        except CellError as error:
            self.intake.fault(place, pointer, f"{_shown(cell)} {error}")
        except UnsettledError as error:
            self.intake.unread.add(pointer)
            for option, reason in self._unreported("need", error.reasons):
                self.intake.ask(QUESTION_FOR[option], place, f"{_shown(cell)} {reason}", pointer)
        else:
            for topic, (doubt, advice) in self._unreported("doubt", self._doubts) if self._doubts else ():
                if topic in QUESTION_FOR:
                    question = optional(QUESTION_FOR[topic])
                    self.intake.ask(question, place, f"{_shown(cell)} {doubt}", pointer, advice=advice)
                else:
                    self.intake.warn(place, pointer, f"{_shown(cell)} {doubt}")
            return value
        return None

    def doubt(self, topic: str, text: str, advice: str = "") -> None:
        """Warns of the cell that is being read, once a topic. A topic may be the option that settles it."""
        self._doubts[topic] = text, advice

    def number(self, cell: Cell) -> int | float:
        if not abs(number := self._any_number(cell)) <= MAX_NUMBER:
            raise CellError(f"is out of range: numbers end at ±{MAX_NUMBER:,}")
        return number

    def amount(self, cell: Cell, unit: Unit = NO_UNIT) -> tuple[int | float, Unit]:
        """A number and its unit. What the cell says wins over its column's `unit`."""
        number, own_unit = split_unit(cell) if isinstance(cell, str) else (cell, NO_UNIT)
        unit = own_unit.filled_from(unit)
        self._currency = self._currency or unit.currency
        if unit.currency not in (None, self._currency):
            self.doubt(
                "currency",
                f"is in {unit.currency}, and other costs are in {self._currency}. The currencies differ, "
                "but the amounts are added as they stand",
            )
        return self.number(number), unit

    def money(self, cell: Cell, unit: Unit = NO_UNIT) -> int | float:
        """A cost that is paid once."""
        amount, unit = self.amount(cell, unit)
        if unit.time or unit.measure:
            raise CellError("is not an amount of money that is paid once")
        return amount

    def _any_number(self, cell: Cell) -> int | float:
        if isinstance(cell, int | float):
            return plain(cell)
        readings = number_readings(cell) if isinstance(cell, str) else {}
        if not readings:
            raise CellError("is not a number")
        if mark := self.options.decimal:
            if mark not in readings:
                raise CellError(f"is not a number with a decimal {mark}, which the option decimal asks for")
            return readings[mark]
        if len(set(readings.values())) == 1:
            return next(iter(readings.values()))
        return self._by_context(readings, text_of(cell))

    def _by_context(self, readings: dict[str, int | float], text: str) -> int | float:
        """1.234, where only the rest of the file can tell a decimal mark from a thousands separator."""
        advice = (
            f"set the option decimal to point for {readings['point']} or to comma for {readings['comma']}"
        )
        own_mark = "point" if "." in text else "comma"
        is_plain = self._comma_separated and own_mark == "point"
        if self._marks_seen == {own_mark} and (is_plain or text not in self._out_of_style):
            return readings[own_mark]
        if len(self._marks_seen) == 1 and not (own_mark in self._marks_seen and text.endswith("0")):
            [mark] = self._marks_seen
        elif not self._marks_seen and is_plain:
            mark = "point"
        else:
            raise UnsettledError(decimal=f"could be two numbers; {advice}")
        self.doubt("decimal", f"is read as {readings[mark]}, going by the rest of the file", f"; {advice}")
        return readings[mark]

    def _unreported(self, kind: str, messages: Mapping[str, Value]) -> list[tuple[str, Value]]:
        fresh = [(key, text) for key, text in messages.items() if f"{kind} {key}" not in self._reported]
        self._reported.update(f"{kind} {key}" for key in messages)
        return fresh


def _out_of_style(columns: list[set[str]]) -> set[str]:
    """The numbers such as 1,200 whose three decimals nothing explains: who writes 2,5 would write 1,2."""
    decimals = [
        {text: len(m[1]) if (m := _DECIMALS.search(text)) else 0 for text in each} for each in columns
    ]
    sure = [{n for text, n in each.items() if len(number_readings(text)) == 1} for each in decimals]
    found = set()
    for own, counts in zip(sure, decimals, strict=True):
        lengths = {n for text, n in counts.items() if number_readings(text)}
        if max(own, default=0) < 3 and not (lengths == {3} and any(3 in each for each in sure)):
            found |= {text for text, n in counts.items() if n == 3 and (text.endswith("0") or not own)}
    return found


def label(cell: Cell) -> str:
    """An id or a family."""
    if not isinstance(cell, str | int | float):
        raise CellError(
            "was turned into a date or time by the spreadsheet; format the cell as text and retype it"
        )
    return text_of(cell)


def attribute_value(values: Values, name: str, cell: Cell) -> str | int | float:
    """A number where the cell holds one, unless it is a code such as 007 or the plan has it as text."""
    text, plan = label(cell), values.intake.plan
    is_code = re.match(r"0\d", text) or (plan and plan.has_as_text(name, text))
    return values.number(cell) if is_bare_number(cell) and not is_code else text


def yes_or_no(cell: Cell) -> bool:
    if (word := folded(cell)) not in YES | NO or text_of(cell)[0] in "-.,":
        raise CellError("is not yes or no")
    return word in YES


def _computed(cell: Cell) -> Cell:
    if cell == UNCOMPUTED:
        raise CellError("is a formula that has no value yet; open the workbook in a spreadsheet and save it")
    if isinstance(cell, str) and _FORMULA_ERROR.fullmatch(cell):
        raise CellError("is a formula's error")
    return cell


def _shown(cell: Cell) -> str:
    return quoted(text_of(cell)) if cell != "" else "a blank cell"
