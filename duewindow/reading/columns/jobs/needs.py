"""Lays out a table of jobs, and sees that it has the columns which an instance needs."""

from functools import partial

from duewindow.model import Limits
from duewindow.reading.answers import EACH
from duewindow.reading.cells.contents import Content, is_nothing
from duewindow.reading.cells.numbers import number_readings, split_unit
from duewindow.reading.columns.asking import (
    ask_about,
    ask_for_column,
    ask_for_field,
    candidates,
    is_obscure,
    likeliest_for,
    unread,
    warn_of_unread,
)
from duewindow.reading.columns.attributes import as_attribute
from duewindow.reading.columns.layout import Column, Layout
from duewindow.reading.columns.meanings.claims import Claim, claim_of
from duewindow.reading.columns.meanings.fields import JOBS, QUANTITY_FIELDS, Scale
from duewindow.reading.columns.meanings.headings import guessed_ideas
from duewindow.reading.columns.shapes import ask_about_labels, shaped, stacked
from duewindow.reading.columns.units.finding import find_units
from duewindow.reading.options import ReadingOptions
from duewindow.reading.source import Intake, refusal
from duewindow.reading.table import Cell, Table, text_of

_ROWS_PER_JOB = 25  # an export may list many more orders than are planned, such as those of other lines
_PROGRESS = ("open_quantity", "done_quantity")
_FOR_DURATIONS = (*QUANTITY_FIELDS, "rate", "cycle_time", "material")


def lay_out_jobs(tables: list[Table], options: ReadingOptions, intake: Intake, limits: Limits) -> Layout:
    """`tables` are the sheets that list jobs."""
    plan, most, layouts = intake.plan, limits.max_jobs * _ROWS_PER_JOB + 200, []
    for table in tables:
        most -= len(rows := table.all_rows(most))
        layouts.append(
            shaped(
                table, rows, JOBS, options.columns, plan.lines if plan else (), plan.orders if plan else ()
            )
        )
    if not (layout := stacked(layouts)).rows:
        raise refusal(tables[0].name, "there are no jobs below the header", "/instance/jobs")
    return layout


def finish_job_columns(layout: Layout, options: ReadingOptions, intake: Intake, *, has_setups: bool) -> None:
    """Drops the columns that are not needed, asks for those that are missing, and finds the units."""
    for column in layout.all_of("attribute"):
        as_attribute(column)
    _doubt_bare_time(layout, options, intake)
    _drop_needless(layout, options, has_setups, has_lines=bool(intake.plan and intake.plan.lines))
    _require_progress(layout, intake)
    ask_about_labels(layout, intake)
    if not layout.of("id"):
        ask_for_column(layout, "id", intake)
    _require_durations(layout, options, intake)
    why = "may change how long the orders take. It counts once it is worked into their durations or rates."
    ask_about(layout, partial(_may_change_durations, layout), why, intake)
    _require_due_dates(layout, options, intake)
    if not intake.faults:
        _require_costs(layout, options, intake)
    _doubt_lone_fee(layout, intake)
    find_units(layout, intake)
    warn_of_unread(layout, "goes into metadata", intake, _harmless(layout))
    for column in layout.attributes().values():
        column.field = column.field or "attribute"


def _has_rates(layout: Layout, options: ReadingOptions) -> bool:
    return bool(options.rate or layout.of("rate") or layout.of("cycle_time"))


def _doubt_bare_time(layout: Layout, options: ReadingOptions, intake: Intake) -> None:
    """Where the durations can be worked out, "Time" is as likely the hour of something."""
    runs = layout.of("processing_time")
    is_bare = (
        runs and not (runs.is_given or runs.line or runs.words.unit.time) and runs.words.ideas == {"time"}
    )
    is_rate_given = any(each.is_given for each in layout.columns if each.field in ("rate", "cycle_time"))
    if runs and is_bare and layout.of("quantity") and _has_rates(layout, options) and not is_rate_given:
        why = "may be the duration, which otherwise follows from the quantity and the rate."
        ask_for_field(layout, runs, why, intake, required=True)


