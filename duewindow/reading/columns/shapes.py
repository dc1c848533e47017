"""Reshapes a table, before its columns are read, until each row says everything about one thing.

What a sheet's name or a section's title says becomes a column. So does the heading above hours in a grid.
"""

import re
from collections.abc import Collection, Iterator, Sequence
from itertools import takewhile

from duewindow.model.faults import quoted
from duewindow.reading.cells.contents import FIGURE, Content, content_of, is_nothing
from duewindow.reading.cells.keywords import TOTAL
from duewindow.reading.cells.spans import clock_ranges
from duewindow.reading.cells.units import words_in
from duewindow.reading.cells.weekdays import weekdays_by_text
from duewindow.reading.columns.asking import ask_for_field
from duewindow.reading.columns.header import MAX_TITLE_ROWS, find_header, lay_out, layout_of
from duewindow.reading.columns.layout import Column, Layout
from duewindow.reading.columns.meanings.fields import CAMPAIGNS, DOWNTIME, LINES, Subject
from duewindow.reading.columns.meanings.headings import heading_of
from duewindow.reading.columns.meanings.line_names import line_named
from duewindow.reading.columns.meanings.senses import IDLE_IDEAS
from duewindow.reading.source import Intake, refusal
from duewindow.reading.table import Cell, Row, Source, Table, folded, text_of

_HEADED_LABEL = re.compile(r"([^:\d]+): *(.+)")  # as "Work centre: FILL1" is
_UNTITLED = "(no title)"
_NAME_ROWS = frozenset({"order", "number", "name", "reference"})
_ALL_DAY = frozenset({"24h", "24hours", "allday", "ganztags"})
_WHEN = ("days", "date")


def shaped(
    table: Table,
    rows: list[Row],
    subject: Subject,
    given: Collection[str],
    lines: Sequence[str] = (),
    ids: Collection[str] = (),
) -> Layout:
    """`given` are the headings that an option names. A row that holds only one of the `ids` is no title."""
    header_at = find_header(rows, subject, given)
    has_hours = "start" in subject.fields
    if has_hours and (first := next((at for at, row in enumerate(rows) if _has_hours(row)), 0)):
        above = [at for at in range(min(first, MAX_TITLE_ROWS)) if len(rows[at].filled()) > 1]
        if above and (header_at is None or header_at >= first):
            header_at = above[0]  # a row of dates does not look like a header
    layout = lay_out(table, rows, header_at, subject)
    if header_at is None or subject in (LINES, CAMPAIGNS):  # whose rows need only one cell
        return layout
    layout = _with_sections(layout, rows[:header_at][-1:], lines, ids)
    return _with_hours_unfolded(layout, lines) if has_hours else layout


def stacked(layouts: list[Layout]) -> Layout:
    """Sheets that list the same kind of thing, as one table. Their columns are matched by their headings."""
    if len(layouts) == 1:
        return layouts[0]
    widest = max(layouts, key=lambda layout: len(layout.columns))
    places = {folded(column.heading): column.index for column in widest.columns}
    rows, labels = list[Row](), list[Cell]()
    for layout in layouts:
        if strangers := [each for each in layout.columns if folded(each.heading) not in places]:
            detail = (
                f"the sheet {quoted(widest.table.sheet)} has no column {quoted(strangers[0].heading)}; "
                "give both sheets of jobs the same headings, or name the only one to plan 'jobs'"
            )
            raise refusal(layout.table.name, detail)
        moves = {places[folded(column.heading)]: column.index for column in layout.columns}
        own = layout.rows[: len(layout.rows) - len(notes_below(layout.rows))]
        rows += [_moved(row, moves, layout.table.name) for row in own]
        labels += [layout.table.sheet] * len(own)
    return _with_labels(widest, rows, "Sheet", labels)


def read_labels(layout: Layout, lines: Sequence[str]) -> None:
    """Where the names of all sheets or sections are lines, their column is the line."""
    for column in (each for each in layout.columns if each.is_label):
        labels = {row.cell(column.index) for row in layout.rows}
        names = {label: line_named(text_of(label), lines) for label in labels}
        is_free = not any(each.field == "line" or each.claims("line") for each in layout.columns)
        if all(names.values()) and is_free and not column.is_given:
            column.field, column.claim = "line", None
        if column.field == "line":
            layout.rows = [
                row.with_cell(column.index, names[label := row.cell(column.index)] or label)
                for row in layout.rows
            ]


