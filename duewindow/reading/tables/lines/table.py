"""Each line's own fields: from its row in the table of lines, and from the rows of the other tables."""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from functools import partial
from typing import Any

from duewindow.model.faults import quoted
from duewindow.model.plant.line import SETUP_FIELDS
from duewindow.model.values.decimals import MILLION, unscaled
from duewindow.reading.cells.numbers import fraction
from duewindow.reading.columns.attributes import column_for
from duewindow.reading.columns.layout import Layout
from duewindow.reading.model_fields import LINE_FIELDS
from duewindow.reading.source import Intake, Places
from duewindow.reading.table import Row, text_of
from duewindow.reading.tables.cost_rates import CostRates
from duewindow.reading.tables.lines.choice import Lines
from duewindow.reading.tables.plain_fields import read_plain_fields
from duewindow.reading.tables.rows import RowReader
from duewindow.reading.values.durations import scaled
from duewindow.reading.values.reader import Values, attribute_value

_LOWEST_SHARE = Fraction(1, 20)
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
        if attributes := reader.attributes(row, f"{pointer}/initial_attributes"):
            line["initial_attributes"] = attributes
        if (share := reader.share(row, "efficiency", f"{pointer}/efficiency")) is None:
            return
        if share < _LOWEST_SHARE:
            intake.fault(
                reader.place(row, "efficiency"), pointer, "expected an efficiency such as 85% or 0.85"
            )
        else:
            intake.places.values[f"{pointer}/table_efficiency"] = reader.place(row, "efficiency")
            line["table_efficiency"] = unscaled(math.ceil(share * MILLION), MILLION)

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
        elif any(row.cell(each.index) != "" for each in layout.columns if each.field not in (None, "line")):
            read_line(row, intake.instance.setdefault("machine", {}), "/instance/machine")
        seen.add(name)


def read_initial_attributes(jobs: Layout, values: Values) -> None:
    """The option holds for each line that the table of lines leaves open."""
    intake, where = values.intake, "The option initial_attributes"
    for text, cell in values.options.initial_attributes.items():
        column = column_for(jobs, text, values.options)
        if not (name := column and column.attribute):
            intake.fault(where, "/initial_attributes", f"the jobs have no attribute {quoted(text)}")
        elif (
            value := values.read(partial(attribute_value, values, name), cell, where, f"/{name}")
        ) is not None:
            for line in intake.instance.get("machines") or [intake.instance.setdefault("machine", {})]:
                line.setdefault("initial_attributes", {}).setdefault(name, value)


def apply_efficiencies(jobs: Layout, values: Values) -> None:
    """A job's own duration stays that of a line at 100%, unless there is only one line."""
    instance, plan = values.intake.instance, values.intake.plan
    if plan:
        given = {line.id: line.machine.table_efficiency for line in plan.instance.lines}
    else:
        lines = instance.get("machines") or [instance.get("machine", {})]
        given = {line.get("id"): line.get("table_efficiency") for line in lines}
    if not (shares := {line: fraction(share) for line, share in given.items() if share and share != 1}):
        return
    values.intake.one_duration.clear()
    # Where the table names no lines, an order of the plan keeps its own, whose durations follow its new one.
    placed = plan.orders if plan and not (jobs.line_columns() or jobs.by_line()) else ()
    for job in (job for job in instance["jobs"] if "processing_time" in job):
        if None in shares:
            job["processing_time"] = scaled(values, job["processing_time"], 1 / shares[None])
            continue
        if job.get("id") in placed:
            continue
        places = job["machines"] = job.get("machines") or [line["id"] for line in instance["machines"]]
        for at, place in enumerate(places):
            own = {"id": place} if isinstance(place, str) else place
            if (share := shares.get(own["id"], Fraction(1))) != 1:
                length = own.get("processing_time", job["processing_time"])
                places[at] = own | {"processing_time": scaled(values, length, 1 / share)}
