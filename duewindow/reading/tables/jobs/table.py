"""The table of jobs: a row for each, or for each line on which it may run."""

import re
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from duewindow.model import InvalidInput
from duewindow.model.faults import pointer_to, quoted
from duewindow.reading.answers import id_list
from duewindow.reading.columns.layout import Layout
from duewindow.reading.columns.meanings.fields import LINE_NAMING_FIELDS, QUANTITY_FIELDS
from duewindow.reading.json_file import decode_json
from duewindow.reading.model_fields import JOB_FIELDS
from duewindow.reading.source import Intake
from duewindow.reading.table import DASHES, Cell, Row, folded, text_of
from duewindow.reading.tables.cost_rates import CostRates
from duewindow.reading.tables.jobs.costs import COST_FIELDS, Costs
from duewindow.reading.tables.jobs.orders import Order, read_placements
from duewindow.reading.tables.jobs.precedence import drop_links_to_unplanned, read_frozen
from duewindow.reading.tables.jobs.run_times import RunTimes
from duewindow.reading.tables.jobs.times import POINTS, JobTimes
from duewindow.reading.tables.plain_fields import read_plain_fields
from duewindow.reading.tables.rows import RowReader
from duewindow.reading.values.reader import Values, label

_POINTER = "/instance/jobs"
_NO_NAME = DASHES | {"False", "FALSE", "NULL", "n/a", "N/A"}
# A job has no field for these, so they come back on the schedule as metadata.
CARRIED_ALONG = (
    *(None, "rate", "cycle_time", "material", "priority", "status", "unit", "done_share"),
    *QUANTITY_FIELDS,
    *LINE_NAMING_FIELDS,
)


def read_jobs(layout: Layout, orders: list[Order], values: Values, rates: CostRates) -> None:
    """`orders` hold the rows to plan, out of all the layout's."""
    intake, rows = values.intake, [order[0].row for order in orders]
    reader = RowReader(layout, [row for order in orders for row in _rows_of(order)], values)
    run_times, times, costs = RunTimes(reader), JobTimes(reader), Costs(reader, rates)
    parsers = _parsers({*map(text_of, layout.cells("id")), *(intake.plan.orders if intake.plan else ())})
    read_elsewhere = {*parsers, "processing_time", *POINTS, *COST_FIELDS}
    plain = {field: type_ for field, type_ in JOB_FIELDS.items() if field not in read_elsewhere}
    jobs = intake.instance["jobs"] = []
    intake.places.values[_POINTER] = layout.table.name
    for index, (row, order) in enumerate(zip(rows, orders, strict=True)):
        pointer = f"{_POINTER}/{index}"
        job = reader.fields(
            row, {field: parsers[field] for field in parsers if _is_set(reader, row, field)}, pointer
        )
        read_plain_fields(reader, row, plain, job, pointer, rates)
        if (run_time := run_times.of(*order[0], f"{pointer}/processing_time")) is not None:
            job["processing_time"] = run_time
        job |= times.of(row, pointer)
        costs.read(row, job, pointer, has_window=times.has_window(row))
        if "machines" in intake.instance:
            read_placements(reader, run_times, order, job, pointer)
        if attributes := reader.attributes(row, f"{pointer}/attributes"):
            job["attributes"] = attributes
        if values.options.pausable:
            job.setdefault("pausable", True)
        if extras := _extras(layout, order):
            job["metadata"] = job.get("metadata", {}) | extras
        jobs.append(job)
    run_times.ask_for_missing_rates()
    run_times.warn_of_piece_times(jobs)
    costs.ask_for_missing()
    times.warn_of_undated()
    _warn_of_twins(jobs, intake)
    drop_links_to_unplanned(reader, rows, jobs)
    read_frozen(reader, orders, jobs)


def _rows_of(order: Order) -> Iterable[Row]:
    return {id(row): row for row, _ in order}.values()


def _is_set(reader: RowReader, row: Row, field: str) -> bool:
    """A dash says that the job has no such rule. "NA" may be a family's name, but "False" is Odoo's blank."""
    cell = reader.cell(row, field)
    return field not in ("after", "family") or cell not in _NO_NAME


def _parsers(ids: set[str]) -> dict[str, Callable[[Cell], Any]]:
    return {
        "id": label,
        "after": partial(_earlier_ids, ids),
        "family": label,
        "metadata": _json_object,
    }


def _earlier_ids(ids: set[str], cell: Cell) -> list[str]:
    """Ids may hold commas or spaces themselves, so the first split that gives known ids is the right one."""
    text = label(cell)
    splits = [[text], *([part.strip() for part in re.split(marks, text)] for marks in ("[;|\n]", "[,;|\n]"))]
    splits += [re.split(r"[,;|\s]+", text), list(map(str, id_list(text)))]
    splits = [list(filter(None, parts)) for parts in splits]
    return next((parts for parts in splits if ids.issuperset(parts)), splits[2])


def _json_object(cell: Cell) -> dict[str, object]:
    try:
        value = decode_json(text_of(cell).encode())
    except InvalidInput:
        value = None
    return value if isinstance(value, dict) else {"metadata": text_of(cell)}


def _extras(layout: Layout, order: Order) -> dict[str, str]:
    """The cells of the other columns, as text, under their headings. Those that differ by line are listed."""
    extras: dict[str, dict[str, None]] = {}
    for row in _rows_of(order):
        for column in layout.columns:
            if column.index >= len(row.cells):
                break
            if column.field in CARRIED_ALONG and (cell := row.cells[column.index]) != "":
                extras.setdefault(column.heading, {})[text_of(cell)] = None
    return {heading: "; ".join(texts) for heading, texts in extras.items()}


def _warn_of_twins(jobs: list[dict[str, Any]], intake: Intake) -> None:
    """Under a rule for any family or value, a slip of the pen would buy a changeover without a word."""
    spellings: dict[tuple[str, str], str] = {}
    for index, job in enumerate(jobs):
        for name, text in {"family": job.get("family"), **job.get("attributes", {})}.items():
            if isinstance(text, str) and (first := spellings.setdefault((name, folded(text)), text)) != text:
                pointer = (
                    f"{_POINTER}/{index}{pointer_to((name,) if name == 'family' else ('attributes', name))}"
                )
                detail = f"{quoted(text)} is not the {name} {quoted(first)}"
                intake.warn(intake.places.values[pointer], pointer, detail)
