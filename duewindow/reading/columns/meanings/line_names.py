"""Finds the line that a sheet's name, a title or a heading speaks of."""

import re
from collections.abc import Sequence
from functools import lru_cache

from duewindow.reading.cells.units import words_in
from duewindow.reading.columns.meanings.headings import heading_of
from duewindow.reading.table import folded

_CODE = re.compile(r"[LM]-?\d+", re.IGNORECASE)
_REMARK = re.compile(r"[(\[][^)\]]*[)\]]")
_OF_ANY_TABLE = frozenset({"order", "planned", "setup", "stop", "allowed", "run", "date"})


def is_plainly_a_line(name: str) -> bool:
    return bool(_CODE.fullmatch(name)) or "line" in heading_of(name).ideas


def line_named(text: str, known: Sequence[str]) -> str | None:
    """One of the `known` lines, or else what is left of "Orders Line 2" or "L2 (minutes)"."""
    if text in known:
        return text
    words = _spaced(text)
    found = [name for name in known if _spaced(name).strip() and _spaced(name) in words]
    # A line called 2 is not meant by "Week 2".
    found = [name for name in found if not name.isdecimal() or is_plainly_a_line(text)]
    if found and all(folded(name) in folded(max(found, key=len)) for name in found):
        return max(found, key=len)
    name = " ".join(word for word in _REMARK.sub(" ", text[:200]).split() if not _is_about_the_table(word))
    name = name.strip(" -:,")
    rest = heading_of(name)
    is_named = rest.strange or len(words_in(name)) > 1  # "Machine" alone is a heading
    is_line = is_plainly_a_line(name) and is_named and not found and not rest.ideas & {"cost", "rate", "time"}
    return name if is_line else None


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
