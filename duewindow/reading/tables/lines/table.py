"""Each line's own fields: from its row in the table of lines, and from the rows of the other tables."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from duewindow.model.plant.line import SETUP_FIELDS
from duewindow.reading.columns.layout import Layout
from duewindow.reading.model_fields import LINE_FIELDS
from duewindow.reading.source import Intake, Places
from duewindow.reading.table import Row, text_of
from duewindow.reading.tables.cost_rates import CostRates
from duewindow.reading.tables.lines.choice import Lines
from duewindow.reading.tables.plain_fields import read_plain_fields
from duewindow.reading.tables.rows import RowReader
from duewindow.reading.values.reader import Values

_OF_ONE_LINE = re.compile(rf"^/instance(/machine\b|(?=/({'|'.join(SETUP_FIELDS)})\b))")


@contextmanager
def on_line(index: int, intake: Intake) -> Iterator[None]:
    """What is read within, as if there were one line, becomes the calendar or the setups of this line."""

    def moved(pointer: str) -> str:
        return _OF_ONE_LINE.sub(f"/instance/machines/{index}", pointer)

    places, intake.places = intake.places, Places()
    counts = len(intake.faults), len(intake.warnings)
    try:
        yield
    finally:
        own, intake.places = intake.places, places
    places.values |= {moved(pointer): place for pointer, place in own.values.items()}
    places.matrices |= {moved(pointer): place for pointer, place in own.matrices.items()}
    line = intake.instance["machines"][index]
    line |= intake.instance.pop("machine", {})
    line |= {field: intake.instance.pop(field) for field in SETUP_FIELDS if field in intake.instance}
    for notes, count in zip((intake.faults, intake.warnings), counts, strict=True):
        said = {note.detail for note in notes[:count]}  # a row for all lines is read once for each
        fresh = [note for note in notes[count:] if note.detail not in said]
        notes[count:] = [note.at(moved(note.pointer)) for note in fresh]


def read_lines(layout: Layout, rows: list[Row], lines: Lines, values: Values, rates: CostRates) -> None:
    """The table of lines. With one line, its row describes `machine`."""
    intake, reader, seen = values.intake, RowReader(layout, rows, values), set()

    def read_line(row: Row, line: dict[str, Any], pointer: str) -> None:
        intake.places.values[pointer] = reader.place(row)
        read_plain_fields(reader, row, LINE_FIELDS, line, pointer, rates)

    if lines.are_merged and len(rows) > 1:
        intake.warn(layout.place(), "/lines", "all jobs are planned on one line, so this table is not read")
        return
    for row in rows:
        name = text_of(reader.cell(row, "line"))
        if name in seen or not (lines.are_merged or name in lines.names):
            intake.fault(reader.place(row, "line"), "/lines", "each row needs the name of a different line")
        elif lines.are_several:
            index = lines.names.index(name)
            read_line(row, intake.instance["machines"][index], f"/instance/machines/{index}")
        elif any(reader.cell(row, field) != "" for field in layout.subject.fields if field != "line"):
            read_line(row, intake.instance.setdefault("machine", {}), "/instance/machine")
        seen.add(name)
