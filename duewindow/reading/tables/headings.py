"""Finds a table's header below its title rows, and tells which field each column holds."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import islice

from duewindow.model.faults import quoted
from duewindow.reading.grid.table import Cell, Row, Table, column_letters, folded, place, text_of
from duewindow.reading.source import Draft, refusal
from duewindow.reading.tables.vocabulary import JOB_COLUMNS, SETUP_COLUMNS, TIME_UNITS, Vocabulary

MAX_TITLE_ROWS = 50
_BRACKETS = re.compile(r"[(\[]([^)\]]*)[)\]]")


@dataclass(frozen=True)
class Header:
    table_name: str
    row: Row
    columns: dict[str, int]

    def heading(self, column: int) -> str:
        return text_of(self.row.cell(column))

    def cell(self, row: Row, field: str) -> Cell:
        return row.cell(self.columns[field]) if field in self.columns else ""

    def cells(self, rows: list[Row], field: str) -> list[Cell]:
        if (column := self.columns.get(field)) is None:
            return [""] * len(rows)
        return [cells[column] if column < len(cells) else "" for _, cells in rows]

    def place(self, row: Row, field: str | None = None) -> str:
        if field not in self.columns:
            return place(self.table_name, row.number)
        return self.column_place(row, self.columns[field])

    def column_place(self, row: Row, column: int) -> str:
        return place(self.table_name, row.number, column, self.heading(column))

    def other_columns(self) -> list[int]:
        return [column for column in self.row.filled() if column not in self.columns.values()]


def look_up(heading: Cell, vocabulary: Vocabulary) -> tuple[str, int] | None:
    """The field and rank of a heading, which may carry a remark in brackets: "Duration (min)"."""
    text = text_of(heading)[:200]
    return vocabulary.get(folded(_BRACKETS.sub("", text) or text))


def is_known(heading: str) -> bool:
    return bool(look_up(heading, JOB_COLUMNS) or look_up(heading, SETUP_COLUMNS))


def fields_in(row: Row, vocabulary: Vocabulary) -> set[str]:
    return {found[0] for cell in row.cells if isinstance(cell, str) and (found := look_up(cell, vocabulary))}


def find_header(table: Table, vocabulary: Vocabulary, at_least: int) -> Row | None:
    """Takes the table's rows up to the first that names `at_least` fields."""
    rows = islice(table.rows, MAX_TITLE_ROWS)
    return next((row for row in rows if len(fields_in(row, vocabulary)) >= at_least), None)


def read_header(table: Table, row: Row, vocabulary: Vocabulary) -> Header:
    claims = sorted(
        (found[1], column, found[0])
        for column in row.filled()
        if (found := look_up(row.cells[column], vocabulary))
    )
    best: dict[str, tuple[int, int]] = {}
    for rank, column, field in claims:
        best_rank, best_column = best.setdefault(field, (rank, column))
        if best_rank == rank and best_column != column:
            detail = f"columns {column_letters(best_column)} and {column_letters(column)} both hold {field}"
            raise refusal(place(table.name, row.number), f"{detail}; rename or remove one", table.pointer)
    return Header(table.name, row, {field: column for field, (_, column) in best.items()})


def warn_of_near_misses(
    header: Header, vocabulary: Vocabulary, fate: str, draft: Draft, pointer: str
) -> None:
    """Warns of each other column whose heading looks like a field's."""
    for column in header.other_columns():
        heading = header.heading(column)
        where = place(header.table_name, header.row.number, column)
        if found := look_up(heading, vocabulary):
            winner = quoted(header.heading(header.columns[found[0]]))
            draft.warn(where, pointer, f"{quoted(heading)} {fate}, since {found[0]} is read from {winner}")
        elif field := nearest(heading, vocabulary):
            draft.warn(where, pointer, f"{quoted(heading)} {fate}; did you mean {field}?")


def nearest(name: str, vocabulary: Vocabulary) -> str | None:
    words = [word for word in vocabulary if len(word) > 3]
    close = get_close_matches(folded(_BRACKETS.sub("", name[:200])), words, 1, 0.8)
    return vocabulary[close[0]][0] if close else None


def require_columns(header: Header, fields: Iterable[str], vocabulary: Vocabulary, pointer: str) -> None:
    if missing := [field for field in fields if field not in header.columns]:
        others = [header.heading(column) for column in header.other_columns()]
        hints = [
            f". Is {quoted(heading)} meant to be {field}?"
            for heading in others
            if (field := nearest(heading, vocabulary)) in missing
        ]
        detail = f"no column for {', '.join(missing)}{''.join(hints[:1])}"
        raise refusal(header.place(header.row), detail, pointer)


def unit_in(heading: str) -> str | None:
    """The time unit in a heading such as "Duration (min)" or "Late cost [R$/h]"."""
    words = [word for remark in _BRACKETS.findall(heading[:200]) for word in re.split(r"[/\s]", remark)]
    return next((TIME_UNITS[word][0] for word in map(folded, words) if word in TIME_UNITS), None)
