"""Reads a planner's tables in two steps: first what every column holds, and then the rows."""

from collections import defaultdict
from copy import deepcopy
from functools import partial
from itertools import compress
from typing import NamedTuple

from duewindow.model import Limits
from duewindow.reading.columns.jobs.by_plan import adopt_plans_attributes, adopt_plans_columns
from duewindow.reading.columns.jobs.claims import assign_job_columns
from duewindow.reading.columns.jobs.needs import finish_job_columns, lay_out_jobs
from duewindow.reading.columns.layout import Layout
from duewindow.reading.columns.meanings.fields import LINES, SETUPS
from duewindow.reading.columns.setups.blocks import adopt_columns, blocks_in, lay_out_blocks
from duewindow.reading.columns.setups.matrix import MatrixLayout
from duewindow.reading.columns.setups.shape import holds_setups
from duewindow.reading.columns.side_tables import (
    calendar_layouts,
    campaigns_layout,
    finish_line_columns,
    lines_layout,
)
from duewindow.reading.options import ReadingOptions
from duewindow.reading.sequence import is_schedule, order_in
from duewindow.reading.source import Intake, refusal, require_job_count
from duewindow.reading.table import Row, Table
from duewindow.reading.tables.by_line import Tables, about, read_all_setups, read_calendars, read_campaigns
from duewindow.reading.tables.cost_rates import CostRates
from duewindow.reading.tables.example import ORIGIN_MEANING, warn_of_leftovers
from duewindow.reading.tables.jobs.ids import Ids
from duewindow.reading.tables.jobs.orders import Order, orders_in, with_shared_cells
from duewindow.reading.tables.jobs.run_times import unfinished
from duewindow.reading.tables.jobs.table import read_jobs
from duewindow.reading.tables.jobs.times import not_on_hold
from duewindow.reading.tables.jobs.totals import job_rows
from duewindow.reading.tables.lines.choice import Lines, listed_in, named_in, with_lines_filled
from duewindow.reading.tables.lines.table import apply_efficiencies, read_initial_attributes, read_lines
from duewindow.reading.tables.pauses import ask_about_pauses
from duewindow.reading.tables.selection import rows_that_count
from duewindow.reading.tables.settings import apply_options, apply_origin, read_settings, with_plans_clock
from duewindow.reading.tables.summary import interpretation_of
from duewindow.reading.tables.time_units import units_to_try
from duewindow.reading.values.reader import TimeUnits, TooCoarseError, Values

_Sheets = dict[str, list[Table]]  # by role


class _Chosen(NamedTuple):
    """What is to be planned."""

    tables: Tables
    lines: Lines
    orders: list[Order]


def read_tables(tables: _Sheets, options: ReadingOptions, intake: Intake, limits: Limits) -> None:
    """However far the reading gets, the intake's interpretation shows it."""
    layouts: list[Layout] = []  # the jobs first
    units, is_template = TimeUnits(options.time_unit, options.time_unit), False
    try:
        _take_starting_order(tables, intake)
        for settings in tables.get("settings", ()):
            is_template = any(ORIGIN_MEANING in row.cells for row in settings.first_rows(50))
            options = read_settings(settings, options, intake)
        intake.answered = options.model_fields_set
        _work_out_columns(tables, layouts, options, intake, limits)
        if intake.plan:
            options = with_plans_clock(options, intake.plan.instance, layouts[0])
        attempts = units_to_try(layouts, options, intake)
        units = attempts[0]
        intake.bare_unit = units.bare
        intake.stop_at_faults()
        chosen = _choose_rows(layouts, options, intake, limits)
        values = _read_in_coarsest(attempts, chosen, options, intake)
        units = values.units
        if not intake.faults:
            warn_of_leftovers(layouts, is_template, values)
    finally:
        intake.interpretation = interpretation_of(layouts, options, units, intake)


def _take_starting_order(tables: _Sheets, intake: Intake) -> None:
    """An exported schedule is known by its columns, whatever it was sent as."""
    for role in [role for role in tables if role != "settings" and is_schedule(tables[role][0])]:
        table = tables.pop(role)[0]
        intake.request["initial_sequence"] = order_in(table)
        if role == "jobs":
            detail = (
                "this is an exported schedule, which has no durations or cost rates. "
                "Send the table of jobs, and this file as the option initial_sequence to start from its order"
            )
            raise refusal(table.name, detail)


