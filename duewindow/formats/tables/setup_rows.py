"""Setups as rows of from, to, time and cost, between jobs or between families."""

from functools import partial
from itertools import islice
from typing import Any

from duewindow.formats.source import Draft, fault_at, refusal
from duewindow.formats.tables.headings import Header
from duewindow.formats.tables.setup_names import ANY, Names, listed, lookalike_hint
from duewindow.formats.tables.table import DASHES, Cell, Row, Table, folded, text_of
from duewindow.formats.tables.values import Values, label, yes_or_no
from duewindow.formats.tables.vocabulary import FORBIDDEN
from duewindow.model import Limits, TooLarge
from duewindow.model.faults import quoted
from duewindow.model.limits import MAX_LIST

_Setup = tuple[float | None, float]  # a time, or None where it is forbidden, and a cost
_AMOUNTS = ("time", "cost", "forbidden")


def read_setup_rows(table: Table, header: Header, names: Names, values: Values, limits: Limits) -> None:
    rows = [row for row in table.all_rows((limits.max_jobs + 10) ** 2) if row.cells != header.row.cells]
    if not rows:
        return
    table.refuse_overhang(header.row, rows)
    values.note_units(header, table.pointer)
    values.survey(table, (header.cell(row, field) for row in rows for field in ("time", "cost")))
    used = {text_of(cell) for field in ("from", "to") for cell in {header.cell(row, field) for row in rows}}
    if names.are_families(used, header.heading(header.columns["from"]), header.place(rows[0]), values.draft):
        if len(rows) > MAX_LIST:
            raise TooLarge(
                [fault_at(table.name, table.pointer, f"there are more than {MAX_LIST:,} changeovers")]
            )
        values.draft.instance["changeovers"] = [
            _changeover(header, row, values, f"/instance/changeovers/{index}")
            for index, row in enumerate(rows)
        ]
        values.draft.places.values["/instance/changeovers"] = table.name
    else:
        _read_between_jobs(table, header, rows, names, values)


def _changeover(header: Header, row: Row, values: Values, pointer: str) -> dict[str, Any]:
    return values.read_fields({"from": label, "to": label}, header, row, pointer) | _amounts(
        header, row, values, pointer
    )


def _amounts(header: Header, row: Row, values: Values, pointer: str) -> dict[str, Any]:
    if folded(header.cell(row, "time")) in FORBIDDEN:
        return {"forbidden": True}
    parsers = {"time": values.duration, "cost": values.number, "forbidden": yes_or_no}
    # A dash beside "forbidden: yes", or for a cost, is plainly nothing. As a time it is left to be refused.
    dashed = [field for field in parsers if header.cell(row, field) in DASHES]
    if "time" in dashed and header.cell(row, "forbidden") == "":
        dashed.remove("time")
    amounts = values.read_fields({f: parsers[f] for f in parsers if f not in dashed}, header, row, pointer)
    return {"forbidden": True} if amounts.pop("forbidden", False) else amounts


def _read_between_jobs(table: Table, header: Header, rows: list[Row], names: Names, values: Values) -> None:
    """Fills the matrices, whose last row is the machine's initial state. The first row that matches wins."""
    count = len(names.ids)
    setups: list[list[_Setup | None]] = [[None] * count for _ in range(count + 1)]
    sources = [[0] * count for _ in range(count + 1)]
    known: dict[tuple[Cell, ...], _Setup] = {}
    spare: dict[str, Row] = {}
    wild: set[tuple[str, str]] = set()
    for row in rows:
        pair = text_of(header.cell(row, "from")), text_of(header.cell(row, "to"))
        previous, following = _indices(pair[0], names, initial=True), _indices(pair[1], names, initial=False)
        if not (previous and following):
            spare.setdefault(pair[1] if previous else pair[0], row)
            continue
        if pair in wild or (pair[0] == pair[1] != ANY):
            continue
        cells = tuple(header.cell(row, field) for field in _AMOUNTS)
        if (setup := known.get(cells)) is None:
            amounts = _amounts(header, row, values, table.pointer)
            setup = known[cells] = (
                None if "forbidden" in amounts else amounts.get("time", 0),
                amounts.get("cost", 0),
            )
        if ANY in pair:
            wild.add(pair)
        elif setups[previous[0]][following[0]] not in (None, setup):
            detail = f"row {sources[previous[0]][following[0]]} gives another setup from {listed(pair[:1])}"
            values.draft.fault(header.place(row), table.pointer, f"{detail} to {listed(pair[1:])}")
        for i in previous:
            for j in following:
                if setups[i][j] is None:
                    setups[i][j], sources[i][j] = setup, row.number
    _require_every_pair(table, setups, names, spare)
    if spare:
        detail = (
            f"not among the jobs, so not read: {listed(spare)}{lookalike_hint(next(iter(spare)), names.ids)}"
        )
        values.draft.warn(header.place(next(iter(spare.values()))), table.pointer, detail)
    _store(table, header, setups, sources, values.draft)


def _indices(name: str, names: Names, *, initial: bool) -> range:
    if (index := names.ids.get(name)) is not None:
        return range(index, index + 1)
    count = len(names.ids)
    if initial and names.is_initial(name):
        return range(count, count + 1)
    return range(count if name == ANY else 0)


def _require_every_pair(
    table: Table, setups: list[list[_Setup | None]], names: Names, spare: dict[str, Row]
) -> None:
    ids = list(names.ids)
    for index, row in enumerate(setups[:-1]):
        row[index] = (0, 0)
    if missing := sum(row.count(None) for row in setups[:-1]):
        previous = next(index for index, row in enumerate(setups) if None in row)
        pair = f"{quoted(ids[previous])} to {quoted(ids[setups[previous].index(None)])}"
        detail = f"no row gives the setup from {pair}" + (f" or {missing - 1:,} more" if missing > 1 else "")
        for name, source in islice(spare.items(), 1):
            detail += f", and {quoted(name)} in row {source.number} is no job{lookalike_hint(name, ids)}"
        raise refusal(table.name, f"{detail}. A last row of *, *, 0 makes all other setups 0", table.pointer)


def _store(
    table: Table, header: Header, setups: list[list[_Setup | None]], sources: list[list[int]], draft: Draft
) -> None:
    *times, initial_times = [[setup[0] if setup else 0 for setup in row] for row in setups]
    *costs, initial_costs = [[setup[1] if setup else 0 for setup in row] for row in setups]
    draft.instance["setup_times"] = times
    if any(map(any, costs)):
        draft.instance["setup_costs"] = costs
    for field in ("time", "cost"):
        draft.places.values[f"/instance/setup_{field}s"] = table.name
        draft.places.matrices[f"/instance/setup_{field}s"] = partial(_place, header, field, sources)
    if any(setups[-1]):
        where = header.place(Row(max(sources[-1]), []))
        if any(initial_costs) or None in initial_times:
            raise refusal(
                where, "an initial setup can cost or be forbidden only between families", table.pointer
            )
        if "initial_setup_times" in draft.instance:
            raise refusal(where, "the jobs have a column of initial setups already", table.pointer)
        draft.instance["initial_setup_times"] = initial_times
        for index in range(len(times)):
            draft.places.values[f"/instance/initial_setup_times/{index}"] = _place(
                header, "time", sources, -1, index
            )


def _place(header: Header, field: str, sources: list[list[int]], previous: int, following: int) -> str:
    return header.place(Row(sources[previous][following], []), field)
