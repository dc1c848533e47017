"""The breaks in a table of shifts, which have columns or rows of their own."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import timedelta

from duewindow.model.faults import quoted
from duewindow.reading.cells.contents import Content, is_nothing
from duewindow.reading.cells.dates import dates_in
from duewindow.reading.cells.keywords import BREAK, DAY_OFF
from duewindow.reading.cells.units import words_in
from duewindow.reading.columns.meanings.headings import heading_of
from duewindow.reading.questions import Question
from duewindow.reading.table import Row, folded, text_of
from duewindow.reading.tables.calendar.periods import DAY, length_of
from duewindow.reading.tables.rows import RowReader
from duewindow.reading.values.instants import time_of_day
from duewindow.reading.values.reader import CellError

_LONGEST_BREAK = timedelta(hours=2)  # "Early, with break" is a shift


def break_rows(reader: RowReader, rows: list[Row]) -> set[int]:
    """The `id` of each row that a word calls a break. One that may close the line is asked about."""
    words = [each for each in reader.layout.columns if each.field is None and Content.TEXT in each.holds]
    lengths, found = [_length(reader, row) for row in rows], set()
    has_shifts = max(lengths, default=DAY) > _LONGEST_BREAK
    for row, length in zip(rows, lengths, strict=True):
        texts = [text for column in words if (text := column.name_in(row))]
        name = " ".join(texts) or "-".join(text_of(reader.cell(row, side)) for side in ("start", "end"))
        is_called = any(folded(text) in BREAK for text in texts) and length < 2 * _LONGEST_BREAK
        is_called |= length <= _LONGEST_BREAK and not BREAK.isdisjoint(words_in(name))
        if (answer := reader.values.options.breaks.get(name)) or (answer is None and is_called):
            found.add(id(row))
        elif answer is None and (
            any(map(_says_closed, texts)) or (has_shifts and length <= _LONGEST_BREAK / 2)
        ):
            question = Question(
                kind="flags", option="breaks", text="Which of these close the line?", keys=[name]
            )
            detail = f"this may close the line; say so in the option breaks, as in {{{quoted(name)}: true}}"
            reader.values.intake.ask(question, reader.place(row), detail)
    return found


def _says_closed(text: str) -> bool:
    words = heading_of(text)
    return folded(text) in DAY_OFF or (words.is_known and bool(words.ideas & {"stop", "setup"}))


def _length(reader: RowReader, row: Row) -> timedelta:
    """A whole day where the cells do not tell."""
    start, end = (reader.cell(row, side) for side in ("start", "end"))
    with suppress(CellError):
        return (time_of_day(end) - time_of_day(start)) % DAY or DAY
    with suppress(KeyError, TypeError):
        return dates_in(end)["dmy"] - dates_in(start)["dmy"]
    return DAY


def breaks_in(
    reader: RowReader, row: Row, begins: timedelta, pointer: str
) -> Iterator[tuple[timedelta, timedelta]]:
    """From a shift's own columns. Their times count from the midnight before the shift `begins`."""
    layout, values = reader.layout, reader.values
    ends = layout.all_of("break_end") or layout.all_of("break_length")
    for first, last in zip(layout.all_of("break_start"), ends, strict=True):
        cells = [row.cell(column.index) for column in (first, last)]
        if is_nothing(cells[0]) and (is_nothing(cells[1]) or text_of(cells[1]) == "0"):
            continue
        start = values.read(time_of_day, cells[0], layout.place(row, first), pointer)
        if last.field == "break_length":
            length = length_of(reader, row, last, pointer)
        else:
            end = values.read(time_of_day, cells[1], layout.place(row, last), pointer)
            length = None if start is None or end is None else (end - start) % DAY
        if start is not None and length:
            start += DAY * (start + length <= begins)
            yield start, start + length
