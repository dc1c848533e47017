"""Setups as rows of from, to, time and cost, between jobs, families or the values of an attribute."""

from collections.abc import Callable
from functools import cache, partial
from itertools import islice, product
from typing import Any

from duewindow.model import TooLarge
from duewindow.model.faults import quoted
from duewindow.model.limits import MAX_LIST
from duewindow.model.plant.setup_rules import STEPS
from duewindow.reading.answers import ANY
from duewindow.reading.cells.keywords import FORBIDDEN
from duewindow.reading.columns.layout import Layout
from duewindow.reading.columns.setups.names import Names, listed, lookalike_hint, respelt
from duewindow.reading.questions import QUESTION_FOR
from duewindow.reading.source import Intake, fault_at, refusal
from duewindow.reading.table import DASHES, Cell, Row, folded, text_of
from duewindow.reading.tables.rows import RowReader
from duewindow.reading.tables.setups.per_job import store_initial_setups
from duewindow.reading.values.durations import duration
from duewindow.reading.values.reader import Values, attribute_value, label, yes_or_no

_Setup = tuple[float | None, float]  # a time, or None where it is forbidden, and a cost


def read_setup_rows(
    layout: Layout, rows: list[Row], names: Names, values: Values, elsewhere: set[int]
) -> None:
    reader = RowReader(layout, rows, values)
    rows = _with_sides_filled(reader, rows)
    rows = rows if layout.meanings else respelt(layout, rows, names)
    used = set(map(text_of, {*layout.cells("from", rows), *layout.cells("to", rows)}))
    heading = source.words.bare if (source := layout.of("from")) else ""
    has_attributes = layout.attribute or layout.meanings
    if has_attributes or names.are_families(used, heading, reader.place(rows[0]), values.intake):
        _read_rules(reader, rows)
    else:
        _JobSetups(reader, names).read(rows, elsewhere)


def new_rule(attribute: str | None, table: str, where: str, intake: Intake) -> tuple[dict[str, Any], str]:
    """A further rule of the instance, for an attribute or else between families, and the pointer to it."""
    field = "setup_rules" if attribute else "changeovers"
    rules = intake.instance.setdefault(field, [])
    if len(rules) >= MAX_LIST:
        raise TooLarge([fault_at(table, "/setups", f"there are more than {MAX_LIST:,} changeovers")])
    rules.append(rule := {"attribute": attribute} if attribute else {})
    pointer = f"/instance/{field}/{len(rules) - 1}"
    intake.places.values |= {f"/instance/{field}": table, pointer: where}
    return rule, pointer


def _with_sides_filled(reader: RowReader, rows: list[Row]) -> list[Row]:
    """A blank side stands for any, and its row then yields to those that name more."""
    source, target, values = reader.layout.of("from"), reader.layout.of("to"), reader.values
    sides = [reader.layout.cells(side, rows) for side in ("from", "to")]
    if not (source and target) or not any("" in side for side in sides):
        return rows
    filled = []
    above: Cell = ""
    for row, previous, following in zip(rows, *sides, strict=True):
        if any(reader.cell(row, step) != "" for step in STEPS):
            filled.append((0, row))
            continue
        if previous == "" and following != "" and above != "":
            if values.options.blank_from is None:
                detail = "this is blank; set the option blank_from to any, or to above to repeat that cell"
                values.intake.ask(QUESTION_FOR["blank_from"], reader.place(row, "from"), detail)
            previous = above if values.options.blank_from == "above" else ""
        above = previous if previous != "" else above
        for column, cell in ((source, previous), (target, following)):
            row = row.with_cell(column.index, ANY if cell == "" else cell)
        filled.append(([previous, following].count(""), row))
    return [row for _, row in sorted(filled, key=lambda pair: pair[0])]


def _attribute_of(layout: Layout, row: Row) -> str | None:
    """The one that the row itself names."""
    [cell] = layout.cells("attribute", [row])
    return None if (name := layout.meanings.get(text_of(cell))) == "family" else name


def _read_rules(reader: RowReader, rows: list[Row]) -> None:
    layout, values = reader.layout, reader.values
    for row in rows:
        attribute = _attribute_of(layout, row) or layout.attribute
        rule, pointer = new_rule(attribute, layout.table.name, reader.place(row), values.intake)
        parsers: dict[str, Callable[[Cell], Any]] = dict.fromkeys(
            ("from", "to"), partial(attribute_value, values, attribute) if attribute else label
        )
        for field in (field for field in (*STEPS, "cost_per_unit") if reader.cell(row, field) not in DASHES):
            parsers[field] = values.number
        rule |= reader.fields(row, parsers, pointer)
        if reader.cell(row, "time_per_unit") not in DASHES:
            rate = reader.measured(row, "time_per_unit", duration, f"{pointer}/time_per_unit")
            rule |= {"time_per_unit": rate} if rate else {}
        rule |= _amounts(reader, row, pointer, is_rule=bool(attribute))


def _amounts(reader: RowReader, row: Row, pointer: str, *, is_rule: bool = False) -> dict[str, Any]:
    time, cost = reader.cell(row, "time"), reader.cell(row, "cost")
    flags = {field: yes_or_no for field in ("forbidden", "allowed") if reader.cell(row, field) not in DASHES}
    is_banned = any(
        said == (field == "forbidden") for field, said in reader.fields(row, flags, pointer).items()
    )
    if is_banned or folded(time if reader.layout.of("time") else cost) in FORBIDDEN:
        return {"forbidden": True}
    if reader.layout.of("time") and time == "" and not is_rule:
        reader.values.intake.warn(reader.place(row, "time"), pointer, "a blank time is read as 0")
    amounts = {"time": reader.measured(row, "time", duration, f"{pointer}/time")}
    if cost not in DASHES:
        amounts["cost"] = reader.measured(row, "cost", Values.money, f"{pointer}/cost")
    return {field: amount for field, amount in amounts.items() if amount is not None}