def _may_change_durations(layout: Layout, column: Column) -> bool:
    """As the hours already worked do, or an efficiency beside a rate, or the cavities of a mould."""
    ideas, amounts = column.words.ideas, set(map(_number, column.samples)) - {None}
    if layout.of("processing_time"):
        is_worked = "done" in ideas and column.words.unit.time in ("hour", "minute")
        return is_worked and any(amounts) and not any(map(layout.of, (*_PROGRESS, "done_share")))
    is_factor = "efficiency" in ideas or ("cavity" in ideas and layout.of("cycle_time") is not None)
    return is_factor and bool(amounts - {1, 100})


def _drop_needless(layout: Layout, options: ReadingOptions, has_setups: bool, *, has_lines: bool) -> None:
    """A column that nothing is computed from is shown as what it is: only carried along."""
    has_gaps = any(map(is_nothing, layout.cells("processing_time")))
    has_rates = _has_rates(layout, options)
    needless: list[str] = []
    if layout.by_line():
        needless += [] if layout.of("rate") or layout.of("cycle_time") else _FOR_DURATIONS
    elif not has_gaps and any(
        column.is_given for column in layout.columns if column.field in ("rate", "cycle_time")
    ):
        needless.append("processing_time")
    elif layout.of("processing_time") and not (has_gaps and has_rates):
        needless += _FOR_DURATIONS
    elif layout.of("rate"):
        needless.append("cycle_time")
    is_priced = any(column.words.unit.per_measure for column in layout.with_scale(Scale.COST_RATE))
    if is_priced or any(column.is_given for column in layout.columns if column.field in _PROGRESS):
        needless = [field for field in needless if field != "quantity"]
    by_priority = any(set(costs) - {"*"} for costs in (options.earliness_cost, options.tardiness_cost))
    if (layout.of("tardiness_cost") or options.tardiness_cost) and not by_priority:
        needless.append("priority")
    if has_setups:
        needless.append("setup_time")
    if options.line not in (None, EACH) or len(set(layout.line_cells(layout.rows)) - {""}) < (
        1 if has_lines else 2
    ):
        needless.append("line_cost")
    for column in layout.columns:
        if column.field in needless and (not column.is_given or column.field in ("setup_time", "line_cost")):
            column.claim = column.claim or Claim(0, column.field)
            column.field, column.is_given = None, False


def _require_progress(layout: Layout, intake: Intake) -> None:
    """A column may show orders as partly made. Whether a stated duration is for all or the rest, is open."""
    why = "may show orders as partly made, of which only the rest would be planned."
    for shares in filter(_may_be_per_cent_done, unread(layout)) if not any(map(layout.of, _PROGRESS)) else ():
        shares.claim = Claim(0, "done_share", is_sure=False)
        ask_for_field(layout, shares, why, intake, required=True)
    whole = layout.of("quantity") or likeliest_for(layout, "quantity")
    if whole is None or any(map(layout.of, _PROGRESS)):
        return
    if any(column.is_given and _claimed_by(column) in _PROGRESS for column in layout.columns):
        return
    if (column := likeliest_for(layout, *_PROGRESS)) and column.claim:
        is_open = column.claim.field == "open_quantity"
        pairs = [[_number(row.cell(each.index)) for each in (column, whole)] for row in layout.rows]
        parts = [(part, total) for part, total in pairs if part is not None and total]
        is_partly_made = any(part < total if is_open else part > 0 for part, total in parts)
        if is_partly_made and (column.claim.is_sure or all(part <= total for part, total in parts)):
            ask_for_field(layout, column, why, intake, required=True)


def _may_be_per_cent_done(column: Column) -> bool:
    is_a_share = column.is_a_share and not set(map(text_of, column.samples)) <= {"0", "0%"}
    return is_a_share and not guessed_ideas(column.words).isdisjoint({"done", "end"})


def _claimed_by(column: Column) -> str | None:
    return claim.field if (claim := claim_of(column.words, JOBS, column.holds)) else None


def _number(cell: Cell) -> float | None:
    return min(number_readings(split_unit(text_of(cell))[0]).values(), default=None)


