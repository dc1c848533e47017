"""Works out a matrix of setups: which way round it is, whether it holds times or costs, and its unit.

It is shown, and corrected, as three columns: "first column", "first row" and "cells".
"""

import re
from dataclasses import dataclass
from itertools import chain, combinations, islice

from duewindow.model.faults import quoted
from duewindow.reading.cells.contents import Content, content_of, is_nothing
from duewindow.reading.cells.keywords import NO, YES
from duewindow.reading.cells.units import unit_named, words_in
from duewindow.reading.columns.asking import ask_for_field, ask_for_unit
from duewindow.reading.columns.assignment import apply_choices
from duewindow.reading.columns.header import titles_of
from duewindow.reading.columns.layout import Column, Layout
from duewindow.reading.columns.meanings.fields import SETUPS
from duewindow.reading.columns.meanings.headings import heading_of
from duewindow.reading.columns.meanings.lexicon import IDEAS
from duewindow.reading.columns.setups.names import Names
from duewindow.reading.columns.units.finding import find_units, lacks_unit
from duewindow.reading.columns.units.titles import amount_in_titles
from duewindow.reading.options import ReadingOptions
from duewindow.reading.questions import Question, choices
from duewindow.reading.source import Intake, refusal
from duewindow.reading.table import Cell, Row, Table, folded, place, text_of

_SIDES = dict.fromkeys(("from", "previous", "source", "before"), "from") | dict.fromkeys(
    ("to", "next", "after"), "to"
)
BANS = ("allowed", "forbidden")
_OTHER = {"from": "to", "to": "from"}
_DOWN = frozenset({"↓", "row", "rows", "linha", "linhas", "fila", "filas", "zeile", "zeilen"})
_ACROSS = frozenset(
    {"→", "column", "columns", "coluna", "colunas", "columna", "columnas", "spalte", "spalten"}
)
_TWO_SIDED = re.compile(r"\w\s*(?:[/\\|→]|->)\s*\w")


@dataclass
class MatrixLayout(Layout):
    names_at: int  # the column of the rows' names
    corner: str

    @property
    def is_transposed(self) -> bool:
        """Whether the rows are the next job, and the columns the previous."""
        return self.columns[0].field == "to"

    @property
    def amounts(self) -> Column:
        return self.columns[2]

    def place(self, row: Row | None = None, column: Column | None = None) -> str:
        return place(self.table.name, (row or self.header).number)


def lay_out_matrix(table: Table, rows: list[Row], header_at: int, names: Names, mark: str) -> MatrixLayout:
    """`mark` follows the headings of its three columns, to tell them from those of other matrices."""
    header, below = rows[header_at], rows[header_at + 1 :]
    # A note below the matrix is a row of one cell. So is the only row of a matrix for one job.
    least = 1 if len(header.filled()) <= 2 else 2
    body = [row for row in below if len(row.cells) - row.cells.count("") >= least]
    if not body:
        raise refusal(table.name, "the matrix has no rows below its header", table.pointer)
    first = min(row.first_filled() for row in body)
    if _side_in(text_of(body[0].cell(first))) and not any(
        names.knows(text_of(row.cell(first))) for row in body
    ):
        first += 1  # past a label such as "From" beside the rows
    if names.knows(text_of(header.cell(first))) and len(header.cells) < len(body[0].cells):
        header = header._replace(cells=["", *header.cells])  # saved without the corner cell
    table.refuse_overhang(header, body)
    header, body = _respelt(header, body, first, names)
    corner = text_of(header.cell(first))
    cells = chain.from_iterable(row.cells[first + 1 :] for row in body)
    samples: dict[str, list[Cell]] = {
        "first column": [row.cell(first) for row in body[:5]],
        "first row": header.cells[first + 1 : first + 6],
        "cells": list(dict.fromkeys(islice(filter(None, cells), 1_000))),
    }
    columns = [
        Column(index, heading + mark, heading_of(corner if heading == "cells" else ""), values)
        for index, (heading, values) in enumerate(samples.items())
    ]
    titles = titles_of(table, rows[:header_at], below) + _units_at_the_edges(header, body, first, names)
    layout = MatrixLayout(SETUPS, table, header, columns, body, titles, first, corner)
    columns[0].field = _side_of_rows(layout, rows[header_at - 1] if header_at else None)
    return layout


