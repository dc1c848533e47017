"""How a cell is read for each type of field. Rates are not here, as `CostRates` must see them all first."""

from collections.abc import Callable
from typing import Any

from duewindow.model import Kind
from duewindow.reading.cells.units import Unit
from duewindow.reading.model_fields import FieldType
from duewindow.reading.table import Cell
from duewindow.reading.values.durations import duration
from duewindow.reading.values.instants import point
from duewindow.reading.values.reader import Values, label, yes_or_no

Measure = Callable[[Values, Cell, Unit], Any]

MEASURE_FOR: dict[FieldType, Measure] = {
    Kind.POINT: point,
    Kind.DURATION: duration,
    Kind.AMOUNT: Values.money,
    float: lambda values, cell, _: values.number(cell),
    bool: lambda _, cell, __: yes_or_no(cell),
    str: lambda _, cell, __: label(cell),
}
