"""The kinds of table, and the fields that their columns can hold."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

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


PACE_FIELDS = ("processing_time", "rate", "cycle_time")  # each tells how long a job takes
_LINE, _UNIT = Field("Line or work centre"), Field("Unit of the column before it")
JOBS = Subject(
    "columns",
    {
        "id": Field("Order number"),
        "processing_time": Field("Duration", Scale.SPAN),
        "quantity": Field("Quantity", Scale.QUANTITY),
        "rate": Field("Production rate", Scale.RATE),
        "cycle_time": Field("Time for each piece or tonne", Scale.SPAN),
        "setup_time": Field("Setup before the order", Scale.SPAN),
        "due_date": Field("Due date", Scale.POINT),
        "window_start": Field("Start of the due window", Scale.POINT),
        "window_end": Field("End of the due window", Scale.POINT),
        "earliness_cost": Field("Cost of being early", Scale.COST_RATE),
        "tardiness_cost": Field("Cost of being late", Scale.COST_RATE),
        "late_fee": Field("Fee paid once if late", Scale.MONEY),
        "skip_cost": Field("Cost of leaving the order out", Scale.MONEY),
        "line_cost": Field("Extra cost on this line", Scale.MONEY),
        "priority": Field("Priority"),
        "release": Field("Earliest start", Scale.POINT),
        "deadline": Field("Hard deadline", Scale.POINT),
        "fixed_start": Field("Fixed start", Scale.POINT),
        "setup_release": Field("Earliest start of the setup", Scale.POINT),
        "planned_end": Field("End in the previous plan", Scale.POINT),
        "after": Field("Orders that come before it"),
        "pausable": Field("May pause for a stop"),
        "family": Field("Product family"),
        "material": Field("Material that sets the rate"),
        "frozen": Field("Frozen position"),
        "initial_setup_time": Field("Setup if it runs first", Scale.SPAN),
        "status": Field("Status"),
        "line": _LINE,
        "unit": _UNIT,
        "metadata": Field("Metadata as JSON"),
    },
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
    {
        "line": _LINE,
        "available_from": Field("Available from", Scale.POINT),
        "initial_family": Field("Family that it is set up for"),
        "setup_time_cost": Field("Cost of setup time", Scale.COST_RATE),
        "finish_cost": Field("Cost of the time until it finishes", Scale.COST_RATE),
        "unit": _UNIT,
    },
    LINE_NAMES,
    LINE_SENSES,
)
SUBJECTS = (JOBS, SETUPS, DOWNTIME, SHIFTS, LINES)
SETTINGS = Subject("settings", {}, {}, SETTING_SENSES)  # whose names stand in rows, not in headings
