"""The kinds of table, and the fields that their columns can hold."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from duewindow.model import Kind
from duewindow.reading.cells.units import DATE, MINUTES_AND_SECONDS, SECONDS, SHIFT, TIME_OF_DAY
from duewindow.reading.columns.meanings.names import (
    DOWNTIME_NAMES,
    JOB_NAMES,
    LINE_NAMES,
    SETUP_NAMES,
    FixedNames,
)
from duewindow.reading.columns.meanings.senses import (
    DOWNTIME_SENSES,
    JOB_SENSES,
    LINE_SENSES,
    SETTING_SENSES,
    SETUP_SENSES,
    SHIFT_SENSES,
    Sense,
)
from duewindow.reading.model_fields import JOB_FIELDS, LINE_FIELDS, FieldType


class Scale(Enum):
    """What a field measures, and so which units it can have."""

    NONE = auto()
    SPAN = auto()
    POINT = auto()
    COST_RATE = auto()
    MONEY = auto()
    RATE = auto()
    QUANTITY = auto()


class Field(NamedTuple):
    label: str
    scale: Scale = Scale.NONE


_SPANS = {name: f"{name}s" for name in (*SECONDS, SHIFT)}
_PER = {name: f"per {name}" for name in (*SECONDS, SHIFT)}
UNIT_LABELS = {
    Scale.SPAN: _SPANS | {MINUTES_AND_SECONDS: "minutes and seconds (mm:ss)"},
    Scale.POINT: {DATE: "dates", TIME_OF_DAY: "times of day, for the dates in another column"}
    | {name: f"{name}s after the plan's start" for name in SECONDS},
    Scale.COST_RATE: _PER,
    Scale.RATE: _PER,
    Scale.QUANTITY: {"t": "tonnes", "kg": "kilograms", "m": "metres", "l": "litres", "pcs": "pieces"},
}


@dataclass(frozen=True, eq=False)
class Subject:
    """What a table lists."""

    option: str  # the reading option that corrects its columns
    fields: dict[str, Field]
    names: FixedNames
    senses: list[Sense]


_SCALES: dict[FieldType, Scale] = {
    Kind.POINT: Scale.POINT,
    Kind.DURATION: Scale.SPAN,
    Kind.RATE: Scale.COST_RATE,
    Kind.AMOUNT: Scale.MONEY,
}


def _with_model(model: dict[str, FieldType], listed: dict[str, Field | str]) -> dict[str, Field]:
    """A field of the model takes its scale from there. It needs to be listed only for a better label."""
    unlisted = {name: name.replace("_", " ").capitalize() for name in model if name not in listed}
    return {
        name: entry if isinstance(entry, Field) else Field(entry, _SCALES.get(model[name], Scale.NONE))
        for name, entry in (listed | unlisted).items()
    }


PACE_FIELDS = ("processing_time", "rate", "cycle_time")  # each tells how long a job takes
_LINE, _UNIT = Field("Line or work centre"), Field("Unit of the column before it")
JOBS = Subject(
    "columns",
    _with_model(
        JOB_FIELDS,
        {
            "id": "Order number",
            "processing_time": "Duration",
            "quantity": Field("Quantity", Scale.QUANTITY),
            "rate": Field("Production rate", Scale.RATE),
            "cycle_time": Field("Time for each piece or tonne", Scale.SPAN),
            "setup_time": Field("Setup before the order", Scale.SPAN),
            "due_date": "Due date",
            "window_start": "Start of the due window",
            "window_end": "End of the due window",
            "earliness_cost": "Cost of being early",
            "tardiness_cost": "Cost of being late",
            "late_fee": "Fee paid once if late",
            "skip_cost": "Cost of leaving the order out",
            "line_cost": Field("Extra cost on this line", Scale.MONEY),
            "priority": Field("Priority"),
            "release": "Earliest start",
            "deadline": "Hard deadline",
            "fixed_start": "Fixed start",
            "setup_release": "Earliest start of the setup",
            "planned_end": "End in the previous plan",
            "after": Field("Orders that come before it"),
            "pausable": "May pause for a stop",
            "family": "Product family",
            "material": Field("Material that sets the rate"),
            "frozen": Field("Frozen position"),
            "initial_setup_time": Field("Setup if it runs first", Scale.SPAN),
            "status": Field("Status"),
            "line": _LINE,
            "unit": _UNIT,
            "metadata": Field("Metadata as JSON"),
        },
    ),
    JOB_NAMES,
    JOB_SENSES,
)
SETUPS = Subject(
    "setup_columns",
    {
        "from": Field("Product before the changeover"),
        "to": Field("Product after the changeover"),
        "time": Field("Setup time", Scale.SPAN),
        "cost": Field("Setup cost", Scale.MONEY),
        "forbidden": Field("Forbidden"),
        "allowed": Field("Allowed"),
        "line": _LINE,
        "unit": _UNIT,
    },
    SETUP_NAMES,
    SETUP_SENSES,
)
_START, _END, _DATE = Field("Start", Scale.POINT), Field("End", Scale.POINT), Field("Date", Scale.POINT)
DOWNTIME = Subject(
    "downtime_columns",
    {
        "start": _START,
        "end": _END,
        "date": _DATE,
        "duration": Field("Duration", Scale.SPAN),
        "line": _LINE,
        "unit": _UNIT,
    },
    DOWNTIME_NAMES,
    DOWNTIME_SENSES,
)
SHIFTS = Subject(
    "shift_columns",
    {
        "days": Field("Days of the week"),
        "day": Field("Yes or no for the weekday in its heading"),
        "date": _DATE,
        "start": _START,
        "end": _END,
        "line": _LINE,
    },
    DOWNTIME_NAMES,
    SHIFT_SENSES,
)
LINES = Subject(
    "line_columns",
    _with_model(
        LINE_FIELDS,
        {
            "line": _LINE,
            "available_from": "Available from",
            "initial_family": "Family that it is set up for",
            "setup_time_cost": "Cost of setup time",
            "finish_cost": "Cost of the time until it finishes",
            "unit": _UNIT,
        },
    ),
    LINE_NAMES,
    LINE_SENSES,
)
SUBJECTS = (JOBS, SETUPS, DOWNTIME, SHIFTS, LINES)
SETTING_NAMES = Subject("settings", {}, {}, SETTING_SENSES)  # which stand in rows, not in headings
