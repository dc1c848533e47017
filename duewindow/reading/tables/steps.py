"""Reads a planner's tables in two steps: first what every column holds, and then the rows."""

from copy import deepcopy
from typing import NamedTuple

from duewindow.model import InvalidInput, Limits
from duewindow.reading.columns.jobs.by_plan import adopt_plans_columns
from duewindow.reading.columns.jobs.claims import assign_job_columns
from duewindow.reading.columns.jobs.needs import finish_job_columns, lay_out_jobs
from duewindow.reading.columns.layout import Layout
from duewindow.reading.columns.setups.names import Names
from duewindow.reading.columns.setups.shape import (
    adopt_family,
    cost_matrix_layout,
    holds_setups,
    setup_rows_of,
    setups_layout,
)
from duewindow.reading.columns.side_tables import downtime_layout, lines_layout, shifts_layout
from duewindow.reading.options import ReadingOptions
from duewindow.reading.sequence import is_schedule, order_in
from duewindow.reading.source import Intake, refusal, require_job_count
from duewindow.reading.table import Table, text_of
from duewindow.reading.tables.by_line import Tables, read_all_setups, read_calendars
from duewindow.reading.tables.cost_rates import CostRates
from duewindow.reading.tables.example import ORIGIN_MEANING, warn_of_leftovers
from duewindow.reading.tables.jobs.orders import Order, orders_in, with_shared_cells
from duewindow.reading.tables.jobs.table import read_jobs
from duewindow.reading.tables.jobs.totals import job_rows
from duewindow.reading.tables.lines.choice import Lines, listed_in
from duewindow.reading.tables.lines.table import read_lines
from duewindow.reading.tables.selection import rows_to_plan
from duewindow.reading.tables.settings import apply_options, apply_origin, read_settings, with_plans_clock
from duewindow.reading.tables.summary import interpretation_of
from duewindow.reading.tables.time_units import units_to_try
from duewindow.reading.values.reader import TimeUnits, TooCoarseError, Values

_Layouts = dict[str, Layout]  # by role, the jobs first


class _Chosen(NamedTuple):
    """What is to be planned."""

    tables: Tables
    lines: Lines
    orders: list[Order]


def read_tables(tables: dict[str, Table], options: ReadingOptions, intake: Intake, limits: Limits) -> None:
    """`tables` are by role. However far the reading gets, the intake's interpretation shows it."""
    layouts: _Layouts = {}
    units, is_template = TimeUnits(options.time_unit, options.time_unit), False
    try:
        _take_starting_order(tables, intake)
        if "settings" in tables:
            is_template = any(ORIGIN_MEANING in row.cells for row in tables["settings"].first_rows(50))
            options = read_settings(tables["settings"], options, intake)
        intake.answered = options.model_fields_set
        _work_out_columns(tables, layouts, options, intake, limits)
        if intake.plan:
            options = with_plans_clock(options, intake.plan.instance, layouts["jobs"])
        attempts = units_to_try(list(layouts.values()), options, intake)
        units = attempts[0]
        intake.bare_unit = units.bare
        _stop_at_faults(intake)
        chosen = _choose_rows(layouts, options, intake, limits)
        values = _read_in_coarsest(attempts, chosen, options, intake)
        units = values.units
        if not intake.faults:
            warn_of_leftovers(layouts, is_template, values)
    finally:
        intake.interpretation = interpretation_of(layouts, options, units, intake)


def _take_starting_order(tables: dict[str, Table], intake: Intake) -> None:
    """An exported schedule is known by its columns, whatever it was sent as."""
    for role in [role for role in tables if role != "settings" and is_schedule(tables[role])]:
        table = tables.pop(role)
        intake.request["initial_sequence"] = order_in(table)
        if role == "jobs":
            detail = (
                "this is an exported schedule, which has no durations or cost rates. "
                "Send the table of jobs, and this file as the option initial_sequence to start from its order"
            )
            raise refusal(table.name, detail)


def _work_out_columns(
    tables: dict[str, Table], layouts: _Layouts, options: ReadingOptions, intake: Intake, limits: Limits
) -> None:
    if plan := intake.plan:
        tables = {role: table for role, table in tables.items() if role not in plan.ignored}
    jobs = layouts["jobs"] = lay_out_jobs(tables["jobs"], options, limits)
    lines = lines_layout(tables["lines"], options, intake) if "lines" in tables else None
    assign_job_columns(jobs, plan.lines if plan else listed_in(lines), options, intake)
    setups = {
        role: setup_rows_of(tables[role], limits) for role in ("setups", "setup_costs") if role in tables
    }
    if setups:
        adopt_family(jobs, next(iter(setups.values())), intake)
    has_setups = any(map(holds_setups, setups.values()))
    if plan:
        adopt_plans_columns(jobs, plan, intake)
        has_setups |= plan.has_changeovers or "setups" in plan.ignored
    finish_job_columns(jobs, options, intake, has_setups=has_setups)
    names = Names.of(*(list(map(text_of, jobs.cells(field))) for field in ("id", "family")))
    if setups.get("setups") and names.ids:
        layouts["setups"] = setups_layout(tables["setups"], setups["setups"], names, options, intake)
    if setups.get("setup_costs") and names.ids:
        costs = tables["setup_costs"], setups["setup_costs"]
        layouts["setup_costs"] = cost_matrix_layout(*costs, names, layouts.get("setups"), options, intake)
    for role, layout_of in (("downtime", downtime_layout), ("shifts", shifts_layout)):
        if role in tables:
            layouts[role] = layout_of(tables[role], options, intake)
    if lines:
        layouts["lines"] = lines


def _choose_rows(layouts: _Layouts, options: ReadingOptions, intake: Intake, limits: Limits) -> _Chosen:
    jobs = layouts["jobs"]
    jobs.rows, intake.headed_lines = job_rows(jobs, intake), list(jobs.by_line())
    lines = Lines(jobs, layouts.get("lines"), options, intake)
    if jobs.of("line") and not lines.are_merged:
        jobs.rows = with_shared_cells(jobs)
    rows = rows_to_plan(jobs, jobs.rows if intake.faults else lines.planned_rows(jobs), options, intake)
    tables = {"jobs": (jobs, rows)}
    for role, layout in layouts.items():
        if role != "jobs" and not intake.faults:
            tables[role] = layout, lines.planned_rows(layout)
    _stop_at_faults(intake)
    orders = orders_in(jobs, rows, lines, intake)
    _stop_at_faults(intake)
    require_job_count(len(orders), jobs.table.name, limits)
    return _Chosen(tables, lines, orders)


def _stop_at_faults(intake: Intake) -> None:
    """What is read by a wrong column, or from rows that are not to be planned, would only mislead."""
    if intake.faults:
        raise InvalidInput(intake.faults)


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
    jobs, rates = tables["jobs"][0], CostRates(values)
    for role, (layout, rows) in tables.items():
        # The dates of any table may show in which order the origin is written.
        if not role.startswith("setup"):
            values.survey(layout.table, layout.figures(rows))
    apply_origin(values)
    if lines.are_several:
        values.intake.instance["machines"] = [{"id": name} for name in lines.names]
    read_jobs(jobs, orders, values, rates)
    read_calendars(tables, lines, values)
    if "lines" in tables:
        read_lines(*tables["lines"], lines, values, rates)
    rates.read_options()
    rates.settle(jobs.place())
    read_all_setups(tables, orders, lines, values)
    apply_options(values, is_fallback=True)
