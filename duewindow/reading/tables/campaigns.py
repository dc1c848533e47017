"""A line's campaign: what a reset takes, and the limits between two resets."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from duewindow.reading.cells.contents import is_nothing
from duewindow.reading.cells.numbers import fraction, plain
from duewindow.reading.cells.units import NO_UNIT, Unit, measure_ratio, unit_named
from duewindow.reading.columns.layout import Column, Layout
from duewindow.reading.columns.meanings.headings import heading_of
from duewindow.reading.table import Cell, Row, text_of
from duewindow.reading.tables.rows import RowReader
from duewindow.reading.values.durations import duration
from duewindow.reading.values.reader import CellError, Values

_POINTER = "/instance/machine/campaign"


def read_campaign(layout: Layout, rows: list[Row], jobs: Layout, values: Values) -> None:
    """What a row for this line says takes the place of what one for all lines says."""
    reader, campaign = RowReader(layout, rows, values), dict[str, Any]()
    own = [row for row in rows if not is_nothing(reader.cell(row, "line"))]
    general = [row for row in rows if is_nothing(reader.cell(row, "line"))]
    limits: list[dict[str, Any]] = []
    for group in (own, general):
        campaign = _resets(reader, group) | campaign
        taken = {(limit["of"], limit.get("while_same")) for limit in limits}
        for row in group:
            for limit in _limits(reader, row, jobs, limits):
                if (limit["of"], limit.get("while_same")) not in taken:
                    limits.append(limit)
    if rows:
        values.intake.places.values[_POINTER] = layout.table.name
        values.intake.instance.setdefault("machine", {})["campaign"] = campaign | {"limits": limits}


def _resets(reader: RowReader, rows: list[Row]) -> dict[str, Any]:
    """Each needs to stand in only one of the rows."""
    found: dict[str, Any] = {}
    for field, measure in (("reset_time", duration), ("reset_cost", Values.money)):
        for row in (row for row in rows if not is_nothing(reader.cell(row, field))):
            amount = reader.measured(row, field, measure, f"{_POINTER}/{field}")
            if amount is not None and found.setdefault(field, amount) != amount:
                detail = "this differs from a row above, but a line has only one kind of reset"
                reader.values.intake.fault(reader.place(row, field), f"{_POINTER}/{field}", detail)
    return found


def _limits(reader: RowReader, row: Row, jobs: Layout, earlier: list[Any]) -> Iterator[dict[str, Any]]:
    layout, values = reader.layout, reader.values
    named, group = (text_of(reader.cell(row, field)) for field in ("of", "while_same"))
    for most in layout.all_of("max"):
        pointer = f"{_POINTER}/limits/{len(earlier)}"
        if is_nothing(row.cell(most.index)) and named not in layout.meanings:
            continue
        if not (of := most.attribute or layout.meanings.get(named)):
            values.intake.fault(reader.place(row, "of"), pointer, "name what this limit adds up")
            continue
        values.intake.places.values[pointer] = reader.place(row)
        limit: dict[str, Any] = {"of": of} | (
            {"while_same": layout.meanings[group]} if group in layout.meanings else {}
        )
        used = [each for each in layout.all_of("used") if each.attribute in (None, of)]
        unit = _unit_of(reader, row, most, named)
        for field, column in [("max", most), *(("used", each) for each in used[:1])]:
            if field == "max" or not is_nothing(row.cell(column.index)):
                parse = partial(_amount, values, of, jobs, column.words.unit.filled_from(unit))
                cell = row.cell(column.index)
                limit[field] = values.read(parse, cell, layout.place(row, column), f"{pointer}/{field}")
        yield limit


def _unit_of(reader: RowReader, row: Row, most: Column, named: str) -> Unit:
    unit = unit_named(text_of(reader.cell(row, "limit_unit"))) or NO_UNIT
    return unit.filled_from(most.words.unit).filled_from(heading_of(named).unit)


def _amount(values: Values, of: str, jobs: Layout, unit: Unit, cell: Cell) -> Any:
    """In the unit of what is added up."""
    if of == "processing_time":
        return duration(values, cell, unit)
    amount, unit = values.amount(cell, unit)
    column = jobs.attributes().get(of)
    own = column.unit.filled_from(column.words.unit) if column else NO_UNIT
    if unit.time and unit.time != own.time:
        raise CellError(f"is a time, but the limit adds up {of}")
    if not (unit.measure and own.measure):
        return amount
    if (ratio := measure_ratio(unit.measure, own.measure)) is None:
        raise CellError(f"is in {unit.measure}, which cannot be converted to the {own.measure} of {of}")
    return plain(float(round(fraction(amount) * ratio, 6)))
