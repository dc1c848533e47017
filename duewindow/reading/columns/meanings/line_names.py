"""Finds the line that a sheet's name, a title or a heading speaks of."""

import re
from collections.abc import Sequence
from functools import lru_cache

from duewindow.reading.cells.units import words_in
from duewindow.reading.columns.meanings.headings import REMARK, heading_of

_CODE = re.compile(r"[LM]-?\d+", re.IGNORECASE)
_DIGITS = re.compile(r"\d+")
ANY_LINE = frozenset({"any", "all", "qualquer", "todas", "todos", "cualquiera", "alle", "beliebig"})
LIST_MARK = re.compile(r"\s*[,;|\n]\s*")  # between the lines in one cell
_OF_ANY_TABLE = frozenset({"order", "planned", "setup", "stop", "allowed", "run", "date"})


def is_plainly_a_line(name: str) -> bool:
    return bool(_CODE.fullmatch(name)) or "line" in heading_of(name).ideas


def is_numbered(name: str) -> bool:
    """As "Line 2" and "Mill B" are, and "Line ready" is not."""
    return any(word.isdigit() or len(word) == 1 for word in words_in(name))


def line_named(text: str, known: Sequence[str]) -> str | None:
    """One of the `known` lines, or else what is left of "Orders Line 2" or "L2 (minutes)"."""
    if text in known:
        return text
    words = _spaced(text)
    found = [name for name in known if _spaced(name).strip() and _spaced(name) in words]
    # A line called 2 is not meant by "Week 2".
    if found := [name for name in found if not name.isdecimal() or is_plainly_a_line(text)]:
        longest = max(found, key=len)
        return longest if all(_spaced(name) in _spaced(longest) for name in found) else None
    name = " ".join(word for word in REMARK.sub(" ", text[:200]).split() if not _is_about_the_table(word))
    rest = heading_of(name := name.strip(" -:,"))
    if not is_plainly_a_line(name) or rest.ideas & {"cost", "rate", "time"}:
        return None
    if is_numbered(name):  # "Line 2" is L2
        number = _DIGITS.findall(name) if len(words_in(name)) == 2 else None
        alike = [each for each in known if _CODE.fullmatch(each) and _DIGITS.findall(each) == number]
        return alike[0] if len(alike) == 1 else name
    return name if rest.strange and not known and ANY_LINE.isdisjoint(rest.strange) else None


@lru_cache(maxsize=1024)
def _spaced(text: str) -> str:
    return f" {' '.join(words_in(text))} "


def _is_about_the_table(word: str) -> bool:
    words = heading_of(word)
    return (
        words.is_known
        and "line" not in words.ideas
        and (bool(words.ideas & _OF_ANY_TABLE) or words.unit.time == "shift")
    )
