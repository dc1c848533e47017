"""Finds the columns of a table of jobs that give the duration or the speed on one line each."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from duewindow.reading.answers import EACH
from duewindow.reading.cells.contents import Content
from duewindow.reading.cells.units import NO_UNIT
from duewindow.reading.columns.asking import ask_for_field, headings_of
from duewindow.reading.columns.layout import Column, Layout
from duewindow.reading.columns.meanings.claims import FIRST_SENSE, Claim, claim_of
from duewindow.reading.columns.meanings.fields import JOBS, LINE_NAMING_FIELDS, PACE_FIELDS
from duewindow.reading.columns.meanings.headings import Heading, heading_of
from duewindow.reading.options import ReadingOptions
from duewindow.reading.source import Intake
from duewindow.reading.table import folded

_WORD_AND_NEXT = re.compile(r"(?<![^\W_])([^\W\d_]+)(?=([\s#_.-]*\d[^\W_]*|[\s#_.-]+[^\W_]+))")
# L2 or EX-02, but not the m3 of "m3/h" or of "(m3)".
_CODE = re.compile(r"(?<![^\W_])(?<!/)(?!(?<=\()m[23]\))[^\W\d_]+-?\d+[^\W_]*(?![^\W_]|\s*/)")
_WORD = re.compile(r"[^\W_]+")
_EMPTY_REMARK = re.compile(r"[(\[][\s,;:-]*[)\]]")
_LONGEST_HEADING = 200


class _OfLine(NamedTuple):
    line: str
    words: Heading  # the heading without the line's name
    field: str | None  # None for a bare name


def assign_line_columns(
    layout: Layout, listed: Sequence[str], options: ReadingOptions, intake: Intake
) -> None:
    """`listed` are the names in the table of lines."""
    by_spelling = {folded(name): name for name in listed} | {name: name for name in listed}
    found = {
        column: reading
        for column in layout.columns
        if column.field not in LINE_NAMING_FIELDS
        and (reading := _read_heading(column, by_spelling, is_confirmed=options.line == EACH))
    }
    if not _is_one_for_each(found):
        return
    others = [column for column in layout.columns if column not in found]
    rivals = [column for column in others if _field_of(column) in PACE_FIELDS]
    beside = f"stands beside {headings_of(list(found))}, which seem to be for one line each."
    is_overruled = any(each.is_given for each in found) and not any(each.is_given for each in rivals)
    if rivals and not is_overruled:
        for column, reading in found.items():
            doubted = Claim(FIRST_SENSE, reading.field or "processing_time", is_sure=False)
            column.claim = None if column.is_given else doubted
        for rival in (each for each in rivals if not each.is_given):
            why = f"{beside} They are read only if this column is set to be carried along."
            ask_for_field(layout, rival, why, intake, required=bool(listed))
        return
    for rival in rivals:
        rival.claim = rival.claim and rival.claim._replace(is_sure=False)
    for column in (each for each in others if _field_of(each) in LINE_NAMING_FIELDS):
        why = f"{beside} Only they can say where an order may run, so this column must be carried along."
        ask_for_field(layout, column, why, intake, required=True)
    has_quantity = any(_field_of(column) == "quantity" for column in others)
    for column, (line, words, field) in found.items():
        column.line, column.words, column.claim, column.field = line, words, None, field or "processing_time"
        if field is None:
            why = "may hold each order's duration or its rate" if has_quantity else "is read as the duration"
            ask_for_field(layout, column, f"{why} on that line.", intake, required=has_quantity)


def _is_one_for_each(found: dict[Column, _OfLine]) -> bool:
    """Ticks give no durations, and a duration and a rate that the planner has named may be for all lines."""
    fields = [reading.field for reading in found.values()]
    if not any(fields) and all(Content.FLAG in column.holds for column in found if column.holds):
        return False
    return len(found) > 1 and (len(set(fields)) < len(fields) or not all(each.is_given for each in found))


def _field_of(column: Column) -> str | None:
    return column.field or (column.claim.field if column.claim and column.claim.is_sure else None)


def _read_heading(column: Column, listed: Mapping[str, str], *, is_confirmed: bool) -> _OfLine | None:
    if (column.is_given and column.field not in PACE_FIELDS) or column.holds == Content.DATE:
        return None
    text = column.heading[:_LONGEST_HEADING]
    for line, start, end in _names_in(text, listed, column):
        rest = _EMPTY_REMARK.sub(" ", f"{text[:start]} {text[end:]}").strip(" _-:,")
        words = heading_of(rest)
        if column.is_given:
            return _OfLine(line, words, column.field)
        if not (words.ideas - {"line"} or words.strange or words.unit != NO_UNIT):
            is_line = listed.get(line) == line or (
                "line" in column.words.ideas and Content.TEXT not in column.holds
            )
            return _OfLine(line, words, None) if is_line else None
        if (claim := claim_of(words, JOBS)) and claim.is_sure and claim.field in PACE_FIELDS:
            return _OfLine(line, words, claim.field)
    if column.is_given and is_confirmed and not column.words.is_known:
        return _OfLine(column.words.bare, column.words, column.field)
    return None


def _names_in(text: str, listed: Mapping[str, str], column: Column) -> Iterator[tuple[str, int, int]]:
    """What may be a line's name, with where it starts and ends, the likeliest first."""
    words = list(_WORD.finditer(text))
    for length in range(min(len(words), 5), 0, -1) if listed else ():
        for first, last in zip(words, words[length - 1 :], strict=False):
            written = text[first.start() : last.end()]
            if name := listed.get(written) or listed.get(folded(written)):
                yield name, first.start(), last.end()
    for match in _WORD_AND_NEXT.finditer(text):
        if heading_of(match[1]).ideas == {"line"} and _is_name(match[2]):
            yield text[match.start() : match.end(2)], match.start(), match.end(2)
    for match in _CODE.finditer(text):
        yield match[0], match.start(), match.end()
    if "rate" in column.words.ideas:  # Of "Rolling time" and "Cooling time", neither names a line.
        for match in (word for word in words if heading_of(word[0]).strange):
            yield match[0], match.start(), match.end()


def _is_name(text: str) -> bool:
    """As the 1, the B and the North after "Line" are, and "speed" is not."""
    name = text.strip(" #_.-")
    return len(name) == 1 or any(map(str.isdigit, name)) or bool(heading_of(name).strange)
