"""Works out the columns of a table of downtime, of shifts, of lines or of campaigns."""

import re
from collections.abc import Sequence
from dataclasses import replace

from duewindow.model.faults import quoted
from duewindow.model.limits import MAX_STOPS
from duewindow.reading.cells.contents import EMPTY, Content
from duewindow.reading.cells.keywords import BREAK, NO, TOTAL
from duewindow.reading.cells.statuses import is_valid_status
from duewindow.reading.cells.units import words_in
from duewindow.reading.cells.weekdays import weekdays_by_text
from duewindow.reading.columns.asking import (
    ask_about,
    ask_for_column,
    ask_for_field,
    candidates,
    unread,
    warn_of_unread,
)
from duewindow.reading.columns.assignment import apply_choices, heed_statuses, settle_claims, stake_claims
from duewindow.reading.columns.attributes import as_attribute, attribute_named, column_for, name_attributes
from duewindow.reading.columns.header import MAX_TITLE_ROWS, fields_named
from duewindow.reading.columns.layout import Column, Layout
from duewindow.reading.columns.meanings.fields import (
    BREAK_FIELDS,
    CAMPAIGNS,
    DOWNTIME,
    LINES,
    SHIFTS,
    Subject,
)
from duewindow.reading.columns.meanings.headings import guessed_ideas, heading_of, without_ideas
from duewindow.reading.columns.meanings.line_names import line_named
from duewindow.reading.columns.meanings.senses import IDLE_IDEAS
from duewindow.reading.columns.shapes import ask_about_labels, read_labels, shaped
from duewindow.reading.columns.units.finding import find_units
from duewindow.reading.options import ReadingOptions
from duewindow.reading.source import Intake
from duewindow.reading.table import Table, folded, text_of

_CLOCK = re.compile(r"\d[:.h]\d\d|\d ?min")
_INITIAL = frozenset({"first", "start", "source", "setup", "previous"})
_BELOW_LINES = TOTAL | {"average", "avg", "mean", "media", "promedio", "durchschnitt", "mittelwert"}
_REPEATS = frozenset({"daily", "weekly", "monthly", "taglich", "wochentlich", "diario", "semanal", "mensal"})


def calendar_layouts(
    stops: list[Table], shifts: list[Table], lines: Sequence[str], options: ReadingOptions, intake: Intake
) -> list[Layout]:
    layouts: list[Layout] = []
    for subject, tables, layout_of in ((DOWNTIME, stops, _downtime_layout), (SHIFTS, shifts, _shifts_layout)):
        for table in tables:
            is_rival = subject is SHIFTS and any(each.subject is SHIFTS and not each.line for each in layouts)
            if (
                table.is_spare
                and not line_named(table.sheet, lines)
                and (is_rival or not _is_plain(table, subject))
            ):
                intake.warn(table.name, "/file", "this sheet is not read, as it is not clear what it is for")
            else:
                layouts.append(
                    layout_of(replace(table, has_siblings=len(tables) > 1), lines, options, intake)
                )
    return layouts


def _downtime_layout(table: Table, lines: Sequence[str], options: ReadingOptions, intake: Intake) -> Layout:
    """Stops have a start and an end or a duration, or are whole days. They may come every week."""
    layout = _assigned(table, DOWNTIME, lines, options, intake)
    _assign_weekdays(layout, intake)
    has_times = any(map(layout.of, ("start", "end", "duration"))) or candidates(layout, "start")
    if layout.rows and (has_times or not any(map(layout.of, ("date", "days", "day")))):
        if not layout.of("start"):
            ask_for_column(layout, "start", intake)
        if not (layout.of("end") or layout.of("duration")):
            ask_for_column(layout, "end", intake)
    ask_about(
        layout, _repeats, "may make stops repeat, which takes a row with their weekdays and hours.", intake
    )
    ask_about(layout, _may_lift_a_stop, "may show that some stops do not close the line.", intake)
    return _finished(layout, intake)


