"""The options that hold for the whole instance: from the sheet of settings, and on into its fields."""

from datetime import datetime
from functools import partial
from typing import Any

from duewindow.model import Instance, InvalidInput, Kind
from duewindow.model.faults import quoted
from duewindow.reading.cells.units import DATE, NO_UNIT, Unit
from duewindow.reading.columns.layout import Layout
from duewindow.reading.columns.meanings.claims import sure_field
from duewindow.reading.columns.meanings.fields import SETTING_NAMES
from duewindow.reading.columns.meanings.headings import heading_of
from duewindow.reading.model_fields import LINE_FIELDS, FieldType
from duewindow.reading.options import SETTINGS, ReadingOptions, parse_options
from duewindow.reading.source import Intake, refusal
from duewindow.reading.table import Cell, Table, folded, place, text_of
from duewindow.reading.values.by_type import MEASURE_FOR
from duewindow.reading.values.instants import local_date, timestamp
from duewindow.reading.values.reader import Values

_OPTIONS = {folded(name): name for name in ReadingOptions.model_fields}
_VALUE_HEADINGS = {"value", "valor", "wert"}


def read_settings(table: Table, given: ReadingOptions, intake: Intake) -> ReadingOptions:
    """A sheet of names and values for the reading options. One given with the upload wins."""
    settings: dict[str, str] = {}
    for row in table.rows:
        column = row.first_filled()
        name, value = text_of(row.cells[column]), text_of(row.cell(column + 1))
        if not value or (folded(value) in _VALUE_HEADINGS and folded(name) not in _OPTIONS):
            continue
        if (option := _OPTIONS.get(folded(name)) or _by_words(name)) is None:
            detail = f"{quoted(name)} is not a setting; they are {', '.join(_OPTIONS.values())}"
            raise refusal(place(table.name, row.number, column), detail)
        if option not in given.model_fields_set:
            if option in settings:
                raise refusal(place(table.name, row.number, column), f"{option} is set twice")
            settings[option] = value
            intake.places.values[f"/{option}"] = place(table.name, row.number, column + 1)
    try:
        on_sheet = parse_options(settings)
    except InvalidInput as error:
        raise InvalidInput([intake.places.locate(fault) for fault in error.faults]) from None
    return given.model_copy(update={option: getattr(on_sheet, option) for option in settings})


def _by_words(name: str) -> str | None:
    """A unit belongs beside the value, where it is read, so a name that has one is not taken."""
    return sure_field(name, SETTING_NAMES) if heading_of(name).unit == NO_UNIT else None


def with_plans_clock(given: ReadingOptions, plan: Instance, jobs: Layout) -> ReadingOptions:
    """The plan answers what the options leave open. Durations that name their unit still lend it."""
    known = {"origin": plan.origin and plan.origin.upper(), "time_zone": plan.time_zone}
    if not given.time_unit:
        runs = jobs.of("processing_time")
        known["time_unit"] = None if runs and runs.unit.time else plan.time_unit
        known["cost_per"] = plan.cost_per or plan.time_unit
    return given.model_copy(update={name: known[name] for name in known if not getattr(given, name)})


def apply_origin(values: Values) -> None:
    def parse(cell: Cell) -> str:
        return timestamp(values, local_date(values, cell, Unit(DATE)))

    if (text := values.options.origin) and (
        origin := values.read(parse, text, *where_set("origin", values.intake))
    ):
        values.intake.instance["origin"] = origin
        values.origin = datetime.fromisoformat(origin)


def apply_options(values: Values, *, is_fallback: bool = False) -> None:
    """Puts the other options that are fields of an instance into it, whatever the file's format.

    As a fallback, they yield to what a line says itself.
    """
    options, instance = values.options, values.intake.instance
    if options.name:
        instance["name"] = options.name
    if options.time_zone and "origin" in instance:
        instance["time_zone"] = options.time_zone
    for field, type_ in SETTINGS.items():
        if type_ is not Kind.RATE and (text := getattr(options, field)):
            pointer, holders = holders_of(field, instance)
            parse = partial(_measure, values, type_)
            value = values.read(parse, text, *where_set(field, values.intake, pointer))
            for holder in holders if value is not None else ():
                if not (is_fallback and field in holder):
                    holder[field] = value
    unit, is_named = values.units.instance, values.has_converted or "cost_per" in instance
    is_named |= bool((plan := values.intake.plan) and plan.instance.time_unit)
    if unit and (is_named or options.time_unit or options.origin or unit != values.units.bare):
        instance["time_unit"] = unit


def _measure(values: Values, type_: FieldType, cell: Cell) -> Any:
    return MEASURE_FOR[type_](values, cell, NO_UNIT)


def holders_of(field: str, instance: dict[str, Any]) -> tuple[str, list[dict[str, Any]]]:
    """A pointer to what a setting goes into, and that: the instance, its lines or its one machine.

    What is malformed is left for the model to refuse.
    """
    if field not in LINE_FIELDS:
        return "/instance", [instance]
    lines = instance["machines"] if instance.get("machines") else [instance.setdefault("machine", {})]
    lines = lines if isinstance(lines, list) else []
    return "/instance/machine", [line for line in lines if isinstance(line, dict)]


def where_set(option: str, intake: Intake, holder: str = "/instance") -> tuple[str, str]:
    return intake.places.values.get(f"/{option}", f"The option {option}"), f"{holder}/{option}"