def _respelt(header: Row, body: list[Row], first: int, names: Names) -> tuple[Row, list[Row]]:
    across = names.spellings(list(map(text_of, header.cells[first + 1 :])))
    down = names.spellings([text_of(row.cell(first)) for row in body])
    cells = [
        *header.cells[: first + 1],
        *(across.get(text_of(cell), cell) for cell in header.cells[first + 1 :]),
    ]
    return header._replace(cells=cells), [
        row.with_cell(first, down[name]) if (name := text_of(row.cell(first))) in down else row
        for row in body
    ]


def assign_matrix(layout: MatrixLayout, options: ReadingOptions, intake: Intake) -> None:
    down, across, cells = layout.columns
    found, down.field = down.field, None
    apply_choices(layout, options.setup_columns, intake)
    if {down.field, across.field} - {"from", "to", None} or (
        cells.is_given and cells.field not in ("time", "cost", *BANS)
    ):
        detail = (
            'in a matrix, "first column" and "first row" are from or to, '
            'and "cells" are time or cost, or allowed or forbidden'
        )
        raise refusal("The option setup_columns", detail, "/setup_columns")
    if not cells.field and _holds_answers(cells):
        cells.field = _meaning_of_yes(layout)
        if not cells.field:
            why = "holds yes and no, which may say that a change is allowed, or that it is forbidden."
            ask_for_field(layout, cells, why, intake, required=True)
            return
    cells.field = (
        cells.field or amount_in_titles([layout.corner]) or amount_in_titles(layout.titles) or "time"
    )
    orient(layout, down.field or _OTHER.get(across.field or "") or found, intake)


def _holds_answers(cells: Column) -> bool:
    """Other text may be a remark beside the matrix."""
    words = {
        folded(cell) for cell in cells.samples if content_of(cell) != Content.TEXT and not is_nothing(cell)
    }
    return words <= YES | NO and not words <= {"0", "1", "x"}


def _meaning_of_yes(layout: MatrixLayout) -> str | None:
    """A product may always follow itself, so a yes on the diagonal means allowed."""
    ideas = {idea for text in (layout.corner, *layout.titles) for idea in heading_of(text).ideas}
    if len(said := ideas & set(BANS)) == 1 and "not" not in ideas:
        return said.pop()
    across = {text_of(cell): at for at, cell in enumerate(layout.header.cells) if at > layout.names_at}
    own = [
        row.cell(across[name])
        for row in layout.rows
        if (name := text_of(row.cell(layout.names_at))) in across
    ]
    return "allowed" if own and all(folded(cell) in YES - {"x"} for cell in own) else None


def orient(layout: MatrixLayout, side_of_rows: str | None, intake: Intake) -> None:
    """Rows are the previous job unless the matrix says otherwise. Where that matters, it is never silent."""
    down, across, _ = layout.columns
    if side_of_rows is None and (example := _uneven_pair(layout)):
        _ask_direction(layout, example, intake)
    down.field = side_of_rows or "from"
    across.field = _OTHER[down.field]
    find_units(layout, intake)
    cells = layout.amounts
    if cells.field == "time" and lacks_unit(cells) and not cells.is_given and len(cells.words.strange) == 1:
        why = f"may count in {quoted(layout.corner)}, as the corner says, which is not understood"
        ask_for_unit(layout, cells, why, intake, required=False)