def _shifts_layout(table: Table, lines: Sequence[str], options: ReadingOptions, intake: Intake) -> Layout:
    """Shifts have a start and an end, on days of the week or on dates, and may have breaks."""
    layout = _assigned(table, SHIFTS, lines, options, intake)
    for column in unread(layout):
        if (
            column.claim
            and column.claim.field in BREAK_FIELDS
            and all(map(str.isdigit, column.words.strange))
        ):
            column.field = column.claim.field
    if not layout.of("break_start") or layout.of("break_end"):
        for column in layout.all_of("break_length"):
            column.field, column.is_given = None, bool(layout.of("break_end"))
    if len(layout.all_of("break_start")) != len(layout.all_of("break_end") or layout.all_of("break_length")):
        detail = "each break needs a column for its start, and one for its end or its length"
        intake.fault(layout.place(), "/shift_columns", detail)
    _assign_weekdays(layout, intake)
    for field in ("start", "end") if layout.rows else ():
        if not layout.of(field):
            ask_for_column(layout, field, intake)
    if not intake.faults:
        why = "may close the line within a shift. A break counts once it has a start and an end."
        ask_about(layout, _may_be_a_break, why, intake)
    return _finished(layout, intake)


def lines_layout(table: Table, options: ReadingOptions, intake: Intake) -> Layout:
    """Lines have a name, and may have nothing else. `finish_line_columns` follows once the jobs are known."""
    layout = _assigned(table, LINES, (), options, intake)
    if layout.rows and not layout.of("line"):
        ask_for_column(layout, "line", intake)
    if len(layout.rows) > 1 and folded(name := layout.cells("line")[-1]) in _BELOW_LINES:
        detail = f"{quoted(name)} is taken for a summary, not a line"
        intake.warn(layout.place(layout.rows.pop()), "/lines", detail)
    return layout


def finish_line_columns(layout: Layout, jobs: Layout, options: ReadingOptions, intake: Intake) -> None:
    for column in layout.columns:
        name = without_ideas(column.heading, _INITIAL)
        own = column_for(jobs, name, options) if name else None
        if column.field == "initial_family" and not jobs.of("family"):
            own = own or next((each for each in jobs.attributes().values() if _share(each, column)), None)
        if own and column.field == "attribute":
            column.attribute = as_attribute(own)
        elif column.field == "attribute":
            column.attribute = attribute_named(jobs, name or column.heading, layout.place(), options, intake)
        elif (
            own and own.attribute and own.field != "family" and column.field != "line" and not column.is_given
        ):
            if column.words.ideas & _INITIAL or Content.NUMBER not in column.holds:
                column.field, column.attribute = "attribute", own.attribute
            else:
                why = f"may be the {own.attribute} that a line is set up for, or the most that it can take."
                ask_for_field(layout, column, why, intake, required=True)
    ask_about(layout, _may_set_the_pace, "may make the lines differ in speed or in their limits.", intake)
    _finished(layout, intake)


def campaigns_layout(
    table: Table, jobs: Layout, lines: Sequence[str], options: ReadingOptions, intake: Intake
) -> Layout:
    """A limit is a row that names what it adds up, or a column such as "Max tonnes"."""
    layout = _assigned(table, CAMPAIGNS, lines, options, intake)
    time, units = layout.of("reset_time"), layout.of("limit_unit")
    if time and units and units.index == time.index + 1 and not units.is_given:
        units.field = "unit"
    for column in layout.columns if not layout.of("of") else ():
        for field, idea in (("used", "used"), ("max", "limit")):
            is_named = idea in column.words.ideas and not (column.is_given or column.field in ("used", "max"))
            if is_named and column.holds & (Content.NUMBER | Content.CLOCK):
                column.field = field
    if layout.of("of") and not layout.of("max") and layout.rows:
        ask_for_column(layout, "max", intake)
    for column in (*layout.all_of("max"), *layout.all_of("used")) if not layout.of("of") else ():
        if name := without_ideas(column.heading, {"limit", "used", "campaign", "source"}):
            column.attribute = attribute_named(jobs, name, layout.place(None, column), options, intake)
        elif column.holds and (column.field == "max" or len(layout.all_of("max")) > 1):
            ask_for_column(layout, "of", intake)
    for field in ("of", "while_same"):
        name_attributes(layout, field, jobs, options, intake)
    ask_about(layout, lambda each: not each.words.ideas & IDLE_IDEAS, "may belong to the campaigns.", intake)
    return _finished(layout, intake)