class _JobSetups:
    """Fills a matrix, whose last row is the machine's initial state. The first row that matches wins."""

    def __init__(self, reader: RowReader, names: Names) -> None:
        self._reader, self._table, self._names, self._values = (
            reader,
            reader.layout.table,
            names,
            reader.values,
        )
        self._ids = list(names.ids)
        count = len(self._ids)
        self._setups: list[list[_Setup | None]] = [[None] * count for _ in range(count + 1)]
        self._row_numbers = [[0] * count for _ in range(count + 1)]
        self._strangers: dict[str, Row] = {}  # names that are no job's, each with its first row

    def read(self, rows: list[Row], elsewhere: set[int]) -> None:
        self._fill(rows)
        self._require_every_pair(elsewhere)
        for name, row in islice(self._strangers.items(), 1):
            detail = (
                f"not among the jobs, so not read: {listed(self._strangers)}{lookalike_hint(name, self._ids)}"
            )
            self._values.intake.warn(self._reader.place(row), self._table.pointer, detail)
        self._store()

    def _fill(self, rows: list[Row]) -> None:
        column = partial(self._reader.layout.cells, rows=rows)
        indices = cache(self._indices)
        known: dict[tuple[Cell, ...], _Setup] = {}  # millions of rows hold only a few different setups
        wildcards: set[tuple[Cell, Cell]] = set()
        units = [[row.cell(each.index) for row in rows] for each in self._reader.layout.all_of("unit")]
        amounts = zip(
            column("time"), column("cost"), column("forbidden"), column("allowed"), *units, strict=True
        )
        for row, source, target, cells in zip(rows, column("from"), column("to"), amounts, strict=True):
            previous, following = indices(source, True), indices(target, False)
            if not (previous and following):
                self._strangers.setdefault(text_of(target if previous else source), row)
            elif (source, target) not in wildcards and (previous != following or source == ANY):
                setup = known.get(cells) or known.setdefault(cells, self._setup(row))
                if ANY in (source, target):
                    wildcards.add((source, target))
                elif self._setups[previous[0]][following[0]] not in (None, setup):
                    earlier = self._row_numbers[previous[0]][following[0]]
                    detail = f"row {earlier} gives another setup for this pair"
                    self._values.intake.fault(self._reader.place(row), self._table.pointer, detail)
                for i, j in product(previous, following):
                    if self._setups[i][j] is None:
                        self._setups[i][j], self._row_numbers[i][j] = setup, row.number

    def _indices(self, cell: Cell, may_be_initial: bool) -> range:
        name, count = text_of(cell), len(self._ids)
        if (index := self._names.ids.get(name)) is not None:
            return range(index, index + 1)
        if may_be_initial and self._names.is_initial(name):
            return range(count, count + 1)
        return range(count if name == ANY else 0)

    def _setup(self, row: Row) -> _Setup:
        amounts = _amounts(self._reader, row, self._table.pointer)
        return None if "forbidden" in amounts else amounts.get("time", 0), amounts.get("cost", 0)

    def _require_every_pair(self, elsewhere: set[int]) -> None:
        between_jobs, ids = self._setups[:-1], self._ids
        for index, line in enumerate(between_jobs):
            for unused in range(len(ids)) if index in elsewhere else (index, *elsewhere):
                line[unused] = (0, 0)
        if missing := sum(line.count(None) for line in between_jobs):
            previous = next(index for index, line in enumerate(between_jobs) if None in line)
            pair = f"{quoted(ids[previous])} to {quoted(ids[between_jobs[previous].index(None)])}"
            detail = f"no row gives the setup from {pair}" + (
                f" or {missing - 1:,} more" if missing > 1 else ""
            )
            for name, row in islice(self._strangers.items(), 1):
                detail += f", and {quoted(name)} in row {row.number} is no job{lookalike_hint(name, ids)}"
            detail += ". A last row of *, *, 0 makes all other setups 0"
            raise refusal(self._table.name, detail, self._table.pointer)

    def _store(self) -> None:
        intake = self._values.intake
        *times, initial_times = [[setup[0] if setup else 0 for setup in line] for line in self._setups]
        *costs, initial_costs = [[setup[1] if setup else 0 for setup in line] for line in self._setups]
        intake.instance["setup_times"] = times
        if any(map(any, costs)):
            intake.instance["setup_costs"] = costs
        for field in ("time", "cost"):
            intake.places.values[f"/instance/setup_{field}s"] = self._table.name
            intake.places.matrices[f"/instance/setup_{field}s"] = partial(
                _place, self._reader, field, self._row_numbers
            )
        if any(self._setups[-1]):
            places = [_place(self._reader, "time", self._row_numbers, -1, job) for job in range(len(times))]
            where = self._reader.place(Row(max(self._row_numbers[-1]), []))
            if any(initial_costs) or None in initial_times:
                detail = "an initial setup can have a cost, or be forbidden, only between families"
                raise refusal(where, detail, self._table.pointer)
            store_initial_setups(initial_times, places, where, intake)


def _place(reader: RowReader, field: str, row_numbers: list[list[int]], previous: int, following: int) -> str:
    return reader.place(Row(row_numbers[previous][following], []), field)
