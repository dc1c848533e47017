"""Setups as a matrix: previous along the first column, next along the first row, matched by name."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from itertools import chain
from typing import Any

from duewindow.model.faults import quoted
from duewindow.reading.cells.values import CellError, Values
from duewindow.reading.grid.table import DASHES, Cell, Row, Table, folded, place, text_of
from duewindow.reading.source import Draft, refusal
from duewindow.reading.tables.setup_names import Names, listed, lookalike_hint, store_initial_setups
from duewindow.reading.tables.vocabulary import FORBIDDEN

_MAX_ROWS = 16_384
_FORBIDDEN = "forbidden"


@dataclass(frozen=True)
class Axes:
    """The row number and the column of each name."""

    table_name: str
    rows: dict[str, int]
    columns: dict[str, int]
    ids: list[str]

    def place(self, previous: str, following: str) -> str:
        return place(
            self.table_name, self.rows[previous], self.columns[following], f"{previous} to {following}"
        )

    def place_by_index(self, previous: int, following: int) -> str:
        return self.place(self.ids[previous], self.ids[following])


class Matrix:
    """A matrix of times or of costs."""

    def __init__(self, table: Table, header: Row, names: Names, values: Values, quantity: str) -> None:
        self._table, self._names, self._values, self._quantity = table, names, values, quantity
        # A note below the matrix is a row of one cell. So is the only row of a matrix for one job.
        least = 1 if len(header.filled()) <= 2 else 2
        body = [row for row in table.all_rows(_MAX_ROWS) if len(row.cells) - row.cells.count("") >= least]
        if not body:
            raise refusal(table.name, "the matrix has no rows below its header", table.pointer)
        first = min(row.first_filled() for row in body)
        if names.knows(text_of(header.cell(first))) and len(header.cells) < len(body[0].cells):
            header = header._replace(cells=["", *header.cells])  # saved without the corner cell
        columns = self._unique((text_of(header.cells[c]), c) for c in header.filled() if c > first)
        self._rows = self._unique((text_of(row.cell(first)), row) for row in body)
        self._axes = Axes(
            table.name, {name: row.number for name, row in self._rows.items()}, columns, list(names.ids)
        )
        self._where = place(table.name, header.number)
        self._known: dict[Cell, Any] = {}
        table.refuse_overhang(header, body)
        used = {*self._rows, *columns}
        self.of_families = names.are_families(used, text_of(header.cell(first)), self._where, values.draft)
        values.survey(table, set(chain.from_iterable(row.cells[first + 1 :] for row in body)))

    def read_for_jobs(self) -> None:
        draft, ids = self._values.draft, self._axes.ids
        self._require(ids, "job")
        self._warn_of_spare_names(draft)
        pointer = f"/instance/setup_{self._quantity}s"
        draft.instance[f"setup_{self._quantity}s"] = [
            self._row(previous, f"{pointer}/{index}") for index, previous in enumerate(ids)
        ]
        draft.places.values[pointer] = self._table.name
        draft.places.matrices[pointer] = self._axes.place_by_index
        if initial := next(filter(self._names.is_initial, self._rows), None):
            self._read_initial_row(initial, draft)

    def read_for_families(self, rules: dict[tuple[str, str], dict[str, Any]]) -> None:
        """Adds to the rules of another matrix, since a changeover holds both time and cost."""
        draft, families = self._values.draft, list(self._names.families)
        self._require(families, "family")
        initial = self._values.options.initial_family
        sources = [*families, initial] if initial in self._rows and initial not in families else families
        for pair in ((previous, following) for previous in sources for following in families):
            cell = self._rows[pair[0]].cell(self._axes.columns[pair[1]])
            if pair[0] == pair[1] and (cell in ("", "0", 0) or cell in DASHES or folded(cell) == "x"):
                continue
            rule = rules.setdefault(pair, {"from": pair[0], "to": pair[1], "index": len(rules)})
            pointer = f"/instance/changeovers/{rule['index']}"
            where = draft.places.values[f"{pointer}/{self._quantity}"] = self._axes.place(*pair)
            draft.places.values.setdefault(pointer, where)
            value = self._values.read(self._parse, cell, where, f"{pointer}/{self._quantity}")
            rule |= {"forbidden": True} if value == _FORBIDDEN else {self._quantity: value or 0}
        draft.places.values["/instance/changeovers"] = self._table.name

    def _row(self, previous: str, pointer: str) -> list[float | None]:
        row, columns, known = self._rows[previous], self._axes.columns, self._known
        setups: list[float | None] = []
        for following in self._axes.ids:
            if following == previous:
                setups.append(0)
                continue
            cell = row.cell(columns[following])
            if (value := known.get(cell)) is None:
                where = self._axes.place(previous, following)
                value = known[cell] = self._values.read(self._parse, cell, where, f"{pointer}/{len(setups)}")
            setups.append(value if value is not _FORBIDDEN else None if self._quantity == "time" else 0)
        return setups

    def _parse(self, cell: Cell) -> float | str:
        if cell == "" or cell in DASHES:
            raise CellError("could mean no setup or a forbidden one; write 0 or forbidden")
        if folded(cell) in FORBIDDEN:
            return _FORBIDDEN
        parse: Callable[[Cell], float] = (
            self._values.duration if self._quantity == "time" else self._values.number
        )
        return parse(cell)

    def _read_initial_row(self, name: str, draft: Draft) -> None:
        where = place(self._table.name, self._rows[name].number)
        if self._quantity == "cost":
            raise refusal(where, "an initial setup has a cost only between families", self._table.pointer)
        places = [self._axes.place(name, job) for job in self._axes.ids]
        store_initial_setups(self._row(name, "/instance/initial_setup_times"), places, where, draft)

    def _unique(self, entries: Iterable[tuple[str, Any]]) -> dict[str, Any]:
        found: dict[str, Any] = {}
        for name, entry in entries:
            if name in found and self._names.knows(name):
                where = place(self._table.name, entry.number) if isinstance(entry, Row) else self._table.name
                line = "rows" if isinstance(entry, Row) else "columns"
                raise refusal(where, f"the matrix has two {line} for {quoted(name)}", self._table.pointer)
            found[name] = entry
        return found

    def _require(self, wanted: Collection[str], kind: str) -> None:
        for line, present in (("column", self._axes.columns), ("row", self._axes.rows)):
            if missing := [name for name in wanted if name not in present]:
                where = self._where if line == "column" else self._table.name
                hint = lookalike_hint(missing[0], present)
                detail = f"the matrix has no {line} for {kind} {listed(missing)}{hint}"
                raise refusal(where, detail, self._table.pointer)

    def _warn_of_spare_names(self, draft: Draft) -> None:
        used = dict.fromkeys([*self._axes.columns, *self._rows])
        if spare := [
            name for name in used if name not in self._names.ids and not self._names.is_initial(name)
        ]:
            draft.warn(self._where, self._table.pointer, f"not among the jobs, so not read: {listed(spare)}")