def _work_out_columns(
    tables: _Sheets, layouts: list[Layout], options: ReadingOptions, intake: Intake, limits: Limits
) -> None:
    plan = intake.plan
    tables = defaultdict(
        list, {role: own for role, own in tables.items() if not (plan and role in plan.ignored)}
    )
    layouts.append(jobs := lay_out_jobs(tables["jobs"], options, intake, limits))
    intake.stop_at_faults()  # Questions about headings that may be garbled would only mislead.
    sheet = next((lines_layout(table, options, intake) for table in tables["lines"]), None)
    listed = plan.lines if plan else listed_in(sheet)
    assign_job_columns(jobs, listed, options, intake)
    lines = listed or named_in(jobs)
    blocks = blocks_in(tables["setups"], tables["setup_costs"], intake, limits)
    if plan:
        adopt_plans_attributes(jobs, plan, options, intake)
    adopt_columns(blocks, jobs, options, intake)
    if plan:
        adopt_plans_columns(jobs, plan, intake)
    layouts += lay_out_blocks(blocks, jobs, lines, options, intake)
    layouts += [campaigns_layout(table, jobs, lines, options, intake) for table in tables["campaigns"]]
    has_setups = any(holds_setups(block.rows) for block in blocks)
    has_setups |= bool(plan and (plan.has_rules or "setups" in plan.ignored))
    finish_job_columns(jobs, options, intake, has_setups=has_setups)
    layouts += calendar_layouts(tables["downtime"], tables["shifts"], lines, options, intake)
    if sheet:
        finish_line_columns(sheet, jobs, options, intake)
        layouts.append(sheet)
    intake.attributes = list(jobs.attributes())


def _choose_rows(layouts: list[Layout], options: ReadingOptions, intake: Intake, limits: Limits) -> _Chosen:
    jobs, *others = layouts
    jobs.rows, intake.headed_lines = job_rows(jobs, intake), list(jobs.by_line())
    jobs.rows = with_lines_filled(jobs, options, intake)
    lines = Lines(jobs, next((each for each in others if each.subject is LINES), None), options, intake)
    rows = _rows_of_jobs(jobs, lines, options, intake)
    tables = [(jobs, rows)]
    for layout in others:
        is_chosen = layout.subject is LINES or isinstance(layout, MatrixLayout)
        own = layout.rows if is_chosen else rows_that_count(layout, layout.rows, options, intake)
        tables.append((layout, own if intake.faults else lines.planned_rows(layout, own)))
    intake.stop_at_faults()
    if not rows:
        raise refusal(jobs.table.name, "no order is left to plan", "/instance/jobs")
    orders = orders_in(jobs, rows, lines, intake)
    intake.stop_at_faults()
    require_job_count(len(orders), jobs.table.name, limits)
    return _Chosen(tables, lines, orders)


def _rows_of_jobs(jobs: Layout, lines: Lines, options: ReadingOptions, intake: Intake) -> list[Row]:
    """Those to plan, each with an id that only the same order's rows for other lines have."""
    share = partial(with_shared_cells, jobs) if jobs.line_columns() and not lines.are_merged else list
    written, jobs.rows = jobs.rows, share(jobs.rows)
    rows = jobs.rows if intake.faults else lines.planned_rows(jobs, jobs.rows)
    for choose in (rows_that_count, unfinished, not_on_hold):
        rows = choose(jobs, rows, options, intake)
    if intake.faults:
        return rows
    ids = Ids(jobs, rows, lines, options, intake)
    if ids.parts:  # Rows that turn out to be different jobs share no cells.
        chosen = set(map(id, rows))
        is_chosen = [id(row) in chosen for row in jobs.rows]
        jobs.rows = share(ids.joined(written))
        rows = list(compress(jobs.rows, is_chosen))
    return rows if intake.faults else ids.merged(rows)


def _read_in_coarsest(
    attempts: list[TimeUnits], chosen: _Chosen, options: ReadingOptions, intake: Intake
) -> Values:
    """Reads the rows in the first unit in which every time is exact. The last unit always is."""
    before = deepcopy(intake)
    for units in attempts:
        values = Values(options, units, intake)
        try:
            _read_rows(chosen, values)
        except TooCoarseError:
            vars(intake).update(vars(deepcopy(before)))
        else:
            break
    if options.time_unit and units.instance != options.time_unit and not intake.plan:
        detail = (
            f"some times are no exact number of {options.time_unit}s, so the plan counts in {units.instance}s"
        )
        intake.warn("The option time_unit", "/instance/time_unit", detail)
    return values


def _read_rows(chosen: _Chosen, values: Values) -> None:
    tables, lines, orders = chosen
    jobs, rates = tables[0][0], CostRates(values)
    for layout, rows in tables:
        # The dates of any table may show in which order the origin is written.
        if layout.subject is not SETUPS:
            values.survey(layout.table, layout.figures(rows))
    apply_origin(values)
    if lines.are_several:
        values.intake.instance["machines"] = [{"id": name} for name in lines.names]
    read_jobs(jobs, orders, values, rates)
    read_calendars(tables, lines, values)
    for table in about(tables, LINES):
        read_lines(*table, lines, values, rates)
    apply_efficiencies(jobs, values)
    read_initial_attributes(jobs, values)
    read_campaigns(tables, lines, values)
    rates.read_options()
    rates.settle(jobs.place())
    read_all_setups(tables, orders, lines, values)
    apply_options(values, is_fallback=True)
    ask_about_pauses(values)
