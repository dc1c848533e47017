"""Sums up how the tables were read, for a planner to check and correct."""

import hashlib

from duewindow.reading.columns.layout import Column, Layout
from duewindow.reading.columns.meanings.fields import SUBJECTS, UNIT_LABELS, Scale, Subject
from duewindow.reading.columns.units.finding import lacks_unit
from duewindow.reading.interpretation import ColumnReading, FieldChoice, Interpretation
from duewindow.reading.options import ReadingOptions
from duewindow.reading.questions import choices
from duewindow.reading.source import Intake
from duewindow.reading.table import text_of
from duewindow.reading.values.durations import number_unit
from duewindow.reading.values.reader import TimeUnits

_VALUES_SHOWN = 3
_CHARACTERS_SHOWN = 80


def interpretation_of(
    layouts: list[Layout], options: ReadingOptions, units: TimeUnits, intake: Intake
) -> Interpretation:
    headings = sorted(column.heading for layout in layouts[:1] for column in layout.columns)
    columns: dict[str, dict[str, ColumnReading]] = {subject.option: {} for subject in SUBJECTS}
    for layout in layouts:  # Tables of one kind are corrected together, by their headings.
        for column in layout.columns:
            reading = _reading_of(layout, column, options, units, intake)
            columns[layout.subject.option].setdefault(column.heading, reading)
    required_first = sorted(intake.questions, key=lambda question: not question.required)
    # Every member is set, since the API leaves out of a check what is not.
    return Interpretation.model_validate(
        {
            "signature": hashlib.sha256(repr(headings).encode()).hexdigest()[:16],
            **{option: list(own.values()) for option, own in columns.items()},
            "fields": {subject.option: _fields_of(subject) for subject in SUBJECTS},
            "questions": [question.model_dump() for question in required_first],
            "origin": intake.instance.get("origin"),
            "time_zone": options.time_zone,
            "time_unit": units.instance,
            "cost_per": intake.instance.get("cost_per", options.cost_per or units.instance),
            "initial_sequence": intake.request.get("initial_sequence"),
        }
    )


def _reading_of(
    layout: Layout, column: Column, options: ReadingOptions, units: TimeUnits, intake: Intake
) -> ColumnReading:
    about = ("unit", layout.subject.option, column.heading, True)
    is_asked = any((each.kind, each.option, each.column, each.required) == about for each in intake.questions)
    return ColumnReading(
        heading=column.heading,
        field=column.field,
        unit=None if is_asked or not column.field else _unit_of(layout, column, options, units),
        values=[text_of(cell)[:_CHARACTERS_SHOWN] for cell in column.samples[:_VALUES_SHOWN]],
    )


def _unit_of(layout: Layout, column: Column, options: ReadingOptions, units: TimeUnits) -> str | None:
    """Written so that the option takes it back. A cost's unit is the time that it is paid for."""
    scale, unit = layout.scale_of(column), column.unit
    if scale in (Scale.QUANTITY, Scale.MONEY):
        return unit.measure or unit.currency
    if unit.time and unit.per_measure and scale is not Scale.COST_RATE:
        count = f"{unit.per_measure} " if unit.per_measure > 1 else ""
        return f"{number_unit(unit)}/{count}{unit.measure}"
    if unit.time and unit.measure and scale is Scale.RATE:
        return f"{unit.measure}/{unit.time}"
    if scale in (Scale.NONE, Scale.NUMBER) or not lacks_unit(column):
        return unit.time
    return (options.cost_per if scale is Scale.COST_RATE else None) or units.bare


def _fields_of(subject: Subject) -> list[FieldChoice]:
    return [
        FieldChoice(field=name, label=field.label, units=choices(UNIT_LABELS.get(field.scale, {})))
        for name, field in subject.fields.items()
    ]