def ask_about_labels(layout: Layout, intake: Intake) -> None:
    for column in (each for each in layout.columns if each.is_label and not (each.field or each.is_given)):
        if not column.words.ideas & (IDLE_IDEAS | {"customer"}):
            why = f"holds the titles that divide the rows, such as {quoted(text_of(column.samples[0]))}."
            ask_for_field(layout, column, why, intake, required=True)


def notes_below(rows: list[Row]) -> list[Row]:
    """The last rows, from a gap on, if each has only one cell."""
    start = len(rows)
    for index in range(len(rows) - 1, 0, -1):
        if len(rows[index].filled()) > 1:
            break
        if rows[index].number > rows[index - 1].number + 1:
            start = index
    return rows[start:]


def _moved(row: Row, moves: dict[int, int], table: str) -> Row:
    """`moves` say from which column each one is filled."""
    cells = [row.cell(moves[at]) if at in moves else "" for at in range(max(moves) + 1)]
    return row._replace(cells=cells, source=Source(table, moves))


def _with_labels(layout: Layout, rows: list[Row], heading: str, labels: list[Cell]) -> Layout:
    index = layout.columns[-1].index + 1
    headings = {column.index: column.heading for column in layout.columns} | {index: heading}
    rows = [row.with_cell(index, label) for row, label in zip(rows, labels, strict=True)]
    return _relaid(layout, headings, rows, index)


def _relaid(layout: Layout, headings: dict[int, str], rows: list[Row], label_at: int | None) -> Layout:
    relaid = layout_of(layout.table, layout.subject, layout.header, headings, rows, layout.titles)
    labelled = {column.index for column in layout.columns if column.is_label} | {label_at}
    for column in relaid.columns:
        column.is_label = column.index in labelled
    return relaid


def _with_sections(layout: Layout, above: list[Row], lines: Sequence[str], ids: Collection[str]) -> Layout:
    """The first title stands below the header, or above it where each section repeats the header."""
    if len(layout.columns) < 3 or not layout.rows:
        return layout
    body = layout.rows
    titles = {
        row.number: title for row in (*above, *body) if (title := _title_in(row)) and title[1] not in ids
    }
    notes = list(takewhile(lambda row: row.number in titles, reversed(body)))
    inner = titles.keys() - {row.number for row in (*above, *notes)}
    if inner and body[0].number not in titles and above and above[0].number in titles:
        numbers = {row.number for row in body}
        body = [*above, *body] if numbers.isdisjoint(number + 1 for number in inner) else body
    heading, first = titles.get(body[0].number, ("", _UNTITLED))
    names_a_line = any(line_named(" ".join(titles[number]), lines) for number in inner)
    if not (names_a_line or (body[0].number in titles and inner - {body[0].number})):
        return layout
    rows, labels = list[Row](), list[Cell]()
    for row in body[: len(body) - len(notes_below(body))]:
        if row.number in titles and (row not in notes or line_named(titles[row.number][1], lines)):
            first = titles[row.number][1]
        else:
            rows.append(row)
            labels.append(first)
    return _with_labels(layout, rows, heading or "Section", labels)


def _title_in(row: Row) -> tuple[str, str] | None:
    """The heading, if it has one, and the text of a row that may open a section."""
    if len(row.cells) - row.cells.count("") > 2:
        return None
    first, *rest = (text_of(row.cells[column]) for column in row.filled())
    if (rest and not first.endswith(":")) or not TOTAL.isdisjoint(words_in(first)):
        return None
    if content_of(first) & FIGURE or weekdays_by_text([first]):
        return None  # a stop for a whole day, or a day off
    headed = _HEADED_LABEL.fullmatch(" ".join([first, *rest]))
    if headed and (words := heading_of(headed[1])).is_known and not words.ideas & _NAME_ROWS:
        return headed[1].strip(), headed[2]
    return None if rest else ("", first)


