"""Decides what the numbers count in that name no unit, and which unit the instance may count in."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from functools import partial

from duewindow.model.faults import quoted
from duewindow.model.values.timestamps import SECONDS_IN
from duewindow.reading.cells.contents import Content
from duewindow.reading.cells.dates import date_readings
from duewindow.reading.cells.spans import span_parts
from duewindow.reading.cells.units import DATE, SECONDS
from duewindow.reading.columns.asking import ask_for_unit
from duewindow.reading.columns.layout import Column, Layout
from duewindow.reading.columns.meanings.fields import Scale
from duewindow.reading.columns.units.finding import lacks_unit
from duewindow.reading.columns.units.numbered_dates import might_be_dates
from duewindow.reading.options import ReadingOptions
from duewindow.reading.source import Intake
from duewindow.reading.table import text_of
from duewindow.reading.values.durations import number_unit
from duewindow.reading.values.reader import TimeUnits

_COARSE_TO_FINE = ("hour", "minute", "second")
_PACES = ("rate", "cycle_time")


def units_to_try(layouts: list[Layout], options: ReadingOptions, intake: Intake) -> list[TimeUnits]:
    """The tables' own unit, and then each finer one. The layout of the jobs comes first."""
    source = None if options.time_unit else next(_stated(layouts), None)
    bare = options.time_unit or (number_unit(source.unit) if source else None)
    unitless = [(layout, column) for layout in layouts for column in _timed(layout) if lacks_unit(column)]
    usual = _UsualUnit(bare, source, layouts[0].of("processing_time"), options, intake)
    for layout, column in unitless:
        usual.question(layout, column)
    scales = {layout.scale_of(column) for layout, column in unitless}
    has_durations = layouts[0].of("processing_time") or layouts[0].of("quantity")  # A plan's book need not.
    if bare is None and (
        scales & {Scale.SPAN, Scale.POINT} or (intake.plan and scales and not has_durations)
    ):
        return [TimeUnits(None, None)]
    first = bare or "minute"
    finer = _COARSE_TO_FINE[_COARSE_TO_FINE.index(first) + 1 :] if first in SECONDS_IN else _COARSE_TO_FINE
    needs_name = intake.plan and intake.plan.instance.time_unit  # to be converted to the plan's
    units = finer if needs_name and first not in SECONDS_IN else (first, *finer)
    return [TimeUnits(bare, unit, can_be_finer=unit != "second") for unit in units]


def _timed(layout: Layout) -> list[Column]:
    return layout.with_scale(Scale.SPAN, Scale.POINT, Scale.COST_RATE, Scale.RATE)


def _stated(layouts: list[Layout]) -> Iterator[Column]:
    """The columns whose unit may stand for all the others, the jobs' durations first."""
    if (runs := layouts[0].of("processing_time")) is None:
        return
    if runs.unit.time:
        yield runs
    # Beside dates, a cost per day says little about durations.
    has_dates = any(Content.DATE in column.holds for column in layouts[0].with_scale(Scale.POINT))
    for column in (column for layout in layouts for column in _timed(layout) if column.field not in _PACES):
        if number_unit(column.unit) in (SECONDS_IN if has_dates else SECONDS):
            yield column


@dataclass(frozen=True)
class _UsualUnit:
    """The unit of columns that name none. Asks where something speaks against it, or it is borrowed."""

    name: str | None
    source: Column | None  # None where the option time_unit gives it
    runs: Column | None  # the jobs' durations
    options: ReadingOptions
    intake: Intake

    def question(self, layout: Layout, column: Column) -> None:
        ask, scale = partial(ask_for_unit, layout, column, intake=self.intake), layout.scale_of(column)
        in_cells = {unit for cell in column.samples for _, unit in span_parts(text_of(cell))}
        if column.field in _PACES:
            ask("names no unit of time")
        elif scale is Scale.COST_RATE:
            self._question_cost(layout, column)
        elif scale is Scale.POINT and might_be_dates(column, _day_of(self.options.origin)):
            why = "holds numbers that may be dates which have lost their format"
            ask(why, required=bool(self.name or self.options.origin), proposal=DATE)
        elif dispute := self._dispute():
            ask(dispute)
        elif self.name and in_cells - {self.name}:
            ask(f"names a unit in some cells; the rest are read as {self.name}s", required=False)
        elif self.source and (scale is Scale.SPAN or self._is_far_fetched()):
            ask(
                f"names no unit, and is read in {self.name}s, as {quoted(self.source.heading)} is",
                required=False,
            )

    def _question_cost(self, layout: Layout, column: Column) -> None:
        if self.options.cost_per:
            return
        ask, costs = (
            partial(ask_for_unit, layout, column, intake=self.intake),
            layout.with_scale(Scale.COST_RATE),
        )
        others = [each for each in costs if each.unit.time not in (None, self.name)]
        if others or column.unit.measure:
            why = f", while {quoted(others[0].heading)} is per {others[0].unit.time}" if others else ""
            ask(f"does not say for how much time it is paid{why}")
        elif (dispute := self._dispute()) or (self._is_far_fetched() and self.source not in costs):
            ask(f"{dispute or 'names no unit'}, so it is read as a cost per {self.name}", required=False)

    def _dispute(self) -> str:
        if self.runs is None or (unit := number_unit(self.runs.unit)) in (None, self.name):
            return ""
        return f"names no unit, and {quoted(self.runs.heading)} is in {unit}s but time_unit in {self.name}s"

    def _is_far_fetched(self) -> bool:
        """Whether the unit is not that of the durations, and no warning about those says so already."""
        return self.source not in (None, self.runs) and not (self.runs and lacks_unit(self.runs))


def _day_of(origin: str | None) -> date | None:
    return next(iter(date_readings(origin or "").values()), None)
