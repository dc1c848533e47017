"""The options that hold for the whole plan: from the sheet of settings, and on into the instance."""

from datetime import datetime
from functools import partial

from duewindow.model import InvalidInput
from duewindow.model.faults import quoted
from duewindow.reading.cells.units import DATE, Unit
from duewindow.reading.options import ReadingOptions, parse_options
from duewindow.reading.source import Draft, refusal
from duewindow.reading.table import Cell, Table, folded, place, text_of
from duewindow.reading.values.instants import local_date, point, timestamp
from duewindow.reading.values.reader import Values

_SETTINGS = {folded(name): name for name in ReadingOptions.model_fields}
_SETTINGS_HEADINGS = {"value", "valor", "wert"}


def read_settings(table: Table, given: ReadingOptions, draft: Draft) -> ReadingOptions:
    """A sheet of names and values for the reading options. One given with the upload wins."""
    settings: dict[str, str] = {}
    for row in table.rows:
        column = row.first_filled()
        name, value = text_of(row.cells[column]), text_of(row.cell(column + 1))
        if not value or (folded(value) in _SETTINGS_HEADINGS and folded(name) not in _SETTINGS):
            continue
        if (option := _SETTINGS.get(folded(name))) is None:
            detail = f"{quoted(name)} is not a setting; they are {', '.join(_SETTINGS.values())}"
            raise refusal(place(table.name, row.number, column), detail)
        if option not in given.model_fields_set:
            if option in settings:
                raise refusal(place(table.name, row.number, column), f"{option} is set twice")
            settings[option] = value
            draft.places.values[f"/{option}"] = place(table.name, row.number, column + 1)
    try:
        on_sheet = parse_options(settings)
    except InvalidInput as error:
        raise InvalidInput([draft.places.locate(fault) for fault in error.faults]) from None
    return given.model_copy(update={option: getattr(on_sheet, option) for option in settings})


def apply_origin(values: Values) -> None:
    def parse(cell: Cell) -> str:
        return timestamp(values, local_date(values, cell, Unit(DATE)))

    if (text := values.options.origin) and (
        origin := values.read(parse, text, *_where("origin", values.draft))
    ):
        values.draft.instance["origin"] = origin
        values.origin = datetime.fromisoformat(origin)


def apply_options(values: Values) -> None:
    """Puts the other options that are fields of an instance into it, whatever the file's format."""
    options, instance = values.options, values.draft.instance
    if options.name:
        instance["name"] = options.name
    if options.time_zone and "origin" in instance:
        instance["time_zone"] = options.time_zone
    for option, parse in (("available_from", partial(point, values)), ("initial_family", text_of)):
        if text := getattr(options, option):
            value = values.read(parse, text, *_where(option, values.draft, "/instance/machine"))
            if value is not None and isinstance(machine := instance.setdefault("machine", {}), dict):
                machine[option] = value
    unit, is_named = values.units.instance, values.has_converted or "cost_per" in instance
    if unit and (is_named or options.time_unit or options.origin or unit != values.units.bare):
        instance["time_unit"] = unit


def _where(option: str, draft: Draft, holder: str = "/instance") -> tuple[str, str]:
    return draft.places.values.get(f"/{option}", f"The option {option}"), f"{holder}/{option}"
