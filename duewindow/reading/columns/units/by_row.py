"""Columns that give each row its own unit, as SAP's lists have one after every figure."""

from duewindow.model.faults import listing, quoted
from duewindow.reading.cells.contents import is_bare_number, is_nothing
from duewindow.reading.cells.units import PER, Unit, unit_named, words_in
from duewindow.reading.columns.asking import ask_for_unit, likeliest_for
from duewindow.reading.columns.layout import Column, Layout
from duewindow.reading.columns.meanings.fields import Scale
from duewindow.reading.source import Intake
from duewindow.reading.table import text_of

_PERIOD_WORDS = PER | {"cost", "rate"}


def link_unit_columns(layout: Layout, measured: list[Column], intake: Intake) -> None:
    """`measured` are the columns that may take their unit from one."""
    by_index = {column.index: column for column in measured}
    for column in layout.columns:
        before = by_index.get(column.index - 1)
        texts = [text_of(cell) for cell in column.samples if not is_nothing(cell)]
        if not texts or not (column.field == "unit" or _shows_units(column, texts, before is not None)):
            continue
        units = {text: unit_named(text) for text in texts}
        scales = _scales_served(layout, column, [unit for unit in units.values() if unit], before)
        served = _served(column, [each for each in measured if layout.scale_of(each) in scales])
        strangers = [
            quoted(text) for text, unit in units.items() if Scale.SPAN in scales and not _is_time(unit)
        ]
        column.field = "unit" if served and not strangers else None
        if column.field:
            _link(column, served, set(units.values()), is_span=Scale.SPAN in scales)
            if Scale.SPAN in scales and not served[0].unit.time and _has_gaps(layout, served[0], column):
                why = f"counts in time_unit where {quoted(column.heading)} is blank"
                ask_for_unit(layout, served[0], why, intake, required=False)
        elif served and not served[0].unit.time:
            why = f"has {listing(strangers, most=5)} beside it, which is no known unit of time"
            ask_for_unit(
                layout, served[0], why, intake, required=served[0] is before or len(strangers) < len(units)
            )


def _served(units: Column, fitting: list[Column]) -> list[Column]:
    """The nearest column that the units fit, by preference before them, and any that has no unit yet."""
    about = units.words.ideas & {"setup", "run"}
    fitting = [column for column in fitting if about <= column.words.ideas] or fitting
    fitting.sort(key=lambda column: (column.index > units.index, abs(units.index - column.index)))
    return fitting[:1] + [column for column in fitting[1:] if not (column.unit.time or column.unit_column)]


def _link(column: Column, served: list[Column], units: set[Unit | None], *, is_span: bool) -> None:
    only = next(iter(units)) if len(units) == 1 else None
    for each in served:
        each.unit_column = column
        if only:
            each.unit = (only.as_span() if is_span else only).filled_from(each.unit)


def _has_gaps(layout: Layout, column: Column, units: Column) -> bool:
    cells = (row.cell(column.index) for row in layout.rows if is_nothing(row.cell(units.index)))
    return any(is_bare_number(cell) and text_of(cell) != "0" for cell in cells)


def _scales_served(
    layout: Layout, column: Column, known: list[Unit], before: Column | None
) -> tuple[Scale, ...]:
    scale_before = layout.scale_of(before) if before else None
    if any(unit.currency for unit in known):
        return (Scale.COST_RATE, Scale.MONEY)
    if any(unit.per_time for unit in known):
        return (Scale.RATE,)
    if any(unit.time for unit in known):
        is_period = not _PERIOD_WORDS.isdisjoint([*words_in(column.heading), *column.words.ideas])
        spans_have_units = all(span.unit.time or span.unit_column for span in layout.with_scale(Scale.SPAN))
        if scale_before in (Scale.COST_RATE, Scale.RATE) and (is_period or spans_have_units):
            return (scale_before,)
        return (Scale.SPAN,)
    has_quantity = layout.of("quantity") or likeliest_for(layout, "quantity")
    is_after_span = scale_before is Scale.SPAN and all(map(_is_time, known))
    return (Scale.SPAN,) if is_after_span or not (known or has_quantity) else (Scale.QUANTITY,)


def _shows_units(column: Column, texts: list[str], follows_numbers: bool) -> bool:
    """Whatever its heading, a column of HOURS and MIN holds units. One of S, M and L may hold sizes."""
    if column.field or column.is_given:
        return False
    if column.claim and column.claim.field == "unit":
        return True
    units = list(map(unit_named, texts))
    if not all(units):
        return False
    is_plain = all(map(_is_time, units)) and any(len(text) > 1 or text in "hH" for text in texts)
    return follows_numbers and (is_plain or not column.words.ideas)


def _is_time(unit: Unit | None) -> bool:
    return bool(unit and unit.as_span().time)


def has_unit_by_row(column: Column) -> bool:
    samples = column.unit_column.samples if column.unit_column else []
    return any(_is_time(unit_named(text_of(cell))) for cell in samples)
