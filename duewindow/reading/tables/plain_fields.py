"""Reads the fields of a job or a line that need nothing but their own cell."""

from collections.abc import Mapping
from typing import Any

from duewindow.model import Kind
from duewindow.reading.cells.contents import is_nothing
from duewindow.reading.model_fields import FieldType
from duewindow.reading.table import DASHES, Cell, Row, folded
from duewindow.reading.tables.cost_rates import CostRates
from duewindow.reading.tables.rows import RowReader
from duewindow.reading.values.by_type import MEASURE_FOR


def read_plain_fields(
    reader: RowReader,
    row: Row,
    fields: Mapping[str, FieldType],
    holder: dict[str, Any],
    pointer: str,
    rates: CostRates,
) -> None:
    """`holder` is the job or the line, and `pointer` leads to it."""
    for field, type_ in fields.items():
        if _is_unset(reader.cell(row, field), type_) or (column := reader.layout.of(field)) is None:
            continue
        own_pointer = f"{pointer}/{field}"
        if type_ is Kind.RATE:
            rates.note(holder, field, reader.measured(row, field, rates.parse, own_pointer))
            continue
        if type_ is Kind.POINT:
            value = reader.point(row, column, own_pointer)
        else:
            value = reader.measured(row, field, MEASURE_FOR[type_], own_pointer)
        if value is not None:
            holder[field] = value


def _is_unset(cell: Cell, type_: FieldType) -> bool:
    """ "NA" may be a name, and is no cost. "False" is Odoo's blank, but also the answer no."""
    if type_ in (Kind.POINT, bool):
        return is_nothing(cell) and not (type_ is bool and folded(cell).startswith("fals"))
    return cell == "" or cell in DASHES
