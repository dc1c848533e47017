"""The kinds of table, and the fields that their columns can hold."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from duewindow.model import Kind
from duewindow.reading.cells.units import (
    CALENDAR_WEEK,
    DATE,
    MINUTES_AND_SECONDS,
    SECONDS,
    SHIFT,
    TIME_OF_DAY,
)
from duewindow.reading.columns.meanings.names import (
    CAMPAIGN_NAMES,
    DOWNTIME_NAMES,
    JOB_NAMES,
    LINE_NAMES,
    SETUP_NAMES,
    FixedNames,
)
from duewindow.reading.columns.meanings.senses import (
    CAMPAIGN_SENSES,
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
    NUMBER = auto()


class Field(NamedTuple):
    label: str
    scale: Scale = Scale.NONE


_SPANS = {name: f"{name}s" for name in (*SECONDS, SHIFT)}
_PER = {name: f"per {name}" for name in (*SECONDS, SHIFT)}
UNIT_LABELS = {
    Scale.SPAN: _SPANS | {MINUTES_AND_SECONDS: "minutes and seconds (mm:ss)"},
    Scale.POINT: {
        DATE: "dates",
        CALENDAR_WEEK: "weeks of the year",
        TIME_OF_DAY: "times of day, for the dates in another column",
    }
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
QUANTITY_FIELDS = ("quantity", "open_quantity", "done_quantity")
LINE_NAMING_FIELDS = ("line", "other_line", "line_tick")
BREAK_FIELDS = ("break_start", "break_end", "break_length")
_LINE, _UNIT, _STATUS = Field("Line or work centre"), Field("Unit of the column before it"), Field("Status")
JOBS = Subject(
    "columns",
    _with_model(
        JOB_FIELDS,
        {
            "id": "Order number",
            "processing_time": "Duration",
            "quantity": Field("Quantity", Scale.QUANTITY),
            "open_quantity": Field("Quantity still to be made", Scale.QUANTITY),
            "done_quantity": Field("Quantity already made", Scale.QUANTITY),
            "done_share": Field("Per cent already made", Scale.NUMBER),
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
            "status": _STATUS,
            "line": _LINE,
            "other_line": Field("Another line on which it may run"),
            "line_tick": Field("Yes or no for the line in its heading"),
            "attribute": Field("Attribute for setups and campaigns"),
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
        "attribute": Field("Attribute that changes"),
        "rises_over": Field("Where it rises by more than", Scale.NUMBER),
        "falls_over": Field("Where it falls by more than", Scale.NUMBER),
        "time_per_unit": Field("Time for each unit of difference", Scale.SPAN),
        "cost_per_unit": Field("Cost for each unit of difference", Scale.NUMBER),
        "line": _LINE,
        "status": _STATUS,
        "unit": _UNIT,
    },
    SETUP_NAMES,
    SETUP_SENSES,
)
_PERIOD = {
    "days": Field("Days of the week"),
    "day": Field("Yes or no for the weekday in its heading"),
    "date": Field("Date", Scale.POINT),
    "start": Field("Start", Scale.POINT),
    "end": Field("End", Scale.POINT),
    "line": _LINE,
    "status": _STATUS,
    "unit": _UNIT,
}
DOWNTIME = Subject(
    "downtime_columns", _PERIOD | {"duration": Field("Duration", Scale.SPAN)}, DOWNTIME_NAMES, DOWNTIME_SENSES
)
SHIFTS = Subject(
    "shift_columns",
    _PERIOD
    | {
        "break_start": Field("Start of a break"),
        "break_end": Field("End of a break"),
        "break_length": Field("Length of a break", Scale.SPAN),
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
            "efficiency": Field("Efficiency, by which durations are divided", Scale.NUMBER),
            "attribute": Field("Attribute that it is set up for"),
            "status": _STATUS,
            "unit": _UNIT,
        },
    ),
    LINE_NAMES,
    LINE_SENSES,
)
CAMPAIGNS = Subject(
    "campaign_columns",
    {
        "reset_time": Field("Time for a reset", Scale.SPAN),
        "reset_cost": Field("Cost of a reset", Scale.MONEY),
        "of": Field("What the limit adds up"),
        "max": Field("Limit", Scale.NUMBER),
        "used": Field("Used up at the start", Scale.NUMBER),
        "while_same": Field("Attribute whose change starts the sum again"),
        "line": _LINE,
        "status": _STATUS,
        "limit_unit": Field("Unit of the limit"),
        "unit": _UNIT,
    },
    CAMPAIGN_NAMES,
    CAMPAIGN_SENSES,
)
SUBJECTS = (JOBS, SETUPS, DOWNTIME, SHIFTS, LINES, CAMPAIGNS)
SETTING_NAMES = Subject("settings", {}, {}, SETTING_SENSES)  # which stand in rows, not in headings