def _units_at_the_edges(header: Row, body: list[Row], names_at: int, names: Names) -> list[str]:
    """A row or a column of units, each written as a title would have it. Several units lead to a question."""
    spare_rows = [row for row in body if not names.knows(text_of(row.cell(names_at)))]
    width = max(len(row.cells) for row in body)
    spare_columns = [at for at in range(names_at + 1, width) if not names.knows(text_of(header.cell(at)))]
    cells = {cell for row in spare_rows[:2] + spare_rows[-2:] for cell in row.cells[names_at + 1 :]}
    cells |= {row.cell(at) for at in spare_columns[:2] + spare_columns[-2:] for row in body}
    return [f"({cell})" for cell in cells if isinstance(cell, str) and unit_named(cell)]


def _side_in(text: str) -> str | None:
    """The side that a label such as "To product" names."""
    sides = _sides([text])
    return sides[0] if len(sides) == 1 and heading_of(text).is_known else None


def _sides(texts: list[str]) -> list[str]:
    return [side for text in texts for word in words_in(text) if (side := _SIDES.get(IDEAS.get(word, "")))]


def _side_of_rows(layout: MatrixLayout, above: Row | None) -> str | None:
    for text in (layout.corner, " ".join(layout.titles)):
        if side := _side_by_pointers(words_in(text)):
            return side
    in_corner = _sides([layout.corner])
    if len(set(in_corner[-2:])) == 2:
        return in_corner[-2]
    if layout.names_at and (beside := _side_in(text_of(layout.rows[0].cell(layout.names_at - 1)))):
        return beside
    labels = [_side_in(text_of(cell)) for cell in above.cells[layout.names_at + 1 :][:50]] if above else []
    if over := next(filter(None, labels), None):
        return _OTHER[over]
    return "from" if _side_in(layout.corner) == "from" else None


def _side_by_pointers(words: list[str]) -> str | None:
    """ "To ↓ From →" and "rows: to, columns: from" pair each side with an axis, in order."""
    axes = [word in _DOWN for word in words if word in _DOWN | _ACROSS]
    sides = _sides(words)
    if len(set(axes)) == len(axes) == len(set(sides)) == len(sides) > 0:
        return sides[0] if axes[0] else _OTHER[sides[0]]
    return None


def _uneven_pair(layout: MatrixLayout) -> tuple[str, str, Cell] | None:
    """A row's name, a column's and their cell, where the way back has another setup."""
    columns = {
        text_of(cell): index for index, cell in enumerate(layout.header.cells) if index > layout.names_at
    }
    rows = {name: row for row in layout.rows if (name := text_of(row.cell(layout.names_at))) in columns}
    for one, other in combinations(rows, 2):
        if (cell := rows[one].cell(columns[other])) != rows[other].cell(columns[one]):
            return one, other, cell
    return None


def _ask_direction(layout: MatrixLayout, example: tuple[str, str, Cell], intake: Intake) -> None:
    row, column, cell = example
    forth, back = f"from {quoted(row)} to {quoted(column)}", f"from {quoted(column)} to {quoted(row)}"
    corner = heading_of(layout.corner)
    is_unclear = bool(_TWO_SIDED.search(corner.bare) and corner.strange) or _side_in(layout.corner) == "to"
    question = Question(
        kind="field",
        option="setup_columns",
        text=f"Which changeover is {quoted(text_of(cell))} for, in the matrix's row {quoted(row)}?",
        required=is_unclear,
        column=layout.columns[0].heading,
        choices=choices({"from": forth, "to": back}),
    )
    reading = f"{quoted(layout.corner)} leaves open" if is_unclear else "nothing says"
    taken = "" if is_unclear else f", so {quoted(text_of(cell))} is read as the setup {forth}"
    advice = (
        ". Write from/to or to/from in its corner, "
        f"or set {quoted(layout.columns[0].heading)} to from or to in the option setup_columns"
    )
    intake.ask(question, layout.place(), f"{reading} which way round the matrix is{taken}", advice=advice)
