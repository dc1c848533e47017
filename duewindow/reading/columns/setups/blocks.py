"""Setups may come as several tables, on several sheets or on one. This tells what each of them is for.

One holds for the line that its title names, and is about the column of the jobs whose values it names.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from duewindow.model import Limits
from duewindow.model.faults import quoted
from duewindow.reading.cells.contents import Content
from duewindow.reading.columns.asking import ask_for_column, unread
from duewindow.reading.columns.assignment import take_as_family
from duewindow.reading.columns.attributes import as_attribute, name_attributes
from duewindow.reading.columns.header import MAX_TITLE_ROWS, fields_named
from duewindow.reading.columns.layout import Column, Layout
from duewindow.reading.columns.meanings.claims import sure_field
from duewindow.reading.columns.meanings.fields import SETUPS
from duewindow.reading.columns.meanings.line_names import line_named
from duewindow.reading.columns.setups.matrix import BANS, MatrixLayout
from duewindow.reading.columns.setups.names import Names, respelt
from duewindow.reading.columns.setups.shape import (
    MAX_MATRIX_ROWS,
    cost_matrix_layout,
    finish_setup_rows,
    holds_setups,
    is_amount,
    setups_layout,
)
from duewindow.reading.columns.shapes import read_labels
from duewindow.reading.options import ReadingOptions
from duewindow.reading.source import Intake, refusal
from duewindow.reading.table import Cell, Row, Table, folded, place, text_of

_MOST_BLOCKS = 200
_NAMES_COMPARED = 30


@dataclass
class Block:
    table: Table
    rows: list[Row]
    holds_costs: bool  # as the sheet setup_costs does
    about: Column | None = None

    @property
    def titles(self) -> list[str]:
        """The nearest first."""
        end = next((at for at, row in enumerate(self.rows) if len(row.filled()) > 2), 0)
        above = [row for row in self.rows[:end] if len(row.filled()) == 1]
        return [*(text_of(row.cells[row.first_filled()]) for row in reversed(above)), self.table.sheet]

    def has_attribute_column(self, jobs: Layout, options: ReadingOptions) -> bool:
        given = {heading for heading, choice in options.setup_columns.items() if choice.field == "attribute"}
        texts = (text_of(cell) for row in self.rows[:MAX_TITLE_ROWS] for cell in row.cells[:_NAMES_COMPARED])
        is_matrix = any(_names_across(self.rows, at) for at in _top(self.rows)[:5])
        is_headed = any(text in given or sure_field(text, SETUPS) == "attribute" for text in texts)
        data = [row for row in self.rows[:MAX_TITLE_ROWS] if any(map(is_amount, row.cells))]
        columns = ([row.cell(at) for row in data] for at in range(3))
        return not is_matrix and (is_headed or any(_are_headings(cells, jobs) for cells in columns))


def blocks_in(times: list[Table], costs: list[Table], intake: Intake, limits: Limits) -> list[Block]:
    blocks = []
    for table, holds_costs in [*((each, False) for each in times), *((each, True) for each in costs)]:
        rows = table.all_rows((limits.max_jobs + 10) ** 2)
        if table.is_spare and not holds_setups(rows):
            intake.warn(table.name, "/file", "this sheet is not read, as it has no matrix or rows of setups")
        elif rows:
            blocks += [Block(table, part, holds_costs) for each in _beside(rows) for part in _below(each)]
    if len(blocks) > _MOST_BLOCKS:
        raise refusal(
            blocks[-1].table.name, f"there are more than {_MOST_BLOCKS} tables of setups", "/setups"
        )
    filled = [block for block in blocks if len(block.rows) > 1 or fields_named(block.rows[0], SETUPS) < 2]
    blocks = filled or blocks[:1]  # A sheet may be left empty below its header.
    for block in blocks:
        block.table = replace(block.table, has_siblings=sum(not each.holds_costs for each in blocks) > 1)
    return blocks


def adopt_columns(blocks: list[Block], jobs: Layout, options: ReadingOptions, intake: Intake) -> None:
    """Setups that are all about one column make it the family. Of several, each becomes an attribute."""
    plain = [block for block in blocks if not block.has_attribute_column(jobs, options)]
    for block in plain:
        block.about = _column_named_in(block, jobs, is_alone=len(blocks) == 1)
    for block in [each for each in plain if each.table.is_spare and not each.about]:
        has_header = any(_is_header(block.rows, at) for at in _top(block.rows))
        if not (has_header and all(each.table.is_spare for each in blocks)):
            intake.warn(block.table.name, "/file", "this sheet is not read, as it names nothing of the jobs")
            blocks.remove(block)
    columns = list(dict.fromkeys(block.about for block in plain if block.about))
    family = jobs.of("family")
    for column in (each for each in columns if each.field not in ("id", "family")):
        is_ruled = intake.plan and column.attribute in intake.plan.ruled_attributes
        if len(columns) > 1 or len(plain) < len(blocks) or is_ruled or column.field == "attribute":
            as_attribute(column)
        elif not (family and family.is_given):
            take_as_family(jobs, column, "the setups name its values", intake)


def lay_out_blocks(
    blocks: list[Block], jobs: Layout, lines: Sequence[str], options: ReadingOptions, intake: Intake
) -> list[Layout]:
    of_jobs = Names.of(*(list(map(text_of, jobs.cells(field))) for field in ("id", "family")))
    layouts: list[Layout] = []
    for block in blocks if of_jobs.ids else ():
        about, names = block.about, of_jobs
        attribute = about.attribute if about and about.field not in ("id", "family") else None
        if about and attribute:
            names = Names.of([], [text_of(row.cell(about.index)) for row in jobs.rows])
        if block.holds_costs:
            times = next((each for each in layouts if each.attribute == attribute), None)
            layout = cost_matrix_layout(block.table, block.rows, names, times, options, intake)
        else:
            mark = f" {len(layouts) + 1}" if layouts else ""
            layout = setups_layout(block.table, block.rows, names, mark, options, intake)
        layout.attribute = attribute
        if block.table.has_siblings or block.table.is_spare:
            corner = [layout.corner] if isinstance(layout, MatrixLayout) else []
            layout.line = next(
                filter(None, (line_named(text, lines) for text in corner + block.titles)), None
            )
        if not _is_new(layout, layouts, intake):
            continue
        layouts.append(layout)
        if not isinstance(layout, MatrixLayout):
            read_labels(layout, lines)
            for column in unread(layout) if not layout.of("attribute") else ():
                column.field = "attribute" if _are_headings(column.samples, jobs) else None
            _require_one_subject(layout, names, jobs, intake)
            name_attributes(layout, "attribute", jobs, options, intake)
            _respell_values(layout, jobs)
            finish_setup_rows(layout, intake)
    return layouts


def what_it_gives(layout: Layout) -> set[tuple[str | None, str | None]]:
    """Each an attribute and an amount. Rules that name their attribute row by row stand beside any others."""
    if isinstance(layout, MatrixLayout):
        return {(layout.attribute, "ban" if layout.amounts.field in BANS else layout.amounts.field)}
    return set() if layout.of("attribute") else {(layout.attribute, each) for each in ("time", "cost", "ban")}


def _are_headings(cells: list[Cell], jobs: Layout) -> bool:
    """As "Colour" and "Size" are, whatever their own column is called."""
    texts = set(map(folded, cells)) - {""}
    return len(texts) > 1 and texts <= {folded(column.words.bare) for column in jobs.columns}


def _require_one_subject(layout: Layout, names: Names, jobs: Layout, intake: Intake) -> None:
    """Rows between the values of a further column would be passed over, as if no order had them."""
    rows = [] if layout.of("attribute") else layout.rows[:MAX_MATRIX_ROWS]
    sides = zip(*(map(text_of, layout.cells(side, rows)) for side in ("from", "to")), strict=True)
    unused = [set(pair) for pair in sides if not any(map(names.knows, pair))]
    for column in (each for each in unread(jobs) if Content.TEXT in each.holds):
        values = set(map(text_of, column.samples))
        if any(len(pair) > 1 and pair <= values for pair in unused):
            why = f"some rows are about {quoted(column.heading)}, and so each must name its attribute"
            ask_for_column(layout, "attribute", intake, why)


def _respell_values(rules: Layout, jobs: Layout) -> None:
    """A rule for "black" would match no order that is "Black", and so cost nothing without a word."""
    meant = [rules.meanings.get(text_of(cell)) for cell in rules.cells("attribute")] if rules.meanings else []
    for name, column in jobs.attributes().items() if meant else ():
        own = [at for at, each in enumerate(meant) if each == name]
        names = Names.of([], [column.name_in(row) for row in jobs.rows])
        for at, row in zip(own, respelt(rules, [rules.rows[at] for at in own], names), strict=True):
            rules.rows[at] = row


def _is_new(layout: Layout, earlier: list[Layout], intake: Intake) -> bool:
    for other in earlier:
        if other.line == layout.line and what_it_gives(other) & what_it_gives(layout):
            detail = f"{other.place()} gives these setups already"
            if layout.table.is_spare and not other.table.is_spare:
                intake.warn(layout.table.name, "/file", f"this sheet is not read, as {detail}")
                return False
            where = place(layout.table.name, layout.header.number)
            raise refusal(where, f"{detail}; keep one, or write above each which line it is for", "/setups")
    return True


def _top(rows: list[Row]) -> range:
    return range(min(len(rows), MAX_TITLE_ROWS))


def _names_across(rows: list[Row], at: int) -> set[str]:
    """The names in a row, if the rows below it begin with the same ones, as they do in a matrix."""
    if at + 1 == len(rows):
        return set()
    first = rows[at + 1].first_filled()
    cells = rows[at].cells[first + 1 :]
    across = {text_of(cell).casefold() for cell in cells[:_NAMES_COMPARED]} - {""}
    down = {text_of(row.cell(first)).casefold() for row in rows[at + 1 : at + 3 + len(cells)]}
    shared = across & down
    # A column of remarks may stand beside names. Numbers must all agree, as times may look like them.
    is_square = shared == across or (2 * len(shared) > len(across) and not any(map(is_amount, shared)))
    return shared if len(shared) > 1 and is_square else set()


def _is_header(rows: list[Row], at: int) -> bool:
    return bool(_names_across(rows, at)) or (
        not any(map(is_amount, rows[at].cells[:_NAMES_COMPARED])) and fields_named(rows[at], SETUPS) >= 2
    )


def _below(rows: list[Row]) -> list[list[Row]]:
    """A further table has a header of its own, which stands below a title unless it is a matrix's."""
    starts, has_header = [0], False
    for at in range(len(rows)) if len(rows) <= MAX_MATRIX_ROWS else ():
        start = at
        while start and _is_title(rows[start - 1]) and at - start < MAX_TITLE_ROWS:
            start -= 1
        is_apart = not at or start < at or rows[at].number > rows[at - 1].number + 1
        is_apart |= not any(map(is_amount, rows[at].cells[:3]))
        if _is_title(rows[at]) or (has_header and not is_apart) or not _is_header(rows, at):
            continue
        if has_header and holds_setups(rows[starts[-1] : start]) and (start < at or _names_across(rows, at)):
            starts.append(start)
        has_header = True
    return [rows[start:end] for start, end in pairwise([*starts, len(rows)])]


