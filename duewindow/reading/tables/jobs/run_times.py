"""How long each job runs: as its row says, or as its quantity and a rate work out."""

from fractions import Fraction
from functools import partial
from statistics import median
from typing import Any

from duewindow.model.faults import quoted
from duewindow.reading.cells.contents import is_nothing
from duewindow.reading.cells.numbers import fraction, number_readings, split_unit
from duewindow.reading.cells.units import NO_UNIT, SECONDS, Unit, measure_ratio
from duewindow.reading.columns.asking import ask_for_field, likeliest_for
from duewindow.reading.columns.layout import Column, Layout
from duewindow.reading.columns.meanings.fields import QUANTITY_FIELDS
from duewindow.reading.options import ReadingOptions
from duewindow.reading.source import Intake
from duewindow.reading.table import Cell, Row, likewise, text_of
from duewindow.reading.tables.jobs.keyed import KeyedOption
from duewindow.reading.tables.rows import RowReader
from duewindow.reading.values.durations import (
    duration,
    in_time_units,
    number_unit,
    scaled,
    seconds_in,
    stated_seconds,
)
from duewindow.reading.values.reader import SET_TIME_UNIT, CellError, UnsettledError, Values

_SHORTEST_USUAL_RUN = 600  # seconds
_Pace = tuple[Fraction, str | None]  # the seconds for one of a measure, and that measure if it is named


class RunTimes:
    def __init__(self, reader: RowReader) -> None:
        self._reader, self._values = reader, reader.values
        self._rates = KeyedOption("rate", reader.values.options.rate, reader.layout, "family", "material")
        self._quantity = reader.layout.of("quantity")
        self._progress = reader.layout.of("open_quantity") or reader.layout.of("done_quantity")
        self._is_open = reader.layout.of("open_quantity") is not None
        self._measures: dict[str, str | None] = {}  # the first measure that met each rate which names none
        self._by_line = {line: reader.on_line(line) for line in reader.layout.by_line()}

    def of(self, row: Row, lines: list[str], pointer: str) -> int | float | None:
        """`lines` choose the columns, where the table has some for each line."""
        reader = self._by_line[lines[0]] if self._by_line else self._reader
        if self._quantity is None or not is_nothing(reader.cell(row, "processing_time")):
            stated: int | float | None = reader.measured(row, "processing_time", duration, pointer)
            if not stated or (share := self._share_left(row, pointer)) is None:
                return stated
            return scaled(self._values, stated, share)
        if (pace := self._pace(reader, row, pointer)) is None:
            return None
        column = (
            self._progress if self._is_open and not is_nothing(reader.cell(row, "open_quantity")) else None
        )
        column = column or self._quantity
        if not self._is_open and (share := self._share_left(row, pointer)) is not None:
            pace = pace[0] * share, pace[1]
        parse = partial(self._run_time, unit=self._unit_of(column, row), pace=pace)
        return self._values.read(parse, row.cell(column.index), reader.layout.place(row, column), pointer)

    def _share_left(self, row: Row, pointer: str) -> Fraction | None:
        """Of an order that is partly made."""
        whole, part, values = self._quantity, self._progress, self._values
        if (done := self._reader.share(row, "done_share", pointer)) is not None and not part:
            return 1 - done
        if whole is None or part is None or is_nothing(row.cell(part.index)):
            return None
        measure = split_unit(text_of(row.cell(whole.index)))[1].measure or whole.unit_in(row).measure
        total, amount = (
            values.read(
                partial(quantity_in, values, unit=self._unit_of(each, row), measure=measure),
                row.cell(each.index),
                self._reader.layout.place(row, each),
                pointer,
            )
            for each in (whole, part)
        )
        if not total or amount is None:
            return None
        return amount / total if self._is_open else 1 - amount / total

    def _unit_of(self, column: Column, row: Row) -> Unit:
        return column.unit_in(row).filled_from(self._quantity.unit_in(row) if self._quantity else NO_UNIT)

    def ask_for_missing_rates(self) -> None:
        if not (self._rates.lacking and self._quantity):
            return
        measures = {self._quantity.unit_in(row).measure for row in self._rates.lacking}
        measure = (measures.pop() if len(measures) == 1 else None) or "units"
        key = self._rates.key_column
        what = f" of each {key.field}" if key else ""
        question = self._rates.question(f"How much{what} does the line make in an hour?", f"{measure}/h")
        field = next(filter(self._reader.layout.of, ("rate", "cycle_time")), "processing_time")
        self._rates.ask(question, field, f"the {measure} made in an hour", self._values.intake)

    def warn_of_piece_times(self, jobs: list[dict[str, Any]]) -> None:
        """Several ERP systems call the time for one piece the run time."""
        layout, unit = self._reader.layout, SECONDS.get(self._values.units.instance or "")
        runs = layout.of("processing_time")
        if runs and not runs.is_given and unit and (quantity := likeliest_for(layout, "quantity")):
            seconds = [job["processing_time"] * unit for job in jobs if "processing_time" in job]
            if seconds and median(seconds) < _SHORTEST_USUAL_RUN:
                why = f"is read as a whole order's time, but may be for each of {quoted(quantity.heading)}."
                ask_for_field(layout, runs, why, self._values.intake, required=False)

    def _pace(self, reader: RowReader, row: Row, pointer: str) -> _Pace | None:
        for field, parse in (("rate", _pace_of_rate), ("cycle_time", _pace_of_cycle)):
            if not is_nothing(reader.cell(row, field)):
                pace: _Pace | None = reader.measured(row, field, parse, pointer)
                return pace
        if (rate := self._rates.amount_for(row, pointer, self._values.intake)) is None:
            return None
        per_hour = partial(_pace_of_rate, self._values, unit=Unit("hour"))
        pace = self._values.read(per_hour, rate, "The option rate", pointer)
        if pace and pace[1] is None and self._quantity:
            self._require_one_measure(row, self._quantity.unit_in(row).measure, pointer)
        return pace

    def _require_one_measure(self, row: Row, measure: str | None, pointer: str) -> None:
        """A rate of 48 cannot be tonnes an hour in one row and kilograms in the next."""
        key = self._rates.key_for(row) or ""
        if (first := self._measures.setdefault(key, measure)) != measure:
            detail = f"this is in {measure}, and another order at this rate in {first}"
            where = self._reader.place(row, "quantity")
            self._values.intake.fault(
                where, pointer, f"{detail}; give the option rate a unit, as in 48 {first}/h"
            )

    def _run_time(self, cell: Cell, unit: Unit, pace: _Pace) -> int | float:
        seconds, measure = pace
        if self._values.units.instance is None:
            raise UnsettledError(
                time_unit=f"gives a duration, but other values name no unit; {SET_TIME_UNIT}"
            )
        return in_time_units(
            self._values, seconds * quantity_in(self._values, cell, unit, measure), is_computed=True
        )


