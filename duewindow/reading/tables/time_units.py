"""Decides what the numbers count in that name no unit, and which unit the instance may count in."""

from collections.abc import Iterator
from datetime import date

from duewindow.model.faults import quoted
from duewindow.model.timestamps import SECONDS_IN
from duewindow.reading.cells.dates import date_readings
from duewindow.reading.cells.kinds import Kind
from duewindow.reading.cells.spans import span_parts
from duewindow.reading.cells.units import DATE, SECONDS, SHIFT
from duewindow.reading.columns.asking import ask_for_unit
from duewindow.reading.columns.column_units import lacks_unit
from duewindow.reading.columns.fields import Scale
from duewindow.reading.columns.layout import Column, Layout
from duewindow.reading.columns.numbered_dates import might_be_dates
from duewindow.reading.options import ReadingOptions
from duewindow.reading.source import Draft
from duewindow.reading.table import text_of
from duewindow.reading.values.durations import number_unit
from duewindow.reading.values.reader import TimeUnits

_COARSE_TO_FINE = ("hour", "minute", "second")
_PACES = ("rate", "cycle_time")


def units_to_try(layouts: list[Layout], options: ReadingOptions, draft: Draft) -> list[TimeUnits]:
    """The tables' own unit, and then each finer one. The layout of the jobs comes first."""
    source = None if options.time_unit else next(_stated(layouts), None)
    bare = options.time_unit or (number_unit(source.unit) if source else None)
    unitless = [(layout, column) for layout in layouts for column in _timed(layout) if lacks_unit(column)]
    for layout, column in unitless:
        _question_unit(layouts[0], layout, column, bare, source, options, draft)
    if bare is None and any(
        layout.scale_of(column) in (Scale.SPAN, Scale.POINT) for layout, column in unitless
    ):
        return [TimeUnits(None, None)]
    first = bare or "minute"
    finer = _COARSE_TO_FINE[_COARSE_TO_FINE.index(first) + 1 :] if first in SECONDS_IN else _COARSE_TO_FINE
    return [TimeUnits(bare, unit, can_be_finer=unit != "second") for unit in (first, *finer)]


def _timed(layout: Layout) -> list[Column]:
    return layout.with_scale(Scale.SPAN, Scale.POINT, Scale.COST_RATE, Scale.RATE)


def _stated(layouts: list[Layout]) -> Iterator[Column]:
    """The columns whose unit may stand for all the others. A cost per day says little about durations."""
    has_dates = any(Kind.DATE in column.holds for column in layouts[0].with_scale(Scale.POINT))
    is_timed = layouts[0].of("processing_time") is not None
    for layout in layouts:
        for column in sorted(_timed(layout), key=lambda column: column.field != "processing_time"):
            unit = number_unit(column.unit)
            if (column.field == "processing_time" and unit in (*SECONDS, SHIFT)) or (
                is_timed and column.field not in _PACES and unit in (SECONDS_IN if has_dates else SECONDS)
            ):
                yield column


def _question_unit(
    jobs: Layout,
    layout: Layout,
    column: Column,
    bare: str | None,
    source: Column | None,
    options: ReadingOptions,
    draft: Draft,
) -> None:
    """Asks where something speaks against a column's usual unit, and warns where that is borrowed."""
    scale, runs = layout.scale_of(column), jobs.of("processing_time")
    run_unit = number_unit(runs.unit) if runs else None
    against = (
        f"names no unit, and {quoted(runs.heading)} is in {run_unit}s but time_unit in {bare}s"
        if runs
        else ""
    )
    is_disputed = run_unit is not None and run_unit != bare
    if column.field in _PACES:
        ask_for_unit(layout, column, "names no unit of time", draft)
    elif scale is Scale.COST_RATE:
        _question_cost(layout, column, bare, against if is_disputed else "", options, draft)
    elif scale is Scale.POINT and might_be_dates(column, _day_of(options.origin)):
        why = "holds numbers that may be dates which have lost their format"
        ask_for_unit(layout, column, why, draft, required=bool(bare or options.origin), proposal=DATE)
    elif is_disputed:
        ask_for_unit(layout, column, against, draft)
    elif bare and any(unit != bare for cell in column.samples for _, unit in span_parts(text_of(cell))):
        ask_for_unit(
            layout, column, f"names a unit in some cells; the rest are read as {bare}s", draft, required=False
        )
    elif source and (scale is Scale.SPAN or not (source is runs or (runs and lacks_unit(runs)))):
        why = f"names no unit, and is read in {bare}s, as {quoted(source.heading)} is"
        ask_for_unit(layout, column, why, draft, required=False)


def _question_cost(
    layout: Layout, column: Column, bare: str | None, against: str, options: ReadingOptions, draft: Draft
) -> None:
    if options.cost_per:
        return
    others = [each for each in layout.with_scale(Scale.COST_RATE) if each.unit.time not in (None, bare)]
    if others or column.unit.measure:
        why = f", while {quoted(others[0].heading)} is per {others[0].unit.time}" if others else ""
        ask_for_unit(layout, column, f"does not say for how much time it is paid{why}", draft)
    elif against:
        ask_for_unit(layout, column, f"{against}, so it is read as a cost per {bare}", draft, required=False)


def _day_of(origin: str | None) -> date | None:
    return next(iter(date_readings(origin or "").values()), None)
