"""An order that is listed once for each line on which it may run is one job."""

from collections import defaultdict
from typing import Any, NamedTuple

from duewindow.model.faults import quoted
from duewindow.reading.cells.contents import is_nothing
from duewindow.reading.columns.asking import likeliest_for
from duewindow.reading.columns.layout import Column, Layout
from duewindow.reading.columns.meanings.fields import LINE_NAMING_FIELDS
from duewindow.reading.source import Intake
from duewindow.reading.table import DASHES, Row, likewise, text_of
from duewindow.reading.tables.jobs.run_times import RunTimes
from duewindow.reading.tables.lines.choice import Lines
from duewindow.reading.tables.rows import RowReader
from duewindow.reading.values.reader import Values

SETUP_COLUMNS = ("setup_time", "initial_setup_time")
_BY_LINE = (
    *LINE_NAMING_FIELDS,
    "processing_time",
    "rate",
    "cycle_time",
    "line_cost",
    "frozen",
    *SETUP_COLUMNS,
)


class Listing(NamedTuple):
    """One row of an order, or its cells for one line."""

    row: Row
    lines: list[str]  # empty for any line, and where the instance has only one


Order = list[Listing]


def with_shared_cells(layout: Layout, rows: list[Row]) -> list[Row]:
    """What holds for an order on every line needs to stand in only one of its rows."""
    rows, columns = list(rows), _shared_columns(layout)
    indices = [each.index for column in columns for each in (column, column.unit_column) if each]
    by_id = defaultdict(list)
    for at, job in enumerate(layout.cells("id", rows)):
        by_id[text_of(job)].append(at)
    for group in (group for job, group in by_id.items() if job and len(group) > 1):
        own = [rows[at] for at in group]
        if len(set(layout.line_cells(own))) > 1:
            said = {i: row.cell(i) for row in reversed(own) for i in indices if row.cell(i) != ""}
            width = max(len(row.cells) for row in own)
            for at, row in zip(group, own, strict=True):
                cells = [said.get(i, "") if row.cell(i) == "" else row.cell(i) for i in range(width)]
                rows[at] = row._replace(cells=cells)
    return rows


def orders_in(layout: Layout, rows: list[Row], lines: Lines, intake: Intake) -> list[Order]:
    if layout.by_line():
        return _orders_with_a_cell_for_each_line(layout, rows, lines, intake)
    if not lines.are_several:
        return [[Listing(row, [])] for row in rows]
    by_id: dict[str | int, Order] = defaultdict(list)
    for row, job, own in zip(rows, layout.cells("id", rows), lines.named_by(layout, rows), strict=True):
        by_id[text_of(job) or id(row)].append(Listing(row, own))
    repeated = {job: order for job, order in by_id.items() if len(order) > 1}
    for order in repeated.values():
        _require_one_job(layout, order, intake)
    if repeated:
        job, order = next(iter(repeated.items()))
        detail = (
            f"an order that is listed for several lines, as {quoted(str(job))} is, "
            "is one job that runs whole on one of them"
        )
        intake.warn(layout.place(order[1].row), "/instance/jobs", detail)
    return list(by_id.values())


def _orders_with_a_cell_for_each_line(
    layout: Layout, rows: list[Row], lines: Lines, intake: Intake
) -> list[Order]:
    """An order cannot run on a line whose cell is empty."""
    orders, elsewhere, columns = [], [], layout.by_line()
    for row in rows:
        own = [
            line for line in columns if not all(is_nothing(row.cell(each.index)) for each in columns[line])
        ]
        if not own:
            detail = "this order has no duration or speed on any line; give it one where it can run"
            intake.fault(layout.place(row), "/instance/jobs", detail)
        elif order := [Listing(row, [line]) for line in own if line in lines.names]:
            orders.append(order)
        else:
            elsewhere.append(row)
    if elsewhere:
        detail = f"only the line {quoted(lines.names[0])} is planned, which leaves out this order"
        intake.warn(layout.place(elsewhere[0]), "/line", detail + likewise(elsewhere[1:]))
    return orders


def row_on(line: str, order: Order) -> Row | None:
    """The row that holds for a line, if the order may run there."""
    return next((row for row, lines in order if not lines or line in lines), None)


def read_placements(
    reader: RowReader, run_times: RunTimes, order: Order, job: dict[str, Any], pointer: str
) -> None:
    """The job has the duration of its first row. A line names its own only where that differs."""
    placements: list[str | dict[str, Any]] = []
    places, anywhere = reader.values.intake.places.values, reader.values.intake.instance.get("machines", ())
    lacks_quantities, is_by_row = reader.layout.of("quantity") is None, bool(reader.layout.line_columns())
    needs_durations = lacks_quantities and is_by_row and reader.layout.of("processing_time") is not None
    for at, (row, lines) in enumerate(order):
        here, own = f"{pointer}/machines/{len(placements)}", {}
        places[here] = reader.place(row, "line")
        if at and (is_by_row or "processing_time" in job):  # A bad quantity is one fault, not one a line.
            time = run_times.of(row, lines, f"{here}/processing_time")
            if needs_durations and reader.cell(row, "processing_time") == "":
                detail = "this line has no duration; give one, or delete the row if the job cannot run here"
                reader.values.intake.fault(reader.place(row, "processing_time"), here, detail)
            elif time not in (None, job.get("processing_time")):
                own["processing_time"] = time
        is_priced = reader.cell(row, "line_cost") not in DASHES
        if is_priced and (cost := reader.measured(row, "line_cost", Values.money, f"{here}/cost")):
            own["cost"] = cost
        names = lines or [line["id"] for line in anywhere if own]
        placements += [{"id": name} | own if own else name for name in names]
    if placements:
        job["machines"] = placements
    if len(order) == 1 and is_by_row and "id" in job:
        reader.values.intake.one_duration.add(job["id"])


def _shared_columns(layout: Layout) -> list[Column]:
    """A quantity counts even where it is only carried along: two different ones are parts of an order."""
    quantity = likeliest_for(layout, "quantity")
    return [
        each
        for each in layout.columns
        if each is quantity or each.attribute or each.field not in (None, "unit", *_BY_LINE)
    ]


def _require_one_job(layout: Layout, order: Order, intake: Intake) -> None:
    """Rows that differ in more than their lines may be parts or steps of an order, which are no one job."""
    first, seen, shared = order[0].row, set(order[0].lines), _shared_columns(layout)
    for row, lines in order[1:]:
        if not (seen and lines and seen.isdisjoint(lines)):
            detail = f"this order is in row {first.number} too; each of its rows must name other lines"
            intake.fault(layout.place(row, layout.of("line")), "/instance/jobs", detail)
        seen.update(lines)
        for column in shared:
            if len({(text_of(each.cell(column.index)), column.unit_in(each)) for each in (first, row)}) > 1:
                detail = (
                    f"this differs from row {first.number}, which lists the same order for another line. "
                    "Make them agree, or give each row an id of its own if both are to be made"
                )
                intake.fault(layout.place(row, column), "/instance/jobs", detail)