def _doubt_lone_fee(layout: Layout, intake: Intake) -> None:
    """Where no column holds the cost of being late, a fee may be meant as that."""
    fee = layout.of("late_fee")
    if fee and not (fee.is_given or fee.heading == "late_fee" or layout.of("tardiness_cost")):
        ask_for_field(layout, fee, "is read as paid once, however late the job is.", intake, required=False)


def _harmless(layout: Layout) -> list[str]:
    is_computed = not layout.of("processing_time")
    return ["material", "unit", *_PROGRESS, *(() if is_computed else _FOR_DURATIONS)]


def _require_durations(layout: Layout, options: ReadingOptions, intake: Intake) -> None:
    if layout.by_line():
        if (layout.of("rate") or layout.of("cycle_time")) and not layout.of("quantity"):
            ask_for_column(layout, "quantity", intake)
        return
    if layout.of("processing_time") or any(asked.field == "processing_time" for asked in intake.questions):
        return
    has_rates = _has_rates(layout, options)
    if not layout.of("quantity"):
        could_be = likeliest_for(layout, "processing_time", "quantity") or layout.of("rate")
        if _has_no_new_order(layout, intake) and not (could_be or _obscure_for(layout, "processing_time")):
            return
        is_quantity = has_rates or (
            likeliest_for(layout, "quantity") and not likeliest_for(layout, "processing_time")
        )
        ask_for_column(layout, "quantity" if is_quantity else "processing_time", intake)
    elif not has_rates and (column := likeliest_for(layout, "processing_time", "rate", "cycle_time")):
        ask_for_field(layout, column, "may tell how long the jobs take.", intake, required=True)


def _require_due_dates(layout: Layout, options: ReadingOptions, intake: Intake) -> None:
    if layout.of("due_date") or layout.of("window_end"):
        return
    deadlines = [column for column in layout.all_of("deadline") if not column.is_given]
    could_be = [column for column in candidates(layout, "due_date") if Content.DATE in column.holds]
    asked = {question.column for question in intake.questions if question.required}
    could_be += [column for column in _obscure_for(layout, "due_date") if column.heading not in asked]
    has_costs = bool(options.tardiness_cost or layout.of("tardiness_cost") or layout.of("earliness_cost"))
    has_costs = has_costs and not _has_no_new_order(layout, intake)
    if deadlines and not layout.of("window_start"):
        # Many systems say "deadline" for a date that can be missed.
        among = list(dict.fromkeys(deadlines + could_be))
        ask_for_column(layout, "due_date", intake, "no column for due_date, unless the deadline is it", among)
    elif (
        could_be or has_costs or layout.of("window_start") or likeliest_for(layout, "due_date", "window_end")
    ):
        ask_for_column(layout, "window_end" if layout.of("window_start") else "due_date", intake)
    elif not (layout.of("deadline") or intake.plan):
        intake.warn(layout.place(), "/columns", "no column holds due dates, so no job can be early or late")


def _obscure_for(layout: Layout, field: str) -> list[Column]:
    return list(filter(is_obscure, candidates(layout, field)))


def _has_no_new_order(layout: Layout, intake: Intake) -> bool:
    """An order of the plan keeps what the table has no column for."""
    return intake.plan is not None and intake.plan.orders.keys() >= set(map(text_of, layout.cells("id")))


def _require_costs(layout: Layout, options: ReadingOptions, intake: Intake) -> None:
    """A cost that is left out is 0 or is asked for, so no column that may hold it must be passed over."""
    if not (layout.of("due_date") or layout.of("window_end")):
        return
    for field in ("tardiness_cost", "earliness_cost"):
        if layout.of(field) or getattr(options, field):
            continue
        suspects = [column] if (column := likeliest_for(layout, field)) else []
        if layout.of("tardiness_cost") or layout.of("earliness_cost"):
            suspects += [each for each in unread(layout) if is_obscure(each) and Content.NUMBER in each.holds]
        why = f"may be the {JOBS.fields[field].label.lower()}, which no other column holds."
        for column in suspects[:20]:
            ask_for_field(layout, column, why, intake, required=True)
