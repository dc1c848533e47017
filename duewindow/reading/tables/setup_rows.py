"""Setups as rows of from, to, time and cost, between jobs or between families."""

from functools import cache, partial
from itertools import islice, product
from typing import Any

from duewindow.model import Limits, TooLarge
from duewindow.model.faults import quoted
from duewindow.model.limits import MAX_LIST
from duewindow.reading.cells.values import Values, label, yes_or_no
from duewindow.reading.grid.table import DASHES, Cell, Row, Table, folded, text_of
from duewindow.reading.source import fault_at, refusal
from duewindow.reading.tables.headings import Header
from duewindow.reading.tables.setup_names import ANY, Names, listed, lookalike_hint, store_initial_setups
from duewindow.reading.tables.vocabulary import FORBIDDEN

_Setup = tuple[float | None, float]  # a time, or None where it is forbidden, and a cost


def read_setup_rows(table: Table, header: Header, names: Names, values: Values, limits: Limits) -> None:
    rows = [row for row in table.all_rows((limits.max_jobs + 10) ** 2) if row.cells != header.row.cells]
    if not rows:
        return
    table.refuse_overhang(header.row, rows)
    values.note_units(header, table.pointer)
    values.survey(table, {*header.cells(rows, "time"), *header.cells(rows, "cost")})
    used = set(map(text_of, {*header.cells(rows, "from"), *header.cells(rows, "to")}))
    if names.are_families(used, header.heading(header.columns["from"]), header.place(rows[0]), values.draft):
        _read_changeovers(table, header, rows, values)
    else:
        _JobSetups(table, header, names, values).read(rows)


def _read_changeovers(table: Table, header: Header, rows: list[Row], values: Values) -> None:
    if len(rows) > MAX_LIST:
        raise TooLarge([fault_at(table.name, table.pointer, f"there are more than {MAX_LIST:,} changeovers")])
    changeovers = values.draft.instance["changeovers"] = []
    values.draft.places.values["/instance/changeovers"] = table.name
    for index, row in enumerate(rows):
        pointer = f"/instance/changeovers/{index}"
        sides = values.read_fields({"from": label, "to": label}, header, row, pointer)
        changeovers.append(sides | _amounts(header, row, values, pointer))


def _amounts(header: Header, row: Row, values: Values, pointer: str) -> dict[str, Any]:
    time = header.cell(row, "time")
    ban = values.read_fields({"forbidden": yes_or_no}, header, row, pointer)
    if ban.get("forbidden") or folded(time) in FORBIDDEN:
        return {"forbidden": True}
    if "time" in header.columns and time == "":
        values.draft.warn(header.place(row, "time"), pointer, "a blank time is read as 0")
    cost = {} if header.cell(row, "cost") in DASHES else {"cost": values.number}
    return values.read_fields({"time": values.duration} | cost, header, row, pointer)


class _JobSetups:
    """Fills a matrix, whose last row is the machine's initial state. The first row that matches wins."""

    def __init__(self, table: Table, header: Header, names: Names, values: Values) -> None:
        self._table, self._header, self._names, self._values = table, header, names, values
        self._ids = list(names.ids)
        count = len(self._ids)
        self._setups: list[list[_Setup | None]] = [[None] * count for _ in range(count + 1)]
        self._row_numbers = [[0] * count for _ in range(count + 1)]
        self._strangers: dict[str, Row] = {}  # names that are no job's, each with its first row

    def read(self, rows: list[Row]) -> None:
        self._fill(rows)
        self._require_every_pair()
        for name, row in islice(self._strangers.items(), 1):
            detail = (
                f"not among the jobs, so not read: {listed(self._strangers)}{lookalike_hint(name, self._ids)}"
            )
            self._values.draft.warn(self._header.place(row), self._table.pointer, detail)
        self._store()

    def _fill(self, rows: list[Row]) -> None:
        column = partial(self._header.cells, rows)
        indices = cache(self._indices)
        known: dict[tuple[Cell, ...], _Setup] = {}  # millions of rows hold only a few different setups
        wildcards: set[tuple[Cell, Cell]] = set()
        amounts = zip(column("time"), column("cost"), column("forbidden"), strict=True)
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
                    self._values.draft.fault(self._header.place(row), self._table.pointer, detail)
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
        amounts = _amounts(self._header, row, self._values, self._table.pointer)
        return None if "forbidden" in amounts else amounts.get("time", 0), amounts.get("cost", 0)

    def _require_every_pair(self) -> None:
        between_jobs, ids = self._setups[:-1], self._ids
        for index, line in enumerate(between_jobs):
            line[index] = (0, 0)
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
        draft = self._values.draft
        *times, initial_times = [[setup[0] if setup else 0 for setup in line] for line in self._setups]
        *costs, initial_costs = [[setup[1] if setup else 0 for setup in line] for line in self._setups]
        draft.instance["setup_times"] = times
        if any(map(any, costs)):
            draft.instance["setup_costs"] = costs
        for field in ("time", "cost"):
            draft.places.values[f"/instance/setup_{field}s"] = self._table.name
            draft.places.matrices[f"/instance/setup_{field}s"] = partial(
                _place, self._header, field, self._row_numbers
            )
        if any(self._setups[-1]):
            places = [_place(self._header, "time", self._row_numbers, -1, job) for job in range(len(times))]
            where = self._header.place(Row(max(self._row_numbers[-1]), []))
            if any(initial_costs) or None in initial_times:
                detail = "an initial setup can have a cost, or be forbidden, only between families"
                raise refusal(where, detail, self._table.pointer)
            store_initial_setups(initial_times, places, where, draft)


def _place(header: Header, field: str, row_numbers: list[list[int]], previous: int, following: int) -> str:
    return header.place(Row(row_numbers[previous][following], []), field)