def unfinished(layout: Layout, rows: list[Row], options: ReadingOptions, intake: Intake) -> list[Row]:
    """Without the orders of which nothing is left, whichever decimal mark their numbers have."""
    whole, left, done, share = map(layout.of, (*QUANTITY_FIELDS, "done_share"))

    def numbers(row: Row, column: Column) -> dict[str, int | float]:
        readings = number_readings(split_unit(text_of(row.cell(column.index)))[0])
        return {mark: number for mark, number in readings.items() if options.decimal in (None, mark)}

    def is_made(row: Row) -> bool:
        if share and not (left or done):
            is_fraction = max(share.bare_numbers(), default=0) <= 1
            return share.name_in(row).replace(" ", "") in ("100%", "1" if is_fraction else "100")
        if left:
            return max(numbers(row, left).values(), default=1) <= 0
        if not (whole and done) or done.unit_in(row).filled_from(whole.unit_in(row)) != whole.unit_in(row):
            return False
        made, wanted = numbers(row, done), numbers(row, whole)
        marks = made.keys() & wanted.keys()
        return bool(marks) and all(made[mark] >= wanted[mark] > 0 for mark in marks)

    if finished := list(filter(is_made, rows)):
        detail = f"nothing is left of this order, so it is not planned{likewise(finished[1:])}"
        intake.warn(layout.place(finished[0], left or done or share), "/instance/jobs", detail)
    return [row for row in rows if not is_made(row)] if finished else rows


def quantity_in(values: Values, cell: Cell, unit: Unit, measure: str | None) -> Fraction:
    """A quantity in the measure that a rate or a cost is for."""
    amount, unit = values.amount(cell, unit)
    if unit.time or unit.currency:
        raise CellError("is not a quantity")
    if measure and not unit.measure and measure != "pcs":
        values.doubt("measure", f"names no unit, and is read as {measure}, as are the other quantities")
    ratio = measure_ratio(unit.measure, measure) if unit.measure and measure else Fraction(1)
    if ratio is None:
        raise CellError(f"is in {unit.measure}, which cannot be converted to the {measure} of its rate")
    return fraction(amount) * ratio


def _pace_of_rate(values: Values, cell: Cell, unit: Unit) -> _Pace:
    if split_unit(text_of(cell))[1].per_measure or unit.per_measure:
        return _pace_of_cycle(values, cell, unit)
    amount, unit = values.amount(cell, unit)
    if amount <= 0 or unit.currency or not unit.time:
        raise CellError("is not a rate above 0, such as 48 t/h")
    return seconds_in(values, unit.time) / fraction(amount), unit.measure


def _pace_of_cycle(values: Values, cell: Cell, unit: Unit) -> _Pace:
    if (seconds := stated_seconds(values, cell, unit)) is None:
        amount, unit = values.amount(cell, unit)
        if unit.per_time:
            return _pace_of_rate(values, amount, unit)
        if (name := number_unit(unit)) is None:
            raise CellError("is not a time for each piece or tonne, such as 30 s/pc")
        seconds = fraction(amount) * seconds_in(values, name)
    return seconds / (unit.per_measure or 1), unit.measure
