"""The options that hold for the whole instance: from the sheet of settings, and on into its fields."""

from datetime import datetime
from functools import partial
from typing import Any

from duewindow.model import InvalidInput
from duewindow.model.faults import quoted
from duewindow.reading.cells.units import DATE, NO_UNIT, Unit
from duewindow.reading.columns.meanings.claims import sure_field
from duewindow.reading.columns.meanings.fields import SETTINGS
from duewindow.reading.columns.meanings.headings import heading_of
from duewindow.reading.options import ReadingOptions, parse_options
from duewindow.reading.source import Intake, refusal
from duewindow.reading.table import Cell, Table, folded, place, text_of
from duewindow.reading.values.instants import local_date, point, timestamp
from duewindow.reading.values.reader import Values

_SETTINGS = {folded(name): name for name in ReadingOptions.model_fields}
_SETTINGS_HEADINGS = {"value", "valor", "wert"}


def read_settings(table: Table, given: ReadingOptions, intake: Intake) -> ReadingOptions:
    """A sheet of names and values for the reading options. One given with the upload wins."""
    settings: dict[str, str] = {}
    for row in table.rows:
        column = row.first_filled()
        name, value = text_of(row.cells[column]), text_of(row.cell(column + 1))
        if not value or (folded(value) in _SETTINGS_HEADINGS and folded(name) not in _SETTINGS):
            continue
        if (option := _SETTINGS.get(folded(name)) or _by_words(name)) is None:
            detail = f"{quoted(name)} is not a setting; they are {', '.join(_SETTINGS.values())}"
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
    return sure_field(name, SETTINGS) if heading_of(name).unit == NO_UNIT else None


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
    for option, parse in (("available_from", partial(point, values)), ("initial_family", text_of)):
        if text := getattr(options, option):
            value = values.read(parse, text, *where_set(option, values.intake, "/instance/machine"))
            for line in machines_in(instance) if value is not None else ():
                if not (is_fallback and option in line):
                    line[option] = value
    unit, is_named = values.units.instance, values.has_converted or "cost_per" in instance
    if unit and (is_named or options.time_unit or options.origin or unit != values.units.bare):
        instance["time_unit"] = unit


def machines_in(instance: dict[str, Any]) -> list[dict[str, Any]]:
    """The lines, or the one machine. What is malformed is left for the model to refuse."""
    lines = instance["machines"] if instance.get("machines") else [instance.setdefault("machine", {})]
    return [line for line in lines if isinstance(line, dict)] if isinstance(lines, list) else []


def where_set(option: str, intake: Intake, holder: str = "/instance") -> tuple[str, str]:
    return intake.places.values.get(f"/{option}", f"The option {option}"), f"{holder}/{option}"