def _is_title(row: Row) -> bool:
    return len(row.cells) - row.cells.count("") == 1


def _beside(rows: list[Row]) -> Iterator[list[Row]]:
    """Matrices side by side have a blank column between them."""
    width = max(len(row.cells) for row in rows[:MAX_TITLE_ROWS])
    gaps = [at for at in range(width) if all(row.cell(at) == "" for row in rows[:MAX_TITLE_ROWS])]
    spans = [(start + 1, end) for start, end in pairwise([-1, *gaps, width]) if end - start > 3]
    parts = [_columns_of(rows, *span) for span in spans] if 1 < len(spans) <= _MOST_BLOCKS else []
    matrices = [part for part in parts if any(_names_across(part, at) for at in _top(part))]
    yield from matrices if len(matrices) > 1 else [rows]


def _columns_of(rows: list[Row], start: int, end: int) -> list[Row]:
    """The others are blanked, so that each cell keeps its place."""
    cut = (row._replace(cells=[*[""] * start, *row.cells[start:end]]) for row in rows[:MAX_MATRIX_ROWS])
    return [row for row in cut if row.filled()]


def _column_named_in(block: Block, jobs: Layout, *, is_alone: bool) -> Column | None:
    """Ids and families go first, unless the table's title names another column."""
    rows = block.rows
    cells = {cell for row in rows[:MAX_TITLE_ROWS] for cell in row.cells}
    cells |= {cell for row in rows[:MAX_MATRIX_ROWS] for cell in row.cells[:6]}
    named = {text.casefold() for cell in cells if len(text := text_of(cell)) > 4 or not is_amount(cell)}
    named = named.union(*(_names_across(rows, at) for at in _top(rows)[:5])) - {""}
    found = {
        column: len(named.intersection(text_of(cell).casefold() for cell in column.samples))
        for column in jobs.columns
    }
    words = folded(" ".join([*block.titles, *map(text_of, rows[0].cells[:6])]))
    titled = {column for column in jobs.columns if folded(column.words.bare) in words}
    free = [
        column
        for column in jobs.columns
        if found[column] > (column.field != "material" and column not in titled)
        if column.field in (None, "material", "attribute") and not (column.is_given and column.field is None)
        if Content.FLAG not in column.holds or (column in titled and not is_alone)
    ]
    own = [column for column in jobs.columns if column.field in ("id", "family") and found[column]]
    if own and (is_alone or titled.isdisjoint(free) or not titled.isdisjoint(own)):
        return max(own, key=found.__getitem__)
    return max(free, key=lambda column: (column in titled and not is_alone, found[column]), default=None)