def _has_hours(row: Row) -> bool:
    return any(clock_ranges(cell) for cell in row.cells[:100] if isinstance(cell, str))


def _with_hours_unfolded(layout: Layout, lines: Sequence[str]) -> Layout:
    """Each "06:00-14:00" becomes a row with a start and an end, or two columns where it is a break."""
    grid = [column for column in layout.columns if _holds_hours(column)]
    breaks = [column for column in grid if "pause" in column.words.ideas]
    if any(heading_of(text).ideas & {"start", "from"} for text in _headings_beside(layout, grid)):
        grid = breaks  # The table has its own starts, so these hours only name the shifts.
    if not grid:
        return layout
    headings = {column.index: column.heading for column in layout.columns if column not in grid}
    end, rows = layout.columns[-1].index + 1, layout.rows
    for column in breaks:
        for nth in range(max(len(clock_ranges(text_of(cell))) for cell in column.samples)):
            for side, word in enumerate(("start", "end")):
                headings[end] = f"{column.heading} {word} {nth + 1}"
                rows = [row.with_cell(end, _nth_hours(row.cell(column.index), nth)[side]) for row in rows]
                end += 1
    grid = [column for column in grid if column not in breaks]
    kind, grid = _kind_of_grid(layout, grid, lines)
    headings = {at: text for at, text in headings.items() if all(at != column.index for column in grid)}
    if grid:
        headings |= {end: "start", end + 1: "end"} | (
            {end + 2: kind} if len(grid) > 1 or kind in _WHEN else {}
        )
        rows = [each for row in rows for each in _unfolded(row, grid, headings, end, layout.table.name)]
        if layout.subject is DOWNTIME:  # A blank among shifts is a day off, but among stops it is none.
            rows = [row for row in rows if row.cell(end) != ""]
    else:
        rows = [_moved(row, {at: at for at in headings}, layout.table.name) for row in rows]
    return _relaid(layout, headings, rows, end + 2 if kind == "Heading" else None)


def _holds_hours(column: Column) -> bool:
    return any(clock_ranges(text_of(cell)) for cell in column.samples) and Content.DATE not in column.holds


def _headings_beside(layout: Layout, grid: list[Column]) -> list[str]:
    others = (column for column in layout.columns if column not in grid)
    return [each.heading for each in others if each.holds & (Content.CLOCK | Content.NUMBER)]


def _kind_of_grid(layout: Layout, grid: list[Column], lines: Sequence[str]) -> tuple[str, list[Column]]:
    """What the headings above the hours are, and all columns of that kind, with those that are always off."""
    weekdays = weekdays_by_text(column.heading for column in layout.columns)
    for kind, is_one in (
        ("days", lambda column: column.heading in weekdays),
        ("date", lambda column: Content.DATE in content_of(column.heading)),
        ("Heading", lambda column: line_named(column.heading, lines)),
    ):
        if grid and all(map(is_one, grid)):
            return kind, list(filter(is_one, layout.columns))
    are_shifts = all(column.words.unit.time == "shift" or column.words.is_known for column in grid)
    return "Shift" if are_shifts else "Heading", grid


def _nth_hours(cell: Cell, nth: int) -> tuple[Cell, Cell]:
    """Text that names no hours stays, to be refused as a start."""
    if folded(cell) in _ALL_DAY and not nth:
        return "00:00", "24:00"
    if not (ranges := clock_ranges(text_of(cell))):
        return ("", "") if nth or is_nothing(cell) else (cell, cell)
    return ranges[nth] if nth < len(ranges) else ("", "")


def _unfolded(row: Row, grid: list[Column], headings: dict[int, str], at: int, table: str) -> Iterator[Row]:
    for column in grid:
        cell = row.cell(column.index)
        for nth in range(len(clock_ranges(text_of(cell))) or 1):
            cells = [row.cell(index) if index in headings else "" for index in range(at)]
            cells += [*_nth_hours(cell, nth), column.heading if at + 2 in headings else ""]
            places = {index: column.index if index >= at else index for index in headings}
            yield row._replace(cells=cells, source=Source(table, places))
