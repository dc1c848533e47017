"""Setups as a matrix, whose rows and columns are matched to the jobs or the families by name."""

from collections.abc import Collection, Iterable
from functools import partial
from itertools import chain, product
from typing import Any

from duewindow.model.faults import quoted
from duewindow.reading.cells.keywords import FORBIDDEN
from duewindow.reading.cells.numbers import number_readings
from duewindow.reading.columns.setups.matrix import BANS, MatrixLayout
from duewindow.reading.columns.setups.names import Names, listed, lookalike_hint
from duewindow.reading.source import Intake, refusal
from duewindow.reading.table import DASHES, Cell, Row, folded, place, text_of
from duewindow.reading.tables.setups.pairs import new_rule
from duewindow.reading.tables.setups.per_job import store_initial_setups
from duewindow.reading.values.durations import duration
from duewindow.reading.values.reader import CellError, Values, attribute_value, yes_or_no

_FORBIDDEN = "forbidden"
_DIAGONAL = " "  # which no cell is, as they are trimmed
Rules = dict[tuple[str | None, str, str], tuple[dict[str, Any], str]]  # by attribute and sides, with pointers


class Matrix:
    """A matrix of times, of costs, or of yes and no."""

    def __init__(self, layout: MatrixLayout, names: Names, values: Values) -> None:
        self._layout, self._table, self._names, self._values = layout, layout.table, names, values
        self._quantity, self._ids = layout.amounts.field or "time", list(names.ids)
        header, first = layout.header, layout.names_at
        self._columns = self._unique((text_of(header.cells[c]), c) for c in header.filled() if c > first)
        self._rows = self._unique((text_of(row.cell(first)), row) for row in layout.rows)
        self._sources = self._columns if layout.is_transposed else self._rows
        self._known: dict[Cell, Any] = {_DIAGONAL: 0}
        used = {*self._rows, *self._columns}
        self.of_families = names.are_families(used, layout.corner, layout.place(), values.intake)
        values.survey(layout.table, [set(chain.from_iterable(row.cells[first + 1 :] for row in layout.rows))])

    def read_for_jobs(self) -> None:
        intake, ids = self._values.intake, self._ids
        self._require(ids, "job")
        self._warn_of_spare_names(intake)
        pointer = f"/instance/setup_{self._quantity}s"
        matrix = [self._setups_after(previous, f"{pointer}/{index}") for index, previous in enumerate(ids)]
        if self._quantity in BANS:
            _move_bans_to_times(matrix, intake)
            return
        intake.instance[f"setup_{self._quantity}s"] = matrix
        if self._quantity == "cost":
            _move_bans_to_times(matrix, intake)
        intake.places.values[pointer] = self._table.name
        intake.places.matrices[pointer] = lambda previous, following: self._place(
            ids[previous], ids[following]
        )
        if initial := next(filter(self._names.is_initial, self._sources), None):
            self._read_initial(initial, intake)

    def read_for_families(self, rules: Rules) -> None:
        """Or for an attribute's values. It adds to other matrices' rules, which hold time and cost."""
        attribute = self._layout.attribute
        self._require(self._names.families, attribute or "family")
        for pair in self._pairs_of_values() if attribute else self._pairs_of_families():
            [cell] = self._cells(pair[0], pair[1:])
            is_blank = cell == "" or cell in DASHES
            if pair[0] == pair[1] and (is_blank or _is_zero_or_crossed(cell) or self._quantity in BANS):
                continue
            if is_blank and attribute and not self._names.families.keys() >= set(pair):
                continue
            rule, pointer = rules.get((attribute, *pair)) or rules.setdefault(
                (attribute, *pair), self._rule(pair)
            )
            value = self._values.read(self._parse, cell, self._place(*pair), f"{pointer}/{self._quantity}")
            if value == _FORBIDDEN:
                for price in rule.keys() & {"time", "cost"}:
                    del rule[price]
                rule["forbidden"] = True
            elif "forbidden" not in rule and self._quantity not in BANS:
                rule[self._quantity] = value or 0

    def _pairs_of_families(self) -> Iterable[tuple[str, str]]:
        intake, families = self._values.intake, list(self._names.families)
        if intake.plan:  # A line may be set up for a family of which no order is left.
            named = self._rows.keys() & self._columns.keys()
            families = list(dict.fromkeys([*families, *filter(named.__contains__, intake.plan.families)]))
        lines = intake.instance.get("machines") or [intake.instance.get("machine", {})]
        initial = [line.get("initial_family", self._values.options.initial_family) for line in lines]
        return product(dict.fromkeys([*families, *filter(self._sources.__contains__, initial)]), families)

    def _pairs_of_values(self) -> Iterable[tuple[str, str]]:
        """All of them, as a value without a rule would need no setup if an order had it tomorrow."""
        names = [name for name in self._rows if name in self._columns]
        return product(names, names)

    def _rule(self, pair: tuple[str, str]) -> tuple[dict[str, Any], str]:
        values, attribute, where = self._values, self._layout.attribute, self._place(*pair)
        rule, pointer = new_rule(attribute, self._table.name, where, values.intake)
        for side, name in zip(("from", "to"), pair, strict=True):
            parse = partial(attribute_value, values, attribute) if attribute else text_of
            rule[side] = values.read(parse, name, where, f"{pointer}/{side}")
        return rule, pointer

    def _cells(self, previous: str, following: Iterable[str]) -> list[Cell]:
        if self._layout.is_transposed:
            return [self._rows[name].cell(self._columns[previous]) for name in following]
        cells = self._rows[previous].cells
        cells = [*cells, *[""] * (len(self._layout.header.cells) - len(cells))]
        return list(map(cells.__getitem__, map(self._columns.__getitem__, following)))

    def _place(self, previous: str, following: str) -> str:
        row, column = (following, previous) if self._layout.is_transposed else (previous, following)
        return place(
            self._table.name, self._rows[row].number, self._columns[column], f"{previous} to {following}"
        )

    def _setups_after(self, previous: str, pointer: str) -> list[float | None]:
        known, cells = self._known, self._cells(previous, self._ids)
        if previous in self._names.ids:
            cells[self._ids.index(previous)] = _DIAGONAL
        for at, cell in enumerate(cells) if set(cells).difference(known) else ():
            if cell not in known:
                where = self._place(previous, self._ids[at])
                value = self._values.read(self._parse, cell, where, f"{pointer}/{at}") or 0
                known[cell] = None if value is _FORBIDDEN else value
        return list(map(known.__getitem__, cells))

    def _parse(self, cell: Cell) -> float | str:
        if cell == "" or cell in DASHES:
            raise CellError("could mean no setup or a forbidden one; write 0 or forbidden")
        if self._quantity in BANS:
            return _FORBIDDEN if yes_or_no(cell) == (self._quantity == "forbidden") else 0
        if folded(cell) in FORBIDDEN:
            return _FORBIDDEN
        unit = self._layout.amounts.unit
        return (
            duration(self._values, cell, unit) if self._quantity == "time" else self._values.money(cell, unit)
        )

    def _read_initial(self, name: str, intake: Intake) -> None:
        places = [self._place(name, job) for job in self._ids]
        if self._quantity == "cost":
            raise refusal(places[0], "an initial setup has a cost only between families", self._table.pointer)
        store_initial_setups(
            self._setups_after(name, "/instance/initial_setup_times"), places, places[0], intake
        )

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
        for line, present in (("column", self._columns), ("row", self._rows)):
            if missing := [name for name in wanted if name not in present]:
                where = self._layout.place() if line == "column" else self._table.name
                hint = lookalike_hint(missing[0], present)
                detail = f"the matrix has no {line} for {kind} {listed(missing)}{hint}"
                raise refusal(where, detail, self._table.pointer)

    def _warn_of_spare_names(self, intake: Intake) -> None:
        used = dict.fromkeys([*self._columns, *self._rows])
        is_read = self._names.is_initial
        if spare := [n for n in used if n not in self._names.ids and not (is_read(n) and n in self._sources)]:
            detail = f"not among the jobs, so not read: {listed(spare)}"
            intake.warn(self._layout.place(), self._table.pointer, detail)


def _is_zero_or_crossed(cell: Cell) -> bool:
    return folded(cell) == "x" or set(number_readings(text_of(cell)).values()) == {0}


def _move_bans_to_times(costs: list[list[float | None]], intake: Intake) -> None:
    """An instance forbids a pair only in its matrix of times."""
    for previous, row in enumerate(costs):
        for following in [index for index, cost in enumerate(row) if cost is None] if None in row else ():
            if "setup_times" not in intake.instance:
                intake.instance["setup_times"] = [[0] * len(costs) for _ in costs]
            intake.instance["setup_times"][previous][following], row[following] = None, 0
