"""What holds for the whole line: its downtime, its clock and its state at the start."""

from duewindow.model import InvalidInput
from duewindow.model.faults import quoted
from duewindow.model.limits import MAX_STOPS
from duewindow.reading.cells.values import Values
from duewindow.reading.grid.table import Table, folded, place, text_of
from duewindow.reading.options import ReadingOptions, parse_options
from duewindow.reading.source import Draft, refusal
from duewindow.reading.tables.headings import find_header, read_header
from duewindow.reading.tables.vocabulary import DOWNTIME_COLUMNS

_SETTINGS = {folded(name): name for name in ReadingOptions.model_fields}
_SETTINGS_HEADINGS = {"value", "valor"}


def read_settings(table: Table, given: ReadingOptions, draft: Draft) -> ReadingOptions:
    """A sheet of names and values for the reading options. One given with the upload wins."""
    settings = given.model_dump(exclude_unset=True)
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
        return parse_options(settings)
    except InvalidInput as error:
        raise InvalidInput([draft.places.locate(fault) for fault in error.faults]) from None


def read_downtime(table: Table, values: Values) -> None:
    first = find_header(table, DOWNTIME_COLUMNS, 2)
    if first is None:
        raise refusal(table.name, "found no header row; downtime has the columns start and end")
    header = read_header(table, first, DOWNTIME_COLUMNS)
    rows = table.all_rows(MAX_STOPS)
    values.note_units(header, table.pointer)
    values.survey(table, (header.cell(row, field) for row in rows for field in header.columns))
    parsers = dict.fromkeys(header.columns, values.point)
    if rows:
        values.draft.instance.setdefault("machine", {})["downtime"] = [
            values.read_fields(parsers, header, row, f"/instance/machine/downtime/{index}")
            for index, row in enumerate(rows)
        ]


def apply_options(values: Values) -> None:
    """Puts the options that are fields of an instance into it, whatever the file's format."""
    options, draft = values.options, values.draft
    if not isinstance(draft.request["instance"], dict):
        return
    if options.name:
        draft.instance["name"] = options.name
    if options.time_unit or (options.origin and values.time_unit):
        draft.instance["time_unit"] = values.time_unit
    elif isinstance(own_unit := draft.instance.get("time_unit"), str):
        values.time_unit = own_unit
    for option, pointer, parse in (
        ("origin", "/instance/origin", values.origin),
        ("available_from", "/instance/machine/available_from", values.point),
        ("initial_family", "/instance/machine/initial_family", text_of),
    ):
        if text := getattr(options, option):
            where = draft.places.values[pointer] = draft.places.values.get(
                f"/{option}", f"The option {option}"
            )
            holder = draft.instance if option == "origin" else draft.instance.setdefault("machine", {})
            if (value := values.read(parse, text, where, pointer)) is not None and isinstance(holder, dict):
                holder[option] = value