def _is_plain(table: Table, subject: Subject) -> bool:
    """As a sheet "Holidays 2027" is, and "Maintenance of forklifts" is not."""
    words = heading_of(table.sheet)
    is_plain = all(map(str.isdigit, words.strange)) and not words.ideas & IDLE_IDEAS
    return is_plain and any(fields_named(row, subject) for row in table.first_rows(5))


def _assigned(
    table: Table, subject: Subject, lines: Sequence[str], options: ReadingOptions, intake: Intake
) -> Layout:
    rows, choices = table.all_rows(MAX_STOPS + MAX_TITLE_ROWS), getattr(options, subject.option)
    layout = shaped(table, rows, subject, choices, lines)
    apply_choices(layout, choices, intake)
    stake_claims(layout)
    read_labels(layout, lines)
    heed_statuses(layout)
    settle_claims(layout, intake)
    if table.is_spare:
        layout.line = line_named(table.sheet, lines)
    for column in unread(layout) if not layout.of("line") else ():
        if Content.TEXT in column.holds and set(map(text_of, column.samples)) <= set(lines):
            column.field = "line"
            break
    return layout


def _assign_weekdays(layout: Layout, intake: Intake) -> None:
    weekdays = weekdays_by_text(column.heading for column in layout.columns)
    for column in layout.columns:
        is_ticked = Content.FLAG in column.holds or not column.holds
        if column.heading in weekdays and is_ticked and not column.is_given:
            column.field = "day"
    for column in unread(layout):
        texts = set(map(text_of, column.samples))
        is_called_days = column.words.unit.time == "day" and Content.TEXT in column.holds
        if not layout.of("days") and (is_called_days or len(weekdays_by_text(texts)) * 2 > len(texts)):
            column.field = "days"
    holds = start.holds if (start := layout.of("start")) else EMPTY
    # A stop may start at a number, which counts from time 0.
    needs_days = holds and Content.DATE not in holds if layout.subject is SHIFTS else holds == Content.CLOCK
    is_daily = layout.subject is DOWNTIME and not BREAK.isdisjoint(words_in(layout.table.sheet))
    if needs_days and not (is_daily or any(map(layout.of, ("date", "days", "day")))):
        ask_for_column(layout, "days", intake)


def _repeats(column: Column) -> bool:
    return "repeat" in guessed_ideas(column.words) or not _REPEATS.isdisjoint(map(folded, column.samples))


def _may_lift_a_stop(column: Column) -> bool:
    """As a no under "Confirmed" does, or what is left of the line's capacity."""
    if Content.FLAG in column.holds and not NO.isdisjoint(map(folded, column.samples)):
        return bool(is_valid_status(column.heading)) and "planned" not in column.words.ideas
    return column.is_a_share and "done" not in column.words.ideas


def _may_be_a_break(column: Column) -> bool:
    is_a_length = column.words.is_known and (
        column.words.unit.time or column.words.ideas & {"duration", "time"}
    )
    notes = [words_in(cell) for cell in column.samples if isinstance(cell, str) and _CLOCK.search(cell)]
    is_noted = any(not BREAK.isdisjoint(words) for words in notes)
    return (
        is_noted
        or "pause" in guessed_ideas(column.words)
        or (Content.CLOCK in column.holds and not is_a_length)
    )


def _may_set_the_pace(column: Column) -> bool:
    ideas, is_a_share = guessed_ideas(column.words), column.is_a_share
    differs = len(column.samples) > 1 and (Content.NUMBER in column.holds or is_a_share)
    is_a_factor = re.search("fa[ck]?tor", folded(column.heading))
    return bool(ideas & {"efficiency", "reset", "campaign"}) or (
        differs
        and bool("rate" in ideas or column.words.unit.per_time or is_a_share or is_a_factor)
        and "cost" not in ideas
        and not column.words.unit.currency
    )


def _share(one: Column, other: Column) -> bool:
    return not set(map(text_of, one.samples)).isdisjoint(map(text_of, other.samples))


def _finished(layout: Layout, intake: Intake) -> Layout:
    ask_about_labels(layout, intake)
    find_units(layout, intake)
    warn_of_unread(layout, "is not read", intake, ["duration"])
    return layout
